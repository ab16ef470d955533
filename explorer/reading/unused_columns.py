"""Finds the unused columns that the readings depend on. They are fitted together, since one can hide another."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from ..assumptions.signal_in_column import copies_readings, follows_states, takes_up_signal
from ..assumptions.visits import SHORT_VISIT
from ..fitting import model
from ..fitting.inference import f_tail
from ..fitting.model import Fit
from ..fitting.series import places_in_visits
from ..validation import Array, Integers
from ..wording.findings import Finding
from . import vocabulary
from .columns import Column
from .labels import MANY_LABELS, numbered
from .options import ReadOptions
from .run import Run
from .table import Table, filled_down
from .trial_fits import CLEAR, Trial, chance_by_luck, own_drifts, sample_runs

_MOST_COLUMNS = 5  # that are fitted at once
_SHORT_PARTS = (3, 4)  # readings, of which the usual order would leave none for an uncertainty
_STARTS = 3  # of the forward selection
_MOST_LEFT = 0.9  # of s. In a long run even a harmless dependence is beyond luck, so it must also be this large.
_NEARLY_ALL = 0.9  # the share of the states that runs of one quantity have in common, as a few may be broken off
_LEAST_JUMP = 3  # times the steps within a block
_ORDER_FOR_BLOCKS = 2  # a higher one would follow the blocks' levels, and so make steps within them
_MOST_SETTINGS = 6  # more levels of a decimal or of the room's conditions are those of a measurement


def _cells(*labels: Sequence[int] | Integers) -> Integers:
    """A number for each combination of the labels."""
    numbers = np.array(labels)
    return np.asarray(np.ravel_multi_index(tuple(numbers), numbers.max(axis=1) + 1))


def _is_clearly_better(fit: Fit | None, other: Fit | None, is_slow: bool = True) -> bool:
    return bool(fit and other and chance_by_luck(fit, other, is_slow) < CLEAR and fit.s < _MOST_LEFT * other.s)


def _is_far_larger(squares: Array, others: Array) -> bool:
    """Whether the first set of squared steps is larger than the second, significantly (F test) and by a wide factor."""
    ratio = squares.mean() / others.mean()
    return bool(ratio > _LEAST_JUMP**2 and f_tail(len(squares), max(len(others) - 2, 1), ratio) < CLEAR)


def _is_in_blocks(states: Integers) -> bool:
    """Whether each state is read in one stretch of several readings, and never again."""
    counts = np.bincount(states)
    return bool(np.count_nonzero(np.diff(states)) == len(counts) - 1 > 0 and counts.min() > SHORT_VISIT)


def _holds_labels(column: Column) -> bool:
    if column.counts_up or column.is_counter:  # such as the numbers of many short rounds
        return not column.is_counter
    if not column.could_be_state:
        return False
    is_quantity = column.is_bare_decimal or (column.kind == "number" and column.is_named(vocabulary.AMBIENT))
    return column.looks_like_state or not is_quantity or len(set(column.states)) <= _MOST_SETTINGS


def _could_be_rival(column: Column) -> bool:
    """Whether a column's labels change as states do."""
    if not column.could_be_state or column.is_named(vocabulary.AMBIENT) or not (column.returns and column.is_regular):
        return False
    return column.looks_like_state or (column.is_whole and column.is_busy and not column.counts_up)


def _is_coarser(rival: Column, column: Column) -> bool:
    """Whether the rival's labels are fewer, and each joins some of the column's."""
    return len(set(rival.states)) < len(set(column.states)) == len(set(zip(rival.states, column.states, strict=True)))


def _needed(columns: Sequence[Column], fit: Callable[[list[Column]], Fit | None]) -> list[Column]:
    """Selects columns: forward selection by the residuals' size, and then backward elimination by F test.

    The best single column may stand in for two others that are better together, so the next best get a start too.
    """

    @cache
    def left(chosen: frozenset[Column]) -> float:
        found = fit(sorted(chosen, key=lambda column: column.index))
        return found.s_bound if found else np.inf

    tried = []
    for chosen in sorted((frozenset([column]) for column in columns), key=left)[:_STARTS]:
        while left(chosen) < np.inf:
            tried.append(chosen)
            larger = [chosen | {column} for column in columns if column not in chosen]
            if not larger or len(chosen) == _MOST_COLUMNS:
                break
            chosen = min(larger, key=left)
    best = sorted(min(tried, key=left, default=()), key=lambda column: column.index)
    for column in sorted(best, key=lambda column: -left(frozenset([column]))):
        others = [other for other in best if other is not column]
        coarser = [[*others, rival] for rival in columns if rival not in best and _is_coarser(rival, column)]
        is_slow = not (_holds_labels(column) and column.returns and column.is_busy)
        simpler = (each for each in (others, *coarser) if not _is_clearly_better(fit(best), fit(each), is_slow))
        best = next(simpler, best)
    return sorted(best, key=lambda column: column.index)


