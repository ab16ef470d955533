"""The estimator F_N^p and its uncertainty."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .findings import Finding
from .fitting import assumptions, model
from .fitting.arguments import Arguments, build_series
from .fitting.by_state import StateNoise
from .fitting.freedom import welch_satterthwaite
from .fitting.mixture import fit_mixture
from .fitting.series import Series
from .validation import Array
from .wording.document import Table, as_html, in_notebook
from .wording.findings import as_blocks, sentences
from .wording.text import counted, number, order_phrase, plus_minus, rounded

NOISE_MODELS = ("white", "auto", "by-state")
_MOST_STATES_FOR_AUTO = 100  # a thousand mixes of noise each need a matrix with a row and a column for every state
_NEGLIGIBLE = 1e-9  # a share of an uncertainty


def weights(n: int, p: int) -> Array:
    """The weights V of evenly spaced ABAB…, such that V·readings estimates η = (A − B)/2.

    n: the number of readings.
    p: the order; drift of degree below p is cancelled.

    Returns an array of n weights.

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

    def reversed(self) -> "Difference":
        return Difference(self.pair[::-1], -self.difference, self.difference_uncertainty, self.effective_dof)

    def _facts(self) -> list[tuple[str, str]]:
        name = f"{self.pair[0]} − {self.pair[1]}"
        u = self.difference_uncertainty
        facts = [(name, plus_minus(self.difference, u)), ("η, half of that", plus_minus(self.signal, u / 2))]
        if u > 0:
            facts.append((f"95 % interval of {name}", rounded(self.difference_interval(), u, " to ")))
        return facts

    def _repr_html_(self) -> str:
        findings = as_blocks(getattr(self, "findings", ()))
        return in_notebook(as_html([Table(("Result", "Value"), self._facts()), *findings]))


