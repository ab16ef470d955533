"""Readings that the others cannot account for."""

import math
from contextlib import suppress

import numpy as np

from ..fitting.model import Fit, InseparableError
from ..fitting.series import Series
from ..validation import Array, Integers

LEAST_DOF = 3  # with fewer, a fit without one reading says next to nothing
_FALSE_ALARMS = 0.006  # for a whole run of white noise
_ROUNDS = 8
_SHORT_RUN = 300  # readings, among which a few outliers can hide each other
_MOST_ON_TRIAL = 3
_DOF_PER_TRIAL = 4
_SUSPICIOUS_SHARE = 0.35  # of the squared residuals, held by the worst four readings
_LEVERAGE_ROOM = 0.97  # in a long run, leverage enlarges a residual by less than the rest
_LEAST_SPARE = 1e-9  # 1 − leverage, of a reading that the fit must pass through


def _excess(fit: Fit) -> Array:
    """Student's t test of each reading against a fit without it, with Bonferroni's allowance for their number.

    Returns each reading's squared residual over the limit, so that above 1 it is suspect.
    """
    from scipy.special import stdtrit

    n, dof = fit.design.n, fit.design.dof
    t_squared = stdtrit(dof - 1, _FALSE_ALARMS / 2 / n) ** 2
    limit = t_squared / (dof - 1 + t_squared)
    if n > _SHORT_RUN:
        largest = max(fit.residuals.max(), -fit.residuals.min())
        if largest < _LEVERAGE_ROOM * math.sqrt(limit) * fit.norm:
            return np.zeros(1)  # which spares working out the leverages
    spare = np.maximum(1 - fit.design.leverage(), _LEAST_SPARE)
    return (fit.residuals / fit.norm) ** 2 / spare / limit


def _trials_allowed(series: Series, fit: Fit) -> int:
    """How many readings may be set aside on mere suspicion."""
    if len(series) > _SHORT_RUN:
        return 0
    shares = np.sort((fit.residuals / (fit.norm or 1)) ** 2)
    if shares[-4:].sum() <= _SUSPICIOUS_SHARE:
        return 0
    return min(_MOST_ON_TRIAL, fit.design.dof // _DOF_PER_TRIAL)


def _places_without(series: Series, aside: list[int]) -> Integers:
    return np.delete(np.arange(len(series)), aside)


def _suspects(series: Series, fit: Fit, p: int) -> list[int]:
    """The worst few are set aside on trial, in case they hide each other."""
    found: list[int] = []
    on_trial: list[int] = []
    trials = _trials_allowed(series, fit)
    rest, places = series, None
    with suppress(InseparableError):
        for _ in range(_ROUNDS):
            if fit.design.dof < LEAST_DOF or rest.is_exact(fit):
                break
            excess = _excess(fit)
            is_proven = excess.max() > 1
            if not is_proven and len(on_trial) >= trials:
                break
            worst = np.flatnonzero(excess > 1) if is_proven else np.array([excess.argmax()])
            if places is not None:
                worst = places[worst]
            on_trial += worst.tolist()
            if is_proven:
                found += on_trial
                on_trial = []
            places = _places_without(series, found + on_trial)
            rest = series.subset(places)
            fit = rest.fit(p)
    return found


def find_outliers(series: Series, fit: Fit, p: int) -> list[int]:
    """Their places in the series."""
    found = _suspects(series, fit, p)
    if len(found) > 1 and len(series) <= _SHORT_RUN:  # a sound reading may have been dragged along
        for place in sorted(found):
            places = _places_without(series, [other for other in found if other != place])
            rest = series.subset(places)
            fit = rest.fit(p)
            if rest.is_exact(fit) or _excess(fit)[np.searchsorted(places, place)] <= 1:
                found.remove(place)
    return sorted(found)
