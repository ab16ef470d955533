"""One HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files
from typing import Any

from .. import __version__
from ..plotting.canvas import export
from ..plotting.plot import Panel
from ..wording.document import Block, as_html

CREDITS = [
    ["Program", f"aba-explorer {__version__}"],
    ["Method", "Swanson and Schlamminger, doi:10.1088/0957-0233/21/11/115104"],
]
_STYLE = """
html { color-scheme: light dark }
body { margin: 0; background: var(--ground); color: var(--ink); font: 14px/1.45 var(--font) }
main { max-width: 1120px; margin: 0 auto; padding: 8px var(--margin) 32px }
main h1 { font-size: 26px; line-height: 1.2 }
main > h1 + p > b { color: var(--accent); font-size: 24px }
.aba-figures { display: flex; flex-wrap: wrap; gap: 12px; margin: 12px 0 }
figure { flex: 1 1 min-content; min-width: min(100%, 480px); break-inside: avoid }
figure.aba-wide { flex-basis: 100% }
main > .aba-check { padding: 0.4em 1em 0.4em 2.4em; background: var(--paper) }
h3, h3 + p:has(+ pre) { break-after: avoid }
img { display: block; width: 100% }
@media screen and (prefers-color-scheme: dark) { img { filter: invert(0.933) hue-rotate(180deg) } }
@page { margin: 12mm }
@media print {
  html { color-scheme: light } body { zoom: var(--print-scale); background: none } main { padding-bottom: 0 }
  img { aspect-ratio: var(--shape); object-fit: contain } /* a phone keeps its own, taller picture */
}
"""
_HALF_WIDTH, _PHONE_WIDTH = 520, 340  # pixels


def _figure(panel: Panel, result: Any, caption: str) -> str:
    """The plot is laid out twice, since one that is shrunk to fit a phone cannot be read."""
    width, height = size = panel.size_for(result)
    wide, narrow = (
        f"data:image/png;base64,{b64encode(export(panel.plot, own, result, 'png')).decode()}"
        for own in (size, (_PHONE_WIDTH, height + 30))
    )
    return (
        f'<figure class="aba-card{" aba-wide" * (width > _HALF_WIDTH)}"><h3>{escape(panel.title)}</h3><picture>'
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
    style = (files("explorer.wording") / "look.css").read_text(encoding="utf-8") + _STYLE
    cards = "".join(_figure(panels[name], *figure) for name, figure in figures.items())
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f'<meta name="viewport" content="width=device-width"><style>{style}</style></head>'
        f'<body class="aba-report" style="--print-scale: {print_scale}">'
        '<header class="aba-masthead"><span class="aba-brand">ABA explorer</span></header>'
        f'<main class="aba-prose"><h1>{escape(title)}</h1>{as_html(opening)}<div class="aba-figures">{cards}</div>'
        f"{as_html(closing)}</main></body></html>"
    ).encode(errors="replace")
