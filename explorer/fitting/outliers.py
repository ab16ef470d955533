"""Readings that the others cannot account for."""

import math
from contextlib import suppress

import numpy as np

from ..validation import Array
from .model import Fit, InseparableError
from .series import Series

_FALSE_ALARMS = 0.006  # for a whole run of white noise
_ROUNDS = 8
_SHORT_RUN = 300  # in which a few outliers can hide each other


def _excess(fit: Fit) -> Array:
    """Each reading judged against a fit without it; above 1 it is suspect, allowing for how many there are."""
    from scipy.special import stdtrit

    n, dof = fit.design.n, fit.design.dof
    limit = stdtrit(dof - 1, _FALSE_ALARMS / 2 / n) ** 2
    limit /= dof - 1 + limit
    if n > _SHORT_RUN and max(fit.residuals.max(), -fit.residuals.min()) < 0.97 * math.sqrt(limit) * fit.norm:
        return np.zeros(1)
    return (fit.residuals / fit.norm) ** 2 / np.maximum(1 - fit.design.leverage(), 1e-9) / limit


def find_outliers(series: Series, fit: Fit, p: int) -> list[int]:
    """Their places in the series. The worst few are set aside on trial, in case they hide each other."""
    found, doubted = list[int](), list[int]()
    may_hide = len(series) <= _SHORT_RUN and np.sort((fit.residuals / (fit.norm or 1)) ** 2)[-4:].sum() > 0.35
    trials = min(3, fit.design.dof // 4) * may_hide
    rest, places = series, None

    def without(aside: list[int]) -> np.ndarray:
        return np.delete(np.arange(len(series)), aside)

    with suppress(InseparableError):
        for _ in range(_ROUNDS):
            if fit.design.dof < 3 or rest.is_exact(fit):
                break
            excess = _excess(fit)
            worst = np.flatnonzero(excess > 1) if excess.max() > 1 else np.array([excess.argmax()])
            worst = (worst if places is None else places[worst]).tolist()
            if excess.max() > 1:
                found, doubted = found + doubted + worst, []
            elif len(doubted) < trials:
                doubted += worst
            else:
                break
            rest = series.subset(places := without(found + doubted))
            fit = rest.fit(p)
    if len(found) > 1 and len(series) <= _SHORT_RUN:  # a sound reading may have been dragged along
        for place in sorted(found):
            places = without([other for other in found if other != place])
            fit = (rest := series.subset(places)).fit(p)
            if rest.is_exact(fit) or _excess(fit)[np.searchsorted(places, place)] <= 1:
                found.remove(place)
    return sorted(found)
