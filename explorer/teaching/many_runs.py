"""The Monte Carlo test: how the estimates of many simulated runs scatter, beside what theory predicts."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from .. import closed_form, noise, simulation, validation
from ..fitting import model
from ..fitting.inference import coverage_factor
from ..validation import Array, Progress
from .drift_bias import leaks_and_bias
from .scene import drift_curve, fresh_weights, lost_readings, outlier_offsets, plain_weights, weights, with_length
from .settings import Settings, highest_order, run_design

MOST_RUNS_AT_EVERY_N = 10_000
_BINS, _REACH = 33, 4.5  # a histogram, out to this many standard deviations
# The lengths at which the variance is shown: every short run, and enough long ones, odd and even, for the trend.
_LANDMARKS = (*range(2, 17), 19, 22, 25, 30, 37, 46, 57, 70, 87, 108, 133, 164, 199)
_LEAST_SCATTER = 1e-12  # of the signal or the drift; less is lost in rounding


@dataclass(frozen=True, eq=False)
class Histogram:
    """A histogram of simulated estimates. Without noise, its edges and heights are empty."""

    centre: float  # as predicted
    edges: Array
    heights: Array  # relative to the peak of the predicted curve

    @property
    def outline(self) -> Array:
        """The corners (x, y) of its bars."""
        return np.column_stack([np.repeat(self.edges, 2), np.concatenate([[0], np.repeat(self.heights, 2), [0]])])


@dataclass(frozen=True, eq=False)
class Scatter:
    """The distribution of many simulated runs' estimates, with the mean and variance that theory predicts."""

    signal: float
    filtered: Histogram
    plain: Histogram
    even_plain: float  # the plain average's centre at the next even N; axes that hold it too need not jump with N
    variance: float
    variance_interval: tuple[float, float]
    predicted_variance: float
    floor: float  # σ²/N
    coverage: float  # of the 95 % interval from each run's own s; NaN if there is none
    n: int
    exact: dict[int, float]  # the variance in units of σ²/N, at this N and others

    @property
    def has_noise(self) -> bool:
        return bool(self.filtered.heights.size)


def _trials(s: Settings, progress: Progress) -> tuple[Array, Array, Array]:
    """For each simulated run, in units of σ: the noise in both estimates, and the residual sum of squares."""
    design, used = run_design(s.n, s.p, lost_readings(s))
    # A run's residuals are those of its noise plus those that the drift leaves in every run.
    leftover = model.fit(design, (drift_curve(s) + outlier_offsets(s))[used], has_offset=s.p > 0).residuals / s.sigma
    rows = np.vstack([weights(s)[used], plain_weights(s)[used], leftover, design.basis])
    products = np.empty((len(rows), s.trials))
    squares = np.empty(s.trials)
    for part, block in simulation.noise_blocks(s.n, s.trials, s.noise, s.seed):
        if len(leftover) < s.n:  # indexing copies the block, so only if readings are lost
            block = block[used]
        products[:, part] = rows @ block
        squares[part] = np.einsum("nt,nt->t", block, block)
        progress(part.stop / s.trials)
    fitted = np.einsum("kt,kt->t", products[3:], products[3:])
    return products[0], products[1], squares - fitted + 2 * products[2] + leftover @ leftover


def _histogram(centre: float, errors: Array, spread: float, sigma: float) -> Histogram:
    """Bins the estimates. Their `errors` and predicted standard deviation, `spread`, are in units of σ."""
    width = 2 * _REACH / _BINS
    places = np.clip(errors / (spread * width) + (_BINS / 2 + 1), 0, _BINS + 1).astype(np.intp)
    heights = np.bincount(places, minlength=_BINS + 2)[1:-1] * (math.sqrt(2 * math.pi) / width / len(errors))
    return Histogram(centre, centre + sigma * spread * width * (np.arange(_BINS + 1) - _BINS / 2), heights)


