"""Results for other programs, as JSON or CSV, and how a file is saved."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

_FORMULA = re.compile(r"\s*[-+=@](?![\d.]+(e[-+]?\d+)?$)")  # a signed number is no formula


def _json_ready(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_ready(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def as_json(values: dict[str, Any]) -> str:
    """The values as JSON. NaN and infinity become null, and any other type that JSON lacks becomes text."""
    return json.dumps(_json_ready(values), allow_nan=False, default=str)


def write_new(path: str | os.PathLike[str], content: bytes) -> None:
    """Writes a new file, and never over an existing one, which may be a run sheet that has been filled in."""
    try:
        with Path(path).expanduser().open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise ValueError(f"{path} exists already. Name another file, or remove it first.") from None
    except OSError as error:
        raise ValueError(f"Cannot write {path}: {error.strerror}.") from None


def _as_cell(value: object) -> object:
    """A value for a CSV cell. Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if isinstance(value, float) and math.isnan(value):
        return ""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(map(_as_cell, row) for row in chain([header], rows))
    text = file.getvalue()
    # Spreadsheets need the byte-order mark to recognise UTF-8; other programs prefer to do without.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")
