"""The analysis as a report."""

from dataclasses import asdict
from typing import Any

from ..analysis import Analysis, Runs, summary
from ..analysis.figures import figure_results
from ..plotting.analysis import PANELS
from ..wording.document import Caution, Heading, Table
from .page import CREDITS, page


def _setting(value: Any) -> str:
    if isinstance(value, tuple | list) and value:
        return ", ".join(map(_setting, value))
    if isinstance(value, range):
        return f"{value[0]}-{value[-1]}" if len(value) > 1 else str(value[0])
    return "default" if value in (None, "", ()) else str(value)


def report(analysis: Analysis | Runs) -> bytes:
    source, options = analysis.source, asdict(analysis.read_options) | asdict(analysis.fit_options)
    record = [
        ["Input", source.name],
        ["Size", f"{len(source.data):,} bytes"],
        ["SHA-256", source.sha256],
        *CREDITS,
        *([name.replace("_", "-"), _setting(value)] for name, value in options.items()),
    ]
    opening = [Heading(f"{name} = {value}") for name, value in summary.headline(analysis)]
    closing = summary.details(analysis, complete=True)
    return page(
        f"ABA analysis of {source.name}",
        [*opening, *summary.answer(analysis), *map(Caution, analysis.warnings)],
        PANELS,
        figure_results(analysis),
        [*closing, Heading("Input and settings"), Table(["Item", "Value"], record)],
    )