@lru_cache(maxsize=32)
def _exact_variances(p: int, colour: str, lost: tuple[int, ...]) -> dict[int, float]:
    """The exact variance in units of σ²/N, at each of the `_LANDMARKS` at which the order can be fitted."""
    if colour == "white" and not lost:
        return {n: n * closed_form.variance(n, p) for n in _LANDMARKS if n > p}
    lengths = (n for n in _LANDMARKS if highest_order(n, lost) >= p)
    return {n: n * noise.weighted_variance(fresh_weights(n, p, lost), colour) for n in lengths}


def scatter(settings: Settings, progress: Progress = validation.no_progress) -> Scatter:
    """Simulates many runs, each with new noise, and compares their estimates with the prediction."""
    from scipy.special import chdtri

    s = settings
    v = weights(s)
    _, bias = leaks_and_bias(s, s.p)
    _, plain_bias = leaks_and_bias(s, 1)
    _, even_bias = leaks_and_bias(with_length(s, s.n + 1) if s.n % 2 else s, 1)
    even_plain = s.signal + even_bias
    spread = math.sqrt(noise.weighted_variance(v, s.noise))
    plain_spread = math.sqrt(noise.weighted_variance(plain_weights(s), s.noise))
    predicted = (s.sigma * spread) ** 2
    floor = s.sigma**2 / s.n
    exact = _exact_variances(s.p, s.noise, s.lost) | {s.n: s.n * spread**2}
    largest = max(abs(s.signal), np.abs(drift_curve(s) + outlier_offsets(s)).max())
    if s.sigma * spread <= _LEAST_SCATTER * largest:
        filtered = Histogram(s.signal + bias, np.empty(0), np.empty(0))
        plain = Histogram(s.signal + plain_bias, np.empty(0), np.empty(0))
        return Scatter(s.signal, filtered, plain, even_plain, 0.0, (0.0, 0.0), predicted, floor, math.nan, s.n, exact)
    errors, plain_errors, squares = _trials(s, progress)
    variance = s.sigma**2 * float(errors.var(ddof=1))
    design, _ = run_design(s.n, s.p, lost_readings(s))
    dof = design.dof
    low, high = (s.trials - 1) * variance / chdtri(s.trials - 1, [0.025, 0.975])
    covered = (errors + bias / s.sigma) ** 2 * dof <= coverage_factor(max(dof, 1)) ** 2 * (v @ v) * squares
    coverage = float(covered.mean()) if dof else math.nan
    filtered = _histogram(s.signal + bias, errors, spread, s.sigma)
    plain = _histogram(s.signal + plain_bias, plain_errors, plain_spread, s.sigma)
    return Scatter(s.signal, filtered, plain, even_plain, variance, (low, high), predicted, floor, coverage, s.n, exact)


@lru_cache(maxsize=4)
def _noise_covariance(longest: int, trials: int, colour: str, seed: int) -> Array:
    """The sample covariance of the simulated runs' noise, for σ = 1."""
    return np.cov(np.hstack([block for _, block in simulation.noise_blocks(longest, trials, colour, seed)]))


@lru_cache(maxsize=32)
def _simulated_variances(longest: int, p: int, lost: tuple[int, ...], *runs: Any) -> dict[int, float]:
    covariance = _noise_covariance(longest, *runs)
    lengths = (n for n in range(2, longest + 1) if highest_order(n, lost) >= p)
    each = (fresh_weights(n, p, lost) for n in lengths)
    return {len(v): float(v @ covariance[: len(v), : len(v)] @ v) for v in each}


def simulated_variances(s: Settings, longest: int) -> dict[int, float]:
    """The variance of the simulated runs' estimates at every N up to `longest`, in units of σ².

    The sample variance of V·noise is V·C·Vᵀ for the sample covariance C, so one simulation serves every N and p.
    """
    return _simulated_variances(longest, s.p, s.lost, min(s.trials, MOST_RUNS_AT_EVERY_N), s.noise, s.seed)
