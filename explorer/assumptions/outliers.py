"""Finds outliers by their externally studentised residuals."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..fitting.inference import coverage_factor
from ..fitting.model import Fit, InseparableError, upper_bound
from ..fitting.series import Series
from ..fitting.uncertainty import StateNoise
from ..validation import Array, Integers
from ..wording.findings import Finding

LEAST_DOF = 3  # with fewer, a fit without one reading says next to nothing
_FALSE_ALARMS = 0.006  # for a whole run of white noise
_UNEQUAL_NOISE = 1e-4  # the chance below which one state is taken to be noisier than the others
_ROUNDS = 8
_SHORT_RUN = 300  # readings, among which a few outliers can hide each other
_MOST_ON_TRIAL = 3
_DOF_PER_TRIAL = 4
_SUSPICIOUS_SHARE = 0.35  # of the squared residuals, held by the worst four readings
_LEVERAGE_ROOM = 0.97  # in a long run, leverage enlarges a residual by less than the rest
_NO_LEVERAGE = 100_000  # readings, from which leverage changes a residual by less than 1 in 1,000
_LEAST_SPARE = 1e-9  # 1 − leverage, of a reading that the fit must pass through


def suspects(findings: Iterable[Finding]) -> tuple[int, ...]:
    """The indices of the readings that these findings warn of as outliers."""
    return next((finding.indices for finding in findings if finding.kind == "outliers" and not finding.is_note), ())


def _excess(fit: Fit) -> Array:
    """Tests each externally studentised residual by Student's t, with the Bonferroni correction.

    Returns each reading's squared residual over the limit, so that above 1 it is suspect.
    """
    n, dof = fit.design.n, fit.design.dof
    t_squared = coverage_factor(dof - 1, 1 - _FALSE_ALARMS / n) ** 2
    limit = t_squared / (dof - 1 + t_squared)
    if n > _SHORT_RUN:
        largest = max(fit.residuals.max(), -fit.residuals.min())
        if largest < _LEVERAGE_ROOM * math.sqrt(limit) * fit.norm:
            return np.zeros(1)  # which spares working out the leverages
    spare = np.maximum(1 - fit.design.leverage, _LEAST_SPARE) if n < _NO_LEVERAGE else 1
    return (fit.residuals / fit.norm) ** 2 / spare / limit


def _trials_allowed(series: Series, fit: Fit) -> int:
    """How many readings may be set aside untested, in case several outliers mask each other."""
    if len(series) > _SHORT_RUN:
        return 0
    shares = np.sort((fit.residuals / (fit.norm or 1)) ** 2)
    if shares[-4:].sum() <= _SUSPICIOUS_SHARE:
        return 0
    return min(_MOST_ON_TRIAL, fit.design.dof // _DOF_PER_TRIAL)


def _places_without(series: Series, aside: list[int]) -> Integers:
    return np.delete(np.arange(len(series)), aside)


def _search(series: Series, fit: Fit, p: int) -> tuple[list[int], Fit]:
    """Removes outliers one round at a time, setting a few aside on trial against masking. Returns the last fit too."""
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
    return found, fit


def _noise_of_each_state(series: Series, p: int, aside: list[int]) -> Array | None:
    """Each state's s, if one is significantly noisier even without the readings `aside`, and else None."""
    with suppress(InseparableError):
        rest = series.subset(_places_without(series, aside)).sampled()
        fit = rest.fit(p)
        if fit.design.dof and not rest.is_exact(fit):
            noise = StateNoise.of(fit, rest.codes)
            variances = np.where(noise.dofs >= LEAST_DOF, noise.variances, 1)
            if variances.min() > 0 and noise.chance(int(variances.argmax())) < _UNEQUAL_NOISE:
                sigmas = np.sqrt(variances)
                for state in set(series.codes[aside].tolist()):  # without its worst readings, it seems too quiet
                    sigmas[state] = upper_bound(sigmas[state], max(noise.dofs[state], LEAST_DOF))
                return sigmas
    return None


def find_outliers(series: Series, fit: Fit, p: int) -> tuple[list[int], Fit | None]:
    """The outliers' places in the series, and the fit without them if the search happens to have made it."""
    found, last = _search(series, fit, p)
    is_last_clean = last.design.n == len(series) - len(found)
    if found and series.sigma is None and (sigmas := _noise_of_each_state(series, p, found)) is not None:
        series, is_last_clean = replace(series, sigma=sigmas[series.codes]), False
        found, _ = _search(series, series.fit(p), p)
    if len(found) > 1 and len(series) <= _SHORT_RUN:  # a sound reading may have been dragged along
        for place in sorted(found):
            places = _places_without(series, [other for other in found if other != place])
            rest = series.subset(places)
            fit = rest.fit(p)
            if rest.is_exact(fit) or _excess(fit)[np.searchsorted(places, place)] <= 1:
                found.remove(place)
                is_last_clean = False
    return sorted(found), last if is_last_clean else None
