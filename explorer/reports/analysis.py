"""The analysis as a report."""

from ..analysis import Analysis, Breakdown, Runs, summary
from ..analysis.figures import figure_results
from ..plotting.analysis import PANELS
from ..wording.audience import COMMAND
from ..wording.document import Heading, Table
from ..wording.findings import as_blocks
from ..wording.text import listed
from .page import CREDITS, page


def report(analysis: Analysis | Runs | Breakdown) -> bytes:
    record = []
    for source in analysis.sources:
        record += [["Input", source.name], ["Size", f"{len(source.data):,} bytes"], ["SHA-256", source.sha256]]
    opening = [Heading(f"{name} = {value}") for name, value in summary.headline(analysis)]
    closing = summary.details(analysis, complete=True)
    return page(
        f"ABA analysis of {listed([source.name for source in analysis.sources], 3)}",
        [*opening, *summary.answer(analysis), *summary.note(analysis), *as_blocks(analysis.findings, COMMAND)],
        PANELS,
        figure_results(analysis),
        [*closing, Heading("The input"), Table(["Item", "Value"], [*record, *CREDITS])],
    )
