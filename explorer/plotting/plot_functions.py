"""The public `plot_…` functions. Each draws one picture on the user's Axes, in the user's matplotlib style."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import same_color
from matplotlib.lines import Line2D
from matplotlib.text import Text

from .. import validation
from ..analysis import Analysis, Breakdown, Runs
from ..analysis.figures import Agreement, Trace, agreement, figure_results, trace
from ..combination import Combined
from ..estimator import Estimate
from ..filter import weights
from ..planning import Plan
from ..planning.figures import landscape
from ..planning.summary import Units
from ..teaching import cost_bands, drift_bias, many_runs
from ..teaching.settings import Settings
from .analysis import FitPlot, ResidualPlot, RunsPlot
from .cost import CostPlot, LinearCostPlot
from .explore import WeightsPlot
from .look import INK, legend
from .plan import TradeOffPlot
from .scatter import HistogramPlot, VariancePlot
from .tables import ChecksPlot

_SCALED: Any = ("lines.linewidth", "lines.markersize")  # drawn as usual, and then brought to the user's size
_MOST_FOR_LEGEND = 0.5  # of the Axes' height


def _follow_style(artist: Artist) -> None:
    """Gives a black artist the colour of the user's text, and scales lines and markers as the user's style does."""
    own, usual = matplotlib.rcParams, matplotlib.rcParamsDefault
    if isinstance(artist, Text):
        artist.set_usetex(False)  # LaTeX cannot set η, σ or a user's labels as they are
        if same_color(artist.get_color(), INK):
            artist.set_color(own["text.color"])
    if isinstance(artist, Line2D):
        for part in ("color", "markeredgecolor", "markerfacecolor"):
            if same_color(getattr(artist, f"get_{part}")(), INK):
                artist.set(**{part: own["text.color"]})
        artist.set_in_layout(False)  # one that is empty and unclipped would claim the figure's corner
        is_outline = artist.get_markerfacecolor() == "none"
        if is_outline and not artist.get_markeredgewidth():  # some styles give markers no edge
            artist.set_markeredgewidth(artist.get_linewidth())
        artist.set_linewidth(artist.get_linewidth() * own["lines.linewidth"] / usual["lines.linewidth"])
        artist.set_markersize(artist.get_markersize() * own["lines.markersize"] / usual["lines.markersize"])


@contextmanager
def _drawing_on(ax: Axes | None, *, lifts_legend: bool = True) -> Iterator[Axes]:
    """Yields the Axes, or a new one, and then adapts to the user's style only what was drawn meanwhile."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be one matplotlib Axes, such as axes[0]; got {type(ax).__name__}.")
    before = set(ax.get_children())
    with matplotlib.rc_context({name: matplotlib.rcParamsDefault[name] for name in _SCALED}):
        yield ax
    for child in set(ax.get_children()) - before:
        for artist in child.findobj():
            _follow_style(artist)
    for axis in (ax.xaxis, ax.yaxis):
        for text in (axis.label, *axis.get_ticklabels()):
            _follow_style(text)
    if lifts_legend:
        _legend_over_the_data(ax)


def _legend_over_the_data(ax: Axes) -> None:
    """Moves the legend above the data, in as few rows as fit, and lengthens the y axis to make room for it."""
    old = ax.get_legend()
    assert old
    labels = [text.get_text() for text in old.get_texts()]
    handles: Any = old.legend_handles
    figure: Any = ax.figure.figure
    if engine := figure.get_layout_engine():
        old.remove()
        engine.execute(figure)  # which settles the Axes' size
    for columns in range(len(labels), 0, -1):
        box = ax.legend(handles, labels, loc="upper center", ncols=columns, handlelength=1.2, columnspacing=1)
        for text in box.get_texts():
            text.set(parse_math=False, usetex=False)
        if box.get_window_extent().width < 0.95 * ax.bbox.width:
            break
    share = min(1.04 - (box.get_window_extent().y0 - ax.bbox.y0) / ax.bbox.height, _MOST_FOR_LEGEND)
    bottom, _ = ax.get_ylim()
    _, top = (ax.transAxes + ax.transData.inverted()).transform((0, 1 / (1 - share)))
    ax.set_ylim(bottom, top)


def plot_weights(n: int, p: int, ax: Axes | None = None) -> Axes:
    """The weights V of evenly spaced ABAB…, in units of 1/N.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.
    ax: the Axes to draw on; by default, that of a new figure.

    Returns the Axes.

    >>> plot_weights(8, 3).get_ylabel()
    'weight V'
    """
    v = weights(n, p)
    with _drawing_on(ax) as ax:
        WeightsPlot(ax).draw(v)
        ax.set_xlim(0.5, len(v) + 0.5)
        legend(ax)
    return ax


def plot_bias(n: int, p: int, ax: Axes | None = None, **settings: Any) -> Axes:
    """A list of checks: the error that each kind of drift leaves in the plain average and in the filtered estimate.

    n: the number of readings, up to 200.
    p: the order, up to 10.
    ax: the Axes to draw on; by default, that of a new figure.
    settings: any other fields of `Settings`, such as `drift` or `lost`. There is no drift unless you give one.

    Returns the Axes.

    >>> [text.get_text() for text in plot_bias(3, 2).texts[6:12]]
    ['slope', 'cancelled', 'cancelled', 'bend', '+0.12', '+0.12']
    """
    leaks = drift_bias.leaks(replace(Settings(n, p, drift=()), **settings))
    with _drawing_on(ax, lifts_legend=False) as ax:
        ChecksPlot(ax).draw(leaks)
    return ax


