"""The plain description of a simple picture, for `plotting.charts` to draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

Limits = tuple[float, float]  # of an axis


@dataclass(frozen=True, eq=False)
class Curve:
    """A line, a set of points or an area, drawn in one of the `LOOKS` of `plotting.charts`.

    `meaning` gives the colour of a look that has none of its own: "method" for the method's answer, "plain" for the
    plain average or what is hidden, "error" for a bias, "noise", "own" for the user's own choice, "A" or "B" for a
    state, and "other" for anything else. The `label` names the curve where it is drawn.
    `texts` are written above the points. With `keys`, a click on a point gives its key. The points of a `movable`
    curve can be dragged up and down.
    """

    look: str
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    movable: bool = False
    meaning: str = "method"
    texts: Sequence[str] = ()
    keys: Sequence[Any] = ()


@dataclass(frozen=True)
class Chart:
    """Curves on one pair of axes. Limits that are not given are fitted to the curves."""

    x_label: str
    y_label: str
    curves: Sequence[Curve]
    y_limits: Limits | None = None
    categories: tuple[str, ...] = ()  # the names of x = 0, 1, 2, …
    logarithmic: bool = False  # whether the y axis is logarithmic
    x_limits: Limits | None = None
    log_log: bool = False
    last_tick: float = math.inf  # of the x axis, which may go on to make room for a name


@dataclass(frozen=True, eq=False)
class Matrix:
    values: np.ndarray
    x_label: str
    y_label: str


@dataclass(frozen=True, eq=False)
class ChartGrid:
    """Rows of charts with their relative `heights`. Each column has a title, and the meaning that colours it."""

    rows: Sequence[Sequence[Chart]]
    heights: Sequence[float]
    titles: Sequence[tuple[str, str]]


class ListRow(NamedTuple):
    """A line of a list. Its `bar` holds the noise and the total error, as fractions of the longest bar that fits."""

    name: str
    value: str
    is_marked: bool = False
    bar: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Rows:
    rows: Sequence[ListRow]


class CaptionedPlot(NamedTuple):
    """What to plot, its caption, and the few words that stand for that in a small panel."""

    result: Any
    caption: str
    brief: str = ""


Figures = dict[str, tuple[Any, str]]  # for each panel, what to plot and its caption


def in_unit(label: str, unit: str) -> str:
    return f"{label} in {unit}" if unit else label


def dust_to_zero(value: Any) -> float:
    """Rounds to 12 decimals, so that rounding error reads as 0, and never as −0."""
    return round(float(value), 12) + 0.0


def upright_lines(x: ArrayLike, low: ArrayLike, high: ArrayLike, label: str = "", meaning: str = "method") -> Curve:
    """One curve that has a vertical line at each x, from `low` to `high`."""
    ends = np.column_stack([low, high, np.full(np.size(x), np.nan)])
    return Curve("thin", np.repeat(x, 3), ends.ravel(), label, meaning=meaning)


def state_curves(values: np.ndarray, x: Any = None, *, named: bool = True, movable: bool = False) -> list[Curve]:
    """The As and the Bs of an ABAB… series, against `x` or else against their reading numbers."""
    x = np.arange(1, len(values) + 1) if x is None else x
    return [Curve(state, x[k::2], values[k::2], state if named else "", movable) for k, state in enumerate("AB")]
