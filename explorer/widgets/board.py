"""The pictures of a view. One message carries them all, so they change together."""

from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from ..plotting.base import Panel
from .worker import Worker

STATIC = Path(__file__).parent / "static"
_MOST_PIXELS = 2600


def _as_text(data: bytes) -> str:
    """Nothing binary is sent: a plain Voilà hangs on that when a page has fallen back to the older protocol."""
    return b64encode(data).decode()


class Board(anywidget.AnyWidget):
    """Figures with their titles, captions and save buttons, under a row of headline numbers."""

    _esm = "".join((STATIC / name).read_text(encoding="utf-8") for name in ("watch.js", "board.js"))
    _css = "".join(
        path.read_text(encoding="utf-8") for path in (STATIC / "style.css", STATIC.parents[1] / "wording/prose.css")
    )

    slots: Any = traitlets.List().tag(sync=True)
    content: Any = traitlets.Dict().tag(sync=True)
    progress = traitlets.Float(None, allow_none=True).tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)

    def __init__(self, panels: Mapping[str, Panel], on_resize: Callable[[], None]) -> None:
        slots = [
            {"name": name, "title": panel.title, "size": panel.size, "table": panel.table is not None}
            for name, panel in panels.items()
        ]
        super().__init__(slots=slots)
        self._panels, self._on_resize = panels, on_resize
        self._pixels = {name: panel.size[0] for name, panel in panels.items()}
        self._canvases: dict[str, Any] = {}
        self._results: dict[str, tuple[Any, int]] = {}
        self._offers: dict[str, Callable[[], tuple[str, bytes]]] = {}
        self._answers: dict[str, Callable[[], None]] = {}
        self._note = ""
        self._worker = Worker(self._show_progress, self._show_error)
        self.submit, self.wait = self._worker.submit, self._worker.wait
        self.on_msg(self._receive)

    def show(
        self,
        results: Mapping[str, tuple[Any, str]],
        *,
        headline: Sequence[tuple[str, str]] = (),
        above: str = "",
        below: str = "",
        offers: Mapping[str, Callable[[], tuple[str, bytes]]] | None = None,
        note: str = "",
    ) -> None:
        """Show each panel's result and caption. Call it from a job.

        A panel whose result is the very object it already shows is not drawn again, and one that is left out
        is greyed. `above` and `below` are HTML. `offers` are download buttons, each making a name and bytes.
        `note` joins the caption of saved figures.
        """
        pictures = {name: {**self._picture(name, result), "caption": text} for name, (result, text) in results.items()}
        self._offers, self._note = dict(offers or {}), note
        with self.hold_sync():
            self.error = ""
            self.content = {
                "pictures": pictures,
                "headline": list(headline),
                "above": above,
                "below": below,
                "offers": list(self._offers),
            }

    def ask(self, question: str, answers: Mapping[str, Callable[[], None]]) -> None:
        """Show a question in place of the results, with a button for each answer."""
        self._answers = dict(answers)
        with self.hold_sync():
            self.content, self._offers = {"answers": list(answers)}, {}
            self.error = question

    def _picture(self, name: str, result: Any) -> dict[str, Any]:
        from ..plotting.canvas import Canvas

        panel, pixels, shown = self._panels[name], self._pixels[name], self.content.get("pictures", {})
        if name in shown and self._results[name][0] is result and self._results[name][1] == pixels:
            return shown[name]
        if name not in self._canvases:
            self._canvases[name] = Canvas(panel.plot, panel.size)
        png = self._canvases[name].render(result, pixels)
        self._results[name] = result, pixels
        return {"png": _as_text(png), "stamp": f"{hash(png):x}"}

    def _show_progress(self, fraction: float | None) -> None:
        self.progress = fraction

    def _show_error(self, error: Exception) -> None:
        """The results go too: numbers from earlier settings must not pass for the answer."""
        expected = isinstance(error, ValueError)
        self.ask(str(error) if expected else f"Something failed ({error!r}). Change a setting, or reload.", {})

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if message["type"] == "ready":
            self.send_state(["content", "error", "progress"])  # anything sent while the page loaded was lost
        elif message["type"] == "ping":
            self.send({"type": "pong", "id": message["id"], "working": self._worker.is_working})
        elif message["type"] == "resize":
            pixels = {name: min(max(int(width), 200), _MOST_PIXELS) for name, width in message["pixels"].items()}
            if not pixels.items() <= self._pixels.items():
                self._pixels = self._pixels | pixels
                self._on_resize()
        elif message["type"] == "answer" and message["name"] in self.content.get("answers", ()):
            self._answers[message["name"]]()
        elif message["type"] == "save":
            reply = {"type": "file", "id": message["id"]}
            try:
                name, data = self.file(message["name"], message["format"])
            except Exception as error:
                self.error = f"The file could not be made: {error}"
                self.send(reply)
            else:
                self.send(reply | {"name": name, "data": _as_text(data)})

    def file(self, name: str, file_format: str = "") -> tuple[str, bytes]:
        """The name and bytes of a download: a panel as "png", "svg" or "csv", or one of the offers."""
        from ..plotting.canvas import export

        if name in self._offers:
            return self._offers[name]()
        panel, result = self._panels[name], self._results[name][0]
        if file_format == "csv" and panel.table:
            return f"aba-{name}.csv", panel.table(result)
        caption = f"{self.content['pictures'][name]['caption']} {self._note}"
        return f"aba-{name}.{file_format}", export(panel.plot, panel.size, result, file_format, panel.title, caption)
