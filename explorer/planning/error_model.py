"""Bias and noise of F_N^p for many N at once, at a cost that does not grow with N. N counts visits, and the unit is σ.

V·z = Σ_(j ≥ p) (s·q_j)(q_j·z)·Var, with q_j the orthonormal polynomials. Only the j with N − j odd
contribute, so odd and even N are worked separately, each on its own "rungs" j.
"""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from .. import closed_form, noise
from ..filter import weights
from ..validation import PLANNED_ORDERS, Array
from .drift_terms import Power, Term
from .experiment import Experiment
from .rehearsal import wander_variances

_SERIES_REACH = 4.0  # |rate|·N up to which an exponential is summed as a Taylor series
_SERIES_TERMS = 24
_EXACT_LENGTH = 128  # coloured noise: computed outright up to this N, and by its expansion in 1/N beyond


def _rungs(n: Array, top: int) -> range:
    return range(1 - int(n[0]) % 2, top + 1, 2)


def _tails(n: Array, coordinates: np.ndarray, overlaps: dict[int, Array]) -> np.ndarray:
    """|Σ_(j ≥ rung) (s·q_j)(q_j·z)| for each rung that an order can land on."""
    tails = np.zeros((len(_rungs(n, PLANNED_ORDERS.stop)), len(n)))
    total = np.zeros(len(n), coordinates.dtype)
    for j in reversed(_rungs(n, len(coordinates) - 1)):
        if j not in overlaps:
            overlaps[j] = closed_form.signal_overlap(n, j)
        total += overlaps[j] * coordinates[j]
        if j // 2 < len(tails):
            tails[j // 2] = np.abs(total)
    return tails


def _slow_exponential(n: Array, rate: np.ndarray) -> Array:
    span = rate * (n - 1)
    coupling = closed_form.couplings(n, _SERIES_TERMS)
    coordinates = np.ones((1, len(n)), span.dtype)
    for k in range(_SERIES_TERMS, 0, -1):
        coordinates = closed_form.times_x(coordinates, coupling) * (span / k)
        coordinates[0] += 1
    return _tails(n, coordinates * (np.sqrt(n) * np.exp(span / 2)), {})


def _fast_exponential(n: Array, rate: np.ndarray) -> Array:
    """The tails for z_i = w^i, where w = e^rate changes too quickly for a Taylor series.

    All the terms (s·q_j)(q_j·z) add up to s·z, which is a geometric series. So a tail is s·z less the few terms below
    its rung. In each of those, P = (s·q_j)·q_j is a polynomial of degree j, and summing by parts j + 1 times leaves
    only its differences at the two ends of the run:

        Σ P_i·w^i = Σ_(m ≤ j) Δ^m P_0 · (w^m − (−1)^(j+m)·w^N) / (1 − w)^(m+1)

    The far end needs no differences of its own, since q_j is even or odd about the middle.
    """
    w = np.exp(rate)
    gap = -np.expm1(rate)  # 1 − w
    end = np.exp(rate * n)  # w^N
    if np.iscomplexobj(rate):  # s·z of a cycle, in a form that keeps its digits near the switching frequency
        beat = 1j * (rate.imag - math.pi)
        remainder = np.divide(np.expm1(beat * n), np.expm1(beat), out=n + 0j, where=beat != 0)
    else:
        remainder = (1 - (-1) ** int(n[0]) * end) / (1 + w)
    tails = []
    for j in _rungs(n, PLANNED_ORDERS.stop):
        tails.append(np.abs(remainder))
        safe = np.maximum(n, j + 1)
        first = np.sqrt((2 * j + 1) / safe * math.prod((safe - i) / (safe + i) for i in range(1, j + 1)))  # |q_j| at 0
        difference = closed_form.signal_overlap(n, j) * first  # Δ^m P_0, beginning with m = 0
        for m in range(j + 1):
            remainder = remainder - difference * (w**m - (-1) ** (j + m) * end) / gap ** (m + 1)
            if m < j:  # the discrete Chebyshev polynomials have this ratio of one difference to the last
                difference = difference * (-(j - m) * (j + m + 1) / (m + 1)) / (safe - 1 - m)
    return np.array(tails)


def _term_tails(terms: list[Term], n: Array) -> list[Array]:
    powers = closed_form.power_coordinates(n, max((t.degree for t in terms if isinstance(t, Power)), default=0))
    overlaps: dict[int, Array] = {}
    result: list[Array] = []
    for term in terms:
        if isinstance(term, Power):
            result.append(term.size * _tails(n, powers[term.degree], overlaps) * (n - 1) ** term.degree)
            continue
        sizes, rates = term.variants(n)
        lengths = np.broadcast_to(n, rates.shape)
        tails = np.empty((len(_rungs(n, PLANNED_ORDERS.stop)), *rates.shape))
        slow = abs(rates) * n <= _SERIES_REACH
        for part, method in ((slow, _slow_exponential), (~slow, _fast_exponential)):
            if part.any():
                tails[:, part] = method(lengths[part], rates[part])
        result.append((sizes * tails).max(axis=1))
    return result


def _expansion(n: Array) -> Array:
    ratio = _EXACT_LENGTH / n
    powers = ratio ** np.arange(5)[:, None]
    return np.vstack([powers, powers[1:] * np.log(ratio)])


@lru_cache(maxsize=2048)
def _exact_variance(n: float, p: int, colour: str) -> float:
    return noise.weighted_variance(weights(int(n), p), colour) if n > p else math.inf


@lru_cache
def _expansion_coefficients(rung: int, colour: str) -> Array:
    lengths = 2 * np.round(np.geomspace(_EXACT_LENGTH, 16_384, 16) / 2) + 1 - rung % 2
    values = [n * _exact_variance(n, rung, colour) for n in lengths]
    return np.linalg.lstsq(_expansion(lengths).T, values)[0]


def _coloured_variances(n: Array, colour: str) -> Array:
    rungs = _rungs(n, PLANNED_ORDERS.stop)
    short = n <= _EXACT_LENGTH
    variances = np.empty((len(rungs), len(n)))
    variances[:, short] = [[_exact_variance(length, j, colour) for length in n[short]] for j in rungs]
    if not short.all():
        coefficients = np.array([_expansion_coefficients(j, colour) for j in rungs])
        variances[:, ~short] = coefficients @ _expansion(n[~short]) / n[~short]
    return variances


def _rung_variances(n: Array) -> Array:
    return np.array(
        [np.exp(closed_form.log_g(np.maximum(n, j + 1), j - 1)) / n for j in _rungs(n, PLANNED_ORDERS.stop)]
    )


def _rows(n: float) -> list[int]:
    return [closed_form.first_leaking_degree(int(n), p) // 2 for p in PLANNED_ORDERS]


def biases_and_noise(experiment: Experiment, lengths: Array) -> tuple[Array, Array]:
    """Each term's bias, of shape (terms, orders, lengths), and the noise, which is infinite where p ≥ N."""
    terms = experiment.terms
    white_share, coloured_share = experiment.noise_shares()
    scatter = np.zeros((len(PLANNED_ORDERS), len(lengths)))
    biases = np.zeros((len(terms), *scatter.shape))
    for parity in (0, 1):
        columns = np.flatnonzero(lengths % 2 == parity)
        if not columns.size:
            continue
        n = lengths[columns]
        white = _rung_variances(n)
        variances = white_share * white
        if coloured_share:
            variances += coloured_share * _coloured_variances(n, experiment.noise)
        for bias, tails in zip(biases, _term_tails(terms, n), strict=True):
            bias[:, columns] = (tails * white)[_rows(n[0])]
        variances = variances[_rows(n[0])]
        if experiment.has_wander and (pilot := experiment.pilot):
            variances += wander_variances(pilot, experiment.per_visit, experiment.skip, n) / pilot.sigma**2
        scatter[:, columns] = np.sqrt(variances)
    scatter[np.array(PLANNED_ORDERS)[:, None] >= lengths] = math.inf
    return biases, scatter


def bias_and_noise(experiment: Experiment, lengths: Array) -> tuple[Array, Array]:
    """The total bias and the noise, as arrays of shape (orders, lengths)."""
    biases, scatter = biases_and_noise(experiment, lengths)
    return biases.sum(axis=0), scatter


@lru_cache(maxsize=32)
def _kept(experiment: Experiment, pilot: object, lengths: tuple[int, ...]) -> tuple[Array, Array]:
    """A cache of `biases_and_noise`. The pilot is part of the key, since experiments are compared without it."""
    return biases_and_noise(experiment, np.array(lengths, float))


def at_lengths(experiment: Experiment, lengths: Iterable[int]) -> tuple[Array, Array]:
    """`biases_and_noise`, cached. The arrays must not be changed."""
    return _kept(experiment, experiment.pilot, tuple(lengths))


def at_length(experiment: Experiment, n: int) -> tuple[Array, Array]:
    """Each term's bias at each order, and the noise at each."""
    biases, scatter = at_lengths(experiment, [n])
    return biases[..., 0], scatter[:, 0]


def errors_by_order(experiment: Experiment, n: int) -> Array:
    """The total error at each order, in the readings' unit."""
    biases, scatter = at_length(experiment, n)
    return experiment.sigma * np.hypot(biases.sum(axis=0), scatter)


def bias_by_term(experiment: Experiment, n: int, p: int) -> dict[str, float]:
    biases, _ = at_length(experiment, n)
    return {term.name: float(bias) for term, bias in zip(experiment.terms, biases[:, p - 1], strict=True)}
