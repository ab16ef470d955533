"""The degrees of freedom of a sum of variances."""

import math

import numpy as np
from numpy.typing import ArrayLike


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
