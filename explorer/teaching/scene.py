"""What the explorer view's settings stand for: the weights, the drift, and one simulated run.

The plain average is (mean A − mean B)/2, which is the fit at p = 1.
"""

import copy
import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from .. import simulation
from ..fitting import model
from ..validation import Array
from .settings import MAX_READINGS, Settings, highest_order, run_design

AXIS_LENGTHS = (6, 13, 20, 30, 50, 80, 128, MAX_READINGS)
_MOST_ROOM = 2  # times the readings' own span; an axis that kept more room for a longer run would flatten them
DUST = 1e-14  # of the sizes that went into a sum
_WIDENING = 0.46  # of σ; this much more in quadrature adds a tenth


def reading_axis(n: int) -> int:
    """The upper limit of an axis for N readings. It grows in steps, so that the axes hold still while N moves."""
    return next((limit for limit in AXIS_LENGTHS if n <= limit), n)


def lost_readings(s: Settings) -> tuple[int, ...]:
    return tuple(number for number in s.lost if number <= s.n)


def fresh_weights(n: int, p: int, lost: tuple[int, ...]) -> Array:
    design, used = run_design(n, p, lost)
    v = np.zeros(n)
    v[used] = design.weights()
    return v


weights_at = lru_cache(maxsize=64)(fresh_weights)  # a sweep over all lengths bypasses this cache, which it would flush


def weights(s: Settings) -> Array:
    """The weights V, with 0 for a lost reading."""
    return weights_at(s.n, s.p, lost_readings(s))


def plain_weights(s: Settings) -> Array:
    return weights_at(s.n, 1, lost_readings(s))


def is_plain_average(s: Settings) -> bool:
    """Whether V is the plain average's weights: at p = 1, at p = 2 for odd N, and at p = 0 for even N."""
    return bool(np.abs(weights(s) - plain_weights(s)).max() < 100 * DUST)


def drift_shapes(s: Settings) -> Array:
    i = np.arange(s.n)
    warmup, time_constant = s.warmup
    cycle, period = s.cycle
    step, after = s.step
    fading = warmup * np.exp(-i / time_constant)
    cycling = cycle * np.cos(2 * np.pi * (i / period % 1))
    return fading + cycling + np.where(i >= after, step, 0.0)


def outlier_offsets(s: Settings) -> Array:
    offsets = np.zeros(MAX_READINGS)
    for number, amount in s.outliers:
        offsets[number - 1] = amount
    return offsets[: s.n]


@lru_cache(maxsize=4)  # nearly every panel asks
def drift_curve(s: Settings) -> Array:
    """The true zero at each reading."""
    return np.polyval(s.drift[::-1], np.arange(s.n) * (s.last_x / (s.n - 1))) + drift_shapes(s)


def with_length(s: Settings, n: int) -> Settings:
    """The same settings for a longer run. It skips their checks, which a longer run passes if a shorter one does."""
    longer = copy.copy(s)
    object.__setattr__(longer, "n", n)
    return longer


@dataclass(frozen=True, eq=False)
class SimulatedRun:
    """One run, and what the two estimators make of its first `taken` readings: NaN while those are too few."""

    readings: Array
    drift: Array  # NaN if it is a secret
    p: int
    lost: tuple[int, ...]
    offsets: Array  # of the outliers
    span: tuple[float, float]  # that its axis should hold
    fitted: Array  # the zero that order p finds, at each reading that it uses
    taken: int = 0
    plain: float = math.nan
    filtered: float = math.nan
    uncertainty: float = math.nan  # from this run's s: NaN without a degree of freedom, and 0 if the fit is exact

    @property
    def used(self) -> np.ndarray:
        used = np.ones(len(self.readings), bool)
        used[[number - 1 for number in self.lost]] = False
        return used


