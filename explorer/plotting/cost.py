"""The paper's Figure 1: the statistical cost against N, a band for each order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..teaching.cost_bands import PAPER_RANGE, Band, Costs
from ..teaching.settings import MAX_READINGS
from ..validation import Array
from ..wording.text import percent
from .look import FONT_SIZE, GREEN, INK, OCHRE, PURPLE, is_ours, plain_ticks
from .plot import Plot, Spot

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.lines import Line2D

# The colour, marker and dashes of each order. The chosen one is green and solid instead.
_LOOKS = {2: (PURPLE, "v", "-"), 3: (INK, "D", ":"), 4: (OCHRE, "^", "--")}
_EDGES = (("upper edge: N − p even", (0.62, 0.88)), ("lower edge: N − p odd", (0.25, 0.12)))  # with their places
_NAMED_LENGTH = 12  # at about which the edges are named; every order has points there
_ARROWS = 5  # that trace the chosen order's first hops
_LAST_MARKED = 40  # beyond this N, a band is drawn without its points
_ROOMY = 300  # pixels; wider axes have room for the arrows, and for the paper's whole range from the start
_SHORT_RANGE = 20  # up to this N, narrow axes end there, so that each hop is wide enough to see
_LINE_HEIGHT = 13  # pixels

_DECADES = {1: "10 %", 0: "1 %", -1: "0.1 %", -2: "0.01 %", -3: "0.001 %"}


class CostPlot(Plot[Costs]):
    """The cost on a logarithmic scale, so that the bands keep their width as they fall. The chosen order is green."""

    margins = (52, 36, 48, 8)
    names_edges = True

    def build(self) -> None:
        self.points: list[Line2D] = []  # of each order
        self._drawn: list[Artist] = []
        self.here = self.line(ls="", marker="o", ms=11, mfc="none", mec=INK, mew=1.8, clip_on=False)
        self.ax.set(xlabel="readings N", ylabel="" if is_ours(self.ax) else "cost, white noise")

    def level(self, cost: Array) -> Array:
        """The logarithm of the cost in per cent; a cost of zero falls off the bottom."""
        return np.log10(np.maximum(100 * cost, 1e-9))

    def set_axes(self, bands: tuple[Band, ...], longest: int) -> None:
        is_long = longest > PAPER_RANGE
        self.ax.set_xscale("log" if is_long else "linear")
        if is_long:
            ticks = [2, 5, 10, 20, 50, 100, 200] if self.width > _ROOMY else [2, 10, 50, 200]
            self.ax.set_xticks(ticks, list(map(str, ticks)))
            self.ax.minorticks_off()
        else:
            plain_ticks(self.ax.xaxis, max(4, int(self.width / 35)), integer=True)
        bottom = {_SHORT_RANGE: -1.3, PAPER_RANGE: -1.6, MAX_READINGS: -3.9}[longest]
        decades = {k: label for k, label in _DECADES.items() if k > bottom + 0.4}
        self.ax.set_yticks([*decades, bottom], [*decades.values(), "0"])
        self.ax.set(xlim=(1.8, 215) if is_long else (1.2, longest + 0.7), ylim=(bottom, 1.7))

    def _add_band(self, band: Band, is_chosen: bool) -> None:
        """Draws one order's band, and a line through its points, which hop from edge to edge."""
        colour, marker, dashes = _LOOKS.get(band.p, (GREEN, "o", "-"))
        look: dict[str, Any] = {"lw": 0.7, "ms": 3.5, "ls": dashes}
        if is_chosen:
            colour, look = GREEN, {"lw": 1.6, "ms": 4, "zorder": 3}
        edges = self.level(band.lower), self.level(band.upper)
        fill = self.ax.fill_between(band.smooth_n, *edges, color=colour, alpha=0.2 if is_chosen else 0.1, lw=0)
        path = np.column_stack([band.n, self._on_axes(band.cost)])[band.n <= min(_LAST_MARKED, self.ax.get_xlim()[1])]
        (points,) = self.ax.plot(*path.T, marker=marker, color=colour, mew=0, label=f"p = {band.p}", **look)
        self.points.append(points)
        self._drawn += [fill, points]
        if is_chosen and self.width > _ROOMY:
            arrow = {"arrowstyle": "-|>", "color": colour, "lw": 0, "shrinkA": 0, "shrinkB": 2, "mutation_scale": 13}
            self._drawn += [self.ax.annotate("", path[i + 1], path[i], arrowprops=arrow) for i in range(_ARROWS)]

    def _name_edges(self, band: Band) -> None:
        """Names the band's two edges in the plot's empty corners, each with a line to a point on it."""
        for parity, (words, corner) in enumerate(_EDGES):
            n = _NAMED_LENGTH + (_NAMED_LENGTH - band.p + parity) % 2
            point = n, float(self._on_axes(band.cost[band.n == n])[0])
            look: dict[str, Any] = {"color": GREEN, "size": FONT_SIZE, "weight": "bold", "ha": "center"}
            line = {"arrowstyle": "-", "color": GREEN, "lw": 0.8, "shrinkB": 3}
            self._drawn.append(
                self.ax.annotate(words, point, corner, textcoords="axes fraction", arrowprops=line, **look)
            )

    def _name_bands(self, bands: tuple[Band, ...], chosen: int, longest: int) -> None:
        """Writes each band's order in the right margin, at least a line above that of the band below."""
        bottom, top = self.ax.get_ylim()
        lowest = 0.0
        for band, points in zip(bands, self.points, strict=True):
            end = self._on_axes(band.cost[np.isin(band.n, (longest - 1, longest))]).mean()
            height = max((end - bottom) / (top - bottom), lowest)
            lowest = height + _LINE_HEIGHT / self.height
            name = self.ax.text(1 + 8 / self.width, height, f"p = {band.p}", transform=self.ax.transAxes, va="center")
            name.set(size=FONT_SIZE, color=points.get_color(), weight="bold" if band.p == chosen else "normal")
            self._drawn.append(name)

    def frame(self, result: Costs) -> tuple[tuple[Band, ...], int, int]:
        is_narrow = is_ours(self.ax) and self.width <= _ROOMY
        ranges = (_SHORT_RANGE if is_narrow else PAPER_RANGE, PAPER_RANGE, MAX_READINGS)
        return result.bands, result.p, next(longest for longest in ranges if result.n <= longest)

    def set_frame(self, frame: tuple[tuple[Band, ...], int, int]) -> None:
        bands, chosen, longest = frame
        for artist in self._drawn:
            artist.remove()
        self.points, self._drawn = [], []
        self.set_axes(bands, longest)
        for band in bands:
            self._add_band(band, band.p == chosen)
        if is_ours(self.ax):
            self._name_bands(bands, chosen, min(longest, int(self.ax.get_xlim()[1])))
        if is_ours(self.ax) and self.width > _ROOMY and self.names_edges:
            self._name_edges(next(band for band in bands if band.p == chosen))

    def _on_axes(self, cost: Array) -> Array:
        return self.level(cost).clip(*self.ax.get_ylim())

    def update(self, result: Costs) -> None:
        self.here.set_data([result.n], self._on_axes(np.array([result.cost])))

    def spots(self, result: Costs) -> Iterator[Spot]:
        """A spot for each point. Of two orders that share one, a click takes the current order, or else the higher."""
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
    """The cost on linear axes, up to the paper's thirty readings."""

    names_edges = False  # they run together

    def build(self) -> None:
        super().build()
        self.pointer = self.label(ha="right")
        self.pointer.set_position((1, 0.5))

    def level(self, cost: Array) -> Array:
        return 100 * cost

    def set_axes(self, bands: tuple[Band, ...], longest: int) -> None:
        highest = max(self.level(band.cost).max() for band in bands)
        self.ax.set(xlim=(1, PAPER_RANGE + 0.7), ylim=(0, 1.12 * highest))
        plain_ticks(self.ax.xaxis, max(4, int(self.width / 35)), integer=True)
        plain_ticks(self.ax.yaxis, 6)
        self.ax.yaxis.set_major_formatter(lambda value, _: percent(value / 100))

    def update(self, result: Costs) -> None:
        super().update(result)
        self.here.set_visible(result.n <= PAPER_RANGE)
        self.pointer.set(visible=result.n > PAPER_RANGE, text=f"N = {result.n}: {percent(result.cost)} →")
