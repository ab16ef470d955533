"""`aba-explorer plan`"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from ..analysis import Source
from ..planning import Plan, summary
from ..planning.alternatives import compare_if_possible
from ..planning.options import SECTIONS, TEXTS, WORDS, PlanOptions
from ..planning.pilot_file import PilotFile, read_pilot
from ..planning.planner import Planner
from ..reading.options import CHOICES
from ..wording.audience import COMMAND, Command, Words, in_words
from ..wording.document import as_text
from ..wording.findings import sentences
from ..wording.saving import as_json, write_new
from .terminal import tell, terminal_progress

_DEFAULTS = PlanOptions(time_unit="s")


def number(text: str) -> float:
    """Parses a number or a percentage. argparse quotes this function's name when it fails."""
    value = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    return int(value) if text.isdigit() else value


def _add_option(add: Callable[..., Any], name: str, words: Words) -> None:
    how: dict[str, Any] = {"metavar": words.metavar, "type": str if name in TEXTS else number}
    if words.choices:
        how = {"choices": words.choices}
    elif not words.metavar:
        how = {"action": "store_true"}
    elif " " in words.metavar:
        first, second = words.metavar.split()
        how |= {"nargs": "+", "metavar": first} if second == "…" else {"nargs": 2, "metavar": (first, second)}
    add(COMMAND.option(name), dest=name, default=getattr(_DEFAULTS, name), help=words.help.replace("%", "%%"), **how)


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "plan",
        help="choose N and p before an experiment",
        description="Choose N and p, or try your own. Exits with 1 if the run misses the target.",
    )
    for title, section in SECTIONS.items():
        group = parser.add_argument_group(title)
        for name, words in section.items():
            _add_option(group.add_argument, name, words)
    add = parser.add_argument_group("Files").add_argument
    add("--pilot-column", default="", metavar="COL", help="the pilot's column of readings")
    add("--decimal", choices=CHOICES["decimal"], default="", help="the pilot's decimal mark")
    add("--sheet", metavar="FILE", help="write a run sheet to this new CSV file")
    add("--report", metavar="FILE", help="write the plan as one printable page to this new HTML file")
    add("--json", action="store_true", help="print the plan as JSON; its errors are always those of η")
    parser.set_defaults(run=_run)


def _pilot(options: argparse.Namespace) -> PilotFile:
    source = Source.from_path(options.pilot)
    try:
        return read_pilot(source, options.pilot_column, options.decimal)
    except ValueError as error:
        raise ValueError(f"{source.name}: {in_words(error, Command({'value': '--pilot-column'}))}") from None


def _as_dict(result: Plan) -> dict[str, Any]:
    others = {"recommended": result.recommended, "other_pace": result.other_pace}
    values = asdict(
        replace(result, experiment=replace(result.experiment, pilot=None), recommended=None, other_pace=None)
    )
    del values["experiment"]["pilot"], values["recipe"], values["units"]
    values |= {name: other and _as_dict(other) for name, other in others.items()}
    warnings = sentences(result.findings, COMMAND)
    return values | {"warnings": warnings, "readings": result.readings, "command": result.command}


def _run(arguments: argparse.Namespace) -> int:
    options = PlanOptions(**{name: getattr(arguments, name) for name in WORDS})
    if arguments.pilot:
        options = replace(options, pilot=_pilot(arguments))
    with terminal_progress("Searching") as progress:
        result = Planner(options).plan(options.n, options.p, progress)
    if arguments.sheet:
        result.save_sheet(arguments.sheet)
    if arguments.report:
        from ..reports.plan import report

        write_new(arguments.report, report(result, COMMAND, options.pattern, Path(arguments.pilot or "").name))
    print(as_json(_as_dict(result)) if arguments.json else as_text(summary.opening(result, None)), flush=True)
    if arguments.json and result.met is False:
        print(f"warning: {summary.why(result)}", file=sys.stderr)
    tell(result.findings)
    if not arguments.json:
        print(as_text(summary.details(result, compare_if_possible(result, options.pattern))))
    return 1 if result.met is False else 0
