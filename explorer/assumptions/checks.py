"""The checks that come with an estimate: signs that its uncertainty may not hold, and what would mend that."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..fitting import model
from ..fitting.inference import chi2_tail, neighbour_correlation
from ..fitting.model import Fit, InseparableError
from ..fitting.results import Estimate
from ..fitting.series import Series, runs_one_way
from ..fitting.uncertainty import StateNoise
from ..wording.findings import Finding
from . import drift_tests, outliers, rounding, state_order, visits
from .signal_in_column import copies_readings, follows_states

OFTEN = 3  # readings of one state, beside which a state that is read once looks like a slip
_STEPS_SAMPLED = 10_000
_JUMP = 1.75  # usual steps; a lost reading leaves two
_ON_TIME, _MOSTLY = 0.2, 0.7  # times are even if this share of the steps is this close to the usual one
_BALANCED = 1.15  # the most readings of a state over the fewest
_NOTABLE_CHANGE = 0.08  # of the uncertainty
_STATE_ALARMS, _STATE_ALARMS_IF_HARMLESS = 0.01, 0.002
_LEAST_CORRELATION = 0.1
_CORRELATION_ERRORS = 2.6  # standard errors, which white noise exceeds 1 time in 100
_SIGMA_ALARMS = 0.01
_EXCESS, _EXCESS_WITH_WANDER = 1.1, 1.5  # of the residuals over a given σ
_QUICK_SHARE = 0.8  # of the residuals' size; if less is between neighbours, they wander
_OVERLOAD, _OVERLOAD_REACH = 9.905e37, 1e35  # SCPI instruments send 9.9e37 or 9.91e37
_HUGE = 1e30  # no coordinate of a fit stays below this if a reading is an overload
_LONG_RUN, _SLOW = 5000, 0.05  # in so many readings, drift that matters makes the residuals more correlated than this
_SLOPE_LEFT = 0.05  # of what the runs let through one by one; uneven timing leaves that much of pairs that alternate
_WARM_UP = 0.05  # the share of a run in which what the order leaves of a planned warm-up looks like outliers
_PLANNED_FOR = {"sigma-too-small", "drift-left", "correlation", "blocks-or-cycle", "pattern", "lost-row"}
_LONGER = 1.25  # readings in the mean visit; with fewer, only the odd visit could show any settling
_READINGS_FOR_STEP = 1000
_DUST = 1e-9  # a share that is only rounding


@dataclass(frozen=True, eq=False)
class Fitted:
    """A series with its fit at order `p`, and the codes of the states that are compared."""

    series: Series
    fit: Fit
    p: int
    pair: tuple[int, int]

    @cached_property
    def has_scatter(self) -> bool:
        return self.fit.design.dof > 0 and not self.series.is_exact(self.fit)

    @cached_property
    def correlation(self) -> float:
        return neighbour_correlation(self.fit, self.series.repeated)

    @property
    def is_correlated(self) -> bool:
        return abs(self.correlation) > max(_LEAST_CORRELATION, _CORRELATION_ERRORS / math.sqrt(self.fit.design.dof))

    def refitted(self, series: Series) -> "Fitted":
        return replace(self, series=series, fit=series.fit(self.p))


def _about_rare_states(series: Series) -> Iterator[Finding]:
    counts = np.bincount(series.codes)
    once = [str(label) for label, count in zip(series.labels, counts, strict=True) if count == 1]
    if once and counts.max() >= OFTEN and not series.has_bracketed_samples:
        yield Finding("read-once", {"states": once})


def _about_times(series: Series) -> Iterator[Finding]:
    steps = np.diff(series.clock)
    backwards = steps < 0
    if backwards.any():
        yield Finding("times-backwards", indices=(int(series.indices[backwards.argmax()]),))
    elif len(series.pattern) == 2 and steps.size:
        steps = steps / np.diff(series.indices)
        usual = np.median(steps[:_STEPS_SAMPLED])
        jumps = steps > _JUMP * usual
        if jumps.any() and np.mean(np.abs(steps - usual) < _ON_TIME * usual) > _MOSTLY:
            yield Finding("times-jump", indices=tuple(series.indices[:-1][jumps].tolist()))


def about_series(series: Series) -> Iterator[Finding]:
    """Checks the labels and the times, which needs no fit."""
    if series.sequence is not None:
        yield from _about_rare_states(series)
    if series.times is not None:
        yield from _about_times(series)


def _excluding(series: Series, indices: Iterable[int]) -> dict[str, list[int]]:
    return {"exclude": sorted({*series.excluded, *indices})}


def _about_overloads(series: Series, fit: Fit) -> Iterator[Finding]:
    if np.abs(fit.coordinates).max() > _HUGE:
        indices = series.input_indices()[np.abs(np.abs(series.readings) - _OVERLOAD) < _OVERLOAD_REACH].tolist()
        if indices:
            yield Finding("overload", remedy=_excluding(series, indices), indices=tuple(indices))


def about_fit(series: Series, fit: Fit, p: int) -> Iterator[Finding]:
    """Finds overloads, redundant shapes, and fits that leave no scatter to give an uncertainty."""
    for index in fit.design.redundant_shapes:
        yield Finding("redundant-shape", {"name": list(series.shapes)[index]}, is_note=True)
    if p == 0:
        yield Finding("order-zero", remedy={"p": None})
    yield from _about_overloads(series, fit)
    if fit.design.dof == 0:
        if series.sigma is None:
            yield Finding("no-freedom")
    elif series.is_exact(fit) and series.sigma is None and not series.resolution:
        step = rounding.widest_step(series.as_read[:_READINGS_FOR_STEP])
        yield Finding("exact", remedy={"resolution": step} if step else {})


def _carries_signal(others: Series, column: np.ndarray, p: int) -> bool:
    """Whether the column follows the states or copies the readings. `others` is the series without it."""
    with suppress(InseparableError):
        fit = others.fit(p)
        own = model.fit(fit.design, column, has_offset=True)
        return follows_states(others, fit, own, column) or copies_readings(others, fit, own, column)
    return False


def about_columns(series: Series, p: int) -> Iterator[Finding]:
    """Finds a drift shape or a time that holds the signal itself, which the fit would then take for drift."""
    p = max(p, 1)
    # True times may keep step with the states too, but they run one way.
    has_odd_times = series.times is not None and not runs_one_way(series.times)
    if not series.shapes and not has_odd_times:
        return
    sample = series.sampled()
    for name, shape in sample.shapes.items():
        others = {other: values for other, values in sample.shapes.items() if other != name}
        if _carries_signal(replace(sample, shapes=others), shape, p):
            kept = {other: series.spread(series.shapes[other], math.nan) for other in others}
            yield Finding("follows-signal", {"column": name, "is_time": False}, {"shapes": kept})
    if has_odd_times and _carries_signal(replace(sample, times=sample.indices.astype(float)), sample.clock, p):
        yield Finding("follows-signal", {"column": "", "is_time": True}, {"times": None})


def lets_slope_through(runs: Sequence[Estimate], weights: Sequence[float] | np.ndarray) -> bool:
    """Whether the weighted mean of these runs is biased by a drift at one steady rate."""
    lags = np.array([run.weights[run.series.indices] @ (run.series.clock - run.series.clock[0]) for run in runs])
    spans = np.array([np.ptp(run.series.clock) for run in runs])
    lags[np.abs(lags) <= _DUST * spans] = 0
    return bool(abs(lags @ weights) > _SLOPE_LEFT * (np.abs(lags) @ weights))


def beyond_plan(findings: Sequence[Finding], result: Estimate, planned_s: float) -> tuple[Finding, ...]:
    """Drops the findings of drift and wander, if a χ² test finds the residuals no larger than the plan expected."""
    series = result.series
    s = result.s * math.sqrt(series.readings_per_point) * (float(series.as_read.max()) if series.is_ratio else 1)
    if not chi2_tail(result.dof, result.dof * min(s / (_EXCESS * planned_s), 1e100) ** 2) > _SIGMA_ALARMS:
        return tuple(findings)

    def is_planned(finding: Finding) -> bool:
        if finding.kind == "outliers" and max(finding.indices) <= series.input_indices()[int(_WARM_UP * len(series))]:
            return True
        return finding.kind in _PLANNED_FOR or finding.cause in _PLANNED_FOR

    return tuple(finding for finding in findings if not is_planned(finding))


def _about_order(run: Fitted) -> Iterator[Finding]:
    if not run.series.pattern:
        return
    match state_order.doubt(run.series, run.fit, run.p):
        case state_order.OtherOrder(pattern, may_be_drift=True):
            yield Finding("blocks-or-cycle", {"pattern": pattern})
        case state_order.OtherOrder(pattern):
            yield Finding("pattern", {"pattern": pattern}, remedy={"pattern": pattern})
        case state_order.LostRow(index):
            yield Finding("lost-row", indices=(index,))


def _about_settling(run: Fitted, is_averaged: bool) -> Iterator[Finding]:
    if run.series.sequence is None:
        return
    match visits.find_transient(run.series, run.fit, run.p, run.pair, is_averaged=is_averaged):
        case visits.Transient(skip=None):
            yield Finding("unsettled")
        case visits.Transient(skip):
            yield Finding("settling", remedy={"skip": skip})


def _about_readings(run: Fitted, is_averaged: bool) -> list[Finding]:
    """Finds wrong states and settling. Both bias the result, and averaging the visits would hide them."""
    if not run.p or not run.has_scatter:
        return []
    return [*_about_order(run), *_about_settling(run, is_averaged)]


def _noise_model(run: Fitted, noise: str) -> dict[str, Any]:
    """The remedy that sets this model of the noise, and drops a given σ or an order of 0, which it cannot take."""
    remedy: dict[str, Any] = {"noise": noise}
    if run.series.sigma is not None:
        remedy["sigma"] = None
    if run.p == 0:
        remedy["p"] = None
    return remedy


def _about_sharing(run: Fitted) -> Iterator[Finding]:
    if run.series.sequence is None:
        return
    if factor := visits.shared_error(run.series, run.fit):
        yield Finding("shared-error", {"factor": factor}, remedy={"average_visits": True})


def _about_states(run: Fitted, can_be_mended: bool) -> Iterator[Finding]:
    """The F test for unequal variances of the states, which matter only in an unbalanced design."""
    series, fit = run.series, run.fit
    if series.sequence is None and series.positions is None:
        return
    counts = np.bincount(series.codes)
    if not series.has_more_states and counts.max() < _BALANCED * counts.min():
        return
    noise = StateNoise.of(fit, series.codes)
    variance, _ = noise.result(fit.design.signal_coordinates(*run.pair))
    factor = math.sqrt(variance) / fit.design.unit_uncertainty(*run.pair)
    state = int(np.nan_to_num(noise.variances).argmax())
    alarms = _STATE_ALARMS if factor > 1 else _STATE_ALARMS_IF_HARMLESS
    if abs(factor - 1) > _NOTABLE_CHANGE and noise.chance(state) < alarms / (len(counts) - 1):
        figures = {"state": str(series.labels[state]), "factor": factor}
        yield Finding("noisier-state", figures, remedy=_noise_model(run, "by-state") if can_be_mended else {})


def _about_drift_left(run: Fitted, noise: str) -> Iterator[Finding]:
    if not run.p or not run.has_scatter or (len(run.series) > _LONG_RUN and run.correlation < _SLOW):
        return
    with suppress(InseparableError):
        if found := drift_tests.drift_left(run.series, run.fit, run.p, run.pair, noise):
            yield Finding("drift-left", {"shift": found.shift, "factor": found.factor}, remedy={"p": found.p})


def _about_other_states(readings: Series, run: Fitted) -> Iterator[Finding]:
    if run.series.has_more_states and (
        factor := drift_tests.gain_from_pair_alone(run.series, run.fit, run.p, run.pair)
    ):
        others = readings.indices[~np.isin(readings.codes, run.pair)].tolist()
        figures = {"pair": [str(readings.labels[code]) for code in run.pair], "factor": factor}
        yield Finding("other-states", figures, _excluding(readings, others))


def _about_colour(run: Fitted) -> Iterator[Finding]:
    """Tests the residuals' lag-1 autocorrelation. A positive one does no harm if σ is given."""
    has_sigma = run.series.sigma is not None
    if run.is_correlated and not (has_sigma and run.correlation > 0):
        figures = {"correlation": run.correlation, "has_sigma": has_sigma}
        yield Finding("correlation", figures, remedy=_noise_model(run, "auto"))


