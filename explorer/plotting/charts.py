"""Draws the lessons' charts and matrices."""

from typing import Any

import numpy as np

from ..teaching.figures import Chart, Matrix
from ..wording.text import superscript
from .base import GREEN, GREY, INK, MINT, PALE, PURPLE, STATE_STYLES, StillPlot, legend, plain_ticks, style

_LOOKS: dict[str, dict[str, Any]] = {
    "A": {"ls": "", **STATE_STYLES[0]},
    "B": {"ls": "", **STATE_STYLES[1]},
    "line": {"color": GREEN, "lw": 2},
    "dashed": {"color": INK, "ls": "--", "lw": 1},
    "faint": {"color": PALE, "lw": 1.5, "zorder": 1},
    "dots": {"color": GREEN, "ls": "", "marker": "D", "ms": 4},
    "stems": {"color": GREEN, "ls": "", "marker": "D"},
    "rings": {"color": PURPLE, "ls": "", "marker": "o", "mfc": "none"},
    "here": {"color": INK, "ls": "", "marker": "o", "mfc": "none", "ms": 11, "mew": 1.6, "clip_on": False},
}


class ChartPlot(StillPlot[Chart]):
    margins = (60, 38, 14, 22)

    def paint(self, result: Chart) -> None:
        ax = self.ax
        for curve in result.curves:
            if curve.look in ("bars", "stems"):
                ax.axhline(0, color=GREY, lw=0.7)
                ax.bar(curve.x, curve.y, 0.6 if curve.look == "bars" else 0.03, color=MINT, ec=GREEN, lw=0.8)
            if curve.look != "bars":
                ax.plot(curve.x, curve.y, label=curve.label, **_LOOKS[curve.look])
        ax.set(xlabel=result.x_label, ylabel=result.y_label)
        plain_ticks(ax.xaxis, 8, integer=np.asarray(result.curves[0].x).dtype.kind == "i")
        plain_ticks(ax.yaxis, 5)
        if result.categories:
            ax.set_xticks(range(len(result.categories)), result.categories)
        if result.curves[0].look == "stems":
            ax.set_xlim(-0.5, 6.5)
        if result.logarithmic:
            ax.set_yscale("log")
            ax.set_yticks([10.0**k for k in range(-15, 1, 5)], [*(f"10{superscript(k)}" for k in (-15, -10, -5)), "1"])
            ax.minorticks_off()
        if result.y_limits:
            ax.set_ylim(result.y_limits)
        if any(curve.label for curve in result.curves):
            legend(ax)


class MatrixPlot(StillPlot[Matrix]):
    margins = (46, 38, 70, 8)

    def paint(self, result: Matrix) -> None:
        (rows, columns), size = result.values.shape, float(np.abs(result.values).max())
        edges = np.arange(columns + 1) + 0.5, np.arange(rows + 1) + 0.5
        image = self.ax.pcolormesh(*edges, result.values, cmap="PRGn", vmin=-size, vmax=size)
        self.ax.set(ylim=(rows + 0.5, 0.5), xlabel=result.x_label, ylabel=result.y_label)
        for axis in (self.ax.xaxis, self.ax.yaxis):
            plain_ticks(axis, 6, integer=True)
        bar = self.ax.figure.colorbar(image, cax=self.ax.inset_axes((1.03, 0, 0.03, 1)))
        style(bar.ax)
        plain_ticks(bar.ax.yaxis, 4)
