"""`explorer.plan`: the planner as one call."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..validation import Progress
from .options import PlanOptions
from .pilot_file import PilotFile, pilot_of, with_unclear_times
from .planner import Planner
from .result import Plan, TargetOutOfReachError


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
    interval: float | None = None,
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
    n: int | None = None,
    p: int | None = None,
    progress: Progress = validation.no_progress,
) -> Plan:
    """The fewest readings that meet a target error of η, the least error within a budget, or your own run.

    sigma, noise: the noise of one reading, and its kind, which is "white", "1/f" or "random-walk".
    target: the error to reach, which is √(bias² + variance).
    target_for: "signal" if that is the error of η, or "difference" if it is that of A − B, which is twice as large.
        The Plan's own numbers, its `target` too, are always those of η.
    max_readings, max_time: a budget. Give a target, a budget, or both.
    n, p: your own N and order, from 1 to 8. Given one, the planner chooses the other; with `n` no target is needed.
        With visits, N counts those.
    interval: the time that one reading takes; by default the pilot's, or 1. All times are in one unit, of your choice.
    drift: the coefficients a_0, a_1, … of z(t) = Σ a_k·t^k. Signs count as unknown, so the bias is a bound.
    warmup: the amplitude and the time constant of a drift that fades.
    cycle: the amplitude and the period of a drift that repeats.
    tolerance: the fraction by which that time constant and that period may be off.
    pilot: readings of the instrument left in one state, which take the place of `sigma` and `drift`. They may
        be an array, a file's path, or a pandas DataFrame or Series.
    no_smoothing: true if you know that the instrument does not smooth its readings, however the pilot looks.
    skip: the number of readings that are lost to settling after each switch.
    per_visit: the readings in each visit to a state. By default this is chosen too, if there is a pilot or a skip.
    progress: a function that is called with the fraction done.

    Returns a Plan. Raises TargetOutOfReachError rather than recommend one that misses the target. A run of your own is
    returned in any case, with `met` and the `recommended` plan.

    >>> result = plan(sigma=1, target=0.1, drift=[5, 0.2])
    >>> result.n, result.p, round(result.error, 7)
    (101, 2, 0.0995086)
    >>> own = plan(sigma=1, target=0.1, drift=[5, 0.2], n=25, p=2)
    >>> own.met, own.recommended.n
    (False, 101)
    """
    options = PlanOptions(
        sigma=sigma,
        noise=noise,
        pilot=_saved_pilot(pilot) or pilot,
        no_smoothing=no_smoothing,
        interval=interval,
        skip=skip,
        per_visit=per_visit,
        drift=drift,
        warmup=warmup,
        cycle=cycle,
        tolerance=tolerance,
        target=target,
        target_for=target_for,
        max_readings=max_readings,
        max_time=max_time,
    )
    result = Planner(options).plan(n, p, progress)
    if result.met is False and n is None and p is None:
        raise TargetOutOfReachError(result, result.limit, result.other_pace)
    return result