def _about_sigma(run: Fitted) -> Iterator[Finding]:
    """The χ² test of the residuals against a given σ, on successive differences so that wander does not count."""
    sigma = run.series.known_sigma
    if not sigma:
        return
    dof = run.fit.design.dof
    ratio = min(run.fit.s / sigma, 1e100)
    quick = ratio * math.sqrt(min(max(1 - run.correlation, 0), 1))
    # Slow residuals also inflate the quick ones a little, so they get more room.
    has_wander = quick < _QUICK_SHARE * ratio
    allowed = _EXCESS_WITH_WANDER if has_wander else _EXCESS
    if quick > allowed and chi2_tail(dof, dof * quick**2) < _SIGMA_ALARMS:
        yield Finding("sigma-too-small", {"ratio": ratio}, remedy={"sigma": None})


def _about_noise(readings: Series, run: Fitted, noise: str) -> Iterator[Finding]:
    """Finds the reasons that the uncertainty may be wrong, or needlessly large."""
    if not run.has_scatter:
        return
    yield from _about_sigma(run)
    yield from _about_sharing(run)
    yield from _about_other_states(readings, run)
    if noise != "by-state" and run.series.sigma is None:
        yield from _about_states(run, can_be_mended=noise == "white")
    if noise != "auto":
        yield from _about_colour(run)


