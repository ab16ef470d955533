"""The estimates of many simulated runs beside the truth and this run, and their variance against N."""

import math

import numpy as np

from ..teaching.cost_bands import PAPER_RANGE
from ..teaching.many_runs import Scatter
from ..teaching.pictures import PAPER_FORMULA
from ..teaching.scene import SimulatedRun, reading_axis
from ..teaching.settings import MAX_READINGS
from ..validation import Array
from ..wording.text import number
from .look import GREEN, GREY, INK, MINT, RED, is_ours, plain_ticks, round_limits, step_up
from .naming import ABOVE, BELOW, LEFT, RIGHT, Namer, filled_in
from .plot import Plot

_VARIANCE_LIMITS = ((0.9, 1.4), (0.6, 1.6), (0.3, 1.8), (0.0, 2.0), (0.0, 3.0))
_CLEARANCE = 0.01  # that the variances must keep from those limits
_DEVIATIONS = np.linspace(-3.6, 3.6, 37)
_FARTHEST = 45  # standard deviations; to show more would make the histograms mere lines
_WIDER = 1.3  # the shortest run that shares its axes with a longer one scatters about this much more
# Heights, where the histograms' peaks are 1. One run's estimates have a strip of their own beneath them.
_TOP, _BIAS, _THIS_RUN, _BOTTOM = 1.5, 1.15, -0.12, -0.42

ScatterAndRun = tuple[Scatter, SimulatedRun | None]


class HistogramPlot(Plot[ScatterAndRun]):
    """Histograms of the filtered and the plain estimates of many runs, with one run's estimates beneath them."""

    margins = (14, 36, 14, 2)

    def build(self) -> None:
        ax = self.ax
        ax.spines["left"].set_visible(False)
        ax.set(yticks=[], ylim=(_BOTTOM if is_ours(ax) else 0, _TOP), xlabel="η from many simulated runs")
        self.bars = self.moves(ax.fill([0], [0], fc=MINT, lw=0, label="filtered")[0])
        self.curve = self.line(color=GREEN, lw=1.3)  # the predicted one; without noise, a spike
        self.plain = self.line(color=GREY, lw=1.3, label="plain average")
        self.truth = self.line(color=INK, lw=1.2, ls="--", label="true η")
        self.bias = self.line(color=RED, lw=2, marker="|", ms=7, mew=2)
        self.own_plain = self.line(ls="", marker="o", color=GREY, ms=6, mew=0)
        self.own_bar = self.line(color=GREEN, lw=1.5)
        self.own = self.line(ls="", marker="D", color=GREEN, ms=7, mew=0)
        colours = {"truth": INK, "bias": RED, "filtered": GREEN, "plain": GREY, "this run": GREEN}
        self.names = {name: self.name(colour) for name, colour in colours.items()}

    def frame(self, shown: ScatterAndRun) -> tuple[float, float]:
        result, _ = shown
        centres = [result.filtered.centre, result.signal, result.plain.centre, result.even_plain]
        if not result.has_noise:
            margin = max(np.ptp(centres), abs(result.signal) / 10) / 4 or 1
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

    def update(self, shown: ScatterAndRun) -> None:
        result, run = shown
        centre, truth = result.filtered.centre, result.signal
        spread = math.sqrt(result.predicted_variance) if result.has_noise else 0.0
        self.truth.set_data([truth] * 2, [_THIS_RUN, _TOP])
        self.curve.set_data(centre + _DEVIATIONS * spread, np.exp(-(_DEVIATIONS**2) / 2))
        self.bars.set_visible(result.has_noise)
        if result.has_noise:
            self.bars.set_xy(result.filtered.outline)
            self.plain.set_data(*result.plain.outline.T)
        else:
            self.plain.set_data([result.plain.centre] * 2, [0, 0.9])
        left, right = self.ax.get_xlim()
        self.bias.set_data([truth, centre], [_BIAS] * 2)
        self.bias.set_visible(abs(centre - truth) > (right - left) / 50)  # a shorter line would be a blot
        if run:
            self.own_plain.set_data([run.plain], [_THIS_RUN])
            self.own.set_data([run.filtered], [_THIS_RUN])
            ends = np.clip([run.filtered - run.uncertainty, run.filtered + run.uncertainty], left, right)
            self.own_bar.set_data(ends, [_THIS_RUN] * 2)
        self._name(result, run, spread)

    def _name(self, result: Scatter, run: SimulatedRun | None, spread: float) -> None:
        """Names each part of the picture. One beyond the axis is named at that end, with an arrow and its value."""
        left, right = self.ax.get_xlim()
        lines = (self.truth, self.curve, self.plain, self.bias)
        namer = Namer(self, *(filled_in(line.get_xydata()) for line in lines if line.get_visible()))
        centre, truth = result.filtered.centre, result.signal

        def write(name: str, x: float, height: float, *flanks: tuple[float, float]) -> None:
            label = self.names[name]
            label.set_visible(is_ours(self.ax) or not left <= x <= right)  # a legend cannot point beyond the axis
            rows = (height, height - 0.2) if height > 0 else (height - 0.18,)
            if math.isnan(x):
                label.set_text("")
            elif x < left:
                namer.write(label, f"← {name}: {number(x)}", *((left, y) for y in rows), sides=[RIGHT])
            elif x > right:
                namer.write(label, f"{name}: {number(x)} →", *((right, y) for y in rows), sides=[LEFT])
            else:
                sides = (ABOVE, RIGHT, LEFT) if height > 0 else (BELOW, (1, -1), (-1, -1))
                namer.write(label, name, (x, height), *flanks, sides=sides)

        def flanks(x: float) -> list[tuple[float, float]]:
            return [(x + side * away * spread, height) for away, height in ((1, 0.7), (2, 0.3)) for side in (1, -1)]

        middle = np.clip((centre + truth) / 2, left, right)
        write("bias", middle if self.bias.get_visible() else math.nan, _BIAS, (centre, _BIAS))
        write("truth", truth, _TOP - 0.08)
        write("filtered", centre, 1.02, *flanks(centre))
        write("plain", result.plain.centre, 1.02, *flanks(result.plain.centre))
        write("this run", run.filtered if run else math.nan, _THIS_RUN)


