"""Monte Carlo estimates under their predicted curve, and their variance against N beside the formulas."""

import math

import numpy as np

from ..teaching.scene import PAPER_RANGE, Scatter, reading_axis
from ..teaching.settings import MAX_READINGS
from ..wording.text import number
from .base import AMBER, GREEN, GREY, INK, MINT, PURPLE, Plot, legend, plain_ticks, round_limits, step_up

PAPER_FORMULA = "σ²N/(N²−1)"
_VARIANCE_LIMITS = ((0.9, 1.4), (0.6, 1.6), (0.3, 1.8), (0.0, 2.0), (0.0, 3.0))
_CLEARANCE = 0.01  # that the variances must keep from those limits
_DEVIATIONS = np.linspace(-3.6, 3.6, 37)
_FARTHEST = 45  # standard deviations; to show more would make the histograms mere lines
_WIDER = 1.3  # the shortest run that shares its axes with a longer one scatters about this much more
_TOP = 1.45
_GAP = 52  # pixels between the two halves of the panel, for the variance's ticks and label


class HistogramPlot(Plot[Scatter]):
    margins = (14, 36, 14, 20)

    def build(self) -> None:
        ax = self.ax
        ax.spines["left"].set_visible(False)
        ax.set(yticks=[], ylim=(0, _TOP), xlabel="estimate of η")
        self.bars = self.moves(ax.fill([0], [0], fc=MINT, lw=0, label="filtered")[0])
        self.plain = self.line(color=AMBER, lw=1.3, label="plain average")
        self.curve = self.line(color=INK, lw=1)
        self.spike = self.line(color=GREEN, lw=3)  # stands for a histogram without noise
        self.truth = self.line(color=GREY, lw=1.2, ls="--", label="true η")
        self.pointers = [self.label(transform=ax.transAxes, va="top") for _ in range(2)]
        legend(ax, [self.bars, self.plain, self.truth])

    def frame(self, result: Scatter) -> tuple[float, float]:
        centres = [result.filtered.centre, result.signal, result.plain.centre, result.even_plain]
        if not result.has_noise:
            margin = max(np.ptp(centres), abs(result.signal) / 10) / 4
            if margin == 0:
                margin = 1
            return round_limits(min(centres) - margin, max(centres) + margin)
        spread = math.sqrt(result.predicted_variance)
        near = [centre for centre in centres if abs(centre - centres[0]) < _FARTHEST * spread]
        widest = spread * math.sqrt(result.n / reading_axis(result.n)) * _WIDER
        margin = step_up(2.5 * widest, (1, 2.5, 5))
        return round_limits(min(near) - margin, max(near) + margin)

    def set_frame(self, frame: tuple[float, float]) -> None:
        self.ax.set_xlim(frame)
        digits = max(len(number(limit, 9)) for limit in frame) + 1
        plain_ticks(self.ax.xaxis, min(max(2, int(self.width / (9 * digits + 8))), 8))

    def _point_beyond(self, result: Scatter) -> None:
        low, high = self.ax.get_xlim()
        beyond = {"true η": result.signal, "plain average": result.plain.centre}
        for row, (pointer, (name, x)) in enumerate(zip(self.pointers, beyond.items(), strict=True)):
            pointer.set_visible(not low <= x <= high)
            text = f"{name}: {number(x)}"
            height = 0.99 - 0.11 * row
            if x < low:
                pointer.set(text=f"← {text}", ha="left", position=(0, height))
            elif x > high:
                pointer.set(text=f"{text} →", ha="right", position=(1, height))

    def update(self, result: Scatter) -> None:
        self.truth.set_data([result.signal] * 2, [0, _TOP])
        self._point_beyond(result)
        self.bars.set_visible(result.has_noise)
        self.curve.set_visible(result.has_noise)
        self.spike.set_visible(not result.has_noise)
        if not result.has_noise:
            self.spike.set_data([result.filtered.centre] * 2, [0, 1])
            self.plain.set_data([result.plain.centre] * 2, [0, 0.9])
            return
        estimates = result.filtered.centre + _DEVIATIONS * math.sqrt(result.predicted_variance)
        self.curve.set_data(estimates, np.exp(-(_DEVIATIONS**2) / 2))
        bars, plain = (
            (np.repeat(h.edges, 2), np.concatenate([[0], np.repeat(h.heights, 2), [0]]))
            for h in (result.filtered, result.plain)
        )
        self.bars.set_xy(np.column_stack(bars))
        self.plain.set_data(*plain)


