"""Tables to download, as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import cycle

from . import estimator
from .checks import Array
from .planning import Plan
from .planning.summary import Units


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(rows)
    # Spreadsheets need the byte-order mark to recognise UTF-8; other programs prefer to do without.
    return text.getvalue().encode("utf-8" if "".join(header).isascii() else "utf-8-sig")


def weights_table(weights: Array) -> bytes:
    return _table(("number", "state", "weight"), zip(range(1, len(weights) + 1), cycle("AB"), weights.tolist()))


def run_sheet(result: Plan, units: Units) -> bytes:
    """A sheet to fill in at the bench. Σ weight × reading is η, and `analyse` reads it back."""
    # The user's unit never starts a cell, so a spreadsheet cannot take it for a formula.
    reading = f"reading [{units.unit}]" if units.unit else "reading"
    rows = (
        (i + 1, f"{i * result.experiment.interval:.15g}", "AB"[i % 2], weight, "")
        for i, weight in enumerate(estimator.weights(result.n, result.p).tolist())
    )
    return _table(("number", f"planned time [{units.time}]", "state", "weight", reading), rows)