@dataclass(frozen=True)
class Estimate(Difference):
    """The result of `estimate`, which shows itself in a notebook.

    signal, signal_uncertainty, interval(level): η, its standard uncertainty, and its confidence interval.
    difference, difference_uncertainty, difference_interval(level): the same for A − B, whose states are `pair`.
    n, p, dof: the readings used, the order, and the degrees of freedom that are left.
    s: the noise of a reading, as the residuals show it; given a σ for each, that of the most precise one.
    weights, residuals: an entry for every reading given, 0 and NaN where it is missing. The weights are those of η.
    findings, warnings: what the checks found, as data and as sentences.

    With visits averaged, n, weights and residuals are of the visits' means.

    >>> result = estimate([5.0, 3.1, 5.2, 3.3, 5.4])
    >>> round(result.difference, 6), result.dof
    (2.0, 2)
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
    fit: model.Fit = field(repr=False, compare=False)
    outliers: tuple[int, ...] = field(default=(), repr=False)  # the indices of suspect readings
    findings: tuple[Finding, ...] = field(default=(), repr=False, compare=False)

    def _facts(self) -> list[tuple[str, str]]:
        fit = f"N = {self.n:,}, {order_phrase(self.p)}"
        return [*super()._facts(), ("Fit", fit), ("s", f"{number(self.s)}, on {self.dof:,} degrees of freedom")]

    def __str__(self) -> str:
        value, signal = (
            plus_minus(self.difference / k, self.difference_uncertainty / k, plain_from=1e-5) for k in (1, 2)
        )
        warned = "; see .warnings" if self.warnings else ""
        return (
            f"{self.pair[0]} − {self.pair[1]} = {value}, η = {signal}; N = {self.n}, {order_phrase(self.p)}, "
            f"{counted(self.dof, 'degree of freedom', 'degrees of freedom')}{warned}"
        )


fit_series = Series.fit  # a released name


def _default_fit(series: Series) -> tuple[int, model.Fit]:
    # Counting the gaps too, so that excluding a reading does not change the order.
    span = len(series) if series.positions is None else int(np.ptp(series.positions)) + 1
    for p in range(3 - span % 2, 1, -1):
        try:
            return p, series.fit(p)
        except model.InseparableError:
            continue
    return 1, series.fit(1)


def with_resolution(result: Difference, step: float) -> Difference:
    """Each state may be rounded by up to half a step, in a way that does not average out."""
    own = result.difference_uncertainty
    if not step or math.isnan(own):
        return result
    rounding = step / math.sqrt(6)
    total = math.hypot(own, rounding)
    dof = math.inf
    if own > _NEGLIGIBLE * total:
        dof = welch_satterthwaite([(own / total) ** 2, (rounding / total) ** 2], [result.effective_dof, math.inf])
    return Difference(result.pair, result.difference, total, dof)


def _estimate(
    series: Series, p: int, fit: model.Fit, pair: tuple[int, int], noise: str, pairs: Iterable[tuple[int, int]]
) -> Estimate:
    """`pairs` are the codes of the states whose `differences` it is to hold."""
    design, sigma, levels = fit.design, series.known_sigma, fit.levels
    s = 0.0 if series.is_exact(fit) else fit.s
    mixture = fit_mixture(fit) if noise == "auto" and s > 0 else None
    by_state = StateNoise.of(fit, series.codes) if noise == "by-state" and s > 0 else None

    def difference(first: int, second: int) -> Difference:
        contrast = design.signal_coordinates(first, second)
        value = float(levels[first] - levels[second])
        if mixture:
            shift, variance, dof = mixture.result(contrast)
            value += 2 * s * shift
        elif by_state:
            variance, dof = by_state.result(first, second)
        else:
            variance = float(contrast @ contrast)
            dof = math.inf if sigma else design.dof
        labels = series.labels[first], series.labels[second]
        uncertainty = 2 * (sigma or s) * math.sqrt(variance)
        return with_resolution(Difference(labels, value, uncertainty, dof), series.resolution)

    v = mixture.weights(design.signal_coordinates(*pair)) if mixture else design.weights(*pair)
    return Estimate(
        **vars(difference(*pair)),
        n=len(series),
        p=p,
        dof=design.dof,
        s=s,
        noise=noise,
        warnings=(),
        differences=tuple(difference(*codes) for codes in pairs),
        weights=series.spread(v, 0.0),
        residuals=series.spread(fit.residuals if design.scale is None else fit.residuals / design.scale, math.nan),
        levels=levels,
        series=series,
        fit=fit,
    )


def estimate_series(series: Series, p: int, pair: tuple[int, int], noise: str) -> Estimate:
    """Without the checks, and with the difference of this pair alone."""
    return _estimate(series, p, series.fit(p), pair, noise, [pair])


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
    resolution: float | None = None,
) -> Estimate:
    """A − B and η = (A − B)/2, with drift polynomials of degree below p cancelled.

    readings: NaN marks a missing one, which keeps its place.
    p: by default 2 for an odd number of readings and 3 for an even one, gaps included, or as high as they allow.
    states: a label for each reading; by default A, B, A, B, …
    times: numbers, datetimes or ISO 8601 strings; by default a Series' time index, or evenly spaced.
    pair: the states that are A and B; by default the first two seen.
    sigma: the known noise, one value or one for each reading; by default estimated from the residuals.
    noise: "white", as in the paper; "auto" if it may wander or alternate; "by-state" to give each state its own s.
    shapes: other drift shapes to cancel, by name, such as {"temperature": values}.
    exclude: indices, from 0, of readings to treat as missing; or a mask.
    average_visits: fit the mean of each stretch of readings in one state.
    pattern: the states of unlabelled readings, repeated: "ABBA", "5A5B", or names such as "ref,test,test".
    skip: the number of readings to drop at the start of each visit, while the instrument settles.
    resolution: the step of the display, whose rounding is then added to the uncertainty.

    Returns an Estimate.

    >>> print(estimate([10.31, 9.92, 10.52, 10.09, 10.70, 10.32, 10.89]))
    A − B = 0.495 ± 0.011, η = 0.2475 ± 0.0056; N = 7, p = 2 (cancels offset and linear drift), 4 degrees of freedom
    """
    p = None if p is None else validation.order(p)
    if validation.one_of("noise", noise, NOISE_MODELS) != "white" and (sigma is not None or p == 0):
        raise ValueError(f"Noise {noise!r} is found from the residuals: give no sigma, and an order p of 1 or more.")
    given = Arguments(
        states=states,
        pattern=pattern,
        times=times,
        pair=pair,
        sigma=sigma,
        shapes=shapes,
        exclude=exclude,
        skip=skip,
        resolution=resolution,
    )
    series, codes, findings = build_series(readings, given)
    if p == 0 and series.has_more_states:
        raise ValueError("With more than two states the offset must be fitted: use an order p of 1 or more.")
    if noise == "auto" and len(series.labels) > _MOST_STATES_FOR_AUTO:
        raise ValueError(
            f"Noise 'auto' can be found for up to {_MOST_STATES_FOR_AUTO} states, and these are {len(series.labels)}. "
            "Analyse the run in parts, or take the noise as white."
        )
    points = series.visit_means() if average_visits else series
    p, fit = _default_fit(points) if p is None else (p, points.fit(p))

    findings += assumptions.about_series(series)
    findings += assumptions.about_fit(points, fit, p)
    findings += assumptions.about_residuals(series, assumptions.Fitted(points, fit, p, codes), noise)
    result = _estimate(points, p, fit, codes, noise, combinations(range(len(points.labels)), 2))
    if fit.design.dof and math.isnan(result.difference_uncertainty):
        findings.append(Finding("state-without-s"))
    outliers = next((finding.indices for finding in findings if finding.kind == "outliers"), ())
    return replace(result, findings=tuple(findings), warnings=sentences(findings), outliers=outliers)
