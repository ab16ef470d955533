"""The numbers behind the explorer view's pictures, computed from its settings.

In order: the weights and the drift, one run, the bias, the scatter of many runs, and Figure 1's costs.
The plain average is (mean A − mean B)/2, which is the fit at p = 1.
"""

import copy
import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from .. import closed_form, noise, simulation, validation
from ..fitting import model
from ..fitting.inference import coverage_factor
from ..validation import Array, Progress
from .settings import MAX_DEGREE, MAX_READINGS, Settings, highest_order, run_design

PAPER_ORDERS = (2, 3, 4)
PAPER_RANGE = 30  # the longest run in Figure 1
AXIS_LENGTHS = (6, 13, 20, 30, 50, 80, 128, MAX_READINGS)
SIGNAL, OWN = "signal", "own"  # the rows of the bias panel that are not a degree of drift
MOST_RUNS_AT_EVERY_N = 10_000
_MOST_ROOM = 2  # times the readings' own span; an axis that kept more room for a longer run would flatten them
_BINS, _REACH = 33, 4.5  # a histogram, out to this many standard deviations
# The lengths at which the variance is shown: every short run, and enough long ones, odd and even, for the trend.
_LANDMARKS = (*range(2, 17), 19, 22, 25, 30, 37, 46, 57, 70, 87, 108, 133, 164, 199)
_DUST = 1e-14  # of the sizes that went into a sum
_WIDENING = 0.46  # of σ; this much more in quadrature adds a tenth
_SMALL_BIAS = 0.2  # of the scatter; a bias below this adds less than 2 % to the error
_LEAST_SCATTER = 1e-12  # of the signal or the drift; less is lost in rounding


def reading_axis(n: int) -> int:
    """The upper limit of an axis for N readings. It grows in steps, so that the axes hold still while N moves."""
    return next((limit for limit in AXIS_LENGTHS if n <= limit), n)


def lost_readings(s: Settings) -> tuple[int, ...]:
    return tuple(number for number in s.lost if number <= s.n)


def _fresh_weights(n: int, p: int, lost: tuple[int, ...]) -> Array:
    design, used = run_design(n, p, lost)
    v = np.zeros(n)
    v[used] = design.weights()
    return v


_weights = lru_cache(maxsize=64)(_fresh_weights)  # a sweep over all lengths bypasses this cache, which it would flush


def weights(s: Settings) -> Array:
    """The weights V, with 0 for a lost reading."""
    return _weights(s.n, s.p, lost_readings(s))


def plain_weights(s: Settings) -> Array:
    return _weights(s.n, 1, lost_readings(s))


def is_plain_average(s: Settings) -> bool:
    """Whether V is the plain average's weights: at p = 1, at p = 2 for odd N, and at p = 0 for even N."""
    return bool(np.abs(weights(s) - plain_weights(s)).max() < 100 * _DUST)


def _shapes(s: Settings) -> Array:
    i = np.arange(s.n)
    warmup, time_constant = s.warmup
    cycle, period = s.cycle
    step, after = s.step
    fading = warmup * np.exp(-i / time_constant)
    cycling = cycle * np.cos(2 * np.pi * (i / period % 1))
    return fading + cycling + np.where(i >= after, step, 0.0)


def _offsets(s: Settings) -> Array:
    offsets = np.zeros(MAX_READINGS)
    for number, amount in s.outliers:
        offsets[number - 1] = amount
    return offsets[: s.n]


@lru_cache(maxsize=4)  # nearly every panel asks
def drift_curve(s: Settings) -> Array:
    """The true zero at each reading."""
    return np.polyval(s.drift[::-1], np.arange(s.n) * (s.last_x / (s.n - 1))) + _shapes(s)


def row_values(s: Settings, row: int | str) -> Array:
    """What a row of the bias panel feeds to the weights: a power of x, the signal, or the drift with its outliers."""
    if isinstance(row, int):
        return np.linspace(0, s.last_x, s.n) ** row
    return model.signs(s.n) if row == SIGNAL else drift_curve(s) + _offsets(s)


