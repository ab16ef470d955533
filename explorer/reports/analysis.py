"""The analysis as a report, for a lab book."""

from collections.abc import Iterator
from datetime import date

from ..analysis.account import account, how_to_repeat
from ..analysis.figures import figure_results
from ..analysis.results import AnyAnalysis
from ..analysis.summary import summarise
from ..plotting.analysis import PANELS
from ..wording.document import Block, Folded, Heading, TextTable
from ..wording.text import listed, number
from .layout import CREDITS, page

_MOST_EXCLUDED = 200  # in sight; more would not fit on two sheets
_ALL_DIGITS = 15


def _excluded_readings(analysis: AnyAnalysis) -> Iterator[Block]:
    values = [
        f"row {own.run.rows[place]}{f' of {own.source.name}' if len(analysis.sources) > 1 else ''}: "
        f"{number(value, _ALL_DIGITS)} {own.reading_unit}".strip()
        for _, own in analysis.each_run()
        for place, value in own.run.excluded.items()
    ]
    if values:
        yield Heading("Readings excluded on request")
        yield f"{listed(values, _MOST_EXCLUDED, '; ')}."
    if len(values) > _MOST_EXCLUDED:
        yield Folded("The others", ["; ".join(values[_MOST_EXCLUDED:])])


def report(analysis: AnyAnalysis) -> bytes:
    record = [["Date of this report", date.today().isoformat()]]
    for source in analysis.sources:
        record += [["Input", f"{source.name}, {len(source.data):,} bytes"], ["SHA-256", source.sha256]]
    closing: list[Block] = [
        *_excluded_readings(analysis),
        Heading("To repeat this analysis"),
        *how_to_repeat(analysis),
        TextTable(["Item", "Value"], [*record, *CREDITS]),
        Folded("The whole account", account(analysis, complete=True)),
    ]
    title = f"ABA analysis of {listed([source.name for source in analysis.sources], 3)}"
    told = summarise(analysis, table_is_headline=True)
    return page(title, told.blocks(), PANELS, figure_results(analysis), closing, print_scale=0.75)
