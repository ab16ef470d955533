"""Names a curve where it is drawn, at a place that is clear of the data and of the other names."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..validation import Array

if TYPE_CHECKING:
    from matplotlib.text import Text

    from .base import Plot

ABOVE, BELOW, LEFT, RIGHT = (0, 1), (0, -1), (-1, 0), (1, 0)
CORNERS = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_ALL_SIDES = (ABOVE, RIGHT, LEFT, BELOW, *CORNERS)
_ALIGNMENTS = {-1: "right", 0: "center", 1: "left"}
_ALONG = np.linspace(0, 1, 40)
# In pixels at 100 dots an inch.
_LETTER_WIDTH, _LETTER_HEIGHT = 6.8, 9
_GAP = 8  # between a point and its name
_CLEARANCE = 4  # that a name keeps from the middle of any mark


class _Box(NamedTuple):
    """A name's middle, and half of its width."""

    x: float
    y: float
    half: float


def dotted(x: ArrayLike, y: ArrayLike) -> Array:
    """Points along a line, close enough together that no name fits between two of them."""
    corners = np.arange(np.size(x))
    between = _ALONG * corners[-1]
    return np.column_stack([np.interp(between, corners, np.asarray(values, float)) for values in (x, y)])


class Namer:
    """For one drawing of a plot. Each of `marks` is an array of the points (x, y) that no name may cover."""

    def __init__(self, plot: Plot[Any], *marks: ArrayLike) -> None:
        self._width, self._height = plot.width, plot.height
        self._to_axes = plot.ax.transScale + plot.ax.transLimits
        self._x, self._y = self._pixels(np.vstack(marks)).T
        self._written: list[_Box] = []

    def _pixels(self, points: ArrayLike) -> Array:
        return self._to_axes.transform(points) * (self._width, self._height)

    def _faults(self, box: _Box) -> int:
        """Each covered mark counts once. Leaving the axes, or covering a name, is far worse."""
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
        gap: float = _GAP,
    ) -> None:
        """Beside the first of `points` that has a clear side, or else where it covers least."""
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
