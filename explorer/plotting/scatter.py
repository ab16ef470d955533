"""Monte Carlo estimates under their predicted curve, and their variance beside the formula."""

import math

import numpy as np

from ..teaching.scene import Scatter
from ..wording.text import number
from .base import AMBER, GREEN, GREY, INK, MINT, Plot, legend, plain_ticks, round_limits, step_up, style

Frame = tuple[float, float, float, float]  # limits of the histogram, and of the variance
_VARIANCE_LIMITS = ((0.9, 1.15), (0.75, 1.5), (0.5, 2.0), (0.0, 1.5), (0.0, 3.0))
_CLEARANCE = 0.01  # that the variances must keep from those limits
_DEVIATIONS = np.linspace(-3.6, 3.6, 37)
_FARTHEST = 45  # standard deviations; to show more would make the histograms mere lines
_TOP = 1.45


class ScatterPlot(Plot[Scatter]):
    margins = (14, 36, 4, 20)

    def build(self) -> None:
        self.ax.set_axis_off()
        side = max(0.2, 84 / self.width)
        self.left = self.ax.inset_axes((0, 0, 1 - side - 56 / self.width, 1))
        self.right = self.ax.inset_axes((1 - side, 0, side, 0.94))
        for ax in (self.left, self.right):
            style(ax)
        self.left.spines["left"].set_visible(False)
        self.left.set(yticks=[], ylim=(0, _TOP), xlabel="estimate of η")
        self.bars = self.moves(self.left.fill([0], [0], fc=MINT, lw=0, label="filtered")[0])
        self.plain = self.line(self.left, color=AMBER, lw=1.3, label="plain average")
        self.curve = self.line(self.left, color=INK, lw=1, label="formula")
        self.truth = self.line(self.left, color=GREY, lw=1.2, ls="--", label="true η")
        self.pointers = [self.label(self.left, transform=self.left.transAxes, va="top") for _ in range(2)]
        legend(self.ax, [self.bars, self.plain, self.truth])

        self.right.set_xticks([0, 1], ["runs", "formula"])
        self.right.set(xlim=(-0.45, 1.6), xlabel="bar: 95 %", ylabel="variance ÷ (σ²/N)")
        self.right.axhline(1, color=GREY, lw=0.8, ls=":")
        self.formula = self.line(self.right, color=INK, lw=0.8, marker="D", ms=5, markevery=[1])
        self.sample = self.line(self.right, color=GREEN, lw=1.5, marker="_", ms=8, mew=1.5)
        plain_ticks(self.right.yaxis, 5)

    def frame(self, result: Scatter) -> Frame:
        centres = [result.filtered.centre, result.signal, result.plain.centre, result.even_plain]
        if not result.filtered.heights.size:
            margin = max(np.ptp(centres), abs(result.signal) / 10) / 4
            if margin == 0:
                margin = 1
            return *round_limits(min(centres) - margin, max(centres) + margin), 0.0, 1.5
        spread = math.sqrt(result.predicted_variance)
        near = [centre for centre in centres if abs(centre - centres[0]) < _FARTHEST * spread]
        ratios = np.array([result.floor, result.predicted_variance, *result.variance_interval]) / result.floor
        fitting = (
            (bottom, top)
            for bottom, top in _VARIANCE_LIMITS
            if bottom + _CLEARANCE < ratios.min() and ratios.max() < top - _CLEARANCE
        )
        margin = step_up(2.5 * spread, (1, 2.5, 5))
        low, high = next(fitting, (0, step_up(1.05 * ratios.max())))
        return *round_limits(min(near) - margin, max(near) + margin), low, high

    def set_frame(self, frame: Frame) -> None:
        self.left.set_xlim(frame[:2])
        digits = max(len(number(limit, 9)) for limit in frame[:2]) + 1
        plain_ticks(self.left.xaxis, max(2, int((self.width - 140) / (9 * digits + 8))))
        self.right.set_ylim(frame[2:])

    def update(self, result: Scatter) -> None:
        self.truth.set_data([result.signal] * 2, [0, _TOP])
        low, high = self.left.get_xlim()
        beyond = {"true η": result.signal, "plain average": result.plain.centre}
        for row, (pointer, (name, x)) in enumerate(zip(self.pointers, beyond.items(), strict=True)):
            pointer.set_visible(not low <= x <= high)
            text = f"{name}: {number(x)}"
            height = 0.99 - 0.11 * row
            if x < low:
                pointer.set(text=f"← {text}", ha="left", position=(0, height))
            elif x > high:
                pointer.set(text=f"{text} →", ha="right", position=(1, height))
        has_noise = bool(result.filtered.heights.size)
        for artist in (self.bars, self.formula, self.sample):
            artist.set_visible(has_noise)
        if not has_noise:
            self.curve.set_data([result.filtered.centre] * 2, [0, 1])
            self.curve.set(color=GREEN, lw=3)
            self.plain.set_data([result.plain.centre] * 2, [0, 0.9])
            return
        if self.curve.get_color() != INK:
            self.curve.set(color=INK, lw=1)
        estimates = result.filtered.centre + _DEVIATIONS * math.sqrt(result.predicted_variance)
        self.curve.set_data(estimates, np.exp(-(_DEVIATIONS**2) / 2))
        bars, plain = (
            (np.repeat(h.edges, 2), np.concatenate([[0], np.repeat(h.heights, 2), [0]]))
            for h in (result.filtered, result.plain)
        )
        self.bars.set_xy(np.column_stack(bars))
        self.plain.set_data(*plain)
        self.formula.set_data([-0.3, 1], [result.predicted_variance / result.floor] * 2)
        low, high = result.variance_interval
        self.sample.set_data([0, 0, 0], np.divide([low, result.variance, high], result.floor))
