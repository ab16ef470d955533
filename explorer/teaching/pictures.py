"""The charts that several lessons share, with each other or with the explorer view."""

import math
from dataclasses import replace

import numpy as np

from ..validation import Array
from ..wording.charts import Chart, ChartGrid, Curve, Limits, state_curves, upright_lines
from ..wording.text import number, power, signed, term_name
from . import drift_bias, many_runs, scene
from .settings import Settings

PAPER_FORMULA = "σ²N/(N²−1)"
_SHORTEST_AXIS = 20  # of N, for the variance
_HEIGHT = 14  # of the variance's axis, in units of σ²/N at the longest N in view
_MOST_LARGE_MARKS = 40  # more would overlap
_ROOM_FOR_NAME = 0.15  # of the sum's range; in a narrow chart, the end's name goes above or below it


def bar_chart(y_label: str, bars: dict[str, float], limits: Limits | None = None, meaning: str = "method") -> Chart:
    """A bar for each named value."""
    return Chart("", y_label, [Curve("bars", range(len(bars)), list(bars.values()), meaning=meaning)], limits, (*bars,))


def marked_intervals(
    x: np.ndarray, middles: Array, ends: tuple[Array, Array], is_good: np.ndarray, names: tuple[str, str] = ("", "")
) -> list[Curve]:
    """Error bars: green with a dot where `is_good`, and elsewhere red with a cross. `names` are for those two kinds."""
    low, high = ends
    curves = []
    for own, look, name, meaning in ((is_good, "dots", names[0], "method"), (~is_good, "crosses", names[1], "error")):
        curves.append(upright_lines(x[own], low[own], high[own], meaning=meaning))
        curves.append(Curve(look, x[own], middles[own], name, meaning=meaning))
    return curves


def _by_state(values: Array, feet: Array, look: str) -> list[Curve]:
    """Upright lines from the `feet` to the values of an ABAB… series, each in the colour of its state."""
    numbers = np.arange(1, len(values) + 1)
    lines = (upright_lines(numbers[k::2], feet[k::2], values[k::2], meaning=state) for k, state in enumerate("AB"))
    return [replace(curve, look=look) for curve in lines]


def added_up(terms: Array, end: float, name: str, meaning: str) -> Chart:
    """A running sum, in which each term is a column that starts where the last one ended."""
    n, totals = len(terms), np.cumsum(terms)
    last = n + max(1, round(n / 15))
    span = (0.3, last)
    curves = [
        Curve("faint", span, [0, 0]),
        Curve("thin", np.repeat([*range(1, n + 1), last], 2)[1:-1], np.repeat(totals, 2), meaning="noise"),
        *_by_state(totals, totals - terms, "columns"),
        Curve("end", [last], [end], name, meaning=meaning),
        Curve("pin", [last], [end + math.copysign(_ROOM_FOR_NAME * np.ptp(totals), end)]),
    ]
    return Chart("reading number", "added up", curves, x_limits=span, last_tick=n)


def _column(values: Array, weights: Array, end: float, is_signal: bool) -> list[Chart]:
    """Three charts: the values, their weights, and the running sum of their products, which ends at `end`."""
    if is_signal:
        total = added_up(weights * values, end, "kept", "method")
    elif end:
        total = added_up(weights * values, end, f"bias {signed(end, 2)}", "error")
    else:
        total = added_up(weights * values, end, "no bias", "method")
    numbers = np.arange(1, len(values) + 1)
    shape = [Curve("hidden", numbers, values)]
    stems = [Curve("faint", total.x_limits or (), [0, 0]), *_by_state(weights, 0 * weights, "thin")]
    if len(values) <= _MOST_LARGE_MARKS:
        shape.append(Curve("dots", numbers, values, meaning="plain"))
        stems += state_curves(weights, named=False)
    first = replace(total, y_label="signal" if is_signal else "drift", curves=shape)
    return [first, replace(total, y_label="× weight", curves=stems), total]


def cancelling(s: Settings, row: int | str = drift_bias.OWN) -> tuple[ChartGrid, str]:
    """Charts of a drift, the weights and their running sum, for the plain average and order p, with a caption.

    `row` is one of the bias panel's: the degree of a drift of size 1, SIGNAL, or OWN for the present drift.
    """
    leaks = drift_bias.leaks(s)
    if row == drift_bias.SIGNAL:
        name, ends = "a signal of 1", (1.0, 1.0)
    elif isinstance(row, int):
        name, ends = f"the {term_name(row, is_noun=True)}, {power('x', row)}", (leaks.plain[row], leaks.filtered[row])
    else:
        name, ends = "this drift", (leaks.plain_bias, leaks.bias)
    values, both = drift_bias.row_values(s, row), (scene.plain_weights(s), scene.weights(s))
    columns = [_column(values, v, end, row == drift_bias.SIGNAL) for v, end in zip(both, ends, strict=True)]
    titles = ("the plain average", "plain"), (f"order p = {s.p}", "method")
    caption = (
        f"For {name}, the sum of weight × value ends at {number(ends[0], 2)} in the plain average, and at "
        f"{number(ends[1], 2)} at p = {s.p}."
    )
    if scene.is_plain_average(s):
        caption += " Here both have the same weights."
    return ChartGrid(list(zip(*columns, strict=True)), (1, 1, 2.3), titles), caption


def falling_variance(s: Settings, own: float) -> Chart:
    """The simulated variance at every N in view, along the paper's curve. `own` is that at this N, in units of σ²."""
    longest = max(scene.reading_axis(s.n), _SHORTEST_AXIS)
    smooth = np.geomspace(longest, 2, 30)  # a curve is named at its end, and this one has room at N = 2
    curves = [Curve("formula", smooth, smooth / (smooth**2 - 1), PAPER_FORMULA, meaning="own")]
    top = _HEIGHT / longest
    if own:
        variances = many_runs.simulated_variances(s, longest) | {s.n: own}
        look = "dots" if longest <= _MOST_LARGE_MARKS else "cloud"
        curves += [Curve(look, list(variances), list(variances.values())), Curve("here", [s.n], [own])]
        top *= math.ceil(1.1 * own / top)
        tail = max(value for n, value in variances.items() if n > longest / 2)
        curves.append(Curve("pin", [0.75 * longest], [tail + 0.03 * top], "simulated"))
    return Chart("readings N", "variance in σ²", curves, (0, top), x_limits=(0, 1.04 * longest))
