"""The run sheet."""

from ..estimator import weights
from ..wording.document import as_csv
from .search import Plan
from .summary import Units


def run_sheet(result: Plan, units: Units) -> bytes:
    """A sheet to fill in at the bench. Σ weight × reading is η, and `analyse` reads it back."""
    # The user's unit never starts a cell, so a spreadsheet cannot take it for a formula.
    reading = f"reading [{units.unit}]" if units.unit else "reading"
    rows = (
        (i + 1, f"{i * result.experiment.interval:.15g}", "AB"[i % 2], weight, "")
        for i, weight in enumerate(weights(result.n, result.p).tolist())
    )
    return as_csv(("number", f"planned time [{units.time}]", "state", "weight", reading), rows)
