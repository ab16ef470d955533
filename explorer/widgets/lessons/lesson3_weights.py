"""Lesson 3: how weights cancel a drift, which are the best, and where a result's ± comes from."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from ipywidgets import Checkbox, Dropdown

from ... import filter as paper
from ...closed_form import cost
from ...filter import weights
from ...fitting.inference import coverage_factor
from ...fitting.model import signs
from ...plotting.charts import ChartPlot, GridPlot
from ...plotting.plot import Panel
from ...teaching import pictures, scene
from ...teaching.examples import per_reading
from ...teaching.questions import Answer, Question, right
from ...validation import Array
from ...wording.charts import Chart, Curve, Figures, dust_to_zero, state_curves, upright_lines
from ...wording.text import cancelled, counted, number, percent, plus_minus, polynomial
from ..controls import Slider, set_visible, size_sliders
from .card import HEIGHT, LessonFigure, Tasks, charts, order_slider

_SHAPES = {"an offset": (3,), "a slope": (0, 0.6), "a bend": (0, 0, 0.1), "a cubic": (0, 0, 0, 0.02)}
LARGEST = 6  # of the game's numbers
_LONGEST_GAME = 7
_DRIFTS = ("an offset", "a slope", "a bend")
_DUE = {1: "the offset", 2: "the offset and the slope", 3: "these three"}
_USUAL_LEAK = 2.5  # the axis holds still while no leak is larger
_TIE = 1e-9  # costs this close count as equal
MOST_READINGS, MOST_RUNS = 21, 100
BARS = {"1": "± 1 uncertainty", "2": "± 2 uncertainties", "95": "95 % interval"}
_ORDER = 2  # of the fits whose residuals and intervals are drawn
_SEED = 15  # its hundred runs are typical: a sample that was not would teach the wrong shares
_SIGMA = 0.5  # of the runs whose intervals are drawn


def cancelling(n: int, p: int, drift: str) -> Figures:
    return {"cancelling": pictures.cancelling(per_reading(n, p, *_SHAPES[drift]))}


def _leaks(v: Array) -> list[float]:
    return [dust_to_zero(v @ np.arange(len(v)) ** k) for k in range(len(_DRIFTS))]


def _verdict(leaking: list[str], own_cost: float, best_cost: float) -> str:
    if leaking and own_cost < best_cost - _TIE:
        return f"Cheaper, but they let {leaking[0]} through"
    if leaking:
        return f"They let {leaking[0]} through"
    if own_cost < best_cost + _TIE:
        return "A tie: you have found V"
    return "They cancel it. Now lower the cost"


def has_found_v(controls: Mapping[str, Any]) -> bool:
    """Whether the student has found the best weights, or has been shown them."""
    n = controls["n"]
    numbers = np.array([controls[f"v{k}"] for k in range(1, n + 1)], float)
    if controls["reveal"]:
        return True
    return bool(numbers.any()) and np.allclose(numbers, (numbers @ signs(n)) * weights(n, controls["p"]))


def score(numbers: Array, p: int, *, reveal: bool = False) -> tuple[list[tuple[str, str]], Figures]:
    """The game's headline and figures. The student's `numbers` are scaled into weights that keep the signal whole."""
    n = len(numbers)
    total = dust_to_zero(numbers @ signs(n))
    best = weights(n, p)
    own = numbers / total if total else np.full(n, math.nan)
    leaks = _leaks(own)
    if total:
        own_cost = dust_to_zero(math.sqrt(n * own @ own) - 1)
        leaking = [name for name, leak in zip(_DRIFTS[:p], leaks, strict=False) if leak]
        sizes = ", ".join(f"{name} gives {number(leak)}" for name, leak in zip(_DRIFTS, leaks, strict=True))
        cost_text = percent(own_cost)
        verdict = _verdict(leaking, own_cost, cost(n, p))
        own_caption = f"Your numbers are divided by {number(total)} to keep the signal."
        if p > 1 and np.allclose(own, weights(n, 1)) and not leaking:
            own_caption += " They are the plain average's, as V always is for odd N at p = 2."
        leaks_caption = f"Fed to your weights, {sizes}. At p = {p}, only {_DUE[p]} must give 0."
    else:
        cost_text = "none"
        verdict = "They cancel the signal too"
        own_caption = "The A numbers and the B numbers have the same sum, so no signal is left. Move one."
        leaks_caption = "There is no estimate to bias."
    headline = [
        ("Your cost", cost_text),
        ("V's cost", percent(cost(n, p))),
        (f"Your weights, to cancel {cancelled(p)}", verdict),
    ]

    curves = [Curve("bars", range(1, n + 1), numbers, meaning="noise"), *state_curves(numbers, movable=True)]
    tallest: float = LARGEST
    if reveal:
        scale = total if total else n
        curves.append(Curve("rings", range(1, n + 1), best * scale, "V"))
        own_caption = f"On your scale, V is {', '.join(number(dust_to_zero(value)) for value in best * scale)}."
        tallest = max(tallest, float(np.abs(best * total).max()))
    reach = 1.15 * tallest
    found = [
        Curve("bars", range(3), np.nan_to_num(leaks), meaning="error"),
        Curve("rings", range(3), _leaks(best), "V"),
    ]
    height = 1.15 * max(_USUAL_LEAK, *(np.abs(curve.y).max() for curve in found))
    return headline, {
        "own": (Chart("reading number", "your number", curves, (-reach, reach)), own_caption),
        "own-leaks": (
            Chart("", "bias of η", found, (-height, height), ("offset: 1", "slope: x", "bend: x²")),
            leaks_caption,
        ),
    }


class WeightsGame(LessonFigure):
    """A game in which the student sets weights by hand, and sees their cost and bias beside those of V."""

    _style_class = "aba-view aba-lesson aba-task aba-game"

    def __init__(self) -> None:
        self._numbers = {
            f"v{k}": Slider(f"No. {k} ({'BA'[k % 2]})", 2 * (-1) ** (k + 1), -LARGEST, LARGEST, 0.5, limits=[-99, 99])
            for k in range(1, _LONGEST_GAME + 1)
        }
        panels = {
            "own": Panel("Your weights", ChartPlot, (520, HEIGHT)),
            "own-leaks": Panel("What they let through", ChartPlot, (520, HEIGHT), classes="aba-held"),
        }
        sizes = size_sliders(5, _LONGEST_GAME, 2, 3, lowest=(3, 1))
        reveal = Checkbox(description="Show V", indent=False)
        super().__init__(self._scored, panels, **sizes, **self._numbers, reveal=reveal)

    def _scored(self, n: int, p: int, reveal: bool, **numbers: float) -> dict[str, Any]:
        headline, shown = score(np.array(list(numbers.values())[:n], float), p, reveal=reveal)
        return shown | {"headline": headline, "hints": {"own": "Drag the points, or use the sliders."}}

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        if value is not None:
            self._numbers[f"v{key}"].value = min(max(round(2 * value) / 2, -LARGEST), LARGEST)

    def annotate(self, settings: dict[str, Any]) -> None:
        super().annotate(settings)
        for k, slider in enumerate(self._numbers.values()):
            set_visible(slider, k < settings["n"])


def _fitted_lines(run: scene.SimulatedRun) -> list[Curve]:
    """The fitted zero, and the lines η above and below it on which the fit expects A and B."""
    numbers = np.arange(1, len(run.readings) + 1)
    return [
        Curve("line", numbers, run.fitted, "fitted zero"),
        Curve("level", numbers, run.fitted + run.filtered, "+ η", meaning="A"),
        Curve("level", numbers, run.fitted - run.filtered, "− η", meaning="B"),
    ]


def one_method(p: int, bend: float, sigma: float) -> dict[str, Any]:
    """One run, estimated in three ways that share no arithmetic."""
    run = scene.run(per_reading(10, p, 1, 0.3, bend, sigma=sigma, seed=5))
    n, span = len(run.readings), (0.3, 10.7)
    y, terms = paper.filtered(run.readings, p), weights(n, p) * run.readings
    mean, total = float(paper.filtered_weights(n, p) @ y), float(terms.sum())
    windows = [Curve("dots", np.arange(1, len(y) + 1), y, "Y"), Curve("line", span, [mean] * 2, "best mean")]
    fit = [*_fitted_lines(run), *state_curves(run.readings, named=False)]
    found = {"From the windows": mean, "From the weights": total, "From the fit": run.filtered}
    return {
        "headline": [(way, f"η = {value:.4f}") for way, value in found.items()],
        "windows": (
            Chart("the window's first reading", "Y", windows, (-0.5, 2.5), x_limits=span),
            f"Each of the {len(y)} windows gives a value of Y. Their least noisy mean is η.",
        ),
        "weighted": (
            replace(pictures.added_up(terms, total, "η", "method"), y_limits=(-0.8, 2.4)),
            "That mean gives each reading a weight V. The sum of V × reading is η.",
        ),
        "fitted": (
            Chart("reading number", "reading", fit, (-1.5, 12), x_limits=span),
            "The fit puts A and B as far from its zero as suits the readings best. That distance is η.",
        ),
    }


def _run(n: int, sigma: float, seed: int) -> scene.SimulatedRun:
    return scene.run(per_reading(n, _ORDER, 3, 0.15, sigma=sigma, seed=seed))


def the_fit(n: int, sigma: float) -> Figures:
    run = _run(n, sigma, seed=26)
    numbers, span = np.arange(1, n + 1), (0, MOST_READINGS + 1)
    expected = run.fitted + run.filtered * signs(n)
    residuals = (run.readings - expected).round(12)
    dof = n - _ORDER - 1
    misses = upright_lines(numbers, expected, run.readings, meaning="error")
    fit = [*_fitted_lines(run), misses, *state_curves(run.readings)]
    left = [Curve("faint", span, [0, 0]), upright_lines(numbers, 0 * residuals, residuals, meaning="error")]
    left += state_curves(residuals, named=False)
    result, size = f"η = {number(run.filtered)}, with no ±", "Nothing is left over, so this run cannot tell its noise."
    if dof:
        s = math.sqrt(residuals @ residuals / dof)
        left.append(Curve("dashed", [*span, math.nan, *span], [s, s, math.nan, -s, -s], "± s"))
        result = f"η = {plus_minus(run.filtered, run.uncertainty)}"
        size = f"Their size is s = {number(s, 2)}, and the true noise is σ = {number(sigma)}."
    return {
        "fit-lines": (
            Chart("reading number", "reading", fit, (1, 8.5), x_limits=span),
            f"The fit gives {result}. It spends 3 readings on the offset, the slope and η, which leaves {dof}.",
        ),
        "left-over": (Chart("reading number", "residual", left, (-2, 2), x_limits=span), size),
    }


@lru_cache(maxsize=4)
def _many_runs(n: int) -> tuple[Array, Array]:
    """Each run's estimate and uncertainty."""
    zero = _run(n, 0, seed=0).readings
    noise = np.random.default_rng(_SEED).normal(0, _SIGMA, (MOST_READINGS, MOST_RUNS))[:n]
    runs = [scene.recorded_run(zero + column, _ORDER) for column in noise.T]
    return np.array([run.filtered for run in runs]), np.array([run.uncertainty for run in runs])


