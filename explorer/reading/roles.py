"""Decides which columns hold the readings, the states and the times, or asks."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from ..wording.text import listed
from . import dates, words
from .header import kind
from .options import NO_COLUMN, AmbiguousFileError, ReadOptions
from .table import Table

_SAMPLE = 2000


def label_key(cell: str) -> str:
    """Labels that differ only in case, spacing or a number's spelling (1, 1.0, +1) are one label."""
    label = unicodedata.normalize("NFKC", words.tidy(cell)).casefold().replace("−", "-").rstrip(".")
    number = re.fullmatch(r"\+?(-?)0*(\d+)(?:[.,]0*)?", label)
    return number[1] + number[2] if number else label


@dataclass(frozen=True)
class Roles:
    values: list[int]
    state: int | None
    times: list[int]
    counter: int | None
    unit: int | None
    weight: int | None  # a run sheet's


class _Column:
    def __init__(self, table: Table, index: int) -> None:
        self.index, self.name, self.has_name = index, table.names[index], table.is_named[index]
        self.sample = table.columns[index][:_SAMPLE]
        self.cells = [cell for cell in self.sample if cell.strip()]
        kinds = Counter(map(kind, self.cells[:: len(self.cells) // 200 + 1]))
        # A column of readings may be mostly failures.
        self.kind = next(
            (k for k in ("moment", "number") if kinds[k] > kinds.total() / 3), "text" if kinds else "empty"
        )

    def is_named(self, pattern: re.Pattern[str]) -> bool:
        return self.has_name and words.is_named(self.name, pattern)

    @cached_property
    def keys(self) -> list[str]:
        return list(map(label_key, self.cells))

    @cached_property
    def partition(self) -> list[int]:
        codes = {key: code for code, key in enumerate(dict.fromkeys(self.keys))}
        return [codes[key] for key in self.keys]

    @property
    def is_counter(self) -> bool:
        if not all(key.isdecimal() for key in self.keys):
            return False
        steps = [int(b) - int(a) for a, b in pairwise(self.keys)]
        if self.is_named(words.COUNTER) or not self.has_name:
            return set(steps) == {1} or (self.has_name and bool(steps) and min(steps) >= 0)
        return set(steps) == {1} and len(steps) > 3

    @property
    def could_be_state(self) -> bool:
        distinct = len(set(self.keys))
        filled = len(self.cells) > 0.6 * len(self.sample)
        is_constant_but_once = len(self.keys) > 4 and max(Counter(self.keys).values()) >= len(self.keys) - 1
        return (
            filled
            and not is_constant_but_once
            and self.kind != "moment"
            and 2 <= distinct <= min(50, max(2, len(self.cells) / 2))
        )

    @property
    def looks_like_state(self) -> bool:
        """Words that switch often, or whole numbers that come round in turn."""
        visits = [key for key, _ in groupby(self.keys)]
        counts = Counter(visits)
        if self.kind == "text":
            common = [count for count in Counter(self.keys).values() if count > 1]
            return len(visits) >= min(3, len(self.keys)) and max(common, default=0) <= 0.75 * len(self.keys)
        in_turn = visits[len(counts) :] == visits[: -len(counts)] and len(visits) > len(counts) + 1
        return in_turn and not any(re.search(r"[.,]", key) for key in counts)

    @property
    def switches_often(self) -> bool:
        return len(set(self.keys)) <= 3 and sum(a != b for a, b in pairwise(self.keys)) > len(self.keys) / 3


def _choose_state(free: list[_Column], has_values: bool) -> _Column | None:
    named = [c for c in free if c.is_named(words.STATE) and c.kind in ("text", "number") and len(set(c.keys)) <= 50]
    named = [c for c in named if c.could_be_state] or [c for c in named if c.kind == "text"]
    possible = [
        c
        for c in free
        if c.could_be_state and (c.kind == "text" or c.looks_like_state or (has_values and c.switches_often))
    ]
    if not has_values and sum(c.kind == "number" and not c.is_counter for c in free) < 2:
        possible = [c for c in possible if c.kind == "text"]  # the only numbers are the readings
    likely = named or [c for c in possible if c.looks_like_state]
    if likely and all(c.partition == likely[0].partition for c in likely):
        return next((c for c in likely if c.kind == "text"), likely[0])
    if names := [c.name for c in likely or possible]:
        question = f"It is not clear whether the states simply alternate, or stand in: {listed(names)}."
        raise AmbiguousFileError(question, "state", [*names, NO_COLUMN])
    return None


def _choose_times(free: list[_Column]) -> list[_Column]:
    found = [c for c in free if c.kind == "moment" or (c.kind == "number" and c.is_named(words.TIME))]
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


def _choose_values(free: list[_Column], has_state: bool, width: int) -> list[_Column]:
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
        both = "" if has_state else " If they are the states side by side, give one for each."
        raise AmbiguousFileError(f"Several columns could be the reading.{both}", "value", names)
    if not found:
        raise ValueError("No column of readings was found. Name it with --value.")
    return found


def assign_roles(table: Table, options: ReadOptions) -> Roles:
    if len(table.rows) == 1 and len(table.names) > 3:
        raise ValueError("The numbers are all in one row. Put them in a column, one reading to a row.")
    columns = [_Column(table, j) for j in range(len(table.names))]
    taken: list[_Column] = []

    def claim(*names: str) -> list[_Column]:
        for name in names:
            if name and name != NO_COLUMN:
                if (column := columns[table.find(name)]) in taken:
                    raise ValueError(f"Column {column.name} is given two roles. Give each column one.")
                taken.append(column)
        return [columns[table.find(name)] for name in names if name and name != NO_COLUMN]

    def free() -> list[_Column]:
        return [column for column in columns if column not in taken and column.index not in table.spent]

    values, states, times = claim(*options.value), claim(options.state), claim(*options.time)
    claim(options.sigma_column, *options.drift_column)
    if len(times) > 2 or (len(values) > 1 and states):
        raise ValueError("Give --time at most twice, and either a state column or a reading column for each state.")
    units = [column for column in free() if column.is_named(words.UNIT_COLUMN)]
    taken += units
    if not options.time:
        taken += (times := _choose_times(free()) if len(columns) > 1 else [])
    if not options.state and len(values) < 2:
        candidates = [column for column in free() if not column.is_named(words.VALUE)]
        if state := _choose_state(candidates, has_values=bool(values) or len(candidates) < len(free())):
            taken += (states := [state])
    if not values:
        taken += (values := _choose_values(free(), bool(states), len(columns)))

    def first(found: list[_Column]) -> int | None:
        return found[0].index if found else None

    return Roles(
        [column.index for column in values],
        first(states),
        [column.index for column in times],
        first([column for column in free() if column.is_named(words.COUNTER) and column.is_counter]),
        first(units),
        first([column for column in free() if column.name.casefold() == "weight"]),
    )
