"""The explorer view's readings and its weights."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..teaching.scene import SimulatedRun, reading_axis
from ..validation import Array
from ..wording.text import number
from .look import GREEN, GREY, INK, STATE_STYLES, is_ours, plain_ticks, round_limits, step_up
from .naming import ABOVE, BELOW, LEFT, RIGHT, Namer
from .plot import Plot, Spot

if TYPE_CHECKING:
    from matplotlib.lines import Line2D

_MOST_STEMS = 50  # more would merge into a block
_USUAL_WEIGHT = 1.55  # in units of 1/N; weights up to this share one axis, which then holds still
_LINE_HEIGHT, _INDENT = 14, 10  # pixels


def _show_points(line: Line2D, x: np.ndarray, y: Array) -> None:
    """Sets a line's points, and hides it if there are none, which spares drawing it."""
    line.set_data(x, y)
    line.set_visible(len(x) > 0)


class _States:
    """An ABAB… series as markers, each on a stem."""

    def __init__(self, plot: Plot[Any]) -> None:
        self._plot = plot
        looks = STATE_STYLES[:2]
        self.stems = [plot.line(color=look["color"], lw=1.3, alpha=0.55) for look in looks]
        self.markers = [plot.line(ls="", mew=0, label=name, **look) for name, look in zip("AB", looks, strict=True)]
        plot.ax.set_xlabel("reading number")
        plain_ticks(plot.ax.xaxis, max(4, int(plot.width / 45)), integer=True)

    def set_axis(self, limit: int) -> None:
        self._plot.ax.set_xlim(0.5 - limit / 100, limit * 1.01 + 0.5)
        for line in self.markers:
            line.set_markersize(min(max(round(0.6 * self._plot.width / limit), 3), 7))

    def show(self, values: Array, feet: Array) -> None:
        """Draws a marker at each value, on a stem from its foot. A NaN value has neither, and a NaN foot no stem."""
        numbers = np.arange(1.0, len(values) + 1)
        for state, (markers, stems) in enumerate(zip(self.markers, self.stems, strict=True)):
            x, y = numbers[state::2], values[state::2]
            markers.set_data(x, y)
            broken_line = np.column_stack([feet[state::2], y, np.full(len(y), np.nan)])
            stems.set_data(np.repeat(x, 3), broken_line.ravel())
            stems.set_visible(len(values) <= _MOST_STEMS)


