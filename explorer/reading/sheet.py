"""What a filled run sheet says of how to analyse it."""

import numpy as np

from ..assumptions.rounding import last_place
from ..fitting import model
from ..validation import PLANNED_ORDERS, Array
from .recipe import Recipe

_ROUNDING = 1e-3  # of a weight, as a spreadsheet may have saved it
_LEAST_TOTAL, _MOST_TOTAL = 0.1, 1.5  # the weights' sizes add up to 1, unless rows were deleted or added


def from_plan_column(cells: list[str]) -> Recipe | None:
    return next(filter(None, map(Recipe.from_cell, cells[:100])), None)


def _could_be_weights(written: Array, codes: np.ndarray) -> bool:
    has_both_states = len(set(codes)) > 1
    have_right_signs = (written * (1 - 2 * codes) > 0).all()
    return bool(has_both_states and have_right_signs and _LEAST_TOTAL < np.abs(written).sum() < _MOST_TOTAL)


def from_weights(written: Array, numbers: Array) -> Recipe | None:
    """The order that the weights were made for, also when rows have been deleted or added.

    They are ±c plus a polynomial, and a plan takes the higher of the two orders that have that polynomial.
    """
    known = ~np.isnan(written + numbers)
    written, numbers = written[known], numbers[known]
    codes = (numbers % 2 == 0).astype(np.int8)
    if not _could_be_weights(written, codes):
        return None
    misses = []
    for terms in range(min(PLANNED_ORDERS.stop, len(written))):
        design = model.build_design(codes, terms, times=numbers)
        misses.append(float(np.abs(design.residual(written)).max() / np.abs(written).mean()))
    if misses[-1] > _ROUNDING:
        return None
    rounding = max(min(last_place(written), 1e-5) / np.abs(written).mean(), 1e-12)
    terms = next((k for k, miss in enumerate(misses) if miss <= 2 * rounding), len(misses) - 1)
    return Recipe(min(terms + 1, PLANNED_ORDERS[-1]))
