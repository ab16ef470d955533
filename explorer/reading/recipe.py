"""How a planned run is to be analysed. The planner writes it on the run sheet, and the reader takes it from there."""

import re
from dataclasses import dataclass
from itertools import starmap
from typing import Any

from ..wording.audience import COMMAND, PYTHON

_WRITTEN = re.compile(r"p=(\d+) per_visit=(\d+) skip=(\d+)(?: sigma=(\d[\d.]*(?:e[-+]?\d+)?))?")


@dataclass(frozen=True)
class Recipe:
    """`sigma` is given where the residuals would mislead."""

    p: int
    per_visit: int = 1
    skip: int = 0
    sigma: float | None = None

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
        return options

    @property
    def command(self) -> str:
        return " ".join(["aba-explorer analyse FILE", *starmap(COMMAND.option, self.options.items())])

    @property
    def call(self) -> str:
        return f"explorer.estimate(readings, {', '.join(starmap(PYTHON.option, self.options.items()))})"

    def to_cell(self) -> str:
        return " ".join(f"{name}={value}" for name, value in vars(self).items() if value is not None)

    @classmethod
    def from_cell(cls, cell: str) -> "Recipe | None":
        """
        >>> Recipe.from_cell(Recipe(3, 10, 2, 1e-6).to_cell())
        Recipe(p=3, per_visit=10, skip=2, sigma=1e-06)
        """
        found = _WRITTEN.fullmatch(cell.strip())
        if found is None:
            return None
        p, per_visit, skip, sigma = found.groups()
        return cls(int(p), int(per_visit), int(skip), float(sigma) if sigma else None)
