"""The questions that students answer before they try a figure. The course's own are in `widgets/lessons`."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from .. import validation
from ..wording.text import listed


@dataclass(frozen=True)
class Answer:
    given: str | float
    reason: str
    is_right: bool = False


@dataclass(frozen=True)
class Question:
    """A multiple-choice question. With a `tolerance` it asks for a number, and its wrong answers are the likely slips.

    A browser keeps a student's answer as its text, so the choices of a released question are never reworded.
    """

    text: str
    answers: tuple[Answer, ...]
    check: str  # how to find out on the figure
    tolerance: float | None = None
    answer_at: dict[str, Any] = field(default_factory=dict)  # the controls' values at which the figure shows the answer
    shows_answer: Callable[[Mapping[str, Any]], bool] | None = None  # for one that other values show too
    further: str = ""  # what else to try, once the answer is known
    is_optional: bool = False  # it is in a fold, and a lesson is done without it

    def for_page(self) -> dict[str, Any]:
        """What the browser needs in order to ask it and to judge an answer."""
        return {name: part for name, part in asdict(self).items() if name not in ("answer_at", "shows_answer")}


def own_question(
    text: str, answers: Mapping[Any, str], right: str | float, check: str, tolerance: float | None
) -> Question:
    """Builds a lecturer's own question from the arguments of `lessons.ask`, and checks them."""
    if not isinstance(answers, Mapping) or not answers:
        raise ValueError("answers must be a dictionary from each answer to the reason why it is right or wrong.")
    if right not in answers:
        raise ValueError(f"right must be one of the answers: {listed(list(answers))}; got {right!r}.")
    if tolerance is None:
        choices = (Answer(str(given), str(reason), given == right) for given, reason in answers.items())
        return Question(str(text), tuple(choices), str(check))
    numbers = [
        Answer(validation.finite("With a tolerance, each answer", given), str(reason), given == right)
        for given, reason in answers.items()
    ]
    return Question(str(text), tuple(numbers), str(check), validation.positive("tolerance", tolerance, or_zero=True))


def right(given: str | float, reason: str) -> Answer:
    return Answer(given, reason, is_right=True)


# What 0.2.0 called the course's questions.
RELEASED_NAMES = {
    "slope": "1.1",
    "bend": "1.2",
    "averaging": "1.3",
    "window": "2.1",
    "zigzag": "2.2",
    "spreadsheet": "2.3",
    "swing": "2.4",
    "cheapest": "3.1",
    "parabola": "3.2",
    "ninth": "4.1",
    "free": "4.2",
    "quiet": "5.1",
    "enough": "5.2",
    "wander": "5.3",
    "deleted": "5.4",
    "halve": "6.1",
    "cycle": "6.2",
    "outlier": "7.1",
    "temperature": "7.2",
}
