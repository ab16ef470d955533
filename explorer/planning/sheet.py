"""The run sheet."""

from typing import TYPE_CHECKING

import numpy as np

from ..estimator import weights
from ..wording.document import as_csv
from .units import Units

if TYPE_CHECKING:
    from .search import Plan


def run_sheet(result: "Plan", units: Units) -> bytes:
    """A sheet to fill in at the bench. Σ weight × reading is η, and `analyse` reads it back.

    What the weights do not say stands in a sixth column, on every row, so that no deleted row can take it away.
    """
    reading = f"reading [{units.unit}]" if units.unit else "reading"
    recipe, m = result.recipe, result.per_visit
    kept = np.arange(m) >= recipe.skip
    shares = np.where(kept, weights(result.n, result.p)[:, None] / (m - recipe.skip), 0.0).ravel()
    header = ["number", f"planned time [{units.time}]" if units.time else "planned time", "state", "weight", reading]
    extra = []
    if m > 1 or recipe.sigma:
        header.append("plan")
        extra.append(recipe.to_cell())
    rows = (
        (i + 1, f"{i * result.experiment.interval:.15g}", "AB"[i // m % 2], weight, "", *extra)
        for i, weight in enumerate(shares.tolist())
    )
    return as_csv(header, rows)
