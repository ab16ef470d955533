"""What the lessons show. Each lesson's figures, questions and tasks are in a module of its own.

The questions are kept out of the notebooks, where their answers could be read beforehand.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ... import validation
from ...teaching.questions import RELEASED_NAMES, own_question
from ..controls import LazyFold
from ..prediction import Prediction
from ..view import View
from . import (
    lesson1_drift,
    lesson2_filter,
    lesson3_weights,
    lesson4_cost,
    lesson5_assumptions,
    lesson6_planning,
    lesson7_analysis,
)
from .card import LessonFigure as LessonFigure
from .card import Tasks

# Figures by name, without a question. Those that the course no longer shows were released, and so stay.
from .lesson1_drift import patterns_figure as patterns_figure
from .lesson2_filter import filter_figure as filter_figure
from .lesson2_filter import response_figure as response_figure
from .lesson2_filter import steps_figure as steps_figure
from .lesson3_weights import WeightsGame as WeightsGame
from .lesson3_weights import weights_figure as weights_figure
from .lesson4_cost import cost_figure as cost_figure
from .lesson5_assumptions import RecordFigure as RecordFigure
from .lesson5_assumptions import assumptions_figure as assumptions_figure
from .lesson8_challenge import Challenge as Challenge

_LESSONS = (
    lesson1_drift,
    lesson2_filter,
    lesson3_weights,
    lesson4_cost,
    lesson5_assumptions,
    lesson6_planning,
    lesson7_analysis,
)
TASKS: Tasks = {name: build for lesson in _LESSONS for name, build in lesson.TASKS.items()}
# Each has its task's name, which is its lesson and a number, since a word could give the answer away.
QUESTIONS = {name: question for lesson in _LESSONS for name, question in lesson.QUESTIONS.items()}
covariance_figure = TASKS["2.3"]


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
