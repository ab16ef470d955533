"""A table's columns as the arguments of `estimate`, with an account of how they were read."""

import math

import numpy as np

from ..fitting.arguments import pattern_states
from ..validation import Array
from ..wording.text import counted, listed
from . import alternation, dates, sheet, words
from .numbers import Parsed, parse_numbers
from .options import ReadOptions
from .roles import Roles, assign_roles, label_key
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
    taken = {j for columns in used.values() for j in columns} | table.spent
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
        run.readings[chosen] = math.nan
        run.left_out |= dict.fromkeys(run.rows[chosen].tolist(), "excluded on request")


def read_run(table: Table, options: ReadOptions | None = None, *, one_state: bool = False) -> Run:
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

    run.planned = _planned(reader)
    if run.planned and run.planned.skip and roles.weight is not None:
        for row in run.rows[(reader.numbers(roles.weight).values == 0) & np.isnan(run.readings)].tolist():
            run.left_out[row] = "blank while the instrument settles"
    if len(values) > 1:
        _interleave(run, table, roles, values)
    elif run.states is None and not one_state:
        is_counted = not options.pattern and roles.counter is not None and _follow_counter(run, reader, roles.counter)
        if not is_counted:
            alternation.place_blank_lines(run, table, options.blank_lines)
    if options.pattern:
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
    run.left_out = dict(sorted(run.left_out.items()))
    return run
