"""The pictures of a real run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from ..analysis.figures import Agreement, Orders, Trace
from ..estimator import Difference
from ..validation import Array
from ..wording.charts import upright_lines
from ..wording.result_text import fraction_unit, reported
from ..wording.text import number, rescaled, superscript
from .look import FONT_SIZE, GREEN, GREY, INK, PALE, STATE_STYLES, font_size, is_ours, plain_ticks
from .naming import name_curves
from .plot import Panel, Spot, StillPlot

_MANY_READINGS, _VERY_MANY_READINGS = 80, 600  # from each of these on, markers are smaller
_ARROW = np.array([(0, -1), (0, 0), (-0.25, -0.3), (0, 0), (0.25, -0.3), (0, 0)])  # its tip marks the place
_TICK_SPACING = {"x": 70, "y": 24}  # pixels
_ROW_HEIGHT, _MOST_ROWS = 18, 160  # pixels for each label of a plot, which a canvas has for so many
_LETTER_WIDTH = 7  # pixels
_MOST_NAMED = 3  # suspect readings
_ROOMY, _ROOM_FOR_NAMES = 450, 64  # pixels; axes as wide as the first keep the second free, at the right
_NARROW = 1000  # values this many times their spread would need long tick labels


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _readable_axis(axis: Any, values: Array, label: str, unit: str = "") -> float:
    """Label an axis in a unit that keeps its ticks short, and return the round number to take off the values."""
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
        label += (" in " if axis.axis_name == "x" else "\nin ") + _shortened(axis_unit, 20)
    axis.set_label_text(label, parse_math=False)
    length = axis.axes.bbox.size["xy".index(axis.axis_name)] * 100 / axis.figure.dpi
    plain_ticks(axis, int(np.clip(length / _TICK_SPACING[axis.axis_name], 2, 5)))
    axis.set_major_formatter(lambda value, _: number(value / 10.0**power, 9))
    return base


def _error_bars(
    axis: Any, places: Sequence[int], results: Iterable[Difference], label: str, unit: str
) -> tuple[Any, float]:
    """Draws error bars along this axis. Returns them, and the round number that is taken off the values."""
    values, errors = np.nan_to_num([reported(result) for result in results]).T
    base = _readable_axis(axis, np.append(values - errors, values + errors), label, unit)
    axis.axes.margins(0.08, 0.12)
    look = {"fmt": "D", "ms": 4, "color": GREEN, "capsize": 3, "label": "± one uncertainty"}
    if axis.axis_name == "x":
        return axis.axes.errorbar(values - base, places, xerr=errors, **look), base
    return axis.axes.errorbar(places, values - base, errors, **look), base


def _marker_size(count: int) -> float:
    if count < _MANY_READINGS:
        return 5.5
    if count < _VERY_MANY_READINGS:
        return 3.5
    return 1.5


def _states(ax: Axes, trace: Trace, values: Array, most_letters: int) -> list:
    """Draws the values in their states' markers, and rings the suspects. Returns the lines that need names."""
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
    """The readings and the drift that was fitted to them."""

    margins = (98, 38, 12, 10)

    def paint(self, result: Trace) -> None:
        ax = self.ax
        self._base = base = _readable_axis(ax.yaxis, result.readings, result.point_name, result.unit)
        handles = _states(ax, result, result.readings - base, 90)
        name = "fitted gain" if result.is_ratio else "fitted zero"
        handles += ax.plot(result.x, result.drift - base, color=GREEN, label=name)
        if is_ours(ax):
            self._join_and_name(result)
        span = np.ptp(result.readings)
        for x, value, _ in result.excluded:  # the axis stretches to those that are near
            if result.readings.min() - span / 2 <= value <= result.readings.max() + span / 2:
                ax.update_datalim([(x, value - base)])
        ax.autoscale()
        if is_ours(ax) and self.width > _ROOMY:
            left, right = ax.get_xlim()
            ax.set_xlim(left, left + (right - left) / (1 - _ROOM_FOR_NAMES / self.width))
        self._limits = ax.set_ylim(ax.get_ylim())
        if result.excluded:
            handles += self._mark_excluded(result)
        name_curves(self, handles)

    def _join_and_name(self, result: Trace) -> None:
        """Joins each reading to the zero, if there is room, and labels the first suspects with their rows."""
        heights = result.readings - self._base
        if len(heights) < _MANY_READINGS:
            stems = upright_lines(result.x, result.drift - self._base, heights)
            self.ax.plot(stems.x, stems.y, color=PALE, lw=1, zorder=1)
        for i in np.flatnonzero(result.suspect)[:_MOST_NAMED] if result.rows else ():
            side = -1 if result.x[i] > np.quantile(result.x, 0.8) else 1
            look: dict[str, Any] = {"size": FONT_SIZE, "va": "center", "ha": "left" if side > 0 else "right"}
            place = result.x[i], heights[i]
            self.ax.annotate(f"row {result.rows[i][0]}", place, (9 * side, 0), textcoords="offset points", **look)

    def _mark_excluded(self, result: Trace) -> list[Any]:
        """Marks each excluded reading with a cross, or with an arrow if it lies beyond the axis."""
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
        spots = list(_spots(result, result.readings - self._base))
        for x, value, row in result.excluded:
            text = f"Row {row}, excluded: {number(value, 10, result.unit)}"
            spots.append(Spot(x, float(self._within(np.array(value))), text, [row, row]))
        yield from sorted(spots, key=lambda spot: spot.x)


