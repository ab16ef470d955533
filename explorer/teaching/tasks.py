"""The pictures of the lessons' tasks. Each has axes that hold still over the whole range of its sliders."""

import math
from dataclasses import replace

import numpy as np

from .. import filter as paper
from ..closed_form import cost, variance
from ..diagnostics import order_test
from ..estimator import estimate
from ..filter import weights
from ..validation import Array
from ..wording.charts import Chart, Curve, Figures, dust_to_zero, state_curves, upright_lines
from ..wording.text import number, percent, plus_minus, polynomial
from . import figures, filtering, record, scene
from .settings import Settings

STEADY = Settings(12, 1, drift=(2, 0.6), drift_per="reading")
BENDING = Settings(9, 2, drift=(0, -1.25, 0.3125), drift_per="reading")
LONGEST_NOISE = 200
_COST_LENGTHS = (3.5, 16.5)


def _histogram(settings: Settings, name: str, limits: tuple[float, float]) -> tuple[Chart, float, float]:
    """The estimates of many runs beside the truth, with their centre and their standard deviation."""
    scatter = scene.scatter(settings)
    bins = scatter.filtered
    x, y = bins.outline.T
    outline = Curve("filled", x, y, name, meaning="plain" if settings.p == 1 else "method")
    curves = [outline, Curve("dashed", [settings.signal] * 2, [0, 1.2], "true η")]
    chart = Chart("estimate of η", "runs, relative to the peak", curves, (0, 1.2), x_limits=limits)
    return chart, bins.centre, math.sqrt(scatter.predicted_variance)


def longer_run(n: int) -> Figures:
    chart, centre, spread = _histogram(replace(STEADY, n=n), "plain average", (0.3, 1.3))
    caption = (
        f"These are the plain averages of {STEADY.trials:,} simulated runs of {n} readings. They scatter by "
        f"{number(spread, 2)} around {number(centre)}, and the truth is 1."
    )
    if n % 2:
        caption += " This odd run ends on an A, like one long ABA, so the slope drops out. Every even run has the bias."
    return {"histogram": (chart, caption)}


def quieter(sigma: float, p: int) -> Figures:
    settings = replace(BENDING, sigma=sigma, p=p)
    chart, centre, spread = _histogram(settings, f"estimate at p = {p}", (0.7, 1.8))
    run = scene.run(settings)
    caption = (
        f"The estimates of {settings.trials:,} runs scatter by {number(spread, 2)} around {number(centre, 4)}, and the "
        f"truth is 1. One such run, from its own residuals, states η = {plus_minus(run.filtered, run.uncertainty)}."
    )
    numbers = np.arange(1, settings.n + 1)
    zeros = [Curve("hidden", numbers, run.drift, "true zero"), Curve("line", numbers, run.fitted, "fitted zero")]
    shown = Chart("reading number", "reading", [*zeros, *state_curves(run.readings)], (-4, 12), x_limits=(0.5, 9.5))
    seen = "bends with it" if scene.follows_drift(settings) else "is straight, and cannot follow"
    return {"bending": (shown, f"The true zero bends. The one of order {p} {seen}."), "histogram": (chart, caption)}


def mean_of_y(p: int, bend: float) -> Figures:
    """The filtered values of the nine readings, and their best mean."""
    readings = filtering.nine_readings(0.6, bend, 0)
    y, w = paper.filtered(readings, p), paper.filtered_weights(len(readings), p)
    places, span = np.arange(1, len(y) + 1), (0.5, len(readings) - 0.5)
    curves = [Curve("faint", places, y), Curve("dots", places, y, "Y"), Curve("dashed", span, [1, 1], "true η")]
    values = Chart("the window's first reading", "Y", curves, (-0.1, 2.1), x_limits=span)
    with_mean = replace(values, curves=[*curves, Curve("line", span, [w @ y] * 2, "best mean")])
    low, high = (number(dust_to_zero(value)) for value in (y.min(), y.max()))
    seen = f"Every value of Y is {low}." if low == high else f"The values of Y zigzag between {low} and {high}."
    return {
        "zigzag": (values, seen),
        "mean": (with_mean, f"{seen} Their best mean is {number(dust_to_zero(w @ y))}."),
        "mean-weights": (
            Chart("the window's first reading", "weight W", [Curve("bars", places, w)], (-1.5, 1.5), x_limits=span),
            filtering.why_the_mean(y, w),
        ),
    }


