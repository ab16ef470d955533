"""The analysis as a report."""

from ..analysis import Analysis, Runs, summary
from ..analysis.figures import figure_results
from ..plotting.analysis import PANELS
from ..wording.document import Caution, Heading, Table
from .page import CREDITS, page


def report(analysis: Analysis | Runs) -> bytes:
    source = analysis.source
    record = [
        ["Input", source.name],
        ["Size", f"{len(source.data):,} bytes"],
        ["SHA-256", source.sha256],
        *CREDITS,
    ]
    opening = [Heading(f"{name} = {value}") for name, value in summary.headline(analysis)]
    closing = summary.details(analysis, complete=True)
    return page(
        f"ABA analysis of {source.name}",
        [*opening, *summary.answer(analysis), *map(Caution, analysis.warnings)],
        PANELS,
        figure_results(analysis),
        [*closing, Heading("The input"), Table(["Item", "Value"], record)],
    )
