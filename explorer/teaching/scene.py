"""The numbers behind the explorer view's pictures, computed from its settings."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import closed_form, noise, simulation, validation
from ..estimator import estimate, weights
from ..fitting.model import signs
from ..validation import Array, Progress
from .settings import MAX_DEGREE, MAX_READINGS, Settings

PAPER_ORDERS = (2, 3, 4)
_BINS = 41


@dataclass(frozen=True, eq=False)
class Run:
    """One simulated run, and what the two estimators make of it."""

    readings: Array
    drift: Array
    plain: float
    filtered: float
    uncertainty: float


@dataclass(frozen=True, eq=False)
class Leaks:
    """What the weights make of each power of x, of the signal, and of the current drift."""

    filtered: Array
    plain: Array
    signal_gain: float
    bias: float
    plain_bias: float


@dataclass(frozen=True, eq=False)
class Scatter:
    """Monte Carlo estimates against their prediction. Without noise, the histogram is empty."""

    signal: float
    edges: Array
    heights: Array  # relative to the peak of the predicted curve
    predicted_mean: float
    variance: float
    variance_interval: tuple[float, float]
    predicted_variance: float
    floor: float


@dataclass(frozen=True, eq=False)
class Band:
    """One order in Figure 1: its smooth edges, and the whole-number points that hop between them."""

    p: int
    smooth_n: Array
    lower: Array
    upper: Array
    n: Array
    cost: Array


@dataclass(frozen=True, eq=False)
class Costs:
    n: int
    p: int
    cost: float
    bands: tuple[Band, ...]


def run(settings: Settings) -> Run:
    s = settings
    readings = simulation.simulate(s.n, signal=s.signal, drift=s.drift, sigma=s.sigma, noise=s.noise, seed=s.seed)
    result = estimate(readings, s.p)
    return Run(
        readings,
        simulation.drift_curve(s.n, s.drift),
        plain=estimate(readings, 0).signal,
        filtered=result.signal,
        uncertainty=s.sigma * math.sqrt(noise.weighted_variance(result.weights, s.noise)),
    )


def _bias(leaks: Array, drift: tuple[float, ...]) -> float:
    terms = leaks[: len(drift)] * drift
    total = float(terms.sum())
    # Terms that cancel each other leave dust, in proportion to the terms themselves.
    return total if abs(total) > 1e-14 * np.abs(terms).sum() else 0.0


def leaks(settings: Settings) -> Leaks:
    n, p = settings.n, settings.p
    degree = max(MAX_DEGREE, p + 1)
    filtered, plain = closed_form.leaks(n, p, degree), closed_form.leaks(n, 0, degree)
    gain = float(weights(n, p) @ signs(n))
    return Leaks(filtered, plain, gain, _bias(filtered, settings.drift), _bias(plain, settings.drift))


def scatter(settings: Settings, progress: Progress = validation.no_progress) -> Scatter:
    from scipy.special import chdtri

    s = settings
    estimates = simulation.monte_carlo(**vars(s), progress=progress)
    centre = s.signal + _bias(closed_form.leaks(s.n, s.p, MAX_DEGREE), s.drift)
    predicted = s.sigma**2 * noise.weighted_variance(weights(s.n, s.p), s.noise)
    spread, dof = math.sqrt(predicted), s.trials - 1
    if spread > 1e-12 * max(map(abs, (s.signal, *s.drift))):
        counts, edges = np.histogram(estimates, _BINS, (centre - 4.5 * spread, centre + 4.5 * spread))
        heights = counts / (s.trials * 9 / _BINS) * math.sqrt(2 * math.pi)
        variance = float(estimates.var(ddof=1))
    else:
        edges, heights, variance = np.array([centre]), np.empty(0), 0.0
    low, high = dof * variance / chdtri(dof, [0.025, 0.975])
    return Scatter(s.signal, edges, heights, centre, variance, (low, high), predicted, s.sigma**2 / s.n)


@lru_cache
def band(p: int) -> Band:
    n = np.arange(max(p + 1, 2), MAX_READINGS + 1.0)
    smooth = np.geomspace(n[0], MAX_READINGS, 200)
    cost = np.where((n - p) % 2, closed_form.cost_edge(n, p - 1), closed_form.cost_edge(n, p))
    return Band(p, smooth, closed_form.cost_edge(smooth, p - 1), closed_form.cost_edge(smooth, p), n, cost)


def costs(settings: Settings) -> Costs:
    n, p = settings.n, settings.p
    return Costs(n, p, closed_form.cost(n, p), tuple(band(order) for order in sorted({*PAPER_ORDERS, p})))
