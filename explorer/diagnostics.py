"""Checks on a result: is there drift, where does the order settle, do segments agree, are there outliers?"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from . import validation
from .assumptions.checks import Fitted
from .estimator import Difference, Estimate, estimate_series
from .fitting import orders
from .fitting.inference import SIGNIFICANCE, chi2_tail, f_tail, neighbour_correlation, nested_test
from .fitting.model import Fit, InseparableError
from .fitting.series import Series
from .validation import Array, Progress
from .wording.text import chance, number

_USUAL_ORDER = 3  # the paper's, at which drift is looked for if the result's own order cancels none
_TRIED_ORDERS = 6
_UNSETTLED = 0.02  # the chance below which higher orders count as fitting better
_INFLATED = 1.3  # s over the least that a higher order reaches
_LONG_RUN, _WHITE_ENOUGH = 500, 0.05  # with so many readings, 1/f noise is more correlated than this
_RULED_OUT = -3  # the log of the odds for 1/f noise against white: 1 to 20
_MOST_SEGMENTS = 10


@dataclass(frozen=True)
class FTest:
    """The nested F test of an offset alone (p = 1) against the polynomial drift that order `p` cancels."""

    p: int
    f: float
    dof: tuple[int, int]
    probability: float
    may_wander: bool = False  # 1/f noise could do as much
    is_rest_slow: bool = False  # the residuals at order p are correlated, so that the zero does move

    @property
    def verdict(self) -> str:
        if not self.probability < SIGNIFICANCE:
            found = "The zero moves, but not as a low order does" if self.is_rest_slow else "No significant drift"
        elif self.may_wander:
            found = "The readings move, though wandering noise could do that as well as drift"
        else:
            found = "The readings drift"
        return (
            f"{found}: without drift, white noise would favour p = {self.p} over p = 1 this much with probability "
            f"{chance(self.probability)} (F = {number(self.f)} on {self.dof[0]} and {self.dof[1]:,} degrees of "
            "freedom)."
        )


def _squares_left(columns: Array, values: Array) -> tuple[float, Array]:
    """The residual sum of squares of a least-squares fit, and the R of its QR decomposition."""
    q, triangle = np.linalg.qr(columns)
    return float(np.sum((values - q @ (q.T @ values)) ** 2)), triangle


def _may_wander(series: Series, fit: Fit, p: int) -> bool:
    """Whether 1/f noise could account for both the residuals and the drift.

    The first is judged by its restricted likelihood against white noise, and the second by the F test under it.
    """
    n, dof = len(series), fit.design.dof
    if series.is_exact(fit) or (n > _LONG_RUN and neighbour_correlation(fit) < _WHITE_ENOUGH):
        return False
    from scipy.fft import dct

    # In the cosine basis 1/f noise is nearly uncorrelated, so weighting by its spectrum makes it white.
    gains = np.sqrt(np.sin(np.pi * np.arange(1, n) / (2 * n)))
    rows = np.vstack([fit.design.basis[1:], fit.residuals / fit.norm])
    columns = (dct(rows, norm="ortho")[:, 1:] * gains).T
    readings = columns @ np.append(fit.coordinates[1:] / fit.norm, 1)
    without_drift, _ = _squares_left(columns[:, p - 1 : -1], readings)
    with_drift, triangle = _squares_left(columns[:, :-1], readings)
    log_odds = np.log(gains).sum() - np.log(np.abs(np.diag(triangle))).sum() - dof / 2 * math.log(with_drift)
    _, probability = nested_test(without_drift / with_drift, p - 1, dof)
    return bool(log_odds > _RULED_OUT and probability > SIGNIFICANCE)


def drift_test(result: Estimate) -> FTest | None:
    """Is there any drift? The F test of the result's order, or else of order 3, against an offset alone.

    result: what `estimate` returned.

    Returns the test, with its `probability` and `verdict`, or None if the readings are too few or too exact.

    >>> from explorer import estimate, simulate
    >>> drift_test(estimate(simulate(41, drift=[0, 9]))).probability < 0.001
    True
    """
    series = result.series
    highest = result.p if result.p > 1 else _USUAL_ORDER
    for p in range(highest, 1, -1):
        with suppress(InseparableError):
            fit = result.fit if p == result.p else series.fit(p)
            if found := orders.f_test(series, 1, p):
                f, dof, probability = found
                may_wander = probability < SIGNIFICANCE and _may_wander(series, fit, p)
                rest = Fitted(series, fit, p, series.codes_of(result.pair))
                return FTest(p, f, dof, probability, may_wander, rest.is_correlated and rest.correlation > 0)
    return None


@dataclass(frozen=True)
class OrderTest:
    """The nested F test of the order `p` against a `higher` one."""

    p: int
    higher: int
    f: float
    dof: tuple[int, int]
    probability: float

    @property
    def passed(self) -> bool:
        return self.probability >= SIGNIFICANCE

    @property
    def verdict(self) -> str:
        found = "No drift is seen beyond p = {}" if self.passed else "Drift, or wandering noise, is left at p = {}"
        return (
            f"{found.format(self.p)}: white noise alone would favour p = {self.higher} this much with probability "
            f"{chance(self.probability)} (F = {number(self.f)})."
        )


def order_test(result: Estimate) -> OrderTest | None:
    """Is the order high enough? The F test against two orders more, since a symmetric drift has no use for one.

    result: what `estimate` returned.

    Returns the test, with `passed`, `probability` and `verdict`, or None if the readings are too few.

    >>> from explorer import estimate, simulate
    >>> [order_test(estimate(simulate(41, drift=[0, 0, 40]), p)).passed for p in (2, 3)]
    [False, True]
    """
    found = orders.order_test(result.series, result.p)
    return OrderTest(result.p, *found) if found else None


@dataclass(frozen=True)
class PublishedTest:
    """The paper's drift test: the χ² p-values of s² against a known σ, at p = 0 and at p = 3."""

    unfiltered: float
    filtered: float

    @property
    def verdict(self) -> str:
        if self.unfiltered >= SIGNIFICANCE:
            found = "no significant drift"
        elif self.filtered >= SIGNIFICANCE:
            found = "drift, though this test counts a constant offset as drift"
        else:
            found = "neither fit matches the given σ"
        return (
            f"The test as published gives a χ² probability of {chance(self.unfiltered)} at p = 0 and "
            f"{chance(self.filtered)} at p = 3: {found}."
        )


