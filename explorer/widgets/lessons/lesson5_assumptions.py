"""Lesson 5: drift above the order, a reading that is lost, and noise that wanders."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from ipywidgets import Dropdown

from ... import noise
from ...analysis import Analysis, FitOptions, Source, analyse
from ...analysis.figures import Orders, trace
from ...closed_form import variance
from ...diagnostics import OrderTest, order_test
from ...estimator import Difference, estimate
from ...fitting import model
from ...plotting.analysis import FitPlot, OrderPlot, ResidualPlot
from ...plotting.charts import ChartPlot
from ...plotting.plot import Panel
from ...simulation import simulate
from ...teaching import scene
from ...teaching.examples import per_reading
from ...teaching.pictures import bar_chart, marked_intervals
from ...teaching.questions import Answer, Question, right
from ...validation import PLANNED_ORDERS, Array
from ...wording.charts import Chart, Curve, Figures, dust_to_zero, state_curves
from ...wording.text import number, plus_minus
from ..controls import Slider, colour_dropdown
from .card import LessonFigure, Tasks, charts, order_slider
from .lesson1_drift import histogram, state_codes

BENDING = per_reading(9, 2, 0, -1.25, 0.3125)
# Short runs, whose lengths leave no order free where it matters: an order that fails must also give another η.
RECORDS = {
    "a bend": simulate(15, signal=1.5, sigma=0.2, seed=2) + 0.18 * (np.arange(15) - 7) ** 2,
    "a wave": simulate(16, signal=0.8, sigma=0.15, seed=1) - 0.02 * np.polyval([1, 0, -20, 0], np.arange(16) - 7.5),
    "a slope": simulate(16, signal=1.2, sigma=0.2, seed=2) + 0.55 * np.arange(16),
}
EVIDENCE = {
    "fit": Panel("The readings and the fitted zero", FitPlot, (520, 190)),
    "residuals": Panel("The residuals", ResidualPlot, (520, 190)),
    "squares": Panel("The order test", ChartPlot, (520, 190)),
    "orders": Panel("The result at each order", OrderPlot, (520, 190)),
}
LONGEST_NOISE = 200
_NOISE_TITLES = {"trace": "The noise", "spectrum": "Its spectrum"}
_PAUSE_AFTER = 7  # readings


def quieter(sigma: float, p: int) -> Figures:
    settings = replace(BENDING, sigma=sigma, p=p)
    chart, centre, spread = histogram(settings, f"estimate at p = {p}", (0.7, 1.8))
    run = scene.run(settings)
    caption = (
        f"The estimates of {settings.trials:,} runs scatter by {number(spread, 2)} around {number(centre, 4)}, and the "
        f"truth is 1. One such run, from its own residuals, states η = {plus_minus(run.filtered, run.uncertainty)}."
    )
    numbers = np.arange(1, settings.n + 1)
    zeros = [Curve("hidden", numbers, run.drift, "true zero"), Curve("line", numbers, run.fitted, "fitted zero")]
    shown = Chart("reading number", "reading", [*zeros, *state_curves(run.readings)], (-4, 12), x_limits=(0.5, 9.5))
    seen = "is straight, and cannot follow" if scene.misfit(settings) else "bends with it"
    return {
        "bending": (shown, f"The true zero bends. The fitted one of order {p} {seen}."),
        "histogram": (chart, caption),
    }


def _order_verdict(test: OrderTest | None) -> str:
    if test is None:
        return "There are too few readings to try a higher order."
    if test.passed:
        return f"Order {test.higher} fits no better than noise can explain, so p = {test.p} passes."
    return f"Order {test.higher} fits clearly better, so p = {test.p} fails."


def choice_of_order(name: str, p: int) -> Figures:
    """The named record's residuals at order p, and its result at each order up to p."""
    fits = [estimate(RECORDS[name], order) for order in range(1, p + 1)]
    tests = [test for test in map(order_test, fits) if test]
    result, test = fits[-1], tests[-1]
    orders = np.arange(1, p + 1)
    signals, bars = np.array([(fit.signal, fit.signal_uncertainty) for fit in fits]).T
    passes = np.array([each.passed for each in tests])
    curves = marked_intervals(orders, signals, (signals - bars, signals + bars), passes, ("passes", "fails"))
    residuals = [Curve("faint", [0, 17], [0, 0]), *state_curves(result.residuals)]
    return {
        "what-is-left": (
            Chart("reading number", "residual", residuals, (-6, 6), x_limits=(0, 17)),
            f"The residuals have the size s = {number(result.s, 2)}. Noise has no pattern, so a slope, a bowl or a "
            "wave here is drift that the order misses.",
        ),
        "by-order": (
            Chart("order p", "η with its ±", curves, (0, 3), x_limits=(0.5, 6.5)),
            f"At p = {p}, η = {plus_minus(result.signal, result.signal_uncertainty)}. {_order_verdict(test)}",
        ),
    }


