"""What a pilot may hold besides noise and drift: spikes, steps, a warm-up and a cycle."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..fitting.inference import autocorrelation, coverage_factor, independent_share, nested_test
from ..validation import Array, Integers
from .spectrum import strongest_peak

TREND_DEGREE = 3
_NEIGHBOURS = 11  # differences, whose median follows the drift
_FALSE_ALARMS = 0.004  # for a whole pilot of white noise
_MAD_TO_SIGMA = 1.4826
_MOST_EVENTS, _READINGS_PER_EVENT = 3, 200  # beyond 3, and one in 200 readings, they are the noise's own nature
_LONGEST_SPIKE = 3  # readings
_WARM_UP_ALARMS = 1e-4
_NOTABLE_WARM_UP = 8  # times the scatter about the trend; wandering noise seldom does as much
_START = 5  # the first fifth of a pilot
_STANDS_OUT = 1.5
_QUICKEST_WARM_UP = 1.0  # readings
_ENOUGH = 0.01  # the chance above which a straight drift beside the warm-up is enough


@dataclass(frozen=True)
class Events:
    spikes: tuple[int, ...] = ()
    steps: tuple[int, ...] = ()  # the first reading after each
    too_many: int = 0  # their number, if there are so many that they count as noise


def _jumps(values: Array, places: Integers) -> tuple[Array, Integers]:
    """The successive differences less their running median, and those that fail a Bonferroni-corrected t test."""
    differences, gaps = np.diff(values), np.diff(places)
    padded = np.pad(differences / gaps, _NEIGHBOURS // 2, mode="reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _NEIGHBOURS)
    jumps = differences - gaps * np.median(np.delete(windows, _NEIGHBOURS // 2, axis=1), axis=1)
    spread = _MAD_TO_SIGMA * float(np.median(np.abs(jumps)))
    # A median is worth about a third of the values behind it.
    limit = coverage_factor(len(jumps) / 3, 1 - _FALSE_ALARMS / len(jumps)) * spread
    # Across a gap the drift is less sure, and slow noise has longer to move.
    failing = np.flatnonzero(np.abs(jumps) > limit * gaps)
    opening = failing[failing == np.arange(len(failing))]
    if len(opening) > 1 and jumps[0] * jumps[1] > 0:  # the steep start of a warm-up
        failing = failing[len(opening) :]
    return jumps, failing


def without_events(readings: Array) -> tuple[Array, Events]:
    """The readings with NaN for each spike and with each step taken back, and where those were."""
    present = np.flatnonzero(~np.isnan(readings))
    values = readings[present]
    jumps, places = _jumps(values, present)
    spikes: list[int] = []
    steps: list[int] = []
    for place in places.tolist():
        if spikes and place <= spikes[-1]:  # the way back from a spike
            continue
        # How far the level is off after this jump, and after each of the next.
        offsets = np.abs(np.cumsum(jumps[place : place + _LONGEST_SPIKE + 1]))
        comes_back = offsets < offsets[0] / 2
        if comes_back.any():
            spikes += range(place + 1, place + 1 + int(comes_back.argmax()))
        elif place > 0 and abs(jumps[place - 1] + jumps[place]) < offsets[0] / 2:  # only its way back stood out
            spikes.append(place)
        elif place in (0, len(jumps) - 1):
            spikes.append(0 if place == 0 else place + 1)
        else:
            steps.append(place + 1)
    if len(spikes) + len(steps) > _MOST_EVENTS + len(values) / _READINGS_PER_EVENT:
        return readings, Events(too_many=len(spikes) + len(steps))
    cleaned = readings.copy()
    cleaned[present[spikes]] = math.nan
    for step in steps:
        cleaned[present[step] :] -= jumps[step - 1]
    return cleaned, Events(tuple(present[spikes].tolist()), tuple(present[steps].tolist()))


@dataclass(frozen=True, eq=False)
class Trend:
    values: Array
    coefficients: tuple[float, ...]  # of its polynomial against the reading's index, without the offset
    warmup: tuple[float, float] | None = None  # its size, and its time constant in readings
    cycle: tuple[float, float, float] | None = None  # its amplitude, its period in readings, and that one's tolerance


def _fit_trend(readings: Array, degree: int, time_constant: float | None = None) -> tuple[Trend, Array]:
    """The trend, and the residuals of the readings that are there."""
    index = np.arange(len(readings))
    present = ~np.isnan(readings)
    columns = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(readings)), degree)
    if time_constant:
        columns = np.column_stack([columns, np.exp(-index / time_constant)])
    origin = readings[present][0]
    amounts = np.linalg.lstsq(columns[present], readings[present] - origin)[0]
    polynomial = np.polynomial.Legendre(amounts[: degree + 1], domain=[0, index[-1]])
    coefficients = (0.0, *polynomial.convert(kind=np.polynomial.Polynomial).coef[1:].tolist())
    warmup = (abs(float(amounts[-1])), time_constant) if time_constant else None
    values = columns @ amounts + origin
    return Trend(values, coefficients, warmup), (readings - values)[present]


def _with_warm_up(readings: Array, degree: int) -> tuple[Trend, Array]:
    def best_of(time_constants: Array) -> tuple[Trend, Array]:
        fits = (_fit_trend(readings, degree, float(time_constant)) for time_constant in time_constants)
        return min(fits, key=lambda fit: float(fit[1] @ fit[1]))

    rough, _ = best_of(np.geomspace(_QUICKEST_WARM_UP, len(readings) / 2, 14))
    assert rough.warmup
    return best_of(rough.warmup[1] * np.geomspace(1 / 1.5, 1.5, 21))


def _chance_of_gain(without: Array, rest: Array, extra: int) -> float:
    """The p-value of a nested F test of two sets of residuals, discounted for their autocorrelation.

    The plain discount will do here. A warm-up that is not there only makes the plan more careful, and `_is_rivalled`
    guards against wander as well.
    """
    squares = max(float(rest @ rest), 1e-30 * float(without @ without))
    gain = (float(without @ without) / squares - 1) * independent_share(autocorrelation(rest))
    _, chance = nested_test(1 + gain, extra, len(rest) - TREND_DEGREE - 3)
    return chance


def _is_rivalled(without: Array, rest: Array) -> bool:
    """Whether the later readings stray nearly as far as the start does from a cubic, as wandering noise would."""
    start = len(without) // _START
    return bool(np.abs(without[:start]).max() < _STANDS_OUT * np.abs(rest[start:]).max())


def _fit_cycle(residuals: Array, frequency: float) -> tuple[Array, Array, float]:
    """The best fit of a sine beside a cubic, that sine alone, and its amplitude."""
    present, phases = ~np.isnan(residuals), 2 * np.pi * frequency * np.arange(len(residuals))
    cubic = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(residuals)), TREND_DEGREE)
    columns = np.column_stack([np.cos(phases), np.sin(phases), cubic])
    amounts = np.linalg.lstsq(columns[present], residuals[present], rcond=1e-3)[0]
    return columns @ amounts, columns[:, :2] @ amounts[:2], math.hypot(*amounts[:2])


def find_trend(readings: Array, seeks_cycle: bool = True) -> Trend:
    """Fits the slow drift, and beside it the strongest cycle, if there is a clear one."""
    residuals = readings - _fit_trend(readings, TREND_DEGREE)[0].values
    peak = strongest_peak(residuals) if seeks_cycle and np.nan_to_num(residuals).any() else None
    if peak is None:
        return _slow_trend(readings)
    from scipy.optimize import minimize_scalar

    length = len(readings)

    def misfit(periods: float) -> float:
        return float(np.nanstd(residuals - _fit_cycle(residuals, periods / length)[0]))

    rough = peak.frequency * length
    periods = float(minimize_scalar(misfit, bounds=(rough - 0.7, min(rough + 0.7, length / 2))).x)
    _, swing, amplitude = _fit_cycle(residuals, periods / length)
    slow = _slow_trend(readings - swing)
    tolerance = 2 / (periods * math.sqrt(peak.clearness))  # about three standard errors of a fitted frequency
    return replace(slow, values=slow.values + swing, cycle=(amplitude, length / periods, tolerance))


def _slow_trend(readings: Array) -> Trend:
    """Fits a cubic, or an exponential warm-up beside a polynomial if that fits far better."""
    cubic, without = _fit_trend(readings, TREND_DEGREE)
    if not without.any():
        return cubic
    curved, rest = _with_warm_up(readings, TREND_DEGREE)
    misfit = float(np.abs(curved.values - cubic.values).max())
    assert curved.warmup
    is_notable = curved.warmup[0] > _NOTABLE_WARM_UP * rest.std() and misfit > rest.std()
    if not is_notable or _chance_of_gain(without, rest, 2) > _WARM_UP_ALARMS or _is_rivalled(without, rest):
        return cubic
    straight, its_rest = _with_warm_up(readings, 1)
    return straight if _chance_of_gain(its_rest, rest, TREND_DEGREE - 1) > _ENOUGH else curved