def _with_length(s: Settings, n: int) -> Settings:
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
    return drift + _offsets(s) + simulation.simulate(s.n, signal=s.signal, sigma=s.sigma, noise=s.noise, seed=s.seed)


@lru_cache(maxsize=8)
def _span(s: Settings) -> tuple[float, float]:
    drift = drift_curve(s)
    both = np.concatenate([_readings(s, drift), drift])
    return float(both.min()), float(both.max())


def _span_with_room(s: Settings, own: Array) -> tuple[float, float]:
    """The range of the values `own`, widened to hold the longest run that shares their axes unless that is too wide."""
    low, high = _span(_with_length(s, reading_axis(s.n)))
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
        plain = float(_weights(taken, 1, lost) @ (readings - readings[0]))
    if highest >= p:
        fit, fitted[:taken] = _fit(readings, p, lost)
        filtered = float(fit.levels[0])
        spread = 0.0 if fit.s <= 10 * _DUST * np.abs(readings).max() else fit.s
        uncertainty = spread * float(np.linalg.norm(_weights(taken, p, lost)))
    return replace(whole, taken=taken, fitted=fitted, plain=plain, filtered=filtered, uncertainty=uncertainty)


def run(settings: Settings) -> SimulatedRun:
    s = settings
    drift = drift_curve(s)
    readings = _readings(s, drift)
    flat_zero = [] if s.p else [0.0]  # which order 0 assumes, wherever the readings are
    span = _span_with_room(s, np.concatenate([readings, drift, flat_zero]))
    return so_far(SimulatedRun(readings, drift, s.p, lost_readings(s), _offsets(s), span, np.empty(0)), s.n)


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
    return most if most > s.sigma + 100 * _DUST * np.abs(drift).max() else 0.0


def widens_uncertainty(s: Settings) -> bool:
    """Whether the drift that stays in the residuals is large enough to raise s by a tenth."""
    drift = drift_curve(s)
    fit, _ = _fit(drift, s.p, lost_readings(s))
    return bool(fit.s > _WIDENING * s.sigma + 100 * _DUST * np.abs(drift).max())


@dataclass(frozen=True, eq=False)
class Leaks:
    """What the weights make of each power of x, of the signal, and of the current drift and outliers."""

    filtered: Array
    plain: Array
    signal_gain: float
    bias: float
    plain_bias: float
    has_drift: bool  # or outliers
    has_outliers: bool
    drift: tuple[float, ...]  # the present drift's coefficients
    matters: bool  # whether the bias does, beside the noise
    chosen: int | str | None = None  # the row that is marked


def _sum(terms: Array) -> float:
    """The sum, or 0 if it is no larger than the rounding error of its terms."""
    total = float(terms.sum())
    return total if abs(total) > _DUST * np.abs(terms).sum() else 0.0


@lru_cache(maxsize=64)
def _unit_leaks(n: int, p: int, lost: tuple[int, ...], degree: int) -> Array:
    """The bias V·x^k for each k up to `degree`, where x goes from 0 to 1."""
    if not lost:
        return closed_form.leaks(n, p, degree)
    v = _weights(n, p, lost)
    x = np.linspace(0, 1, n)
    return np.array([0.0 if k < p else _sum(v * x**k) for k in range(degree + 1)])


def first_leaking_degree(s: Settings) -> int:
    """The lowest degree of drift that biases the estimate: p, or more if the weights' symmetry cancels that too."""
    if lost := lost_readings(s):
        return int(np.flatnonzero(_unit_leaks(s.n, s.p, lost, s.p + MAX_READINGS.bit_length()))[0])
    return closed_form.first_leaking_degree(s.n, s.p)


