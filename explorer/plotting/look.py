"""How all plots look: their colours, fonts, ticks and legends, and axis limits that hold still."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ..wording.text import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A colour has one meaning on every page, as in wording/look.css, and shape or words repeat it.
GREEN, MINT = "#00805D", "#8FD0BB"  # the method's answer
GREY, PALE = "#707070", "#C9C9C9"  # the plain average, or what is hidden
RED = "#B3261E"  # a bias or an error
PURPLE, OCHRE, INK = "#A8508A", "#9A6F00", "#1A1A1A"  # anything else
STATE_STYLES: tuple[dict[str, Any], ...] = (
    {"color": "#0072B2", "marker": "o"},  # A
    {"color": "#D55E00", "marker": "s"},  # B
    {"color": PURPLE, "marker": "^"},
    {"color": OCHRE, "marker": "D"},
    {"color": "#56B4E9", "marker": "v"},
    {"color": INK, "marker": "P"},
)
FONT_SIZE = 8.64  # 12 px at 100 dots an inch; the page scales a plot so that this is the size of its own text
_SMALL = 0.833  # of the user's font size, as matplotlib's "small" is

# Ratios of a logarithmic axis's two ends.
_NEARLY_LINEAR = 4  # below this, too few of 1, 2, 5, 10 fall on the axis
_ONLY_DECADES = 150  # from this on, ticks at 2 and 5 would crowd it

OWN_FIGURE = "aba-explorer"  # the label of the figures that are made for pages and reports


def is_ours(ax: Axes) -> bool:
    """Whether the Axes belongs to a page or a report. Any other is the user's, and keeps the user's style."""
    return ax.figure.get_label() == OWN_FIGURE


def font_size(ax: Axes) -> float:
    """The size of a note inside a plot, in points."""
    from matplotlib import rcParams

    return FONT_SIZE if is_ours(ax) else _SMALL * rcParams["font.size"]


def style(ax: Axes) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_parse_math(False)
    if not is_ours(ax):
        return
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(which="both", labelsize=FONT_SIZE, length=2.5, pad=2, color=GREY)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_fontsize(FONT_SIZE)
        axis.get_offset_text().set_fontsize(FONT_SIZE)
        axis.labelpad = 3 if axis is ax.yaxis else 2


def plain_ticks(axis: Any, count: int, *, integer: bool = False) -> None:
    """Gives an axis about `count` round ticks, each labelled in full: an offset in the corner is too easy to miss."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10], integer=integer))

    def label(value: float, _: int) -> str:
        low, high = axis.get_view_interval()
        # Steps of millions are written as 2e7, since a row of zeros outgrows the margin.
        has_large_steps = abs(high - low) > max(5e6, abs(value) / 1e3)
        return number(value, 6 if has_large_steps else 9)

    axis.set_major_formatter(label)


def log_ticks(axis: Any, low: float, high: float) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    if high / low < _NEARLY_LINEAR:
        plain_ticks(axis, 5)
    else:
        multiples = (1, 2, 5) if high / low < _ONLY_DECADES else (1,)
        axis.set_major_locator(LogLocator(subs=multiples, numticks=8))
        axis.set_major_formatter(lambda value, _: number(value))
    axis.set_minor_formatter(NullFormatter())


def legend(ax: Axes, handles: Iterable[Any] | None = None) -> None:
    """Adds a legend to the user's Axes. Our own plots name each curve where it is drawn instead."""
    shown = list(ax.get_legend_handles_labels()[0] if handles is None else handles)
    box = ax.legend(shown, [str(handle.get_label()) for handle in shown])
    for handle in box.get_lines():
        handle.set_visible(True)
        handle.set_markersize(min(max(handle.get_markersize(), 5), 8))
    for text in box.get_texts():
        text.set_parse_math(False)


def step_up(value: float, steps: tuple[float, ...] = (1, 2, 5)) -> float:
    """Rounds up to one of `steps` times a power of ten. Limits made of these hold still while a slider moves."""
    if value <= 0:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (*steps, 10, 20) if step * decade >= value * (1 - 1e-12))


def round_limits(low: float, high: float) -> tuple[float, float]:
    """Round axis limits that hold this range, with a margin."""
    span = abs(high) if high == low else high - low
    step = step_up(span / 5)
    return step * math.floor(low / step - 0.3), step * math.ceil(high / step + 0.3)
