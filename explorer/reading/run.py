"""A table's columns as the arguments of `estimate`, with an account of how they were read."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from ..checks import Array, Integers
from ..estimator import weights
from ..planning.experiment import ORDERS
from ..text import counted, listed
from . import alternation, dates, words
from .numbers import Parsed, parse_numbers
from .options import ReadOptions
from .roles import Roles, assign_roles, label_key
from .table import Table


@dataclass
class Run:
    """One entry in each array for every place in the sequence; a reading that is left out is NaN."""

    readings: Array
    rows: Integers
    unit: str = ""
    states: list[str | None] | None = None
    times: Array | None = None
    time_unit: str = ""
    sigma: Array | None = None
    shapes: dict[str, Array] = field(default_factory=dict)
    planned_order: int | None = None
    columns: dict[str, list[str]] = field(default_factory=dict)  # by role
    left_out: dict[int, str] = field(default_factory=dict)  # by row
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def rearrange(self, index: Integers | slice) -> None:
        """Select or repeat places, in every array at once."""
        self.rows, self.readings = self.rows[index], self.readings[index]
        self.states = self.states and np.array(self.states, dtype=object)[index].tolist()
        self.times = None if self.times is None else self.times[index]
        self.sigma = None if self.sigma is None else self.sigma[index]
        self.shapes = {name: shape[index] for name, shape in self.shapes.items()}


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

    def times(self) -> Parsed:
        columns = sorted((self.table.columns[j] for j in self.roles.times), key=_has_no_dates)
        name = " and ".join(self.table.names[j] for j in self.roles.times)
        cells = columns[0]
        if len(columns) == 2:  # a workbook's dates come with a time of midnight
            pairs = zip(*columns, strict=True)
            cells = [f"{d.strip().removesuffix(' 00:00:00')} {t.strip()}" if t.strip() else "" for d, t in pairs]
        sample = [cell for cell in cells[:200] if cell.strip()]
        if len(columns) == 2 or sum(dates.is_moment(c) or dates.is_compact(c) for c in sample) > len(sample) / 2:
            return dates.parse_moments(cells, name, self.options.date_order)
        return self.numbers(self.roles.times[0])

    def states(self, j: int) -> list[str | None]:
        spellings: dict[str, str] = {}
        cells, labels = self.table.columns[j], dict[str, str | None]()
        for cell in dict.fromkeys(cells):
            key = label_key(cell)
            labels[cell] = None if key in ("", "nan", "#n/a") else spellings.setdefault(key, words.tidy(cell))
        states = list(map(labels.__getitem__, cells))
        if None in labels.values():
            unlabelled = {i: "it has no state" for i, state in enumerate(states) if state is None}
            self.problems = unlabelled | self.problems
        return states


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
    taken = {j for columns in used.values() for j in columns}
    used["not used"] = [
        j for j, named in enumerate(table.is_named) if j not in taken and (named or any(table.columns[j]))
    ]
    return {role: [table.names[j] for j in columns] for role, columns in used.items() if columns}


def _interleave(run: Run, table: Table, roles: Roles, values: list[Parsed]) -> None:
    """Side by side: each row is one cycle through the states, from left to right."""
    count, names = len(values), [table.names[j] for j in roles.values]
    if len(units := {parsed.unit for parsed in values} - {""}) > 1:
        raise ValueError(
            f"Columns {listed(names)} are in different units, {listed(sorted(units))}. Convert them to one."
        )
    stems = [name.removesuffix(f"[{run.unit}]").removesuffix(f"({run.unit})").strip() or name for name in names]
    step = 0.0 if run.times is None else float(np.nanmedian(np.diff(run.times))) / count
    run.rearrange(np.repeat(np.arange(len(run.rows)), count))
    run.readings = np.column_stack([parsed.values for parsed in values]).ravel()
    run.states = list[str | None](stems) * len(table.rows)
    run.notes.append(f"Each row is one cycle, read in the order {', '.join(stems)}.")
    if run.times is not None:
        run.times += np.tile(step * np.arange(count), len(table.rows))
        run.notes.append("A row has one time, so its readings are spread evenly over a typical cycle.")


def _place_blank_lines(run: Run, table: Table, choice: str) -> None:
    """Without labels a blank line may be a lost reading or mere layout, and the states after it depend on which."""
    inside = [row for row in table.blank_rows if row < run.rows[-1] and (row > run.rows[0] or choice == "missing")]
    if not choice and (leading := [row for row in table.blank_rows if row < run.rows[0]]):
        run.warnings.append(
            f"Blank row {listed(leading)}, before the first reading, is skipped. If it was a lost reading, A and B "
            "are swapped: say so with --blank-lines missing."
        )
    if not inside:
        return
    places = np.searchsorted(run.rows, inside)
    with_gaps, why = np.insert(run.readings, places, np.nan), ""
    if not choice:
        never_read = np.isnan(with_gaps[1::2]).all()
        choice = "skip" if never_read or alternation.fits_better(run.readings, with_gaps) else "missing"
        clear = choice == "skip" or alternation.fits_better(with_gaps, run.readings)
        why = "The readings alternate far better that way." if clear else "The readings do not show which is right."
    taken = "as missing readings, which keep their places" if choice == "missing" else "as layout, and skipped"
    sentence = f"Blank lines (row {listed(inside)}) are taken {taken}."
    if why:
        other = "skip" if choice == "missing" else "missing"
        run.warnings.append(f"{sentence} {why} For the other way, use --blank-lines {other}.")
    else:
        run.notes.append(sentence)
    if choice == "missing":
        rows = np.insert(run.rows, places, inside)
        run.rearrange(np.insert(np.arange(len(run.rows)), places, places))
        run.readings, run.rows = with_gaps, rows
        run.left_out |= dict.fromkeys(inside, "blank, taken as a missing reading")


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


def _check_start(run: Run, table: Table, name: str) -> None:
    """Text just above the readings may have been the first of them, and which state is A depends on that."""
    if words.is_named(name, words.SIDE_BY_SIDE):
        run.warnings.append(f"Column {name} is named like one state, but is taken to hold A and B in turn.")
    row = table.rows[0] - 1
    if row not in table.skipped:  # it holds the names
        if len(table.names) > 1 or words.is_named(name, words.VALUE) or words.split_name(name)[1]:
            return
        row -= 1
    if re.match(r"above the table: “[^#%/!;*]", table.skipped.get(row, "")):
        run.warnings.append(
            f"Row {table.rows[0] - 1} is taken as a heading. If it was a lost reading, A and B are swapped: "
            "write n/a there."
        )


def _check_alternation(run: Run) -> None:
    run.notes.append(f"There are no labels, so the states alternate; row {run.rows[0]} is state A.")
    advice = "If a reading is lost there, give it an empty cell, or add a state column."
    if (swap := alternation.find_swap(run.readings)) is not None:
        run.warnings.append(f"A and B seem to change places near row {run.rows[swap]:,}. {advice}")
    elif run.times is not None and (steps := np.diff(run.times[~np.isnan(run.times)])).size:
        typical = np.median(steps)
        gaps = np.flatnonzero(np.diff(run.times) > 1.75 * typical)
        if len(gaps) > 0 and np.mean(np.abs(steps - typical) < 0.2 * typical) > 0.7:
            run.warnings.append(f"The times jump after row {listed(run.rows[gaps].tolist())}. {advice}")


def _planned_order(reader: _Reader, j: int) -> int | None:
    """The order that a run sheet's weights were made for."""
    written = reader.numbers(j).values
    if not abs(np.abs(written).sum() - 1) < 0.5:
        return None
    distance = {p: np.abs(weights(len(written), p) - written).max() * len(written) for p in ORDERS if p < len(written)}
    nearest = min(distance.values(), default=math.inf)
    return max(p for p, d in distance.items() if d <= nearest + 1e-12) if nearest < 1e-3 else None


