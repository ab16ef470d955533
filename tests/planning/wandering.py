"""Instruments whose zero cycles or wanders, and how plans from their pilots really fare. Benchmarks use them too."""

import numpy as np
from scipy.signal import lfilter

from explorer import TargetOutOfReachError, noise, plan

from .records import true_scatter

LENGTH = 40_000


def _cycle(rng):
    amplitude, period = np.exp(rng.uniform(np.log([3, 4]), np.log([150, 400])))
    return amplitude * np.sin(2 * np.pi * (np.arange(LENGTH) / period + rng.random()))


def _wander(rng):
    """A random walk, 1/f noise, or a smooth wander such as a room's temperature."""
    kind = rng.choice(["random-walk", "1/f", "smooth"])
    if kind != "smooth":
        return np.exp(rng.uniform(-2, 0.5)) * noise.draw(rng, LENGTH, 1, kind)[:, 0]
    memory = np.exp(-1 / rng.uniform(5, 60))
    smooth = lfilter([1], [1, -2 * memory, memory**2], rng.normal(size=LENGTH + 500))[500:]
    return np.exp(rng.uniform(1, 4.5)) * smooth / smooth.std()


# Each is added to white noise of σ = 1.
ZEROS = {
    "white noise alone": lambda rng: 0.0,
    "one cycle": _cycle,
    "two cycles": lambda rng: _cycle(rng) + _cycle(rng),
    "wander": _wander,
    "a cycle and wander": lambda rng: _cycle(rng) + _wander(rng),
    "two cycles and wander": lambda rng: _cycle(rng) + _cycle(rng) + _wander(rng),
}


def trials(zero, count, seed=0):
    """For each pilot, its plan's true error over the promised one, and its readings."""
    rng, results = np.random.default_rng(seed), []
    for _ in range(count):
        record = rng.normal(size=LENGTH) + zero(rng)
        length, target = rng.choice([300, 1000]), rng.choice([0.1, 0.2])
        try:
            result = plan(pilot=record[:length], target=target, max_readings=LENGTH // 8)
        except TargetOutOfReachError as missed:
            result = missed.best
        true = true_scatter(record, result.n, result.p, result.per_visit, 0)
        results.append((true / result.error, result.readings))
    return np.array(results)
