"""The value and the uncertainty of anything that a fit yields, under each model of the noise."""

import math
from dataclasses import dataclass

import numpy as np

from ..validation import Array, Integers
from .inference import f_tail, welch_satterthwaite
from .mixture import Mixture, fit_mixture
from .model import Fit
from .series import Series

_LEAST_DOF = 0.2  # a state with less, such as one that is read once, has no s of its own
_UNFELT = 1e-20  # a share of the squared weights that is only rounding
_TINY = 1e-30  # keeps a divisor from being zero


@dataclass(frozen=True, eq=False)
class StateNoise:
    """A residual variance for each state, in units of the pooled one, with its degrees of freedom."""

    fit: Fit
    codes: Integers
    variances: Array
    dofs: Array

    @classmethod
    def of(cls, fit: Fit, codes: Integers) -> "StateNoise":
        dofs = np.bincount(codes, 1 - fit.design.leverage).astype(float)
        squares = np.bincount(codes, (fit.residuals / fit.s) ** 2)
        variances = np.where(dofs > _LEAST_DOF, squares / np.maximum(dofs, _LEAST_DOF), math.nan)
        return cls(fit, codes, variances, dofs)

    def result(self, amounts: Array) -> tuple[float, float]:
        """The variance of a combination of the last rows, in units of s², and its Welch–Satterthwaite freedom."""
        shares = np.bincount(self.codes, self.fit.design.weights_of(amounts) ** 2)
        felt = shares > _UNFELT * shares.sum()
        parts = shares[felt] * self.variances[felt]
        return float(parts.sum()), welch_satterthwaite(parts, np.maximum(self.dofs[felt], _LEAST_DOF))

    def covariance(self, terms: int) -> Array:
        """The sandwich covariance of the last `terms` coordinates, in units of s². A state with no s adds nothing."""
        rows = self.fit.design.basis[-terms:]
        return rows * np.nan_to_num(self.variances)[self.codes] @ rows.T

    def chance(self, state: int) -> float:
        """The p-value of this state's s² against that of the others, by an F test."""
        dof = self.dofs[state]
        rest = self.dofs.sum() - dof
        others = max(self.dofs.sum() - self.variances[state] * dof, _TINY) / max(rest, _TINY)
        return f_tail(dof, rest, self.variances[state] / others)


@dataclass(frozen=True, eq=False)
class Noise:
    """A fit with what is known of its noise. An `amounts` is a combination of the design's last rows."""

    fit: Fit
    s: float  # 0 for a fit that is exact
    sigma: float | None  # if it is known
    mixture: Mixture | None
    by_state: StateNoise | None

    @classmethod
    def of(cls, series: Series, fit: Fit, model: str) -> "Noise":
        s = 0.0 if series.is_exact(fit) else fit.s
        mixture = fit_mixture(fit) if model == "auto" and s > 0 else None
        by_state = StateNoise.of(fit, series.codes) if model == "by-state" and s > 0 else None
        return cls(fit, s, series.known_sigma, mixture, by_state)

    def measure(self, amounts: Array) -> tuple[float, float, float]:
        """The value, its standard uncertainty, and that uncertainty's degrees of freedom."""
        value = float(amounts @ self.fit.coordinates[-len(amounts) :])
        if self.mixture:
            shift, variance, dof = self.mixture.result(amounts)
            value += self.s * shift
        elif self.by_state:
            variance, dof = self.by_state.result(amounts)
        else:
            variance = float(amounts @ amounts)
            dof = math.inf if self.sigma else self.fit.design.dof
        return value, (self.sigma or self.s) * math.sqrt(variance), dof

    def weights(self, amounts: Array) -> Array:
        return self.mixture.weights(amounts) if self.mixture else self.fit.design.weights_of(amounts)

    def level_covariance(self) -> Array:
        """The covariance of the states' levels."""
        to_levels = self.fit.design.to_levels
        coloured = self.mixture or self.by_state
        terms = to_levels.shape[1]
        of_terms = coloured.covariance(terms) if coloured else np.eye(terms)
        return np.square(self.sigma or self.s) * to_levels @ of_terms @ to_levels.T
