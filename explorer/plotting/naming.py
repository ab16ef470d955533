"""Names a curve where it is drawn, at a place that is clear of the data and of the other names."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..validation import Array
from .look import FONT_SIZE, is_ours, legend
from .plot import Plot

if TYPE_CHECKING:
    from matplotlib.text import Text

ABOVE, BELOW, LEFT, RIGHT = (0, 1), (0, -1), (-1, 0), (1, 0)
CORNERS = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_ALL_SIDES = (ABOVE, RIGHT, LEFT, BELOW, *CORNERS)
_ALIGNMENTS = {-1: "right", 0: "center", 1: "left"}
_POINTS_IN_A_LINE = 80  # so many are too close together for a name to fit between two of them
_PLACES_TO_NAME = np.array([1, 0.9, 0.75, 0.6, 0.45, 0.3, 0.15, 0])  # along a curve, in the order that they are tried
# In pixels at 100 dots an inch.
_LETTER_WIDTH, _LETTER_HEIGHT = 6.8, 9
GAP = 8  # between a point and its name
_CLEARANCE = 4  # that a name keeps from the middle of any mark


class _Box(NamedTuple):
    """The place of a name, in pixels: its centre, and half of its width."""

    x: float
    y: float
    half: float


def filled_in(corners: ArrayLike) -> Array:
    """Points (x, y) along the line through these corners. A corner of NaN breaks the line."""
    ends = np.asarray(corners, float)
    steps = max(_POINTS_IN_A_LINE // max(len(ends), 1), 6)
    return np.linspace(ends[:-1], ends[1:], steps, axis=1).reshape(-1, 2) if len(ends) > 1 else ends


class Namer:
    """Places the names in one drawing of a plot. Each of `marks` is an array of points (x, y) to keep clear of."""

    def __init__(self, plot: Plot[Any], *marks: ArrayLike) -> None:
        self._width, self._height = plot.width, plot.height
        self._to_axes = plot.ax.transScale + plot.ax.transLimits
        self._x, self._y = self._pixels(np.vstack(marks)).T
        self._written: list[_Box] = []

    def _pixels(self, points: ArrayLike) -> Array:
        return self._to_axes.transform(points) * (self._width, self._height)

    def _faults(self, box: _Box) -> int:
        """The penalty for a name in this place: 1 for each mark that it covers, 100 for a name, 1000 off the axes."""
        x, y, half = box
        across, up = half + _CLEARANCE, _LETTER_HEIGHT / 2 + _CLEARANCE
        if not (half <= x <= self._width + _CLEARANCE - half and _LETTER_HEIGHT / 2 <= y <= self._height):
            return 1000
        clashes = sum(abs(x - o.x) < across + o.half and abs(y - o.y) < up + _LETTER_HEIGHT / 2 for o in self._written)
        return 100 * clashes + int(np.count_nonzero((abs(self._x - x) < across) & (abs(self._y - y) < up)))

    def write(
        self,
        label: Text,
        text: str,
        *points: ArrayLike,
        sides: Sequence[tuple[int, int]] = _ALL_SIDES,
        gap: float = GAP,
    ) -> None:
        """Writes the text beside the first of `points` that has a clear side, or else where it covers least."""
        half = _LETTER_WIDTH * len(text) / 2
        places = []
        for (x, y), (across, up) in product(self._pixels(np.array(points)).tolist(), sides):
            box = _Box(x + across * (half + gap), y + up * (_LETTER_HEIGHT / 2 + gap), half)
            faults = self._faults(box)
            places.append((faults, across, box))
            if not faults:
                break
        _, across, box = min(places, key=lambda place: place[0])
        self._written.append(box)
        label.set_text(text)
        label.set_horizontalalignment(_ALIGNMENTS[across])  # type: ignore[arg-type]
        label.set_position(((box.x - across * half) / self._width, (box.y - _LETTER_HEIGHT / 2) / self._height))

    def write_along(self, label: Text, text: str, points: Array, **options: Any) -> None:
        """Names a curve as near to the end of its `points` as there is room. One that is out of view has no name."""
        shares = self._to_axes.transform(points)
        in_view = points[(np.abs(shares - 0.5) <= 0.501).all(axis=1)]
        label.set_text("")
        if len(in_view):
            places = np.unique((_PLACES_TO_NAME * (len(in_view) - 1)).astype(int))[::-1]
            self.write(label, text, *in_view[places], **options)


def name_curves(plot: Plot[Any], artists: Sequence[Any] | None = None) -> None:
    """Writes the label of each line or patch beside it. On the user's Axes, a legend in their style does that."""
    ax = plot.ax
    if not is_ours(ax):
        legend(ax, artists)
        return

    def outline(artist: Any) -> Array:
        points = (artist.get_transform() - ax.transData).transform(artist.get_path().vertices)
        return np.asarray(points) if artist.get_linestyle() == "None" else filled_in(points)

    ax.autoscale_view()
    namer = Namer(plot, *map(outline, ax.lines))
    named: Sequence[Any] = ax.get_legend_handles_labels()[0] if artists is None else artists
    for artist in named:
        colour = artist.get_facecolor()[:3] if artist in ax.patches else artist.get_color()
        label = ax.text(0, 0, "", transform=ax.transAxes, color=colour, size=FONT_SIZE, weight="bold", parse_math=False)
        gap = max(GAP, artist.get_markersize()) if artist in ax.lines else GAP
        namer.write_along(label, artist.get_label(), outline(artist), gap=gap)