def each_term(slope: float, bend: float, p: int, n: int) -> Figures:
    i = np.arange(n)
    terms = {"offset": np.ones(n), "slope": slope * i, "bend": bend * i**2}
    offset, of_slope, of_bend = biases = [dust_to_zero(weights(n, p) @ term) for term in terms.values()]
    zero = np.sum(list(terms.values()), axis=0)
    curves = [Curve(look, i + 1, zero, meaning="plain") for look in ("line", "dots")]
    return {
        "zero": (
            Chart("reading number", "zero", curves, (0, 100), x_limits=(0.5, 6.5)),
            f"The zero is {polynomial([1, slope, bend])}, which runs through {', '.join(map(number, zero))}.",
        ),
        "terms": (
            Chart(
                "",
                "bias of η",
                [Curve(look, range(3), biases, meaning="error") for look in ("bars", "dots")],
                (-0.2, 3),
                tuple(terms),
            ),
            f"The offset adds {number(offset)} to the estimate, the slope {number(of_slope)}, and the bend "
            f"{number(of_bend)}.",
        ),
    }


def _trail(x: np.ndarray, y: Array) -> list[Curve]:
    """The points so far, which do not give away the next."""
    return [Curve("faint", x, y), Curve("dots", x, y), Curve("here", x[-1:], y[-1:])]


def one_more_reading(n: int) -> Figures:
    lengths = np.arange(4, n + 1)
    costs, uncertainties = cost(lengths, 3), np.sqrt(variance(lengths, 3))
    smooth = np.linspace(*_COST_LENGTHS, 40)
    falling = [*_trail(lengths, uncertainties), Curve("dashed", smooth, smooth**-0.5, "σ/√N, without drift")]
    return {
        "cost-so-far": (
            Chart("number of readings N", "cost in %", _trail(lengths, 100 * costs), (0, 18), x_limits=_COST_LENGTHS),
            f"With {n} readings at p = 3, the cost is {percent(costs[-1])}.",
        ),
        "uncertainty": (
            Chart("number of readings N", "uncertainty ÷ σ", falling, (0.22, 0.6), x_limits=_COST_LENGTHS),
            f"The uncertainty is {number(uncertainties[-1])} σ. The cost compares it with the dashed line.",
        ),
    }


def one_more_order(p: int) -> Figures:
    orders = np.arange(1, p + 1)
    costs = cost(13, orders)
    bars = [Curve("bars", orders, 100 * costs)]
    return {
        "staircase": (
            Chart("order p", "cost in %", bars, (0, 12), x_limits=(0.4, 8.6)),
            f"With 13 readings, the cost at p = {p} is {percent(costs[-1])}.",
        )
    }


def choice_of_order(name: str, p: int) -> Figures:
    """`name` is that of a record. The orders up to p are shown, which does not give away the next."""
    fits = [estimate(record.RECORDS[name], order) for order in range(1, p + 1)]
    tests = [test for test in map(order_test, fits) if test]
    result, test = fits[-1], tests[-1]
    orders = np.arange(1, p + 1)
    signals, bars = np.array([(fit.signal, fit.signal_uncertainty) for fit in fits]).T
    passes = np.array([each.passed for each in tests])
    curves = []
    for own, look, label, meaning in ((~passes, "crosses", "fails", "error"), (passes, "dots", "passes", "method")):
        curves.append(upright_lines(orders[own], (signals - bars)[own], (signals + bars)[own], meaning=meaning))
        curves.append(Curve(look, orders[own], signals[own], f"{label} the order test", meaning=meaning))
    residuals = [Curve("faint", [0, 17], [0, 0]), *state_curves(result.residuals)]
    return {
        "what-is-left": (
            Chart("reading number", "residual", residuals, (-6, 6), x_limits=(0, 17)),
            f"The residuals have the size s = {number(result.s, 2)}. Noise has no pattern, so a slope, a bowl or a "
            "wave here is drift that the order misses.",
        ),
        "by-order": (
            Chart("order p", "η with its ±", curves, (0, 3), x_limits=(0.5, 6.5)),
            f"At p = {p}, η = {plus_minus(result.signal, result.signal_uncertainty)}. Order {test.higher} fits "
            f"{'no better than noise can explain' if test.passed else 'clearly better'}, so p = {p} "
            f"{'passes' if test.passed else 'fails'}.",
        ),
    }


def kinds_of_noise(colour: str) -> Figures:
    shown = figures.noise_charts(LONGEST_NOISE, colour)
    chart, caption = shown["trace"]
    assert isinstance(chart, Chart)
    return shown | {"trace": (replace(chart, y_limits=(-25, 25)), caption)}


def stated_and_true(colour: str, n: int) -> Figures:
    true, stated, _ = figures.noise_figures(n, colour)
    names = ("the true scatter", "what s states")
    return {
        "stated": (
            Chart("", "in units of σ/√N", [Curve("bars", range(2), [true, stated])], (0, 4.5), names),
            f"With {n} readings at p = 3, the uncertainty from s is {stated / true:.2f} times the true scatter.",
        )
    }
