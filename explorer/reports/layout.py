"""Lays out a report as one self-contained HTML file."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import Any

from .. import __version__
from ..plotting.canvas import export
from ..plotting.plot import Panel
from ..wording.document import LOOK, Block, as_html

CREDITS = [
    ["Program", f"aba-explorer {__version__}"],
    ["Method", "Swanson and Schlamminger, doi:10.1088/0957-0233/21/11/115104"],
]
_STYLE_SHEETS = (LOOK, Path(__file__).with_name("report.css"))
_HALF_WIDTH, _PHONE_WIDTH = 520, 340  # pixels


def _figure(panel: Panel, result: Any, caption: str) -> str:
    """A figure's card as HTML. It holds a second, narrow plot, since one shrunk to fit a phone cannot be read."""
    width, height = size = panel.size_for(result)
    wide, narrow = (
        f"data:image/png;base64,{b64encode(export(panel.plot, own, result, 'png')).decode()}"
        for own in (size, (_PHONE_WIDTH, height + 30))
    )
    classes = "aba-card aba-wide" if width > _HALF_WIDTH else "aba-card"
    return (
        f'<figure class="{classes}"><h2>{escape(panel.title)}</h2><picture>'
        f'<source media="screen and (max-width: 600px)" srcset="{narrow}">'
        f'<img alt="{escape(panel.title)}" style="--shape: {width} / {height}" src="{wide}"></picture>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def page(
    title: str,
    opening: Iterable[Block],
    panels: Mapping[str, Panel],
    figures: Mapping[str, tuple[Any, str]],
    closing: Iterable[Block],
    print_scale: float,
) -> bytes:
    """The whole file: the `opening` blocks, a card for each figure, and the `closing` blocks."""
    style = "".join(sheet.read_text(encoding="utf-8") for sheet in _STYLE_SHEETS)
    cards = "".join(_figure(panels[name], *figure) for name, figure in figures.items())
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f'<meta name="viewport" content="width=device-width"><style>{style}</style></head>'
        f'<body class="aba-report" style="--print-scale: {print_scale}">'
        '<header class="aba-masthead"><span class="aba-brand">ABA explorer</span></header>'
        f'<main class="aba-prose"><h1>{escape(title)}</h1>{as_html(opening)}<div class="aba-figures">{cards}</div>'
        f"{as_html(closing)}</main></body></html>"
    ).encode(errors="replace")
