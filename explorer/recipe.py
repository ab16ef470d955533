"""How a planned run is to be analysed. The planner writes it on the run sheet, and the reader takes it from there."""

import re
from dataclasses import dataclass

_WRITTEN = re.compile(r"p=(\d+) per_visit=(\d+) skip=(\d+)(?: sigma=(\d[\d.]*(?:e[-+]?\d+)?))?")


@dataclass(frozen=True)
class Recipe:
    """`sigma` is given where the residuals would mislead."""

    p: int
    per_visit: int = 1
    skip: int = 0
    sigma: float | None = None

    @property
    def command(self) -> str:
        words = [f"aba-explorer analyse FILE -p {self.p}"]
        if self.per_visit > 1:
            words.append(f"--pattern {self.per_visit}A{self.per_visit}B")
            if self.skip:
                words.append(f"--skip {self.skip}")
            words.append("--average-visits")
        if self.sigma:
            words.append(f"--sigma {self.sigma}".removesuffix(".0"))
        return " ".join(words)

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