def _set_outliers_aside(run: Fitted) -> tuple[list[int], Fitted]:
    """The outliers' places, and the fit without them. That is `run` itself if there are none, or it needs them."""
    if run.fit.design.dof < outliers.LEAST_DOF:
        return [], run
    searched = run if run.p else replace(run, fit=run.series.fit(1), p=1)  # an offset would hide them all
    places, clean = outliers.find_outliers(run.series, searched.fit, searched.p)
    if places:
        rest = run.series.without(run.series.indices[places].tolist())
        with suppress(InseparableError):
            return places, replace(run, series=rest, fit=clean) if clean and run.p else run.refitted(rest)
    return places, run


def _about_swapped_end(run: Fitted, clean: Fitted) -> list[Finding]:
    """Finds a row lost near an end of the run, where the few readings that are out of step pass for outliers.

    To exclude those at the start would give the difference the wrong sign. A single outlier is more likely a spike,
    so the lost row must then fit the other readings better too.
    """
    lost = state_order.find_lost_row(run.series, run.fit, run.p) if run.p and run.series.pattern else None
    if lost and clean.fit.design.dof and 1 < lost.index < run.series.length - 1:
        with suppress(InseparableError):
            _, rest = _set_outliers_aside(run.refitted(state_order.back_in_step(run.series, lost.index, lost.shift)))
            cleared = len(rest.series) - len(clean.series)
            if cleared > 0 and rest.fit.s < (clean.fit.s_bound if cleared > 1 else clean.fit.s):
                return [Finding("lost-row", indices=(lost.index,))]
    return []


