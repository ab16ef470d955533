"""What all plots share: the colours, the split into a still frame and moving artists, and steady limits."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..wording.text import number

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# Okabe and Ito's palette. Blue and vermilion mean A and B and nothing else; shape repeats the cue.
STATE_STYLES: tuple[dict[str, Any], ...] = (
    {"color": "#0072B2", "marker": "o"},
    {"color": "#D55E00", "marker": "s"},
    {"color": "#009E73", "marker": "^"},
    {"color": "#CC79A7", "marker": "D"},
    {"color": "#E69F00", "marker": "v"},
    {"color": "#555555", "marker": "P"},
)
GREEN, PURPLE, AMBER = "#00805D", "#A8508A", "#C98A00"
GREY, PALE, INK = "#777777", "#C9C9C9", "#1A1A1A"
FONT_SIZE = 8.5

Result = TypeVar("Result")
AnyArtist = TypeVar("AnyArtist", bound="Artist")


class Plot(Generic[Result]):
    """A plot in two layers, so that a page can keep the pixels of the first while a slider moves.

    `frame` names everything that the axes, ticks and other still artists depend on, `set_frame` applies it,
    and `update` sets the moving artists.
    """

    margins = (56, 36, 8, 20)  # left, bottom, right, top, in pixels at 100 dots an inch

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self.moving: list[Artist] = []
        style(ax)
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def frame(self, result: Result) -> Hashable:
        raise NotImplementedError

    def set_frame(self, frame: Any) -> None:
        raise NotImplementedError

    def update(self, result: Result) -> None:
        raise NotImplementedError

    def draw(self, result: Result) -> None:
        self.set_frame(self.frame(result))
        self.update(result)

    def moves(self, artist: AnyArtist) -> AnyArtist:
        self.moving.append(artist)
        return artist

    def line(self, ax: Axes | None = None, **options: Any) -> Line2D:
        """An empty moving line."""
        return self.moves((ax or self.ax).plot([], [], **options)[0])

    def state_markers(self, ax: Axes | None = None) -> list[Line2D]:
        return [self.line(ax, ls="", mew=0, ms=5, label=name, **STATE_STYLES[i]) for i, name in enumerate("AB")]


@dataclass(frozen=True)
class Panel:
    """A plot with its title and size, on a page or in a report. `table` gives its result as CSV."""

    title: str
    plot: type[Plot[Any]]
    size: tuple[int, int] = (520, 180)
    table: Callable[[Any], bytes] | None = None


def style(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(which="both", labelsize=FONT_SIZE, length=2.5, pad=2, color=GREY)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set(fontsize=FONT_SIZE, parse_math=False)
        axis.get_offset_text().set_fontsize(FONT_SIZE)
        axis.labelpad = 3 if axis is ax.yaxis else 2


def plain_ticks(axis: Any, count: int, *, integer: bool = False) -> None:
    """Few ticks, each labelled in full: an offset in the corner is too easy to miss."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10], integer=integer))
    axis.set_major_formatter(lambda value, _: number(value, 9))


def legend(ax: Axes, handles: Iterable[Any] | None = None, columns: int = 0) -> None:
    """A legend in the margin above the axes, where it can never cover data."""
    shown = list(ax.get_legend_handles_labels()[0] if handles is None else handles)
    box = ax.legend(
        shown,
        [str(handle.get_label()) for handle in shown],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns or len(shown),
        frameon=False,
        fontsize=FONT_SIZE,
        borderaxespad=0.1,
        borderpad=0.1,
        labelspacing=0.2,
        handlelength=1.5,
        handletextpad=0.4,
        columnspacing=1.1,
    )
    for handle in box.get_lines():
        handle.set_markersize(max(handle.get_markersize(), 4))
    for text in box.get_texts():
        text.set_parse_math(False)


def step_up(value: float, steps: tuple[float, ...] = (1, 2, 5)) -> float:
    """The next round number. Limits made of these hold still while a slider moves."""
    if value <= 0:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (*steps, 10, 20) if step * decade >= value * (1 - 1e-12))


def round_limits(low: float, high: float) -> tuple[float, float]:
    step = step_up((high - low or abs(high)) / 5)
    return step * math.floor(low / step - 0.3), step * math.ceil(high / step + 0.3)


class StillPlot(Plot[Result]):
    """A plot that is painted afresh for each result, for pictures whose axes change with every answer."""

    def build(self) -> None:
        self._count = 0

    def paint(self, result: Result) -> None:
        raise NotImplementedError

    def frame(self, result: Result) -> Hashable:
        self._result, self._count = result, self._count + 1
        return self._count

    def set_frame(self, frame: Any) -> None:
        self.ax.clear()
        style(self.ax)
        self.paint(self._result)

    def update(self, result: Result) -> None:
        pass