def intervals(runs: int, bar: str, n: int) -> Figures:
    """The estimates of many runs with their error bars, and how many cover the truth. `bar` is one of BARS."""
    dof = n - _ORDER - 1
    factor = coverage_factor(dof) if bar == "95" else float(bar)
    estimates, uncertainties = (values[:runs] for values in _many_runs(n))
    low, high = estimates - factor * uncertainties, estimates + factor * uncertainties
    numbers, covers = np.arange(1, runs + 1), (low <= 1) & (high >= 1)
    span = (-1, MOST_RUNS + 18)
    curves = [Curve("dashed", span, [1, 1], "true η")]
    curves += pictures.marked_intervals(numbers, estimates, (low, high.clip(max=2)), covers)
    curves.append(Curve("texts", [35], [2], texts=[f"{covers.sum()} reach it"]))
    curves.append(Curve("texts", [65], [2], texts=[f"{runs - covers.sum()} miss it"], meaning="error"))
    caption = f"{covers.sum()} of {counted(runs, 'bar')} reach the truth."
    if bar == "95":
        caption += f" With {n} readings, the 95 % interval is ± {factor:.1f} uncertainties."
    return {"intervals": (Chart("run", "estimate of η", curves, (0, 2.3), x_limits=span, last_tick=MOST_RUNS), caption)}


