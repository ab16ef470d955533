"""Lets a page run a notebook's cell after it has opened, so that its first figure need not wait for the others."""

import ast
import logging
from typing import Any

import anywidget
import ipywidgets

from .controls import text
from .frontend import asset


class _Placeholder(anywidget.AnyWidget):
    """Holds a figure's place, and sends a message when the page is ready for the figure."""

    _esm = asset("later.js")


class Later(ipywidgets.VBox):
    """Runs a cell's `source` once the page is ready, and shows its last value. `names` are the notebook's globals."""

    def __init__(self, source: str, names: dict[str, Any]) -> None:
        self._source, self._names = source, names
        self._placeholder = _Placeholder()
        self._placeholder.on_msg(self._run)
        super().__init__([self._placeholder], layout={"overflow": "visible", "margin": "0"})

    def _run(self, *_: object) -> None:
        self._placeholder.on_msg(self._run, remove=True)
        try:
            *statements, last = ast.parse(self._source).body
            exec(ast.unparse(ast.Module(statements, [])), self._names)
            self.children = [eval(ast.unparse(last), self._names)]
        except Exception as error:  # Voilà would hide it, and leave a gap
            logging.getLogger(__name__).exception("A view failed")
            self.children = [text(f"This figure could not be made ({error!r}). Reload the page.", "aba-error")]
