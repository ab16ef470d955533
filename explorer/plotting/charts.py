"""Draws the charts, grids of charts and matrices of `wording.charts`. Each curve is named where it is drawn."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..validation import Array
from ..wording.charts import Chart, ChartGrid, Curve, Limits, Matrix, upright_lines
from ..wording.text import number, superscript
from .look import GREEN, GREY, INK, PALE, PURPLE, RED, STATE_STYLES, log_ticks, plain_ticks, style
from .naming import ABOVE, BELOW, CORNERS, GAP, LEFT, RIGHT, Namer, filled_in
from .plot import Plot, Spot, StillPlot

COLOURS = {"method": GREEN, "plain": GREY, "error": RED, "noise": PALE, "own": INK, "other": PURPLE}
COLOURS |= {state: look["color"] for state, look in zip("AB", STATE_STYLES, strict=False)}
LOOKS: dict[str, dict[str, Any]] = {
    "A": {"ls": "", **STATE_STYLES[0]},
    "B": {"ls": "", **STATE_STYLES[1]},
    "line": {"lw": 2},
    "thin": {"lw": 1.3},
    "formula": {"lw": 1.3},  # a thin line whose name keeps well to its right
    "level": {"lw": 1, "ls": ":"},
    "hidden": {"color": GREY, "ls": "--", "lw": 1.3},
    "dashed": {"color": INK, "ls": "--", "lw": 1},
    "faint": {"color": PALE, "lw": 1.5},
    "beads": {"lw": 1.1, "marker": "o", "ms": 3, "mew": 0},
    "columns": {"solid_capstyle": "butt"},
    "bars": {"solid_capstyle": "butt", "alpha": 0.6},  # columns that stand on zero
    "wash": {"lw": 0, "alpha": 0.07},
    "gap": {"lw": 0, "alpha": 0.16},
    "band": {"lw": 0, "alpha": 0.16},  # between two x, at every height
    "filled": {"lw": 0, "alpha": 0.45},
    "dots": {"ls": "", "marker": "D", "ms": 4},
    "stems": {"ls": "", "marker": "D"},
    "cloud": {"ls": "", "marker": "o", "ms": 3, "mew": 0, "alpha": 0.6},
    "crosses": {"ls": "", "marker": "x", "ms": 6, "mew": 1.6},
    "rings": {"ls": "", "marker": "o", "mfc": "none", "ms": 8, "mew": 1.6},
    "beyond": {"ls": "", "marker": "^", "ms": 7, "mew": 0, "clip_on": False},
    "end": {"ls": "", "marker": "D", "ms": 8, "mew": 0, "clip_on": False},
    "star": {"ls": "", "marker": "*", "ms": 15, "mew": 0, "clip_on": False},
    "here": {"color": INK, "ls": "", "marker": "o", "mfc": "none", "ms": 11, "mew": 1.6, "clip_on": False},
    "texts": {"ls": ""},
    "pin": {"ls": ""},  # only its name, straight above it
    "shafts": {"ls": ""},  # only to be clicked, anywhere from the axis up to each point
}
# A name at the top edge has no clear place beside curves that leave the axis there.
_BACKING = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.5}
_AREAS = ("wash", "gap", "band", "filled")
_COLUMNS = ("columns", "bars")
_GUIDES = ("dashed", "hidden", "faint", "level")  # which are named in light type, and near their start
_NAME_GAPS = {"star": 11, "here": 11, "end": 11, "formula": 18}  # pixels, for looks whose names keep further away
_POINTS = ("A", "B", "dots", "stems", "rings", "crosses", "here", "bars")  # which can be pointed at
_SIDES = {  # on which a name is tried
    "star": (BELOW, ABOVE, *CORNERS),
    "beads": (RIGHT, ABOVE, BELOW, *CORNERS),
    "end": (RIGHT, ABOVE, BELOW, *CORNERS),
    "formula": (RIGHT,),
    "pin": (ABOVE,),
    "band": (BELOW,),
}
COLUMN_WIDTH = 0.45  # in matplotlib's points, for each pixel from one column to the next
_WIDEST_COLUMN = 50  # points
_ROOM_FOR_END, _LEAST_FOR_DATA = 80, 0.6  # pixels for the name of an end, and the share of the width that it must leave
_FEW_PLACES = 13  # an axis with no more whole numbers than this has room for a tick at each


def _points(curve: Curve, heights: Limits) -> Array:
    """The vertices to draw for a curve, as rows of x and y. A band spans the `heights`."""
    if curve.look == "band":
        return np.column_stack([np.repeat(curve.x, 2), [*heights, *heights[::-1]]])
    if curve.look == "bars":
        curve = upright_lines(curve.x, np.zeros(np.size(curve.x)), curve.y)
    return np.column_stack([curve.x, curve.y]).astype(float)


def _fitted_limits(curves: Sequence[Curve], axis: int, is_log: bool = False) -> Limits:
    """Limits that hold the curves with a margin, on the x axis (0) or the y axis (1)."""
    values = np.concatenate([_points(curve, (math.nan, math.nan))[:, axis] for curve in curves])
    if is_log:
        values = np.log(values[values > 0])
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = (0.05, 0.12)[axis] * (high - low) or 1.0
    if axis == 0 and any(curve.look in _COLUMNS for curve in curves):
        margin = max(margin, 0.6)
    return (math.exp(low - margin), math.exp(high + margin)) if is_log else (low - margin, high + margin)


class _Frame(NamedTuple):
    chart: Chart  # without its curves
    x_limits: Limits
    y_limits: Limits
    has_whole_x: bool
    has_baseline: bool


class ChartPlot(Plot[Chart]):
    """Draws a Chart. Its curves are moving artists, so one whose limits hold still is quick to draw again."""

    margins = (62, 38, 10, 10)

    def build(self) -> None:
        self._artists: dict[tuple[int, str, str], Any] = {}
        self._labels: list[Any] = []
        self._baseline = self.ax.axhline(0, color=GREY, lw=0.7)

    def frame(self, result: Chart) -> _Frame:
        curves = result.curves
        left, right = result.x_limits or _fitted_limits(curves, 0, result.log_log)
        if any(curve.look == "end" for curve in curves):
            right = left + (right - left) / max(1 - _ROOM_FOR_END / self.width, _LEAST_FOR_DATA)
        return _Frame(
            replace(result, curves=(), x_limits=None, y_limits=None),
            (left, right),
            result.y_limits or _fitted_limits(curves, 1, result.log_log or result.logarithmic),
            has_whole_x=any(np.asarray(curve.x).dtype.kind == "i" for curve in curves),
            has_baseline=any(curve.look in ("bars", "stems") for curve in curves),
        )

    def set_frame(self, frame: _Frame) -> None:
        ax, chart, (left, right) = self.ax, frame.chart, frame.x_limits
        ax.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=frame.x_limits, ylim=frame.y_limits)
        if chart.log_log or chart.logarithmic:
            ax.set(xscale="log" if chart.log_log else "linear", yscale="log")
        self._baseline.set_visible(frame.has_baseline)
        spacing = 24 if frame.has_whole_x and min(chart.last_tick, right) - left <= _FEW_PLACES else 55
        plain_ticks(ax.xaxis, max(int(self.width / spacing), 2), integer=frame.has_whole_x)
        plain_ticks(ax.yaxis, min(max(int(self.height / 22), 2), 5))
        if chart.last_tick < right:
            ax.set_xticks([tick for tick in ax.get_xticks() if left <= tick <= chart.last_tick])
        if chart.categories:
            ax.set_xticks(range(len(chart.categories)), chart.categories)
        if chart.log_log:
            log_ticks(ax.xaxis, left, right)
            log_ticks(ax.yaxis, *frame.y_limits)
        elif chart.logarithmic:
            low, high = math.ceil(math.log10(frame.y_limits[0])), math.floor(math.log10(frame.y_limits[1]))
            decades = [k for k in range(low, high + 1) if k % math.ceil((high - low + 1) / 5) == 0]
            ax.set_yticks([10.0**k for k in decades], [f"10{superscript(k)}" if k else "1" for k in decades])
            ax.minorticks_off()

    def _show(self, place: int, curve: Curve) -> Array:
        """Draws the curve that has this place in the chart, and returns the points that names must keep off."""
        key, look = (place, curve.look, curve.meaning), {"color": COLOURS[curve.meaning], **LOOKS[curve.look]}
        is_area, points = curve.look in _AREAS, _points(curve, self.ax.get_ylim())
        if key not in self._artists:
            (self._artists[key],) = self.ax.fill([1], [1], **look) if is_area else self.ax.plot([], **look)
        artist = self.moves(self._artists[key])
        artist.set_visible(True)
        if is_area:
            artist.set_xy(points)
        else:
            artist.set_data(*points.T)
        if curve.look in _COLUMNS:
            step = self.width / np.ptp(self.ax.get_xlim())
            artist.set_linewidth(min(max(round(COLUMN_WIDTH * step), 1), _WIDEST_COLUMN))
        if curve.look == "band":
            return points[1:3].mean(axis=0, keepdims=True)
        if (is_area or curve.look == "pin") and not curve.label:
            return points[:0]
        return points if look.get("ls") == "" else filled_in(points)

    def _next_label(self, curve: Curve) -> Any:
        used = sum(label.get_visible() for label in self._labels)
        label = self.moves(self._labels[used]) if used < len(self._labels) else self.label()
        self._labels[used : used + 1] = [label]
        colour = LOOKS[curve.look].get("color", COLOURS[curve.meaning])
        label.set_color(GREY if colour == PALE else colour)
        label.set_fontweight("normal" if curve.look in _GUIDES else "bold")
        is_at_top = curve.look == "here" and np.max(curve.y) >= self.ax.get_ylim()[1]
        label.set_bbox(_BACKING if is_at_top else None)
        label.set_visible(True)
        return label

    def update(self, result: Chart) -> None:
        for artist in self.moving:
            artist.set_visible(False)
        self.moving.clear()
        stems = [upright_lines(c.x, 0 * np.asarray(c.y), c.y) for c in result.curves if c.look == "stems"]
        curves = [*stems, *result.curves]
        marks = [self._show(place, curve) for place, curve in enumerate(curves)]
        namer = Namer(self, *marks)
        for curve in curves:
            for text, x, y in zip(curve.texts, np.asarray(curve.x), np.asarray(curve.y), strict=False):
                namer.write(self._next_label(curve), text, (x, y), sides=[ABOVE], gap=6)
        # Single points are named first, since they have the least choice.
        for curve, points in sorted(zip(curves, marks, strict=True), key=lambda pair: len(pair[1])):
            if curve.label:
                namer.write_along(
                    self._next_label(curve),
                    curve.label,
                    points[::-1] if curve.look in (*_GUIDES, "A", "B") else points,
                    sides=_SIDES.get(curve.look, (ABOVE, BELOW, RIGHT, LEFT, *CORNERS)),
                    gap=_NAME_GAPS.get(curve.look, GAP),
                )

    def spots(self, result: Chart) -> Iterator[Spot]:
        _, top = self.ax.get_ylim()
        for curve in sorted(result.curves, key=lambda curve: not curve.movable):
            points = zip(np.asarray(curve.x).tolist(), np.asarray(curve.y).tolist(), strict=False)
            for (x, y), key in zip(points if curve.keys else (), curve.keys, strict=True):
                heights = np.arange(top / 10, min(y, top), top / 5).tolist() if curve.look == "shafts" else []
                for height in [y, *heights] if y <= top else heights:
                    yield Spot(x, height, f"N = {key[0]:,}, p = {key[1]}: {number(y)}", key)
            for x, y in points if curve.look in _POINTS else ():
                if y <= top:
                    where = result.categories[x] if result.categories else f"{result.x_label} {number(x)}"
                    yield Spot(x, y, f"{where}: {number(y, 4)}", x if curve.movable else None, curve.movable)


class GridPlot(Plot[ChartGrid]):
    """Columns of charts under their titles. A row shares its y axis, and a column its x axis."""

    margins = (58, 38, 6, 22)
    _GAP = 12  # pixels

    def build(self) -> None:
        self.ax.set_axis_off()
        self._cells: list[tuple[ChartPlot, int, int]] = []
        self._titles: list[Any] = []

    def _lay_out(self, grid: ChartGrid) -> None:
        across, up = self._GAP / self.width, self._GAP / self.height
        width = (1 + across) / len(grid.titles)
        edges = (1 + up) * (1 - np.cumsum([0, *grid.heights]) / sum(grid.heights))
        to_figure = self.ax.transAxes + self.ax.figure.transFigure.inverted()
        for column in range(len(grid.titles)):
            self._titles.append(self.label(ha="center", weight="bold"))
            self._titles[-1].set_position(((column + 0.5) * width - across / 2, 1 + 7 / self.height))
            for row in range(len(grid.heights)):
                corners = [(column * width, edges[row + 1]), ((column + 1) * width - across, edges[row] - up)]
                low, high = to_figure.transform(corners)
                ax = self.ax.figure.add_axes((*low, *(high - low)))
                ax.tick_params(labelleft=column == 0, labelbottom=row == len(grid.heights) - 1)
                ax.yaxis.set_label_coords(-44 / (self.width * (width - across)), 0.5)
                self._cells.append((ChartPlot(ax), row, column))

    def frame(self, result: ChartGrid) -> tuple[_Frame, ...]:
        if not self._cells:
            self._lay_out(result)
        limits = [_fitted_limits([curve for chart in row for curve in chart.curves], 1) for row in result.rows]
        across = [plot.frame(result.rows[-1][column]).x_limits for plot, row, column in self._cells if row == 0]
        frames = []
        for plot, row, column in self._cells:
            chart = result.rows[row][column]
            x_label = chart.x_label if row == len(result.rows) - 1 else ""
            chart = replace(chart, x_label=x_label, y_label="" if column else chart.y_label, y_limits=limits[row])
            frames.append(plot.frame(chart)._replace(x_limits=across[column]))
        return tuple(frames)

    def set_frame(self, frame: tuple[_Frame, ...]) -> None:
        for (plot, _, _), own in zip(self._cells, frame, strict=True):
            plot.set_frame(own)

    def update(self, result: ChartGrid) -> None:
        for label, (title, meaning) in zip(self._titles, result.titles, strict=True):
            label.set(text=title, color=COLOURS[meaning])
        self.moving[:] = self._titles
        for plot, row, column in self._cells:
            plot.update(result.rows[row][column])
            self.moving += plot.moving


class MatrixPlot(StillPlot[Matrix]):
    """A matrix as a heat map, with a dot on each element that is not zero."""

    margins = (46, 38, 70, 8)

    def paint(self, result: Matrix) -> None:
        rows, columns = result.values.shape
        size = float(np.abs(result.values).max())
        edges = np.arange(columns + 1) + 0.5, np.arange(rows + 1) + 0.5
        image = self.ax.pcolormesh(*edges, result.values, cmap="PRGn", vmin=-size, vmax=size)
        down, across = np.nonzero(result.values)
        self.ax.plot(across + 1, down + 1, "o", ms=2, mew=0, color=INK)  # the faintest cells look like zeros
        self.ax.set(ylim=(rows + 0.5, 0.5), xlabel=result.x_label, ylabel=result.y_label)
        for axis in (self.ax.xaxis, self.ax.yaxis):
            plain_ticks(axis, 6, integer=True)
        bar = self.ax.figure.colorbar(image, cax=self.ax.inset_axes((1.03, 0, 0.03, 1)))
        style(bar.ax)
        plain_ticks(bar.ax.yaxis, 4)
