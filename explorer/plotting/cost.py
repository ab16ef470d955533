"""The paper's Figure 1: the statistical cost against N, a band for each order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..teaching.scene import PAPER_ORDERS, PAPER_RANGE, Band, Costs
from ..validation import Array
from ..wording.text import percent
from .base import AMBER, GREEN, GREY, INK, PURPLE, Plot, Spot, legend, plain_ticks

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.lines import Line2D

_STYLES = dict(zip(PAPER_ORDERS, ((AMBER, "v"), (GREEN, "D"), (PURPLE, "^")), strict=True))
_ARROWS = 5
_ORDER_WITH_ARROWS = 3  # one band is enough to show the hops between its edges
_LAST_MARKED = 40  # beyond this N, a band is drawn without its points
_ROOMY_LOG, _ROOMY_LINEAR = 300, 400  # pixels; wider axes have room for all their ticks

_DECADES = {1: "10 %", 0: "1 %", -1: "0.1 %", -2: "0.01 %", -3: "0.001 %"}


class CostPlot(Plot[Costs]):
    """Both scales are logarithmic, so the bands keep their width as they fall."""

    margins = (70, 36, 12, 20)
    marks_a_point = True

    def build(self) -> None:
        self.drawn: dict[int, tuple[Line2D, list[Artist]]] = {}
        self.here = self.line(ls="", marker="o", ms=11, mfc="none", mec=INK, mew=1.8, label="you", clip_on=False)
        self.ax.set(xlabel="number of readings N", ylabel="cost, white noise")

    def height(self, cost: Array) -> Array:
        """The logarithm of the cost in per cent; a cost of zero falls off the bottom."""
        return np.log10(np.maximum(100 * cost, 1e-9))

    def set_axes(self, is_long: bool) -> None:
        has_room = self.width > _ROOMY_LOG
        if is_long:
            ticks = [2, 5, 10, 20, 50, 100, 200] if has_room else [2, 5, 10, 30, 200]
        else:
            ticks = [2, 3, 4, 5, 6, 8, 10, 15, 20, 30] if has_room else [2, 3, 5, 10, 20, 30]
        self.ax.set_xscale("log")
        self.ax.set_xticks(ticks, list(map(str, ticks)))
        self.ax.minorticks_off()
        bottom = -3.9 if is_long else -1.6
        decades = {k: label for k, label in _DECADES.items() if k > bottom}
        self.ax.set_yticks([*decades, bottom], [*decades.values(), "0"])
        self.ax.set(xlim=(1.8, 215) if is_long else (1.9, 31.5), ylim=(bottom, 1.9))

    def _add_band(self, band: Band) -> tuple[Line2D, list[Artist]]:
        colour, marker = _STYLES.get(band.p, (GREY, "h"))
        edges = self.height(band.lower), self.height(band.upper)
        fill = self.ax.fill_between(band.smooth_n, *edges, color=colour, alpha=0.25, lw=0)
        # Neighbouring orders share their points, so each order's markers are smaller than the last's.
        size = {2: 6, 3: 4, 4: 3.5}.get(band.p, 4)
        marked = band.n <= _LAST_MARKED
        path = np.column_stack([band.n, self.height(band.cost)])[marked]
        (points,) = self.ax.plot(*path.T, marker, color=colour, ms=size, mew=0, label=f"p = {band.p}")
        artists: list[Artist] = [fill, points]
        if band.p == _ORDER_WITH_ARROWS:
            arrow = {"arrowstyle": "-|>", "color": INK, "lw": 0.7, "shrinkA": 2, "shrinkB": 2, "mutation_scale": 9}
            artists += [self.ax.annotate("", path[i + 1], path[i], arrowprops=arrow) for i in range(_ARROWS)]
        return points, artists

    def frame(self, result: Costs) -> tuple[tuple[Band, ...], bool]:
        return result.bands, result.n > PAPER_RANGE

    def set_frame(self, frame: tuple[tuple[Band, ...], bool]) -> None:
        bands, is_long = frame
        for band in bands:
            if band.p not in self.drawn:
                self.drawn[band.p] = self._add_band(band)
        for p, (_, artists) in self.drawn.items():
            for artist in artists:
                artist.set_visible(any(band.p == p for band in bands))
        self.set_axes(is_long)
        handles = [self.drawn[band.p][0] for band in bands]
        legend(self.ax, [*handles, self.here] if self.marks_a_point else handles)

    def _on_axes(self, cost: Array) -> Array:
        return self.height(cost).clip(*self.ax.get_ylim())

    def update(self, result: Costs) -> None:
        self.here.set_data([result.n], self._on_axes(np.array([result.cost])))

    def spots(self, result: Costs) -> Iterator[Spot]:
        """Two orders share each point. A click keeps the current one if it can, and else takes the higher."""
        orders: dict[tuple[int, float], list[int]] = {}
        for band in result.bands:
            for n, cost in zip(band.n.tolist(), band.cost.tolist(), strict=True):
                if n <= self.ax.get_xlim()[1]:
                    orders.setdefault((int(n), cost), []).append(band.p)
        heights = self._on_axes(np.array([cost for _, cost in orders])).tolist()
        for ((n, cost), shared), y in zip(orders.items(), heights, strict=True):
            text = f"N = {n}, p = {' or '.join(map(str, shared))}: {percent(cost)}"
            yield Spot(n, y, text, [n, result.p if result.p in shared else shared[-1]])


class LinearCostPlot(CostPlot):
    """On linear axes, up to the paper's thirty readings."""

    def build(self) -> None:
        super().build()
        self.pointer = self.label(transform=self.ax.transAxes, ha="right")
        self.pointer.set_position((1, 0.5))

    def height(self, cost: Array) -> Array:
        return 100 * cost

    def set_axes(self, is_long: bool) -> None:
        shown = [points for points, _ in self.drawn.values() if points.get_visible()]
        self.ax.set(xlim=(1, PAPER_RANGE + 0.7), ylim=(0, 1.12 * max(np.max(line.get_ydata()) for line in shown)))
        plain_ticks(self.ax.xaxis, 16 if self.width > _ROOMY_LINEAR else 6, integer=True)
        plain_ticks(self.ax.yaxis, 6)
        self.ax.yaxis.set_major_formatter(lambda value, _: percent(value / 100))

    def update(self, result: Costs) -> None:
        super().update(result)
        self.here.set_visible(result.n <= PAPER_RANGE)
        self.pointer.set(visible=result.n > PAPER_RANGE, text=f"N = {result.n}: {percent(result.cost)} →")
