"""The bias that each degree of drift, and the present drift, leave in the plain average and in the estimate."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import closed_form, noise
from ..fitting import model
from ..validation import Array
from .scene import DUST, drift_curve, drift_shapes, lost_readings, outlier_offsets, weights, weights_at
from .settings import MAX_DEGREE, MAX_READINGS, Settings

SIGNAL, OWN = "signal", "own"  # the rows of the bias panel that are not a degree of drift
_SMALL_BIAS = 0.2  # of the scatter; a bias below this adds less than 2 % to the error


def row_values(s: Settings, row: int | str) -> Array:
    """What a row of the bias panel feeds to the weights: a power of x, the signal, or the drift with its outliers."""
    if isinstance(row, int):
        return np.linspace(0, s.last_x, s.n) ** row
    return model.signs(s.n) if row == SIGNAL else drift_curve(s) + outlier_offsets(s)


@dataclass(frozen=True, eq=False)
class Leaks:
    """What the weights make of each power of x, of the signal, and of the current drift and outliers."""

    filtered: Array
    plain: Array
    signal_gain: float
    bias: float
    plain_bias: float
    has_drift: bool  # whether there is any drift or outlier
    has_outliers: bool
    drift: tuple[float, ...]  # the present drift's coefficients
    matters: bool  # whether the bias is large enough to matter beside the noise
    chosen: int | str | None = None  # the row that is marked


def _sum(terms: Array) -> float:
    """The sum, or 0 if it is no larger than the rounding error of its terms."""
    total = float(terms.sum())
    return total if abs(total) > DUST * np.abs(terms).sum() else 0.0


@lru_cache(maxsize=64)
def _unit_leaks(n: int, p: int, lost: tuple[int, ...], degree: int) -> Array:
    """The bias V·x^k for each k up to `degree`, where x goes from 0 to 1."""
    if not lost:
        return closed_form.leaks(n, p, degree)
    v = weights_at(n, p, lost)
    x = np.linspace(0, 1, n)
    return np.array([0.0 if k < p else _sum(v * x**k) for k in range(degree + 1)])


def first_leaking_degree(s: Settings) -> int:
    """The lowest degree of drift that biases the estimate: p, or more if the weights' symmetry cancels that too."""
    if lost := lost_readings(s):
        return int(np.flatnonzero(_unit_leaks(s.n, s.p, lost, s.p + MAX_READINGS.bit_length()))[0])
    return closed_form.first_leaking_degree(s.n, s.p)


@lru_cache(maxsize=4)  # two panels ask
def leaks_and_bias(s: Settings, p: int) -> tuple[Array, float]:
    """At order p: the bias from each power of x, and that from the present drift with its outliers."""
    degree = max(MAX_DEGREE, s.p + 1, first_leaking_degree(s))
    lost = lost_readings(s)
    powers = _unit_leaks(s.n, p, lost, degree) * float(s.last_x) ** np.arange(degree + 1)
    others = _sum(weights_at(s.n, p, lost) * (drift_shapes(s) + outlier_offsets(s)))
    return powers, _sum(np.append(powers[: len(s.drift)] * s.drift, others))


@lru_cache(maxsize=1)  # the view asks, and then the bias panel
def bias_matters(s: Settings) -> bool:
    _, bias = leaks_and_bias(s, s.p)
    return bool(bias) and abs(bias) >= _SMALL_BIAS * s.sigma * math.sqrt(noise.weighted_variance(weights(s), s.noise))


def leaks(settings: Settings) -> Leaks:
    s = settings
    filtered, bias = leaks_and_bias(s, s.p)
    plain, plain_bias = leaks_and_bias(s, 1)
    gain = float(weights(s) @ model.signs(s.n))
    has_outliers = bool(outlier_offsets(s).any())
    has_drift = has_outliers or bool(drift_curve(s).any())
    return Leaks(filtered, plain, gain, bias, plain_bias, has_drift, has_outliers, s.drift, bias_matters(s))
