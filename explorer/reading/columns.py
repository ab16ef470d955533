"""What a column looks like, judged by a sample of its cells."""

import re
from collections import Counter
from functools import cached_property
from itertools import groupby, pairwise

from . import words
from .body import kind
from .labels import are_in_turn, as_states, label_key
from .table import Table

_SAMPLE = 2000


class Column:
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
    def states(self) -> list[str]:
        return list(filter(None, as_states(self.cells, self.name)[0]))

    @cached_property
    def partition(self) -> list[int]:
        codes = {state: code for code, state in enumerate(dict.fromkeys(self.states))}
        return [codes[state] for state in self.states]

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
        counts, cells = Counter(self.states), len(self.cells)
        is_constant_but_once = cells > 4 and max(counts.values(), default=0) >= cells - 1
        most = 50 if self.kind == "text" else min(50, max(2, cells / 2))
        is_filled = cells > 0.6 * len(self.sample)
        return is_filled and not is_constant_but_once and self.kind != "moment" and 2 <= len(counts) <= most

    @property
    def looks_like_state(self) -> bool:
        """Words that switch often, or whole numbers that come round in turn."""
        counts = Counter(self.states)
        if self.kind == "text":
            is_even = len(counts) <= max(2, len(self.cells) / 2) and max(counts.values()) <= 0.75 * len(self.cells)
            return is_even and len(list(groupby(self.states))) >= min(3, len(self.cells))
        return are_in_turn(self.keys) and all(key.lstrip("-").isdecimal() for key in self.keys)
