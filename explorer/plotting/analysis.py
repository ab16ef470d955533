"""The pictures of a real run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from ..analysis.figures import Agreement, Orders, Trace
from ..estimator import Difference
from ..validation import Array
from ..wording.results import fraction_unit, reported
from ..wording.text import number, rescaled, superscript
from .base import GREEN, GREY, INK, STATE_STYLES, Panel, Spot, StillPlot, font_size, is_ours, plain_ticks
from .naming import name_curves

_MANY_READINGS, _VERY_MANY_READINGS = 80, 600  # from each of these on, markers are smaller
_ARROW = np.array([(0, -1), (0, 0), (-0.25, -0.3), (0, 0), (0.25, -0.3), (0, 0)])  # its tip marks the place
_NARROW = 1000  # values this many times their spread would need long tick labels


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _readable_axis(ax: Axes, values: Array, label: str, unit: str = "") -> float:
    """Label the y axis in a unit that keeps its ticks short, and return the round number to take off the values."""
    spread = float(np.ptp(values))
    middle = float(np.median(values))
    base = 0.0
    if 0 < spread < abs(middle) / _NARROW:
        base = round(middle, -math.ceil(math.log10(spread)) - 1)
    if base:
        sign = "−" if base > 0 else "+"
        label = f"{label} {sign} {number(abs(base), 15, _shortened(unit, 5))}"
    label = _shortened(label, 26)
    power, axis_unit = rescaled(float(np.abs(values - base).max()), unit)
    if power and not axis_unit:
        axis_unit = f"10{superscript(power)} {unit}".strip()
    if axis_unit:
        label += f"\nin {_shortened(axis_unit, 20)}"
    ax.set_ylabel(label)
    plain_ticks(ax.yaxis, 5)
    ax.yaxis.set_major_formatter(lambda value, _: number(value / 10.0**power, 9))
    return base


def _error_bars(ax: Axes, x: Sequence[int], results: Iterable[Difference], label: str, unit: str) -> tuple[Any, float]:
    values, errors = np.nan_to_num([reported(result) for result in results]).T
    base = _readable_axis(ax, np.append(values - errors, values + errors), label, unit)
    ax.margins(0.08, 0.12)
    return ax.errorbar(x, values - base, errors, fmt="D", ms=4, color=GREEN, capsize=3, label="± one uncertainty"), base


def _marker_size(count: int) -> float:
    if count < _MANY_READINGS:
        return 5.5
    if count < _VERY_MANY_READINGS:
        return 3.5
    return 1.5


def _states(ax: Axes, trace: Trace, values: Array, most_letters: int) -> list:
    size = _marker_size(len(values))
    handles = []
    # With more states than looks, only the two that are compared keep theirs.
    named = trace.labels if len(trace.labels) <= len(STATE_STYLES) else trace.labels[:2]
    for code, (label, look) in enumerate(zip(named, STATE_STYLES, strict=False)):
        mine = trace.codes == code
        name = _shortened(label, max(6, most_letters // len(named)))
        handles += ax.plot(trace.x[mine], values[mine], ls="", mew=0, ms=size, label=name, **look)
    if (others := trace.codes >= len(named)).any():
        handles += ax.plot(trace.x[others], values[others], ".", mew=0, ms=size, color=GREY, label="other states")
    ax.plot(trace.x[trace.suspect], values[trace.suspect], "o", mfc="none", mec=INK, ms=12, clip_on=False)
    ax.set_xlabel(trace.x_label)
    plain_ticks(ax.xaxis, 6, integer=trace.x_label == "reading number")
    return handles


def _spots(trace: Trace, heights: Array) -> Iterator[Spot]:
    for i, (first, last) in enumerate(trace.rows):
        rows = f"Row {first}" if first == last else f"Rows {first} to {last}"
        text = f"{rows} ({_shortened(trace.labels[trace.codes[i]], 20)}): {number(trace.readings[i], 10, trace.unit)}"
        yield Spot(float(trace.x[i]), float(heights[i]), text, [first, last])


class FitPlot(StillPlot[Trace]):
    margins = (98, 38, 12, 10)

    def paint(self, result: Trace) -> None:
        ax = self.ax
        self._base = base = _readable_axis(ax, result.readings, result.point_name, result.unit)
        handles = _states(ax, result, result.readings - base, 90)
        handles += ax.plot(
            result.x, result.drift - base, color=GREEN, label=f"fitted {'gain' if result.is_ratio else 'zero'}"
        )
        span = np.ptp(result.readings)
        for x, value, _ in result.excluded:  # the axis stretches to those that are near
            if result.readings.min() - span / 2 <= value <= result.readings.max() + span / 2:
                ax.update_datalim([(x, value - base)])
        ax.autoscale()
        self._limits = ax.set_ylim(ax.get_ylim())
        if result.excluded:
            handles += self._mark_excluded(result)
        name_curves(self, handles)

    def _mark_excluded(self, result: Trace) -> list[Any]:
        """A cross where it lies. One beyond the axis gets an arrow instead, and the first such its value."""
        x, values, _ = np.transpose(result.excluded)
        heights = self._within(values)
        sides = np.sign(values - self._base - heights)
        look: dict[str, Any] = {"ls": "", "color": INK, "mew": 1.3, "clip_on": False}
        for side in {1, -1} & set(sides):
            beyond = np.flatnonzero(sides == side)
            self.ax.plot(x[beyond], heights[beyond], marker=Path(side * _ARROW), ms=22, **look)
            first = beyond[0]
            is_left = x[first] < result.x.mean()
            text = f"  excluded: {number(values[first], 10, result.unit)}  "
            note = self.ax.text(x[first], heights[first], text, color=INK, size=font_size(self.ax), parse_math=False)
            note.set(ha="left" if is_left else "right", va="top" if side > 0 else "bottom")
        inside = sides == 0
        if not inside.any():
            return []
        return self.ax.plot(x[inside], heights[inside], marker="x", ms=7, label="excluded", **look)

    def _within(self, values: Array) -> Array:
        return np.clip(values - self._base, *self._limits)

    def spots(self, result: Trace) -> Iterator[Spot]:
        crosses = [
            Spot(
                x,
                float(self._within(np.array(value))),
                f"Row {row}, excluded: {number(value, 10, result.unit)}",
                [row, row],
            )
            for x, value, row in result.excluded
        ]
        yield from sorted([*_spots(result, result.readings - self._base), *crosses], key=lambda spot: spot.x)


def _shown_residuals(trace: Trace) -> tuple[Array, float, str]:
    """With s, and their unit. Those of an exact fit are only rounding error."""
    residuals = trace.residuals if trace.s > 0 else 0 * trace.residuals
    unit, one = fraction_unit(np.abs(residuals).max()) if trace.is_ratio else (trace.unit, 1.0)
    return residuals / one, trace.s / one, unit


class ResidualPlot(StillPlot[Trace]):
    margins = (98, 38, 12, 10)

    def paint(self, result: Trace) -> None:
        residuals, s, unit = _shown_residuals(result)
        _readable_axis(self.ax, np.append(residuals, 0), "residual", unit)
        handles = _states(self.ax, result, residuals, 30)
        self.ax.axhline(0, color=GREY, lw=0.7)
        if s > 0:
            handles.append(self.ax.axhspan(-s, s, color=GREY, alpha=0.15, lw=0, label="±s"))
        name_curves(self, handles)

    def spots(self, result: Trace) -> Iterator[Spot]:
        residuals, _, _ = _shown_residuals(result)
        return _spots(result, residuals)


class OrderPlot(StillPlot[Orders]):
    margins = (98, 38, 12, 10)

    def paint(self, result: Orders) -> None:
        _, base = _error_bars(self.ax, list(result.results), result.results.values(), result.label, result.unit)
        used = reported(result.results[result.chosen])[0] - base
        ring = self.ax.plot([result.chosen], [used], "o", mfc="none", mec=INK, color=INK, ms=12, label="order used")
        self.ax.set_xlabel("order p")
        plain_ticks(self.ax.xaxis, 10, integer=True)
        name_curves(self, ring)


class RunsPlot(StillPlot[Agreement]):
    margins = (98, 38, 12, 10)

    def paint(self, result: Agreement) -> None:
        ax = self.ax
        labels = list(result.results)
        bars, base = _error_bars(ax, range(len(labels)), result.results.values(), result.label, result.unit)
        handles = [] if is_ours(ax) else [bars]  # our captions say what the bars are
        if result.combined:
            value, reach = np.nan_to_num(reported(result.combined))
            centre = value - base
            handles.append(
                ax.axhspan(centre - reach, centre + reach, color=GREEN, alpha=0.15, lw=0, label="combined, with its ±")
            )
            ax.axhline(centre, color=INK, lw=0.8)
        places = range(0, len(labels), math.ceil(len(labels) * 90 / self.width))
        letters = max(12, round(self.width / len(places) / 9))
        ax.set_xticks(places, [_shortened(labels[i], letters) for i in places], parse_math=False)
        ax.set_xlim(-0.5, len(labels) - 0.5)
        ax.set_xlabel(_shortened(result.x_label, 60), parse_math=False)
        name_curves(self, handles)


PANELS = {
    "runs": Panel("Each run, and their combined value", RunsPlot, (1052, 240)),
    "results": Panel("Each result", RunsPlot, (1052, 200)),
    "fit": Panel("The readings and the fitted drift", FitPlot, (1052, 190)),
    "residuals": Panel("Residuals: what the fit leaves", ResidualPlot, (520, 190)),
    "orders": Panel("The result against the order p", OrderPlot, (520, 190)),
}
