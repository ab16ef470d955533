"""Trial fits, by which the reader holds its guesses against the readings."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..assumptions.rounding import last_place
from ..assumptions.signal_in_column import copies_readings, follows_states
from ..fitting import model
from ..fitting.arguments import MAX_STATES, Arguments, build_series
from ..fitting.inference import neighbour_correlation, nested_test, share_under_wander
from ..fitting.model import Fit
from ..fitting.series import Series, runs_one_way, sample_places
from ..validation import Array, Integers

Labels = Sequence[Hashable]
CLEAR = 1e-3  # a chance that is small enough to ask a question
BEYOND_DOUBT = 1e-6  # and one that is small enough to decide without asking
_FEWEST_RUNS, _MOST_RUNS = 12, 100  # in a sample; each adds terms to every fit, and short ones say little each
_READINGS_OF_SHORT_RUNS = 400
_READINGS_FOR_A_TERM, _MOST_OWN_TERMS = 4, 3
_ORDERS = (2, 3, 5, 8)
_READINGS_FOR_AN_ORDER = 5  # with fewer, a polynomial can follow any few blocks of labels
_LEAST_DOF = 2
_MOST_READINGS = 0.8  # of those in one fit, which a rival must use too


def sample_runs(lengths: Sequence[int]) -> tuple[Integers, Integers]:
    """A sample of the readings of several runs: the number of each one's run, and its place within that run."""
    count = int(np.clip(_READINGS_OF_SHORT_RUNS // np.median(lengths), _FEWEST_RUNS, _MOST_RUNS))
    # At random, since every second or third run may be of another kind.
    chosen = np.sort(np.random.default_rng(0).permutation(len(lengths))[:count])
    sizes = np.asarray(lengths)[chosen]
    ends = np.cumsum(sizes)
    places = sample_places(int(ends[-1]))
    which = np.searchsorted(ends, places, side="right")
    return chosen[which], places - (ends - sizes)[which]


def own_drifts(runs: Integers, clock: Array) -> dict[str, Array]:
    """Covariates that give each of several runs its own offset, and a slope and a bend if it is long enough."""
    shapes: dict[str, Array] = {}
    numbers, counts = np.unique(runs, return_counts=True)
    for run, count in zip(numbers, counts, strict=True) if len(numbers) > 1 else ():
        is_own = (runs == run) & ~np.isnan(clock)
        elapsed = np.where(is_own, clock - clock[is_own.argmax()], 0)
        for degree in range(min(1 + count // _READINGS_FOR_A_TERM, _MOST_OWN_TERMS)):
            shapes[f"degree {degree} of run {run}"] = np.where(is_own, elapsed**degree, 0.0)
    return shapes


def alternation(places: Integers) -> list[str]:
    return ["AB"[place % 2] for place in places.tolist()]


def _best(fits: Sequence[Fit], reading: float) -> Fit | None:
    """The fit with the least upper bound on s. Residuals within the rounding of such a `reading` count as none."""
    usable = [replace(fit, norm=0.0) if fit.is_exact(reading) else fit for fit in fits if fit.design.dof >= _LEAST_DOF]
    return min(usable, key=lambda fit: fit.s_bound, default=None)


def _chance(ratio: float, extra: int, fit: Fit, is_slow: bool = True) -> float:
    """The p-value of a nested F test, discounted for autocorrelation, since slow noise can pass for a slow pattern."""
    discount = share_under_wander(neighbour_correlation(fit)) if fit.norm and is_slow else 1
    _, chance = nested_test(1 + (ratio - 1) * discount, extra, fit.design.dof)
    return chance


@dataclass(frozen=True, eq=False)
class Trial:
    """Readings, to be fitted with one set of states or another."""

    readings: Array
    clock: Array
    shapes: Mapping[str, Array] = field(default_factory=dict)

    def series(self, labels: Labels | None) -> Series:
        return build_series(self.readings, Arguments(labels, times=self.clock, shapes=self.shapes))[0]

    def fit(self, labels: Labels | None, orders: Sequence[int] = _ORDERS) -> Fit | None:
        """Fits at the best of these orders, so that no column wins by taking up drift. None for too few readings."""
        fits = []
        with suppress(ValueError):
            series = self.series(labels)
            for p in orders:
                fits.append(series.fit(p))
        return _best(fits, series.readings[0]) if fits else None

    def fit_cells(self, cells: Integers, p: int | None = None) -> Fit | None:
        """Fits a level for each numbered cell, at order `p` or the best. Cells may be collinear with the shapes."""
        used = ~np.isnan(self.readings)
        readings, clock = self.readings[used], self.clock[used]
        cells = np.unique(cells[used], return_inverse=True)[1]
        if not 0 < cells.max(initial=-1) + 1 <= min(MAX_STATES, len(cells) - _LEAST_DOF):
            return None
        shapes = [shape[used] for shape in self.shapes.values()]
        highest = max(len(cells) / _READINGS_FOR_AN_ORDER, _ORDERS[1])
        orders = [p] if p else [order for order in _ORDERS if order <= highest]
        fits = [model.fit(model.cell_design(cells, k, clock, shapes), readings, has_offset=True) for k in orders]
        return _best(fits, readings[0])

    def is_no_clock(self, labels: Labels, column: Array) -> bool:
        """Whether a column that is named as the time would, as the time, take the signal away or spoil the fit.

        True times may follow the readings under a steep drift, and the states if the pauses are uneven. So a column
        that runs one way within each state is rejected only if it gives the readings to their last digit. Any other
        may be the true times of rows that were sorted, or a mere duration.
        """
        with suppress(ValueError):
            series = replace(self, readings=np.where(np.isnan(column), np.nan, self.readings)).series(labels)
            values, fit = column[series.indices], series.fit(_ORDERS[0])
            own, timed = model.fit(fit.design, values, has_offset=True), replace(self, clock=column)
            is_copy, with_it = copies_readings(series, fit, own, values), timed.fit(labels)
            if is_copy and with_it and with_it.s <= last_place(series.readings):
                return True
            if all(runs_one_way(values[series.codes == code]) for code in range(len(series.labels))):
                return False
            is_sorted = runs_one_way(series.readings) or len(series.visit_starts) == len(series.labels)
            if not is_sorted and chance_by_luck(self.fit(labels), with_it) < CLEAR:
                return True
            takes_signal = self.chance_of_signal(labels) < CLEAR <= timed.chance_of_signal(labels)
            return takes_signal and not is_sorted and (is_copy or follows_states(series, fit, own, values))
        return False

    def chance_of_signal(self, labels: Labels) -> float:
        """The p-value of the differences between the labels' levels, by an F test."""
        fit = self.fit(labels)
        if fit is None:
            return 1.0
        contrasts = fit.coordinates[fit.design.drift_terms :]
        size = float(np.linalg.norm(contrasts))
        if not fit.norm:
            return 0.0 if size > 1e-9 * np.abs(fit.coordinates).max() else 1.0
        return _chance(1 + (size / fit.norm) ** 2, len(contrasts), fit)


def chance_by_luck(rival: Fit | None, own: Fit | None, is_slow: bool = True) -> float:
    """The p-value of the rival's better fit to the same readings, by an F test.

    `is_slow` is false if what the rival adds is known to change too often for wandering noise to imitate it.
    """
    if rival is None or own is None or rival.design.n < _MOST_READINGS * own.design.n or not rival.s < own.s:
        return 1.0
    dof = rival.design.dof
    extra = max(own.design.dof - dof, 1)
    ratio = (own.s / max(rival.s, 1e-15 * own.s)) ** 2 * (dof + extra) / dof
    return _chance(ratio, extra, rival, is_slow)


def disagreement(first: Fit, second: Fit) -> float:
    """How far apart two fits put the signal, in the larger of their uncertainties."""
    own, other = (float(fit.levels[0] - fit.levels[1]) / 2 for fit in (first, second))
    uncertainty = max(fit.s * fit.design.unit_uncertainty() for fit in (first, second))
    return abs(own - other) / uncertainty if uncertainty else 0.0