def _shown_residuals(trace: Trace) -> tuple[Array, float, str]:
    """The residuals, s and their unit. Those of an exact fit are only rounding error, and are shown as 0."""
    residuals = trace.residuals if trace.s > 0 else 0 * trace.residuals
    unit, one = fraction_unit(np.abs(residuals).max()) if trace.is_ratio else (trace.unit, 1.0)
    return residuals / one, trace.s / one, unit


class ResidualPlot(StillPlot[Trace]):
    margins = (98, 38, 12, 10)
    is_beneath = False  # whether it stands beneath the readings, which then name the states

    def paint(self, result: Trace) -> None:
        residuals, s, unit = _shown_residuals(result)
        _readable_axis(self.ax.yaxis, np.append(residuals, 0), "residual", unit)
        handles = _states(self.ax, result, residuals, 30)
        self.ax.axhline(0, color=GREY, lw=0.7)
        band = [self.ax.axhspan(-s, s, color=GREY, alpha=0.15, lw=0, label="±s")] if s > 0 else []
        if not self.is_beneath:
            name_curves(self, handles + band)
        elif band:
            look: dict[str, Any] = {"color": GREY, "size": FONT_SIZE, "weight": "bold", "ha": "right", "va": "bottom"}
            self.ax.text(1, s, "±s", transform=self.ax.get_yaxis_transform(), **look)

    def spots(self, result: Trace) -> Iterator[Spot]:
        residuals, _, _ = _shown_residuals(result)
        return _spots(result, residuals)


class FitAndResidualsPlot(FitPlot):
    """The readings, with their residuals beneath them."""

    _BENEATH, _GAP = 72, 10  # pixels
    margins = (98, 38 + _BENEATH + _GAP, 12, 10)

    def paint(self, result: Trace) -> None:
        super().paint(result)
        box = 0, -(self._BENEATH + self._GAP) / self.height, 1, self._BENEATH / self.height
        self._residuals = ResidualPlot(self.ax.inset_axes(box, xlim=self.ax.get_xlim()))
        self._residuals.is_beneath = True
        self._residuals.draw(result)
        self.ax.set_xlabel("")
        self.ax.tick_params(labelbottom=False)

    def spots(self, result: Trace) -> Iterator[Spot]:
        yield from super().spots(result)
        to_readings = self._residuals.ax.transData + self.ax.transData.inverted()
        for spot in self._residuals.spots(result):
            yield replace(spot, y=float(to_readings.transform((spot.x, spot.y))[1]))


