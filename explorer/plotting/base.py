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
    from matplotlib.text import Text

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

Result = TypeVar("Result")
AnyArtist = TypeVar("AnyArtist", bound="Artist")


@dataclass(frozen=True)
class Spot:
    """A point that can be pointed at. With a `key` it can be clicked, and if `movable`, dragged up and down.

    One that `is_row` answers over the plot's whole width.
    """

    x: float
    y: float
    text: str
    key: Any = None
    movable: bool = False
    is_row: bool = False


class Plot(Generic[Result]):
    """A plot in two layers, so that a page can keep the first while a slider moves.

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

    def spots(self, result: Result) -> Iterable[Spot]:
        return ()

    def draw(self, result: Result) -> None:
        self.set_frame(self.frame(result))
        self.update(result)

    def moves(self, artist: AnyArtist) -> AnyArtist:
        artist.set_zorder(4)  # over all that is still, in a saved figure as on the page
        self.moving.append(artist)
        return artist

    def line(self, **options: Any) -> Line2D:
        """An empty moving line."""
        (line,) = self.ax.plot([], [], **options)
        return self.moves(line)

    def label(self, **options: Any) -> Text:
        """An empty moving text, placed by fractions of the axes."""
        text = self.ax.text(0, 0, "", size=font_size(self.ax), parse_math=False, transform=self.ax.transAxes, **options)
        return self.moves(text)

    def name(self, colour: str, **options: Any) -> Text:
        """A label that names a curve where it is drawn. On the user's Axes, a legend does that instead."""
        return self.label(color=colour, visible=is_ours(self.ax), **options)

    @property
    def width(self) -> float:
        """Of the axes, in pixels at 100 dots an inch."""
        return self.ax.bbox.width * 100 / self.ax.figure.dpi

    @property
    def height(self) -> float:
        return self.ax.bbox.height * 100 / self.ax.figure.dpi


@dataclass(frozen=True)
class Panel:
    """A plot with its title and size, on a page or in a report.

    `table` gives its result as CSV. `other` names a second way to plot it, which an enlarged panel offers.
    On a page, the bench stands beside a panel that `has_bench`, and the headline inside one that `has_headline`.
    One that is the `detail_of` another shows only beside that one enlarged. `classes` are for the style sheets.
    """

    title: str
    plot: type[Plot[Any]]
    size: tuple[int, int] = (520, 180)
    table: Callable[[Any], bytes] | None = None
    other: tuple[str, type[Plot[Any]]] | None = None
    has_bench: bool = False
    has_headline: bool = False
    detail_of: str = ""
    classes: str = ""
    height_for: Callable[[Any], int] | None = None  # if that depends on the result

    def size_for(self, result: Any) -> tuple[int, int]:
        return (self.size[0], self.height_for(result)) if self.height_for else self.size


def show_points(line: Line2D, x: Any, y: Any) -> None:
    """A line without points is hidden, which spares drawing it."""
    line.set_data(x, y)
    line.set_visible(len(x) > 0)


def is_ours(ax: Axes) -> bool:
    """Any other Axes is the user's, and keeps the user's style."""
    return ax.figure.get_label() == OWN_FIGURE


def font_size(ax: Axes) -> float:
    """In points, for a note inside a plot."""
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
    """Few ticks, each labelled in full: an offset in the corner is too easy to miss."""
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
    """For the user's Axes, in their style. Our own plots name each curve where it is drawn."""
    shown = list(ax.get_legend_handles_labels()[0] if handles is None else handles)
    box = ax.legend(shown, [str(handle.get_label()) for handle in shown])
    for handle in box.get_lines():
        handle.set_visible(True)
        handle.set_markersize(min(max(handle.get_markersize(), 5), 8))
    for text in box.get_texts():
        text.set_parse_math(False)


def step_up(value: float, steps: tuple[float, ...] = (1, 2, 5)) -> float:
    """The next round number. Limits made of these hold still while a slider moves."""
    if value <= 0:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (*steps, 10, 20) if step * decade >= value * (1 - 1e-12))


def round_limits(low: float, high: float) -> tuple[float, float]:
    span = abs(high) if high == low else high - low
    step = step_up(span / 5)
    return step * math.floor(low / step - 0.3), step * math.ceil(high / step + 0.3)


class StillPlot(Plot[Result]):
    """A plot that is painted afresh for each result, for pictures whose axes change with every answer."""

    def build(self) -> None:
        self._count = 0
        self._is_painted = False

    def paint(self, result: Result) -> None:
        raise NotImplementedError

    def frame(self, result: Result) -> Hashable:
        self._result = result
        self._count += 1
        return self._count

    def set_frame(self, frame: Any) -> None:
        if self._is_painted:
            self.ax.clear()
            self.ax.relim()  # clear() keeps the old data limits, and a band drawn first would inherit them
            style(self.ax)
        self._is_painted = True
        self.paint(self._result)

    def update(self, result: Result) -> None:
        pass