def judged(readings: Array, p: int) -> Analysis:
    """Analyses the readings as a file, so that the student sees what the Analyse tab would show."""
    return analyse(Source("record", "\n".join(map(repr, readings.tolist())).encode()), fit_options=FitOptions(p=p))


def headline(analysis: Analysis) -> list[tuple[str, str]]:
    result, test = analysis.result, analysis.order_test
    if test is None:
        outcome = "too few readings"
    elif test.passed:
        outcome = "passed"
    else:
        outcome = "failed: drift is left"
    return [
        (f"η at p = {result.p}", plus_minus(result.signal, result.signal_uncertainty)),
        ("s, the residuals' size", number(result.s)),
        ("Order test", outcome),
    ]


def evidence(analysis: Analysis) -> Figures:
    """The figures of the `EVIDENCE` panels, which help to choose the order."""
    result, test = analysis.result, analysis.order_test
    points = trace(result)
    fits = [estimate(result.series.readings, p) for p in range(result.p, min(result.p + 4, result.n - 1))]
    orders = [fit.p for fit in fits]
    squares = [fit.s**2 * fit.dof for fit in fits]
    falling = [
        Curve("bars", orders, squares),
        Curve("dashed", orders, [result.s**2 * fit.dof for fit in fits], "if only noise is left"),
    ]
    halves = {f.p: Difference(f.pair, f.signal, f.signal_uncertainty, f.dof) for f in fits}
    return {
        "fit": (points, "The readings of each state follow the fitted zero at a fixed distance."),
        "residuals": (points, "Noise has no pattern. An arch or a wave is drift that the order misses."),
        "squares": (
            Chart("order p", "sum of squares", falling),
            f"Each order lowers the sum of the squared residuals a little, by following noise. {_order_verdict(test)}",
        ),
        "orders": (
            Orders(halves, result.p, "η", ""),
            "If the order is enough, higher ones move η by less than its uncertainty.",
        ),
    }


def _record_dropdown() -> Dropdown:
    return Dropdown(options=[(f"no. {k}", name) for k, name in enumerate(RECORDS, 1)], description="Record")


class RecordFigure(LessonFigure):
    """All the evidence for choosing the order of a record."""

    def __init__(self) -> None:
        def shown(record: str, p: int) -> dict[str, Any]:
            analysis = judged(RECORDS[record], p)
            return evidence(analysis) | {"headline": headline(analysis)}

        super().__init__(shown, EVIDENCE, record=_record_dropdown(), p=order_slider(1, 1, PLANNED_ORDERS[-1]))


def _labels_of_a_bare_list(readings: Array, zero: Array) -> tuple[Chart, str]:
    """The readings that are left, labelled A, B, A, B, … as they come."""
    left = np.flatnonzero(np.isfinite(readings))
    is_wrong = left % 2 != np.arange(len(left)) % 2
    curves = [Curve("hidden", np.arange(len(zero)) + 1, zero, "true zero")]
    for k, state in enumerate("AB"):
        own = left[k::2]
        letters = Curve("texts", own + 1, np.full(len(own), 13.6), meaning=state, texts=[state] * len(own))
        curves += [Curve(state, own + 1, readings[own]), letters]
    caption = "Every A lies above the zero, and every B below it."
    if is_wrong.any():
        wrong = left[is_wrong]
        curves.append(Curve("band", [wrong[0] + 0.5, len(readings) + 0.5], [], "wrong labels", meaning="error"))
        caption = f"From reading {wrong[0] + 1} on, each A is taken for a B, and each B for an A."
    return Chart("reading number", "reading", curves, (-1.5, 17.5), x_limits=(0, 21)), caption


