"""The analysis as one HTML file that needs nothing else."""

from base64 import b64encode
from dataclasses import asdict
from html import escape
from importlib.resources import files
from typing import Any

from .. import __version__
from ..analysis import summary
from ..analysis.figures import figure_results
from ..analysis.pipeline import Analysis
from ..plotting.analysis import PANELS
from ..plotting.canvas import export
from ..wording.document import Caution, Heading, Table, as_html

_STYLE = "body { font-family: sans-serif; max-width: 1060px; margin: 2em auto; padding: 0 1em } img { max-width: 100% }"


def _setting(value: Any) -> str:
    if isinstance(value, tuple | list) and value:
        return ", ".join(map(_setting, value))
    if isinstance(value, range):
        return f"{value[0]}-{value[-1]}" if len(value) > 1 else str(value[0])
    return "default" if value in (None, "", ()) else str(value)


def _images(analysis: Analysis) -> str:
    images = []
    for name, (result, caption) in figure_results(analysis).items():
        panel = PANELS[name]
        png = b64encode(export(panel.plot, panel.size, result, "png", panel.title, caption)).decode()
        images.append(f'<img width="{panel.size[0]}" alt="{escape(panel.title)}" src="data:image/png;base64,{png}">')
    return " ".join(images)


def report(analysis: Analysis) -> bytes:
    source, options = analysis.source, asdict(analysis.read_options) | asdict(analysis.fit_options)
    record = [
        ["Input", source.name],
        ["Size", f"{len(source.data):,} bytes"],
        ["SHA-256", source.sha256],
        ["Program", f"aba-explorer {__version__}"],
        ["Method", "Swanson and Schlamminger, doi:10.1088/0957-0233/21/11/115104"],
        *([name.replace("_", "-"), _setting(value)] for name, value in options.items()),
    ]
    opening = [Heading(f"{name} = {value}") for name, value in summary.headline(analysis)]
    closing = [*summary.checks(analysis), *summary.account(analysis, complete=True)]
    title = escape(f"ABA analysis of {source.name}")
    style = _STYLE + (files("explorer.wording") / "prose.css").read_text(encoding="utf-8")
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        f'<meta name="viewport" content="width=device-width"><style>{style}</style></head>'
        f'<body class="aba-prose"><h1>{title}</h1>'
        + as_html([*opening, *summary.answer(analysis), *map(Caution, analysis.warnings)])
        + _images(analysis)
        + as_html([*closing, Heading("Input and settings"), Table(["Item", "Value"], record)])
        + "</body></html>"
    ).encode(errors="replace")
