"""`plan`, and the errors around its recommendation."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..validation import Array, Progress
from ..wording.findings import sentences
from . import advice
from .errors import bias_and_noise
from .experiment import Experiment
from .record import PilotFile, pilot_of, with_unclear_times
from .rehearsal import rehearse
from .result import Plan, TargetOutOfReachError
from .scan import ROUNDING, Choice, Goal, choose
from .stated import recipe, stated_uncertainty
from .units import QUANTITIES, Units

_DIAGRAM_POINTS = 120
_IMPRACTICAL = 1000  # readings, for a target that drift keeps out of reach anyway


class _Default(float):
    """A number that can be told from the same number given on purpose."""


_DEFAULT_INTERVAL = _Default(1)


def _as_plan(choice: Choice, goal: Goal, units: Units, record: PilotFile | None, progress: Progress) -> Plan:
    experiment, stated = choice.experiment, stated_uncertainty(choice)
    estimates = rehearse(experiment, choice.n, choice.p)
    rehearsed = math.nan if estimates is None else math.sqrt(np.mean(estimates**2))
    findings = list(advice.findings(choice, goal, rehearsed, progress))
    if record:
        findings = record.findings_with(findings, experiment.interval, units)
    return Plan(
        **vars(choice),
        dof=choice.n - choice.p - 1,
        duration=choice.readings * experiment.interval,
        target=goal.target,
        warnings=sentences(findings),
        findings=tuple(findings),
        per_visit=experiment.per_visit,
        stated_uncertainty=stated,
        recipe=recipe(choice, stated),
        rehearsed_error=rehearsed,
        units=units,
    )


def _saved_pilot(pilot: Any) -> PilotFile | None:
    """The pilot as read from a path, a DataFrame, or a Series whose index may hold times. None for plain readings."""
    if not (hasattr(pilot, "iloc") or isinstance(pilot, str | os.PathLike)):
        return None
    is_series = getattr(pilot, "ndim", None) == 1
    if not is_series or pilot.index.name is not None or pilot.index.dtype.kind in "fmM":
        return pilot_of(pilot)
    skips = pilot.index.dtype.kind in "iu" and len(pilot) > 1 and np.median(np.diff(pilot.index)) > 1
    return with_unclear_times(pilot) if skips else None


def plan(
    *,
    sigma: float | None = None,
    target: float | None = None,
    drift: ArrayLike = (),
    interval: float = _DEFAULT_INTERVAL,
    noise: str = "white",
    warmup: Sequence[float] | None = None,
    cycle: Sequence[float] | None = None,
    max_readings: int | None = None,
    max_time: float | None = None,
    pilot: ArrayLike | str | os.PathLike[str] | None = None,
    skip: int = 0,
    tolerance: float = 0.0,
    per_visit: int | None = None,
    target_for: str = "signal",
    no_smoothing: bool = False,
    progress: Progress = validation.no_progress,
) -> Plan:
    """The fewest readings that meet a target error of η, or the least error within a budget.

    sigma, noise: the noise of one reading, and its kind, which is "white", "1/f" or "random-walk".
    target: the error to reach, which is √(bias² + variance).
    target_for: "signal" if that is the error of η, or "difference" if it is that of A − B, which is twice as large.
        The Plan's own numbers, its `target` too, are always those of η.
    max_readings, max_time: a budget. Give a target, a budget, or both.
    interval: the time that one reading takes; by default the pilot's, or 1. All times are in one unit, of your choice.
    drift: the coefficients a_0, a_1, … of z(t) = Σ a_k·t^k. Signs count as unknown, so the bias is a bound.
    warmup: the amplitude and the time constant of a drift that fades.
    cycle: the amplitude and the period of a drift that swings.
    tolerance: the fraction by which that time constant and that period may be off.
    pilot: readings of the instrument left in one state, which take the place of `sigma` and `drift`. They may
        be an array, a file's path, or a pandas DataFrame or Series.
    no_smoothing: true if you know that the instrument does not smooth its readings, however the pilot looks.
    skip: the number of readings that are lost to settling after each switch.
    per_visit: the readings in each visit to a state. By default this is chosen too, if there is a pilot or a skip.
    progress: a function that is called with the fraction done.

    Returns a Plan. Raises TargetOutOfReachError rather than return one that misses the target.

    >>> result = plan(sigma=1, target=0.1, drift=[5, 0.2])
    >>> result.n, result.p, round(result.error, 7)
    (101, 2, 0.0995086)
    """
    units = Units(time="", quantity=validation.one_of("target_for", target_for, QUANTITIES))
    if record := _saved_pilot(pilot):
        pilot = record.readings
        units = replace(units, unit=record.unit)
        if record.step and interval is _DEFAULT_INTERVAL:
            interval = record.step
    experiment = Experiment.checked(
        sigma=sigma,
        noise=noise,
        interval=interval,
        drift=drift,
        warmup=warmup,
        cycle=cycle,
        tolerance=tolerance,
        skip=skip,
        pilot=pilot,
        per_visit=per_visit,
        no_smoothing=no_smoothing,
    )
    goal = Goal.checked(target, max_readings, max_time)
    if goal.target:
        goal = replace(goal, target=goal.target / units.factor)
    choice = choose(experiment, goal, progress)
    if choice.met is not False:
        return _as_plan(choice, goal, units, record, progress)
    limit, other = advice.limit(choice, goal), advice.other_pace(choice, goal, progress)
    if goal == Goal(goal.target) and choice.bias > choice.uncertainty and choice.readings > _IMPRACTICAL:
        choice = replace(choose(experiment, Goal(1.01 * choice.error), progress), met=False)
        limit += " A longer run would gain at most 1 %."
    remedy = _as_plan(other, goal, units, record, progress) if other else None
    raise TargetOutOfReachError(_as_plan(choice, goal, units, record, progress), limit, remedy)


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