def gaps(lost: int, pause: float) -> Figures:
    """A run with a lost reading and a pause, and what three ways of analysing it give."""
    times = np.arange(20.0)
    times[_PAUSE_AFTER:] += pause
    readings = model.signs(20) + 0.5 * times
    readings[lost - 1 : lost] = np.nan  # an empty slice if `lost` is 0
    results = {
        "the bare\nlist": estimate(readings[~np.isnan(readings)], 3),
        "places\nkept": estimate(readings, 3),
        "real\ntimes": estimate(readings, 3, times=times),
    }
    signals = [dust_to_zero(result.signal) for result in results.values()]
    places, is_right = np.arange(3), np.array(signals) == 1
    curves = [
        Curve("bars", places[is_right], np.array(signals)[is_right]),
        Curve("bars", places[~is_right], np.array(signals)[~is_right], meaning="error"),
        Curve("dashed", [-0.5, 2.5], [1, 1], "true η"),
    ]
    deleted, kept, timed = map(number, signals)
    events = [f"reading {lost} is lost"] if lost else []
    if pause:
        events.append(f"there is a pause of {number(pause)} readings' time after reading {_PAUSE_AFTER}")
    story = " and ".join(events) or "nothing goes wrong"
    caption = (
        f"Here {story}. The bare list of readings gives η = {deleted}. If each keeps its place, η = {kept}, and with "
        f"the real times, η = {timed}."
    )
    estimates = Chart("", "estimate of η", curves, (-1.3, 1.6), tuple(results), x_limits=(-0.6, 2.6))
    return {"labels": _labels_of_a_bare_list(readings, 0.5 * times), "gaps": (estimates, caption)}


def noise_figures(n: int, colour: str) -> tuple[float, float, float]:
    """ABAB's true and stated standard uncertainty, and ABBA's true one, at p = 3 and in units of σ/√N."""
    abab, abba = (model.build_design(state_codes(pattern, n), 3) for pattern in ("AB", "ABBA"))
    sigma = noise.covariance(n, colour)
    mean_s_squared = np.trace(abab.residual(sigma)) / abab.dof
    true, other = (np.sqrt(n * noise.weighted_variance(design.weights(), colour)) for design in (abab, abba))
    return float(true), float(np.sqrt(n * mean_s_squared * variance(n, 3))), float(other)


def noise_charts(n: int, colour: str, limits: tuple[float, float] | None = None) -> Figures:
    f = np.linspace(0.01, 0.5, 99)
    name = noise.COLOURS[colour]
    spectra = [
        Curve("line", f, noise.spectrum(f, colour), name, meaning="other"),
        Curve("here", [0.5], noise.spectrum(f[-1:], colour), "the signal"),
    ]
    if colour != "white":
        spectra.append(Curve("dashed", f, noise.spectrum(f, "white"), "white"))
    trace = Curve("line", np.arange(1, n + 1), simulate(n, signal=0, noise=colour, seed=4), meaning="other")
    return {
        "trace": (
            Chart("reading number", "noise ÷ σ", [trace], limits),
            f"This is one run of {name} noise. Each kind is scaled to have the same steps between neighbours.",
        ),
        "spectrum": (
            Chart("frequency in cycles per reading", "strength (white = 1)", spectra, (0.1, 1000), logarithmic=True),
            "The signal alternates at the highest frequency, so only the noise at the right-hand end disturbs it.",
        ),
    }


def stated_and_true(colour: str, n: int) -> Figures:
    true, stated, _ = noise_figures(n, colour)
    chart = bar_chart("in units of σ/√N", {"the true scatter": true, "what s states": stated}, (0, 4.5))
    caption = f"With {n} readings at p = 3, the uncertainty from s is {stated / true:.2f} times the true scatter."
    return {"stated": (chart, caption)}


def assumptions(n: int, colour: str, lost: int, pause: float) -> Figures:
    true, stated, abba = noise_figures(n, colour)
    bars = {"ABAB,\ntrue scatter": true, "ABAB,\nstated by s": stated, "ABBA,\ntrue scatter": abba}
    caption = (
        f"With {noise.COLOURS[colour]} noise and p = 3, the uncertainty from s is {stated / true:.2f} times the true "
        f"scatter. ABBA scatters {abba / true:.2f} times as much as ABAB."
    )
    return {**noise_charts(n, colour), "colour": (bar_chart("in units of σ/√N", bars), caption), **gaps(lost, pause)}