def _readings(s: Settings, drift: Array) -> Array:
    signal_and_noise = simulation.simulate(s.n, signal=s.signal, sigma=s.sigma, noise=s.noise, seed=s.seed)
    return drift + outlier_offsets(s) + signal_and_noise


@lru_cache(maxsize=8)
def _span(s: Settings) -> tuple[float, float]:
    drift = drift_curve(s)
    both = np.concatenate([_readings(s, drift), drift])
    return float(both.min()), float(both.max())


def _span_with_room(s: Settings, own: Array) -> tuple[float, float]:
    """The range of the values `own`, widened to hold the longest run that shares their axes unless that is too wide."""
    low, high = _span(with_length(s, reading_axis(s.n)))
    least, most = float(own.min()), float(own.max())
    if high - low > _MOST_ROOM * (most - least):
        return least, most
    return min(low, least), max(high, most)


def _fit(readings: Array, p: int, lost: tuple[int, ...]) -> tuple[model.Fit, Array]:
    """The least-squares fit, and its zero at each reading, which is NaN at a lost one."""
    design, used = run_design(len(readings), p, lost)
    fit = model.fit(design, readings[used], has_offset=p > 0)
    zero = readings - fit.levels[0] * model.signs(len(readings))
    zero[used] -= fit.residuals
    zero[~used] = np.nan
    return fit, zero if p else np.where(used, 0.0, np.nan)


def so_far(whole: SimulatedRun, taken: int) -> SimulatedRun:
    """The run as it stood after `taken` readings."""
    readings, p = whole.readings[:taken], whole.p
    lost = tuple(number for number in whole.lost if number <= taken)
    highest = highest_order(taken, lost)
    plain = filtered = uncertainty = math.nan
    fitted = np.full(len(whole.readings), np.nan)
    if highest >= 1:
        plain = float(weights_at(taken, 1, lost) @ (readings - readings[0]))
    if highest >= p:
        fit, fitted[:taken] = _fit(readings, p, lost)
        filtered = float(fit.levels[0])
        spread = 0.0 if fit.s <= 10 * DUST * np.abs(readings).max() else fit.s
        uncertainty = spread * float(np.linalg.norm(weights_at(taken, p, lost)))
    return replace(whole, taken=taken, fitted=fitted, plain=plain, filtered=filtered, uncertainty=uncertainty)


def run(settings: Settings) -> SimulatedRun:
    s = settings
    drift = drift_curve(s)
    readings = _readings(s, drift)
    flat_zero = [] if s.p else [0.0]  # which order 0 assumes, wherever the readings are
    span = _span_with_room(s, np.concatenate([readings, drift, flat_zero]))
    return so_far(SimulatedRun(readings, drift, s.p, lost_readings(s), outlier_offsets(s), span, np.empty(0)), s.n)


def recorded_run(readings: Array, p: int, drift: Array | None = None) -> SimulatedRun:
    """A run of the given readings, fitted at order p. Without `drift`, its true zero is a secret."""
    n = len(readings)
    zero = np.full(n, np.nan) if drift is None else drift
    span = float(readings.min()), float(readings.max())
    return so_far(SimulatedRun(readings, zero, p, (), np.zeros(n), span, np.empty(0)), n)


@lru_cache(maxsize=2)  # several captions ask
def misfit(s: Settings) -> float:
    """How far the fitted zero would stray from the true one without noise, or 0 if the noise hides that."""
    drift = drift_curve(s)
    _, zero = _fit(drift, s.p, lost_readings(s))
    most = float(np.nanmax(np.abs(zero - drift)))
    return most if most > s.sigma + 100 * DUST * np.abs(drift).max() else 0.0


def widens_uncertainty(s: Settings) -> bool:
    """Whether the drift that stays in the residuals is large enough to raise s by a tenth."""
    drift = drift_curve(s)
    fit, _ = _fit(drift, s.p, lost_readings(s))
    return bool(fit.s > _WIDENING * s.sigma + 100 * DUST * np.abs(drift).max())
