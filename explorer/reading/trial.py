"""Trial fits, by which the reader holds its guesses against the readings."""

import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..fitting.arguments import Arguments, build_series
from ..fitting.model import Fit, neighbour_correlation
from ..fitting.nested import nested_test
from ..validation import Array, Integers

Labels = Sequence[Hashable]
CLEAR = 1e-3  # a chance that is small enough to ask a question
BEYOND_DOUBT = 1e-6  # and one that is small enough to decide without asking
_STRETCHES, _STRETCH = 20, 200
_ORDERS = (2, 3, 5, 8)
_LEAST_DOF = 2
_MOST_READINGS = 0.8  # of those in one fit, which a rival must use too


def sample_places(count: int) -> Integers:
    """All the places of a short run, and stretches from all over a long one."""
    if count <= _STRETCHES * _STRETCH:
        return np.arange(count)
    starts = np.linspace(0, count - _STRETCH, _STRETCHES).astype(int)
    return np.unique(starts[:, None] + np.arange(_STRETCH))


def alternation(places: Integers) -> list[str]:
    return ["AB"[place % 2] for place in places.tolist()]


def _wary_s(fit: Fit) -> float:
    """With few degrees of freedom, a small s may be luck."""
    return fit.s * math.exp(1.5 / math.sqrt(fit.design.dof))


def _chance(ratio: float, extra: int, fit: Fit) -> float:
    """The nested F test, discounted where the residuals wander, since slow noise can pass for any slow pattern."""
    likeness = min(max(neighbour_correlation(fit), 0), 0.99) if fit.norm else 0
    discount = ((1 - likeness) / (1 + likeness)) ** 2
    _, chance = nested_test(1 + (ratio - 1) * discount, extra, fit.design.dof)
    return chance


@dataclass(frozen=True, eq=False)
class Trial:
    """Readings, to be fitted with one set of states or another."""

    readings: Array
    clock: Array
    shapes: Mapping[str, Array] = field(default_factory=dict)

    def _fits(self, labels: Labels, orders: Sequence[int]) -> list[Fit]:
        fits = []
        with suppress(ValueError):
            series, _, _ = build_series(self.readings, Arguments(labels, times=self.clock, shapes=self.shapes))
            for p in orders:
                fit = series.fit(p)
                fits.append(replace(fit, norm=0.0) if series.is_exact(fit) else fit)
        return [fit for fit in fits if fit.design.dof >= _LEAST_DOF]

    def fit(self, labels: Labels) -> Fit | None:
        """At whichever order suits, so that no column can win merely by taking up drift. None if there are too few."""
        return min(self._fits(labels, _ORDERS), key=_wary_s, default=None)

    def chance_of_signal(self, labels: Labels) -> float:
        """The F test of a level for each label. Returns the chance that noise alone would separate them this well."""
        fit = self.fit(labels)
        if fit is None:
            return 1.0
        contrasts = fit.coordinates[fit.design.drift_terms :]
        size = float(np.linalg.norm(contrasts))
        if not fit.norm:
            return 0.0 if size > 1e-9 * np.abs(fit.coordinates).max() else 1.0
        return _chance(1 + (size / fit.norm) ** 2, len(contrasts), fit)


def chance_by_luck(rival: Fit | None, own: Fit | None) -> float:
    """The F test of two fits of the same readings. Returns the chance that the rival fits so much better by luck."""
    if rival is None or own is None or rival.design.n < _MOST_READINGS * own.design.n or not rival.s < own.s:
        return 1.0
    dof = rival.design.dof
    extra = max(own.design.dof - dof, 1)
    ratio = (own.s / max(rival.s, 1e-15 * own.s)) ** 2 * (dof + extra) / dof
    return _chance(ratio, extra, rival)


def disagreement(first: Fit, second: Fit) -> float:
    """How far apart two fits put the signal, in the larger of their uncertainties."""
    signals, uncertainties = [], []
    for fit in (first, second):
        amounts = fit.design.signal_coordinates()
        signals.append(float(amounts @ fit.coordinates[fit.design.drift_terms :]))
        uncertainties.append(fit.s * float(np.linalg.norm(amounts)))
    return abs(signals[0] - signals[1]) / max(uncertainties) if max(uncertainties) else 0.0