def _gap_sliders(lost: int) -> dict[str, Any]:
    return {"lost": Slider("Lose no.", lost, 0, 20), "pause": Slider(f"Pause after {_PAUSE_AFTER}", 0, 0, 10, 0.5)}


def assumptions_figure(colour: str = "1/f", lost: int = 10) -> LessonFigure:
    titles = {**_NOISE_TITLES, "colour": "True and stated uncertainty", "gaps": "A lost reading and a pause"}
    controls = {"n": Slider("Readings N", 100, 8, 200, 4), "colour": colour_dropdown("Noise", colour)}
    return charts(assumptions, titles, **controls, **_gap_sliders(lost))


TASKS: Tasks = {
    "5.1": lambda: charts(
        quieter,
        {"bending": "One run", "histogram": "The estimate over many runs"},
        sigma=Slider("Noise σ", 0.2, 0.02, 0.2, 0.02),
        p=order_slider(2, 2, 3),
    ),
    "5.2": lambda: charts(
        choice_of_order,
        {"what-is-left": "The residuals", "by-order": "The result at each order"},
        name=_record_dropdown(),
        p=order_slider(2, 1, 6),
    ),
    "5.4": lambda: charts(
        gaps,
        {"labels": "The labels that a bare list gets", "gaps": "Three ways to analyse it"},
        main="labels",
        **_gap_sliders(0),
    ),
    "kinds of noise": lambda: charts(
        partial(noise_charts, LONGEST_NOISE, limits=(-25, 25)), _NOISE_TITLES, colour=colour_dropdown("Noise")
    ),
    "5.3": lambda: charts(
        stated_and_true,
        {"stated": "The true and the stated uncertainty"},
        colour=colour_dropdown("Noise"),
        n=Slider("Readings N", 100, 8, LONGEST_NOISE, 4),
    ),
}
QUESTIONS = {
    "5.1": Question(
        "This drift bends, and p = 2 does not cancel that. What happens to the bias if the instrument is made ten "
        "times quieter?",
        (
            Answer("It falls tenfold", "The scatter does. The bias comes from the drift, and has no noise in it."),
            right("It stays", "The histogram narrows, but still lies 0.469 from the truth."),
            Answer("It grows", "It only stands out more, as the histogram narrows."),
        ),
        "Lower σ from 0.2 to 0.02.",
        answer_at={"sigma": 0.02, "p": 2},
        is_optional=True,
        further="Raise p to 3.",
    ),
    "5.2": Question(
        "At p = 2, this record's residuals form a bowl. What will p = 3 do to the result?",
        (
            Answer("Widen the ±", "A higher order does cost a little noise, but far less than the bowl adds to s."),
            Answer("Only narrow the ±", "It does narrow it, but the drift that made the bowl was biasing η too."),
            right("Move η, and narrow the ±", "Order 3 takes the bend out of the residuals, and out of η too."),
        ),
        "Raise p to 3.",
        answer_at={"name": "a bend", "p": 3},
        further="For the other two records, find the lowest order that passes, starting from 1.",
    ),
    "5.4": Question(
        "Of twenty readings without state labels, number 10 is lost, and someone deletes its row. The true η is 1. The "
        "estimate is now…",
        (
            Answer("still near 1", "It would be, if the gap had kept its place."),
            right("near 0", "Every later reading is taken for the wrong state, so the two halves nearly cancel."),
            Answer("near −1", "That needs all the states to be swapped, as when the first row is deleted."),
        ),
        "Set “Lose no.” to 10, and watch the labels.",
        answer_at={"lost": 10},
        further="Set it back to 0, and let the run pause after reading 7.",
    ),
    "5.3": Question(
        "The noise is a random walk. How does the uncertainty from s compare with the estimate's true scatter?",
        (
            right(
                "It is too large",
                "s takes in all the slow wander, which the estimate hardly feels. It is 1.9 times too large at N = 20, "
                "and 3.9 times at N = 100.",
            ),
            Answer("It is right", "That needs noise that is equally strong at all frequencies."),
            Answer(
                "It is too small", "That happens when neighbours tend to err in opposite directions, which is rarer."
            ),
        ),
        "Choose the random walk.",
        answer_at={"colour": "random-walk"},
        is_optional=True,
        further="Move N.",
    ),
}
