"""Which order to fit: the paper's rule, the F test of one order against another, and a choice from the readings."""

import math
from contextlib import suppress

import numpy as np

from .inference import SIGNIFICANCE, nested_test
from .model import Fit, InseparableError
from .series import Series

HIGHEST_CHOSEN = 12  # drift that needs more is better taken as wandering noise
_LEAST_DOF = 2  # that a chosen order leaves
_MOST_WIDENING = 2  # one order to spare may cost this factor in the uncertainty
_FAR_ALARMS = 0.001  # the level of the test against the highest order, which sound runs should hardly ever fail


def papers_order(series: Series) -> int:
    """The paper's order: 2 for an odd number of readings and 3 for an even one."""
    # Counting the gaps too, so that excluding a reading between the first and the last does not change the order.
    span = len(series) if series.positions is None else int(np.ptp(series.positions)) + 1
    return 3 - span % 2


def usual_order(series: Series) -> tuple[int, Fit]:
    """The paper's order, or as high a one as the readings allow, and its fit."""
    return _highest_possible(series, papers_order(series), least_dof=0)


def _highest_possible(series: Series, most: int, least_dof: int) -> tuple[int, Fit]:
    for p in range(most, 1, -1):
        with suppress(InseparableError):
            if (fit := series.fit(p)).design.dof >= least_dof:
                return p, fit
    return 1, series.fit(1)


def f_test(series: Series, lower: int, higher: int) -> tuple[float, tuple[int, int], float] | None:
    """The nested F test of two orders: F, its degrees of freedom, and its probability. None if it cannot be made."""
    try:
        null_norm, null_dof = series.leftover(lower)
        norm, own_dof = series.leftover(higher)
    except InseparableError:
        return None
    dof = null_dof - own_dof, own_dof
    if min(dof) <= 0 or not null_norm:
        return None
    ratio = null_norm / norm if norm else math.inf
    f, probability = nested_test(ratio * ratio, *dof)
    return f, dof, probability


def order_test(series: Series, p: int) -> tuple[int, float, tuple[int, int], float] | None:
    """The nested F test against two orders more, since a symmetric drift gains nothing from one; else against one.

    Returns that higher order, and then what `f_test` does.
    """
    for higher in (p + 2, p + 1):
        if found := f_test(series, p, higher):
            return higher, *found
    return None


def _is_drift_left(series: Series, p: int, highest: int) -> bool:
    """Whether the next two orders fit significantly better, or the highest does, as it may for a cycle."""
    near, far = order_test(series, p), f_test(series, p, highest)
    return bool((near and near[-1] < SIGNIFICANCE) or (far and far[-1] < _FAR_ALARMS))


def chosen_order(series: Series, pair: tuple[int, int], lowest: int = 2) -> int:
    """Selects the order by forward F tests, and adds one more for drift that is too small to detect."""
    highest, _ = _highest_possible(series, HIGHEST_CHOSEN, _LEAST_DOF)
    if highest == 1:  # too few readings to test anything
        return _highest_possible(series, 2, least_dof=0)[0]
    p = lowest
    while p < highest and _is_drift_left(series, p, highest):
        p += 1
    if p >= highest:
        return p
    own, spare = (series.design(order).unit_uncertainty(*pair) for order in (p, p + 1))
    return p + 1 if spare < _MOST_WIDENING * own else p
