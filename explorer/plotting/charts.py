"""Draws the lessons' charts and matrices."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..wording.charts import Chart, Curve, Matrix
from ..wording.text import number, superscript
from .base import (
    GREEN,
    GREY,
    INK,
    PALE,
    PURPLE,
    RED,
    STATE_STYLES,
    Spot,
    StillPlot,
    font_size,
    legend,
    log_ticks,
    plain_ticks,
    style,
)

COLOURS = {"method": GREEN, "plain": GREY, "error": RED, "noise": PALE, "own": INK, "other": PURPLE}
_WASH = 0.35  # the opacity of a filled area
LOOKS: dict[str, dict[str, Any]] = {
    "A": {"ls": "", **STATE_STYLES[0]},
    "B": {"ls": "", **STATE_STYLES[1]},
    "line": {"lw": 2},
    "thin": {"lw": 1.3},
    "beads": {"lw": 1.1, "marker": "o", "ms": 3, "mew": 0},
    "wash": {"lw": 0, "alpha": 0.07},
    "gap": {"lw": 0, "alpha": 0.16},
    "beyond": {"ls": "", "marker": "^", "ms": 7, "mew": 0, "clip_on": False},
    "columns": {"solid_capstyle": "butt"},
    "star": {"ls": "", "marker": "*", "ms": 15, "mew": 0, "clip_on": False},
    "hidden": {"color": GREY, "ls": "--", "lw": 1.3},
    "crosses": {"ls": "", "marker": "x", "ms": 6, "mew": 1.6},
    "texts": {"ls": ""},
    "pin": {"ls": ""},  # only its name, straight above it
    "shafts": {"ls": ""},  # only to be clicked, anywhere from the axis up to each point
    "label A": {"ls": "", "color": STATE_STYLES[0]["color"]},
    "label B": {"ls": "", "color": STATE_STYLES[1]["color"]},
    "dashed": {"color": INK, "ls": "--", "lw": 1},
    "level of A": {"color": STATE_STYLES[0]["color"], "lw": 1, "ls": ":"},
    "level of B": {"color": STATE_STYLES[1]["color"], "lw": 1, "ls": ":"},
    "faint": {"color": PALE, "lw": 1.5, "zorder": 1},
    "dots": {"ls": "", "marker": "D", "ms": 4},
    "cloud": {"ls": "", "marker": "o", "ms": 3, "mew": 0, "alpha": 0.6},
    "stems": {"ls": "", "marker": "D"},
    "rings": {"ls": "", "marker": "o", "mfc": "none", "ms": 8, "mew": 1.6},
    "here": {"color": INK, "ls": "", "marker": "o", "mfc": "none", "ms": 11, "mew": 1.6, "clip_on": False},
}
_POINTS = ("A", "B", "dots", "stems", "rings", "crosses", "here", "bars")  # the looks that can be pointed at


class ChartPlot(StillPlot[Chart]):
    margins = (68, 38, 14, 22)

    def _add(self, curve: Curve) -> None:
        ax = self.ax
        x, y = np.asarray(curve.x), np.asarray(curve.y)
        colour = COLOURS[curve.meaning]
        if curve.look == "band":
            ax.axvspan(*x, color=colour, alpha=_WASH / 2, lw=0, label=curve.label)
        elif curve.look == "filled":
            ax.fill(x, y, fc=(colour, _WASH), ec=colour, lw=0.8, label=curve.label)
        elif curve.look == "bars":
            ax.bar(x, y, 0.6, fc=(colour, _WASH), ec=colour, lw=0.8, label=curve.label)
        else:
            look: dict[str, Any] = {"color": colour, **LOOKS[curve.look]}
            ax.plot(x, y, label=curve.label, **look)
        for place, text in zip(np.column_stack([x, y]) if curve.texts else (), curve.texts, strict=True):
            note = ax.annotate(text, place, (0, 6), textcoords="offset points", ha="center", size=font_size(ax))
            note.set(color=LOOKS[curve.look].get("color", colour), weight="bold", parse_math=False)
        if curve.look == "stems":
            ax.vlines(x, 0, y, colour)
        if curve.look in ("bars", "stems"):
            ax.axhline(0, color=GREY, lw=0.7)

    def paint(self, result: Chart) -> None:
        ax = self.ax
        for curve in result.curves:
            self._add(curve)
        ax.set(xlabel=result.x_label, ylabel=result.y_label)
        has_whole_x = any(np.asarray(curve.x).dtype.kind == "i" for curve in result.curves)
        plain_ticks(ax.xaxis, int(self.width / 42), integer=has_whole_x)
        plain_ticks(ax.yaxis, 5)
        if result.categories:
            ax.set_xticks(range(len(result.categories)), result.categories)
        if result.logarithmic and result.y_limits:
            low, high = (round(math.log10(limit)) for limit in result.y_limits)
            decades = [k for k in range(low, high + 1) if k % math.ceil((high - low) / 5) == 0]
            ax.set_yscale("log")
            ax.set_yticks([10.0**k for k in decades], [f"10{superscript(k)}" if k else "1" for k in decades])
            ax.minorticks_off()
        if result.log_log:
            ax.set(xscale="log", yscale="log")
            ax.margins(0.05, 0.12)
        if result.x_limits:
            ax.set_xlim(result.x_limits)
        if result.y_limits:
            ax.set_ylim(result.y_limits)
        if result.log_log:
            log_ticks(ax.xaxis, *ax.get_xlim())
            log_ticks(ax.yaxis, *ax.get_ylim())
        if any(curve.label for curve in result.curves):
            legend(ax)

    def spots(self, result: Chart) -> Iterator[Spot]:
        for curve in sorted(result.curves, key=lambda curve: not curve.movable):
            if curve.look in _POINTS:
                for x, y in zip(np.asarray(curve.x).tolist(), np.asarray(curve.y).tolist(), strict=True):
                    if math.isnan(y):
                        continue
                    where = result.categories[x] if result.categories else f"{result.x_label} {number(x)}"
                    yield Spot(x, y, f"{where}: {number(y, 4)}", x if curve.movable else None, curve.movable)


class MatrixPlot(StillPlot[Matrix]):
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