def _about_outliers(readings: Series, points: Series, places: list[int]) -> Finding:
    indices = points.input_indices()[places].tolist()
    are_visits = points is not readings
    to_exclude = readings.indices_in_visits(places).tolist() if are_visits else indices
    return Finding("outliers", {"are_visits": are_visits}, _excluding(readings, to_exclude), tuple(indices))


def _coarse_step(readings: Fitted) -> float | None:
    if not readings.p or not readings.has_scatter:
        return None
    return rounding.coarse_step(readings.series, readings.fit, readings.pair)


def _possible_tests(readings: Fitted, points: Fitted, noise: str) -> set[str]:
    """The tests that these readings are enough for, by the names that they have in a checklist."""
    series, dof = readings.series, points.fit.design.dof
    is_fitted = bool(readings.p) and readings.has_scatter
    visited = series.with_skipped or series
    can_see_colour = dof > _CORRELATION_ERRORS**2  # or even a correlation of 1 would be put down to chance
    conditions = {
        "rounding": is_fitted,
        "states": is_fitted and not series.has_more_states and readings.fit.design.dof >= state_order.LEAST_DOF,
        "visits": is_fitted and series.sequence is not None and len(visited) >= _LONGER * len(visited.visit_starts),
        "outliers": points.has_scatter and dof >= outliers.LEAST_DOF,
        "noise": points.has_scatter and (can_see_colour or noise == "auto" or series.sigma is not None),
    }
    return {name for name, is_met in conditions.items() if is_met}


