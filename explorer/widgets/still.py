"""Leaves a still picture in a notebook, for those who read it without a kernel."""

import os
from base64 import b64encode

import ipywidgets


def is_voila() -> bool:
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila")


class ShownWithStill(ipywidgets.VBox):
    """The picture is an output of its own, since an export that keeps the widget would drop any fallback in it."""

    board: ipywidgets.Widget

    def still(self) -> bytes | None:
        raise NotImplementedError

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self._repr_mimebundle_(), raw=True)
        if not is_voila() and (png := self.still()):
            data = b64encode(png).decode()
            # The live board hides the picture of this class.
            html = (
                f'<img class="aba-still-{self.board.identity}" style="max-width: 100%" width="1080" '
                f'alt="A still picture of the live view" src="data:image/png;base64,{data}">'
            )
            display({"text/html": html, "image/png": data}, raw=True)
