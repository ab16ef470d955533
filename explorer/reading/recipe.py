"""How a planned run is to be analysed. The planner writes it on the run sheet, and the reader takes it from there."""

import re
from dataclasses import dataclass
from typing import Any

from ..wording.audience import COMMAND, PYTHON

_NUMBER = r"(\d[\d.]*(?:e[-+]?\d+)?)"
_WRITTEN = re.compile(rf"p=(\d+) per_visit=(\d+) skip=(\d+)(?: sigma={_NUMBER})?(?: planned_s={_NUMBER})?")


@dataclass(frozen=True)
class Recipe:
    """`sigma` is given where the residuals would mislead, and `planned_s` where they would draw a warning."""

    p: int
    per_visit: int = 1
    skip: int = 0
    sigma: float | None = None
    planned_s: float | None = None

    @property
    def options(self) -> dict[str, Any]:
        """Those of `estimate`, for readings without labels."""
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
