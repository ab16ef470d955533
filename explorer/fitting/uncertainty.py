"""The value and the uncertainty of anything that a fit yields, under each model of the noise."""

import math
from dataclasses import dataclass

import numpy as np

from ..validation import Array
from .by_state import StateNoise
from .mixture import Mixture, fit_mixture
from .model import Fit
from .series import Series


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
