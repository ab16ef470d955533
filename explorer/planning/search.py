"""The search for N and p. The error is not monotonic in N, so every N that could win is tried."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..noise import spectrum
from ..validation import PLANNED_ORDERS, Array, Progress
from ..wording.text import counted, number, order_phrase
from .errors import bias_and_noise, bias_by_term
from .experiment import MAX_READINGS, Experiment

ROUNDING = 1 + 1e-14  # an error within this ratio of the target meets it exactly
_BLOCK = 8192
_DIAGRAM_POINTS = 120


@dataclass(frozen=True)
class Plan:
    """A recommendation. `error` = √(bias² + uncertainty²); all three are of η, so double them for A − B."""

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


class TargetOutOfReachError(ValueError):
    """No plan meets the target. `best` is the plan of least error, and `limit` says what holds it there."""

    def __init__(self, best: Plan, limit: str) -> None:
        super().__init__(best, limit)
        self.best, self.limit = best, limit

    def __str__(self) -> str:
        best = self.best
        return (
            f"The target is out of reach. The least error of η is {number(best.error)}, with "
            f"{counted(best.n, 'reading')} and {order_phrase(best.p)}. {self.limit}"
        )


def _most_readings(interval: float, max_readings: int | None, max_time: float | None) -> int:
    most: float = MAX_READINGS
    if max_readings is not None:
        most = min(most, validation.whole("max_readings", max_readings, 2))
    if max_time is not None:
        most = min(most, validation.positive("max_time", max_time) / interval * ROUNDING)
        if most < 2:
            raise ValueError(f"max_time must allow two readings, so at least {2 * interval:g}; got {max_time:g}.")
    return int(most)


def _fewest_readings(experiment: Experiment, error: float) -> float:
    """No N below this reaches `error`, given in units of σ."""
    unfilterable = 0.0
    if experiment.cycle and 0.5 - experiment.cycle_frequency < 1e-14:
        unfilterable = experiment.cycle[0] / experiment.sigma / ROUNDING
    room = (error - unfilterable) * (error + unfilterable)
    least_power = float(spectrum(np.array(0.5), experiment.noise))  # no estimate beats Var = power·σ²/N
    return least_power / room if room > 0 else math.inf


def _search(experiment: Experiment, target: float, most: int, progress: Progress) -> int:
    """The smallest N that meets the target or, failing that, the N of least error."""
    best = (math.inf, 0)

    def least_errors(start: int, stop: int) -> Array:
        nonlocal best
        errors = np.hypot(*bias_and_noise(experiment, np.arange(float(start), stop))).min(axis=0)
        best = min(best, (float(errors.min()), start + int((errors <= errors.min() * ROUNDING).argmax())))
        return errors

    first = int(np.clip(_fewest_readings(experiment, target * ROUNDING) - 1, 2, most + 1))
    start, size = first, 64
    while start <= most:
        meets = least_errors(start, min(start + size, most + 1)) <= target * ROUNDING
        if meets.any():
            return start + int(meets.argmax())
        start, size = start + size, min(4 * size, _BLOCK)
        progress(min(start - first, most) / most)
    for stop in range(first, 2, -_BLOCK):
        if stop < _fewest_readings(experiment, best[0]):
            break
        least_errors(max(stop - _BLOCK, 2), stop)
        progress(1 - stop / most)
    return best[1]


def _warnings(experiment: Experiment, n: int, p: int) -> tuple[str, ...]:
    warnings = []
    if experiment.cycle and experiment.cycle[0]:
        amplitude, period = experiment.cycle
        passed = bias_by_term(experiment, n, p)["cycle"] * experiment.sigma / amplitude
        if passed > 0.5 and experiment.cycle_frequency > 0.4:
            interval = period * max(0.25, round(experiment.interval / period + 0.25))
            warnings.append(
                f"The cycle is at or near the switching frequency, where it looks like the signal and cannot be "
                f"filtered: {passed:.0%} of it gets through. Change the interval, for example to {number(interval, 4)}."
            )
    if n - p == 1:
        warnings.append("No degrees of freedom are left, so the run itself cannot check σ. A few more readings would.")
    return tuple(warnings)


def _limit(best: Plan, most: int) -> str:
    bound = f"the search's limit of {most:,} readings" if most == MAX_READINGS else f"the budget of {most:,} readings"
    if best.bias > best.uncertainty:
        parts = bias_by_term(best.experiment, best.n, best.p)
        name = max(parts, key=parts.__getitem__)
        return f"The {name} limits it: within {bound}, no order up to {PLANNED_ORDERS[-1]} removes enough of it."
    assert best.target is not None
    ratio = best.uncertainty / best.target
    needed = f" Noise alone calls for about {number(best.n * ratio * ratio, 2)}." if ratio > 1 else ""
    cause = "Noise limits it" if ratio > 1 else "Noise and bias together limit it"
    return f"{cause}, within {bound}.{needed}"


def plan(
    *,
    sigma: float,
    target: float | None = None,
    drift: ArrayLike = (),
    interval: float = 1.0,
    noise: str = "white",
    warmup: Sequence[float] | None = None,
    cycle: Sequence[float] | None = None,
    max_readings: int | None = None,
    max_time: float | None = None,
    progress: Progress = validation.no_progress,
) -> Plan:
    """The fewest readings that meet a target error of η, or the least error within a budget.

    `drift` is a_0, a_1, … of z(t) = Σ a_k·t^k at t = 0, interval, …; `warmup` is (amplitude, time constant)
    and `cycle` is (amplitude, period). Signs are taken as unknown, so the bias is a bound: the sum of each
    term's |V·z|. Raises TargetOutOfReachError rather than return a plan that misses.

    >>> result = plan(sigma=1, target=0.1, drift=[5, 0.2])
    >>> result.n, result.p, round(result.error, 7)
    (101, 2, 0.0995086)
    """
    experiment = Experiment.checked(sigma, noise, interval, drift, warmup, cycle)
    if target is not None:
        target = validation.positive("target", target)
    elif max_readings is None and max_time is None:
        raise ValueError("Give a target, or a budget of readings (max_readings) or of time (max_time).")
    most = _most_readings(experiment.interval, max_readings, max_time)
    goal = (target or 0.0) / experiment.sigma
    n = _search(experiment, goal, most, progress)

    bias, scatter = (part[:, 0] for part in bias_and_noise(experiment, np.array([float(n)])))
    errors = np.hypot(bias, scatter)
    row = int(np.flatnonzero(errors == errors.min())[-1])  # a free order is the very same number
    p, met = PLANNED_ORDERS[row], None if target is None else bool(errors.min() <= goal * ROUNDING)
    error, bound, uncertainty = (experiment.sigma * float(part[row]) for part in (errors, bias, scatter))
    warnings = _warnings(experiment, n, p)
    if target is None and most == MAX_READINGS:
        warnings += (f"The search stops at {MAX_READINGS:,} readings, whatever the budget.",)
    result = Plan(
        n, p, error, bound, uncertainty, n - p - 1, n * experiment.interval, target, met, warnings, experiment
    )
    if met is False:
        raise TargetOutOfReachError(result, _limit(result, most))
    return result


@dataclass(frozen=True, eq=False)
class Landscape:
    """The error of η around a plan, over (orders, n); infinite where p ≥ N."""

    plan: Plan
    n: Array
    bias: Array
    uncertainty: Array
    error: Array
    meets: np.ndarray
    every_n: bool  # otherwise a sample, all as odd or even as the plan's N


def landscape(result: Plan) -> Landscape:
    top = max(2 * result.n, 16)
    n = np.arange(2.0, min(top, _DIAGRAM_POINTS) + 1)
    if top > _DIAGRAM_POINTS:
        steps = np.round((np.geomspace(max(4, result.n / 30), top, _DIAGRAM_POINTS) - result.n) / 2)
        n = result.n + 2 * np.union1d(steps, [0])
    bias, scatter = (result.experiment.sigma * part for part in bias_and_noise(result.experiment, n))
    error = np.hypot(bias, scatter)
    return Landscape(result, n, bias, scatter, error, error <= (result.target or 0) * ROUNDING, top <= _DIAGRAM_POINTS)
