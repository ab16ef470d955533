"""A file's card, on which the user gives each column its role and marks the header."""

from collections.abc import Mapping, Sequence
from typing import Any

import anywidget
import traitlets

from ..analysis.option_words import COLUMNS, SECTIONS
from ..analysis.options import takes_several
from ..reading import Table
from ..reading.options import NO_COLUMN
from .assets import asset

UNUSED = "not used"
# Each role, as a run's account names it, and the option that sets it.
OPTIONS = {words.label: name for name, words in SECTIONS[COLUMNS].items() if words.label}
_ADDING = {"also a reading": "reading", "also the time": "time", "drift shape": "drift shape", "result by": "result by"}
_WIDEST, _LONGEST_CELL = 60, 200


class FileTable(anywidget.AnyWidget):
    """`value` holds the options that the user has set here; the reader works out the rest."""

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
        """`extent` says what was used, `found` are the roles that the reader gave, and `asked` are in question."""
        if table is None:
            self.content = {}
            return
        roles = {role: list(found.get(role, ())) for role in OPTIONS}
        for role, option in OPTIONS.items():
            if given := self.value.get(option):
                columns = [given] if isinstance(given, str) else given
                roles[role] = [name for name in columns if name in table.names]
        self._roles = roles
        self._names = table.names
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
        self.value = self.value | {option: (answer,) if takes_several(option) else answer}

    def _assign(self, name: str, choice: str) -> None:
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
