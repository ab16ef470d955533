"""Long records of noise, and how plans made from pilots cut out of them really fare. The benchmarks use it too."""

import numpy as np
from scipy.signal import fftconvolve, lfilter

from explorer import noise, plan, weights

LENGTH, PILOT, BUDGET = 60_000, 2000, 480


def _white(rng):
    return rng.normal(size=LENGTH)


def _flicker(rng):
    return noise.draw(rng, LENGTH, 1, "1/f")[:, 0]


SIMULATED = {
    "white": _white,
    "1/f": _flicker,
    "white and a random walk": lambda rng: _white(rng) + 0.05 * _white(rng).cumsum(),
    "differenced": lambda rng: np.diff(_white(rng), prepend=0),
    "AR(1), −0.5": lambda rng: lfilter([1], [1, 0.5], _white(rng)),
    "counter": lambda rng: np.diff(_white(rng), prepend=0) + 0.2 * _white(rng) + 0.06 * _flicker(rng),
}


def spread(n, p, per_visit, skip):
    """Each reading's weight."""
    return np.outer(weights(n, p), np.arange(per_visit) >= skip).ravel() / (per_visit - skip)


def true_scatter(record, *scheme):
    """Over every stretch of the record."""
    return np.sqrt(np.mean(fftconvolve(record - record.mean(), spread(*scheme)[::-1], "valid") ** 2))


def pilot_trials(record, skip, count):
    """For each pilot, its plan's true scatter over the best possible, and its predicted error over that scatter."""
    lengths = {BUDGET // n for n in range(2, BUDGET // (skip + 1) + 1)}
    best = min(true_scatter(record, BUDGET // m, p, m, skip) for m in lengths for p in (1, 3) if p < BUDGET // m)
    ratios = []
    for start in np.linspace(0, len(record) - PILOT, count).astype(int):
        result = plan(pilot=record[start : start + PILOT], skip=skip, max_readings=BUDGET)
        true = true_scatter(record, result.n, result.p, result.per_visit, skip)
        ratios.append((true / best, result.error / true))
    return np.array(ratios)
