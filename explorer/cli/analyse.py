"""`aba-explorer analyse`"""

import argparse
import glob
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..analysis import Source, summary
from ..analysis.account import account, how_to_repeat
from ..analysis.export import MOST_JSON_READINGS, MOST_JSON_STATES, as_dict
from ..analysis.from_files import analyse_files
from ..analysis.option_words import COLUMNS, SECTIONS
from ..analysis.options import FIELDS, from_typed, takes_several
from ..analysis.results import AnyAnalysis
from ..reading import AmbiguousFileError, Table, read_table
from ..reading.source import MAX_BYTES, MAX_ROWS
from ..wording.audience import COMMAND, Words
from ..wording.document import Block, Folded, Heading, TextTable, as_text
from ..wording.saving import as_json, write_new
from ..wording.text import quoted
from .terminal import tell, terminal_progress

_ABOVE = 3  # rows shown above the header, or above the data if there is none
_WIDEST = 18  # characters of a cell


def first_rows(table: Table) -> TextTable:
    """The file's first rows under their columns' numbers, with the header marked, to show beside a question."""
    top_row = table.header_row or table.rows[0]
    start = max(top_row - 1 - _ABOVE, 0)
    width = len(table.names)
    cells = []
    for number, row in enumerate(table.head[start:], start + 1):
        shown = [quoted(cell, _WIDEST)[1:-1] for cell in row]  # without the quotation marks
        padding = [""] * (width - len(row))
        cells.append([str(number), *shown, *padding])
    titles = ["row", *(f"col {j}" for j in range(1, width + 1))]
    marked = table.header_row - 1 - start if table.header_row else None
    return TextTable(titles, cells, marked)


def _add_option(add: Callable[..., Any], name: str, words: Words) -> None:
    how: dict[str, Any] = {"metavar": words.metavar}
    if FIELDS[name].default is False:
        how = {"action": "store_true"}
    elif name == "pair":
        how |= {"nargs": 2}
    elif takes_several(name) or name == "group":  # a second group is then refused, and not taken for the first
        how["action"] = "append"
    add(COMMAND.option(name), dest=name, help=words.help, **how)


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "analyse",
        aliases=["analyze"],
        help="get A − B and η from a file of readings",
        description=f"Analyse a text file or a workbook of up to {MAX_ROWS:,} rows and {MAX_BYTES >> 20} MB.",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="the file, or - for standard input; several are runs")
    for title, section in SECTIONS.items():
        group = parser.add_argument_group(title, "COL is a name, or a number from 1." if title == COLUMNS else None)
        for name, words in section.items():
            _add_option(group.add_argument, name, words)
    add = parser.add_argument_group("Output").add_argument
    add("--full", action="store_true", help="add the statistics, how the file was read, and how to repeat this")
    add("--report", metavar="FILE", help="write a self-contained HTML report to this new file")
    add("--csv", metavar="FILE", help="write the table of --by, or of samples, to this new file")
    add("--json", action="store_true", help="print one JSON object")
    add(
        "--all-readings",
        action="store_true",
        help=f"keep its arrays even beyond {MOST_JSON_READINGS:,} readings or {MOST_JSON_STATES} states",
    )
    parser.set_defaults(run=_run)


def _expanded(names: Sequence[str]) -> Iterator[str]:
    """Expands ~ and wildcards, which Windows' shells leave to the program, unless a file has that very name."""
    for name in names:
        path = os.path.expanduser(name)
        yield from [name] if os.path.exists(path) else sorted(glob.glob(path)) or [name]


def _source(name: str, names: list[str]) -> Source:
    return Source("standard input", sys.stdin.buffer.read(MAX_BYTES + 1)) if name == "-" else Source.of(name, names)


def _with_source_name(entry: str, names: Sequence[str], files: Sequence[Source]) -> str:
    """Replaces the path in an entry FILE:ROWS by the name under which the analysis knows that file."""
    path, colon, rows = entry.rpartition(":")
    by_path = {os.path.abspath(name): file.name for name, file in zip(names, files, strict=True)}
    return by_path.get(os.path.abspath(os.path.expanduser(path)), path) + colon + rows


def _findings_in_full(analysis: AnyAnalysis) -> list[Block]:
    return [Heading("What was found"), *analysis.warnings] if analysis.findings else []


def _run(options: argparse.Namespace) -> int:
    names = list(_expanded(options.files))
    files = [_source(name, names) for name in names]
    options.exclude_in = [_with_source_name(entry, names, files) for entry in options.exclude_in or ()]
    reading, fitting = from_typed({name: getattr(options, name) for name in FIELDS}, COMMAND)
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
    if options.csv:
        analysis.save_table(options.csv)
    if options.report:
        from ..reports.analysis import report

        write_new(options.report, report(analysis))
    if options.json:
        text = as_json(as_dict(analysis, all_readings=options.all_readings))
    else:
        rest: list[Block] = ["Add --full for the statistics, and for how the file was read."]
        if options.full:
            rest = [
                *_findings_in_full(analysis),
                *account(analysis),
                Folded("To repeat this analysis", how_to_repeat(analysis)),
            ]
        text = as_text([*summary.summarise(analysis).blocks(), *rest])
    try:
        print(text, flush=True)
    finally:  # even if the output is cut short
        if options.json or not (sys.stdout.isatty() and sys.stderr.isatty()):  # a terminal has just shown them
            tell(analysis.findings)
    return 0
