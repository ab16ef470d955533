"""Standard tools: the nested F test, degrees of freedom, and the residuals' lag-1 autocorrelation."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..validation import Array
from .model import SAFE_TO_SQUARE, Fit

SIGNIFICANCE = 0.05  # the customary level, for the tests whose verdict is reported
_NEGLIGIBLE_CORRECTION = 10_000  # readings, from which the fit's own correlation is below 1 in 1,000
_MOST = 0.99  # at 1, a discount would leave nothing of any evidence


def nested_test(ratio: float, extra: int, dof: int) -> tuple[float, float]:
    """F, and the chance that `extra` more terms would shrink the squared residuals by `ratio` through luck alone.

    `dof` is what the fit with more terms has left.

    >>> f, chance = nested_test(4.0, 2, 2)
    >>> f, round(chance, 12)
    (3.0, 0.25)
    """
    from scipy.special import fdtrc

    f = max(ratio - 1, 0) * dof / extra
    return f, float(fdtrc(extra, dof, f))


def welch_satterthwaite(variances: ArrayLike, dofs: ArrayLike) -> float:
    """Infinite if every part that counts is known exactly.

    >>> welch_satterthwaite([1, 1], [5, math.inf])
    20.0
    """
    parts = np.asarray(variances, float)
    doubt = float((parts**2 / np.asarray(dofs, float)).sum())
    return float(parts.sum()) ** 2 / doubt if doubt else math.inf


def coverage_factor(dof: float, level: float = 0.95) -> float:
    """Student's t: how many standard uncertainties a confidence interval reaches to each side."""
    from scipy.special import stdtrit

    return float(stdtrit(dof, (1 + level) / 2))


def likeness(residuals: Array) -> float:
    """The correlation of neighbours, or 0 if there are no residuals to speak of."""
    squares = float(residuals @ residuals)
    return float(residuals[1:] @ residuals[:-1]) / squares if squares else 0.0


def neighbour_correlation(fit: Fit, among: np.ndarray | slice = slice(None)) -> float:
    """The lag-1 autocorrelation of a fit's residuals, or of those `among`, less what the fit puts into white noise."""
    is_safe = SAFE_TO_SQUARE[0] < fit.norm < SAFE_TO_SQUARE[1]
    correlation = likeness(fit.residuals[among] if is_safe else fit.residuals[among] / fit.norm)
    if fit.design.n < _NEGLIGIBLE_CORRECTION:
        rows = fit.design.basis[:, among]
        correlation += float(np.einsum("kn,kn->", rows[:, 1:], rows[:, :-1])) / fit.design.dof
    return correlation


def independent_share(correlation: float) -> float:
    """The share of the readings that count as independent evidence of something slow. It is 1 for white noise.

    An F statistic is multiplied by it. That is right for noise which forgets at a steady rate, as smoothed noise does.
    """
    correlation = min(max(correlation, 0), _MOST)
    return (1 - correlation) / (1 + correlation)


def share_under_wander(correlation: float) -> float:
    """The same, squared, for a test that would tell the user that their states or columns are wrong.

    1/f noise and a random walk are stronger at the lowest frequencies than their neighbours show, so the plain share
    lets them pass for blocks of labels some ten times too often. The square is a rule of thumb that mends most of that.
    """
    return independent_share(correlation) ** 2
