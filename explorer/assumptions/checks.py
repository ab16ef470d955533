"""The checks that come with an estimate: signs that its uncertainty may not hold, and what would mend that."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..fitting.by_state import StateNoise
from ..fitting.correlation import neighbour_correlation
from ..fitting.model import Fit, InseparableError
from ..fitting.series import Series
from ..validation import MAX_ORDER
from ..wording.findings import Finding
from . import order, outliers, rounding, visits
from .lost_row import LostRow

_OFTEN = 3  # readings of one state, beside which a state that is read once looks like a slip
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
_MORE_ORDERS = 4
_NOTABLE_SHIFT = 0.5  # of the uncertainty; such a bias lowers the coverage of a 95 % interval to 92 %
_READINGS_FOR_STEP = 1000


@dataclass(frozen=True, eq=False)
class Fitted:
    """A series with its fit at order `p`, and the codes of the states that are compared."""

    series: Series
    fit: Fit
    p: int
    pair: tuple[int, int]

    @property
    def has_scatter(self) -> bool:
        return self.fit.design.dof > 0 and not self.series.is_exact(self.fit)

    def refitted(self, series: Series) -> "Fitted":
        return replace(self, series=series, fit=series.fit(self.p))


def _about_rare_states(series: Series) -> Iterator[Finding]:
    counts = np.bincount(series.codes)
    once = [str(label) for label, count in zip(series.labels, counts, strict=True) if count == 1]
    if once and counts.max() >= _OFTEN and not series.has_bracketed_samples:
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
    """What shows without a fit."""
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
    """What follows from the fit's form, whatever its residuals look like."""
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


def _about_order(run: Fitted) -> Iterator[Finding]:
    if not run.series.pattern:
        return
    match order.doubt(run.series, run.fit, run.p):
        case order.OtherOrder(pattern, may_be_drift=True):
            yield Finding("blocks-or-cycle", {"pattern": pattern})
        case order.OtherOrder(pattern):
            yield Finding("pattern", {"pattern": pattern}, remedy={"pattern": pattern})
        case LostRow(index):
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
    """Faults that bias the result, and that averaging the visits would hide."""
    if not run.p or not run.has_scatter:
        return []
    return list(_about_order(run)) or list(_about_settling(run, is_averaged))


def _noise_model(run: Fitted, noise: str) -> dict[str, Any]:
    """A remedy that finds the noise from the residuals, which takes an order of 1 or more and no given σ."""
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
    """Is one state noisier? Only an unbalanced design suffers."""
    series, fit = run.series, run.fit
    if series.sequence is None and series.positions is None:
        return
    counts = np.bincount(series.codes)
    if not series.has_more_states and counts.max() < _BALANCED * counts.min():
        return
    noise = StateNoise.of(fit, series.codes)
    amounts = fit.design.signal_coordinates(*run.pair)
    variance, _ = noise.result(amounts)
    factor = math.sqrt(variance) / float(np.linalg.norm(amounts))
    state = int(np.nan_to_num(noise.variances).argmax())
    alarms = _STATE_ALARMS if factor > 1 else _STATE_ALARMS_IF_HARMLESS
    if abs(factor - 1) > _NOTABLE_CHANGE and noise.chance(state) < alarms / (len(counts) - 1):
        figures = {"state": str(series.labels[state]), "factor": factor}
        yield Finding("noisier-state", figures, remedy=_noise_model(run, "by-state") if can_be_mended else {})


def _about_drift_left(run: Fitted, sigma: float) -> Iterator[Finding]:
    """Slow residuals do no harm to a given σ, unless a higher order would take them out of the result as drift."""
    first, second = run.pair
    for p in range(min(run.p + _MORE_ORDERS, MAX_ORDER), run.p, -1):
        with suppress(InseparableError):
            shifts = run.series.fit(p).levels - run.fit.levels
            uncertainty = 2 * sigma * float(np.linalg.norm(run.fit.design.signal_coordinates(*run.pair)))
            shift = abs(float(shifts[first] - shifts[second])) / uncertainty
            if shift > _NOTABLE_SHIFT:
                yield Finding("drift-left", {"shift": shift}, remedy={"p": p})
            return


