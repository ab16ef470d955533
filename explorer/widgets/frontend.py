"""How a widget reaches a page: its JavaScript, CSS and classes, and a still copy for readers without a kernel."""

import os
from base64 import b64encode
from pathlib import Path
from typing import Any

import ipywidgets
from IPython.display import display

NEEDS_KERNEL = "(Run the notebook to bring this to life.)"  # in place of a widget's long repr


def asset(*names: str | Path) -> str:
    """The text of these files, each a name in `static/` or a full path. Joining them spares us a build step."""
    return "".join((Path(__file__).parent / "static" / name).read_text(encoding="utf-8") for name in names)


def styled(widget: Any, classes: str) -> Any:
    """Gives a widget the CSS classes in a space-separated list, and returns it."""
    with widget.hold_sync():
        for name in classes.split():
            widget.add_class(name)
    return widget


def is_voila() -> bool:
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila")


def display_still(identity: str, html: str, other_forms: dict[str, Any]) -> None:
    """Displays a static copy of a widget, which the live widget of this `identity` hides.

    It is an output of its own, since an export that keeps the widget would drop any fallback in the widget's.
    """
    display({"text/html": f'<div class="aba-still-{identity}">{html}</div>', **other_forms}, raw=True)


class ShownWithStill(ipywidgets.VBox):
    """A widget that leaves a picture of its `board` in a notebook's output."""

    board: Any

    def _ipython_display_(self) -> None:
        display(self._repr_mimebundle_() | {"text/plain": NEEDS_KERNEL}, raw=True)
        self.display_still()

    def still(self) -> bytes | None:
        """The view's pictures as one PNG, or None while it has none."""
        return self.board.still()

    def display_still(self) -> None:
        if not is_voila() and (png := self.still()):
            data = b64encode(png).decode()
            html = (
                '<img style="max-width: 100%" width="1080" alt="A still picture of the live view" '
                f'src="data:image/png;base64,{data}">'
            )
            display_still(self.board.identity, html, {"image/png": data})
