"""A table's columns as the arguments of `estimate`, with an account of how they were read."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..fitting.arguments import pattern_states
from ..fitting.series import runs_one_way
from ..validation import Array
from ..wording.audience import Option
from ..wording.findings import Finding, Reason
from ..wording.findings.files import why_left_out
from . import implicit_states, role_checks, run_sheet
from .implicit_states import UNWRITTEN_STATES
from .labels import as_states, visits
from .numbers import Parsed
from .options import NO_COLUMN, ROWS, AmbiguousFileError, FileError, ReadOptions, nothing_to_exclude
from .roles import Roles, assign_roles
from .run import Run
from .table import Table, rows_where
from .times import read_times

_EXPECTED = {"blank", "blank-missing", "blank-settling", "excluded"}  # reasons that call for no warning
_EXAMPLES = 3
_ROWS_FOR_ROLES = 6  # in which two or three labels can each come back
_ORDER_IS_LOST = (
    "The DataFrame's rows are not in the order of its index, so the order of the readings is unclear. Give "
    "frame.sort_index() if the index has that order, or frame.reset_index(drop=True) if the rows have it."
)


def _role_names(table: Table, roles: Roles) -> dict[str, list[str]]:
    taken = table.spent.union(*roles.used.values())
    rest = [j for j, named in enumerate(table.is_named) if j not in taken and (named or any(table.columns[j]))]
    by_role = roles.used | {"not used": rest}
    return {role: [table.names[j] for j in columns] for role, columns in by_role.items() if columns}


def _readings(table: Table, j: int, decimal: str, unit_column: int | None = None) -> Parsed:
    """A column of readings. A merged cell counts once, though as a label it would hold for every row that it spans."""
    parsed = table.numbers(j, decimal, unit_column)
    if j in table.merged:
        for i in np.flatnonzero(np.isin(table.rows, table.merged[j])).tolist():
            parsed.values[i] = math.nan
            parsed.problems[i] = Reason("empty", column=table.names[j])
    return parsed


class _Reader:
    """Fills in a run from a table whose columns have their roles. Each method is one step of `read_run`."""

    def __init__(self, table: Table, options: ReadOptions, roles: Roles) -> None:
        self.table, self.options, self.roles = table, options, roles
        self.problems = dict(table.damaged)  # by index: the whole row is of no use
        self.values = [_readings(table, j, options.decimal, *roles.used["unit"]) for j in roles.used["reading"]]
        first = self.values[0]
        self.run = Run(first.values, np.array(table.rows), first.unit, columns=_role_names(table, roles))
        self.run.findings += table.findings
        for note in (*table.notes, *(parsed.note for parsed in self.values)):
            self._note(note)

    def _note(self, note: str) -> None:
        if note and note not in self.run.notes:
            self.run.notes.append(note)

    def _needed(self, parsed: Parsed) -> Array:
        """The values of a column without which a row cannot be used. Its problems are noted as the rows'."""
        self.problems = parsed.problems | self.problems
        self.run.findings += parsed.findings
        self._note(parsed.note)
        return parsed.values

    def _numbers(self, j: int) -> Parsed:
        return self.table.numbers(j, self.options.decimal)

    def read_states(self, j: int, pair: Sequence[str]) -> None:
        allows = partial(role_checks.allows_merger, self.run, self.options.labels, pair)
        self.run.states, merger = as_states(self.table.columns[j], allows)
        if merger:
            states = list(dict.fromkeys(filter(None, self.run.states)))
            figures = {"column": self.table.names[j], "kind": merger.kind, "states": states}
            self.run.findings.append(Finding("merged-labels", figures, is_note=True))
        if None in self.run.states:
            lacking = [i for i, state in enumerate(self.run.states) if state is None]
            self.problems = dict.fromkeys(lacking, Reason("no-state")) | self.problems

    def read_times(self) -> None:
        if columns := self.roles.used["time"]:
            times = read_times(self.table, columns, self.options)
            self.run.times = self._needed(times)
            self.run.time_unit = times.unit
        elif _are_rows_the_time(self.table, self.options):
            self.run.times = self.run.rows.astype(float)
            self._note("The rows' numbers serve as the time.")

    def restore_order_of_time(self) -> None:
        """Sorts the rows by time if they were sorted by state or by reading, which would spoil the fit of the drift."""
        run, is_reordered = self.run, self.table.is_reordered
        if run.times is not None and runs_one_way(run.times[~np.isnan(run.times)]):
            return
        if is_reordered and (run.times is None or len(self.values) > 1):
            raise ValueError(_ORDER_IS_LOST)
        is_reordered = is_reordered or (run.states is not None and runs_one_way(run.readings))
        if run.times is not None and (is_reordered or _is_sorted_by_state(run.states or (), run.times)):
            run.rearrange(np.argsort(run.times, kind="stable"))
            run.notes.append("The rows were sorted by something other than time, and are taken in the order of time.")

    def keep_places_of_dropped_rows(self) -> None:
        run = self.run
        if self.table.rows_count_readings and run.times is None and len(set(np.diff(run.rows).tolist())) > 1:
            run.times = run.rows.astype(float)
            run.notes.append("Some rows were dropped, so the rows' numbers serve as the time.")

    def infer_states(self, source: str) -> None:
        """Takes the states from the gaps or the comments between blocks of readings."""
        self.run.states = UNWRITTEN_STATES[source](self.run, self.table)
        if self.run.states is None:
            raise FileError(
                f"The file has no {source} between blocks of readings. Give ", Option("state"), " a column."
            )
        self.run.notes.insert(0, f"The states are taken from the {source} between the blocks.")

    def read_sigma_and_shapes(self) -> None:
        run = self.run
        for sigma in map(self._numbers, self.roles.used["σ"]):
            if sigma.unit and run.unit and sigma.unit != run.unit:
                raise ValueError(f"σ is in {sigma.unit} and the readings are in {run.unit}. Convert them to one unit.")
            run.sigma = self._needed(sigma)
            self.problems |= dict.fromkeys(np.flatnonzero(run.sigma <= 0).tolist(), Reason("sigma"))
        run.shapes = {self.table.names[j]: self._needed(self._numbers(j)) for j in self.roles.used["drift shape"]}

    def leave_out_unusable_rows(self) -> None:
        reasons = defaultdict(list, {i: [reason] for i, reason in self.problems.items()})
        for parsed in self.values:
            for i in parsed.problems.keys() - self.problems.keys():
                reasons[i].append(parsed.problems[i])
            parsed.values[list(self.problems)] = math.nan
        self.run.reasons = {row: (reason,) for row, reason in self.table.skipped.items()}
        self.run.leave_out(self.table.blank_rows, "blank")
        self.run.reasons |= {self.table.rows[i]: tuple(own) for i, own in reasons.items()}

    def read_run_sheet(self) -> None:
        table, roles, run = self.table, self.roles, self.run
        if roles.weight is None or len(self.values) > 1:
            return
        try:
            weights = self._numbers(roles.weight).values
        except ValueError:  # they are some other weights
            return
        if "plan" in table.names:
            run.planned = run_sheet.from_plan_column(table.columns[table.find("plan")])
        if run.planned is None:
            counted = np.arange(1.0, len(table.rows) + 1)
            numbers = counted if roles.counter is None else self._numbers(roles.counter).values
            run.planned = run_sheet.from_weights(weights, numbers)
        elif run.planned.skip:
            run.leave_out(run.rows[(weights == 0) & np.isnan(run.readings)].tolist(), "blank-settling")

    def place_unlabelled_readings(self) -> None:
        """Keeps unlabelled readings in step across gaps, by a column of reading numbers or else by the blank lines."""
        j = self.roles.counter
        is_counted = False
        if j is not None and not self.options.pattern:
            is_counted = implicit_states.follow_counter(self.run, self._numbers(j).values, self.table.names[j])
        if not is_counted:
            implicit_states.place_blank_lines(self.run, self.table, self.options.blank_lines)