def _telling(columns: list[Column], remedy: dict[str, object], as_states: dict[str, object]) -> Finding:
    labels = {column.name: list(dict.fromkeys(filter(None, column.states))) for column in columns}
    figures = {"column": columns[0].name, "comes_back": columns[0].returns, "labels": labels, "as_states": as_states}
    return Finding("telling-column", figures, remedy)


class UnusedColumns:
    """A sample of a file's runs, beside the columns that were given no role.

    `results` says for each run which of the file's results it belongs to. Runs of one result share their signal.
    """

    def __init__(
        self, table: Table, unused: list[Column], options: ReadOptions, runs: Sequence[Run], results: Sequence[Hashable]
    ) -> None:
        self._options, self._roles = options, runs[0].columns
        self._runs, places = sample_runs([len(run.rows) for run in runs])
        where = [(runs[number], place) for number, place in zip(self._runs.tolist(), places.tolist(), strict=True)]
        clock = np.array([place if run.times is None else run.times[place] for run, place in where], float)
        readings = np.where(np.isnan(clock), np.nan, [run.readings[place] for run, place in where])
        shapes = {name: np.array([run.shapes[name][place] for run, place in where]) for name in runs[0].shapes}
        self._trial = Trial(readings, clock, shapes | own_drifts(self._runs, clock))
        self._rows = np.array([run.rows[place] for run, place in where])
        self._results = np.array(numbered(results))[self._runs]
        states = numbered([run.states[place] if run.states else "AB"[place % 2] for run, place in where])
        self._states = _cells(self._results, states)  # each result has its own
        in_file_order = np.take(states, np.argsort(self._rows, kind="stable"))
        self._is_sorted = runs[0].times is None and _is_in_blocks(in_file_order)
        # Labels may stand only on the first row of each block.
        columns = list(table.columns)
        for j in (column.index for column in unused if column.kind == "text"):
            if columns[j][0].strip() and "" in columns[j]:
                columns[j] = filled_down(columns[j])
        sample = replace(table, columns=columns).at(self._rows)
        self._columns = [Column(sample, column.index, options.decimal) for column in unused]
        self._rivals = [column.name for column in unused if _could_be_rival(column)]

    def _fit(self, trial: Trial, labels: Sequence[Column], p: int | None = None) -> Fit | None:
        """Fits a level for each combination of the state and these columns' labels."""
        return trial.fit_cells(_cells(self._states, *(column.partition for column in labels)), p)

    def _needed_labels(self, trial: Trial) -> list[Column]:
        return _needed(list(filter(_holds_labels, self._columns)), lambda labels: self._fit(trial, labels))

    def _are_states_idle(self, trial: Trial, labels: Sequence[Column]) -> bool:
        """Whether the states that were taken explain nothing beside these columns."""
        without = trial.fit_cells(_cells(self._results, *(column.partition for column in labels)))
        return chance_by_luck(self._fit(trial, labels), without, is_slow=False) >= CLEAR

    def _moves_only_zero(self, trial: Trial, column: Column) -> bool:
        """Whether its labels follow one another and have the same signal, as the runs of one quantity do."""
        if column.returns or self._combinations(column) < _NEARLY_ALL * self._combinations() * len(set(column.states)):
            return False
        if len(set(column.states)) > MANY_LABELS:  # too many for a drift each, or for a table of results
            return True
        drifts = own_drifts(_cells(self._runs, column.partition), trial.clock)
        trial = replace(trial, shapes={**trial.shapes, **drifts})
        return not _is_clearly_better(self._fit(trial, [column]), self._fit(trial, []))

    def _combinations(self, *columns: Column) -> int:
        """Counts the combinations of a state and these columns' labels."""
        return len(set(_cells(self._states, *(column.partition for column in columns)).tolist()))

    def _about_labels(self, trial: Trial, needed: list[Column], is_state_open: bool) -> Finding:
        """The finding on columns of labels. Its remedy only refines what the user gave, so that it never leads back."""
        state = max(needed, key=lambda column: column.is_regular)
        others = [column.name for column in needed if column is not state]
        remedy: dict[str, object] = {"by": [*self._options.by, *(column.name for column in needed)]}
        size = len(trial.readings) // len(set(_cells(self._results, *(column.partition for column in needed)).tolist()))
        if size in _SHORT_PARTS:
            remedy["p"] = size - 2
        as_states: dict[str, object] = {}
        splits_states = self._combinations(state) == len(set(state.states))  # as names do within types
        if state.returns and (splits_states or not self._options.state):
            as_states = {"state": state.name, **({"by": [*self._options.by, *others]} if others else {})}
        if as_states and (splits_states or (is_state_open and self._are_states_idle(trial, needed))):
            remedy = as_states
        elif not others and not self._options.group and self._moves_only_zero(trial, state):
            remedy = {"group": state.name}
        elif as_states and "state" in self._roles:  # the states that were taken matter too, so they stay apart
            as_states["by"] = [*self._options.by, *others, *self._roles["state"]]
        return _telling(needed, remedy, as_states)

    def _about_blocks(self, trial: Trial) -> Iterator[Finding]:
        """Finds blocks that have their own level but are too short to fit, such as pairs, by the steps between them.

        Noise that wanders makes steps of one size within a block and between two.
        """
        blocks = [column for column in self._columns if column.counts_up and not self._options.group]
        if not blocks or not (fit := self._fit(trial, [], _ORDER_FOR_BLOCKS)):
            return
        used = ~np.isnan(trial.readings)
        squares = np.diff(fit.residuals / (fit.norm or 1)) ** 2
        for column in blocks:
            is_between = np.diff(np.array(column.partition)[used]) != 0
            between, within = squares[is_between], squares[~is_between]
            if len(between) and within.any() and _is_far_larger(between, within):
                yield _telling([column], {"group": column.name}, {})
                return

    def _about_rivals(self, trial: Trial) -> Iterator[Finding]:
        """Names other columns that could hold the states, if the one that was taken by its name shows no signal."""
        taken = self._roles.get("state", ["state"])[0]
        if self._rivals and taken.casefold() != "state" and self._are_states_idle(trial, []):
            yield Finding("rival-states", {"taken": taken, "columns": self._rivals}, {"state": self._rivals[0]})

    def _about_shapes(self, trial: Trial, labels: list[Column], p: int) -> Iterator[Finding]:
        used = ~np.isnan(trial.readings)

        def could_be_shape(column: Column) -> bool:
            is_measured = column.kind == "number" and not column.counts_up and not column.is_counter
            return is_measured and column not in labels and not np.isnan(column.values[used]).any()

        def fit(columns: list[Column]) -> Fit | None:
            shapes = {column.name: column.values for column in columns}
            return self._fit(replace(trial, shapes={**trial.shapes, **shapes}), labels, p)

        series = trial.series(self._states.tolist())
        plain = series.fit(p)
        candidates: list[Column] = []
        followers: list[Column] = []
        for column in filter(could_be_shape, self._columns):
            values = column.values[used]
            own = model.fit(plain.design, values, has_offset=True)
            if not copies_readings(series, plain, own, values):
                is_follower = follows_states(series, plain, own, values) or takes_up_signal(plain, own)
                (followers if is_follower else candidates).append(column)
        needed = _needed(candidates, fit)
        shapes = [*self._options.drift_column, *(column.name for column in needed)]
        for column in needed:
            yield Finding("telling-shape", {"column": column.name, "follows_states": False}, {"drift_column": shapes})
        for column in _needed(followers, lambda columns: fit([*needed, *columns])):
            yield Finding("telling-shape", {"column": column.name, "follows_states": True})

    def findings(
        self, *, is_ratio: bool, noises: Array, skip: int, outlier_rows: Sequence[int], has_pair: bool, p: int | None
    ) -> Iterator[Finding]:
        """Tests the columns. `noises` has each run's s, and drift shapes are tried only if the order `p` is given."""
        readings = np.where(places_in_visits(_cells(self._runs, self._states)) < skip, np.nan, self._trial.readings)
        if is_ratio:
            readings = np.log(np.where(readings > 0, readings, np.nan))
        if self._options.by and not self._options.group and (noises > 0).all():  # they may be of different quantities
            readings = readings / noises[self._runs]
        if self._is_sorted:
            yield Finding("states-in-blocks")
        trial = replace(self._trial, readings=readings)
        labels = self._needed_labels(trial)
        if outlier_rows and not labels:  # unless a column explains them, outliers hide whatever else it explains
            trial = replace(trial, readings=np.where(np.isin(self._rows, outlier_rows), np.nan, readings))
            labels = self._needed_labels(trial)
        is_side_by_side = len(self._roles["reading"]) > 1
        is_state_open = not (self._options.state or self._options.pattern or has_pair or is_side_by_side)
        if labels:
            yield self._about_labels(trial, labels, is_state_open)
        elif of_blocks := list(self._about_blocks(trial)):
            yield from of_blocks
        elif is_state_open:
            yield from self._about_rivals(trial)
        if p is not None:
            with suppress(ValueError):  # the sample may be too small, or hold too many states
                yield from self._about_shapes(trial, labels, max(p, 1))
