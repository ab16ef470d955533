"""Names a curve where it is drawn, at a place that is clear of the data and of the other names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..validation import Array

if TYPE_CHECKING:
    from matplotlib.text import Text

    from .base import Plot

ABOVE, BELOW, LEFT, RIGHT = (0, 1), (0, -1), (-1, 0), (1, 0)
_ALL_SIDES = (ABOVE, RIGHT, LEFT, BELOW, (1, 1), (-1, 1), (1, -1), (-1, -1))
_ALIGNMENTS = {-1: "right", 0: "center", 1: "left"}
# In pixels at 100 dots an inch.
_LETTER_WIDTH, _LETTER_HEIGHT = 6.8, 9
_GAP = 8  # between a point and its name
_CLEARANCE = 4  # that a name keeps from the middle of any mark


def dotted(x: ArrayLike, y: ArrayLike) -> Array:
    """Points along a line, close enough together that no name fits between two of them."""
    corners = np.arange(np.size(x))
    between = np.linspace(0, corners[-1], 40)
    return np.column_stack([np.interp(between, corners, np.asarray(values, float)) for values in (x, y)])


class Namer:
    """For one drawing of a plot. Each of `marks` is an array of the points (x, y) that no name may cover."""

    def __init__(self, plot: Plot[Any], *marks: ArrayLike) -> None:
        self._ax = plot.ax
        self._size = np.array([plot.width, plot.height])
        self._marks = self._pixels(np.vstack(marks))
        self._written: list[tuple[Array, Array]] = []  # each name's centre, and half of its size

    def _pixels(self, points: ArrayLike) -> Array:
        box = self._ax.bbox
        return (self._ax.transData.transform(points) - box.p0) * (self._size[0] / box.width)

    def _faults(self, centre: Array, half: Array) -> float:
        """Each covered mark counts once. Leaving the axes, or covering a name, is far worse."""
        covered = np.count_nonzero((np.abs(self._marks - centre) < half + _CLEARANCE).all(axis=1))
        is_outside = (centre - half < 0).any() or (centre + half > self._size + _CLEARANCE).any()
        clashes = sum((np.abs(centre - other) < half + reach + _CLEARANCE).all() for other, reach in self._written)
        return float(covered + 100 * clashes + 1000 * is_outside)

    def write(self, label: Text, text: str, *points: ArrayLike, sides: Sequence[tuple[int, int]] = _ALL_SIDES) -> None:
        """Beside the first of `points` that has a clear side, or else where it covers least."""
        half = np.array([_LETTER_WIDTH * len(text), _LETTER_HEIGHT]) / 2
        places = []
        for side, point in ((side, point) for point in self._pixels(np.array(points)) for side in sides):
            centre = point + side * (half + _GAP)
            places.append((self._faults(centre, half), side, centre))
            if not places[-1][0]:
                break
        _, (across, _), centre = min(places, key=lambda place: place[0])
        self._written.append((centre, half))
        label.set_text(text)
        label.set_horizontalalignment(_ALIGNMENTS[across])  # type: ignore[arg-type]
        label.set_position(tuple((centre - (across, 1) * half) / self._size))