class VariancePlot(Plot[Scatter]):
    """The variance against N, divided by σ²/N so that the formula, the exact values and the runs can be told apart."""

    margins = (46, 36, 8, 8)

    def build(self) -> None:
        ax = self.ax
        n = np.geomspace(2, MAX_READINGS, 60)
        (self.paper,) = ax.plot(n, n**2 / (n**2 - 1), color=INK, lw=1.2, label=PAPER_FORMULA)
        self.exact = self.line(ls="", marker="o", ms=4, mew=0, color=GREEN, alpha=0.5, label="exact")
        self.sample = self.line(color=GREEN, lw=1.6, marker="_", ms=9, mew=1.6, label="Monte Carlo")
        self.names = [self.name(GREEN, weight="bold"), self.name(INK), self.name(GREEN)]
        ax.set(xscale="log", xlabel="readings N", ylabel="in units of σ²/N" if is_ours(ax) else "variance ÷ (σ²/N)")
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

    def update(self, result: Scatter) -> None:
        (shortest, longest), (bottom, top) = self.ax.get_xlim(), self.ax.get_ylim()
        exact = np.array([item for item in sorted(result.exact.items()) if item[0] < longest])
        exact = exact[exact[:, 1] < top]
        self.exact.set_data(*exact.T)
        self.sample.set_visible(result.has_noise)
        bar: Array = np.empty((0, 2))
        if result.has_noise:
            low, high = result.variance_interval
            self.sample.set_data([result.n] * 3, np.divide([low, result.variance, high], result.floor))
            bar = filled_in(self.sample.get_xydata())
        curve = np.asarray(self.paper.get_xydata())
        namer = Namer(self, exact, curve, bar)
        simulated, formula, theory = self.names
        places = [(shortest * (longest / shortest) ** share, y) for y in (1, 1.05) for share in (0.5, 0.75, 0.25)]
        namer.write(formula, f"{PAPER_FORMULA}: odd N, p = 2", *places, sides=[BELOW, ABOVE])
        simulated.set_text("")
        if result.has_noise:
            above = (bar[-1] + (0, share * (top - bottom)) for share in (0.06, 0.12))
            namer.write(simulated, "simulated", bar[-1], bar[0], *above)
        namer.write(theory, "exact", *exact[:12], exact[-1])