def about_residuals(series: Series, points: Fitted, noise: str) -> tuple[list[Finding], set[str]]:
    """Tests the residuals, and returns the findings and the names of the tests that were made.

    `points` is the fit of `series`, or of the means of its visits.

    Tests are skipped if coarse rounding, or a fault that has no remedy, would mask them. Among the other findings,
    one fault can pass for another, and `remedies` tells the causes from the symptoms.
    """
    is_averaged = points.series is not series
    readings = points.refitted(series) if is_averaged else points
    possible = _possible_tests(readings, points, noise)
    if step := _coarse_step(readings):  # the tests of outliers and of the noise need noise that is not rounded away
        rounded = Finding("resolution", {"step": step}, remedy={"resolution": float(f"{step:.4g}")})
        findings = ([] if series.resolution else [rounded]) + _about_readings(readings, is_averaged)
        return findings, possible - {"outliers", "noise"}

    odd_points, clean_points = _set_outliers_aside(points)
    odd_readings, clean_readings = _set_outliers_aside(readings) if is_averaged else (odd_points, clean_points)
    findings = _about_swapped_end(readings, clean_readings) if odd_readings else []
    findings = findings or _about_readings(clean_readings, is_averaged)
    if any(finding.kind == "lost-row" for finding in findings):  # which readings are outliers depends on its place
        return findings, possible - {"outliers", "noise"}
    # A fault that has no remedy cannot be tried, so it is taken to explain whatever it could.
    untried = {finding.kind for finding in findings if not finding.remedy}
    if untried <= {"unsettled"}:
        findings += _about_drift_left(clean_points, noise)
    if not untried:
        findings += _about_noise(series, clean_points, noise)
    if odd_readings:  # a visit's mean can hide such a reading, or be blamed for it
        findings.append(_about_outliers(series, series, odd_readings))
    elif odd_points:
        findings.append(_about_outliers(series, points.series, odd_points))
    if (odd_readings or odd_points) and points.p:  # they may be the very readings that show a transient or a bend
        if not any(finding.kind in ("settling", "unsettled") for finding in findings):
            findings += _about_settling(readings, is_averaged)
        if with_them := list(_about_drift_left(points, noise)):
            findings = [finding for finding in findings if finding.kind != "drift-left"] + with_them
    return findings, possible - {"noise"} if untried else possible
