"""Evenly spaced ABAB… in closed form: the variance, the cost, and what a polynomial leaks.

The paper has no closed form but that of its appendix. In general Var = σ²·g_k(N)/N, where k is p if N − p is even and
p − 1 otherwise, g_k = g_(k−2)·(N² − (k−1)²)/(N² − k²), and g_0 = g_(−1) = 1.

With q_j the orthonormal polynomials on N points, s·q_j vanishes when N − j is even, and otherwise
(s·q_j)² = (2j + 1)·N / (g_(j−1)·(N² − j²)), with the sign (−1)^j. Everything here follows from that. The
functions that take an array of N do no checking; they serve the plots and the planner's search.
"""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .validation import Array


def cost_index(n: int, p: int) -> int:
    """The index k in Var = σ²·g_k(N)/N: p if N − p is even, and else p − 1."""
    return p - (n - p) % 2


def first_leaking_degree(n: int, p: int) -> int:
    """The lowest degree of drift that biases the estimate: p, or p + 1 when N − p is even."""
    return cost_index(n, p) + 1


def log_g(n: ArrayLike, k: int) -> Array:
    """log g_k(N), smooth in N > k. The logarithm keeps the digits of g − 1 at large N."""
    n = np.asarray(n, dtype=float)
    total = np.zeros_like(n)
    for j in range(k, 0, -2):
        total += np.log1p((2 * j - 1) / (n - j) / (n + j))
    return total


def cost_edge(n: ArrayLike, k: int) -> Array:
    """√g_k(N) − 1: the upper edge of order k's band in Figure 1, and the lower edge of the next."""
    return np.expm1(log_g(n, k) / 2)


def _log_excess(n: ArrayLike, p: ArrayLike) -> Array:
    """log(N·Var/σ²) for every pair of N and p that broadcasting makes."""
    n, p = validation.lengths_and_orders(n, p)
    indices = p - (n - p) % 2
    excess = np.empty(n.shape)
    for k in np.unique(indices).tolist():
        excess[indices == k] = log_g(n[indices == k], int(k))
    return excess


@overload
def cost(n: int, p: int) -> float: ...
@overload
def cost(n: ArrayLike, p: ArrayLike) -> Array: ...
def cost(n: ArrayLike, p: ArrayLike) -> float | Array:
    """The cost c(N) = √(N·Var/σ²) − 1 of equation 23: by how much the uncertainty exceeds σ/√N, for white noise.

    n: the number of readings, evenly spaced ABAB…
    p: the order, which must be less than n.

    Returns a fraction, or an array of them if n or p is an array.

    >>> round(cost(3, 2), 4)
    0.0607
    >>> cost(np.arange(4, 8), 3).round(3).tolist()
    [0.118, 0.169, 0.046, 0.072]
    """
    costs = np.expm1(_log_excess(n, p) / 2)
    return costs if costs.ndim else float(costs)


@overload
def variance(n: int, p: int, sigma: float = 1.0) -> float: ...
@overload
def variance(n: ArrayLike, p: ArrayLike, sigma: ArrayLike = 1.0) -> Array: ...
def variance(n: ArrayLike, p: ArrayLike, sigma: ArrayLike = 1.0) -> float | Array:
    """The variance of the estimate of η for white noise, by equation 21. That of A − B is four times this.

    n: the number of readings, evenly spaced ABAB…
    p: the order, which must be less than n.
    sigma: the standard deviation of one reading.

    Returns σ²·g_k(N)/N, which is σ²N/(N² − 1) for odd N at p = 2; an array of them if any argument is an array.

    >>> round(variance(5, 2), 12) == round(5 / 24, 12)
    True
    >>> variance([3, 5], 2, sigma=2).round(4).tolist()
    [1.5, 0.8333]
    """
    for each in set(np.ravel(np.array(sigma, dtype=object)).tolist()):
        validation.positive("sigma", each, or_zero=True)
    with np.errstate(over="ignore"):
        variances = np.square(np.asarray(sigma, float)) * np.exp(_log_excess(n, p)) / np.asarray(n, float)
    return variances if variances.ndim else float(variances)


def signal_overlap(n: Array, j: int) -> Array:
    """|s·q_j| for lengths with N − j odd; zero where N ≤ j."""
    safe = np.maximum(n, j + 1)
    squared = (2 * j + 1) * safe / (safe - j) / (safe + j) * np.exp(-log_g(safe, j - 1))
    return np.where(n > j, np.sqrt(squared), 0.0)


def couplings(n: Array, count: int) -> Array:
    """b_1 … b_count of the recurrence x·q_j = b_(j+1)·q_(j+1) + b_j·q_(j−1), for x from −½ to ½."""
    j = np.arange(1, count + 1)[:, None]
    return j * np.sqrt(np.maximum(n * n - j * j, 0) / (4 * j * j - 1)) / (2 * (n - 1))


def times_x(coordinates: Array, coupling: Array) -> Array:
    """The coordinates along q_0, q_1, … of a polynomial after it is multiplied by the centred x."""
    rows = len(coordinates)
    product = np.zeros((rows + 1, *coordinates.shape[1:]), dtype=coordinates.dtype)
    product[1:] = coupling[:rows] * coordinates
    product[: rows - 1] += coupling[: rows - 1] * coordinates[1:]
    return product


def power_coordinates(n: Array, degree: int) -> list[Array]:
    """For k = 0 … degree, the coordinates of x^k along q_0 … q_k, with x from 0 to 1."""
    coupling = couplings(n, degree)
    powers = [np.sqrt(n)[None]]
    for _ in range(degree):
        product = times_x(powers[-1], coupling)
        product[:-1] += powers[-1] / 2
        powers.append(product)
    return powers


def leaks(n: int, p: int, degree: int) -> Array:
    """V·x^k for k = 0 … degree, with x running from 0 at the first reading to 1 at the last.

    The terms of each sum share one sign, so a cancelled degree is exactly 0 and the smallest leak keeps
    its digits. At p = 0 these are the biases of the signed sum, which the paper's equation 3 approximates.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.
    degree: the highest power of x to try.

    Returns an array of degree + 1 numbers.

    >>> leaks(3, 2, 2).round(12).tolist()
    [0.0, 0.0, 0.125]
    """
    n, p = validation.length_and_order(validation.whole("N", n, 2), p)
    degree = validation.whole("The degree", degree, 0)
    length = np.array([float(n)])
    overlaps = np.zeros(degree + 1)
    for j in range(first_leaking_degree(n, p), degree + 1, 2):
        overlaps[j] = (-1) ** j * signal_overlap(length, j)[0]
    sums = [overlaps[: len(power)] @ power[:, 0] for power in power_coordinates(length, degree)]
    return np.array(sums) * variance(n, p)
