"""An uncertainty for states that are not equally noisy. The estimate itself stays the ordinary one."""

import math
from dataclasses import dataclass

import numpy as np

from ..validation import Array, Integers
from .model import Fit


@dataclass(frozen=True, eq=False)
class StateNoise:
    """Each state's s², in units of the pooled one, with its degrees of freedom."""

    fit: Fit
    codes: Integers
    variances: Array
    dofs: Array

    @classmethod
    def of(cls, fit: Fit, codes: Integers) -> "StateNoise":
        dofs = np.bincount(codes, 1 - fit.design.leverage()).astype(float)
        squares = np.bincount(codes, (fit.residuals / fit.s) ** 2)
        return cls(fit, codes, np.where(dofs > 0.2, squares / np.maximum(dofs, 0.2), math.nan), dofs)

    def result(self, first: int, second: int) -> tuple[float, float]:
        """The variance of η in units of s², and its degrees of freedom after Welch and Satterthwaite."""
        shares = np.bincount(self.codes, self.fit.design.weights(first, second) ** 2)
        felt = shares > 1e-20
        parts = shares[felt] * self.variances[felt]
        return float(parts.sum()), float(parts.sum() ** 2 / (parts**2 / np.maximum(self.dofs[felt], 0.2)).sum())

    def chance(self, state: int) -> float:
        """That this state would seem so much noisier than the others, if it were not."""
        from scipy.special import fdtrc

        dof, rest = self.dofs[state], self.dofs.sum() - self.dofs[state]
        others = max(self.dofs.sum() - self.variances[state] * dof, 1e-30) / max(rest, 1e-30)
        return float(fdtrc(dof, rest, self.variances[state] / others))
