"""`aba-explorer analyse`"""

import argparse
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..analysis import Breakdown, FitOptions, Source, summary
from ..analysis.export import MOST_JSON_READINGS, MOST_JSON_STATES, as_dict
from ..analysis.pipeline import OWN_S
from ..analysis.runs import analyse_files
from ..combination import BASES
from ..estimator import NOISE_MODELS
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table
from ..reading.delimiters import BY_NAME
from ..reading.options import CHOICES, row_ranges
from ..reading.preview import first_rows
from ..reading.source import MAX_BYTES, MAX_ROWS
from ..wording.document import as_json, as_text, write_new
from .common import terminal_progress, warn


def _sigma(text: str) -> float | str:
    try:
        return text if text == OWN_S else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a number, or {OWN_S}; got {text!r}") from None


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "analyse",
        aliases=["analyze"],
        help="get A − B and η from a file of readings",
        description=f"Analyse a text file or a workbook of up to {MAX_ROWS:,} rows and {MAX_BYTES >> 20} MB.",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="the file, or - for standard input; several are runs")
    add = parser.add_argument_group("reading the file (COL is a column's name, or its number from 1)").add_argument
    add("--value", action="append", default=[], metavar="COL", help="the readings; repeat it for states side by side")
    add("--state", default="", metavar="COL", help="the states; or none, gaps or comments")
    add("--pattern", default="", help="the states of unlabelled readings, repeated: ABBA, 5A5B or ref,test,test")
    add(
        "--time",
        action="append",
        default=[],
        metavar="COL",
        help="the times, or none or rows; again for a clock or a fraction",
    )
    add("--group", action="append", default=[], metavar="COL", help="tells runs of one quantity apart, to combine them")
    add("--by", action="append", default=[], metavar="COL", help="a result for each of its labels; may be repeated")
    add("--drift-column", action="append", default=[], metavar="COL", help="a drift shape to cancel; may be repeated")
    add("--sigma-column", default="", metavar="COL", help="the known noise of each reading")
    add("--exclude", action="append", default=[], metavar="ROWS", help="rows of the file to leave out, such as 4,7-9")
    add("--exclude-in", action="append", default=[], metavar="FILE:ROWS", help="the same, in one of several files")
    add("--where", action="append", default=[], metavar="COL=VALUE", help="use only these rows; may be repeated")
    add("--header-row", type=int, metavar="N", help="the row that names the columns, or 0 for none")
    add("--delimiter", default="", metavar="MARK", help=f"between the cells: {', '.join(BY_NAME)}, or a character")
    add("--labels", choices=CHOICES["labels"], default="", help="whether near or numbered labels are one state")
    add("--decimal", choices=CHOICES["decimal"], default="", help="the decimal mark")
    add("--date-order", choices=CHOICES["date_order"], default="", help="the order of day, month and year")
    add("--blank-lines", choices=CHOICES["blank_lines"], default="", help="what they mean in a series without labels")
    add("--sheet", default="", metavar="NAME", help="the sheet of a workbook")
    add = parser.add_argument_group("the fit").add_argument
    add("-p", type=int, help="the order: cancels drift of degree below P (default 2 for odd N, 3 for even N)")
    add("--pair", nargs=2, metavar=("A", "B"), help="the difference to take (default: the first two states seen)")
    add("--ratio", action="store_true", help="find A/B, and cancel a drifting gain; subtract any offset first")
    add("--average-visits", action="store_true", help="fit the mean of each stretch of readings in one state")
    add("--skip", type=int, metavar="K", help="drop the first K readings of each visit, while the instrument settles")
    add("--noise", choices=NOISE_MODELS, default="white", help="auto if it may not be white; by-state if it differs")
    add("--sigma", type=_sigma, metavar="S", help="the known noise of a reading; none drops a run sheet's")
    add("--resolution", type=float, metavar="R", help="the step of the display, whose rounding joins the uncertainty")
    add("--basis", choices=BASES, default="", help="of several runs' uncertainty; scatter allows them to differ")
    add("--segment-length", type=int, metavar="N", help="for the estimate from the scatter of segments")
    add = parser.add_argument_group("output").add_argument
    add("--unit", default="", help="the unit to print, if the file gives none")
    add("--note", default="", metavar="TEXT", help="your own words for the summary, such as why a row is excluded")
    add("--report", type=Path, metavar="FILE", help="write a self-contained HTML report to this new file")
    add("--csv", type=Path, metavar="FILE", help="write the table of --by to this new file")
    add("--json", action="store_true", help="print one JSON object")
    add(
        "--all-readings",
        action="store_true",
        help=f"keep its arrays even beyond {MOST_JSON_READINGS:,} readings or {MOST_JSON_STATES} states",
    )
    parser.set_defaults(run=_run)


def _gather(kind: Any, given: dict[str, Any]) -> Any:
    values = {field.name: given[field.name] for field in fields(kind)}
    return kind(**{name: tuple(value) if isinstance(value, list) else value for name, value in values.items()})


def _source(name: str, names: list[str]) -> Source:
    return Source("standard input", sys.stdin.buffer.read(MAX_BYTES + 1)) if name == "-" else Source.among(name, names)


def _run(options: argparse.Namespace) -> int:
    given = vars(options) | {"exclude": row_ranges(" ".join(options.exclude))}
    files = [_source(name, options.files) for name in options.files]
    reading, fitting = _gather(ReadOptions, given), _gather(FitOptions, given)
    if options.csv and not reading.by:
        raise ValueError("--csv saves the table of --by. For a single result, use --json or --report.")
    with terminal_progress("Analysing") as progress:
        previews = []  # and not the tables themselves, so that their memory is soon freed

        def table_of(file: Source) -> Table:
            table = read_table(file.data, reading, lambda done: progress(0.4 * done / len(files)))
            previews.append(first_rows(table))
            return table

        try:
            analysis = analyse_files(files, reading, fitting, table_of=table_of, progress=progress)
        except AmbiguousFileError as error:
            raise ValueError(f"{error}\n\n{as_text(previews[-1:])}".strip()) from None
    if options.report:
        from ..reports.analysis import report

        write_new(options.report, report(analysis))
    if options.csv and isinstance(analysis, Breakdown):
        analysis.save_table(options.csv)
    if options.json:
        text = as_json(as_dict(analysis, all_readings=options.all_readings))
    else:
        results = [f"{name} = {value}" for name, value in summary.headline(analysis)]
        text = as_text([*results, *summary.answer(analysis), *summary.details(analysis)])
    try:
        print(text, flush=True)
    finally:  # even if the output is cut short
        warn(analysis.warnings)
    return 0
