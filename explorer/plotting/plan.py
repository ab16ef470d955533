"""The planner's panels, and its two pictures of the error over all N."""

import numpy as np
from matplotlib.colors import ListedColormap

from ..planning.figures import Landscape
from ..planning.options import Units
from ..planning.search import ROUNDING
from ..wording.charts import in_unit
from ..wording.text import number
from .charts import ChartPlot
from .look import FONT_SIZE, GREEN, INK, PURPLE, RED, log_ticks, style
from .naming import name_curves
from .plot import Panel, StillPlot
from .tables import RowsPlot

# The map's errors, as multiples of the target. Meeting it is by far the darkest, so hue is not the only cue.
_RATIOS = (1, 1.25, 2, 10)
_SHADES = ("#00674B", "#FDF1EF", "#F8D5D0", "#F0B0A8", "#E2857A")


def _error_label(units: Units) -> str:
    return in_unit(f"error of {units.name}", units.unit)


def _count_label(land: Landscape) -> str:
    return f"number of {'readings' if land.plan.per_visit == 1 else 'visits'} N"


class MapPlot(StillPlot[tuple[Landscape, Units]]):
    """The error at every N and p, as a heat map."""

    margins = (36, 38, 88, 10)

    def paint(self, result: tuple[Landscape, Units]) -> None:
        land, units = result
        ax = self.ax
        middles = (land.n[1:] + land.n[:-1]) / 2
        x = np.concatenate([[2 * land.n[0] - middles[0]], middles, [2 * land.n[-1] - middles[-1]]])
        y = np.arange(len(land.error) + 1) + 0.5
        plan = land.plan
        goal = plan.target or plan.error
        steps = np.digitize(land.error / (goal * ROUNDING), _RATIOS, right=True)
        possible = np.ma.masked_where(np.isinf(land.error), steps)
        mesh = ax.pcolormesh(x, y, possible, cmap=ListedColormap(_SHADES), vmin=-0.5, vmax=len(_SHADES) - 0.5)
        ax.plot([plan.n], [plan.p], "*", ms=17, color=INK, mec="white", label="the plan")
        ax.set(xscale="log", xlim=(x[0], x[-1]), yticks=y[1:] - 0.5, xlabel=_count_label(land), ylabel="order p")
        log_ticks(ax.xaxis, x[0], x[-1])
        bar = ax.figure.colorbar(mesh, cax=ax.inset_axes((1.03, 0, 0.04, 1)))
        style(bar.ax)
        bar.set_label(_error_label(units), size=FONT_SIZE)
        errors = [number(units.factor * goal * ratio, 2) for ratio in _RATIOS]
        bar.set_ticks([k + 0.5 for k in range(len(errors))], labels=errors)
        name_curves(self)


class TradeOffPlot(StillPlot[tuple[Landscape, Units]]):
    """The noise, the bias and the total error against N, at the plan's order."""

    margins = (66, 38, 10, 10)

    def paint(self, result: tuple[Landscape, Units]) -> None:
        land, units = result
        ax = self.ax
        plan = land.plan
        possible = land.n > plan.p
        n = land.n[possible]
        error, scatter, bias = (
            units.factor * a[plan.p - 1, possible] for a in (land.error, land.uncertainty, land.bias)
        )
        ax.plot(n, error, color=GREEN, lw=2.5, alpha=0.7, label="total")
        ax.plot(n, scatter, color=PURPLE, lw=1, ls="--", label="noise")
        shown = np.where(bias > 0, bias, np.nan)
        ax.plot(n, shown, color=RED, lw=1, marker=".", ms=4, label="bias" if bias.any() else "bias (zero)")
        target = units.factor * (plan.target or plan.error)
        if plan.target:
            ax.axhline(target, color=INK, lw=1.2, ls=":", label="target")
        ax.plot([plan.n], [units.factor * plan.error], "*", ms=15, color=INK, mew=0, zorder=5, label="the plan")
        # Deep enough to show the bias at the recommendation, unless it is too small to matter.
        depth = units.factor * max(plan.bias, plan.error / 1000) if plan.bias else target
        low = min(scatter.min(), target, depth) / 2
        high = max(min(error.max(), 100 * error.min()), target) * 1.6
        high = max(high, 2 * units.factor * plan.error)
        ax.set(xscale="log", yscale="log", ylim=(low, high), xlabel=_count_label(land), ylabel=_error_label(units))
        log_ticks(ax.xaxis, n[0], n[-1])
        log_ticks(ax.yaxis, low, high)
        name_curves(self)


PANELS = {
    "lengths": Panel("More readings", ChartPlot, (650, 240)),
    "drift": Panel("The drift during your run", ChartPlot, (410, 240)),
    "pilot": Panel("Your pilot", ChartPlot, (410, 240)),
    "orders": Panel("Another order", ChartPlot, (350, 160)),
    "schemes": Panel("Another scheme", RowsPlot, (350, 160)),
    "rehearsal": Panel("Rehearsed on the pilot", ChartPlot, (350, 160)),
    "visits": Panel("Another length of visit", ChartPlot, (350, 160)),
    "what-if": Panel("What if", RowsPlot, (350, 160)),
    "allan": Panel("The pilot’s Allan deviation", ChartPlot, (520, 190)),
    "map": Panel("Every N and p", MapPlot, (520, 190)),
    "trade-off": Panel("Noise and bias apart", TradeOffPlot, (520, 190)),
}
