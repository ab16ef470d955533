"""What the planner gives: a plan with its run sheet, or the error that holds the best plan there is."""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..filter import weights
from ..reading.run_sheet import Recipe
from ..wording.document import Block, Shown
from ..wording.findings import Finding
from ..wording.findings.plans import extent
from ..wording.saving import as_csv, write_new
from ..wording.text import number, order_phrase
from .experiment import Experiment
from .options import Units


@dataclass(frozen=True)
class Plan(Shown):
    """A planned run. `error` = √(bias² + uncertainty²); all three are of η, so double them for A − B.

    `n` counts visits, each of `per_visit` readings, the skipped ones included. `stated_uncertainty` is what an
    analysis would make of the residuals; `command` is the analysis that states `uncertainty`, and `options` are
    the same for `estimate`. `rehearsed_error` is what the plan gave on its pilot, or NaN if it could not be tried.
    A run whose N or p you gave `is_own`. With a target or a budget, it has the planner's choice as `recommended`.

    >>> from explorer import plan
    >>> result = plan(sigma=1, target=0.2, skip=1, per_visit=5)
    >>> result.n, result.readings
    (7, 35)
    """

    n: int
    p: int
    error: float
    bias: float
    uncertainty: float
    dof: int
    duration: float
    target: float | None
    met: bool | None  # None when there was no target
    warnings: tuple[str, ...]
    experiment: Experiment = field(repr=False)
    per_visit: int = 1
    stated_uncertainty: float = field(default=np.nan, repr=False, compare=False)
    recipe: Recipe = field(default=Recipe(1), repr=False)
    findings: tuple[Finding, ...] = field(default=(), repr=False, compare=False)
    rehearsed_error: float = field(default=np.nan, repr=False, compare=False)
    units: Units = field(default=Units(time=""), repr=False, compare=False)  # in which it prints itself
    is_own: bool = field(default=False, repr=False, compare=False)
    recommended: "Plan | None" = field(default=None, repr=False, compare=False)
    limit: str = field(default="", repr=False, compare=False)  # why no run meets the target, if none does
    other_pace: "Plan | None" = field(default=None, repr=False, compare=False)  # one at another interval that does

    @property
    def readings(self) -> int:
        return self.n * self.per_visit

    @property
    def command(self) -> str:
        return self.recipe.command

    @property
    def options(self) -> dict[str, Any]:
        """So that `estimate(readings, **plan.options)` analyses the run as planned."""
        return self.recipe.options

    def save_sheet(self, path: str | os.PathLike[str]) -> None:
        """Writes the run sheet to a new CSV file. Once it is filled in, `analyse` reads it as planned."""
        write_new(path, run_sheet(self, self.units))

    def _blocks(self, for_notebook: bool) -> list[Block]:
        from .summary import brief  # not at the top, since that module imports this one

        return brief(self, for_notebook)


@dataclass(frozen=True)
class PlanFigures:
    """A plan's main figures, as a finding holds them for its remedy."""

    n: int
    per_visit: int
    p: int
    error: float
    met: bool | None

    @classmethod
    def of(cls, result: Plan) -> "PlanFigures":
        return cls(result.n, result.per_visit, result.p, result.error, result.met)


class TargetOutOfReachError(ValueError):
    """No plan meets the target. `best` is the plan of least error, and `limit` says what holds it there.

    `remedy` is a plan that meets the target with another interval, if one was found.

    >>> from explorer import plan
    >>> try:
    ...     plan(sigma=1, target=0.1, max_readings=16)
    ... except TargetOutOfReachError as error:
    ...     print(error.best.error)
    0.25
    """

    def __init__(self, best: Plan, limit: str, remedy: Plan | None = None) -> None:
        super().__init__(best, limit, remedy)
        self.best, self.limit, self.remedy = best, limit, remedy

    def __str__(self) -> str:
        best, remedy, opening = self.best, self.remedy, "The target is out of reach."
        if remedy:
            opening = (
                f"Change the interval to {number(remedy.experiment.interval, 4)}: then "
                f"{extent(remedy.n, remedy.per_visit)} at p = {remedy.p} meet the target. As it is, the target "
                "is out of reach."
            )
        return (
            f"{opening} The least error of {best.units.both_errors(best.error)}, with "
            f"{extent(best.n, best.per_visit)} and {order_phrase(best.p)}. {self.limit}"
        )


def run_sheet(result: Plan, units: Units) -> bytes:
    """A sheet to fill in at the bench. Σ weight × reading is η, and `analyse` reads it back.

    What the weights do not say stands in a sixth column, on every row, so that no deleted row can take it away.
    """
    reading = f"reading [{units.unit}]" if units.unit else "reading"
    recipe, m = result.recipe, result.per_visit
    kept = np.arange(m) >= recipe.skip
    shares = np.where(kept, weights(result.n, result.p)[:, None] / (m - recipe.skip), 0.0).ravel()
    header = ["number", f"planned time [{units.time}]" if units.time else "planned time", "state", "weight", reading]
    extra = []
    if m > 1 or recipe.sigma or recipe.planned_s:
        header.append("plan")
        extra.append(recipe.to_cell())
    rows = (
        (i + 1, f"{i * result.experiment.interval:.15g}", "AB"[i // m % 2], weight, "", *extra)
        for i, weight in enumerate(shares.tolist())
    )
    return as_csv(header, rows)
