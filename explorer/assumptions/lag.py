"""How an instrument settles after a switch, judged from every reading of the visits, the skipped ones too."""

import math
from dataclasses import dataclass

import numpy as np

from ..fitting.inference import autocorrelation, f_tail
from ..fitting.model import Fit
from ..fitting.series import Series
from ..validation import Array, Integers

_TOLERATED_BIAS = 0.3  # of the uncertainty; it lowers the coverage of a 95 % interval to 94 %
_QUICKEST = 0.15  # the least time constant that is tried, in readings
_TIME_CONSTANTS = 60
_MISFIT = 0.01  # the chance below which the first readings are taken not to fade as the later ones do
_MOST_CORRELATION = 0.9
_PARAMETERS = 3  # the settled value, the transient's size and its time constant
_TOO_FEW_TO_SPARE = 4  # visits; with more, the first is left out, since it follows no switch


def follows_switch(visits: Integers) -> np.ndarray:
    """Selects the readings whose visit follows a switch, or all if visits are few. `visits` has each one's number."""
    return visits >= (1 if visits[-1] >= _TOO_FEW_TO_SPARE else 0)


def significant_autocorrelation(residuals: Array) -> float:
    """The lag-1 autocorrelation, if it is two standard errors above 0, and else 0."""
    correlation = autocorrelation(residuals)
    return min(correlation, _MOST_CORRELATION) if correlation > 2 / math.sqrt(len(residuals)) else 0.0


@dataclass(frozen=True, eq=False)
class _Profile:
    """A − B at each place in a visit."""

    differences: Array
    variances: Array  # of each, in units of the variance of a reading
    s: float  # of a reading about its state's mean at its place
    dof: int
    between_visits: float  # the uncertainty of A − B that the scatter of the visits' means gives
    autocorrelation: float  # of neighbouring readings' noise


def _profile(series: Series, fit: Fit, pair: tuple[int, int], last: int) -> _Profile | None:
    """The profile in units of the fit's s, or None unless both states are read at several places up to `last`."""
    visits, places = series.visit_numbers(), series.places()
    usable = follows_switch(visits) & (places <= last)
    means, variances, squares, dof, between = [], np.zeros(last + 1), 0.0, 0, 0.0
    rests = []
    for state in pair:
        own = usable & (series.codes == state)
        counts = np.bincount(places[own], minlength=last + 1)
        mean = np.bincount(places[own], fit.residuals[own] / fit.s, last + 1) / np.maximum(counts, 1)
        rest = fit.residuals[own] / fit.s - mean[places[own]]
        means.append(mean + fit.levels[state] / fit.s)
        variances += np.divide(1, counts, out=np.full(last + 1, math.inf), where=counts > 0)
        rests.append(rest)
        squares += float(rest @ rest)
        dof += len(rest) - int(np.count_nonzero(counts))
        _, visit, lengths = np.unique(visits[own], return_inverse=True, return_counts=True)
        if len(lengths) > 1:
            between += float(np.var(np.bincount(visit, rest) / lengths, ddof=1)) / len(lengths)
    if np.isfinite(variances).sum() <= 1 or dof < 1 or not squares:
        return None
    smoothing = significant_autocorrelation(np.concatenate(rests))
    return _Profile(means[0] - means[1], variances, math.sqrt(squares / dof), dof, math.sqrt(between), smoothing)


def _fitted_tail(profile: _Profile, start: int) -> tuple[Array, float]:
    """Fits an exponential from place `start` on. Returns it at each place, and the p-value of its lack of fit."""
    places = np.arange(len(profile.differences)) - start
    weights = np.where(places >= 0, 1 / profile.variances, 0)
    time_constants = np.geomspace(_QUICKEST, len(places), _TIME_CONSTANTS)
    shapes = np.exp(-np.maximum(places, 0) / time_constants[:, None])
    centred = shapes - np.average(shapes, axis=1, weights=weights)[:, None]
    values = profile.differences - np.average(profile.differences, weights=weights)
    sizes = centred @ (weights * values) / np.maximum(centred**2 @ weights, 1e-300)
    squares = (values - sizes[:, None] * centred) ** 2 @ weights
    best = int(squares.argmin())
    spare = np.count_nonzero(weights) - _PARAMETERS
    chance = 1.0
    if spare > 0:
        squared = profile.autocorrelation**2
        worth = (1 - squared) / (1 + squared)  # of a degree of freedom, under smoothed noise
        chance = f_tail(worth * spare, worth * profile.dof, squares[best] / spare / profile.s**2)
    return sizes[best] * shapes[best], chance


def _filter_tail(profile: _Profile) -> Array:
    """The transient for visits of two readings, taken as a first-order filter's lag, whose size gives its rate."""
    first, second = profile.differences[np.isfinite(profile.variances)]
    # In a steady cycle of two readings a visit, the filter's memory m gives first/second = (1 − 2m − m²)/(1 − m²).
    memories = np.linspace(0, 0.95, 96)
    ratios = (1 - 2 * memories - memories**2) / (1 - memories**2)
    if second == 0 or first / second >= 1:
        return np.zeros(len(profile.differences))
    memory = memories[np.abs(ratios - first / second).argmin()]
    settled = second * (1 + memory**2) / (1 - memory**2)
    return profile.differences - settled


def _tail(profile: _Profile, skip: int) -> Array:
    """The transient's bias of A − B at each place. Skipped readings that do not fit the exponential are ignored."""
    known = np.flatnonzero(np.isfinite(profile.variances))
    if len(known) < _PARAMETERS:
        return _filter_tail(profile)
    starts = known[: len(known) - _PARAMETERS + 1]
    for start in starts[starts <= max(skip, starts[0])].tolist():
        tail, chance = _fitted_tail(profile, start)
        if chance > _MISFIT:
            break
    return tail


def skip_for_lag(series: Series, fit: Fit, pair: tuple[int, int], skip: int, last: int) -> int | None:
    """The least skip, from `skip` on, that leaves a negligible bias. None if even the `last` place is biased.

    `series` and `fit` are of all the readings.
    """
    profile = _profile(series, fit, pair, last)
    if profile is None:
        return skip
    tail = _tail(profile, skip)
    weights = 1 / profile.variances
    for first in range(skip, last + 1):
        total = weights[first:].sum()
        if not total:
            break
        bias = abs(weights[first:] @ tail[first:]) / total
        if bias <= _TOLERATED_BIAS * max(profile.s / math.sqrt(total), profile.between_visits):
            return first
    return None