def published_drift_test(result: Estimate) -> PublishedTest | None:
    """The paper's χ² test of s² at the orders 0 and 3.

    result: what `estimate` returned. It needs a known σ.

    Returns the test, with its `verdict`, or None without σ or without a degree of freedom at p = 3.

    >>> from explorer import estimate, simulate
    >>> published_drift_test(estimate(simulate(41))) is None
    True
    """
    sigma = result.series.known_sigma
    if not sigma or result.is_ratio:  # logarithms have no zero of their own for p = 0 to keep
        return None

    def probability(fit: Fit) -> float:
        return chi2_tail(fit.design.dof, min(fit.norm / sigma, 1e100) ** 2)

    with suppress(InseparableError):
        unfiltered, filtered = result.series.fit(0), result.series.fit(_USUAL_ORDER)
        if filtered.design.dof:
            return PublishedTest(probability(unfiltered), probability(filtered))
    return None


@dataclass(frozen=True)
class AtOrder(Difference):
    s: float
    dof: int


def by_order(result: Estimate, progress: Progress = validation.no_progress) -> dict[int, AtOrder]:
    """The same difference at each order from 1 to 6, or to just past the result's, as far as the data allow.

    result: what `estimate` returned.
    progress: a function that is called with the fraction done.

    Returns a dictionary from each order to its result.

    >>> from explorer import estimate, simulate
    >>> round(by_order(estimate(simulate(20, drift=[0, 19], sigma=0)))[1].signal, 6)
    0.5
    """
    results = {}
    pair = result.series.codes_of(result.pair)
    top = min(max(_TRIED_ORDERS, result.p + 1), validation.MAX_ORDER)
    for p in range(min(1, result.p), top + 1):
        try:
            other = result if p == result.p else estimate_series(result.series, p, pair, result.noise)
        except InseparableError:
            break
        own = other.pair, other.difference, other.difference_uncertainty, other.effective_dof
        results[p] = AtOrder(*own, other.s, other.dof, is_ratio=other.is_ratio)
        progress(p / top)
    return results


