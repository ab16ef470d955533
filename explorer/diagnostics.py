"""Checks on a result: is there drift, where does the order settle, do segments agree, are there outliers?"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from . import validation
from .estimator import Difference, Estimate, estimate_series
from .fitting.model import InseparableError, neighbour_correlation
from .fitting.nested import nested_test
from .fitting.series import Series
from .validation import Array, Progress
from .wording.text import number

SIGNIFICANCE = 0.05
_UNSETTLED = 0.02


def _pair_codes(result: Estimate) -> tuple[int, int]:
    first, second = map(result.series.labels.index, result.pair)
    return first, second


def _chance(probability: float) -> str:
    return "below 0.001" if probability < 0.001 else f"{probability:.2g}"


@dataclass(frozen=True)
class FTest:
    """An offset alone (p = 1) against the drift that order `p` cancels."""

    p: int
    f: float
    dof: tuple[int, int]
    probability: float
    may_wander: bool = False  # 1/f noise could do as much

    @property
    def verdict(self) -> str:
        found = (
            "The zero moves, though wandering noise could do that as well as drift"
            if self.may_wander
            else "The zero drifts"
        )
        found = found if self.probability < SIGNIFICANCE else "No significant drift"
        return (
            f"{found}: without drift, white noise would favour p = {self.p} over p = 1 this much with probability "
            f"{_chance(self.probability)} (F = {number(self.f)} on {self.dof[0]} and {self.dof[1]:,} degrees of "
            "freedom)."
        )


def _f_test(series: Series, lower: int, orders: range) -> tuple[int, float, tuple[int, int], float] | None:
    """`lower` against the first of `orders` that the readings can bear: that order, F, its freedom, and the chance."""
    null_norm, null_dof = series.leftover(lower)
    for p in orders:
        with suppress(InseparableError):
            norm, own_dof = series.leftover(p)
            dof = null_dof - own_dof, own_dof
            if min(dof) > 0 and null_norm:
                ratio = null_norm / norm if norm else math.inf
                f, chance = nested_test(ratio * ratio, *dof)
                return p, f, dof, chance
    return None


def _may_wander(series: Series, p: int) -> bool:
    """Whether the residuals could be 1/f noise, and the drift is no more than that would show."""
    fit, n = series.fit(p), len(series)
    if series.is_exact(fit) or (n > 500 and neighbour_correlation(fit) < 0.05):
        return False
    from scipy.fft import dct

    # In the cosine basis 1/f noise is nearly uncorrelated, so weighting by its spectrum makes it white.
    gains = np.sqrt(np.sin(np.pi * np.arange(1, n) / (2 * n)))
    columns = (dct(np.vstack([fit.design.basis[1:], fit.residuals / fit.norm]), norm="ortho")[:, 1:] * gains).T
    readings = columns @ np.append(fit.coordinates[1:] / fit.norm, 1)
    without, full = (np.linalg.qr(columns[:, start:-1]) for start in (p - 1, 0))
    null_squares, squares = (float(np.sum((readings - q @ (q.T @ readings)) ** 2)) for q, _ in (without, full))
    dof = fit.design.dof
    log_odds = np.log(gains).sum() - np.log(np.abs(np.diag(full[1]))).sum() - dof / 2 * math.log(squares)
    return bool(log_odds > -3 and nested_test(null_squares / squares, p - 1, dof)[1] > SIGNIFICANCE)


def drift_test(result: Estimate) -> FTest | None:
    """The F test for drift, at the result's order or else at 3. None if the readings are too few or too exact."""
    found = _f_test(result.series, 1, range(result.p if result.p > 1 else 3, 1, -1))
    return found and FTest(*found, found[3] < SIGNIFICANCE and _may_wander(result.series, found[0]))


@dataclass(frozen=True)
class OrderTest:
    """The order `p` against a `higher` one."""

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
            f"{_chance(self.probability)} (F = {number(self.f)})."
        )


def order_test(result: Estimate) -> OrderTest | None:
    """Is the order high enough? The F test against two orders more, since a symmetric drift has no use for one."""
    found = _f_test(result.series, result.p, range(result.p + 2, result.p, -1))
    return found and OrderTest(result.p, *found)


