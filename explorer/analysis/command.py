"""The command line, and the call in Python, that repeat an analysis."""

from collections.abc import Sequence
from dataclasses import fields
from itertools import starmap
from typing import Any

from ..wording.audience import COMMAND, PYTHON, as_literal, for_shell

FRAME = "a DataFrame"  # in place of a file's name
_STAND_INS = {"standard input": "-", "pasted text": "FILE"}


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
    files = (for_shell(_as_argument(name)) for name in _names(file_name))
    return " ".join(["aba-explorer analyse", *files, *starmap(COMMAND.option, _given(options))])


def python_call(file_name: str | Sequence[str], *options: Any) -> str:
    """Each field of the `options` is the keyword of that name."""
    names = _names(file_name)
    data = "data" if any(name in _STAND_INS or name.startswith(FRAME) for name in names) else as_literal(list(names))
    return f"explorer.analyse({', '.join([data, *starmap(PYTHON.option, _given(options))])})"
