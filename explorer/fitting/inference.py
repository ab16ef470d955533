"""Standard statistics: p-values, the nested F test, degrees of freedom, and lag-1 autocorrelation."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..validation import Array
from .model import SAFE_TO_SQUARE, Fit

SIGNIFICANCE = 0.05  # the customary level, for the tests whose verdict is reported
_NEGLIGIBLE_CORRECTION = 10_000  # readings, from which the fit's own correlation is below 1 in 1,000
_MOST = 0.99  # at 1, a discount would leave nothing of any evidence


def f_tail(numerator_dof: float, denominator_dof: float, f: float) -> float:
    """The p-value of an F statistic."""
    from scipy.special import fdtrc  # here and below, since SciPy is slow to load

    return float(fdtrc(numerator_dof, denominator_dof, f))


def chi2_tail(dof: float, chi2: float) -> float:
    """The p-value of a χ² statistic."""
    from scipy.special import chdtrc

    return float(chdtrc(dof, chi2))


def nested_test(ratio: float, extra: int, dof: int) -> tuple[float, float]:
    """The nested F test. Returns F and its p-value, if `extra` terms shrink the residual sum of squares by `ratio`.

    `dof` is what the fit with more terms has left.

    >>> f, chance = nested_test(4.0, 2, 2)
    >>> f, round(chance, 12)
    (3.0, 0.25)
    """
    f = max(ratio - 1, 0) * dof / extra
    return f, f_tail(extra, dof, f)


def welch_satterthwaite(variances: ArrayLike, dofs: ArrayLike) -> float:
    """The effective degrees of freedom of a sum of variances. They are infinite if every part is known exactly.

    >>> welch_satterthwaite([1, 1], [5, math.inf])
    20.0
    """
    parts = np.asarray(variances, float)
    doubt = float((parts**2 / np.asarray(dofs, float)).sum())
    return float(parts.sum()) ** 2 / doubt if doubt else math.inf


def coverage_factor(dof: float, level: float = 0.95) -> float:
    """The two-sided quantile of Student's t, by which an uncertainty is multiplied for a confidence interval."""
    from scipy.special import stdtrit

    return float(stdtrit(dof, (1 + level) / 2))


def autocorrelation(residuals: Array) -> float:
    """The lag-1 autocorrelation, or 0 if all the residuals are 0."""
    squares = float(residuals @ residuals)
    return float(residuals[1:] @ residuals[:-1]) / squares if squares else 0.0


def neighbour_correlation(fit: Fit, among: np.ndarray | slice = slice(None)) -> float:
    """The lag-1 autocorrelation of a fit's residuals, or of those `among`, corrected for the fit's own bias."""
    is_safe = SAFE_TO_SQUARE[0] < fit.norm < SAFE_TO_SQUARE[1]
    correlation = autocorrelation(fit.residuals[among] if is_safe else fit.residuals[among] / fit.norm)
    if fit.design.n < _NEGLIGIBLE_CORRECTION:
        rows = fit.design.basis[:, among]
        correlation += float(np.einsum("kn,kn->", rows[:, 1:], rows[:, :-1])) / fit.design.dof
    return correlation


def independent_share(correlation: float) -> float:
    """The effective sample size over the true one, (1 − ρ)/(1 + ρ), for AR(1) noise with this autocorrelation.

    An F statistic for a slow effect is multiplied by it.
    """
    correlation = min(max(correlation, 0), _MOST)
    return (1 - correlation) / (1 + correlation)


def share_under_wander(correlation: float) -> float:
    """The square of `independent_share`, for tests that would tell the user that their states or columns are wrong.

    1/f noise and a random walk are stronger at the lowest frequencies than their neighbours show, so the plain share
    lets them pass for blocks of labels some ten times too often. The square is a rule of thumb that mends most of that.
    """
    return independent_share(correlation) ** 2
