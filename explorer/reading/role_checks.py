"""Tests the guessed roles of the columns against the readings, and asks where another guess would fit better."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..assumptions import state_order
from ..fitting.arguments import Arguments, build_series, pattern_states
from ..fitting.model import Fit
from ..fitting.series import sample_places
from ..wording.findings import Finding
from . import vocabulary
from .columns import Column
from .implicit_states import UNWRITTEN_STATES
from .labels import Merger, States, label_key, numbered
from .options import NO_COLUMN, ROWS, AmbiguousFileError, ReadOptions
from .run import Run
from .table import Table
from .trial_fits import BEYOND_DOUBT, CLEAR, Labels, Trial, alternation, chance_by_luck, disagreement

_FAR_LESS = 0.5  # a rival's s over the present one
_READINGS_FOR_PATTERN = 50_000
_SHORT_RUN = 20  # readings, which cannot spare a third order for the drift
_DOF_FOR_PATTERN = 4
_FEWEST_STAMPS = 3
_ANOTHER_RESULT, _NOTABLE_SHIFT = 3, 1  # uncertainties


def _trial(run: Run, places: np.ndarray) -> Trial:
    clock = places.astype(float) if run.times is None else run.times[places]
    shapes = {name: shape[places] for name, shape in run.shapes.items()}
    return Trial(np.where(np.isnan(clock), np.nan, run.readings[places]), clock, shapes)


def _at(labels: Sequence, places: np.ndarray) -> list:
    return [labels[i] for i in places.tolist()]


def allows_merger(run: Run, choice: str, pair: Sequence[str], states: States, merger: Merger) -> bool:
    """Whether to merge labels: as the user's `choice` and `pair` say, or else unless an F test tells them apart."""
    if choice:
        return choice == "merged"
    wanted = set(map(label_key, pair))
    names = set(map(label_key, merger.names.values()))
    is_pair_written = wanted <= set(map(label_key, merger.names))
    if pair and is_pair_written and (not wanted <= names or len(wanted) < len(set(pair))):
        return False
    places = sample_places(len(states))
    trial, written = _trial(run, places), _at(states, places)
    least_chance = BEYOND_DOUBT if merger.kind == "spellings" else CLEAR
    return chance_by_luck(trial.fit(written), trial.fit(merger.apply(written))) >= least_chance


class _Case:
    """A run as it was read, beside the columns that were not used."""

    def __init__(self, run: Run, table: Table, unused: list[Column], options: ReadOptions) -> None:
        self.run, self.table, self.options = run, table, options
        self.places = sample_places(len(run.rows))
        self.trial = _trial(run, self.places)
        self.source = run.columns.get("state", [""])[0]
        self.states: Labels = alternation(self.places) if run.states is None else _at(run.states, self.places)
        sample = table.at(run.rows[self.places]) if unused else table
        self.columns = [Column(sample, column.index, options.decimal) for column in unused]
        self.labelled = [c for c in self.columns if c.could_be_state and c.partition != numbered(self.states)]

    @cached_property
    def own(self) -> Fit | None:
        return self.trial.fit(self.states)

    @cached_property
    def has_signal(self) -> bool:
        return self.trial.chance_of_signal(self.states) < CLEAR

    def is_far_better(self, rival: Fit | None) -> bool:
        """Whether the rival fits significantly better. Against a clear signal, it must also halve the residuals."""
        if rival is None or self.own is None or chance_by_luck(rival, self.own) > CLEAR:
            return False
        return rival.s < _FAR_LESS * self.own.s or not self.has_signal


def _order_for(run: Run) -> int:
    return 2 if len(run.rows) < _SHORT_RUN else 3


def _other_pattern(run: Run) -> str:
    head = slice(_READINGS_FOR_PATTERN)
    p = _order_for(run)
    with suppress(ValueError):
        series, _, _ = build_series(run.readings[head], Arguments(times=None if run.times is None else run.times[head]))
        fit = series.fit(p)
        if fit.design.dof >= _DOF_FOR_PATTERN and not series.is_exact(fit):
            found = state_order.doubt(series, fit, p)
            if isinstance(found, state_order.OtherOrder) and found.chance < CLEAR:
                return found.pattern
    return ""


def _rivals(case: _Case) -> dict[str, Labels]:
    """The other possible sources of the states, each with the labels that it gives."""
    if case.source:
        likely = [c for c in case.labelled if c.kind == "text" or c.looks_like_state or c.switches_often]
        return {c.name: c.states for c in likely} | {NO_COLUMN: alternation(case.places)}
    rivals: dict[str, Labels] = {c.name: c.states for c in case.labelled}
    for name, find in UNWRITTEN_STATES.items():
        if name not in case.table.names and (states := find(case.run, case.table)):
            rivals[name] = _at(states, case.places)
    return rivals


def _best_rival(case: _Case, rivals: dict[str, Labels]) -> tuple[str, Fit | None]:
    """The simplest rival that no other beats by an F test. A real column goes before gaps and comments."""
    fits = {name: case.trial.fit(labels) for name, labels in rivals.items()}
    better = {name: fit for name, fit in fits.items() if fit and case.is_far_better(fit)}
    unbeaten = [name for name in better if all(chance_by_luck(fit, better[name]) > CLEAR for fit in better.values())]
    if not unbeaten:
        return "", None
    best = min(unbeaten, key=lambda name: (name not in case.table.names, -better[name].design.dof, better[name].s))
    return best, better[best]