@lru_cache(maxsize=4)  # two panels ask
def _leaks_and_bias(s: Settings, p: int) -> tuple[Array, float]:
    """At order p: the bias from each power of x, and that from the present drift with its outliers."""
    degree = max(MAX_DEGREE, s.p + 1, first_leaking_degree(s))
    lost = lost_readings(s)
    powers = _unit_leaks(s.n, p, lost, degree) * float(s.last_x) ** np.arange(degree + 1)
    others = _sum(_weights(s.n, p, lost) * (_shapes(s) + _offsets(s)))
    return powers, _sum(np.append(powers[: len(s.drift)] * s.drift, others))


@lru_cache(maxsize=1)  # the view asks, and then the bias panel
def bias_matters(s: Settings) -> bool:
    _, bias = _leaks_and_bias(s, s.p)
    return bool(bias) and abs(bias) >= _SMALL_BIAS * s.sigma * math.sqrt(noise.weighted_variance(weights(s), s.noise))


def leaks(settings: Settings) -> Leaks:
    s = settings
    filtered, bias = _leaks_and_bias(s, s.p)
    plain, plain_bias = _leaks_and_bias(s, 1)
    gain = float(weights(s) @ model.signs(s.n))
    has_outliers = bool(_offsets(s).any())
    has_drift = has_outliers or bool(drift_curve(s).any())
    return Leaks(filtered, plain, gain, bias, plain_bias, has_drift, has_outliers, s.drift, bias_matters(s))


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
    leftover = model.fit(design, (drift_curve(s) + _offsets(s))[used], has_offset=s.p > 0).residuals / s.sigma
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
    return {n: n * noise.weighted_variance(_fresh_weights(n, p, lost), colour) for n in lengths}


def scatter(settings: Settings, progress: Progress = validation.no_progress) -> Scatter:
    """Simulates many runs, each with new noise, and compares their estimates with the prediction."""
    from scipy.special import chdtri

    s = settings
    v = weights(s)
    _, bias = _leaks_and_bias(s, s.p)
    _, plain_bias = _leaks_and_bias(s, 1)
    _, even_bias = _leaks_and_bias(_with_length(s, s.n + 1) if s.n % 2 else s, 1)
    even_plain = s.signal + even_bias
    spread = math.sqrt(noise.weighted_variance(v, s.noise))
    plain_spread = math.sqrt(noise.weighted_variance(plain_weights(s), s.noise))
    predicted = (s.sigma * spread) ** 2
    floor = s.sigma**2 / s.n
    exact = _exact_variances(s.p, s.noise, s.lost) | {s.n: s.n * spread**2}
    largest = max(abs(s.signal), np.abs(drift_curve(s) + _offsets(s)).max())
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
    each = (_fresh_weights(n, p, lost) for n in lengths)
    return {len(v): float(v @ covariance[: len(v), : len(v)] @ v) for v in each}


def simulated_variances(s: Settings, longest: int) -> dict[int, float]:
    """The variance of the simulated runs' estimates at every N up to `longest`, in units of σ².

    The sample variance of V·noise is V·C·Vᵀ for the sample covariance C, so one simulation serves every N and p.
    """
    return _simulated_variances(longest, s.p, s.lost, min(s.trials, MOST_RUNS_AT_EVERY_N), s.noise, s.seed)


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
    """The cost of this N and p in white noise, and the bands of Figure 1."""

    n: int
    p: int
    cost: float
    bands: tuple[Band, ...]
    lost: int  # how many readings are


@lru_cache
def band(p: int) -> Band:
    n = np.arange(max(p + 1, 2), MAX_READINGS + 1.0)
    smooth = np.geomspace(n[0], MAX_READINGS, 120)
    cost = np.where((n - p) % 2, closed_form.cost_edge(n, p - 1), closed_form.cost_edge(n, p))
    return Band(p, smooth, closed_form.cost_edge(smooth, p - 1), closed_form.cost_edge(smooth, p), n, cost)


def costs(settings: Settings) -> Costs:
    n, p = settings.n, settings.p
    lost = lost_readings(settings)
    cost = math.sqrt(n) * float(np.linalg.norm(weights(settings))) - 1 if lost else closed_form.cost(n, p)
    return Costs(n, p, cost, tuple(band(order) for order in sorted({*PAPER_ORDERS, p})), len(lost))
