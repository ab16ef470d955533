"""A table's columns as the arguments of `estimate`, with an account of how they were read."""

import math
import re
from dataclasses import replace

import numpy as np

from ..fitting.arguments import pattern_states
from ..validation import Array
from ..wording.text import counted, listed
from . import alternation, dates, evidence, selection, sheet, sides, words
from .labels import as_states
from .numbers import Parsed, parse_numbers
from .options import NO_COLUMN, ReadOptions
from .roles import Roles, assign_roles
from .run import Run
from .table import Table


class _Reader:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options, self.roles = table, options, assign_roles(table, options)
        self.problems = dict(table.damaged)  # by index: the whole row is of no use
        self.notes: list[str] = []

    def numbers(self, j: int, unit_column: int | None = None) -> Parsed:
        table, name = self.table, self.table.names[j]
        return parse_numbers(
            table.columns[j],
            table.rows,
            name,
            decimal=self.options.decimal,
            hint=table.decimal_hint,
            declared_unit=words.split_name(name)[1],
            units=None if unit_column is None else table.columns[unit_column],
        )

    def needed(self, parsed: Parsed) -> Array:
        """A column without which a row cannot be used."""
        self.problems = parsed.problems | self.problems
        self.notes.append(parsed.note)
        return parsed.values

    def _fraction(self, j: int) -> Parsed:
        name, parsed = self.table.names[j], self.numbers(j)
        is_milli = bool(re.search(r"\bms|milli", name, re.IGNORECASE))
        if np.nanmax(np.abs(parsed.values), initial=0) >= (1000 if is_milli else 1):
            raise ValueError(f"As part of the time, column {name} must be a fraction of a second, or be named ms.")
        return replace(parsed, values=parsed.values / (1000 if is_milli else 1))

    def times(self) -> Parsed:
        chosen = list(self.roles.times)
        fractions = [j for j in chosen[1:] if not any(map(_is_moment, self.table.columns[j][:200]))]
        fraction = self._fraction(chosen.pop(chosen.index(fractions[-1]))) if fractions else None
        if len(chosen) > 2:
            raise ValueError("Of three columns for the time, one must be the date, one the clock and one a fraction.")
        columns = sorted((self.table.columns[j] for j in chosen), key=_has_no_dates)
        name, cells = " and ".join(self.table.names[j] for j in chosen), columns[0]
        if len(columns) == 2:  # a workbook's dates come with a time of midnight
            pairs = zip(*columns, strict=True)
            cells = [f"{d.strip().removesuffix(' 00:00:00')} {t.strip()}" if t.strip() else "" for d, t in pairs]
        sample = [cell for cell in cells[:200] if cell.strip()]
        is_clock = len(columns) == 2 or sum(map(_is_moment, sample)) > len(sample) / 2
        whole = dates.parse_moments(cells, name, self.options.date_order) if is_clock else self.numbers(chosen[0])
        if fraction:
            return replace(whole, values=whole.values + fraction.values, problems=fraction.problems | whole.problems)
        return whole

    def states(self, j: int) -> list[str | None]:
        states, note = as_states(self.table.columns[j], self.table.names[j])
        self.notes.append(note)
        if None in states:
            self.problems = {i: "it has no state" for i, state in enumerate(states) if state is None} | self.problems
        return states


def _is_moment(cell: str) -> bool:
    return dates.is_moment(cell) or dates.is_compact(cell)


def _has_no_dates(cells: list[str]) -> bool:
    return not any(map(dates.has_date, cells[:20]))


def _role_names(table: Table, roles: Roles, options: ReadOptions) -> dict[str, list[str]]:
    used = {
        "reading": roles.values,
        "state": [] if roles.state is None else [roles.state],
        "time": roles.times,
        "unit": [] if roles.unit is None else [roles.unit],
        "σ": [table.find(options.sigma_column)] if options.sigma_column else [],
        "drift shape": list(map(table.find, options.drift_column)),
    }
    taken = {j for columns in used.values() for j in columns} | table.spent
    used["not used"] = [
        j for j, named in enumerate(table.is_named) if j not in taken and (named or any(table.columns[j]))
    ]
    return {role: [table.names[j] for j in columns] for role, columns in used.items() if columns}


def _follow_counter(run: Run, reader: _Reader, j: int) -> bool:
    """Where rows were deleted, the reading numbers still say which state is which."""
    numbers, name = reader.numbers(j).values, reader.table.names[j]
    steps = np.diff(numbers)
    if words.split_name(name)[0] == "cycle" or not len(steps) or not (steps >= 1).all() or np.median(steps) != 1:
        return False
    if (steps > 1).any():
        run.states = ["AB"[int(n)] for n in (numbers - numbers[0]) % 2]
        run.times = numbers if run.times is None else run.times
        after = listed(run.rows[:-1][steps > 1].tolist())
        run.warnings.append(f"Column {name} skips numbers after row {after}. Those are taken as missing readings.")
    return True


def _planned(reader: _Reader) -> sheet.Planned | None:
    table, roles = reader.table, reader.roles
    if roles.weight is None or len(roles.values) > 1:
        return None
    if "plan" in table.names and (planned := sheet.from_plan_column(table.columns[table.find("plan")])):
        return planned
    numbers = np.arange(1.0, len(table.rows) + 1) if roles.counter is None else reader.numbers(roles.counter).values
    return sheet.from_weights(reader.numbers(roles.weight).values, numbers)


