"""A question that the student answers before seeing the answer."""

from dataclasses import asdict
from html import escape
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from ..teaching.questions import Question
from .assets import LOOK, asset
from .still import display_still, is_voila


class Prediction(anywidget.AnyWidget):
    _esm = asset("dom.js", "notebook.js", "prediction.js")
    _css = asset(LOOK, "prediction.css")
    identity = traitlets.Unicode().tag(sync=True)
    question: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, question: Question) -> None:
        super().__init__(question=asdict(question), identity=uuid4().hex)

    def __repr__(self) -> str:
        """The question, and not its answer."""
        choices = [f" ({answer['given']})" for answer in self.question["answers"] if self.question["tolerance"] is None]
        return f"Predict. {self.question['text']}{''.join(choices)}"

    def _ipython_display_(self) -> None:
        from IPython.display import display

        live, metadata = self._repr_mimebundle_() or ({}, {})
        display(live | {"text/plain": ""}, metadata=metadata, raw=True)
        self.display_still()

    def display_still(self) -> None:
        if not is_voila():
            display_still(self.identity, f"<p>{escape(repr(self))}</p>", {"text/plain": repr(self)})
