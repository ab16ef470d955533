"""Checks on the model of the drift: that it is rich enough, holds for all states, and does not take up the signal."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..fitting import orders
from ..fitting.correlation import independent_share, neighbour_correlation
from ..fitting.model import Fit, InseparableError
from ..fitting.nested import nested_test
from ..fitting.series import Series
from ..validation import Array
from .visits import SHORT_VISIT

# The shares of sound runs that each test may warn.
_ORDER_ALARMS, _OTHER_STATES_ALARMS, _FOLLOWING_ALARMS = 0.005, 0.001, 0.001
_STEP_ALARMS = 2e-5  # the steps of white noise are not independent, which makes this about 0.003
_MUCH_OF_SIGNAL, _CLEAR_SHIFT = 1 / 3, 2.5  # the second is in uncertainties
_NOTABLE_SHIFT = 0.5  # of the uncertainty; such a bias lowers the coverage of a 95 % interval to 92 %
_NOTABLE_NARROWING = 1.2
_FAR_NARROWER = 2
_BEYOND_SHARED_ERRORS = 2.5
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
        factor = ratio * math.sqrt(alone.design.dof / fit.design.dof) * _size(fit, pair) / _size(alone, (0, 1))
        _, chance = nested_test(ratio**2, extra, alone.design.dof)
        if factor > _FAR_NARROWER and chance < _OTHER_STATES_ALARMS:
            return factor
    return None


def _contrasts(fit: Fit) -> Array:
    return fit.coordinates[fit.design.drift_terms :]


def _differs_by_state(contrasts: Array, norm: float, dof: int, level: float = _FOLLOWING_ALARMS) -> bool:
    """The F test of the states' levels against residuals of this norm."""
    size = float(np.linalg.norm(contrasts / norm))
    return dof > 0 and nested_test(1 + size**2, len(contrasts), dof)[1] < level


def follows_states(series: Series, fit: Fit, own: Fit, column: Array) -> bool:
    """Whether a column differs between the states. `own` is its fit in place of the readings in `fit`.

    A slow column has few independent values, which the test of its levels allows for. It shows at the switches instead,
    if it steps there as the readings do.
    """
    least = _ROUNDING * float(column.max() - column.min())
    if not least or not own.design.dof:
        return False
    share = independent_share(neighbour_correlation(own)) if own.norm > least else 1
    if _differs_by_state(_contrasts(own) * math.sqrt(share), max(own.norm, least), own.design.dof):
        return True
    theirs = np.diff(fit.levels[series.codes])
    if not theirs.any():
        return False
    steps = np.diff(series.residuals_of(own) + own.levels[series.codes])[theirs != 0] / least
    pattern = theirs[theirs != 0] / np.abs(theirs).max()
    pattern /= np.linalg.norm(pattern)
    in_step = pattern @ steps
    rest = max(float(np.linalg.norm(steps - in_step * pattern)), 1)
    return _differs_by_state(np.array([in_step]), rest, len(steps) - 1, _STEP_ALARMS)


def _overlap(fit: Fit, own: Fit) -> tuple[float, Array, Array]:
    """The column's correlation with the residuals, and the states' contrasts without it and with it as a shape."""
    slope, before = float((own.residuals / own.norm) @ (fit.residuals / fit.norm)), _contrasts(fit) / fit.norm
    return slope, before, before - slope * _contrasts(own) / own.norm


def takes_up_signal(fit: Fit, own: Fit) -> bool:
    """Whether a column as a drift shape would take away much of the signal, and more than the noise could hide."""
    if not fit.norm or not own.norm:
        return False
    before, after = (float(np.linalg.norm(contrasts)) for contrasts in _overlap(fit, own)[1:])
    return before - after > max(_MUCH_OF_SIGNAL * before, _CLEAR_SHIFT / math.sqrt(fit.design.dof))


def copies_readings(series: Series, fit: Fit, own: Fit, column: Array) -> bool:
    """Whether a column with the fit `own` has the readings' quick scatter, and as a shape would leave no signal."""
    if fit.design.dof < _LEAST_DOF or not fit.norm or not own.norm:
        return False
    first, second = np.diff(column, 2) / own.norm, np.diff(series.readings, 2) / fit.norm
    if abs(first @ second) <= _SAME_SCATTER * math.sqrt((first @ first) * (second @ second)):
        return False
    slope, _, signal_left = _overlap(fit, own)
    noise_left = math.sqrt(max(1 - slope**2, _ROUNDING)) * math.hypot(1, *_contrasts(own) / own.norm)
    return not _differs_by_state(signal_left, noise_left, fit.design.dof - 1)


def drift_left_in_runs(runs: Sequence[tuple[Series, int]]) -> DriftLeft | None:
    """The order test pooled over runs, each with its order. Short ones may all have a warm-up that none shows alone."""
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
    return (
        DriftLeft(min(higher for *_, higher in tests), 0, factor) if is_left and factor > _NOTABLE_NARROWING else None
    )
