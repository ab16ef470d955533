"""Monte Carlo estimates under their predicted curve, and their variance beside the formula."""

import math

import numpy as np

from ..teaching.scene import Scatter
from ..wording.text import number
from .base import FONT_SIZE, GREEN, GREY, INK, Plot, legend, plain_ticks, step_up, style

Frame = tuple[float, float, float, float]  # centre and half-width of the histogram, limits of the variance
_VARIANCE_LIMITS = ((0.9, 1.15), (0.75, 1.5), (0.5, 2.0), (0.0, 1.5), (0.0, 3.0))
_DEVIATIONS = np.linspace(-4.5, 4.5, 91)


class ScatterPlot(Plot[Scatter]):
    margins = (12, 36, 8, 20)

    def build(self) -> None:
        self.ax.set_axis_off()
        self.left = self.ax.inset_axes((0, 0, 0.58, 1))
        self.right = self.ax.inset_axes((0.69, 0, 0.31, 1))
        for ax in (self.left, self.right):
            style(ax)
        self.left.spines["left"].set_visible(False)
        self.left.set(yticks=[], ylim=(0, 1.3), xlabel="estimate of η")
        self.bars = self.moves(self.left.fill([0], [0], fc="#8FD0BB", lw=0, label="trials")[0])
        self.curve = self.line(self.left, color=INK, lw=1.3, label="predicted")
        self.truth = self.line(self.left, color=GREY, lw=1.2, ls="--", label="true η")
        self.pointer = self.moves(self.left.text(0, 0.97, "", transform=self.left.transAxes, va="top", size=FONT_SIZE))
        legend(self.left)

        self.right.set_xticks([0, 1, 2], ["trials,\n95 %", "formula", "σ²/N"])
        self.right.set(xlim=(-0.5, 2.5), ylabel="variance ÷ (σ²/N)")
        self.right.axhline(1, color=GREY, lw=0.8, ls=":")
        self.right.plot([2], [1], "_", color=GREY, ms=16, mew=2.5)
        self.formula = self.line(self.right, color=INK, lw=0.8, marker="D", ms=5, markevery=[1])
        self.interval = self.line(self.right, color=GREEN, lw=1.5, marker="_", ms=8, mew=1.5)
        self.sample = self.line(self.right, color=GREEN, marker="o", ms=4)
        plain_ticks(self.left.xaxis, 4)
        plain_ticks(self.right.yaxis, 5)

    def frame(self, result: Scatter) -> Frame:
        if not result.heights.size:
            reach = abs(result.predicted_mean - result.signal)
            return result.signal, step_up(max(1.5 * reach, abs(result.signal) / 10)), 0.0, 1.5
        spread, bias = math.sqrt(result.predicted_variance), abs(result.predicted_mean - result.signal)
        half = step_up(3.6 * spread + (bias if bias < 12 * spread else 2 * spread), (1, 2.5, 5))
        # Far from the truth, show the histogram's shape and point to the truth.
        centre = result.signal if bias < 12 * spread else round(2 * result.predicted_mean / half) * half / 2
        ratios = np.array([result.floor, result.predicted_variance, *result.variance_interval]) / result.floor
        fitting = (lim for lim in _VARIANCE_LIMITS if lim[0] + 0.01 < ratios.min() and ratios.max() < lim[1] - 0.01)
        return centre, half, *next(fitting, (0.0, step_up(1.05 * ratios.max())))

    def set_frame(self, frame: Frame) -> None:
        centre, half, low, high = frame
        self.left.set_xlim(centre - half, centre + half)
        # Whole multiples of a round step keep the labels short, however many digits η has.
        step = half / 5
        offsets = (-4, -2, 0, 2, 4) if 0.05 <= half <= 500 else (-3, 0, 3)
        self.left.set_xticks([(round(centre / step) + offset) * step for offset in offsets])
        self.right.set_ylim(low, high)

    def update(self, result: Scatter) -> None:
        self.truth.set_data([result.signal] * 2, [0, 1.3])
        low, high = self.left.get_xlim()
        is_left, label = result.signal < low, f"true η = {number(result.signal)}"
        self.pointer.set(visible=not low <= result.signal <= high, text=f"← {label}" if is_left else f"{label} →")
        self.pointer.set(x=0 if is_left else 1, ha="left" if is_left else "right")
        has_noise = bool(result.heights.size)
        for artist in (self.bars, self.formula, self.interval, self.sample):
            artist.set_visible(has_noise)
        if not has_noise:
            self.curve.set_data([result.predicted_mean] * 2, [0, 1])
            return
        x = result.predicted_mean + _DEVIATIONS * math.sqrt(result.predicted_variance)
        self.curve.set_data(x, np.exp(-(_DEVIATIONS**2) / 2))
        self.bars.set_xy(np.column_stack([np.repeat(result.edges, 2), [0, *np.repeat(result.heights, 2), 0]]))
        self.formula.set_data([-0.3, 1], [result.predicted_variance / result.floor] * 2)
        self.interval.set_data([0, 0], np.divide(result.variance_interval, result.floor))
        self.sample.set_data([0], [result.variance / result.floor])
