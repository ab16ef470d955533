"""The explorer view's readings, its weights and its leaks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..teaching.scene import Leaks, Run, reading_axis
from ..validation import Array
from ..wording.text import number, power, superscript
from .base import (
    FONT_SIZE,
    GREEN,
    GREY,
    INK,
    PALE,
    PURPLE,
    Plot,
    Spot,
    font_size,
    is_ours,
    legend,
    plain_ticks,
    round_limits,
    show_points,
    step_up,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from matplotlib.transforms import Transform

_MOST_STEMS = 80  # more would merge into a block
_LONG_TICK = 6  # characters; such a tick label leaves no room for the axis's own
_USUAL_WEIGHT = 1.55  # in units of 1/N; weights up to this share one axis, which then holds still
_POWER_WIDTH = 34  # pixels; with less for each power of x, only every other one is labelled
_LABEL_DISTANCE, _LETTER_WIDTH = 14, 7.4  # pixels


def show_states(markers: list[Line2D], values: Array, width: float = 500) -> None:
    """Put an ABAB… series on the markers of A and B, at a size that suits axes of this width."""
    numbers = np.arange(1, len(values) + 1)
    size = min(max(round(0.6 * width / reading_axis(len(values))), 3), 7)
    for state, line in enumerate(markers):
        line.set_data(numbers[state::2], values[state::2])
        if line.get_markersize() != size:
            line.set_markersize(size)


def stems(values: Array) -> tuple[Array, Array]:
    """One broken line that draws a stem from zero to each value."""
    heights = np.column_stack([np.zeros(len(values)), values, np.full(len(values), np.nan)])
    return np.repeat(np.arange(1.0, len(values) + 1), 3), heights.ravel()


def _set_reading_axis(ax: Axes, limit: int) -> None:
    ax.set_xlim(0.5 - limit / 100, limit * 1.01 + 0.5)


class RunPlot(Plot[Run]):
    margins = (66, 36, 10, 20)

    def build(self) -> None:
        self.drift = self.line(color=GREY, lw=1.5, label="drifting zero")
        self.markers = self.state_markers()
        self.lost = self.line(ls="", marker="x", color=INK, ms=7, mew=1.5, label="lost")
        self.moved = self.line(ls="", marker="o", mfc="none", mec=INK, ms=11, label="outlier")
        self.ax.set_xlabel("reading number")
        plain_ticks(self.ax.xaxis, max(4, int(self.width / 45)), integer=True)
        plain_ticks(self.ax.yaxis, 5)

    def frame(self, result: Run) -> tuple[int, tuple[float, float], bool, bool]:
        limit = reading_axis(len(result.readings))
        return limit, round_limits(*result.span), not result.used.all(), bool(result.offsets.any())

    def set_frame(self, frame: tuple[int, tuple[float, float], bool, bool]) -> None:
        limit, heights, has_lost, has_moved = frame
        _set_reading_axis(self.ax, limit)
        has_room = max(len(number(height, 9)) for height in heights) < _LONG_TICK
        self.ax.set(ylim=heights, ylabel="reading" if has_room else "")
        handles = [*self.markers, self.drift]
        if has_lost:
            handles.append(self.lost)
        if has_moved:
            handles.append(self.moved)
        legend(self.ax, handles)

    def update(self, result: Run) -> None:
        numbers = np.arange(1, len(result.drift) + 1)
        self.drift.set_data(numbers, result.drift)
        show_states(self.markers, np.where(result.used, result.readings, np.nan), self.width)
        for line, chosen in ((self.lost, ~result.used), (self.moved, result.offsets != 0)):
            show_points(line, numbers[chosen], result.readings[chosen])

    def spots(self, result: Run) -> Iterator[Spot]:
        for i, value in enumerate(result.readings.tolist()):
            if not result.used[i]:
                note = ", lost"
            elif result.offsets[i]:
                note = ", an outlier"
            else:
                note = ""
            text = f"Reading {i + 1} ({'AB'[i % 2]}{note}): {number(value, 5)}"
            yield Spot(i + 1, value, text, i + 1, movable=bool(result.used[i]))


class WeightsPlot(Plot[Array]):
    """V in units of 1/N, which keeps the lines of equal weight in one place."""

    def build(self) -> None:
        self.stems = self.line(color=PALE, lw=1)
        self.markers = self.state_markers()
        self.ax.axhline(0, color=GREY, lw=0.6)
        self.ax.axhline(-1, color=INK, lw=0.8, ls="--")
        self.ax.axhline(1, color=INK, lw=0.8, ls="--", label="equal weights")
        self.ax.set(xlabel="reading number", ylabel="weight V")
        plain_ticks(self.ax.xaxis, max(4, int(self.width / 45)), integer=True)
        plain_ticks(self.ax.yaxis, 6, integer=True)
        self.ax.yaxis.set_major_formatter(lambda value, _: f"{number(value)}/N" if value else "0")
        legend(self.ax)

    def frame(self, result: Array) -> tuple[int, float]:
        height = len(result) * float(np.abs(result).max())
        reach = 1.7 if height <= _USUAL_WEIGHT else step_up(1.08 * height, (1, 2, 3, 5))
        return reading_axis(len(result)), reach

    def set_frame(self, frame: tuple[int, float]) -> None:
        limit, reach = frame
        _set_reading_axis(self.ax, limit)
        self.ax.set_ylim(-reach, reach)

    def update(self, result: Array) -> None:
        heights = len(result) * result
        if len(result) <= _MOST_STEMS:
            show_points(self.stems, *stems(heights))
        else:
            show_points(self.stems, [], [])
        show_states(self.markers, heights, self.width)

    def spots(self, result: Array) -> Iterator[Spot]:
        for i, v in enumerate(result.tolist()):
            height = len(result) * v
            yield Spot(i + 1, height, f"Weight {i + 1} ({'AB'[i % 2]}): {number(v, 4)} = {number(height, 4)}/N")


class LeaksPlot(Plot[Leaks]):
    """Sizes on a logarithmic scale, with a row of its own for exact zeros."""

    margins = (50, 36, 4, 20)

    def build(self) -> None:
        self.plain = self.line(ls="", marker="o", mfc="none", mec=GREY, ms=9, label="plain average")
        self.leaking = self.line(ls="", marker="X", color=PURPLE, mew=0, ms=7.5, label="leaks")
        self.cancelled = self.line(ls="", marker="v", color=GREEN, mew=0, ms=7, label="cancelled")
        self.kept = self.line(ls="", marker="*", color=INK, mew=0, ms=10, label="kept")
        self.labels = [self.label(ha="center", va="center") for _ in range(8)]
        self.divider = self.ax.axvline(0, color=PALE, lw=0.8)
        self.ax.set_ylabel("effect on the estimate")
        legend(self.ax, [self.cancelled, self.leaking, self.plain])

    def frame(self, result: Leaks) -> tuple[int, int, int, str]:
        exponents = np.log10(result.extremes)
        low = min(2 * math.floor(exponents.min() / 2), -2)
        high = 2 * math.ceil(exponents.max() / 2 - 0.05)
        return len(result.filtered), low, high, result.drift_per

    def set_frame(self, frame: tuple[int, int, int, str]) -> None:
        count, low, high, drift_per = frame
        self.zero = low - (high - low) / 3
        gap = max(count / 6, 1)
        self.positions = np.array([*range(count), count - 1 + 1.3 * gap, count - 1 + 2.6 * gap])
        self.divider.set_xdata([count - 1 + 0.75 * gap] * 2)
        is_crowded = self.width / count < _POWER_WIDTH
        powers = ["" if is_crowded and k % 2 else power("x", k) for k in range(count)]
        self.ax.set_xticks(self.positions, [*powers, "signal", "your\ndrift"])
        self.ax.set_xlabel("drift, for x = 0, 1, 2, …" if drift_per == "reading" else "drift, for x from 0 to 1")
        if is_ours(self.ax):  # beside the second line of the last tick's label, to save room
            self.ax.xaxis.set_label_coords(0.36, 0, self.ax.transAxes + _lowered(self.ax, 15))
        decades = [k for k in range(low, high + 1) if k % math.ceil((high - low) / 4) == 0]
        labels = [f"10{superscript(k)}" if k else "1" for k in decades]
        self.ax.set_yticks([self.zero, *decades], ["0", *labels])
        margin = (high - self.zero) / 16
        self.ax.set(xlim=(-0.7 * gap, self.positions[-1] + 0.8 * gap), ylim=(self.zero - margin, high + 2 * margin))

    def _heights(self, values: Array) -> Array:
        return np.log10(np.abs(values), out=np.full(len(values), self.zero), where=values != 0)

    def update(self, result: Leaks) -> None:
        values = np.array([*result.filtered, result.signal_gain, result.bias])
        x, y = self.positions, self._heights(values)
        is_signal = np.arange(len(values)) == len(values) - 2
        plain = self._heights(np.array([*result.plain, result.signal_gain, result.plain_bias]))
        for line, chosen in (
            (self.cancelled, values == 0),
            (self.leaking, (values != 0) & ~is_signal),
            (self.kept, is_signal),
        ):
            show_points(line, x[chosen], y[chosen])
        self.plain.set_data(x[~is_signal], plain[~is_signal])
        self._write(values, y, plain)

    def _write(self, values: Array, heights: Array, rings: Array) -> None:
        """Each number right below or above its mark. Where they would crowd, only the first power has one."""
        left, right = self.ax.get_xlim()
        bottom, top = self.ax.get_ylim()
        zoom = font_size(self.ax) / FONT_SIZE
        across = self.width / (right - left)  # pixels for each unit of the axis
        step = _LABEL_DISTANCE * zoom * (top - bottom) / (self.ax.bbox.height * 100 / self.ax.figure.dpi)
        texts = {i: number(values[i], 2) for i in np.flatnonzero(values).tolist()}
        powers = [i for i in texts if i < len(values) - 2]
        is_crowded = any(_LETTER_WIDTH * zoom * len(texts[i]) > across for i in powers)
        if is_crowded:
            texts = {i: text for i, text in texts.items() if i not in powers[1:]}
        for label in self.labels[len(texts) :]:
            label.set_visible(False)
        for label, (i, text) in zip(self.labels, texts.items(), strict=False):
            half = _LETTER_WIDTH * zoom * len(text) / 2 / across
            below, above = heights[i] - step, heights[i] + step
            is_blocked = abs(rings[i] - below) < step * 3 / 4 or below < bottom + step / 2
            height = above if is_blocked and above < top - step / 2 else below
            x = min(max(self.positions[i], left + half), right - half)
            label.set(text=text, position=(x, height), visible=True)

    def spots(self, result: Leaks) -> Iterator[Spot]:
        names = [
            *(power("x", k) if k else "An offset of 1" for k in range(len(result.plain))),
            "A signal of 1",
            "Your drift",
        ]
        values = np.array([*result.filtered, result.signal_gain, result.bias])
        plain = np.array([*result.plain, result.signal_gain, result.plain_bias])
        for i, (name, x) in enumerate(zip(names, self.positions.tolist(), strict=True)):
            text = f"{name} gives {number(values[i], 4)}; the plain average, {number(plain[i], 4)}"
            for y in dict.fromkeys(self._heights(np.array([values[i], plain[i]])).tolist()):
                yield Spot(x, y, text)


def _lowered(ax: Axes, points: float) -> Transform:
    from matplotlib.transforms import ScaledTranslation

    return ScaledTranslation(0, -points / 72, ax.figure.dpi_scale_trans)
