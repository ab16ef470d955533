"""A question that the student answers before seeing the answer."""

from collections.abc import Mapping
from html import escape
from typing import Any
from uuid import uuid4

import anywidget
import traitlets
from IPython.display import display

from ..teaching.questions import Question
from ..wording.document import LOOK
from .frontend import asset, display_still, is_voila


class Prediction(anywidget.AnyWidget):
    """A question's form.

    The browser keeps the answer under its `name`, and holds back the notebook's text of class aba-after-`name`.
    """

    _esm = asset("dom.js", "notebook.js", "answers.js", "prediction.js")
    _css = asset(LOOK, "prediction.css")
    identity = traitlets.Unicode().tag(sync=True)
    name = traitlets.Unicode().tag(sync=True)
    question: Any = traitlets.Dict().tag(sync=True)
    is_shown = traitlets.Bool().tag(sync=True)  # whether the figure beside it now shows the answer
    is_told = traitlets.Bool().tag(sync=True)  # whether the student has been told it

    def __init__(self, question: Question, name: str = "") -> None:
        self.answer_at, self._shows_answer = question.answer_at, question.shows_answer
        super().__init__(question=question.for_page(), name=name or question.text, identity=uuid4().hex)

    def follow(self, values: Mapping[str, Any]) -> None:
        """Set `is_shown` from the values of the controls of its figure."""
        self.is_shown = self._shows_answer(values) if self._shows_answer else self.answer_at.items() <= values.items()

    def __repr__(self) -> str:
        """The question and its choices, without the answer."""
        choices = [f" ({answer['given']})" for answer in self.question["answers"] if self.question["tolerance"] is None]
        return f"Predict. {self.question['text']}{''.join(choices)}"

    def _ipython_display_(self) -> None:
        live, metadata = self._repr_mimebundle_() or ({}, {})
        display(live | {"text/plain": ""}, metadata=metadata, raw=True)
        self.display_still()

    def display_still(self) -> None:
        if not is_voila():
            (right,) = (answer for answer in self.question["answers"] if answer["is_right"])
            answer = escape(f"{right['given']}. {right['reason']}")
            html = f"<p>{escape(repr(self))}</p><details><summary>The answer</summary><p>{answer}</p></details>"
            display_still(self.identity, html, {"text/plain": repr(self)})