@dataclass(frozen=True)
class PublishedTest:
    """The χ² probabilities of s² at p = 0 and at p = 3."""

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
            f"The test as published gives a χ² probability of {_chance(self.unfiltered)} at p = 0 and "
            f"{_chance(self.filtered)} at p = 3: {found}."
        )


def published_drift_test(result: Estimate) -> PublishedTest | None:
    """The paper's test. None without a known σ, or with no degree of freedom at p = 3."""
    from scipy.special import chdtrc

    if sigma := result.series.known_sigma:
        with suppress(InseparableError):
            fits = [result.series.fit(p) for p in (0, 3)]
            if fits[1].design.dof:
                return PublishedTest(*(float(chdtrc(f.design.dof, min(f.norm / sigma, 1e100) ** 2)) for f in fits))
    return None


@dataclass(frozen=True)
class AtOrder(Difference):
    s: float
    dof: int


def by_order(result: Estimate, progress: Progress = validation.no_progress) -> dict[int, AtOrder]:
    """The same difference at each order from 1 to 6, or to just past the result's, as far as the data allow."""
    results, top = {}, min(max(6, result.p + 1), validation.MAX_ORDER)
    for p in range(min(1, result.p), top + 1):
        try:
            other = result if p == result.p else estimate_series(result.series, p, _pair_codes(result), result.noise)
        except InseparableError:
            break
        own = other.pair, other.difference, other.difference_uncertainty, other.effective_dof
        results[p] = AtOrder(*own, other.s, other.dof)
        progress(p / top)
    return results


def is_settled(results: Mapping[int, AtOrder], p: int) -> bool | None:
    """Whether higher orders fit no better than chance, or else change nothing. None if there are none to try."""
    own, later = results[p], [other for q, other in results.items() if q > p and 0 < other.dof < results[p].dof]
    if not later or own.s == 0:
        return own.s == 0 or None
    higher = later[:2][-1]
    if higher.s == 0:
        return False
    ratio = (own.s / higher.s) ** 2 * own.dof / higher.dof
    if nested_test(ratio, own.dof - higher.dof, higher.dof)[1] > _UNSETTLED:
        return True
    # Wandering noise fails that test too. Drift that is left inflates the uncertainty, even where it spares the value.
    is_still = all(abs(other.difference - own.difference) <= other.difference_uncertainty for other in later)
    return is_still and own.s < 1.3 * min(other.s for other in later)


def settling_order(results: Mapping[int, AtOrder]) -> int | None:
    return next((p for p in results if is_settled(results, p)), None)


@dataclass(frozen=True)
class Segments:
    """η from consecutive segments, each `length` readings long. Their scatter needs no model of the noise."""

    length: int
    signals: tuple[float, ...]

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


def segments(result: Estimate, length: int | None = None) -> Segments | None:
    """By default up to ten segments. None unless two can be fitted; readings past the last one are not used."""
    series = result.series
    if length is None:
        visit = round(len(series) / len(series.visit_starts))
        length = max(series.length // 10, visit * (result.p + len(series.shapes) + 2 * len(series.labels)))
    length = validation.whole("The segment length", length, 2)
    edges = np.searchsorted(series.indices, np.arange(0, series.length + 1, length))
    placed = series.subset(slice(None))
    signals = []
    for start, stop in pairwise(edges):
        part = placed.subset(slice(start, stop))
        if np.bincount(part.codes, minlength=len(series.labels)).all():
            with suppress(InseparableError):
                first, second = part.fit(result.p).levels[list(_pair_codes(result))]
                signals.append(float(first - second) / 2)
    return Segments(length, tuple(signals)) if len(signals) > 1 else None


def outliers(result: Estimate) -> tuple[int, ...]:
    """Indices of suspect readings: each judged against a fit without it, allowing for how many there are."""
    return result.outliers


def fitted_drift(result: Estimate) -> Array:
    """The drifting zero at each reading used."""
    series = result.series
    return series.readings - result.residuals[series.indices] - result.levels[series.codes]
