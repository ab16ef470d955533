"""Generalised least squares for noise of unknown colour, with Bayesian averaging over models of the noise.

The noise is taken as an unknown mix of white, 1/f, random-walk and anticorrelated noise. In the cosine
basis each of these is, to a close approximation, uncorrelated with a known spectrum, so generalised least
squares is a weighted fit. Every mix on a grid is fitted; the results are averaged by restricted likelihood,
under a prior that favours white noise. Correlation is taken to follow the order of the readings.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..validation import Array
from .model import Fit

_BINS_PER_E_FOLD = 40
_READINGS_PER_BAND = 200
_IMPLAUSIBLE = 15  # a mix that is e^15 times less likely than the best adds nothing
# Each colour's power at the switching frequency, relative to the others', with its prior probability.
_WHITE = {1: 0.8, 0.03: 0.2}
_FLICKER = {0: 0.7, **dict.fromkeys((0.01, 0.1, 0.3, 1, 10), 0.044)}
_UNALIASED_FLICKER = {1: 0.03, 10: 0.05}  # still falling at the switching frequency, as behind a filter
_WALK = {0: 0.7, **dict.fromkeys((1e-8, 1e-6, 1e-4), 0.01), **dict.fromkeys((1e-3, 0.01, 0.1, 0.3, 1, 10), 0.045)}
# Anticorrelated noise: differenced white noise (None), or AR(1) noise with this coefficient.
_ANTICORRELATED = {
    (0, None): 0.8,
    (1, None): 0.07,
    (3, None): 0.07,
    (10, -0.25): 0.03,
    (10, -0.45): 0.02,
    (20, -0.65): 0.007,
    (60, -0.82): 0.003,
}


def _candidates(sine: Array) -> tuple[Array, Array]:
    """Every mix's spectrum at the frequencies with these values of sin πf, and its log prior."""

    def anticorrelated(phi: float | None) -> Array:
        return sine**2 if phi is None else (1 + phi) ** 2 / ((1 - phi) ** 2 + 4 * phi * sine**2)

    colours = (
        [(level * sine**0, prior) for level, prior in _WHITE.items()],
        [(level / sine, prior) for level, prior in _FLICKER.items()]
        + [(level * (np.pi / 2) / np.arcsin(sine), prior) for level, prior in _UNALIASED_FLICKER.items()],
        [(level / sine**2, prior) for level, prior in _WALK.items()],
        [(level * anticorrelated(phi), prior) for (level, phi), prior in _ANTICORRELATED.items()],
    )
    spectra, log_prior = np.zeros((1, len(sine))), np.zeros(1)
    for options in colours:
        parts, priors = zip(*options, strict=True)
        spectra = (spectra[:, None] + np.array(parts)).reshape(-1, len(sine))
        log_prior = (log_prior[:, None] + np.log(priors)).ravel()
    return spectra, log_prior


