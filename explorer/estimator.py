"""The estimator F_N^p and its uncertainty."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .assumptions import checks, remedies
from .assumptions.outliers import suspects
from .filter import weights as weights  # released under this module too
from .fitting import model, orders
from .fitting.arguments import Arguments, Built, build_series
from .fitting.results import MOST_STATES_FOR_MATRICES, Coefficient, Difference, Estimate, with_resolution
from .fitting.series import Series
from .fitting.uncertainty import Noise
from .wording.findings import Finding, sentences

_STEPS = 3  # after which the weights have settled, for a noise of up to a third of the reading
_WILD = 1.0  # a logarithm this far above the fit is an outlier's, which must not run away with the next step
_NOTABLE_BIAS = 0.2  # of the uncertainty
NOISE_MODELS = ("white", "auto", "by-state")
_ONLY_OF_THE_FIT = {"p", "noise", "average_visits"}  # the arguments that leave the series as it is
fit_series = Series.fit  # a released name


def linearised(series: Series, p: int, pair: tuple[int, int]) -> Series:
    """Gauss–Newton steps towards a fit of the readings themselves, as in a generalised linear model with a log link.

    A noisy reading's logarithm is too low on average, by half its relative variance, and a weight that is taken from
    the reading favours the high ones. So each logarithm is replaced by its tangent at the fitted level, and σ is taken
    relative to that level. Without σ the logarithms stay as they are, unless that would bias one state against another.
    """
    result = series
    for _ in range(_STEPS):
        fit = result.fit(p)
        excess = np.minimum(series.readings - result.readings + result.residuals_of(fit), _WILD)
        added = np.expm1(excess) - excess
        if series.sigma is None and result is series:
            biases = np.bincount(series.codes, added) / np.bincount(series.codes)
            uncertainty = 2 * fit.s * fit.design.unit_uncertainty(*pair)
            if not np.ptp(biases) > _NOTABLE_BIAS * uncertainty:
                break
        sigma = None if series.sigma is None else series.sigma * np.exp(excess)
        result = replace(series, readings=series.readings + added, linearisation=added, sigma=sigma)
    return result


def _estimate(
    series: Series, p: int, fit: model.Fit, pair: tuple[int, int], noise: str, pairs: Iterable[tuple[int, int]]
) -> Estimate:
    """Puts a fit's results together. `pairs` are the codes of the states whose `differences` it is to hold."""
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
        residuals=series.spread(series.residuals_of(fit), math.nan),
        levels=fit.levels,
        series=series,
        fit=fit,
        coefficients={name: Coefficient(*factor) for name, factor in zip(shapes, factors, strict=True)},
        level_covariance=covariance,
    )


def estimate_series(series: Series, p: int, pair: tuple[int, int], noise: str) -> Estimate:
    """The estimate for one pair of states, without any checks."""
    return _estimate(series, p, series.fit(p), pair, noise, [pair])


def _check(given: Arguments) -> None:
    if validation.one_of("noise", given.noise, NOISE_MODELS) != "white" and (given.sigma is not None or given.p == 0):
        raise ValueError(
            f"Noise {given.noise!r} is found from the residuals: give no sigma, and an order p of 1 or more."
        )
    if given.ratio and given.p == 0:
        raise ValueError("For a ratio the gain must be fitted: use an order p of 1 or more.")


def _check_states(series: Series, given: Arguments) -> None:
    if given.p == 0 and series.has_more_states:
        raise ValueError("With more than two states the offset must be fitted: use an order p of 1 or more.")
    if given.noise == "auto" and len(series.labels) > MOST_STATES_FOR_MATRICES:
        raise ValueError(
            f"Noise 'auto' takes up to {MOST_STATES_FOR_MATRICES} states, and these are {len(series.labels)}. "
            "Analyse the run in parts, or take the noise as white."
        )


def _fitted(series: Series, given: Arguments, pair: tuple[int, int]) -> checks.Fitted:
    """The fit of the readings or of their visits' means, at the order that was asked for."""
    points = series.visit_means() if given.average_visits else series
    if given.p is None:
        p, fit = orders.usual_order(points)
    else:
        p = orders.chosen_order(points, pair) if isinstance(given.p, str) else given.p
        fit = points.fit(p)
    return checks.Fitted(points, fit, p, pair)