class OrderPlot(StillPlot[Orders]):
    """The result at each order, with its error bar."""

    margins = (98, 38, 12, 10)

    def paint(self, result: Orders) -> None:
        _, base = _error_bars(self.ax.yaxis, list(result.results), result.results.values(), result.label, result.unit)
        used = reported(result.results[result.chosen])[0] - base
        ring = self.ax.plot([result.chosen], [used], "o", mfc="none", mec=INK, color=INK, ms=12, label="used")
        self.ax.set_xlabel("order p")
        plain_ticks(self.ax.xaxis, 10, integer=True)
        name_curves(self, ring)


class RunsPlot(StillPlot[Agreement]):
    """A forest plot of several results and their combination. On the user's Axes they stand side by side instead."""

    margins = (12, 38, 16, 6)

    def paint(self, result: Agreement) -> None:
        ax, labels = self.ax, list(result.results)
        along = ax.xaxis if is_ours(ax) else ax.yaxis
        bars, base = _error_bars(along, range(len(labels)), result.results.values(), result.label, result.unit)
        handles = [] if is_ours(ax) else [bars]  # our captions say what the bars are
        if result.combined:
            value, reach = np.nan_to_num(reported(result.combined))
            band, line = (ax.axvspan, ax.axvline) if is_ours(ax) else (ax.axhspan, ax.axhline)
            look: dict[str, Any] = {"color": GREEN, "alpha": 0.15, "lw": 0, "label": "combined, with its ±"}
            handles.append(band(value - base - reach, value - base + reach, **look))
            line(value - base, color=INK, lw=0.8)
        if is_ours(ax):
            self._name_rows(labels, value - base if result.combined else None)
            return
        places = range(0, len(labels), math.ceil(len(labels) * 90 / self.width))
        letters = max(12, round(self.width / len(places) / 9))
        ax.set_xticks(places, [_shortened(labels[i], letters) for i in places], parse_math=False)
        ax.set_xlim(-0.5, len(labels) - 0.5)
        ax.set_xlabel(_shortened(result.x_label, 60), parse_math=False)
        name_curves(self, handles)

    def _name_rows(self, labels: Sequence[str], combined: float | None) -> None:
        """Labels the rows, in up to half of the width. A longer label loses its middle, since numbers often end it."""
        ax, letters = self.ax, min(max(map(len, labels)), int(self.width / 2 / _LETTER_WIDTH))
        step = math.ceil(len(labels) / _MOST_ROWS)
        for row, label in list(enumerate(labels))[::step]:
            if len(label) > letters:
                label = f"{label[: letters // 2 - 1]}…{label[-(letters // 2) :]}"
            ax.text(0, row, label, transform=ax.get_yaxis_transform(), va="center", size=FONT_SIZE, parse_math=False)
        if combined is not None:
            ax.text(combined, -1, " combined, with its ±", color=GREEN, va="center", size=FONT_SIZE, weight="bold")
        left, right = ax.get_xlim()
        ax.set_xticks([tick for tick in ax.get_xticks() if left <= tick <= right])
        share = (letters + 2) * _LETTER_WIDTH / self.width
        ax.set(xlim=(right - (right - left) / (1 - share), right), ylim=(len(labels) - 0.3, -1.6), yticks=[])
        ax.spines["left"].set_visible(False)


def _height_for_rows(result: Agreement) -> int:
    return _ROW_HEIGHT * (min(max(len(result.results), 5), _MOST_ROWS) + 2) + 44


PANELS = {
    "runs": Panel("Each run, and their combined value", RunsPlot, (1052, 240), height_for=_height_for_rows),
    "results": Panel("Each result", RunsPlot, (1052, 200), height_for=_height_for_rows),
    "fit": Panel("The readings", FitAndResidualsPlot, (1052, 330)),
    "orders": Panel("Does the order matter?", OrderPlot, (1052, 145)),
}
