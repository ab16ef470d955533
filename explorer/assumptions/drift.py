"""Checks on the model of the drift: that it is rich enough, holds for all states, and does not take up the signal."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..fitting import orders
from ..fitting.model import Fit, InseparableError
from ..fitting.nested import nested_test
from ..fitting.series import Series
from ..validation import Array

# The shares of sound runs that each test may warn.
_ORDER_ALARMS, _OTHER_STATES_ALARMS, _FOLLOWING_ALARMS = 0.005, 0.001, 0.001
_NOTABLE_SHIFT = 0.5  # of the uncertainty; such a bias lowers the coverage of a 95 % interval to 92 %
_NOTABLE_NARROWING = 1.2
_FAR_NARROWER = 2
_LEAST_DOF = 3  # of a fit of the pair alone; with fewer, its small s says little
_ENOUGH_STEPS = 7  # between the readings of a state, for its drift to make only small ones
_SAME_SCATTER = 0.95  # the correlation above which a column repeats the readings' own noise
_ROUNDING = 1e-9  # of the residuals


@dataclass(frozen=True)
class DriftLeft:
    p: int  # the order that takes it out
    shift: float  # of the result, in its uncertainties
    factor: float  # by which the residuals shrink


def _size(fit: Fit, pair: tuple[int, int]) -> float:
    """The uncertainty of A − B for noise of size 1."""
    return 2 * float(np.linalg.norm(fit.design.signal_coordinates(*pair)))


def _quick_s(fit: Fit) -> float:
    """The noise as the differences of neighbours show it, to which wander adds little."""
    return float(fit.norm and fit.norm * np.linalg.norm(np.diff(fit.residuals / fit.norm))) / math.sqrt(fit.design.dof)


def _chance_of_next_terms(series: Series, fit: Fit, p: int) -> float:
    """The order test from the residuals alone, which is far quicker than a second fit."""
    design, elapsed = fit.design, series.clock - series.clock.min()
    x = 2 * elapsed / (elapsed.max() or 1) - 1
    first = design.residual(x * design.basis[p - 1])
    second = design.residual(x * x * design.basis[p - 1])
    second -= first * (first @ second) / (first @ first or 1)
    explained = sum(float((term @ fit.residuals / fit.norm) ** 2 / (term @ term or 1)) for term in (first, second))
    return nested_test(1 / max(1 - explained, _ROUNDING), 2, design.dof - 2)[1]


def drift_left(series: Series, fit: Fit, p: int, pair: tuple[int, int], noise: str) -> DriftLeft | None:
    """The order test, where a higher order would also move the result or narrow it.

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
    shift, sizes = abs(float(shifts[first] - shifts[second])), (_size(fit, pair), _size(better, pair))
    uncertainty = (series.known_sigma or fit.s) * sizes[0]
    by_chance = 2 * better.s * math.sqrt(max(sizes[1] ** 2 - sizes[0] ** 2, 0))  # the added terms' own noise
    may_wander = noise == "auto" or series.sigma is not None
    before, after = (_quick_s(each) if may_wander else each.s for each in (fit, better))
    is_narrower = before * sizes[0] > _NOTABLE_NARROWING * after * sizes[1]
    is_moved = noise != "auto" and shift > max(_NOTABLE_SHIFT * uncertainty, by_chance)
    factor = fit.s / max(better.s, _ROUNDING * fit.s)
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
        factor = ratio * math.sqrt(alone.design.dof / fit.design.dof) * _size(fit, pair) / _size(alone, (0, 1))
        _, chance = nested_test(ratio**2, extra, alone.design.dof)
        if factor > _FAR_NARROWER and chance < _OTHER_STATES_ALARMS:
            return factor
    return None


def _contrasts(fit: Fit) -> Array:
    return fit.coordinates[fit.design.drift_terms :]


def _differs_by_state(contrasts: Array, norm: float, dof: int) -> bool:
    """The F test of the states' levels against residuals of this norm."""
    size = float(np.linalg.norm(contrasts / norm))
    return dof > 0 and nested_test(1 + size**2, len(contrasts), dof)[1] < _FOLLOWING_ALARMS


def follows_states(series: Series, own: Fit, column: Array, p: int) -> bool:
    """`own` is the column's fit in place of the readings. It may be slow, so with visits their means are tested."""
    if series.sequence is not None and len(series.visit_starts) < len(series):
        try:
            own = replace(series, readings=column).visit_means().fit(p)
        except InseparableError:
            return False
    least = _ROUNDING * float(column.max() - column.min())
    return least > 0 and _differs_by_state(_contrasts(own), max(own.norm, least), own.design.dof)


def copies_readings(series: Series, fit: Fit, own: Fit, column: Array) -> bool:
    """Whether a column with the fit `own` has the readings' quick scatter, and as a shape would leave no signal."""
    if fit.design.dof < _LEAST_DOF or not fit.norm or not own.norm:
        return False
    first, second = np.diff(column, 2) / own.norm, np.diff(series.readings, 2) / fit.norm
    if abs(first @ second) <= _SAME_SCATTER * math.sqrt((first @ first) * (second @ second)):
        return False
    theirs, ours = own.residuals / own.norm, fit.residuals / fit.norm
    slope, own_signal = theirs @ ours, _contrasts(own) / own.norm
    noise_left = max(float(np.linalg.norm(ours - slope * theirs)), _ROUNDING) * math.hypot(1, *own_signal)
    return not _differs_by_state(_contrasts(fit) / fit.norm - slope * own_signal, noise_left, fit.design.dof - 1)
