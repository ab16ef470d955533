"""Simulated runs, u = z(x) + s·η + noise, with x running from 0 at the first reading to 1 at the last."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .filter import weights
from .fitting.model import signs
from .noise import check_colour, draw
from .validation import Array, Progress

MAX_TRIALS = 100_000_000
# The first blocks of noise are kept, drawn at the slider's full length: moving N then neither draws new
# numbers nor reshuffles the old ones. Later blocks are drawn at the length needed and dropped.
_KEPT_LENGTH = 200
_KEPT_BLOCKS = 20
_BLOCK_TRIALS = 500


def drift_curve(n: int, drift: ArrayLike) -> Array:
    """z = Σ a_k·x^k at the n readings."""
    coefficients = validation.vector("drift", drift, empty=True)
    return np.polyval(coefficients[::-1], np.linspace(0, 1, n))


def _draw_block(n: int, trials: int, colour: str, seed: int, block: int) -> Array:
    return draw(np.random.default_rng([seed, block]), n, trials, colour)


_kept_block = lru_cache(maxsize=_KEPT_BLOCKS)(_draw_block)


def _noise_block(n: int, trials: int, colour: str, seed: int, block: int) -> Array:
    if n <= _KEPT_LENGTH and block < _KEPT_BLOCKS:
        return _kept_block(_KEPT_LENGTH, _BLOCK_TRIALS, colour, seed, block)[:n, :trials]
    return _draw_block(n, trials, colour, seed, block)


def _block_size(n: int) -> int:
    return max(1, min(_BLOCK_TRIALS, 1_000_000 // n))


def noise_blocks(n: int, trials: int, colour: str, seed: int) -> Iterator[tuple[slice, Array]]:
    """Yields the trials in blocks: a slice, and read-only noise of σ = 1 with one run to a column."""
    size = _block_size(n)
    for block, start in enumerate(range(0, trials, size)):
        count = min(size, trials - start)
        yield slice(start, start + count), _noise_block(n, count, colour, seed, block)


def _noiseless(n: int, signal: float, drift: ArrayLike, sigma: float, noise: str, seed: int) -> Array:
    validation.positive("sigma", sigma, or_zero=True)
    validation.whole("seed", seed, 0)
    check_colour(noise)
    return drift_curve(n, drift) + validation.finite("signal", signal) * signs(n)


def simulate(
    n: int,
    *,
    signal: float = 1.0,
    drift: ArrayLike = (),
    sigma: float = 1.0,
    noise: str = "white",
    seed: int = 0,
) -> Array:
    """One simulated run of evenly spaced ABAB…, by the paper's equation 1 with the sign of its appendix.

    n: the number of readings.
    signal: the true η.
    drift: the coefficients a_0, a_1, … of the zero, z = Σ a_k·x^k, where x goes from 0 to 1 over the run.
    sigma: the noise of one reading.
    noise: its kind, which is "white", "1/f" or "random-walk".
    seed: the same seed gives the same noise.

    Returns an array of n readings, the first in state A.

    >>> simulate(3, signal=1, drift=[10, 4], sigma=0).tolist()
    [11.0, 11.0, 15.0]
    """
    n = validation.whole("The number of readings N", n, 1)
    return _noiseless(n, signal, drift, sigma, noise, seed) + sigma * _noise_block(n, 1, noise, int(seed), 0)[:, 0]


def monte_carlo(
    n: int,
    p: int,
    *,
    trials: int = 10_000,
    signal: float = 1.0,
    drift: ArrayLike = (),
    sigma: float = 1.0,
    noise: str = "white",
    seed: int = 0,
    progress: Progress = validation.no_progress,
) -> Array:
    """Simulates many runs, and estimates η from each as V·U, which is the paper's equation 19.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.
    trials: the number of runs.
    signal, drift, sigma, noise, seed: as for `simulate`.
    progress: a function that is called with the fraction done.

    Returns an array with each run's estimate.

    >>> round(float(monte_carlo(21, 2, drift=[5, 3], sigma=0.1).mean()), 2)
    1.0
    """
    v = weights(n, p)
    n = len(v)
    trials = validation.whole("trials", trials, 1, MAX_TRIALS)
    noiseless = _noiseless(n, signal, drift, sigma, noise, seed)[:, None]
    estimates = np.empty(trials)
    buffer = np.empty((n, _block_size(n)))
    for part, block in noise_blocks(n, trials, noise, int(seed)):
        runs = np.multiply(block, sigma, out=buffer[:, : block.shape[1]])
        runs += noiseless
        estimates[part] = v @ runs
        progress(part.stop / trials)
    return estimates
