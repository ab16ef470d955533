"""Leaves a still copy of a widget in a notebook, for those who read it without a kernel."""

import os
from base64 import b64encode
from typing import Any

import ipywidgets

NEEDS_KERNEL = "(Run the notebook to bring this to life.)"  # in place of a widget's long repr


def is_voila() -> bool:
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila")


def display_still(identity: str, html: str, other_forms: dict[str, Any]) -> None:
    """An output of its own, since an export that keeps the widget would drop any fallback in it.

    The live widget of this `identity` hides it.
    """
    from IPython.display import display

    display({"text/html": f'<div class="aba-still-{identity}">{html}</div>', **other_forms}, raw=True)


class ShownWithStill(ipywidgets.VBox):
    board: ipywidgets.Widget

    def still(self) -> bytes | None:
        raise NotImplementedError

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self._repr_mimebundle_() | {"text/plain": NEEDS_KERNEL}, raw=True)
        self.display_still()

    def display_still(self) -> None:
        if not is_voila() and (png := self.still()):
            data = b64encode(png).decode()
            html = (
                '<img style="max-width: 100%" width="1080" alt="A still picture of the live view" '
                f'src="data:image/png;base64,{data}">'
            )
            display_still(self.board.identity, html, {"image/png": data})
