"""How a planned run is to be analysed. The planner writes that on the run sheet, and the reader takes it from there."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assumptions.rounding import last_place
from ..fitting import model
from ..validation import PLANNED_ORDERS, Array
from ..wording.audience import COMMAND, PYTHON

_NUMBER = r"(\d[\d.]*(?:e[-+]?\d+)?)"
_WRITTEN = re.compile(rf"p=(\d+) per_visit=(\d+) skip=(\d+)(?: sigma={_NUMBER})?(?: planned_s={_NUMBER})?")
_ROUNDING = 1e-3  # of a weight, as a spreadsheet may have saved it
_LEAST_TOTAL, _MOST_TOTAL = 0.1, 1.5  # the weights' sizes add up to 1, unless rows were deleted or added


@dataclass(frozen=True)
class Recipe:
    """The options of a planned analysis.

    `sigma` is given where the residuals would mislead, and `planned_s` where they would draw a warning.
    """

    p: int
    per_visit: int = 1
    skip: int = 0
    sigma: float | None = None
    planned_s: float | None = None

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `estimate`, for readings without labels."""
        options: dict[str, Any] = {"p": self.p}
        if self.per_visit > 1:
            options["pattern"] = f"{self.per_visit}A{self.per_visit}B"
            if self.skip:
                options["skip"] = self.skip
            options["average_visits"] = True
        if self.sigma:
            options["sigma"] = self.sigma
        if self.planned_s:
            options["planned_s"] = self.planned_s
        return options

    @property
    def command(self) -> str:
        return f"aba-explorer analyse FILE {COMMAND.options(self.options)}"

    @property
    def call(self) -> str:
        return f"explorer.estimate(readings, {PYTHON.options(self.options)})"

    def to_cell(self) -> str:
        return " ".join(f"{name}={value}" for name, value in vars(self).items() if value is not None)

    @classmethod
    def from_cell(cls, cell: str) -> "Recipe | None":
        """
        >>> Recipe.from_cell(Recipe(3, 10, 2, 1e-6).to_cell())
        Recipe(p=3, per_visit=10, skip=2, sigma=1e-06, planned_s=None)
        """
        found = _WRITTEN.fullmatch(cell.strip())
        if found is None:
            return None
        p, per_visit, skip, *sizes = found.groups()
        return cls(int(p), int(per_visit), int(skip), *(float(size) if size else None for size in sizes))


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