@lru_cache(maxsize=1)  # an analysis fits one length at many orders
def _grid(n: int) -> tuple[np.ndarray, Array, Array, Array]:
    """The edges of the frequency bins, and each mix's spectrum, log prior and log determinant."""
    edges = np.unique(np.geomspace(1, n, math.ceil(_BINS_PER_E_FOLD * math.log(n))).round().astype(int))
    spectra, log_prior = _candidates(np.sin(np.pi * (edges[:-1] + edges[1:] - 1) / (4 * n)))
    return edges, spectra, log_prior, np.log(spectra) @ np.diff(edges)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Each plausible mix's fit to the residuals of the ordinary one, in the cosine basis."""

    probability: Array
    spectra: Array  # (mix, bin)
    weighting: Array  # (mix, bin)
    inverses: Array  # (mix, term, term), of the weighted normal equations
    shifts: Array  # (mix, term): what the mix adds to the ordinary coordinates
    covariances: Array  # (mix, term, term)
    widths: np.ndarray  # frequencies in each bin
    rows: Array  # the design's rows, then the residuals
    dof: int

    def _padded(self, contrast: Array) -> Array:
        return np.pad(contrast, (len(self.rows) - 1 - len(contrast), 0))

    def _spectral_weights(self, contrast: Array) -> Array:
        by_bin = (self.probability[:, None] * (self.inverses @ self._padded(contrast))).T @ self.weighting
        return np.einsum("kn,kn->n", self.rows[:-1], np.repeat(by_bin, self.widths, axis=1))

    def weights(self, contrast: Array) -> Array:
        from scipy.fft import idct

        return idct(np.concatenate([[0], self._spectral_weights(contrast)]), norm="ortho")

    def _local_level(self, contrast: Array) -> tuple[float, float]:
        """The ratio of the observed to the modelled noise at the frequencies that the weights feel, and its dof.

        A few colours cannot follow every real spectrum. A long run has the readings to correct them.
        """
        bands = int((self.dof / _READINGS_PER_BAND) ** 0.5)
        if bands <= 1:
            return 1.0, self.dof
        spectrum = np.repeat(self.probability @ self.spectra, self.widths)
        residuals = self.rows[-1] - (self.probability @ self.shifts) @ self.rows[:-1]
        felt = np.array(
            [band.sum() for band in np.array_split(self._spectral_weights(contrast) ** 2 * spectrum, bands)]
        )
        parts = felt * [band.mean() for band in np.array_split(residuals**2 / spectrum, bands)] / felt.sum()
        return float(parts.sum()), float(self.dof / bands * parts.sum() ** 2 / (parts @ parts))

    def result(self, contrast: Array) -> tuple[float, float, float]:
        """The shift from the ordinary estimate, the variance, and its effective degrees of freedom."""
        padded = self._padded(contrast)
        # Variances are averaged as logarithms, so that one wild but unlikely mix cannot dominate.
        shifts, logs = self.shifts @ padded, np.log(padded @ self.covariances @ padded)
        shift, mean = self.probability @ shifts, self.probability @ logs
        level, dof = self._local_level(contrast)
        doubt = self.probability @ (logs - mean) ** 2  # Satterthwaite: a relative variance is 2/dof
        return (
            float(shift),
            float(level * math.exp(mean) + self.probability @ (shifts - shift) ** 2),
            1 / (1 / dof + float(doubt) / 2),
        )

    def covariance(self, terms: int) -> Array:
        """The covariance of the last `terms` coordinates: the mixes' own, averaged, plus that between their results."""
        shifts = (self.shifts - self.probability @ self.shifts)[:, -terms:]
        within = np.tensordot(self.probability, self.covariances[:, -terms:, -terms:], axes=1)
        return within + shifts.T * self.probability @ shifts


def fit_mixture(fit: Fit) -> Mixture:
    """Fits every mix of the noise. `fit` must have an offset and leave residuals; the results are in units of its s."""
    from scipy.fft import dct

    n, dof = len(fit.residuals), fit.design.dof
    # The offset is the zero frequency, and drops out with it.
    rows = dct(np.vstack([fit.design.basis[1:], fit.residuals / fit.s]), norm="ortho", overwrite_x=True)[:, 1:]
    edges, spectra, log_prior, log_determinant = _grid(n)
    products = np.array([part @ part.T for part in np.split(rows, edges[1:-1] - 1, axis=1)])

    def solve(weighting: Array) -> tuple[Array, Array, Array]:
        normal = np.tensordot(weighting, products, axes=1)
        inverses = np.linalg.inv(normal[:, :-1, :-1])
        shifts = np.einsum("mij,mj->mi", inverses, normal[:, :-1, -1])
        return inverses, shifts, normal[:, -1, -1] - np.einsum("mi,mi->m", shifts, normal[:, :-1, -1])

    inverses, _, squares = solve(1 / spectra)
    log_weight = log_prior - (log_determinant - np.linalg.slogdet(inverses)[1] + dof * np.log(squares)) / 2
    plausible = log_weight > log_weight.max() - _IMPLAUSIBLE
    probability = np.exp(log_weight[plausible] - log_weight.max())
    spectra = spectra[plausible] * (squares[plausible, None] / dof)
    # Frequencies that seem quieter than the switching frequency get no extra trust: their quiet is what the
    # ends of the run, and its gaps, spoil first.
    weighting = 1 / np.maximum(spectra, spectra[:, -1:])
    inverses, shifts, _ = solve(weighting)
    covariances = inverses @ np.tensordot(weighting**2 * spectra, products[:, :-1, :-1], axes=1) @ inverses
    return Mixture(
        probability / probability.sum(), spectra, weighting, inverses, shifts, covariances, np.diff(edges), rows, dof
    )
