"""What a filled run sheet says of how to analyse it."""

import re
from dataclasses import dataclass

import numpy as np

from ..fitting import model
from ..fitting.rounding import last_place
from ..validation import PLANNED_ORDERS, Array

_PLAN = re.compile(r"p=(\d+) per_visit=(\d+) skip=(\d+)(?: sigma=(\d[\d.]*(?:e[-+]?\d+)?))?")
_ROUNDING = 1e-3  # of a weight, as a spreadsheet may have saved it


@dataclass(frozen=True)
class Planned:
    p: int
    per_visit: int = 1
    skip: int = 0
    sigma: float | None = None


def from_plan_column(cells: list[str]) -> Planned | None:
    found = next(filter(None, (_PLAN.fullmatch(cell.strip()) for cell in cells[:100])), None)
    return found and Planned(int(found[1]), int(found[2]), int(found[3]), float(found[4]) if found[4] else None)


def from_weights(written: Array, numbers: Array) -> Planned | None:
    """The order that the weights were made for, also when rows have been deleted or added.

    They are ±c plus a polynomial, and a plan takes the higher of the two orders that have that polynomial.
    """
    known = ~np.isnan(written + numbers)
    written, numbers = written[known], numbers[known]
    codes = (numbers % 2 == 0).astype(np.int8)
    if len(set(codes)) < 2 or not 0.1 < np.abs(written).sum() < 1.5 or (written * (1 - 2 * codes) <= 0).any():
        return None
    misses = []
    for terms in range(min(PLANNED_ORDERS.stop, len(written))):
        design = model.build_design(codes, terms, times=numbers)
        misses.append(float(np.abs(design.residual(written)).max() / np.abs(written).mean()))
    if misses[-1] > _ROUNDING:
        return None
    rounding = max(min(last_place(written), 1e-5) / np.abs(written).mean(), 1e-12)
    terms = next((k for k, miss in enumerate(misses) if miss <= 2 * rounding), len(misses) - 1)
    return Planned(min(terms + 1, PLANNED_ORDERS[-1]))