def each_term(slope: float, bend: float, p: int, n: int) -> Figures:
    i = np.arange(n)
    terms = {"offset": np.ones(n), "slope": slope * i, "bend": bend * i**2}
    offset, of_slope, of_bend = biases = [dust_to_zero(weights(n, p) @ term) for term in terms.values()]
    zero = np.sum(list(terms.values()), axis=0)
    curves = [Curve(look, i + 1, zero, meaning="plain") for look in ("line", "dots")]
    bars = [Curve(look, range(3), biases, meaning="error") for look in ("bars", "dots")]
    return {
        "zero": (
            Chart("reading number", "zero", curves, (0, 100), x_limits=(0.5, 6.5)),
            f"The zero is {polynomial([1, slope, bend])}, which runs through {', '.join(map(number, zero))}.",
        ),
        "terms": (
            Chart("", "bias of η", bars, (-0.2, 3), tuple(terms)),
            f"The offset adds {number(offset)} to the estimate, the slope {number(of_slope)}, and the bend "
            f"{number(of_bend)}.",
        ),
    }


def best_weights(n: int, p: int) -> Figures:
    """The best weights beside those of the plain mean of Y, and the rounding error of the paper's formula."""
    equal = paper.matrix(n, p).mean(axis=0)
    numbers = np.arange(1, n + 1)
    lengths = sorted({n, *np.geomspace(p + 1, 120, 14).round().astype(int).tolist()})
    errors = np.clip([paper.inversion_error(length, p) for length in lengths], 1e-17, 1e3)
    sizes = [
        Curve("rings", numbers, n * abs(equal), "plain mean of Y", meaning="plain"),
        Curve("dots", numbers, n * abs(weights(n, p)), "best"),
    ]
    failure = [
        Curve("line", lengths, errors, "inverting K", meaning="error"),
        Curve("here", [n], [errors[lengths.index(n)]], "your N"),
    ]
    return {
        "best": (
            Chart("reading number", "|weight| × N", sizes, (0, 3)),
            f"The plain mean of Y wastes the readings at both ends, and costs "
            f"{percent(dust_to_zero(np.sqrt(n * equal @ equal) - 1))}. The best weights cost {percent(cost(n, p))}.",
        ),
        "inversion": (
            Chart("number of readings N", "relative error of V", failure, (1e-17, 1e4), logarithmic=True),
            f"Typed in as printed, the formula is wrong by {number(paper.inversion_error(n, p), 2)} of the largest "
            "weight here. The fit that this package uses stays at rounding level.",
        ),
    }


