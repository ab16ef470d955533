"""Lesson 1: why drift biases a difference."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from ipywidgets import Dropdown

from ...fitting import model
from ...plotting.explore import RunPlot
from ...plotting.plot import Panel
from ...teaching import captions, many_runs, scene
from ...teaching.examples import per_reading
from ...teaching.pictures import bar_chart
from ...teaching.questions import Answer, Question, right
from ...teaching.settings import Settings
from ...wording.charts import Chart, Curve, Figures, dust_to_zero
from ...wording.text import number, percent
from ..controls import Slider
from ..film import Film
from .card import LessonFigure, Tasks, charts

PATTERNS = ("AB", "ABA", "ABBA")
STEADY = per_reading(12, 1, 2, 0.6)
_LOWEST_READING, _HIGHEST_READING = -3.0, 8.0  # an axis that holds the slopes and bends, with names below them


def experiment(slope: float, sigma: float) -> dict[str, Any]:
    s = per_reading(12, 3, 8, slope, sigma=sigma)
    run = scene.run(s)
    caption = "Apart from noise, A lies above the zero and B below it. That distance is the number that we want."
    film = Film.of_readings(run, "experiment", partial(captions.headline, s))
    return {"experiment": (run, caption), "headline": film.headline(run), "film": film}


def state_codes(pattern: str, n: int) -> np.ndarray:
    """The pattern repeated to n readings, as 0 for A and 1 for B."""
    return np.resize([state == "B" for state in pattern], n).astype(np.int8)


def patterns(pattern: str, slope: float, curvature: float) -> Figures:
    """Twelve noiseless readings of η = 1, and the mean of the A readings against the mean of the B readings."""
    i = np.arange(12)
    drift = slope * i + curvature * i**2
    plain = {name: model.build_design(state_codes(name, 12), 1).weights() for name in PATTERNS}
    biases = {name: dust_to_zero(v @ drift) for name, v in plain.items()}
    is_b = state_codes(pattern, 12) == 1
    readings = drift + np.where(is_b, -1, 1)
    states = {"A": ~is_b, "B": is_b}
    curves = [Curve(state, i[own] + 1, readings[own], state) for state, own in states.items()]
    centres = [i[own].mean() + 1 for own in states.values()]
    means = [readings[own].mean() for own in states.values()]
    # The lines are drawn backwards, so that they are named at the right, where the axis leaves room.
    curves += [Curve("hidden", i[::-1] + 1, drift[::-1], "zero"), Curve("here", centres, means)]
    for state, mean in zip(states, means, strict=True):
        curves.append(Curve("level", (12.5, 0.5), [mean] * 2, f"mean of {state}", meaning=state))
    limits = (min(_LOWEST_READING, float(readings.min()) - 0.5), max(_HIGHEST_READING, float(readings.max()) + 0.4))
    estimates = [Curve("bars", [0], [1 + biases[pattern]], meaning="plain"), Curve("dashed", [-1, 1], [1, 1], "true η")]
    blocks = {name: biases[name] for name in PATTERNS[1:]}
    costs = ", ".join(f"{name} {percent(dust_to_zero(np.sqrt(12 * v @ v) - 1))}" for name, v in plain.items())
    return {
        "pattern": (
            Chart("reading number", "reading", curves, limits, x_limits=(0.5, 14.6), last_tick=12),
            f"The rings show that on average, A is read at time {number(centres[0])} and B at time "
            f"{number(centres[1])}. Their means are {number(dust_to_zero(means[0] - means[1]))} apart.",
        ),
        "estimate": (
            Chart("", "estimate of η", estimates, (0, 1.2), (pattern,), x_limits=(-1, 1)),
            f"Half the gap between the means is {number(1 + biases[pattern])}, and the true η is 1.",
        ),
        "block-bias": (
            bar_chart("bias of η", blocks, (0, 0.06), "error"),
            f"The bias is {number(blocks['ABA'])} for ABA, and {number(blocks['ABBA'])} for ABBA.",
        ),
        "pattern-bias": (
            bar_chart("bias of η", biases, (-1, 1), "error"),
            f"Bias: {', '.join(f'{name} {number(b)}' for name, b in biases.items())}. Statistical cost: {costs}.",
        ),
    }


def histogram(settings: Settings, name: str, limits: tuple[float, float]) -> tuple[Chart, float, float]:
    """The estimates of many runs beside the truth, with their centre and their standard deviation."""
    scatter = many_runs.scatter(settings)
    x, y = scatter.filtered.outline.T
    outline = Curve("filled", x, y, name, meaning="plain" if settings.p == 1 else "method")
    curves = [outline, Curve("dashed", [settings.signal] * 2, [0, 1.2], "true η")]
    chart = Chart("estimate of η", "how often", curves, (0, 1.2), x_limits=limits)
    return chart, scatter.filtered.centre, math.sqrt(scatter.predicted_variance)


def longer_run(n: int) -> Figures:
    chart, centre, spread = histogram(replace(STEADY, n=n), "plain average", (0.3, 1.3))
    caption = (
        f"These are the plain averages of {STEADY.trials:,} simulated runs of {n} readings. They scatter by "
        f"{number(spread, 2)} around {number(centre)}, and the truth is 1."
    )
    if n % 2:
        caption += " An odd run ends on an A, like one long ABA, so the slope drops out. Lesson 3 comes back to that."
    return {"histogram": (chart, caption)}


def _pattern_dropdown() -> Dropdown:
    return Dropdown(options=PATTERNS, description="Pattern")


def patterns_figure(slope: float = 0.6) -> LessonFigure:
    titles = {"pattern": "Twelve readings without noise", "pattern-bias": "Each pattern's bias"}
    drift = {"slope": Slider("Slope", slope, -1, 1, 0.1), "curvature": Slider("Bend", 0, -0.06, 0.06, 0.01)}
    return charts(patterns, titles, pattern=_pattern_dropdown(), **drift)


TASKS: Tasks = {
    "the experiment": lambda: charts(
        experiment,
        {"experiment": Panel("The readings", RunPlot, (600, 210), has_bench=True, has_headline=True)},
        slope=Slider("Slope", -0.4, -1, 1, 0.1),
        sigma=Slider("Noise σ", 0.1, 0, 1, 0.05),
    ).add_class("aba-experiment"),
    "1.1": lambda: charts(
        partial(patterns, curvature=0),
        {"pattern": "Twelve readings without noise", "estimate": "Their plain average"},
        main="pattern",
        slope=Slider("Slope", 0, 0, 0.6, 0.1),
        pattern=_pattern_dropdown(),
    ),
    "1.2": lambda: charts(
        partial(patterns, pattern="ABBA", slope=0),
        {"pattern": "Three blocks of ABBA", "block-bias": "The bias of each pattern"},
        curvature=Slider("Bend", 0, 0, 0.05, 0.01),
    ),
    "1.3": lambda: charts(
        longer_run, {"histogram": "The plain average over many runs"}, n=Slider("Readings N", 12, 4, 200, 2)
    ),
}
QUESTIONS = {
    "1.1": Question(
        "The true η is 1, and the zero climbs by 0.6 from each reading to the next. What does the plain average of "
        "twelve noiseless readings, ABAB…, give for η?",
        (
            right(0.7, "Each B is read one step after its A, so A − B shrinks by 0.6, and η by half of that."),
            Answer(1, "That needs A and B to be read at the same average time, and here B is always later."),
            Answer(0.4, "The step of 0.6 is taken off A − B, and η is only half of A − B."),
            Answer(1.3, "The size is right, but it is B that is read later, and B is subtracted."),
        ),
        "Set the slope to 0.6.",
        tolerance=0.02,
        answer_at={"slope": 0.6, "pattern": "AB"},
        further="Choose the pattern ABBA, and watch the two rings.",
    ),
    "1.2": Question(
        "ABA and ABBA both cancel a straight drift. What if the drift bends upwards?",
        (
            Answer("Both still cancel it", "The same average time cancels only a straight line."),
            Answer("Both are biased, ABA more", "ABA is the shorter block, so the drift has less room to bend in it."),
            right(
                "Both are biased, ABBA more",
                "Both have A on the outside, where a bend lifts it most, and ABBA is longer. A bend of 0.04 biases ABA "
                "by 0.02 and ABBA by 0.04.",
            ),
        ),
        "Set the bend to 0.04.",
        answer_at={"curvature": 0.04},
        is_optional=True,
    ),
    "1.3": Question(
        "The zero still climbs by 0.6 per reading. What happens to the plain average's bias if you take 200 readings "
        "instead of 12?",
        (
            Answer("It shrinks", "Noise averages away because its sign varies. This error is alike in every pair."),
            right("It stays the same", "It is −0.3 in every pair. The histogram narrows, but around the wrong value."),
            Answer("It grows", "The zero does travel further, but only its step within a pair matters."),
        ),
        "Raise N to 200.",
        answer_at={"n": 200},
    ),
}
