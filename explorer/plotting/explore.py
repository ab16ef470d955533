"""The explorer view's strip of readings, its weights and its leaks."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ..teaching.scene import Leaks, Run
from ..validation import Array
from ..wording.text import number, power, superscript
from .base import FONT_SIZE, GREEN, GREY, INK, PALE, PURPLE, Plot, legend, plain_ticks, round_limits

if TYPE_CHECKING:
    from matplotlib.lines import Line2D


def reading_axis(n: int) -> int:
    return next((limit for limit in (8, 16, 32, 64, 128, 200) if n <= limit), n)


def show_states(markers: list[Line2D], values: Array) -> None:
    """Put an ABAB… series on the markers of A and B."""
    numbers = np.arange(1, len(values) + 1)
    for state, line in enumerate(markers):
        line.set_data(numbers[state::2], values[state::2])
        line.set_markersize(6 if len(values) <= 32 else 4.5 if len(values) <= 64 else 3)


def stems(values: Array) -> tuple[Array, Array]:
    """One broken line that draws a stem from zero to each value."""
    heights = np.column_stack([np.zeros(len(values)), values, np.full(len(values), np.nan)])
    return np.repeat(np.arange(1.0, len(values) + 1), 3), heights.ravel()


class RunPlot(Plot[Run]):
    margins = (52, 18, 114, 5)

    def build(self) -> None:
        self.drift = self.line(color=GREY, lw=1.5, label="drifting zero")
        self.markers = self.state_markers()
        self.ax.legend(
            handles=[*self.markers, self.drift],
            loc="upper left",
            bbox_to_anchor=(1, 1.05),
            frameon=False,
            fontsize=FONT_SIZE,
            handlelength=1,
            handletextpad=0.4,
            labelspacing=0.2,
            borderaxespad=0.2,
        )
        self.ax.text(1.01, -0.04, "reading number", transform=self.ax.transAxes, va="top", size=FONT_SIZE)
        plain_ticks(self.ax.xaxis, 10, integer=True)
        plain_ticks(self.ax.yaxis, 3)

    def frame(self, result: Run) -> tuple[int, tuple[float, float]]:
        both = np.concatenate([result.readings, result.drift])
        return reading_axis(len(result.readings)), round_limits(both.min(), both.max())

    def set_frame(self, frame: tuple[int, tuple[float, float]]) -> None:
        self.ax.set(xlim=(0.5 - frame[0] / 200, frame[0] * 1.01 + 0.4), ylim=frame[1])

    def update(self, result: Run) -> None:
        self.drift.set_data(np.arange(1, len(result.drift) + 1), result.drift)
        show_states(self.markers, result.readings)


class WeightsPlot(Plot[Array]):
    """V in units of 1/N, which keeps the plain average's two lines in one place."""

    def build(self) -> None:
        self.stems = self.line(color=PALE, lw=1)
        self.markers = self.state_markers()
        self.ax.axhline(0, color=GREY, lw=0.6)
        self.ax.axhline(-1, color=INK, lw=0.8, ls="--")
        self.ax.axhline(1, color=INK, lw=0.8, ls="--", label="plain average, ±1/N")
        self.ax.set_yticks(range(-3, 4), ["−3/N", "−2/N", "−1/N", "0", "1/N", "2/N", "3/N"])
        self.ax.set(xlabel="reading number", ylabel="weight V")
        plain_ticks(self.ax.xaxis, 9, integer=True)
        legend(self.ax)

    def frame(self, result: Array) -> tuple[int, float]:
        height = len(result) * float(np.abs(result).max())
        return reading_axis(len(result)), 1.7 if height <= 1.55 else max(3, math.ceil(height + 0.2))

    def set_frame(self, frame: tuple[int, float]) -> None:
        self.ax.set(xlim=(0.5 - frame[0] / 80, frame[0] * 1.01 + 0.4), ylim=(-frame[1], frame[1]))

    def update(self, result: Array) -> None:
        self.stems.set_data(*stems(len(result) * result))
        show_states(self.markers, len(result) * result)