def weights_figure() -> LessonFigure:
    titles = {"best": "Two ways to average Y", "inversion": "The printed formula's error"}
    return charts(best_weights, titles, **size_sliders(15, 120, 2, 8))


TASKS: Tasks = {
    "3.5": lambda: charts(
        cancelling,
        {"cancelling": Panel("Drift, times weight, added up", GridPlot, (1040, 350))},
        **size_sliders(8, 20, 2, 4, lowest=(3, 1)),
        drift=Dropdown(options=list(_SHAPES), value="a slope", description="The drift"),
    ),
    "3.1": WeightsGame,
    "one method": lambda: charts(
        one_method,
        {"windows": "Windows", "weighted": "Weights × readings", "fitted": "A fit"},
        p=order_slider(3, 1, 4),
        bend=Slider("Bend", 0.02, 0, 0.05, 0.01),
        sigma=Slider("Noise σ", 0.3, 0, 0.6, 0.1),
    ),
    "3.4": lambda: charts(
        intervals,
        {"intervals": "Run after run, each with its bar"},
        runs=Slider("Runs", 1, 1, MOST_RUNS),
        bar=Dropdown(options=[(label, key) for key, label in BARS.items()], description="Each bar is"),
        n=Slider("Readings N", 12, 5, MOST_READINGS),
    ),
    "3.3": lambda: charts(
        the_fit,
        {"fit-lines": "The readings and their fit", "left-over": "The residuals"},
        main="fit-lines",
        n=Slider("Readings N", 12, 3, MOST_READINGS),
        sigma=Slider("Noise σ", 0.5, 0.1, 0.7, 0.1),
    ),
    "3.2": lambda: charts(
        each_term,
        {"zero": "The drifting zero", "terms": "The bias from each part of it"},
        slope=Slider("Slope", 2, 0, 4, 0.5),
        bend=Slider("Bend", 1, 0, 3, 0.5),
        p=order_slider(2, 2, 3),
        n=Slider("Readings N", 5, 5, 6),
    ),
}
QUESTIONS = {
    "3.5": Question(
        "With eight readings on a slope, the plain average's sum ends at −0.3. Where does it end if you add a ninth "
        "reading, an A?",
        (
            Answer("Further from zero", "The zero is highest at that reading, but an A is added, not subtracted."),
            Answer("At −0.3 again", "That holds for every even N, in which each A has a later B."),
            right("At zero", "The As are now read at the same mean time as the Bs, so the slope drops out."),
        ),
        "Set N to 9.",
        answer_at={"n": 9, "drift": "a slope"},
        further="Choose a bend, and find the order that cancels it.",
    ),
    "3.1": Question(
        "Five readings, A B A B A, are to cancel an offset and a slope. Which weights do that with the least noise?",
        (
            Answer("1, −1, 1, −1, 1", "Equal sizes have the least noise, but these sum to 1: an offset gets through."),
            Answer("1, −2, 1, 0, 0", "They cancel the drift, but waste two readings, at a cost of 36.9 %."),
            Answer("1, −2, 2, −2, 1", "They are the plain mean of two ABA blocks. Their cost of 4.58 % can be beaten."),
            right(
                "None of these",
                "The best are 2, −3, 2, −3, 2, at a cost of 2.06 %. As N is odd, that is the plain average.",
            ),
        ),
        "Keep the three As at 2, and move both Bs alike until the offset and the slope are cancelled.",
        answer_at={"v2": -3, "v4": -3},
        shows_answer=has_found_v,
        further="Set N to 6, where the plain average fails, and show V.",
    ),
    "3.4": Question(
        "Each run gives η with a bar of ± one uncertainty. Of 100 runs, how many of those bars reach the truth?",
        (
            Answer("Nearly all", "A standard uncertainty is a typical error, and not the largest."),
            right("About two in three", "So one sound result in three is further off than its ± says."),
            Answer("About half", "Errors are more often small than large, so it is more than half."),
        ),
        "Add run after run, up to 100.",
        answer_at={"runs": 100, "bar": "1"},
        further="Widen the bars to two uncertainties. Lower N to 5, and see whether that is still enough.",
    ),
    "3.3": Question(
        "These twelve readings leave residuals of about the size of their noise. How large are the residuals of a run "
        "of only three readings?",
        (
            Answer("About the same", "The noise is the same, but the fit follows more of it when readings are few."),
            Answer("Larger", "The result is less certain, but the fit passes closer to the readings."),
            right("Exactly zero", "An offset, a slope and η can meet any three readings, whatever their noise."),
        ),
        "Lower N to 3.",
        answer_at={"n": 3},
        is_optional=True,
        further="Raise N to 21, and compare s with σ.",
    ),
    "3.2": Question(
        "The zero is 1 + 2x + x², so its slope is 2 and its bend is 1. With five readings, order 2 leaves a bias of "
        "0.833. What is the bias if the slope is doubled and the bend is tripled?",
        (
            right(2.5, "A weighted sum treats each term by itself. The slope gives 0, and the bend 3 × 0.833."),
            Answer(5, "The slope is cancelled exactly, however large it is."),
            Answer(0.833, "The slope makes no difference, but the bend leaks in proportion to its size."),
            Answer(7.5, "The bend multiplies x², but is not itself squared."),
        ),
        "Set the slope to 4 and the bend to 3.",
        tolerance=0.04,
        answer_at={"slope": 4, "bend": 3, "p": 2, "n": 5},
        is_optional=True,
        further="Remove the bias with p alone, and with N alone.",
    ),
}
