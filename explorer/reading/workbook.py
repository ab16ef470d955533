"""The rows of a sheet of an xlsx, xls or ods workbook."""

import marshal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from ..wording.text import counted, listed
from .options import AmbiguousFileError

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PROGRAM = Path(__file__).with_name("workbook_process.py")
_TOO_LARGE = "The workbook is too large to read, perhaps for stray cells far from its table. Save the table as CSV."


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[str]]
    warnings: list[str]


def read_sheet(data: bytes, wanted: str) -> Sheet:
    """The one visible sheet that holds numbers, or the one named."""
    try:
        command, seconds = [sys.executable, "-P", str(_PROGRAM), wanted], 30 + 3 * len(data) / 2**20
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
    if len(found["names"]) > 1:
        raise AmbiguousFileError("Several sheets hold numbers.", "sheet", found["names"])
    if not found["names"]:
        problem = f"There is no sheet {wanted!r}" if wanted else "No visible sheet holds numbers; name one with --sheet"
        sheets = [name + " (hidden)" * (not visible) for name, visible in found["sheets"].items()]
        raise ValueError(f"{problem}. The workbook's sheets are: {listed(sheets)}.")
    rows, warnings = found["rows"], []
    if hidden := [row for row in found.get("hidden", ()) if row <= len(rows) and rows[row - 1]]:
        warnings.append(f"Row {listed(hidden)} of the sheet is hidden, but is used. To leave it out, give --exclude.")
    if columns := sorted(set(found.get("formulas", ()))):
        warnings.append(
            f"Column {listed(columns)} of the sheet has formulas with no stored value, which count as empty. Open "
            "the file in a spreadsheet and save it again."
        )
    if far := found.get("far"):
        warnings.append(f"Beyond column ZZ, {counted(far, 'cell')} of the sheet could not be read.")
    return Sheet(found["names"][0], rows, warnings)
