"""The estimator F_N^p and its uncertainty."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import checks, model
from .checks import Array


def weights(n: int, p: int) -> Array:
    """The weights V of evenly spaced ABAB…, such that V·readings estimates η = (A − B)/2.

    >>> (80 * weights(8, 3)).round(9).tolist()
    [7.0, -13.0, 9.0, -11.0, 11.0, -9.0, 13.0, -7.0]
    """
    n, p = checks.length_and_order(n, p)
    return model.build_design(model.alternating(n), p).weights()


@dataclass(frozen=True)
class Estimate:
    signal: float
    signal_uncertainty: float
    n: int
    p: int
    dof: int
    s: float
    weights: Array
    residuals: Array
    warnings: tuple[str, ...]

    @property
    def difference(self) -> float:
        return 2 * self.signal

    @property
    def difference_uncertainty(self) -> float:
        return 2 * self.signal_uncertainty


def estimate(readings: ArrayLike, p: int | None = None, *, sigma: float | None = None) -> Estimate:
    """η from evenly spaced ABAB… readings."""
    values = checks.vector("readings", readings)
    n = len(values)
    n, p = checks.length_and_order(n, min(3 - n % 2, n - 1) if p is None else p)
    design = model.build_design(model.alternating(n), p)
    fit = model.fit(design, values, has_offset=p > 0)
    s = math.sqrt(fit.sum_of_squares / design.dof) if design.dof else math.nan
    noise = s if sigma is None else checks.positive("sigma", sigma)
    v = design.weights()
    warnings = ("No degrees of freedom are left, so there is no uncertainty.",) if math.isnan(noise) else ()
    return Estimate(float(fit.levels[0]), noise * math.sqrt(v @ v), n, p, design.dof, s, v, fit.residuals, warnings)
