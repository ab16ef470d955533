"""Checks on visits of several readings: a transient after each switch, and an error that a visit's readings share."""

import math

import numpy as np

from ..validation import Array, Integers
from .model import Fit
from .series import Series

_TRANSIENT_ALARMS, _SHARED_ALARMS = 0.01, 0.02
_ENOUGH_VISITS = 8  # to judge a transient by its own scatter, which holds for any colour of noise


def _transient_chance(
    residuals: Array, visits: Integers, places: Integers, states: Integers, pair: tuple[int, int]
) -> float:
    """That noise alone makes the early readings of the two states' visits differ this much from the later ones."""
    from scipy.special import stdtr

    counts = np.maximum(np.bincount(visits, minlength=len(states)), 1)

    def sums(values: Array) -> Array:
        return np.bincount(visits, values, len(states)).astype(float)

    shape = np.exp(-places / max(1.0, np.median(counts) / 5))
    shape -= (sums(shape) / counts)[visits]
    sizes, overlaps = sums(shape**2), sums(shape * residuals)
    totals = np.bincount(states, sizes, max(pair) + 1)
    means = np.bincount(states, overlaps, len(totals)) / np.maximum(totals, 1e-300)
    if not (tested := [state for state in pair if totals[state] > 0]):
        return 1.0
    usable = sizes > 0
    if usable.sum() >= _ENOUGH_VISITS + len(totals) - 2:
        squares, dof = ((overlaps - means[states] * sizes)[usable] ** 2 / sizes[usable]).sum(), usable.sum()
    else:
        rest = residuals - (sums(residuals) / counts)[visits] - means[states][visits] * shape
        squares, dof = rest @ rest, len(residuals) - np.count_nonzero(np.bincount(visits))
    if (dof := dof - np.count_nonzero(totals)) < 1:
        return 1.0
    spread = math.sqrt(max(squares, 1e-30) / dof * (1 / totals[tested]).sum())
    return float(2 * stdtr(dof, -abs(means[pair[0]] - means[pair[1]]) / spread))


def readings_to_skip(series: Series, fit: Fit, pair: tuple[int, int], *, is_averaged: bool) -> tuple[int, bool] | None:
    """How many readings of each visit a transient spoils, counting any already skipped, and whether it then ends."""
    starts = series.visit_starts
    if len(starts) == len(series):
        return None
    visits = np.repeat(np.arange(len(starts)), series.visit_lengths())
    places, residuals, states = series.places(), fit.residuals / fit.norm, series.codes[starts].astype(int)
    follows_switch = visits >= (len(starts) > 4)
    first, last = int(places.min()), int(np.median(places[np.append(starts[1:], len(series)) - 1]))

    def chance(skip: int) -> float:
        kept = follows_switch & (places >= skip)
        return _transient_chance(residuals[kept], visits[kept], places[kept] - skip, states, pair) if kept.any() else 1

    if chance(first) > _TRANSIENT_ALARMS + _SHARED_ALARMS * is_averaged:  # which spares the other test
        return None
    # What can no longer be seen can still bias the mean, so it takes a third more.
    tried = np.unique(np.geomspace(1, max(last - first, 1), 24).round().astype(int)).tolist()
    extra = next((k for k in tried if first + k >= last or chance(first + k) > 0.1), last - first)
    return max(min(first + math.ceil(4 * extra / 3), last), first + 1), first + extra < last or last < 2


def shared_error(series: Series, fit: Fit) -> float | None:
    """The factor by which the visits' means scatter more than their readings explain; NaN if that cannot be told."""
    from scipy.special import fdtrc

    starts = series.visit_starts
    within_dof, between_dof = len(series) - len(starts), fit.design.dof - len(series) + len(starts)
    if not within_dof:
        return None
    lengths = series.visit_lengths()
    if between_dof < 1:
        return math.nan if lengths.max() > 2 else None
    between = float((np.add.reduceat(fit.residuals / fit.norm, starts) ** 2 / lengths).sum())
    f = between / between_dof / max((1 - between) / within_dof, 1e-30)
    is_shared = fdtrc(between_dof, within_dof, f) < _SHARED_ALARMS and between / between_dof * fit.design.dof > 1.15
    return math.sqrt(between / between_dof * fit.design.dof) if is_shared else None