def _exclude(run: Run, ranges: tuple[range, ...]) -> None:
    for rows in ranges:
        chosen = (run.rows >= rows.start) & (run.rows < rows.stop)
        if not chosen.any():
            raise ValueError(
                f"Row {rows.start} holds no reading to exclude; they are in rows {run.rows[0]} to {run.rows[-1]}."
            )
        run.readings[chosen] = math.nan
        run.left_out |= dict.fromkeys(run.rows[chosen].tolist(), "excluded on request")


def read_run(table: Table, options: ReadOptions | None = None) -> Run:
    options = options or ReadOptions()
    reader = _Reader(table, options)
    roles = reader.roles
    values = [reader.numbers(j, roles.unit) for j in roles.values]
    run = Run(values[0].values, np.array(table.rows), values[0].unit, columns=_role_names(table, roles, options))
    if roles.state is not None:
        run.states = reader.states(roles.state)
    if roles.times:
        times = reader.times()
        run.times, run.time_unit = reader.needed(times), times.unit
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
    run.notes = [note for note in dict.fromkeys([*(parsed.note for parsed in values), *reader.notes]) if note]

    if len(values) > 1:
        _interleave(run, table, roles, values)
    elif run.states is None and not (roles.counter is not None and _follow_counter(run, reader, roles.counter)):
        _place_blank_lines(run, table, options.blank_lines)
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
    if run.states is None:
        _check_alternation(run)
        _check_start(run, table, table.names[roles.values[0]])
    if roles.weight is not None and len(values) == 1:
        run.planned_order = _planned_order(reader, roles.weight)
    run.left_out = dict(sorted(run.left_out.items()))
    return run