def _apply_pattern(run: Run, pattern: str) -> None:
    states = pattern_states(pattern)
    repeated = list[str | None](states * (len(run.rows) // len(states) + 1))[: len(run.rows)]
    if run.states is None:
        run.states, run.pattern = repeated, pattern
        run.notes.append(f"The states repeat the pattern {pattern}, from row {run.rows[0]}.")
    elif len(set(zip(run.states, repeated, strict=True))) > len(set(states)):
        run.warnings.append(f"The file's own states do not follow the pattern {pattern}, and are used instead.")


def _exclude(run: Run, ranges: tuple[range, ...]) -> None:
    for rows in ranges:
        chosen = (run.rows >= rows.start) & (run.rows < rows.stop)
        if not chosen.any():
            raise ValueError(
                f"Row {rows.start} holds no reading to exclude; they are in rows {run.rows[0]} to {run.rows[-1]}."
            )
        run.excluded |= {i: run.readings[i] for i in np.flatnonzero(chosen & ~np.isnan(run.readings)).tolist()}
        run.readings[chosen] = math.nan
        run.left_out |= dict.fromkeys(run.rows[chosen].tolist(), "excluded on request")


def read_run(table: Table, options: ReadOptions | None = None, *, one_state: bool = False) -> Run:
    options = options or ReadOptions()
    table = selection.where(table, options.where)
    unwritten = evidence.UNWRITTEN_STATES.get(options.state) if options.state not in table.names else None
    reader = _Reader(table, replace(options, state=NO_COLUMN) if unwritten else options)
    roles = reader.roles
    values = [reader.numbers(j, roles.unit) for j in roles.values]
    run = Run(values[0].values, np.array(table.rows), values[0].unit, columns=_role_names(table, roles, options))
    run.warnings += table.warnings
    if roles.state is not None:
        run.states = reader.states(roles.state)
    if roles.times:
        times = reader.times()
        run.times, run.time_unit = reader.needed(times), times.unit
        run.warnings += filter(None, [times.warning])
    if unwritten:
        run.states = unwritten(run, table)
        if run.states is None:
            raise ValueError(f"The file has no {options.state} between blocks of readings. Give --state a column.")
        run.notes.append(f"The states are taken from the {options.state} between the blocks.")
    if options.sigma_column:
        sigma = reader.numbers(table.find(options.sigma_column))
        if sigma.unit and run.unit and sigma.unit != run.unit:
            raise ValueError(f"σ is in {sigma.unit} and the readings are in {run.unit}. Convert them to one unit.")
        run.sigma = reader.needed(sigma)
        reader.problems |= dict.fromkeys(np.flatnonzero(run.sigma <= 0).tolist(), "its σ is not greater than 0")
    run.shapes = {table.names[j]: reader.needed(reader.numbers(j)) for j in map(table.find, options.drift_column)}

    reasons: dict[int, list[str]] = {i: [reason] for i, reason in reader.problems.items()}
    for parsed in values:
        for i in parsed.problems.keys() - reader.problems.keys():
            reasons.setdefault(i, []).append(parsed.problems[i])
        parsed.values[list(reader.problems)] = math.nan
    run.left_out = table.skipped | dict.fromkeys(table.blank_rows, "blank")
    run.left_out |= {table.rows[i]: "; ".join(reason) for i, reason in reasons.items()}
    run.notes += filter(None, dict.fromkeys([*table.notes, *(parsed.note for parsed in values), *reader.notes]))

    run.planned = _planned(reader)
    if run.planned and run.planned.skip and roles.weight is not None:
        for row in run.rows[(reader.numbers(roles.weight).values == 0) & np.isnan(run.readings)].tolist():
            run.left_out[row] = "blank while the instrument settles"
    if len(values) > 1:
        sides.interleave(run, run.columns["reading"], values, options.pattern)
    elif run.states is None and not one_state:
        is_counted = not options.pattern and roles.counter is not None and _follow_counter(run, reader, roles.counter)
        if not is_counted:
            alternation.place_blank_lines(run, table, options.blank_lines)
    if options.pattern and len(values) == 1:
        _apply_pattern(run, options.pattern)
    present = np.flatnonzero(~np.isnan(run.readings))
    if not present.size:
        row = int(run.rows[0])
        raise ValueError(f"No reading can be used. In row {row}, for one, {run.left_out[row]}.")
    # A last cycle may end early, but any other gap is worth a warning.
    gaps = np.isnan(run.readings[: present[-1] + 1 if len(values) > 1 else None])
    if lost := [row for row in dict.fromkeys(run.rows[: len(gaps)][gaps].tolist()) if run.left_out[row][:5] != "blank"]:
        examples = listed([f"row {row}, {run.left_out[row]}" for row in lost[:3]]).replace(", row ", "; row ")
        run.warnings.append(f"{counted(len(lost), 'row')} could not be used: {examples}{'; …' * (len(lost) > 3)}.")
    _exclude(run, options.exclude)
    if run.states is None and not one_state:
        run.notes.append(f"There are no labels, so the states alternate; row {run.rows[0]} is state A.")
        alternation.check_start(run, table, table.names[roles.values[0]])
    if not one_state and not run.planned:
        run.warnings += evidence.cross_check(run, table, roles.unused, options)
    run.left_out = dict(sorted(run.left_out.items()))
    return run
