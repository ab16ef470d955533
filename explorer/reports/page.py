"""One HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files
from typing import Any

from .. import __version__
from ..plotting.base import Panel
from ..plotting.canvas import export
from ..wording.document import Block, as_html

CREDITS = [
    ["Program", f"aba-explorer {__version__}"],
    ["Method", "Swanson and Schlamminger, doi:10.1088/0957-0233/21/11/115104"],
]
_STYLE = """
body { font-family: sans-serif; max-width: 1060px; margin: 2em auto; padding: 0 1em }
img { max-width: 100%; vertical-align: top }
@page { margin: 12mm } @media print { body { zoom: 0.62; margin: 0 auto; padding: 0 } }
"""


def _image(panel: Panel, result: Any, caption: str) -> str:
    png = b64encode(export(panel.plot, panel.size, result, "png", panel.title, caption)).decode()
    return f'<img width="{panel.size[0]}" alt="{escape(panel.title)}" src="data:image/png;base64,{png}">'


def page(
    title: str,
    opening: Iterable[Block],
    panels: Mapping[str, Panel],
    figures: Mapping[str, tuple[Any, str]],
    closing: Iterable[Block],
) -> bytes:
    style = _STYLE + (files("explorer.wording") / "prose.css").read_text(encoding="utf-8")
    images = " ".join(_image(panels[name], *figure) for name, figure in figures.items())
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f'<meta name="viewport" content="width=device-width"><style>{style}</style></head>'
        f'<body class="aba-prose"><h1>{escape(title)}</h1>{as_html(opening)}{images}{as_html(closing)}</body></html>'
    ).encode(errors="replace")