def _keeping_order(finding: Finding, series: Series, given: Arguments, p: int) -> Finding:
    """Adds the present order to a remedy that excludes readings, if the default order would fall without them."""
    if given.p is None and "exclude" in finding.remedy:
        rest = series.without(finding.remedy["exclude"])
        if orders.papers_order(rest.visit_means() if given.average_visits else rest) < p:
            return replace(finding, remedy={**finding.remedy, "p": p})
    return finding


def _checked_estimate(built: Built, given: Arguments, *, all_pairs: bool) -> Estimate:
    """The estimate with its findings, whose remedies have not been tried yet."""
    series, pair, findings = built
    _check_states(series, given)
    run = _fitted(series, given, pair)
    if given.ratio and (corrected := linearised(series, run.p, pair)) is not series:
        series, run = corrected, _fitted(corrected, replace(given, p=run.p), pair)

    findings = [*findings, *checks.about_series(series)]
    findings += checks.about_fit(run.series, run.fit, run.p)
    findings += checks.about_columns(series, run.p)
    of_residuals, tests_made = checks.about_residuals(series, run, given.noise)
    findings += of_residuals
    pairs = combinations(range(len(series.labels)), 2) if all_pairs else [pair]
    result = _estimate(run.series, run.p, run.fit, pair, given.noise, pairs)
    if run.p == 1 and given.p != 1 and checks.lets_slope_through([result], [1]):
        findings.append(Finding("slope-passes"))
    if run.fit.design.dof and math.isnan(result.difference_uncertainty):
        findings.append(Finding("state-without-s"))
    is_chosen = given.p == validation.AUTO_ORDER  # then a higher order is no remedy for drift that is left
    findings = [_keeping_order(f, series, given, run.p) for f in findings if not (is_chosen and f.kind == "drift-left")]
    return replace(result, findings=tuple(findings), is_order_chosen=is_chosen, tests_made=frozenset(tests_made))


def _as_trial(result: Estimate) -> remedies.Attempt:
    return remedies.Attempt(result.bare(), result.findings, [result])


def estimate(
    readings: ArrayLike,
    p: int | str | None = None,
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
    planned_s: float | None = None,
) -> Estimate:
    """A − B and η = (A − B)/2, with drift polynomials of degree below p cancelled.

    For even ABAB…, η is the paper's F_N^p of equations 17 and 18, with the variance of equation 21 and the s of
    equation 22. At p = 0 it is the signed sum of equation 2.

    readings: NaN marks a missing one, which keeps its place.
    p: by default 2 for an odd number of readings and 3 for an even one, gaps included, or as high as they allow.
        "auto" chooses it from the readings, from 2 to 12.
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
    planned_s: the scatter of the residuals that a plan has allowed for, so that drift and wander within it draw no
        warning. It changes no number. A plan's `options` hold it where it is needed.

    Returns an Estimate.

    >>> print(estimate([10.31, 9.92, 10.52, 10.09, 10.70, 10.32, 10.89]))
    A − B = 0.495 ± 0.011, η = 0.2475 ± 0.0056; N = 7, p = 2 (cancels offset and linear drift), 4 degrees of freedom
    """
    given = Arguments(
        # Each remedy is tried on the same arguments, so none may be used up by reading it.
        states=list(states) if isinstance(states, Iterator) else states,
        pair=list(pair) if isinstance(pair, Iterator) else pair,
        exclude=list(exclude) if isinstance(exclude, Iterator) else exclude,
        pattern=pattern,
        times=times,
        sigma=sigma,
        shapes=shapes,
        skip=skip,
        resolution=resolution,
        ratio=ratio,
        p=validation.order_or_auto(p),
        noise=noise,
        average_visits=average_visits,
    )

    def retry(remedy: Mapping[str, Any]) -> remedies.Attempt:
        changed = replace(given, **remedy)
        _check(changed)
        own = built if remedy.keys() <= _ONLY_OF_THE_FIT else build_series(readings, changed)
        return _as_trial(_checked_estimate(own, changed, all_pairs=False))

    allowed_s = None if planned_s is None else validation.positive("planned_s", planned_s)
    _check(given)
    built = build_series(readings, given)
    result = _checked_estimate(built, given, all_pairs=True)
    if not result.findings:
        return result
    findings = remedies.weighed(_as_trial(result), retry)
    if allowed_s:
        findings = checks.beyond_plan(findings, result, allowed_s)
    return replace(result, findings=findings, warnings=sentences(findings), outliers=suspects(findings))
