"""Decides which columns hold the readings, the states and the times, or asks."""

from dataclasses import dataclass

from ..audience import Option
from ..wording.text import listed
from . import dates, words
from .columns import Column
from .options import NO_COLUMN, AmbiguousFileError, FileError, ReadOptions
from .table import Table


@dataclass(frozen=True)
class Roles:
    values: list[int]
    state: int | None
    times: list[int]
    counter: int | None
    unit: int | None
    weight: int | None  # a run sheet's
    sigma: int | None
    shapes: list[int]
    unused: list[Column]


def _choose_state(free: list[Column], has_values: bool) -> Column | None:
    """By its name or its looks. Whether another column fits better is for `evidence` to find."""
    named = [c for c in free if c.is_named(words.STATE) and c.kind in ("text", "number") and len(set(c.states)) <= 50]
    named = [c for c in named if c.could_be_state] or [c for c in named if c.kind == "text"]
    possible = [c for c in free if c.could_be_state]
    if not has_values and sum(c.kind == "number" and not c.is_counter for c in free) < 2:
        possible = [c for c in possible if c.kind == "text"]  # the only numbers are the readings
    likely = named or [c for c in possible if c.looks_like_state]
    if all(c.partition == likely[0].partition for c in likely):
        return next((c for c in likely if c.kind == "text"), likely[0] if likely else None)
    names = [c.name for c in dict.fromkeys([*likely, *possible])]
    raise AmbiguousFileError("Several columns could hold the states.", "state", [*names, NO_COLUMN])


def _choose_times(free: list[Column]) -> list[Column]:
    found = [c for c in free if c.kind == "moment" or (c.kind == "number" and c.is_named(words.TIME))]
    found = [c for c in found if len(set(c.keys)) > 1 or c.kind == "moment"]
    days = [c for c in found if dates.has_date(c.cells[-1]) and not dates.has_clock(c.cells[-1])]
    days += [c for c in found if c not in days and all(cell.endswith(" 00:00:00") for cell in c.cells)]
    rest = [c for c in found if c not in days]
    if len(days) == len(rest) == 1 and dates.has_clock(rest[0].cells[-1]) and not dates.has_date(rest[0].cells[-1]):
        return days + rest
    # A date that several readings share does not say when they were taken.
    found = rest + [c for c in days if len(set(c.keys)) == len(c.keys)]
    if len(found) > 1:
        names = [c.name for c in found]
        raise AmbiguousFileError(f"Several columns could be the time: {listed(names)}.", "time", [*names, NO_COLUMN])
    return found


def _choose_values(free: list[Column], has_state: bool, one_state: bool, width: int) -> list[Column]:
    named = [c for c in free if c.is_named(words.VALUE)]
    if len(named) == 1:
        return named
    found = [c for c in free if c.kind == "number"]
    found = [c for c in found if not c.is_counter] or found
    found = [c for c in found if len(set(c.keys)) > 1 or not c.has_name or width < 3] or found
    sides = [c for c in free if c.is_named(words.SIDE_BY_SIDE) and c.kind in ("number", "empty")]
    if len(sides) > 1 and not has_state:
        if [words.split_name(c.name)[0] for c in sides] == ["b", "a"]:
            question = "Column B stands before column A. Give both, in the order in which they were read."
            raise AmbiguousFileError(question, "value", [c.name for c in sides])
        return sides
    if len(found) > 1:
        names = [c.name for c in found]
        both = "" if has_state or one_state else " If they are the states side by side, give one for each."
        raise AmbiguousFileError(f"Several columns could be the reading.{both}", "value", names)
    if not found:
        raise FileError("No column of readings was found. Name it with ", Option("value"), ".")
    return found


def assign_roles(table: Table, options: ReadOptions, one_state: bool = False) -> Roles:
    columns = [Column(table, j) for j in range(len(table.names))]
    taken: list[Column] = []

    def claim(*names: str) -> list[Column]:
        for name in names:
            if name and name != NO_COLUMN:
                if (column := columns[table.find(name)]) in taken:
                    raise ValueError(f"Column {column.name} is given two roles. Give each column one.")
                taken.append(column)
        return [columns[table.find(name)] for name in names if name and name != NO_COLUMN]

    def free() -> list[Column]:
        return [column for column in columns if column not in taken and column.index not in table.spent]

    values, states, times = claim(*options.value), claim(options.state), claim(*options.time)
    sigmas, shapes = claim(options.sigma_column), claim(*options.drift_column)
    if len(times) > 3 or (len(values) > 1 and states):
        raise FileError(
            "Give ",
            Option("time"),
            " at most three times, and either a state column or a reading column for each state.",
        )
    units = [column for column in free() if column.is_named(words.UNIT_COLUMN)]
    taken += units
    if not options.time:
        taken += (times := _choose_times(free()) if len(columns) > 1 else [])
        fractions = [column for column in free() if column.is_named(words.FRACTION) and column.kind == "number"]
        if times and len(fractions) == 1 and all(column.kind == "moment" for column in times):
            times, taken = times + fractions, taken + fractions
    if not options.state and len(values) < 2:
        candidates = [column for column in free() if not column.is_named(words.VALUE)]
        has_values = bool(values) or len(candidates) < len(free())
        if options.pattern:  # the user's word goes before a column's mere looks
            candidates = [column for column in candidates if column.is_named(words.STATE)]
        if state := _choose_state(candidates, has_values):
            taken += (states := [state])
    if not values:
        taken += (values := _choose_values(free(), bool(states), one_state, len(columns)))

    def first(found: list[Column]) -> int | None:
        return found[0].index if found else None

    return Roles(
        [column.index for column in values],
        first(states),
        [column.index for column in times],
        first([column for column in free() if column.is_named(words.COUNTER) and column.is_counter]),
        first(units),
        first([column for column in free() if column.name.casefold() == "weight"]),
        first(sigmas),
        [column.index for column in shapes],
        [column for column in free() if column.kind != "empty"],
    )
