"""A backtest of a plan: its weights, slid along the pilot. The true signal is 0 there, so all they give is error."""

import math

import numpy as np

from .. import closed_form
from ..filter import weights
from ..validation import PLANNED_ORDERS, Array
from .experiment import Experiment
from .pilot import Pilot

LONGEST_SHARE = 0.75  # of the pilot; a longer run has too few places to start from
_LENGTHS = 14  # at which the leak is measured, to be interpolated


def _slid(values: Array, pattern: Array) -> Array:
    size = 1 << (len(values) - 1).bit_length()
    products = np.fft.rfft(values, size) * np.fft.rfft(pattern, size).conj()
    return np.fft.irfft(products, size)[: len(values) - len(pattern) + 1]


def _without_gaps(values: Array) -> Array:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known] - values[known[0]])


def rehearse(experiment: Experiment, n: int, p: int) -> Array | None:
    """The estimate of η from a run that starts at each reading of the pilot in turn. None if the run does not fit."""
    pilot, per_visit, skip = experiment.pilot, experiment.per_visit, experiment.skip
    if pilot is None or n * per_visit > LONGEST_SHARE * len(pilot):
        return None
    each_reading = np.outer(weights(n, p), np.arange(per_visit) >= skip).ravel() / (per_visit - skip)
    return _slid(_without_gaps(pilot.readings), each_reading)


def _measured_leaks(pilot: Pilot, per_visit: int, skip: int, parity: int) -> tuple[Array, Array]:
    """Some lengths N, and for each order and length, N times the variance that slow wander adds."""
    means = _without_gaps(pilot.visit_means(per_visit, skip))[::per_visit]
    longest = max(int(LONGEST_SHARE * len(means)), 4)
    lengths = np.unique(2 * (np.geomspace(3, longest - 1, _LENGTHS) // 2).astype(int) + parity)
    white = pilot.visit_sigma(per_visit, skip) ** 2
    leaks = np.zeros((len(PLANNED_ORDERS), len(lengths)))
    for (row, column), _ in np.ndenumerate(leaks):
        n = int(lengths[column])
        p = min(PLANNED_ORDERS[row], n - 1)
        if row and closed_form.first_leaking_degree(n, p) == closed_form.first_leaking_degree(n, max(p - 1, 0)):
            leaks[row, column] = leaks[row - 1, column]  # a free order has the same weights
            continue
        # Noise flips its sign from each start to the next, and is known. Averaging neighbours leaves what does not.
        slow = np.convolve(weights(n, p), [0.5, 0.5])
        leaks[row, column] = n * max(float(np.mean(_slid(means, slow) ** 2) - white * (slow @ slow)), 0.0)
    # A cycle's leak vanishes at some lengths, and a plan must not rely on hitting one.
    padded = np.pad(leaks, ((0, 0), (1, 1)), mode="edge")
    return lengths, np.maximum(leaks, (padded[:, :-2] + leaks + padded[:, 2:]) / 3)


def wander_variances(pilot: Pilot, per_visit: int, skip: int, n: Array) -> Array:
    """What the pilot's slow wander adds to the variance of η, for each order and each N, all odd or all even.

    Beyond the longest run that can be rehearsed it is taken to fall as 1/N, as a random walk's does.
    """
    key = per_visit, skip, int(n[0]) % 2
    if key not in pilot.leaks:
        pilot.leaks[key] = _measured_leaks(pilot, *key)
    lengths, leaks = pilot.leaks[key]
    return np.array([np.interp(np.log(n), np.log(lengths), row) for row in leaks]) / n


def chance_spread(pilot: Pilot, readings: int) -> float:
    """The relative standard error of a rehearsed error. Overlapping runs count as one for each run's length."""
    return math.sqrt(readings / len(pilot) / 2)
