"""What the lessons show: their questions, live figures and exercises."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import traitlets
from ipywidgets import Dropdown

from .. import validation
from ..plotting.base import Panel
from ..plotting.charts import ChartPlot, MatrixPlot
from ..teaching import figures, filtering
from ..teaching.questions import QUESTIONS, RELEASED_NAMES, own_question
from .challenge import Challenge as Challenge
from .controls import LazyFold, Slider, colour_dropdown, size_sliders
from .game import WeightsGame as WeightsGame
from .prediction import Prediction
from .record import RecordFigure as RecordFigure
from .tasks import TASKS
from .tasks import LessonFigure as LessonFigure
from .view import View

_RESPONSE = Panel("The response to each frequency", ChartPlot, (520, 240))


def task(name: str) -> View:
    """One of the course's tasks: a live figure, beside its question if it has one.

    name: a question's, such as "2.1", or a figure's, such as "Figure 1".

    Returns the view.

    >>> list(task("1.3").controls)
    ['n']
    """
    view = TASKS[validation.one_of("The task", name, TASKS)]()
    if name in QUESTIONS:
        view.pose(predict(name))
    return view


def predict(name: str) -> Prediction:
    """One of the course's questions.

    name: its lesson and its number there, such as "2.1".

    Returns a widget that shows the answer only once the student has committed to their own, and asks for it.

    >>> predict("4.2")  # doctest: +ELLIPSIS
    Predict. With 13 readings, ...
    """
    name = validation.one_of("The question", RELEASED_NAMES.get(name, name), QUESTIONS)
    return Prediction(QUESTIONS[name], name)


def ask(
    text: str, answers: Mapping[Any, str], right: str | float, *, check: str = "", tolerance: float | None = None
) -> Prediction:
    """A question of your own, which works as the course's do.

    text: the question. It and the answers are plain text, so write σ and η as such, and not in LaTeX.
    answers: for each answer, the reason why it is right or wrong. They are offered in this order.
    right: the answer that is right.
    check: how to find out on a figure. It is said after the student commits, and the answer then waits for a button.
    tolerance: with this, the student types a number, which counts as the nearest answer if it is this close.

    Returns the widget.

    >>> ask("Is p = 2 enough for a bend?", {"Yes": "It cancels only a line.", "No": "A bend needs 3."}, right="No")
    Predict. Is p = 2 enough for a bend? (Yes) (No)
    """
    return Prediction(own_question(text, answers, right, check, tolerance))


def optional(title: str, figure: Callable[[], View] | str) -> LazyFold:
    """A figure behind a button. If it is the name of a task, the lesson's text about that task opens with it."""
    if isinstance(figure, str):
        name = validation.one_of("The task", figure, TASKS)
        return LazyFold(f"Optional: {title}", partial(task, name), name.replace(" ", "-"))
    return LazyFold(f"Optional: {title}", figure)


def patterns_figure(slope: float = 0.6) -> LessonFigure:
    return LessonFigure(
        figures.patterns,
        {
            "pattern": Panel("Twelve readings without noise", ChartPlot),
            "pattern-bias": Panel("Each pattern's bias", ChartPlot),
        },
        pattern=Dropdown(options=figures.PATTERNS, description="Pattern"),
        slope=Slider("Slope", slope, -1, 1, 0.1),
        curvature=Slider("Bend", 0, -0.06, 0.06, 0.01),
    )


def steps_figure() -> LessonFigure:
    panels = {
        "window": Panel("1. The window slides along the readings", ChartPlot),
        "filtered": Panel("2. Each place gives one value of Y", ChartPlot),
        "shares": Panel("3. The best mean of Y gives each reading a weight", ChartPlot),
        "sum": Panel("4. The sum is the estimate", ChartPlot),
    }
    order = Slider("Order p", 2, 1, 4)
    window = Slider("Window at", 1, 1, filtering.STEP_READINGS - 1)
    traitlets.dlink((order, "value"), (window, "ceiling"), lambda p: filtering.STEP_READINGS - p)
    return LessonFigure(
        filtering.steps,
        panels,
        window=window,
        p=order,
        slope=Slider("Slope", 0.6, -1, 1, 0.1),
        bend=Slider("Bend", 0, -0.2, 0.2, 0.05),
        sigma=Slider("Noise σ", 0, 0, 1, 0.1),
    )


def covariance_figure() -> LessonFigure:
    panels = {
        "readings-cloud": Panel("Two readings", ChartPlot, (520, 240)),
        "filtered-cloud": Panel("Two values of Y", ChartPlot, (520, 240)),
    }
    return LessonFigure(filtering.clouds, panels, p=Slider("Order p", 0, 0, 6), apart=Slider("Apart by", 1, 1, 7))


def response_figure() -> LessonFigure:
    panels = {"swing": Panel("A zero that swings", ChartPlot, (520, 240)), "response": _RESPONSE}
    period = Slider("Period", filtering.SLOW_PERIOD, 2, 60, 0.5, knee=20)
    return LessonFigure(filtering.swing, panels, **size_sliders(30, 60, 1, 6, lowest=(7, 1)), period=period)


def filter_figure() -> LessonFigure:
    panels = {
        "coefficients": Panel("The coefficients", ChartPlot, _RESPONSE.size),
        "response": _RESPONSE,
        "matrix": Panel("The filter as a matrix, H", MatrixPlot),
        "covariance": Panel("The covariance K of Y, for σ = 1", MatrixPlot),
    }
    return LessonFigure(filtering.filtering, panels, **size_sliders(12, 30, 2, 6))


def weights_figure() -> LessonFigure:
    panels = {
        "best": Panel("Two ways to average Y", ChartPlot),
        "inversion": Panel("The printed formula's error", ChartPlot),
    }
    return LessonFigure(figures.best_weights, panels, **size_sliders(15, 120, 2, 8))


def cost_figure() -> LessonFigure:
    panels = {
        "mirror": Panel("W, the best weights for Y", ChartPlot),
        "staircase": Panel("Cost against order", ChartPlot),
    }
    return LessonFigure(figures.symmetry, panels, **size_sliders(12, 40, 2, 10))


def assumptions_figure(colour: str = "1/f", lost: int = 10) -> LessonFigure:
    return LessonFigure(
        figures.assumptions,
        {
            "trace": Panel("The noise", ChartPlot),
            "spectrum": Panel("Its spectrum", ChartPlot),
            "colour": Panel("True and stated uncertainty", ChartPlot),
            "gaps": Panel("A lost reading and a pause", ChartPlot),
        },
        n=Slider("Readings N", 100, 8, 200, 4),
        colour=colour_dropdown("Noise", colour),
        lost=Slider("Lose no.", lost, 0, 20),
        pause=Slider("Pause after 7", 0, 0, 10, 0.5),
    )
