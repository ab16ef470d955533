"""A question that the student answers before seeing the answer."""

from dataclasses import asdict
from typing import Any

import anywidget
import traitlets

from ..teaching.questions import Question
from .assets import asset


class Prediction(anywidget.AnyWidget):
    _esm = asset("dom.js", "prediction.js")
    _css = asset("prediction.css")
    question: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, question: Question) -> None:
        super().__init__(question=asdict(question))

    def __repr__(self) -> str:
        """What a notebook without a kernel shows: the question, and not its answer."""
        choices = [f" ({answer['given']})" for answer in self.question["answers"] if self.question["tolerance"] is None]
        return f"Predict. {self.question['text']}{''.join(choices)}"
