"""What every view is: controls that edit a settings value, beside a board that shows it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from html import escape
from threading import get_ident
from typing import Any

import ipywidgets
import traitlets

from ..noise import COLOURS
from ..plotting.base import Panel
from ..validation import Progress
from .board import Board


def text(content: str, *classes: str) -> ipywidgets.HTML:
    return ipywidgets.HTML(escape(content), _dom_classes=classes)


def colour_dropdown(label: str, value: str = "white") -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(options=[(name, key) for key, name in COLOURS.items()], value=value, description=label)


def size_sliders(n: int, longest: int, p: int, highest: int) -> dict[str, ipywidgets.IntSlider]:
    """The sliders of N and p, with p kept below N."""
    length = ipywidgets.IntSlider(n, min=2, max=longest, description="N readings")
    order = ipywidgets.IntSlider(p, min=0, max=highest, description="p order")
    traitlets.dlink((length, "value"), (order, "max"), lambda n: min(highest, n - 1))
    return {"n": length, "p": order}


def group(*children: ipywidgets.Widget) -> ipywidgets.VBox:
    """Controls that stay together when the page rearranges itself."""
    return ipywidgets.VBox(children, _dom_classes=["aba-controls"])


class View(ipywidgets.VBox):
    """Subclasses say how to `read` the controls and how to `draw` what was read."""

    _style_class = "aba-view"

    def __init__(self, panels: Mapping[str, Panel], controls: Mapping[str, Any], layout: Sequence[Any]) -> None:
        self.board = Board(panels, on_resize=self.refresh)
        self.controls = controls
        self._editors: set[int] = set()  # threads that are changing controls themselves
        columns = ipywidgets.Box([group(*layout), self.board], _dom_classes=["aba-columns"])
        self._notice = text("", "aba-notice")
        super().__init__([self._notice, columns], _dom_classes=self._style_class.split())
        for name, control in controls.items():
            control.add_class(f"aba-control-{name}")
            control.observe(self.refresh, "value")

    def notify(self, message: str) -> None:
        """Show a notice above the view; an empty one takes it away."""
        self._notice.value = escape(message)

    def read(self) -> Any:
        """The controls' state, as one value. Runs on the kernel's thread, so it must be quick."""
        return {name: control.value for name, control in self.controls.items()}

    def draw(self, settings: Any, progress: Progress) -> None:
        raise NotImplementedError

    def refresh(self, _: object = None, patience: float = 0.5) -> None:
        if not self.is_editing:
            with self.editing():
                settings = self.read()
            self.board.submit(partial(self.draw, settings), patience)

    def start(self) -> None:
        """Draw for the first time, and return when the pictures are there."""
        self.refresh()
        self.board.wait()

    @contextmanager
    def editing(self) -> Iterator[None]:
        """Change controls without drawing each step on the way."""
        was_editing = self.is_editing
        self._editors.add(get_ident())
        try:
            yield
        finally:
            if not was_editing:
                self._editors.discard(get_ident())

    @property
    def is_editing(self) -> bool:
        return get_ident() in self._editors
