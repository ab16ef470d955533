"""The command line, and the call in Python, that repeat an analysis."""

import json
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from ..audience import COMMAND, for_shell
from ..reading.options import written_ranges

FRAME = "a DataFrame"  # in place of a file's name
_STAND_INS = {"standard input": "-", "pasted text": "FILE"}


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


def _given(options: Sequence[Any]) -> list[tuple[str, Any]]:
    values = ((field, getattr(group, field.name)) for group in options for field in fields(group))
    return [(field.name, value) for field, value in values if value != field.default]


def _names(files: str | Sequence[str]) -> Sequence[str]:
    return [files] if isinstance(files, str) else files


def _as_argument(file_name: str) -> str:
    if file_name.startswith("-"):  # it would pass for a flag
        return f"./{file_name}"
    return "FILE" if file_name.startswith(FRAME) else _STAND_INS.get(file_name, file_name)


def command_line(file_name: str | Sequence[str], *options: Any) -> str:
    """For one file or several. Each field of the `options` is the flag of that name."""
    flags = (word for pair in _given(options) for word in _words(*pair))
    return " ".join(map(for_shell, ["aba-explorer", "analyse", *map(_as_argument, _names(file_name)), *flags]))


def _literal(value: Any) -> str:
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, tuple | list):
        return _literal(value[0]) if len(value) == 1 else f"[{', '.join(map(_literal, value))}]"
    return str(value)


def python_call(file_name: str | Sequence[str], *options: Any) -> str:
    """Each field of the `options` is the keyword of that name."""
    names = _names(file_name)
    data = "data" if any(name in _STAND_INS or name.startswith(FRAME) for name in names) else _literal(list(names))
    keywords = (
        f"{name}={_literal(written_ranges(value) if name == 'exclude' else value)}" for name, value in _given(options)
    )
    return f"explorer.analyse({', '.join([data, *keywords])})"
