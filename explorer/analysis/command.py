"""The command line that repeats an analysis."""

import re
import shlex
import sys
from dataclasses import fields
from typing import Any

from ..audience import COMMAND
from ..reading.options import written_ranges

_BARE = re.compile(r"[\w@+=:,./-]+")
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`!\\]')


def _quoted(word: str) -> str:
    """Double quotes mean the same to cmd.exe, PowerShell and POSIX shells, for all but a few characters."""
    if _BARE.fullmatch(word):
        return word
    if sys.platform == "win32" or not _SPECIAL_IN_DOUBLE_QUOTES.search(word):
        return '"' + word.replace('"', '""') + '"'
    return shlex.quote(word)


def _text(value: Any) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _words(name: str, value: Any) -> list[str]:
    flag = COMMAND.option(name)
    if value is True:
        return [flag]
    if name == "pair":
        return [flag, *map(str, value)]
    texts = list(map(_text, value if isinstance(value, tuple | list) else [value]))
    texts = [written_ranges(value)] if name == "exclude" else texts
    return [word for text in texts for word in ([f"{flag}={text}"] if text.startswith("-") else [flag, text])]


def command_line(file_name: str, *options: Any) -> str:
    """Each field of the `options` is the flag of that name."""
    if file_name.startswith("-"):  # it would pass for a flag
        file_name = f"./{file_name}"
    file = {"standard input": "-", "pasted text": "FILE"}.get(file_name, file_name)
    given = [
        (f.name, getattr(group, f.name))
        for group in options
        for f in fields(group)
        if getattr(group, f.name) != f.default
    ]
    words = ["aba-explorer", "analyse", file, *(word for pair in given for word in _words(*pair))]
    return " ".join(map(_quoted, words))
