"""A link to a view's settings, in a box that also takes a pasted one."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from .assets import asset


class ShareLink(anywidget.AnyWidget):
    """`open_query` applies a pasted link's query string, or raises ValueError; `notify` shows why."""

    _esm = asset("dom.js", "host.js", "share.js")
    query = traitlets.Unicode().tag(sync=True)

    def __init__(self, open_query: Callable[[str], None], notify: Callable[[str], None]) -> None:
        super().__init__()
        self._open_query, self._notify = open_query, notify
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        self._notify("")
        try:
            self._open_query(message["query"])
        except ValueError as error:
            self._notify(f"That link could not be read, so nothing has changed. {error}")
