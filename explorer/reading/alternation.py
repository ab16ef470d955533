"""Checks on a series without labels, where one row too many or too few swaps the states after it."""

import math
from contextlib import suppress

import numpy as np

from ..checks import Array
from ..estimator import estimate
from ..model import signs


def _scatter(readings: Array) -> float:
    with suppress(ValueError):
        return estimate(readings, 2).s
    return math.nan


def fits_better(readings: Array, other: Array, odds: float = 1000) -> bool:
    """Whether the first arrangement of the same readings alternates better, by at least these odds."""
    dof = int(np.isfinite(readings).sum()) - 3
    return dof > 0 and _scatter(readings) * odds ** (1 / dof) < _scatter(other)


def find_swap(readings: Array) -> int | None:
    """The index near which A and B seem to change places, if they clearly do."""
    signal = np.nan_to_num(np.diff(readings, 2)) * signs(max(len(readings) - 2, 0))
    if len(signal) < 4 or not signal.any():
        return None
    running = np.cumsum(signal)
    split = int(np.abs(2 * running - running[-1]).argmax())
    trials = (np.insert(readings, min(split + offset, len(readings)), np.nan) for offset in (1, 2, 3))
    is_lopsided = abs(2 * running[split] - running[-1]) > 1.02 * abs(running[-1])
    # Some split always gains a little by chance, so the odds grow with the number of splits.
    return split + 2 if is_lopsided and any(fits_better(t, readings, 1000 * len(readings)) for t in trials) else None
