"""A view of typed fields that arrives at one result, which an explorer view can follow."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import ipywidgets

from .. import validation
from ..teaching.settings import Settings
from ..validation import Progress
from .explore import ExplorerView
from .view import View


def field(label: str, value: object = None, placeholder: str = "none") -> ipywidgets.Text:
    """Text rather than a number box, so that it can be empty and a bad entry can be named."""
    content = "" if value is None else str(value).removesuffix(".0")
    return ipywidgets.Text(content, description=label, placeholder=placeholder, continuous_update=False)


def parse_number(label: str, content: str) -> float:
    try:
        value = float(content.replace("−", "-"))
    except ValueError:
        hint = " Write decimals with a point, and put a space after a comma that separates." * ("," in content)
        raise ValueError(f"{label} must be a number, such as 0.5 or 2e-9; got {content!r}.{hint}") from None
    return validation.finite(label, value)


class Form(View):
    _style_class = "aba-view aba-form"
    result: Any = None
    _follower: ExplorerView | None = None

    def compute(self, values: dict[str, Any], progress: Progress) -> None:
        """Show the answer on the board, and set `result`."""
        raise NotImplementedError

    def explorer_settings(self, result: Any) -> tuple[Settings, str]:
        """The explorer's settings nearest to `result`, and a sentence on what they leave out."""
        raise NotImplementedError

    def start(self) -> None:
        """The next cell may ask for `result`."""
        super().start()
        self.board.wait()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        self.result = None
        try:
            self.compute(settings, progress)
        finally:
            self.board.publish(partial(self._lead, self.result))

    def explorer(self, focus: Sequence[str] = ()) -> ExplorerView:
        """An explorer view that is set to this view's result whenever that changes."""
        if self._follower is None:
            self._follower = ExplorerView(focus=focus)
            self.board.wait()
            self._lead(self.result)
        return self._follower

    def _lead(self, result: Any) -> None:
        if self._follower is None:
            return
        message = "There is no result above to follow."
        if result is not None:
            try:
                self._follower.home, message = self.explorer_settings(result)
                self._follower.settings = self._follower.home
            except (ValueError, OverflowError) as error:
                message = f"The result above is beyond these sliders: {error}"
        self._follower.notify(message)
