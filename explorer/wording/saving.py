"""Results for other programs, as JSON or CSV, and how a file is saved."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

_FORMULA = re.compile(r"\s*[-+=@](?![\d.]+(e[-+]?\d+)?$)")  # but a signed number is none


def _json_ready(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_ready(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def as_json(values: dict[str, Any]) -> str:
    """JSON has no NaN or infinity; they become null. Whatever else it lacks becomes text."""
    return json.dumps(_json_ready(values), allow_nan=False, default=str)


def write_new(path: Path, content: bytes) -> None:
    """Never over an existing file: it may be a run sheet that has been filled in."""
    try:
        with path.expanduser().open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise ValueError(f"{path} exists already. Name another file, or remove it first.") from None
    except OSError as error:
        raise ValueError(f"Cannot write {path}: {error.strerror}.") from None


def _as_cell(value: object) -> object:
    """A spreadsheet would take some text for a formula. A leading apostrophe keeps it text."""
    if isinstance(value, float) and math.isnan(value):
        return ""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(map(_as_cell, row) for row in chain([header], rows))
    text = file.getvalue()
    # Spreadsheets need the byte-order mark to recognise UTF-8; other programs prefer to do without.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")
