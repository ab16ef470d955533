"""The base classes of all plots, and the panel that gives one a title and a size."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .look import font_size, is_ours, style

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from matplotlib.text import Text

Result = TypeVar("Result")
AnyArtist = TypeVar("AnyArtist", bound="Artist")


@dataclass(frozen=True)
class Spot:
    """A point with a tooltip. With a `key` it can be clicked, and if `movable`, dragged up and down.

    If `is_row`, it reacts to the pointer over the plot's whole width.
    """

    x: float
    y: float
    text: str
    key: Any = None
    movable: bool = False
    is_row: bool = False


class Plot(Generic[Result]):
    """A plot in two layers, so that a page can keep the first while a slider moves.

    `build` creates the artists. `frame` returns everything that the axes, ticks and other still artists depend on,
    `set_frame` applies that, and `update` sets the moving artists.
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
        return None

    def set_frame(self, frame: Any) -> None:
        pass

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
        """Adds an empty moving line."""
        (line,) = self.ax.plot([], [], **options)
        return self.moves(line)

    def label(self, **options: Any) -> Text:
        """Adds an empty moving text, placed by fractions of the axes."""
        text = self.ax.text(0, 0, "", size=font_size(self.ax), parse_math=False, transform=self.ax.transAxes, **options)
        return self.moves(text)

    def name(self, colour: str, **options: Any) -> Text:
        """Adds a label for naming a curve. It is hidden on the user's Axes, which get a legend instead."""
        return self.label(color=colour, visible=is_ours(self.ax), **options)

    @property
    def width(self) -> float:
        """The width of the axes, in pixels at 100 dots an inch."""
        return self.ax.bbox.width * 100 / self.ax.figure.dpi

    @property
    def height(self) -> float:
        return self.ax.bbox.height * 100 / self.ax.figure.dpi


@dataclass(frozen=True)
class Panel:
    """A plot with its title and size, on a page or in a report."""

    title: str
    plot: type[Plot[Any]]
    size: tuple[int, int] = (520, 180)
    table: Callable[[Any], bytes] | None = None  # writes its result as CSV
    other: tuple[str, type[Plot[Any]]] | None = None  # a second way to plot it, which an enlarged panel offers
    has_bench: bool = False  # whether the animated balance stands beside it
    has_headline: bool = False  # whether the headline numbers stand inside it
    detail_of: str = ""  # if given, it shows only while the panel of that name is enlarged
    classes: str = ""  # for the style sheets
    height_for: Callable[[Any], int] | None = None  # gives its height, if that depends on the result

    def size_for(self, result: Any) -> tuple[int, int]:
        return (self.size[0], self.height_for(result)) if self.height_for else self.size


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
