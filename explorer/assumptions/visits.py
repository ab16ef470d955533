"""Checks on visits of several readings: a transient after each switch, and an error that a visit's readings share."""

import math
from dataclasses import dataclass

import numpy as np

from ..fitting.inference import f_tail, independent_share
from ..fitting.model import Fit
from ..fitting.series import Series
from ..validation import Array, Integers
from .lag import follows_switch, significant_autocorrelation, skip_for_lag

# The shares of sound runs that each test may warn.
_TRANSIENT_ALARMS, _SHARED_ALARMS = 0.01, 0.02
_ENOUGH_VISITS = 8  # to judge a transient by its own scatter, which holds for any colour of noise
_FADING = 5  # the transient that is looked for fades within this part of a visit
_GONE = 0.1  # the chance above which no transient is taken to be left
_MARGIN = 4 / 3  # what can no longer be seen can still bias the mean
_WORTH_TELLING = 1.15  # a ratio of variances, and so 7 % in the uncertainty
_TINY = 1e-30  # keeps a divisor from being zero
SHORT_VISIT = 2  # readings, as in ABBA


def _transient_chance(
    residuals: Array, visits: Integers, places: Integers, states: Integers, pair: tuple[int, int]
) -> float:
    """Student's t test of a fading exponential within the visits, in one state against the other.

    Returns the chance that noise alone makes their early readings differ this much from the later ones.
    """
    from scipy.special import stdtr

    counts = np.maximum(np.bincount(visits, minlength=len(states)), 1)

    def sums(values: Array) -> Array:
        return np.bincount(visits, values, len(states)).astype(float)

    shape = np.exp(-places / max(1.0, np.median(counts) / _FADING))
    shape -= (sums(shape) / counts)[visits]
    sizes = sums(shape**2)
    overlaps = sums(shape * residuals)
    totals = np.bincount(states, sizes, max(pair) + 1)
    means = np.bincount(states, overlaps, len(totals)) / np.maximum(totals, 1e-300)
    tested = [state for state in pair if totals[state] > 0]
    if not tested:
        return 1.0
    usable = sizes > 0
    if usable.sum() >= _ENOUGH_VISITS + len(totals) - 2:
        squares = ((overlaps - means[states] * sizes)[usable] ** 2 / sizes[usable]).sum()
        dof = usable.sum()
    else:
        rest = residuals - (sums(residuals) / counts)[visits] - means[states][visits] * shape
        # Noise that the instrument has smoothed holds fewer independent readings, and can pass for a transient.
        dof = len(residuals) - np.count_nonzero(np.bincount(visits))
        squares = rest @ rest
        dof = math.ceil(dof * independent_share(significant_autocorrelation(rest)))
    dof -= np.count_nonzero(totals)
    if dof < 1:
        return 1.0
    spread = math.sqrt(max(squares, _TINY) / dof * (1 / totals[tested]).sum())
    return float(2 * stdtr(dof, -abs(means[pair[0]] - means[pair[1]]) / spread))


class _Visits:
    """A fit's residuals, by their places in their visits."""

    def __init__(self, series: Series, fit: Fit, pair: tuple[int, int]) -> None:
        starts = series.visit_starts
        self.pair = pair
        self.numbers = series.visit_numbers()
        self.places = series.places()
        self.residuals = fit.residuals / fit.norm
        self.states = series.codes[starts].astype(int)
        self.first = int(self.places.min())
        ends = self.places[np.append(starts[1:], len(series)) - 1]
        self.last = min(int(np.median(ends[self.states == state])) for state in pair)  # that both usually reach

    def chance(self, skip: int) -> float:
        """The p-value of a transient in the readings from this place on."""
        kept = follows_switch(self.numbers) & (self.places >= skip)
        if not kept.any():
            return 1.0
        places = self.places[kept] - skip
        return _transient_chance(self.residuals[kept], self.numbers[kept], places, self.states, self.pair)

    def skip_until_unseen(self) -> int:
        first, last = self.first, self.last
        tried = np.unique(np.geomspace(1, max(last - first, 1), 24).round().astype(int)).tolist()
        extra = next((k for k in tried if first + k >= last or self.chance(first + k) > _GONE), last - first)
        return max(min(first + math.ceil(_MARGIN * extra), last), first + 1)


@dataclass(frozen=True)
class Transient:
    skip: int | None  # the readings of each visit that it spoils; None if it spoils them all


def find_transient(series: Series, fit: Fit, p: int, pair: tuple[int, int], *, is_averaged: bool) -> Transient | None:
    """Finds settling that biases the result, in the readings in use or as the tail of that in the skipped ones."""
    everything = series.with_skipped or series
    if len(everything.visit_starts) == len(everything):
        return None
    allowed = _TRANSIENT_ALARMS
    if is_averaged:  # the test for a shared error is not made then, so this one gets its share of false alarms
        allowed += _SHARED_ALARMS
    in_use = _Visits(series, fit, pair)
    is_seen = in_use.chance(in_use.first) <= allowed
    if everything is not series:
        fit = everything.fit(p)
        skipped = _Visits(everything, fit, pair)
        if not is_seen and skipped.chance(skipped.first) > _TRANSIENT_ALARMS:
            return None
    elif not is_seen:
        return None
    least = in_use.skip_until_unseen() if is_seen else in_use.first
    skip = skip_for_lag(everything, fit, pair, in_use.first, in_use.last)
    if skip is None or least > in_use.last:
        return Transient(None)
    skip = max(skip, least)
    return Transient(skip) if skip > in_use.first else None


def shared_error(series: Series, fit: Fit) -> float | None:
    """The F test of the scatter between the visits against that within them, as in a one-way analysis of variance.

    Returns the factor by which the uncertainty is too small, None if it is not, and NaN if that cannot be told.
    """
    starts = series.visit_starts
    within_dof = len(series) - len(starts)
    between_dof = fit.design.dof - within_dof
    if not within_dof:
        return None
    lengths = series.visit_lengths()
    if between_dof < 1:
        return math.nan if lengths.max() > SHORT_VISIT else None
    between = float((np.add.reduceat(fit.residuals / fit.norm, starts) ** 2 / lengths).sum())
    f = between / between_dof / max((1 - between) / within_dof, _TINY)
    excess = between / between_dof * fit.design.dof
    if f_tail(between_dof, within_dof, f) < _SHARED_ALARMS and excess > _WORTH_TELLING:
        return math.sqrt(excess)
    return None
