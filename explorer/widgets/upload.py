"""Receives a file in pieces and keeps it in memory."""

import io
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from ..analysis import Source
from ..reading.source import check_size
from ..wording.text import listed
from .assets import asset

MAX_UPLOAD_BYTES = 25 * 2**20


class Upload(anywidget.AnyWidget):
    """Calls `on_file` with each file, or all that came at once if `multiple`, or with the error that refuses them."""

    _esm = asset("upload.js")
    multiple = traitlets.Bool(False).tag(sync=True)
    limit = traitlets.Int(MAX_UPLOAD_BYTES).tag(sync=True)
    invitation = traitlets.Unicode("Drop a file here, or click to choose").tag(sync=True)
    action = traitlets.Unicode("Analyse the pasted text").tag(sync=True)  # empty for no box to paste into

    def __init__(self, on_file: Callable[..., None], **traits: Any) -> None:
        super().__init__(**traits)
        self._on_file = on_file
        self._id, self._received = None, bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        if message["offset"] == 0:
            self._id, self._received = message["id"], bytearray()
        if message["id"] != self._id:
            return  # a late piece of a file that has since been replaced
        try:
            check_size(message["size"], MAX_UPLOAD_BYTES, "For larger files, use the command aba-explorer")
            if message.get("unreadable") or message["offset"] != len(self._received):
                names = listed([name for name, _ in message["files"]])
                raise ValueError(f"{names} could not be read. Check that it is a file, and choose it again.")
        except ValueError as error:
            self._finish(error)
            return
        self._received += buffers[0]
        if len(self._received) < message["size"]:
            self.send({"id": self._id, "received": len(self._received)})
        else:
            data = io.BytesIO(self._received)  # the files come joined, one after another
            self._finish(*(Source(name, data.read(size)) for name, size in message["files"]))

    def _finish(self, *outcome: Source | ValueError) -> None:
        self.send({"id": self._id, "received": None})
        self._id, self._received = None, bytearray()
        self._on_file(*outcome)