def is_settled(results: Mapping[int, AtOrder], p: int) -> bool | None:
    """Whether order p is enough: higher ones fail the F test, or change nothing. None if there are none to try."""
    own = results[p]
    if own.s == 0:
        return True
    later = [other for q, other in results.items() if q > p and 0 < other.dof < own.dof]
    if not later:
        return None
    higher = later[:2][-1]
    if higher.s == 0:
        return False
    ratio = (own.s / higher.s) ** 2 * own.dof / higher.dof
    _, probability = nested_test(ratio, own.dof - higher.dof, higher.dof)
    if probability > _UNSETTLED:
        return True
    # Wandering noise fails that test too. Drift that is left inflates the uncertainty, even where it spares the value.
    is_still = all(abs(other.difference - own.difference) <= other.difference_uncertainty for other in later)
    return is_still and own.s < _INFLATED * min(other.s for other in later)


def settling_order(results: Mapping[int, AtOrder]) -> int | None:
    return next((p for p in results if is_settled(results, p)), None)


@dataclass(frozen=True)
class Segments:
    """η from consecutive segments, each `length` readings long. Their scatter needs no model of the noise.

    `probability` is that of white noise of the run's own s scattering them this much.
    """

    length: int
    signals: tuple[float, ...]
    probability: float = math.nan

    @property
    def variance(self) -> float:
        """Of one segment's η: the paper's other estimate of Var(F_N^p)."""
        return float(np.var(self.signals, ddof=1))

    @property
    def signal(self) -> float:
        return float(np.mean(self.signals))

    @property
    def signal_uncertainty(self) -> float:
        return math.sqrt(self.variance / len(self.signals))

    @property
    def dof(self) -> int:
        return len(self.signals) - 1


def _chance_of_scatter(values: Array, spreads: Array, dof: int) -> float:
    """The p-value of the values' scatter about their weighted mean, by an F test. NaN without noise."""
    if not (spreads > 0).all():
        return math.nan
    distances = (values - np.average(values, weights=(spreads.min() / spreads) ** 2)) / spreads
    return f_tail(len(values) - 1, dof, float(distances @ distances) / (len(values) - 1))


def segments(result: Estimate, length: int | None = None) -> Segments | None:
    """Cuts the run into segments and fits each alone. Their scatter is a second estimate of the uncertainty.

    result: what `estimate` returned.
    length: the readings in a segment; by default there are up to ten. Readings past the last one are not used.

    Returns their `signals`, and their mean as `signal` with its `signal_uncertainty`; None unless two can be fitted.

    >>> from explorer import estimate, simulate
    >>> len(segments(estimate(simulate(100)), 25).signals)
    4
    """
    series = result.series
    if length is None:
        visit = round(len(series) / len(series.visit_starts))
        fewest_visits = result.p + len(series.shapes) + 2 * len(series.labels)
        length = max(series.length // _MOST_SEGMENTS, visit * fewest_visits)
    length = validation.whole("The segment length", length, 2)
    edges = np.searchsorted(series.indices, np.arange(0, series.length + 1, length))
    placed = series.subset(slice(None))
    pair = series.codes_of(result.pair)
    signals, spreads = [], []
    for start, stop in pairwise(edges):
        part = placed.subset(slice(start, stop))
        if np.bincount(part.codes, minlength=len(series.labels)).all():
            with suppress(InseparableError):
                fit = part.fit(result.p)
                first, second = fit.levels[list(pair)]
                signals.append(float(first - second) / 2)
                spreads.append(result.s * fit.design.unit_uncertainty(*pair))
    if len(signals) <= 1:
        return None
    return Segments(length, tuple(signals), _chance_of_scatter(np.array(signals), np.array(spreads), result.dof))


def outliers(result: Estimate) -> tuple[int, ...]:
    """Suspect readings. Each is judged against a fit without it, with an allowance for how many there are.

    result: what `estimate` returned.

    Returns their indices, from 0.

    >>> from explorer import estimate, simulate
    >>> outliers(estimate(simulate(41, seed=1) + 20 * (np.arange(41) == 7)))
    (7,)
    """
    return result.outliers


def fitted_drift(result: Estimate) -> Array:
    """The drifting zero at each reading used."""
    series = result.series
    return series.readings - result.residuals[series.indices] - result.levels[series.codes]
