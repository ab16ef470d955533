"""The paper's Figure 1: the statistical cost against N, a band for each order."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..teaching.scene import PAPER_ORDERS, Band, Costs
from ..validation import Array
from .base import AMBER, GREEN, GREY, INK, PURPLE, Plot, legend

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.lines import Line2D

_STYLES = dict(zip(PAPER_ORDERS, ((AMBER, "v"), (GREEN, "D"), (PURPLE, "^")), strict=True))
_PAPER_RANGE = 30
_ARROWS = 5

_DECADES = {1: "10 %", 0: "1 %", -1: "0.1 %", -2: "0.01 %", -3: "0.001 %"}


def _height(cost: Array) -> Array:
    """The logarithm of the cost in per cent; a cost of zero falls off the bottom."""
    return np.log10(np.maximum(100 * cost, 1e-9))


class CostPlot(Plot[Costs]):
    """Both scales are logarithmic, so the bands keep their width as they fall."""

    margins = (74, 36, 8, 20)

    def build(self) -> None:
        self.drawn: dict[int, tuple[Line2D, list[Artist]]] = {}
        self.here = self.line(ls="", marker="o", ms=11, mfc="none", mec=INK, mew=1.8, label="you", clip_on=False)
        self.ax.set(xscale="log", xlabel="number of readings N", ylabel="cost c(N)")
        self.bottom = 0.0

    def _add_band(self, band: Band) -> tuple[Line2D, list[Artist]]:
        colour, marker = _STYLES.get(band.p, (GREY, "h"))
        fill = self.ax.fill_between(
            band.smooth_n, _height(band.lower), _height(band.upper), color=colour, alpha=0.25, lw=0
        )
        # Neighbouring orders share their points, so each order's markers are smaller than the last's.
        size = {2: 6, 3: 4, 4: 3.5}.get(band.p, 4)
        (points,) = self.ax.plot(
            band.n, _height(band.cost), marker, color=colour, ms=size, mew=0, label=f"p = {band.p}"
        )
        points.set_markevery([i for i, n in enumerate(band.n) if n <= 40])
        artists: list[Artist] = [fill, points]
        if band.p == 3:
            path = list(zip(band.n, _height(band.cost), strict=True))
            arrow = {
                "arrowstyle": "-|>",
                "color": INK,
                "lw": 0.7,
                "shrinkA": 2,
                "shrinkB": 2,
                "mutation_scale": 9,
            }
            artists += [self.ax.annotate("", path[i + 1], path[i], arrowprops=arrow) for i in range(_ARROWS)]
        return points, artists

    def frame(self, result: Costs) -> tuple[tuple[Band, ...], bool]:
        return result.bands, result.n > _PAPER_RANGE

    def set_frame(self, frame: tuple[tuple[Band, ...], bool]) -> None:
        bands, is_long = frame
        for band in bands:
            if band.p not in self.drawn:
                self.drawn[band.p] = self._add_band(band)
        for p, (_, artists) in self.drawn.items():
            for artist in artists:
                artist.set_visible(any(band.p == p for band in bands))
        ticks = [2, 5, 10, 20, 50, 100, 200] if is_long else [2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 30]
        self.ax.set_xticks(ticks, list(map(str, ticks)))
        self.ax.minorticks_off()
        self.bottom = -3.9 if is_long else -1.6
        decades = {k: label for k, label in _DECADES.items() if k > self.bottom}
        self.ax.set_yticks([*decades, self.bottom], [*decades.values(), "0"])
        self.ax.set(xlim=(1.8, 215) if is_long else (1.9, 31.5), ylim=(self.bottom, 1.9))
        legend(self.ax, [*(self.drawn[band.p][0] for band in bands), self.here])

    def update(self, result: Costs) -> None:
        self.here.set_data([result.n], np.maximum(_height(np.array([result.cost])), self.bottom))
