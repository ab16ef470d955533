"""What a record of the instrument, left in one state, says of its noise and its drift."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..fitting import model
from ..validation import Array
from ..wording.text import counted

TREND_DEGREE = 3
SURE_VISITS = 20  # that a pilot must hold of the shortest visit
_FEWEST_VISITS = 8  # of the longest
_SHORTEST = 30
_DUST = 2e-16  # of the largest reading; about the spacing of floating-point numbers


@dataclass(frozen=True, eq=False)
class Pilot:
    readings: Array  # NaN where one is missing
    trend: Array
    coefficients: tuple[float, ...]  # of the trend against the reading's index, without its offset
    _known: dict[tuple[int, int, int], float] = field(default_factory=dict)

    @classmethod
    def checked(cls, readings: ArrayLike, skip: int) -> "Pilot":
        values = validation.vector("pilot", readings, gaps=True, empty=True)
        present = np.flatnonzero(~np.isnan(values))
        needed = max(_SHORTEST, SURE_VISITS * (skip + 1))
        if len(present) < needed:
            settling = f" with {counted(skip, 'reading')} skipped after each switch" if skip else ""
            raise ValueError(
                f"The pilot is too short: it has {counted(len(present), 'reading')}, and at least {needed:,} are "
                f"needed{settling}. Record for longer; ten times that is better."
            )
        values = values[present[0] : present[-1] + 1]
        present = present - present[0]
        fit = np.polynomial.Polynomial.fit(present, values[present] - values[0], TREND_DEGREE)
        pilot = cls(values, fit(np.arange(len(values))) + values[0], (0.0, *fit.convert().coef[1:].tolist()))
        if len(present) < len(values) * 2 / 3 or math.isnan(pilot.sigma):
            raise ValueError("Over a third of the pilot's readings are missing. Give a stretch without the gaps.")
        if pilot.sigma <= _DUST * np.abs(values[present]).max():
            raise ValueError("The pilot shows no noise. Record it with more digits, or plan from σ instead.")
        return pilot

    def __len__(self) -> int:
        return len(self.readings)

    @property
    def longest_visit(self) -> int:
        return len(self) // _FEWEST_VISITS

    @cached_property
    def _running(self) -> tuple[Array, Array]:
        residuals = np.append(0, self.readings - self.trend)
        return np.nancumsum(residuals), np.cumsum(~np.isnan(residuals))

    def visit_means(self, per_visit: int, skip: int) -> Array:
        """Less the trend, for a visit that starts at each reading in turn."""
        sums, counts = (total[per_visit:] - total[skip : len(total) - per_visit + skip] for total in self._running)
        return np.divide(sums, counts, out=np.full(len(sums), np.nan), where=counts > 0)

    def deviation(self, per_visit: int, skip: int = 0, order: int = 1) -> float:
        """The overlapping Allan deviation of the visits' means, or with `order` 2, their Hadamard deviation."""
        key = (per_visit, skip, order)
        if key not in self._known:
            values = self.visit_means(per_visit, skip)
            for _ in range(order):
                values = values[per_visit:] - values[:-per_visit]
            values = values[~np.isnan(values)]
            mean_square = values @ values / len(values) if len(values) else math.nan
            self._known[key] = math.sqrt(mean_square / math.comb(2 * order, order))
        return self._known[key]

    @property
    def sigma(self) -> float:
        return self.deviation(1)

    def visit_sigma(self, per_visit: int, skip: int) -> float:
        """The white noise that would scatter the estimate as much. Hadamard's, like V, is deaf to slow wander."""
        return self.deviation(per_visit, skip, order=2)

    def doubt(self, per_visit: int) -> float:
        """The relative uncertainty of `visit_sigma`, roughly."""
        return math.sqrt(per_visit / len(self))

    def residual_variance(self, per_visit: int, skip: int, n: int, p: int) -> float:
        """The mean s² of runs of n visits, or of as many as the pilot holds, cut from it."""
        means = self.visit_means(per_visit, skip)[::per_visit]
        n = min(n, len(means))
        design = model.even_design(n, min(p, n - 2))
        runs = np.nan_to_num(means[: len(means) // n * n]).reshape(-1, n).T
        return float((design.residual(runs) ** 2).sum(axis=0).mean() / design.dof)
