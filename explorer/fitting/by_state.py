"""An uncertainty for states that are not equally noisy. The estimate itself stays the ordinary one."""

import math
from dataclasses import dataclass

import numpy as np

from ..validation import Array, Integers
from .freedom import welch_satterthwaite
from .model import Fit

_LEAST_DOF = 0.2  # a state with less, such as one that is read once, has no s of its own
_UNFELT = 1e-20  # a share of the squared weights that is only rounding
_TINY = 1e-30  # keeps a divisor from being zero


@dataclass(frozen=True, eq=False)
class StateNoise:
    """Each state's s², in units of the pooled one, with its degrees of freedom."""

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
        """That of the last `terms` coordinates, in units of s². A state without an s of its own adds nothing."""
        rows = self.fit.design.basis[-terms:]
        return rows * np.nan_to_num(self.variances)[self.codes] @ rows.T

    def chance(self, state: int) -> float:
        """The F test of this state's s² against the others'. Returns the chance of so large a ratio by luck."""
        from scipy.special import fdtrc

        dof = self.dofs[state]
        rest = self.dofs.sum() - dof
        others = max(self.dofs.sum() - self.variances[state] * dof, _TINY) / max(rest, _TINY)
        return float(fdtrc(dof, rest, self.variances[state] / others))
