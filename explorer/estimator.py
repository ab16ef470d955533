"""The estimator F_N^p and its uncertainty."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .assumptions import checks
from .filter import weights as weights  # released under this module too
from .fitting import model
from .fitting.arguments import Arguments, build_series
from .fitting.results import MOST_STATES_FOR_MATRICES, Coefficient, Difference, Estimate, with_resolution
from .fitting.series import Series
from .fitting.uncertainty import Noise
from .wording.findings import Finding, sentences

NOISE_MODELS = ("white", "auto", "by-state")
fit_series = Series.fit  # a released name


def _default_fit(series: Series) -> tuple[int, model.Fit]:
    # Counting the gaps too, so that excluding a reading between the first and the last does not change the order.
    span = len(series) if series.positions is None else int(np.ptp(series.positions)) + 1
    for p in range(3 - span % 2, 1, -1):
        try:
            return p, series.fit(p)
        except model.InseparableError:
            continue
    return 1, series.fit(1)


def _estimate(
    series: Series, p: int, fit: model.Fit, pair: tuple[int, int], noise: str, pairs: Iterable[tuple[int, int]]
) -> Estimate:
    """`pairs` are the codes of the states whose `differences` it is to hold."""
    design, measured = fit.design, Noise.of(series, fit, noise)

    def difference(first: int, second: int) -> Difference:
        labels = series.labels[first], series.labels[second]
        figures = measured.measure(2 * design.signal_coordinates(first, second))
        return with_resolution(Difference(labels, *figures, is_ratio=series.is_ratio), series.step(first, second))

    differences = tuple(difference(*codes) for codes in pairs)
    shapes = [name for index, name in enumerate(series.shapes) if index not in design.redundant_shapes]
    factors = (measured.measure(amounts)[:2] for amounts in design.to_coefficients)
    covariance = measured.level_covariance() + np.diag(series.steps**2 / 12) if len(differences) > 1 else None
    return Estimate(
        **vars(difference(*pair)),
        n=len(series),
        p=p,
        dof=design.dof,
        s=measured.s,
        noise=noise,
        warnings=(),
        differences=differences,
        weights=series.spread(measured.weights(design.signal_coordinates(*pair)), 0.0),
        residuals=series.spread(fit.residuals if design.scale is None else fit.residuals / design.scale, math.nan),
        levels=fit.levels,
        series=series,
        fit=fit,
        coefficients={name: Coefficient(*factor) for name, factor in zip(shapes, factors, strict=True)},
        level_covariance=covariance,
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
    ratio: bool = False,
) -> Estimate:
    """A − B and η = (A − B)/2, with drift polynomials of degree below p cancelled.

    For even ABAB…, η is the paper's F_N^p of equations 17 and 18, with the variance of equation 21 and the s of
    equation 22. At p = 0 it is the signed sum of equation 2.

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
    ratio: find A/B, by fitting the readings' logarithms, so that a drifting gain cancels. Subtract any offset first.
        `difference` is then ln(A/B), and `s` and the residuals are fractions. Give sigma and resolution as usual.

    Returns an Estimate.

    >>> print(estimate([10.31, 9.92, 10.52, 10.09, 10.70, 10.32, 10.89]))
    A − B = 0.495 ± 0.011, η = 0.2475 ± 0.0056; N = 7, p = 2 (cancels offset and linear drift), 4 degrees of freedom
    """
    p = None if p is None else validation.order(p)
    if validation.one_of("noise", noise, NOISE_MODELS) != "white" and (sigma is not None or p == 0):
        raise ValueError(f"Noise {noise!r} is found from the residuals: give no sigma, and an order p of 1 or more.")
    if ratio and p == 0:
        raise ValueError("For a ratio the gain must be fitted: use an order p of 1 or more.")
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
        ratio=ratio,
    )
    series, codes, findings = build_series(readings, given)
    if p == 0 and series.has_more_states:
        raise ValueError("With more than two states the offset must be fitted: use an order p of 1 or more.")
    if noise == "auto" and len(series.labels) > MOST_STATES_FOR_MATRICES:
        raise ValueError(
            f"Noise 'auto' takes up to {MOST_STATES_FOR_MATRICES} states, and these are {len(series.labels)}. "
            "Analyse the run in parts, or take the noise as white."
        )
    points = series.visit_means() if average_visits else series
    p, fit = _default_fit(points) if p is None else (p, points.fit(p))

    findings += checks.about_series(series)
    findings += checks.about_fit(points, fit, p)
    findings += checks.about_residuals(series, checks.Fitted(points, fit, p, codes), noise)
    result = _estimate(points, p, fit, codes, noise, combinations(range(len(points.labels)), 2))
    if fit.design.dof and math.isnan(result.difference_uncertainty):
        findings.append(Finding("state-without-s"))
    outliers = next((finding.indices for finding in findings if finding.kind == "outliers"), ())
    return replace(result, findings=tuple(findings), warnings=sentences(findings), outliers=outliers)
