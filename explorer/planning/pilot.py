"""What a record of the instrument, left in one state, says of its noise and its drift."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..assumptions.rounding import grid_step
from ..fitting import model
from ..validation import Array
from ..wording.text import counted
from .screening import Events, Trend, find_trend, without_events
from .spectrum import smoothing_time

SURE_VISITS = 20  # a pilot must be this many times as long as the shortest visit
_FEWEST_VISITS = 8  # and this many times as long as the longest
_SHORTEST = 30
_CLEARLY = 2.5  # standard errors; the least of many rough values is often two below the truth
_SETTLED = 3  # time constants; a user who skips as much knows of the smoothing
_DUST = 1e-15  # of the largest reading; a few times the spacing of floating-point numbers


@dataclass(frozen=True, eq=False)
class Pilot:
    recorded: Array  # NaN where one is missing
    readings: Array  # those without their spikes and steps
    events: Events
    trend: Trend
    display_step: float | None  # if the noise is too small to average its rounding away
    start: int  # the index of the first reading, among those given
    may_smooth: bool = True  # unless the user says that the instrument does not
    leaks: dict[tuple[int, int, int], tuple[Array, Array]] = field(default_factory=dict)  # those rehearsed so far
    _known: dict[tuple[int, int, int], float] = field(default_factory=dict)

    @classmethod
    def checked(cls, readings: ArrayLike, skip: int, *, seeks_cycle: bool = True, may_smooth: bool = True) -> "Pilot":
        values = validation.vector("pilot", readings, gaps=True, empty=True)
        present = np.flatnonzero(~np.isnan(values))
        needed = max(_SHORTEST, SURE_VISITS * (skip + 1))
        if len(present) < needed:
            settling = f" with {counted(skip, 'reading')} skipped after each switch" if skip else ""
            raise ValueError(
                f"The pilot is too short: it has {counted(len(present), 'reading')}, and at least {needed:,} are "
                f"needed{settling}. Record for longer; ten times that is better."
            )
        start = int(present[0])
        values = values[start : present[-1] + 1]
        known = values[present - start]
        if len(known) < len(values) * 2 / 3 or np.isnan(np.diff(values, 2)).all():
            raise ValueError("Over a third of the pilot's readings are missing. Give a stretch without the gaps.")
        step = grid_step(known, float(np.nanstd(np.diff(values))) / math.sqrt(2) or math.inf)
        # A coarse display moves only in jumps, which are no events.
        cleaned, events = (values, Events()) if step else without_events(values)
        pilot = cls(values, cleaned, events, find_trend(cleaned, seeks_cycle), step, start, may_smooth)
        if not pilot.sigma > _DUST * np.abs(known).max():
            raise ValueError("The pilot shows no noise. Record it with more digits, or plan from σ instead.")
        return pilot

    def __len__(self) -> int:
        return len(self.readings)

    @property
    def longest_visit(self) -> int:
        return len(self) // _FEWEST_VISITS

    @property
    def residuals(self) -> Array:
        return self.readings - self.trend.values

    @cached_property
    def _running(self) -> tuple[Array, Array]:
        residuals = np.append(0, self.residuals)
        return np.nancumsum(residuals), np.cumsum(~np.isnan(residuals))

    def visit_means(self, per_visit: int, skip: int) -> Array:
        """The moving average of the detrended readings, over a visit that starts at each reading in turn."""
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

    @cached_property
    def smoothing_time(self) -> float | None:
        return smoothing_time(self.residuals) if self.may_smooth else None

    def is_settled_by(self, skip: int) -> bool:
        return self.smoothing_time is None or skip >= _SETTLED * self.smoothing_time

    def _sigma_if_white(self, kept: int, skip: int) -> float:
        """The standard deviation of a mean of `kept` readings, for white noise, or AR(1) if it is smoothed."""
        if self.smoothing_time is None or not self.is_settled_by(skip):
            return self.deviation(1, 0, order=2) / math.sqrt(kept)
        memory = math.exp(-1 / self.smoothing_time)
        variance = self.sigma**2 / (1 - memory)
        inflation = (1 + memory) / (1 - memory) - 2 * memory * (1 - memory**kept) / (kept * (1 - memory) ** 2)
        return math.sqrt(variance * inflation / kept)

    def visit_sigma(self, per_visit: int, skip: int) -> float:
        """The noise of a visit's mean, as its Hadamard deviation, which rejects linear drift as the weights do.

        It is raised to what white noise would give, unless it is significantly lower.
        """
        seen = self.deviation(per_visit, skip, order=2)
        if_white = self._sigma_if_white(per_visit - skip, skip)
        is_clearly_quieter = seen * math.exp(_CLEARLY * self.doubt(per_visit)) < if_white
        return seen if is_clearly_quieter else max(seen, if_white)

    def doubt(self, per_visit: int) -> float:
        """The relative uncertainty of `visit_sigma`, roughly."""
        return math.sqrt(per_visit / len(self))

    def residual_variance(self, per_visit: int, skip: int, n: int, p: int) -> float:
        """The mean s² of runs of n visits that are cut from the pilot, or of one run if it is shorter than that."""
        means = self.visit_means(per_visit, skip)[::per_visit]
        n = min(n, len(means))
        design = model.even_design(n, min(p, n - 2))
        runs = np.nan_to_num(means[: len(means) // n * n]).reshape(-1, n).T
        return float((design.residual(runs) ** 2).sum(axis=0).mean() / design.dof)