class RunPlot(Plot[SimulatedRun]):
    """The readings so far, the true zero, the fitted one, and each reading's distance from that."""

    margins = (44, 36, 74, 8)
    is_editable = False

    def build(self) -> None:
        self.drift = self.line(color=GREY, lw=1.3, ls="--")
        self.states = _States(self)
        self.fitted = self.line(color=GREEN, lw=2.2, alpha=0.85)
        self.lost = self.line(ls="", marker="x", color=INK, ms=7, mew=1.5)
        self.moved = self.line(ls="", marker="o", mfc="none", mec=INK, ms=11)
        self.state_names = [self.name(look["color"], weight="bold") for look in STATE_STYLES[:2]]
        self.zero_names = {"true zero": self.name(GREY), "fitted zero": self.name(GREEN, weight="bold")}
        plain_ticks(self.ax.yaxis, 5)

    def frame(self, result: SimulatedRun) -> tuple[int, tuple[float, float]]:
        return reading_axis(len(result.readings)), round_limits(*result.span)

    def set_frame(self, frame: tuple[int, tuple[float, float]]) -> None:
        limit, heights = frame
        self.states.set_axis(limit)
        self.ax.set_ylim(heights)

    def update(self, result: SimulatedRun) -> None:
        numbers = np.arange(1, len(result.readings) + 1)
        is_taken, used = numbers <= result.taken, result.used
        for line, zero in ((self.drift, result.drift), (self.fitted, result.fitted)):
            known = is_taken & np.isfinite(zero)
            _show_points(line, numbers[known], zero[known])
        shown = np.where(is_taken & used, result.readings, np.nan)
        self.states.show(shown, result.fitted)
        for line, chosen in ((self.lost, is_taken & ~used), (self.moved, is_taken & (result.offsets != 0))):
            _show_points(line, numbers[chosen], result.readings[chosen])
        self._name_zeros(result.taken)
        self._name_states(shown, result)

    def _name_zeros(self, taken: int) -> None:
        """Names the true and the fitted zero beyond the last reading, pushed apart if the two lines end together."""
        left, right = self.ax.get_xlim()
        bottom, top = self.ax.get_ylim()
        line = _LINE_HEIGHT / self.height
        ends = {}
        for (text, label), zero in zip(self.zero_names.items(), (self.drift, self.fitted), strict=True):
            label.set_text(text if zero.get_visible() else "")
            if zero.get_visible():
                ends[label] = (np.asarray(zero.get_ydata())[-1] - bottom) / (top - bottom)
        heights = np.clip(list(ends.values()), line, 1 - line)
        if len(heights) > 1 and np.ptp(heights) < line:
            heights = heights.mean() + np.copysign(line / 2, heights[0] - heights[1]) * np.array([1, -1])
        for label, height in zip(ends, heights, strict=True):
            label.set_position(((taken - left) / (right - left) + _INDENT / self.width, height - line / 3))

    def _name_states(self, shown: Array, run: SimulatedRun) -> None:
        """Writes A and B at one of each state's first readings, if possible on the side away from the zero."""
        numbers = np.arange(1, len(shown) + 1)
        points = np.column_stack([numbers, shown])
        namer = Namer(self, points, *(np.column_stack([numbers, zero]) for zero in (run.drift, run.fitted)))
        for state, label in enumerate(self.state_names):
            own = np.flatnonzero(np.isfinite(shown) & (numbers % 2 != state))
            label.set_text("")
            if len(own):
                away = BELOW if shown[own[0]] < run.fitted[own[0]] else ABOVE
                namer.write(label, "AB"[state], *points[own[:3]], sides=(away, LEFT, RIGHT))

    def spots(self, result: SimulatedRun) -> Iterator[Spot]:
        for i, (value, is_used) in enumerate(zip(result.readings.tolist(), result.used.tolist(), strict=True)):
            state = "AB"[i % 2]
            if not is_used:
                state += ", lost"
            elif result.offsets[i]:
                state += ", an outlier"
            text = f"Reading {i + 1} ({state}): {number(value, 5)}"
            yield Spot(i + 1, value, text, i + 1, is_used) if self.is_editable else Spot(i + 1, value, text)


class EditableRunPlot(RunPlot):
    """A run whose readings can be dragged, and clicked to lose or restore them."""

    is_editable = True


class WeightsPlot(Plot[Array]):
    """The weights V in units of 1/N, which keeps the lines of equal weight in one place."""

    margins = (40, 36, 12, 8)

    def build(self) -> None:
        self.states = _States(self)
        self.ax.axhline(0, color=GREY, lw=0.6)
        self.ax.axhline(-1, color=GREY, lw=0.8, ls="--")
        self.ax.axhline(1, color=GREY, lw=0.8, ls="--", label="equal weights")
        self.ax.set_ylabel("" if is_ours(self.ax) else "weight V")  # ours have a title
        plain_ticks(self.ax.yaxis, 6, integer=True)
        self.ax.yaxis.set_major_formatter(lambda value, _: f"{number(value)}/N" if value else "0")

    def frame(self, result: Array) -> tuple[int, float]:
        height = len(result) * float(np.abs(result).max())
        reach = 1.7 if height <= _USUAL_WEIGHT else step_up(1.08 * height, (1, 2, 3, 5))
        return reading_axis(len(result)), reach

    def set_frame(self, frame: tuple[int, float]) -> None:
        limit, reach = frame
        self.states.set_axis(limit)
        self.ax.set_ylim(-reach, reach)

    def update(self, result: Array) -> None:
        self.states.show(len(result) * result, np.zeros(len(result)))

    def spots(self, result: Array) -> Iterator[Spot]:
        for i, v in enumerate(result.tolist()):
            height = len(result) * v
            yield Spot(i + 1, height, f"Weight {i + 1} ({'AB'[i % 2]}): {number(v, 4)} = {number(height, 4)}/N")