class LeaksPlot(Plot[Leaks]):
    """Sizes on a logarithmic scale, with a row of its own for exact zeros."""

    def build(self) -> None:
        self.plain = self.line(ls="", marker="o", mfc="none", mec=GREY, ms=6, label="plain average")
        self.bars = self.line(color=PURPLE, lw=2.5, solid_capstyle="butt")
        self.leaking = self.line(ls="", marker="X", color=PURPLE, mew=0, ms=9, label="leaks")
        self.cancelled = self.line(ls="", marker="v", color=GREEN, mew=0, ms=9, label="cancelled")
        self.kept = self.line(ls="", marker="*", color=INK, mew=0, ms=12, label="signal kept")
        self.labels = [self.moves(self.ax.text(0, 0, "", ha="center", size=FONT_SIZE)) for _ in range(8)]
        self.divider = self.ax.axvline(0, color=PALE, lw=0.8)
        self.ax.set(xlabel="series fed to V; x runs from 0 to 1", ylabel="size of the result")
        legend(self.ax, [self.cancelled, self.leaking, self.kept, self.plain])

    def frame(self, result: Leaks) -> tuple[int, int, int]:
        sizes = np.abs([*result.filtered, *result.plain, result.bias, result.plain_bias, 1])
        exponents = np.log10(sizes[sizes > 0])
        low, high = min(2 * math.floor(exponents.min() / 2), -4), max(math.ceil(exponents.max() - 0.05), 0)
        return len(result.filtered), low, high

    def set_frame(self, frame: tuple[int, int, int]) -> None:
        count, low, high = frame
        self.zero = low - (high - low) / 4
        row = (high - self.zero) / 6.5
        self.label_rows = high + 0.7 * row, high + 1.7 * row
        gap = count / 6
        self.positions = np.array([*range(count), count - 1 + 1.2 * gap, count - 1 + 2.5 * gap])
        self.divider.set_xdata([count - 1 + 0.6 * gap] * 2)
        self.ax.set_xticks(self.positions, [*(power("x", k) for k in range(count)), "signal", "your drift"])
        decades = [k for k in range(low, high + 1) if k % math.ceil((high - low) / 3) == 0]
        labels = [f"10{superscript(k)}" if k else "1" for k in decades]
        self.ax.set_yticks([self.zero, *decades], ["0", *labels])
        self.ax.set(xlim=(-0.6 * gap, self.positions[-1] + 0.7 * gap))
        self.ax.set(ylim=(self.zero - 0.6 * row, high + 2.7 * row))

    def _heights(self, values: Array) -> Array:
        return np.log10(np.abs(values), out=np.full(len(values), self.zero), where=values != 0)

    def update(self, result: Leaks) -> None:
        values = np.array([*result.filtered, result.signal_gain, result.bias])
        x, y = self.positions, self._heights(values)
        is_signal = np.arange(len(values)) == len(values) - 2
        leaks = (values != 0) & ~is_signal
        plain = self._heights(np.array([*result.plain, result.plain_bias]))
        self.plain.set_data(x[~is_signal] - len(x) / 32, plain)
        self.cancelled.set_data(x[values == 0], y[values == 0])
        self.leaking.set_data(x[leaks], y[leaks])
        self.kept.set_data(x[is_signal], y[is_signal])
        self.bars.set_data(np.repeat(x[leaks], 3), [h for top in y[leaks] for h in (self.zero, top, np.nan)])
        for label in self.labels:
            label.set_visible(False)
        for label, i in zip(self.labels, np.flatnonzero(values), strict=False):
            # Two staggered rows above all the markers, so that no number covers another.
            label.set(text=number(values[i], 2), position=(x[i], self.label_rows[i % 2]), visible=True)
