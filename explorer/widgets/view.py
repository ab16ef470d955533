"""What every view is: controls that edit a settings value, beside a board that shows it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from threading import get_ident
from typing import Any

import ipywidgets

from ..plotting.base import Panel
from ..validation import Progress
from .board import Board
from .controls import Slider, group, text
from .still import ShownWithStill, is_voila


class View(ShownWithStill):
    """Subclasses say how to `read` the controls and how to `draw` what was read."""

    _style_class = "aba-view"

    def __init__(self, panels: Mapping[str, Panel], controls: Mapping[str, Any], layout: Sequence[Any]) -> None:
        """`layout` is the column of controls."""
        self.board = Board(panels, self.use_spot)
        self.controls = controls
        self._editors: set[int] = set()  # threads that are changing controls themselves
        self._column = group(*layout)
        columns = ipywidgets.Box([self._column, self.board], _dom_classes=["aba-columns"])
        self._notice = text("", "aba-notice")
        super().__init__([self._notice, columns], _dom_classes=self._style_class.split())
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
        raise NotImplementedError

    def annotate(self, settings: Any) -> None:
        """Bring the notes among the controls up to date. The pictures go first."""

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        """A spot of a plot was clicked, or dragged to `value`."""

    def still(self) -> bytes | None:
        return self.board.still()

    def refresh(self, change: Any = None, patience: float = 0.5) -> None:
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
