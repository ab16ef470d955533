"""`aba-explorer plan`"""

import argparse
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from ..analysis import Source
from ..noise import COLOURS
from ..planning import Plan, TargetOutOfReachError, plan
from ..planning.alternatives import check_pattern
from ..planning.record import PilotFile, read_pilot
from ..planning.result import run_sheet
from ..planning.summary import details, opening, reason
from ..planning.units import QUANTITIES, SECONDS, Units
from ..reading.options import CHOICES
from ..wording.audience import COMMAND, Command, in_words
from ..wording.document import as_json, as_text, write_new
from ..wording.findings import as_blocks, as_dicts, sentences
from .common import tell, terminal_progress


def _fraction(text: str) -> float:
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "plan",
        help="choose N and p before an experiment",
        description="Choose N and p. Exits with 1 if the target is out of reach.",
    )
    add = parser.add_argument
    known = parser.add_mutually_exclusive_group(required=True).add_argument
    known("--sigma", type=float, metavar="S", help="the noise of one reading")
    known("--pilot", metavar="FILE", help="readings of the instrument left in one state, instead of σ and the drift")
    add("--pilot-column", default="", metavar="COL", help="the pilot's column of readings")
    add("--decimal", choices=CHOICES["decimal"], default="", help="the pilot's decimal mark")
    add("--no-smoothing", action="store_true", help="the instrument does not smooth, however the pilot looks")
    add("--skip", type=int, default=0, metavar="K", help="readings lost to settling after each switch")
    add("--per-visit", type=int, metavar="M", help="fix the readings in a visit, the skipped ones included")
    add("--noise", choices=COLOURS, default="white")
    add("--interval", type=float, metavar="DT", help="the time that a reading takes (default: the pilot's, or 1)")
    add("--target", type=float, metavar="T", help="the error to reach")
    add("--target-for", choices=QUANTITIES, default="signal", help="η (the default), or the difference A − B = 2η")
    add("--max-readings", type=float, metavar="N", help="a budget of readings")
    add("--max-time", type=float, metavar="TIME", help="a budget of time")
    add("--drift", type=float, nargs="+", default=(), metavar="A", help="a0 a1 … of z(t) = a0 + a1·t + …")
    add("--warmup", type=float, nargs=2, metavar=("AMPLITUDE", "TIME_CONSTANT"))
    add("--cycle", type=float, nargs=2, metavar=("AMPLITUDE", "PERIOD"))
    add("--tolerance", type=_fraction, default=0.0, metavar="F", help="of the period and time constant: 0.1 or 10%%")
    add("--unit", default="", help="the readings' unit, to print")
    add("--time-unit", choices=SECONDS, default="s", help="the unit of all times (default s)")
    add("--pattern", default="", help="one more pattern to compare, such as AABB")
    add("--sheet", type=Path, metavar="FILE", help="write a run sheet to this new CSV file")
    add("--report", type=Path, metavar="FILE", help="write the plan as one printable page to this new HTML file")
    add("--json", action="store_true", help="print the plan as JSON; its errors are always those of η")
    parser.set_defaults(run=_run)


def _pilot(options: argparse.Namespace) -> PilotFile:
    source = Source.from_path(options.pilot)
    try:
        return read_pilot(source, options.pilot_column, options.decimal)
    except ValueError as error:
        raise ValueError(f"{source.name}: {in_words(error, Command({'value': '--pilot-column'}))}") from None


def _as_dict(result: Plan) -> dict[str, Any]:
    values = asdict(replace(result, experiment=replace(result.experiment, pilot=None)))
    del values["experiment"]["pilot"], values["recipe"], values["units"]
    return values | {"readings": result.readings, "command": result.command}


def _run(options: argparse.Namespace) -> int:
    pilot = _pilot(options) if options.pilot else None
    pattern = check_pattern(options.pattern)
    missed = None
    units = Units(options.unit, options.time_unit, options.target_for)
    names = ("sigma", "noise", "drift", "warmup", "cycle", "max_readings", "max_time", "skip", "per_visit", "tolerance")
    arguments = {name: getattr(options, name) for name in (*names, "target", "target_for", "no_smoothing")}
    arguments["pilot"] = pilot.readings if pilot else None
    own_interval = (pilot.interval(units.time) if pilot else None) or 1.0
    interval = own_interval if options.interval is None else options.interval
    try:
        with terminal_progress("Searching") as progress:
            result = plan(interval=interval, progress=progress, **arguments)
    except TargetOutOfReachError as error:
        result, missed = error.best, error
        if options.json:
            print(f"warning: {error}", file=sys.stderr)
    findings = pilot.findings_with(result.findings, interval, units) if pilot else list(result.findings)
    if pilot and pilot.unit:
        units = replace(units, unit=pilot.unit)
    warnings = sentences(findings, COMMAND)
    if options.sheet:
        write_new(options.sheet, run_sheet(result, units))
    if options.report:
        from ..reports.plan import report

        blocks = [*opening(result, units, missed), *as_blocks(findings, COMMAND)]
        write_new(options.report, report(result, units, blocks, Path(options.pilot or "").name))
    if options.json:
        print(as_json(_as_dict(result) | {"warnings": warnings, "findings": as_dicts(findings)}))
    else:
        print(as_text([*opening(result, units, missed), reason(result, units)]), flush=True)
    tell(findings)
    if not options.json:
        print(as_text(details(result, units, pattern)))
    return 1 if missed else 0
