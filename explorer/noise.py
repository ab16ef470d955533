"""White, 1/f and random-walk noise: how to draw it, and its covariance Σ.

σ has one meaning for every colour: the root-mean-square difference of neighbouring readings, over √2.
That is the Allan deviation at one reading, and for white noise the standard deviation. The coloured
kinds are sums of stationary steps, starting from zero just before the first reading.
"""

from functools import lru_cache

import numpy as np

from . import validation
from .validation import Array

COLOURS = {"white": "white", "1/f": "1/f", "random-walk": "random walk"}
_LONGEST_BY_MATRIX = 500


def check_colour(colour: str) -> str:
    return validation.one_of("noise", colour, COLOURS)


def variogram(lags: Array, colour: str) -> Array:
    """The variogram of coloured noise: half the mean squared difference of readings that are `lags` apart."""
    from scipy.special import digamma

    return lags if colour == "random-walk" else (digamma(lags + 0.5) - digamma(0.5)) / 2


def _variogram(n: int, colour: str) -> Array:
    """The variogram at every lag from 0 to n, worked out without SciPy, which is slow to load."""
    lags = np.arange(1.0, n + 1)
    return np.concatenate([[0.0], lags if colour == "random-walk" else np.cumsum(1 / (2 * lags - 1))])


def covariance(n: int, colour: str) -> Array:
    """Σ of n readings, for σ = 1."""
    if check_colour(colour) == "white":
        return np.eye(n)
    gamma = _variogram(n, colour)
    index = np.arange(n)
    return gamma[1:, None] + gamma[1:] - gamma[np.abs(index[:, None] - index)]


def reading_variances(n: int, colour: str) -> Array:
    """The diagonal of Σ."""
    return np.ones(n) if colour == "white" else 2 * _variogram(n, colour)[1:]


def spectrum(frequencies: Array, colour: str) -> Array:
    """The power spectral density at f cycles a reading, for σ = 1. It is least at the switching frequency, f = ½."""
    least, slope = {"white": (1.0, 0), "1/f": (np.pi / 4, 1), "random-walk": (0.5, 2)}[colour]
    return least / np.sin(np.pi * frequencies) ** slope


def _flicker_step_spectrum(n: int) -> Array:
    """Eigenvalues of a circulant matrix that holds the covariance of n steps of 1/f noise."""
    size = 1 << (2 * n - 1).bit_length()
    lags = np.minimum(np.arange(size), size - np.arange(size)).astype(float)
    return np.fft.rfft(2 / (1 - 4 * lags**2)).real


def apply_covariance(vector: Array, colour: str) -> Array:
    """Σ·vector, without forming Σ."""
    if check_colour(colour) == "white":
        return vector
    on_steps = np.cumsum(vector[::-1])[::-1]
    if colour == "random-walk":
        return 2 * np.cumsum(on_steps)
    spectrum = _flicker_step_spectrum(len(vector))
    return np.cumsum(np.fft.irfft(np.fft.rfft(on_steps, 2 * len(spectrum) - 2) * spectrum)[: len(vector)])


def weighted_variance(weights: Array, colour: str) -> float:
    """V·Σ·Vᵀ, for σ = 1."""
    return float(weights @ apply_covariance(weights, colour))


@lru_cache(maxsize=2)
def _flicker_factor(n: int) -> Array:
    return np.linalg.cholesky(covariance(n, "1/f"))


def draw(rng: np.random.Generator, n: int, series: int, colour: str) -> Array:
    """Noise of σ = 1, one series to a column. For short series, a longer draw extends a shorter one."""
    if check_colour(colour) == "1/f" and n > _LONGEST_BY_MATRIX:
        spectrum = _flicker_step_spectrum(n)
        white = rng.standard_normal((2 * len(spectrum) - 2, series))
        steps = np.fft.irfft(np.fft.rfft(white, axis=0) * np.sqrt(spectrum)[:, None], axis=0)
        return np.cumsum(steps[:n], axis=0)
    white = rng.standard_normal((n, series))
    if colour == "1/f":
        return _flicker_factor(n) @ white
    if colour == "random-walk":
        np.cumsum(white, axis=0, out=white)
        white *= np.sqrt(2)
    return white
