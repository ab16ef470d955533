"""Whether another column holds the signal, so that as a drift shape or as the time it would cancel it.

Throughout, `fit` is that of the readings without the column, and `own` is the same fit made to the column.
"""

import math

import numpy as np

from ..fitting.inference import independent_share, neighbour_correlation, nested_test
from ..fitting.model import Fit
from ..fitting.series import Series
from ..validation import Array

_LEVEL_ALARMS = 0.001  # the share of harmless columns that the test of their levels may warn of
_STEP_ALARMS = 2e-5  # nominal; steps of white noise are correlated, so the true false-alarm rate is about 0.003
_MUCH_OF_SIGNAL, _CLEAR_SHIFT = 1 / 3, 2.5  # the second is in uncertainties
_SAME_SCATTER = 0.95  # the correlation above which a column repeats the readings' own noise
_LEAST_DOF = 3  # with fewer, any column is well correlated with the residuals
_ROUNDING = 1e-9  # a share that is only rounding


def _contrasts(fit: Fit) -> Array:
    return fit.coordinates[fit.design.drift_terms :]


def _differs_by_state(contrasts: Array, norm: float, dof: int, level: float = _LEVEL_ALARMS) -> bool:
    """Whether the states' levels differ significantly, by an F test against residuals of this norm."""
    size = float(np.linalg.norm(contrasts / norm))
    return dof > 0 and nested_test(1 + size**2, len(contrasts), dof)[1] < level


def follows_states(series: Series, fit: Fit, own: Fit, column: Array) -> bool:
    """Whether a column differs between the states.

    A slow column has few independent values, which the test of its levels allows for. It shows at the switches instead,
    if it steps there as the readings do.
    """
    least = _ROUNDING * float(column.max() - column.min())
    if not least or not own.design.dof:
        return False
    share = independent_share(neighbour_correlation(own)) if own.norm > least else 1
    if _differs_by_state(_contrasts(own) * math.sqrt(share), max(own.norm, least), own.design.dof):
        return True
    theirs = np.diff(fit.levels[series.codes])
    if not theirs.any():
        return False
    steps = np.diff(series.residuals_of(own) + own.levels[series.codes])[theirs != 0] / least
    pattern = theirs[theirs != 0] / np.abs(theirs).max()
    pattern /= np.linalg.norm(pattern)
    in_step = pattern @ steps
    rest = max(float(np.linalg.norm(steps - in_step * pattern)), 1)
    return _differs_by_state(np.array([in_step]), rest, len(steps) - 1, _STEP_ALARMS)


def _overlap(fit: Fit, own: Fit) -> tuple[float, Array, Array]:
    """The column's partial correlation with the readings, and the states' contrasts without and with it as a shape."""
    slope, before = float((own.residuals / own.norm) @ (fit.residuals / fit.norm)), _contrasts(fit) / fit.norm
    return slope, before, before - slope * _contrasts(own) / own.norm


def takes_up_signal(fit: Fit, own: Fit) -> bool:
    """Whether a column as a drift shape would take away much of the signal, and more than the noise could hide."""
    if not fit.norm or not own.norm:
        return False
    before, after = (float(np.linalg.norm(contrasts)) for contrasts in _overlap(fit, own)[1:])
    return before - after > max(_MUCH_OF_SIGNAL * before, _CLEAR_SHIFT / math.sqrt(fit.design.dof))


def copies_readings(series: Series, fit: Fit, own: Fit, column: Array) -> bool:
    """Whether a column repeats the readings' own noise, and as a covariate would leave no signal."""
    if fit.design.dof < _LEAST_DOF or not fit.norm or not own.norm:
        return False
    first, second = np.diff(column, 2) / own.norm, np.diff(series.readings, 2) / fit.norm
    if abs(first @ second) <= _SAME_SCATTER * math.sqrt((first @ first) * (second @ second)):
        return False
    slope, _, signal_left = _overlap(fit, own)
    noise_left = math.sqrt(max(1 - slope**2, _ROUNDING)) * math.hypot(1, *_contrasts(own) / own.norm)
    return not _differs_by_state(signal_left, noise_left, fit.design.dof - 1)
