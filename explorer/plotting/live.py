"""Charts and lists whose axes hold still, so that a page can redraw them as a slider moves."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text

from ..validation import Array
from ..wording.charts import Chart, Curve, Rows
from ..wording.text import number
from .base import INK, PALE, RED, Plot, Spot, plain_ticks
from .charts import COLOURS, LOOKS
from .naming import ABOVE, BELOW, CORNERS, LEFT, RIGHT, Namer, dotted

_POINT = 0.72  # of matplotlib's, in a pixel
_COLUMN = 0.62  # the width of a column, as a share of the step between two
_PLACES_TO_NAME = (1, 0.9, 0.75, 0.6, 0.45, 0.3, 0.15, 0)  # along a curve, in the order in which they are tried
_AREAS, _GUIDES, _LARGE = ("wash", "gap"), ("dashed", "hidden"), ("star", "here")  # kinds of look
_SIDES = {"star": (BELOW, ABOVE, *CORNERS), "beads": (RIGHT, ABOVE, BELOW, *CORNERS), "pin": (ABOVE,)}  # of a name
_BETWEEN_BEADS = 9
_RULE = 6  # points; a dashed curve with no more is made of straight lines
_MOST_ROWS, _ROW_HEIGHT = 8, 34  # and in pixels, at the most
_NAME_ROOM, _VALUE_ROOM = 88, 44  # pixels beside the bars


class LiveChartPlot(Plot[Chart]):
    """A Chart with both its limits given. Each curve is named where it is drawn."""

    margins = (62, 36, 10, 10)

    def build(self) -> None:
        self._artists: dict[tuple[int, str, str], tuple[Any, Text]] = {}

    def frame(self, result: Chart) -> tuple[Any, ...]:
        is_whole = any(curve.keys for curve in result.curves)
        return result.x_label, result.y_label, result.x_limits, result.y_limits, is_whole

    def set_frame(self, frame: tuple[Any, ...]) -> None:
        x_label, y_label, x_limits, y_limits, is_whole = frame
        self.ax.set(xlabel=x_label, ylabel=y_label, xlim=x_limits, ylim=y_limits)
        plain_ticks(self.ax.xaxis, int(self.width / (24 if x_limits[1] < 10 and is_whole else 55)), integer=is_whole)
        plain_ticks(self.ax.yaxis, 5)

    def _made(self, curve: Curve) -> tuple[Any, Text]:
        look: dict[str, Any] = {"color": COLOURS[curve.meaning], **LOOKS[curve.look]}
        artist = self.ax.add_patch(Polygon([(0, 0)], **look)) if curve.look in _AREAS else self.line(**look)
        weight = "normal" if curve.look in _GUIDES else "bold"
        return self.moves(artist), self.name(look["color"], weight=weight)

    def _set_points(self, artist: Any, curve: Curve) -> None:
        if curve.look in _AREAS:
            artist.set_xy(np.column_stack([curve.x, curve.y]))
            return
        artist.set_data(curve.x, curve.y)
        if curve.look == "columns":
            artist.set_linewidth(round(_COLUMN * _POINT * self.width / np.ptp(self.ax.get_xlim())))

    def _in_view(self, curve: Curve) -> Array:
        points = np.column_stack([curve.x, curve.y]).astype(float)
        if curve.look == "dashed" and len(points) <= _RULE:
            points = dotted(*points[:2].T)
        elif curve.look == "beads":  # whose zigzag a name must not cross either
            points = np.linspace(points[:-1], points[1:], _BETWEEN_BEADS, axis=1).reshape(-1, 2)
        low, high = self.ax.get_ylim()
        return points[(points[:, 1] >= low) & (points[:, 1] <= high)]

    def update(self, result: Chart) -> None:
        self.moving.clear()  # they are drawn in the order of this list, and others are hidden
        for artist, label in self._artists.values():
            artist.set_visible(False)
            label.set_text("")
        named = []
        for place, curve in enumerate(result.curves):
            key = place, curve.look, curve.meaning
            artist, label = self._artists[key] = self._artists.get(key) or self._made(curve)
            artist.set_visible(True)
            self._set_points(artist, curve)
            named.append((artist, label, curve))
        self.moving[:] = [artist for artist, _, _ in named] + [label for _, label, _ in named]
        self._write_names([(label, curve) for _, label, curve in named if curve.look not in _AREAS])

    def _write_names(self, curves: list[tuple[Text, Curve]]) -> None:
        """Single points go first, since they have the least choice."""
        marks = [self._in_view(curve) for _, curve in curves]
        namer = Namer(self, *marks)
        for (label, curve), points in sorted(zip(curves, marks, strict=True), key=lambda named: len(named[1])):
            if curve.label and len(points):
                places = points[np.unique((np.array(_PLACES_TO_NAME) * (len(points) - 1)).astype(int))[::-1]]
                if curve.look in _GUIDES:
                    places = places[::-1]
                sides = _SIDES.get(curve.look, (ABOVE, BELOW, RIGHT, LEFT, *CORNERS))
                namer.write(label, curve.label, *places, sides=sides, gap=11 if curve.look in _LARGE else 8)

    def spots(self, result: Chart) -> Iterator[Spot]:
        _, top = self.ax.get_ylim()
        for curve in (curve for curve in result.curves if curve.keys):
            for x, y, key in zip(np.asarray(curve.x).tolist(), np.asarray(curve.y).tolist(), curve.keys, strict=True):
                heights = np.arange(top / 10, min(y, top), top / 5).tolist() if curve.look == "shafts" else []
                for height in [y, *heights] if y <= top else heights:
                    yield Spot(x, height, f"N = {key[0]:,}, p = {key[1]}: {number(y)}", key)


class RowsPlot(Plot[Rows]):
    """A short list, with a bar in each row or with none. It is a plot so that it is enlarged and saved as one."""

    margins = (2, 4, 4, 4)

    def build(self) -> None:
        self.ax.set(xlim=(0, 1), ylim=(0, 1))
        self.ax.set_axis_off()
        self._rules = self.line(color=PALE, lw=0.6)
        self._bars: list[Line2D] = [
            self.line(color=COLOURS[part], solid_capstyle="butt") for part in ("error", "noise")
        ]
        self._cells = [(self.label(color=INK), self.label()) for _ in range(_MOST_ROWS)]

    def frame(self, result: Rows) -> None:
        return None

    def set_frame(self, frame: None) -> None:
        pass

    def update(self, result: Rows) -> None:
        step = min(1 / len(result.rows), _ROW_HEIGHT / self.height)
        middles = 1 - step * (np.arange(len(result.rows)) + 0.5)
        has_bars = result.rows[0].bar is not None
        start, pixel = _NAME_ROOM / self.width, 1 / self.width
        ends = start + (1 - start - _VALUE_ROOM * pixel) * np.minimum([row.bar or (0, 0) for row in result.rows], 1)
        for name, value in self._cells:
            name.set_text("")
            value.set_text("")
        for row, (name, value), middle, end in zip(result.rows, self._cells, middles, ends[:, 1], strict=False):
            baseline, weight = middle - 4 / self.height, "bold" if row.is_marked else "normal"
            if row.bar:
                name.set(text=row.name, position=(start - 6 * pixel, baseline), ha="right", weight=weight)
                text = f"→ {row.value}" if row.bar[1] > 1 else row.value
                value.set(text=text, position=(end + 4 * pixel, baseline), ha="left", color=INK, weight=weight)
            else:
                name.set(text=row.name, position=(0, baseline), ha="left")
                value.set(text=row.value, position=(1, baseline), ha="right", weight=weight)
                value.set_color(RED if row.is_marked else INK)
        gaps = np.full(len(middles), np.nan)
        self._rules.set_visible(not has_bars)
        self._rules.set_data(np.tile([0, 1, np.nan], len(middles)), np.repeat(middles - step / 2, 3))
        for bar, (left, right) in zip(self._bars, (ends.T, (np.full(len(ends), start), ends[:, 0])), strict=True):
            bar.set(visible=has_bars, linewidth=round(_COLUMN * _POINT * step * self.height))
            bar.set_data(np.column_stack([left, right, gaps]).ravel(), np.repeat(middles, 3))