class VariancePlot(Plot[Scatter]):
    """In units of σ²/N. On a scale that showed the fall with N, the formulas and the runs could not be told apart."""

    margins = (56, 36, 12, 8)

    def build(self) -> None:
        ax = self.ax
        n = np.geomspace(2, MAX_READINGS, 60)
        ax.axhline(1, color=GREY, lw=0.8, ls=":")
        (self.paper,) = ax.plot(n, n**2 / (n**2 - 1), color=INK, lw=1.2, label=PAPER_FORMULA)
        self.exact = self.line(ls="", marker="o", ms=3.5, mew=0, color=PURPLE, label="exact, this p")
        self.sample = self.line(color=GREEN, lw=1.5, marker="_", ms=9, mew=1.5, label="Monte Carlo")
        ax.set(xscale="log", xlabel="readings N", ylabel="variance ÷ (σ²/N)")
        ax.minorticks_off()
        plain_ticks(ax.yaxis, 5)

    def frame(self, result: Scatter) -> tuple[bool, float, float]:
        ratios = [1.0, result.exact[result.n]]
        if result.has_noise:
            ratios += [limit / result.floor for limit in result.variance_interval]
        fitting = (
            (bottom, top)
            for bottom, top in _VARIANCE_LIMITS
            if bottom + _CLEARANCE < min(ratios) and max(ratios) < top - _CLEARANCE
        )
        bottom, top = next(fitting, (0, step_up(1.05 * max(ratios))))
        return result.n > PAPER_RANGE, bottom, top

    def set_frame(self, frame: tuple[bool, float, float]) -> None:
        is_long, bottom, top = frame
        ticks = [2, 10, 50, 200] if is_long else [2, 5, 10, 30]
        self.ax.set_xticks(ticks, list(map(str, ticks)))
        self.ax.set(xlim=(1.8, 1.12 * ticks[-1]), ylim=(bottom, top))
        legend(self.ax, [self.paper, self.exact, self.sample], inside=True)

    def update(self, result: Scatter) -> None:
        lengths = sorted(n for n in result.exact if n < self.ax.get_xlim()[1])
        self.exact.set_data(lengths, [result.exact[n] for n in lengths])
        self.sample.set_visible(result.has_noise)
        if result.has_noise:
            low, high = result.variance_interval
            self.sample.set_data([result.n] * 3, np.divide([low, result.variance, high], result.floor))


class ScatterPlot(Plot[Scatter]):
    """The histogram and the variance, side by side."""

    margins = (14, 36, 10, 20)

    def build(self) -> None:
        self.ax.set_axis_off()
        share = (1 - _GAP / self.width) / 2
        self.histogram = HistogramPlot(self.ax.inset_axes((0, 0, 0.9 * share, 1)))
        self.variance = VariancePlot(self.ax.inset_axes((1 - 1.1 * share, 0, 1.1 * share, 0.97)))
        self.moving += [*self.histogram.moving, *self.variance.moving]

    def frame(self, result: Scatter) -> tuple[tuple[float, float], tuple[bool, float, float]]:
        return self.histogram.frame(result), self.variance.frame(result)

    def set_frame(self, frame: tuple[tuple[float, float], tuple[bool, float, float]]) -> None:
        self.histogram.set_frame(frame[0])
        self.variance.set_frame(frame[1])

    def update(self, result: Scatter) -> None:
        self.histogram.update(result)
        self.variance.update(result)