def _about_colour(run: Fitted) -> Iterator[Finding]:
    """The test of the residuals' correlation at a lag of one reading."""
    correlation = neighbour_correlation(run.fit)
    if abs(correlation) <= max(_LEAST_CORRELATION, _CORRELATION_ERRORS / math.sqrt(run.fit.design.dof)):
        return
    sigma = run.series.known_sigma
    if correlation > 0 and sigma:
        yield from _about_drift_left(run, sigma)
    else:
        figures = {"correlation": correlation, "has_sigma": sigma is not None}
        yield Finding("correlation", figures, remedy=_noise_model(run, "auto"))


def _about_sigma(run: Fitted) -> Iterator[Finding]:
    """The χ² test of the residuals against a given σ. Slow ones are no proof, so neighbours' differences count."""
    sigma = run.series.known_sigma
    if not sigma:
        return
    from scipy.special import chdtrc

    dof = run.fit.design.dof
    ratio = min(run.fit.s / sigma, 1e100)
    quick = ratio * math.sqrt(min(max(1 - neighbour_correlation(run.fit), 0), 1))
    # Slow residuals also inflate the quick ones a little, so they get more room.
    has_wander = quick < _QUICK_SHARE * ratio
    allowed = _EXCESS_WITH_WANDER if has_wander else _EXCESS
    if quick > allowed and chdtrc(dof, dof * quick**2) < _SIGMA_ALARMS:
        yield Finding("sigma-too-small", {"ratio": ratio}, remedy={"sigma": None})


def _about_noise(run: Fitted, noise: str) -> list[Finding]:
    """The most telling reason that the uncertainty may be wrong."""
    if not run.has_scatter:
        return []
    findings = [*_about_sigma(run), *_about_sharing(run)]
    if noise != "by-state" and run.series.sigma is None:
        findings += _about_states(run, can_be_mended=noise == "white")
    if findings or noise == "auto":
        return findings
    return list(_about_colour(run))


def _set_outliers_aside(run: Fitted) -> tuple[list[int], Fitted]:
    """Their places, and the fit without them. If there are none, or it cannot do without them, that is `run` itself."""
    if run.fit.design.dof < outliers.LEAST_DOF:
        return [], run
    searched = run if run.p else replace(run, fit=run.series.fit(1), p=1)  # an offset would hide them all
    places = outliers.find_outliers(run.series, searched.fit, searched.p)
    if places:
        with suppress(InseparableError):
            return places, run.refitted(run.series.without(run.series.indices[places].tolist()))
    return places, run


def _about_outliers(readings: Series, points: Series, places: list[int]) -> Finding:
    indices = points.input_indices()[places].tolist()
    are_visits = points is not readings
    to_exclude = readings.indices_in_visits(places).tolist() if are_visits else indices
    return Finding("outliers", {"are_visits": are_visits}, _excluding(readings, to_exclude), tuple(indices))


def _coarse_step(readings: Fitted) -> float | None:
    if not readings.p or not readings.has_scatter:
        return None
    return rounding.coarse_step(readings.series, readings.fit, readings.pair)


def about_residuals(series: Series, points: Fitted, noise: str) -> list[Finding]:
    """`points` is the fit of `series`, or of the means of its visits.

    One fault can pass for another, so they are looked for in turn: a coarse display, outliers, faults that bias the
    result, and only if there is none of those last, faults of the uncertainty.
    """
    is_averaged = points.series is not series
    readings = points.refitted(series) if is_averaged else points
    if step := _coarse_step(readings):  # rounding would pass for outliers, and for any colour of noise
        rounded = Finding("resolution", {"step": step}, remedy={"resolution": float(f"{step:.4g}")})
        return ([] if series.resolution else [rounded]) + _about_readings(readings, is_averaged)

    odd_points, clean_points = _set_outliers_aside(points)
    odd_readings, clean_readings = _set_outliers_aside(readings) if is_averaged else (odd_points, clean_points)
    suspects = []
    if odd_readings:  # a visit's mean can hide such a reading, or be blamed for it
        suspects = [_about_outliers(series, series, odd_readings)]
    elif odd_points:
        suspects = [_about_outliers(series, points.series, odd_points)]

    biases = _about_readings(clean_readings, is_averaged)
    if not biases and clean_readings is not readings and points.p:  # the outliers may be the first of every visit
        biases = list(_about_settling(readings, is_averaged))
    return (biases or _about_noise(clean_points, noise)) + suspects
