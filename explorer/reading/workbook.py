"""The rows of a sheet of an xlsx, xls or ods workbook."""

import marshal
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..wording.audience import Option
from ..wording.findings import Finding
from ..wording.text import listed
from .numbers import is_number
from .options import AmbiguousFileError, FileError
from .table import RawRows

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PROGRAM = Path(__file__).with_name("workbook_process.py")
_TOO_LARGE = "The workbook is too large to read, perhaps for stray cells far from its table. Save the table as CSV."


def _run_reader(data: bytes, wanted: str) -> dict[str, Any]:
    command = [sys.executable, "-P", str(_PROGRAM), wanted]
    seconds = 30 + 3 * len(data) / 2**20
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        raise ValueError(_TOO_LARGE) from None
    if done.returncode:
        if b"ModuleNotFoundError" in done.stderr:
            raise ValueError("Reading a workbook needs python-calamine. Reinstall aba-explorer, or save it as CSV.")
        damaged = "This is not a workbook, or it is damaged or password-protected. Save it as CSV, xlsx, xls or ods."
        raise ValueError(_TOO_LARGE if b"memory" in done.stderr.lower() else damaged)
    found = marshal.loads(done.stdout)
    if "too large" in found:
        raise ValueError(found["too large"] or _TOO_LARGE)
    return dict(found)


def _about_sheet(found: dict[str, Any]) -> Iterator[Finding]:
    rows = found["rows"]
    if hidden := [row for row in found.get("hidden", ()) if row <= len(rows) and rows[row - 1]]:
        yield Finding("hidden-rows", rows=tuple(hidden))
    if columns := sorted(set(found.get("formulas", ()))):
        yield Finding("bare-formulas", {"columns": columns})
    if far := found.get("far"):
        yield Finding("far-cells", {"count": far}, is_note=True)


def _fill_merged(rows: list[list[str]], ranges: list[tuple[int, int, int]]) -> dict[int, list[int]]:
    """Repeats a merged cell in each row of data that it spans. Returns those rows, by column."""
    merged = defaultdict(list)
    for top, bottom, j in ranges:
        if top >= len(rows) or j >= len(rows[top]):
            continue
        for i in range(top + 1, min(bottom + 1, len(rows))):
            if j < len(rows[i]) and any(map(is_number, rows[i])):
                rows[i][j] = rows[top][j]
                merged[j].append(i + 1)
    return dict(merged)


def read_sheet(data: bytes, wanted: str) -> RawRows:
    """The one visible sheet that holds numbers, or the one named."""
    found = _run_reader(data, wanted)
    if len(found["names"]) > 1:
        raise AmbiguousFileError("Several sheets hold numbers.", "sheet", found["names"])
    if not found["names"]:
        sheets = [name if visible else f"{name} (hidden)" for name, visible in found["sheets"].items()]
        offer = f". The workbook's sheets are: {listed(sheets)}."
        if wanted:
            raise ValueError(f"There is no sheet {wanted!r}{offer}")
        raise FileError("No visible sheet holds numbers; name one with ", Option("sheet"), offer)
    rows, description = found["rows"], f"sheet {found['names'][0]} of a workbook"
    findings = list(_about_sheet(found))
    return RawRows(iter(rows), len(rows), description, findings=findings, merged=_fill_merged(rows, found["merged"]))