def plot_variance(n: int, p: int, ax: Axes | None = None, *, histogram: bool = False, **settings: Any) -> Axes:
    """The variance against N, in units of σ²/N: the paper's σ²N/(N²−1), the exact values, and a Monte Carlo result.

    n: the number of readings in each simulated run, up to 200.
    p: the order, up to 10.
    ax: the Axes to draw on; by default, that of a new figure.
    histogram: draw the histogram of the simulated estimates instead.
    settings: any other fields of `Settings`, such as `trials`, `noise` or `sigma`.

    Returns the Axes.

    >>> [text.get_text() for text in plot_variance(5, 2, trials=100_000).get_legend().get_texts()]
    ['σ²N/(N²−1)', 'exact, p = 2', 'Monte Carlo']
    """
    scatter = many_runs.scatter(replace(Settings(n, p, drift=()), **settings))
    with _drawing_on(ax) as ax:
        if histogram:
            HistogramPlot(ax).draw((scatter, None))
        else:
            plot = VariancePlot(ax)
            plot.exact.set_label(f"exact, p = {p:.0f}")
            plot.draw(scatter)
        legend(ax)
    return ax


def plot_cost(n: int | None = None, p: int | None = None, ax: Axes | None = None, *, linear: bool = False) -> Axes:
    """The paper's Figure 1: the statistical cost against N for the orders 2, 3 and 4.

    n: a number of readings to mark, up to 200.
    p: its order, whose band is drawn too; by default 2 for odd n and 3 for even n.
    ax: the Axes to draw on; by default, that of a new figure.
    linear: use linear axes, up to 30 readings, in place of logarithmic ones.

    Returns the Axes.

    >>> [text.get_text() for text in plot_cost(8, 3).get_legend().get_texts()]
    ['p = 2', 'p = 3', 'p = 4', 'N = 8, p = 3']
    """
    length = cost_bands.PAPER_RANGE if n is None else validation.whole("The number of readings N", n, 2)
    order = min(3 - length % 2, length - 1) if p is None else p
    costs = cost_bands.costs(Settings(length, order))
    with _drawing_on(ax, lifts_legend=not linear) as ax:  # linear axes have a free corner
        plot = LinearCostPlot(ax) if linear else CostPlot(ax)
        plot.here.set_label(f"N = {costs.n}, p = {costs.p}")
        plot.draw(costs)
        legend(ax, plot.points if n is None else [*plot.points, plot.here])
        if n is None:
            plot.here.remove()
    return ax


def _trace(result: Any, unit: str) -> Trace:
    if isinstance(result, Analysis):
        return trace(result.result, result.run, result.reading_unit or unit)
    if isinstance(result, Estimate):
        return trace(result, unit=unit)
    how = "Give one of its runs, from its `analyses`" if hasattr(result, "analyses") else "Give one of those"
    raise ValueError(
        f"This plots the result of `estimate` or `analyse` for one run; got {type(result).__name__}. {how}."
    )


def _runs(result: Any) -> Agreement | None:
    if isinstance(result, Combined):
        return agreement(result)
    if isinstance(result, Runs | Breakdown):
        return next((bars for bars, _ in figure_results(result).values()), None)
    return None


def plot_fit(
    result: Estimate | Combined | Analysis | Runs | Breakdown, ax: Axes | None = None, *, unit: str = ""
) -> Axes:
    """The readings of each state and the drift that was fitted to them; or of several runs, each one's result and bar.

    result: what `estimate`, `combine` or `analyse` returned.
    ax: the Axes to draw on; by default, that of a new figure.
    unit: that of the readings, if the result has none.

    Returns the Axes.

    >>> from explorer import estimate, simulate
    >>> plot_fit(estimate(simulate(21, drift=[0, 5]))).get_xlabel()
    'reading number'
    """
    runs = _runs(result)
    drawn: Any = replace(runs, unit=runs.unit or unit) if runs else _trace(result, unit)
    with _drawing_on(ax) as ax:
        (RunsPlot if runs else FitPlot)(ax).draw(drawn)
    return ax


def plot_residuals(result: Estimate | Analysis, ax: Axes | None = None, *, unit: str = "") -> Axes:
    """What the fit leaves of each reading, with a band of ±s. Suspected outliers are ringed.

    result: what `estimate` or `analyse` returned.
    ax: the Axes to draw on; by default, that of a new figure.
    unit: that of the readings, if the result has none.

    Returns the Axes.

    >>> from explorer import estimate, simulate
    >>> plot_residuals(estimate(simulate(21, drift=[0, 5]))).get_ylabel()
    'residual'
    """
    points = _trace(result, unit)
    with _drawing_on(ax) as ax:
        ResidualPlot(ax).draw(points)
    return ax


def plot_plan(plan: Plan, ax: Axes | None = None, *, unit: str = "") -> Axes:
    """The error of η against N at the plan's order, as its noise and its bias, with the plan marked by a star.

    plan: what `plan` returned.
    ax: the Axes to draw on; by default, that of a new figure.
    unit: that of the readings.

    Returns the Axes.

    >>> from explorer import plan
    >>> plot_plan(plan(sigma=5, target=1, warmup=(400, 15)), unit="µg").get_ylabel()
    'error of η in µg'
    """
    if not isinstance(plan, Plan):
        raise ValueError(f"plan must be what `plan` returned; got {type(plan).__name__}.")
    with _drawing_on(ax) as ax:
        TradeOffPlot(ax).draw((landscape(plan), Units(unit)))
    return ax
