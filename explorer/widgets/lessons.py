"""What the lessons show: their questions, live figures and exercises."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .. import validation
from ..teaching import figures, filtering
from ..teaching.questions import QUESTIONS, RELEASED_NAMES, own_question
from .challenge import Challenge as Challenge
from .controls import LazyFold, Slider, colour_dropdown, size_sliders
from .game import WeightsGame as WeightsGame
from .prediction import Prediction
from .record import RecordFigure as RecordFigure
from .tasks import NOISE_TITLES, OPTIONAL, TASKS, charts, gap_sliders, pattern_dropdown, swing_charts
from .tasks import LessonFigure as LessonFigure
from .view import View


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


# Figures by name, without a question. Those that the course no longer shows were released, and so stay.
steps_figure = OPTIONAL["every step"]
filter_figure = OPTIONAL["the matrices"]
weights_figure = OPTIONAL["the best weights"]
cost_figure = OPTIONAL["the weights of Y"]
covariance_figure = TASKS["2.3"]


def patterns_figure(slope: float = 0.6) -> View:
    titles = {"pattern": "Twelve readings without noise", "pattern-bias": "Each pattern's bias"}
    drift = {"slope": Slider("Slope", slope, -1, 1, 0.1), "curvature": Slider("Bend", 0, -0.06, 0.06, 0.01)}
    return charts(figures.patterns, titles, pattern=pattern_dropdown(), **drift)


def response_figure() -> View:
    return swing_charts(filtering.swing, **size_sliders(30, 60, 1, 6, lowest=(7, 1)))


def assumptions_figure(colour: str = "1/f", lost: int = 10) -> View:
    titles = {**NOISE_TITLES, "colour": "True and stated uncertainty", "gaps": "A lost reading and a pause"}
    noise = {"n": Slider("Readings N", 100, 8, 200, 4), "colour": colour_dropdown("Noise", colour)}
    return charts(figures.assumptions, titles, **noise, **gap_sliders(lost))
