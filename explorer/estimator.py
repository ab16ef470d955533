"""The estimator F_N^p and its uncertainty."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .fitting import assumptions, model
from .fitting.arguments import build_series
from .fitting.mixture import fit_mixture
from .fitting.series import Series
from .validation import Array
from .wording.text import counted, order_phrase, plus_minus

NOISE_MODELS = ("white", "auto")


def weights(n: int, p: int) -> Array:
    """The weights V of evenly spaced ABAB…, such that V·readings estimates η = (A − B)/2.

    >>> (80 * weights(8, 3)).round(9).tolist()
    [7.0, -13.0, 9.0, -11.0, 11.0, -9.0, 13.0, -7.0]
    """
    n, p = validation.length_and_order(n, p)
    return model.even_design(n, p).weights()


@dataclass(frozen=True)
class Difference:
    """The first state of `pair` less the second. The uncertainty is a standard one, or NaN if there is none."""

    pair: tuple[Hashable, Hashable]
    difference: float
    difference_uncertainty: float
    effective_dof: float  # of the uncertainty: infinite for a known σ

    @property
    def signal(self) -> float:
        return self.difference / 2

    @property
    def signal_uncertainty(self) -> float:
        return self.difference_uncertainty / 2

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval of the signal η, by Student's t."""
        from scipy.special import stdtrit

        if not 0 < validation.finite("level", level) < 1:
            raise ValueError(f"level must lie between 0 and 1, such as 0.95; got {level!r}.")
        half = float(stdtrit(self.effective_dof, (1 + level) / 2)) * self.signal_uncertainty
        return self.signal - half, self.signal + half

    def difference_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval of A − B."""
        low, high = self.interval(level)
        return 2 * low, 2 * high


@dataclass(frozen=True)
class Estimate(Difference):
    """The result of `estimate`.

    `n` counts the readings used. `weights` (of η) and `residuals` have an entry for every reading given: 0 and
    NaN where it is missing. With visits averaged, all three are of the visit means. `s` estimates the noise
    of a reading; given a σ for each, that of the most precise one.
    """

    n: int
    p: int
    dof: int
    s: float
    noise: str
    warnings: tuple[str, ...]
    differences: tuple[Difference, ...]  # of every pair of states
    weights: Array = field(repr=False, compare=False)
    residuals: Array = field(repr=False, compare=False)
    levels: Array = field(repr=False, compare=False)  # each state's distance from the drifting zero
    series: Series = field(repr=False, compare=False)

    def __str__(self) -> str:
        return (
            f"{self.pair[0]} − {self.pair[1]} = {plus_minus(self.difference, self.difference_uncertainty)}, "
            f"η = {plus_minus(self.signal, self.signal_uncertainty)}; N = {self.n}, {order_phrase(self.p)}, "
            f"{counted(self.dof, 'degree of freedom', 'degrees of freedom')}"
        )


def fit_series(series: Series, p: int) -> model.Fit:
    n, extra = len(series), len(series.labels) - 1 + len(series.shapes)
    if p + extra > n:
        allowed = f"p can be 0 to {n - extra}" if n >= extra else "no order is possible"
        raise model.InseparableError(
            f"Too few readings to separate signal from drift: p = {p} needs {p + extra}, and with N = {n}, {allowed}."
        )
    return model.fit(series.design(p), series.readings, has_offset=p > 0)


def _default_fit(series: Series) -> tuple[int, model.Fit]:
    # Counting the gaps too, so that excluding a reading does not change the order.
    span = len(series) if series.positions is None else int(np.ptp(series.positions)) + 1
    for p in range(3 - span % 2, 1, -1):
        try:
            return p, fit_series(series, p)
        except model.InseparableError:
            continue
    return 1, fit_series(series, 1)


def estimate_series(series: Series, p: int | None, pair: tuple[int, int], noise: str) -> Estimate:
    p, fit = _default_fit(series) if p is None else (p, fit_series(series, p))
    design, sigma, levels = fit.design, series.known_sigma, fit.levels
    mixture = fit_mixture(fit) if noise == "auto" and fit.s > 0 else None

    def difference(first: int, second: int) -> Difference:
        contrast = design.signal_coordinates(first, second)
        if mixture:
            shift, variance, dof = mixture.result(contrast)
            shift, uncertainty = fit.s * shift, fit.s * math.sqrt(variance)
        else:
            shift, uncertainty = 0.0, (sigma or fit.s) * float(np.linalg.norm(contrast))
            dof = math.inf if sigma else design.dof
        value = float(levels[first] - levels[second]) + 2 * shift
        return Difference((series.labels[first], series.labels[second]), value, 2 * uncertainty, dof)

    v = mixture.weights(design.signal_coordinates(*pair)) if mixture else design.weights(*pair)
    return Estimate(
        **vars(difference(*pair)),
        n=len(series),
        p=p,
        dof=design.dof,
        s=fit.s,
        noise=noise,
        warnings=tuple(assumptions.about_fit(series, fit, p, noise)),
        differences=tuple(difference(*codes) for codes in combinations(range(len(levels)), 2)),
        weights=series.spread(v, 0.0),
        residuals=series.spread(fit.residuals if design.scale is None else fit.residuals / design.scale, math.nan),
        levels=levels,
        series=series,
    )


def estimate(
    readings: ArrayLike,
    p: int | None = None,
    *,
    states: Iterable[Hashable] | None = None,
    times: ArrayLike | None = None,
    pair: Sequence[Hashable] | None = None,
    sigma: ArrayLike | None = None,
    noise: str = "white",
    shapes: Mapping[str, ArrayLike] | None = None,
    exclude: Iterable[int] = (),
    average_visits: bool = False,
    pattern: str | None = None,
    skip: int = 0,
) -> Estimate:
    """A − B and η = (A − B)/2, with drift polynomials of degree below p cancelled.

    readings: NaN marks a missing one, which keeps its place.
    p: by default 2 for an odd number of readings and 3 for an even one, gaps included, or as high as they allow.
    states: a label for each reading; by default A, B, A, B, …
    times: numbers, datetimes or ISO 8601 strings; by default evenly spaced.
    pair: the states that are A and B; by default the first two seen.
    sigma: the known noise, one value or one for each reading; by default estimated from the residuals.
    noise: "white", as in the paper, or "auto" for an uncertainty that holds when the noise is not white.
    shapes: other drift shapes to cancel, by name, such as {"temperature": values}.
    exclude: indices, from 0, of readings to treat as missing.
    average_visits: fit the mean of each stretch of readings in one state.
    pattern: the states of unlabelled readings, repeated: "ABBA", "5A5B", or names such as "ref,test,test".
    skip: the number of readings to drop at the start of each visit, while the instrument settles.

    >>> print(estimate([10.31, 9.92, 10.52, 10.09, 10.70, 10.32, 10.89]))
    A − B = 0.495 ± 0.011, η = 0.2475 ± 0.0056; N = 7, p = 2 (cancels offset and linear drift), 4 degrees of freedom
    """
    p = None if p is None else validation.order(p)
    if validation.one_of("noise", noise, NOISE_MODELS) == "auto" and (sigma is not None or p == 0):
        raise ValueError("Noise 'auto' finds the noise from the residuals: give no sigma, and an order p of 1 or more.")
    series, codes, warnings = build_series(readings, states, times, pair, sigma, shapes, exclude, pattern, skip)
    if p == 0 and len(series.labels) > 2:
        raise ValueError("With more than two states the offset must be fitted: use an order p of 1 or more.")
    warnings += assumptions.about_series(series, average_visits)
    result = estimate_series(series.visit_means() if average_visits else series, p, codes, noise)
    return replace(result, warnings=(*warnings, *result.warnings))