def _is_sorted_by_state(states: Sequence[str | None], times: Array) -> bool:
    """Whether each state is one block, with times that differ. Shared times may count from each block's own start."""
    labels = list(filter(None, states))
    is_in_blocks = len(visits(labels)) == len(set(labels)) > 1
    return is_in_blocks and len(set(times.tolist())) == len(times)


def _apply_pattern(run: Run, pattern: str) -> None:
    states = pattern_states(pattern)
    repeated = list[str | None](states * (len(run.rows) // len(states) + 1))[: len(run.rows)]
    if run.states is None:
        run.states, run.pattern = repeated, pattern
        run.notes.append(f"The states repeat the pattern {pattern}, from row {run.rows[0]}.")
    elif len(set(zip(run.states, repeated, strict=True))) > len(set(states)):
        run.findings.append(Finding("pattern-overruled", {"pattern": pattern}))


def _report_unusable_rows(run: Run, is_side_by_side: bool) -> None:
    is_missing = np.isnan(run.readings)
    if is_missing.all():
        row = int(run.rows[0])
        why = f"No reading can be used. In row {row}, for one, {why_left_out(run.reasons[row])}."
        if run.times is not None and np.isnan(run.times).all():
            how = " Write the times as numbers or like 2025-03-14 09:30:00, or do without them, with "
            raise FileError(why, how, Option("time", NO_COLUMN), ".")
        if run.reasons[row][0].kind == "cell-count":
            how = " Save the file with commas or tabs between its cells, or give "
            raise FileError(why, how, Option("delimiter"), ".")
        raise ValueError(why)
    if is_side_by_side:  # a last cycle may end early
        is_missing[np.flatnonzero(~is_missing)[-1] :] = False
    rows = [row for row in dict.fromkeys(run.rows[is_missing].tolist()) if run.reasons[row][0].kind not in _EXPECTED]
    if rows:
        reasons = [run.reasons[row] for row in rows[:_EXAMPLES]]
        # Several overloads would mean that the range cuts off the highest readings, which biases the result.
        is_harmless = len(rows) == 1 and reasons[0][0].kind == "overload"
        run.findings.append(Finding("unusable-rows", {"reasons": reasons}, rows=tuple(rows), is_note=is_harmless))


def _narrow_hidden_rows(run: Run) -> None:
    """Keeps the warning of a sheet's hidden rows only for those that are in use."""
    for finding in [each for each in run.findings if each.kind == "hidden-rows"]:
        run.findings.remove(finding)
        if rows := np.intersect1d(finding.rows, run.rows[~np.isnan(run.readings)]).tolist():
            run.findings.append(replace(finding, rows=tuple(rows)))


def _exclude(run: Run, ranges: tuple[range, ...]) -> None:
    for rows in ranges:
        chosen = (run.rows >= rows.start) & (run.rows < rows.stop)
        if not chosen.any():
            raise nothing_to_exclude(rows.start, run.rows.min(), run.rows.max())
        run.excluded |= {i: run.readings[i] for i in np.flatnonzero(chosen & ~np.isnan(run.readings)).tolist()}
        run.readings[chosen] = math.nan
        run.leave_out(run.rows[chosen].tolist(), "excluded")


def _are_states_unwritten(table: Table, options: ReadOptions) -> bool:
    return options.state in UNWRITTEN_STATES and options.state not in table.names


def _are_rows_the_time(table: Table, options: ReadOptions) -> bool:
    return options.time == (ROWS,) and ROWS not in table.names


def choose_roles(
    table: Table, options: ReadOptions, pair: Sequence[str], one_state: bool = False, runs: Sequence[Sequence[int]] = ()
) -> Roles:
    """Gives the columns their roles, once for the whole table. `runs` are the indices of each run's rows, if several.

    The longest run speaks for all, since their joins would disturb the cycles by which labels are known. Runs that are
    too short for that are judged together.
    """
    if _are_states_unwritten(table, options):
        options = replace(options, state=NO_COLUMN)
    if _are_rows_the_time(table, options):
        options = replace(options, time=(NO_COLUMN,))
    longest = max(runs, key=len, default=range(len(table.rows)))
    if len(runs) > 1 and len(longest) < _ROWS_FOR_ROLES:
        try:
            return assign_roles(table, options, pair, one_state, runs)
        except AmbiguousFileError as question:
            if question.option == "state":  # one short run would not ask, but only because it sees too little
                raise
    return assign_roles(table, options, pair, one_state, [longest])


def read_run(
    table: Table, options: ReadOptions | None = None, *, one_state: bool = False, pair: Sequence[str] = ()
) -> Run:
    """Reads a table as one run. `one_state` is for a pilot, and `pair` are the states to compare, if given."""
    options = options or ReadOptions()
    table = rows_where(table, options.where)
    return read_with_roles(table, options, choose_roles(table, options, pair, one_state), pair, one_state)


def read_with_roles(
    table: Table, options: ReadOptions, roles: Roles, pair: Sequence[str], one_state: bool = False
) -> Run:
    """Reads a table that holds the rows of one run, and whose columns have their roles."""
    reader = _Reader(table, options, roles)
    run, is_side_by_side = reader.run, len(reader.values) > 1

    reader.read_times()
    for j in roles.used["state"]:
        reader.read_states(j, pair)
    if _are_states_unwritten(table, options):
        reader.infer_states(options.state)
    reader.read_sigma_and_shapes()
    reader.leave_out_unusable_rows()
    reader.read_run_sheet()
    reader.restore_order_of_time()

    if is_side_by_side:
        implicit_states.interleave(run, run.columns["reading"], reader.values, options.pattern)
    elif run.states is None and not one_state:
        reader.place_unlabelled_readings()
    else:
        reader.keep_places_of_dropped_rows()
    if options.pattern and not is_side_by_side:
        _apply_pattern(run, options.pattern)
    _exclude(run, options.exclude)
    _report_unusable_rows(run, is_side_by_side)
    _narrow_hidden_rows(run)

    if run.states is None and not one_state:
        run.notes.append(f"There are no labels, so the states alternate; row {run.rows[0]} is state A.")
        implicit_states.check_start(run, table, run.columns["reading"][0])
    if not one_state and not run.planned:
        run.findings += role_checks.cross_check(run, table, roles.unused, options, has_pair=bool(pair))
    run.reasons = dict(sorted(run.reasons.items()))
    return run
