"""The paper's route to the estimator, object by object. p = 0 is the unfiltered case throughout.

The first reading is state A, so signs follow the paper's appendix rather than its equation 1.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .fitting import model
from .fitting.model import signs
from .validation import Array

MAX_MATRIX_READINGS = 10_000
MAX_EXACT_READINGS = 100_000


def coefficients(p: int) -> Array:
    """C_k = (−1)^k·binomial(p, k)/2^p for k = 0 … p: the paper's equation 9.

    p: the order.

    Returns an array of p + 1 numbers.

    >>> coefficients(2).tolist()
    [0.25, -0.5, 0.25]
    """
    p = validation.order(p)
    return np.array([(-1) ** k * math.comb(p, k) / 2**p for k in range(p + 1)])


def coefficient_equations(p: int) -> tuple[Array, Array]:
    """The matrix and right-hand side of equation 6, which define C_k: cancel each degree below p, keep the signal.

    p: the order.

    Returns a square matrix of p + 1 rows, and a vector.

    >>> np.linalg.solve(*coefficient_equations(2)).tolist()
    [0.25, -0.5, 0.25]
    """
    p = validation.order(p)
    powers = np.arange(p + 1.0) ** np.arange(p)[:, None]
    return np.vstack([powers, signs(p + 1)]), np.eye(p + 1)[-1]


def frequency_response(p: int, frequencies: ArrayLike) -> Array:
    """How much of a cycle the filter lets through, |sin πf|^p. It is the size of equation 8's transfer function.

    p: the order.
    frequencies: f, in cycles per reading. The signal is at ½.

    Returns an array with the gain at each frequency.

    >>> frequency_response(2, [0, 0.25, 0.5]).round(6).tolist()
    [0.0, 0.5, 1.0]
    """
    return np.abs(np.sin(np.pi * validation.vector("frequencies", frequencies))) ** validation.order(p)


def matrix(n: int, p: int) -> Array:
    """The A of equation 12. Each row filters p + 1 neighbours, with the sign flipped if the first of them is a B.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.

    Returns an array of the shape (n − p, n).

    >>> matrix(3, 1).tolist()
    [[0.5, -0.5, 0.0], [0.0, -0.5, 0.5]]
    """
    n, p = validation.length_and_order(n, p)
    validation.whole("N of a full matrix", n, 1, MAX_MATRIX_READINGS)
    a = np.zeros((n - p, n))
    rows = np.arange(n - p)
    for k, coefficient in enumerate(coefficients(p)):
        a[rows, rows + k] = coefficient * signs(n - p)
    return a


def filtered(readings: ArrayLike, p: int) -> Array:
    """Y = A·U, of equations 5, 10 and 11: N − p correlated estimates of η.

    readings: evenly spaced ABAB…
    p: the order.

    Returns an array of N − p values.

    >>> filtered([11, 10, 13, 12, 15], 2).tolist()
    [1.0, 1.0, 1.0]
    """
    values = validation.vector("readings", readings)
    n, p = validation.length_and_order(len(values), p)
    return np.diff(values, p) * (-0.5) ** p * signs(n - p)


def covariance(n: int, p: int, sigma: float = 1.0) -> Array:
    """C = σ²·A·Aᵀ, of equations 13 to 16: the covariance of the filtered values under white noise.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.
    sigma: the noise of one reading.

    Returns a square array of n − p rows, with the elements σ²·binomial(2p, p + i − j)/4^p.

    >>> covariance(3, 1).tolist()
    [[0.5, 0.25], [0.25, 0.5]]
    """
    n, p = validation.length_and_order(n, p)
    validation.whole("N of a full matrix", n, 1, MAX_MATRIX_READINGS)
    sigma = validation.positive("sigma", sigma, or_zero=True)
    band = np.array([math.comb(2 * p, p + lag) / 4**p for lag in range(n - p)])
    index = np.arange(n - p)
    return sigma**2 * band[np.abs(index[:, None] - index)]


def filtered_weights(n: int, p: int) -> Array:
    """The W of equation 20, the best weights for Y: they sum to 1, and W·A = V.

    W comes from V by p running sums, which multiply rounding errors by about N^p. They are therefore done
    in integers, on the exact V.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.

    Returns an array of n − p weights.

    >>> filtered_weights(5, 2).round(4).tolist()
    [0.6667, -0.3333, 0.6667]
    """
    n, p = validation.length_and_order(n, p)
    validation.whole("N for W", n, 1, MAX_EXACT_READINGS)
    s = signs(n).astype(int).astype(object)
    x = 2 * np.arange(n).astype(object) - (n - 1)
    remainder, denominator = s, 1  # s less its projection on the polynomials, times the denominator
    previous, polynomial = 0 * x, 0 * x + 1  # the discrete Chebyshev polynomials, which are integers
    for j in range(p):
        norm = polynomial @ polynomial
        overlap = s @ polynomial
        if overlap:
            remainder = remainder * norm - polynomial * (overlap * denominator)
            denominator *= norm
        following = ((2 * j + 1) * x * polynomial - j * (n * n - j * j) * previous) // (j + 1)
        previous, polynomial = polynomial, following
    for _ in range(p):
        remainder = np.cumsum(remainder)[:-1]
    w = remainder * s[: n - p]
    return (w / w.sum()).astype(float)


def weights(n: int, p: int) -> Array:
    """The weights V of evenly spaced ABAB…, such that V·readings estimates η = (A − B)/2.

    They are those of the paper's equations 19 and A.1, but come from the fit, which inverts no matrix.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.

    Returns an array of n weights.

    >>> (80 * weights(8, 3)).round(9).tolist()
    [7.0, -13.0, 9.0, -11.0, 11.0, -9.0, 13.0, -7.0]
    """
    n, p = validation.length_and_order(n, p)
    return model.even_design(n, p).weights()


def residual_variance(readings: ArrayLike, p: int) -> float:
    """The s² of equation 22: the estimate of σ² from what the fit leaves.

    readings: evenly spaced ABAB…, with NaN for any that is missing.
    p: the order.

    Returns s², which has N − p − 1 degrees of freedom, or NaN if there are none.

    >>> round(residual_variance([5, 3, 7], 1), 6)
    2.0
    """
    values = validation.vector("readings", readings, gaps=True)
    places = np.flatnonzero(~np.isnan(values))
    _, p = validation.length_and_order(len(places), p)
    design = model.build_design(places % 2, p, times=places.astype(float))
    fit = model.fit(design, values[places], has_offset=p > 0)
    return 0.0 if fit.is_exact(values[places[0]]) else fit.s**2


def inversion_error(n: int, p: int) -> float:
    """How far V from equation 19, with A·Aᵀ inverted in floating point, is from the true V.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.

    Returns the largest error relative to V's largest element, or infinity if the inversion breaks down.

    >>> inversion_error(20, 2) < 1e-9 < inversion_error(100, 6)
    True
    """
    a = matrix(n, p)
    true = weights(n, p)
    try:
        w = np.linalg.inv(a @ a.T).sum(axis=0)
    except np.linalg.LinAlgError:
        return math.inf
    return float(np.abs(w @ a / w.sum() - true).max() / np.abs(true).max())
