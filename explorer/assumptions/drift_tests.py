"""Checks on the model of the drift: that it is rich enough, and holds for all the states."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..fitting import orders
from ..fitting.inference import nested_test
from ..fitting.model import Fit, InseparableError
from ..fitting.series import Series
from .visits import SHORT_VISIT

# The shares of sound runs that each test may warn.
_ORDER_ALARMS, _OTHER_STATES_ALARMS = 0.005, 0.001
_NOTABLE_SHIFT = 0.5  # of the uncertainty; such a bias lowers the coverage of a 95 % interval to 92 %
_NOTABLE_NARROWING = 1.3  # of the uncertainty; that is worth 70 % more readings, and is seldom luck
_FAR_NARROWER = 2  # a factor in the uncertainty that is worth giving up the other states' results for
_BEYOND_SHARED_ERRORS = 2.5  # times smaller residuals
_LEAST_DOF = 3  # of a fit of the pair alone; with fewer, its small s says little
_ENOUGH_STEPS = 7  # between the readings of a state, for its drift to make only small ones
_ROUNDING = 1e-9  # of the residuals


@dataclass(frozen=True)
class DriftLeft:
    p: int  # the order that takes it out
    shift: float  # of the result, in its uncertainties
    factor: float  # by which the residuals shrink


def _quick_s(fit: Fit) -> float:
    """The noise as estimated from successive differences of the residuals, to which wander adds little."""
    return float(fit.norm and fit.norm * np.linalg.norm(np.diff(fit.residuals / fit.norm))) / math.sqrt(fit.design.dof)


def _chance_of_next_terms(series: Series, fit: Fit, p: int) -> float:
    """The p-value of the next two polynomial terms, from the residuals alone, which is quicker than a second fit."""
    design, elapsed = fit.design, series.clock - series.clock.min()
    x = 2 * elapsed / (elapsed.max() or 1) - 1
    first = design.residual(x * design.basis[p - 1])
    second = design.residual(x * x * design.basis[p - 1])
    second -= first * (first @ second) / (first @ first or 1)
    explained = sum(float((term @ fit.residuals / fit.norm) ** 2 / (term @ term or 1)) for term in (first, second))
    return nested_test(1 / max(1 - explained, _ROUNDING), 2, design.dof - 2)[1]


def drift_left(series: Series, fit: Fit, p: int, pair: tuple[int, int], noise: str) -> DriftLeft | None:
    """Finds drift that is left: a higher order fits significantly better, and also moves the result or narrows it.

    Wandering noise fails that test too. A given σ and noise="auto" allow for it, so then only steep drift counts.
    """
    if (sample := series.sampled()) is not series:
        series, fit = sample, sample.fit(p)
    if fit.design.dof > _LEAST_DOF and _chance_of_next_terms(series, fit, p) >= _ORDER_ALARMS:
        return None
    test = orders.order_test(series, p)
    if test is None or test[-1] >= _ORDER_ALARMS:
        return None
    higher = orders.chosen_order(series, pair, lowest=p)
    if higher <= p:
        return None
    better, (first, second) = series.fit(higher), pair
    shifts = better.levels - fit.levels
    shift = abs(float(shifts[first] - shifts[second])) / 2  # of η
    sizes = fit.design.unit_uncertainty(*pair), better.design.unit_uncertainty(*pair)
    uncertainty = (series.known_sigma or fit.s) * sizes[0]
    by_chance = 2 * better.s * math.sqrt(max(sizes[1] ** 2 - sizes[0] ** 2, 0))  # the added terms' own noise
    may_wander = noise == "auto" or series.sigma is not None
    before, after = (_quick_s(each) if may_wander else each.s for each in (fit, better))
    is_narrower = before * sizes[0] > _NOTABLE_NARROWING * after * sizes[1]
    is_moved = noise != "auto" and shift > max(_NOTABLE_SHIFT * uncertainty, by_chance)
    factor = fit.s / max(better.s, _ROUNDING * fit.s)
    # A polynomial with a term for each visit takes up much of any error that its readings share, but not this much.
    has_term_for_each_visit = better.design.dof <= len(series) - len(series.visit_starts)
    if has_term_for_each_visit and series.visit_lengths().max() > SHORT_VISIT and factor < _BEYOND_SHARED_ERRORS:
        return None
    return DriftLeft(higher, shift / uncertainty, factor) if is_narrower or is_moved else None


def gain_from_pair_alone(series: Series, fit: Fit, p: int, pair: tuple[int, int]) -> float | None:
    """The F test of whether the other states share the pair's drift and noise.

    If they do not, and the pair alone gives a far smaller uncertainty, returns the factor between the two.
    """
    steps = [np.diff(fit.residuals[series.codes == state]) / fit.s for state in pair]
    # No fit takes out the steps from one reading of a state to its next. They are √2·s if the noise is shared.
    if min(map(len, steps)) >= _ENOUGH_STEPS and sum(own @ own for own in steps) > sum(map(len, steps)):
        return None
    with suppress(InseparableError):
        alone = series.of_states(pair).fit(p)
        extra = fit.design.dof - alone.design.dof
        if alone.design.dof < _LEAST_DOF or extra < 1:
            return None
        ratio = fit.norm / max(alone.norm, _ROUNDING * fit.norm)
        by_design = fit.design.unit_uncertainty(*pair) / alone.design.unit_uncertainty()
        factor = ratio * math.sqrt(alone.design.dof / fit.design.dof) * by_design
        _, chance = nested_test(ratio**2, extra, alone.design.dof)
        if factor > _FAR_NARROWER and chance < _OTHER_STATES_ALARMS:
            return factor
    return None


def drift_left_in_runs(runs: Sequence[tuple[Series, int]]) -> DriftLeft | None:
    """The order's F test, pooled over runs with their orders. Short ones may share a warm-up that none shows alone."""
    tests = [(series, p, test[0]) for series, p in runs if (test := orders.order_test(series, p))]
    if len(tests) <= 1:
        return None
    # For each run: the norm and the degrees of freedom at its own order, and then at the higher one.
    figures = np.array([(*series.leftover(p), *series.leftover(higher)) for series, p, higher in tests])
    before, after = (math.hypot(*figures[:, k]) for k in (0, 2))
    dof_before, dof_after = (int(figures[:, k].sum()) for k in (1, 3))
    ratio = before / max(after, _ROUNDING * before)
    factor = ratio * math.sqrt(dof_after / dof_before)
    is_left = nested_test(ratio**2, dof_before - dof_after, dof_after)[1] < _ORDER_ALARMS
    if not is_left or factor <= _NOTABLE_NARROWING:
        return None
    return DriftLeft(min(higher for *_, higher in tests), 0, factor)
