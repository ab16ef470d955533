"""The base of every view: controls that edit a settings value, beside a board that shows it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from threading import get_ident
from typing import Any

import ipywidgets

from ..plotting.plot import Panel
from ..validation import Progress
from .board import Board
from .controls import Slider, group, text
from .frontend import ShownWithStill, is_voila, styled


class View(ShownWithStill):
    """A column of controls beside a board. Subclasses say how to `read` the controls and `draw` what was read."""

    _style_class = "aba-view"

    def __init__(self, panels: Mapping[str, Panel], controls: Mapping[str, Any], layout: Sequence[Any]) -> None:
        """`controls` are the widgets whose values are read, by name, and `layout` is the column that shows them."""
        self.board = Board(panels, self.use_spot)
        self.controls = controls
        self._editors: set[int] = set()  # threads that are changing controls themselves
        self._column = group(*layout)
        columns = styled(ipywidgets.Box([self._column, self.board]), "aba-columns")
        self._notice = text("", "aba-notice")
        super().__init__([self._notice, columns])
        styled(self, self._style_class)
        for name, control in controls.items():
            control.add_class(f"aba-control-{name}")
            control.observe(self.refresh, "value")

    def notify(self, message: str) -> None:
        """Show a notice above the view; an empty one takes it away."""
        self._notice.say(message)

    def read(self) -> Any:
        """The controls' state, as one value. Runs on the kernel's thread, so it must be quick."""
        return {name: c.allowed if isinstance(c, Slider) else c.value for name, c in self.controls.items()}

    def draw(self, settings: Any, progress: Progress) -> None:
        """Compute the results and `show` them on the board. Runs on the worker's thread."""
        raise NotImplementedError

    def annotate(self, settings: Any) -> None:
        """Update the notes and labels among the controls, once the drawing has been started."""

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        """Respond to a click on a spot of a plot, or to its being dragged to `value`."""

    def fill(self, values: Mapping[str, Any]) -> None:
        """Set controls by their names, without drawing."""
        with self.editing():
            for name, value in values.items():
                self.controls[name].value = value

    def refresh(self, change: Any = None, patience: float = 0.5) -> None:
        """Read the controls and draw, waiting up to `patience` seconds for the result."""
        if not self.is_editing:
            with self.editing():
                settings = self.read()
                self.board.submit(partial(self.draw, settings), patience)
                self.annotate(settings)
            if change and isinstance(change.owner, Slider):
                self.board.confirm(change.owner.turn)

    def start(self) -> None:
        """Draw for the first time. Under Voilà that goes on while the browser loads the page."""
        self.refresh(patience=0)
        if not is_voila():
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
