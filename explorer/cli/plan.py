"""`aba-explorer plan`"""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .. import validation
from ..noise import COLOURS
from ..planning import TargetOutOfReachError, plan
from ..planning.alternatives import check_pattern
from ..planning.sheet import run_sheet
from ..planning.summary import QUANTITIES, SECONDS, Units, answer, details, reason
from ..wording.document import as_json, as_text
from .common import terminal_progress, warn, write_new


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "plan",
        help="choose N and p before an experiment",
        description="Choose N and p. Exits with 1 if the target is out of reach.",
    )
    add = parser.add_argument
    add("--sigma", type=float, required=True, metavar="S", help="the noise of one reading")
    add("--noise", choices=COLOURS, default="white")
    add("--interval", type=float, default=1.0, metavar="DT", help="the time that a reading takes (default 1)")
    add("--target", type=float, metavar="T", help="the error to reach")
    add("--target-for", choices=QUANTITIES, default="signal", help="η (the default), or the difference A − B = 2η")
    add("--max-readings", type=float, metavar="N", help="a budget of readings")
    add("--max-time", type=float, metavar="TIME", help="a budget of time")
    add("--drift", type=float, nargs="+", default=(), metavar="A", help="a0 a1 … of z(t) = a0 + a1·t + …")
    add("--warmup", type=float, nargs=2, metavar=("AMPLITUDE", "TIME_CONSTANT"))
    add("--cycle", type=float, nargs=2, metavar=("AMPLITUDE", "PERIOD"))
    add("--unit", default="", help="the readings' unit, to print")
    add("--time-unit", choices=SECONDS, default="s", help="the unit of all times (default s)")
    add("--pattern", default="", help="one more pattern to compare, such as AABB")
    add("--sheet", type=Path, metavar="FILE", help="write a run sheet to this new CSV file")
    add("--json", action="store_true", help="print the plan as JSON; its errors are always those of η")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    units, limit = Units(options.unit, options.time_unit, options.target_for), ""
    pattern = check_pattern(options.pattern)
    names = ("sigma", "noise", "interval", "drift", "warmup", "cycle", "max_readings", "max_time")
    target = None if options.target is None else validation.positive("target", options.target) / units.factor
    try:
        with terminal_progress("Searching") as progress:
            result = plan(target=target, progress=progress, **{name: getattr(options, name) for name in names})
    except TargetOutOfReachError as error:
        result, limit = error.best, error.limit
        warn([str(error)] if options.json else [])
    if options.sheet:
        write_new(options.sheet, run_sheet(result, units))
    warn(result.warnings)
    if options.json:
        print(as_json(asdict(result)))
    else:
        print(as_text([answer(result, units, limit), reason(result, units)]), flush=True)
        print(as_text(details(result, units, pattern)))
    return 1 if limit else 0