def _question_states(case: _Case) -> None:
    rivals = _rivals(case)
    best, fit = _best_rival(case, rivals)
    pattern = "" if case.source or best in case.table.names else _other_pattern(case.run)
    if pattern:
        cycle = pattern_states(pattern)
        repeated = case.trial.fit([cycle[place % len(cycle)] for place in case.places.tolist()])
        if chance_by_luck(fit, repeated) > CLEAR and (best or case.is_far_better(repeated)):
            question = f"The readings fit the order of states {pattern} far better than ABAB. In which were they taken?"
            raise AmbiguousFileError(question, "pattern", [pattern, "AB"])

    offered = [name for name in (best, case.source, *(c.name for c in case.labelled), *rivals, NO_COLUMN) if name]
    choices = list(dict.fromkeys(offered))
    if best:
        others = {NO_COLUMN: "plain ABAB", **{name: f"the blocks between the {name}" for name in UNWRITTEN_STATES}}
        rival = f"column {best}" if best in case.table.names else others[best]
        question = f"The readings follow {rival} far better than {case.source or 'ABAB'}. Where are the states?"
        raise AmbiguousFileError(question, "state", choices)
    if not case.source:
        busy = [
            c for c in case.labelled if (c.switches_often or c.looks_like_state) and not c.is_named(vocabulary.AMBIENT)
        ]
        too_few = case.own is None and any(c.kind == "text" for c in case.labelled)
        if too_few or (busy and not case.has_signal):
            question = "The readings do not show whether the states simply alternate. Where are they?"
            raise AmbiguousFileError(question, "state", choices)


def _question_time(case: _Case, column: Column) -> None:
    """Asks if this unused column is the time. Uneven times can bias the result without adding to the scatter."""
    if not column.runs_one_way or column.is_counter or column.could_be_state:
        return
    if case.trial.is_no_clock(case.states, column.values):
        return
    rival, own = replace(case.trial, clock=column.values).fit(case.states), case.own
    if not rival or not own:
        return
    if chance_by_luck(rival, own) < CLEAR and rival.s < _FAR_LESS * own.s:
        question = f"The drift follows column {column.name} far better than the rows' order. Is that the time?"
    elif chance_by_luck(own, rival) > CLEAR and disagreement(own, rival) > _ANOTHER_RESULT:
        question = f"With column {column.name} as the time, the readings fit as well and give another result. Is it?"
    else:
        return
    raise AmbiguousFileError(question, "time", [column.name, NO_COLUMN])


def _about_times(case: _Case) -> Iterator[Finding]:
    run = case.run
    for column in case.columns:
        is_named = (
            column.is_named(vocabulary.TIME)
            or column.is_named(vocabulary.TIME_LIKE)
            or column.is_named(vocabulary.FRACTION)
        )
        if column.is_constant:
            continue
        if run.times is not None:
            if is_named and column.kind == "number" and (np.diff(case.trial.clock) == 0).any():
                remedy = {"time": [*run.columns.get("time", ()), column.name]}
                yield Finding("shared-times", {"column": column.name}, remedy)
        elif column.kind == "number":
            _question_time(case, column)
        elif (is_named and not column.looks_like_state) or column.looks_like_stamps:
            yield Finding("unreadable-times", {"column": column.name})


def _about_closed_gaps(case: _Case) -> Iterator[Finding]:
    """Warns if the result moves when the rows that `where`, `group` or `by` took away are counted as time."""
    rows = case.run.rows
    if case.run.times is not None or not case.table.is_selection or len(set(np.diff(rows).tolist())) <= 1:
        return
    if (np.diff(rows) == 0).any():  # states side by side share their row
        return
    trials = case.trial, replace(case.trial, clock=rows[case.places].astype(float))
    own, rival = (trial.fit(case.states, [_order_for(case.run)]) for trial in trials)
    if own and rival and (shift := disagreement(own, rival)) > _NOTABLE_SHIFT:
        yield Finding("rows-closed-up", {"shift": shift}, {"time": [ROWS]})


def _about_lone_state(case: _Case) -> Iterator[Finding]:
    """Finds a column of states that holds only one, also where `by`, `group` or `where` has made it so."""
    spent = [Column(case.table.at(case.run.rows[:1]), j, "") for j in sorted(case.table.spent)]
    for column in [*case.columns, *spent]:
        if column.is_named(vocabulary.STATE) and column.kind == "text" and column.is_constant and not case.has_signal:
            yield Finding("lone-state", {"column": column.name, "label": column.cells[0]})


def _are_simultaneous(states: Labels, stamps: Sequence) -> bool:
    """Whether each time has one row of each state."""
    moments = len(set(stamps))
    pairs = len(set(zip(states, stamps, strict=True)))
    return moments >= _FEWEST_STAMPS and pairs == len(states) == moments * len(set(states))


def _about_simultaneous_labels(case: _Case) -> Iterator[Finding]:
    clocks: list[Sequence] = [column.sample for column in case.columns if column.is_named(vocabulary.TIME_LIKE)]
    if case.run.times is not None:
        clocks.append(case.trial.clock.tolist())
    if any(_are_simultaneous(case.states, stamps) for stamps in clocks):
        condition = f"{case.source}={case.states[0]}"
        yield Finding("simultaneous", {"column": case.source}, {"where": [*case.options.where, condition]})


def cross_check(run: Run, table: Table, unused: list[Column], options: ReadOptions, has_pair: bool) -> list[Finding]:
    """Returns findings on what the roles leave out. Raises AmbiguousFileError if other roles fit better."""
    case = _Case(run, table, unused, options)
    is_side_by_side = len(run.columns["reading"]) > 1
    are_states_guessed = not (options.state or options.pattern or is_side_by_side or (has_pair and case.source))
    findings: list[Finding] = []
    if are_states_guessed:
        _question_states(case)
        findings += _about_simultaneous_labels(case) if case.source else _about_lone_state(case)
    if not options.time:
        findings += [*_about_times(case), *_about_closed_gaps(case)]
    return findings
