"""The controls for a file: its upload, and the card on which its columns get their roles."""

import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import anywidget
import traitlets

from ..analysis import Source
from ..analysis.option_words import COLUMNS, SECTIONS
from ..analysis.options import takes_several
from ..reading import Table
from ..reading.options import NO_COLUMN
from ..reading.source import check_size
from ..wording.text import listed
from .frontend import asset

MAX_UPLOAD_BYTES = 25 * 2**20
UNUSED = "not used"
# Each role, as a run's account names it, and the option that sets it.
OPTIONS = {words.label: name for name, words in SECTIONS[COLUMNS].items() if words.label}
# The choices that add a column to a role, where the others replace the role's column.
_ADDING = {"also a reading": "reading", "also the time": "time", "drift shape": "drift shape", "result by": "result by"}
_WIDEST, _LONGEST_CELL = 60, 200  # the most columns, and letters of a cell, that are shown


class Upload(anywidget.AnyWidget):
    """A drop zone, which receives files in pieces and keeps them in memory.

    It calls `on_file` with the file, with all that came at once if `multiple`, or with the error that refuses them.
    """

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


class FileTable(anywidget.AnyWidget):
    """A file's card, on which the user gives columns their roles and marks the header. `value` is those options."""

    _esm = asset("dom.js", "table.js")
    _css = asset("analyse.css")
    content: Any = traitlets.Dict().tag(sync=True)
    value: Any = traitlets.Dict()

    def __init__(self) -> None:
        super().__init__()
        self._roles: dict[str, list[str]] = {}
        self._names: list[str] = []
        self.on_msg(self._receive)

    def show(
        self, title: str, table: Table | None, extent: str, found: Mapping[str, list[str]], asked: Sequence[str]
    ) -> None:
        """Shows a table with the roles that the reader `found`, and marks the columns that it `asked` about."""
        if table is None:
            self.content = {}
            return
        roles = {role: list(found.get(role, ())) for role in OPTIONS}
        for role, option in OPTIONS.items():
            if given := self.value.get(option):
                columns = [given] if isinstance(given, str) else given
                roles[role] = [name for name in columns if name in table.names]
        self._roles, self._names = roles, table.names
        names = table.names[:_WIDEST]
        self.content = {
            "title": title,
            "extent": extent,
            "names": names,
            "rows": [[cell[:_LONGEST_CELL] for cell in row[:_WIDEST]] for row in table.head],
            "roles": [next((role for role, own in self._roles.items() if name in own), UNUSED) for name in names],
            "asked": list(asked),
            "header": table.header_row,
            "choices": [UNUSED, *dict.fromkeys([*OPTIONS, *_ADDING])],
        }

    def choose(self, option: str, answer: str) -> None:
        """Answers the reader's question of which column an option means."""
        self.value = self.value | {option: (answer,) if takes_several(option) else answer}

    def _assign(self, name: str, choice: str) -> None:
        """Gives a column the chosen role, and takes it out of its former one."""
        roles = {role: [other for other in own if other != name] for role, own in self._roles.items() if name in own}
        if choice != UNUSED:
            role = _ADDING.get(choice, choice)
            kept = roles.get(role, self._roles[role]) if choice in _ADDING else []
            roles[role] = sorted([*kept, name], key=self._names.index)
        changes: dict[str, Any] = {}
        for role, own in roles.items():
            if not own and role in ("state", "time"):
                own = [NO_COLUMN]
            changes[OPTIONS[role]] = tuple(own) if takes_several(OPTIONS[role]) else "".join(own)
        self.value = self.value | changes

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if "header" in message:  # the columns get other names, so their roles are found afresh
            self.value = {"header_row": message["header"]}
        elif self.content:
            self._assign(self._names[message["column"]], message["role"])
