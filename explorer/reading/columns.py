"""What a column looks like, judged by a sample of its cells. Its name is a hint; its cells say what it can be."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..fitting.arguments import MAX_STATES
from ..validation import Array, Integers
from . import vocabulary
from .body import kind, says_no_reading
from .labels import MANY_LABELS, Merger, States, as_states, come_round, label_key, numbered, visits
from .numbers import suffix
from .table import Table

_KINDS_SAMPLED = 200
_MOSTLY = 2 / 3
_NEARLY_ALL = 0.9
_FILLED = 0.6  # the share of rows with a label; fewer are remarks
_DOMINANT = 0.75  # the share of rows beyond which a label is a status, such as "ok", and not a state
_BALANCED = 0.6
_RUNS_WITH_STATES = 0.85  # the share of runs in which the states must change, so that a few may be broken off
_STANDARD_SHARE = 0.15  # of the rows; no one value of a widely scattered measurement has as many
_FEWEST_COUNTS = 5  # fewer numbers may rise by one by chance
_BUSY = 1 / 4  # the share of rows at which the label changes
_MANY_VISITS = 6


class Column:
    """A column of `table`, which is a sample. If that is of several runs, `runs` has the number of each row's."""

    def __init__(self, table: Table, index: int, decimal: str, runs: Integers | None = None) -> None:
        self._table, self._decimal = table, decimal
        self._runs = np.zeros(len(table.rows), int) if runs is None else runs
        self.index, self.name, self.has_name = index, table.names[index], table.is_named[index]
        self.sample = table.columns[index]
        self.cells = [cell for cell in self.sample if cell.strip()]

    def is_named(self, pattern: re.Pattern[str]) -> bool:
        return self.has_name and vocabulary.is_named(self.name, pattern)

    @cached_property
    def kind(self) -> str:
        """One of "empty", "moment", "number" and "text"."""
        if not self.cells:
            return "empty"
        cells = self.cells[: _KINDS_SAMPLED // 2] + self.cells[_KINDS_SAMPLED // 2 :][-_KINDS_SAMPLED // 2 :]
        kinds = Counter(map(kind, cells))
        enough = len(cells) / 3  # a column of readings may be mostly failures
        if kinds["moment"] > enough:
            return "moment"
        if kinds["number"] > enough and not _are_names(cells):
            return "number"
        return "text"

    @cached_property
    def keys(self) -> set[str]:
        return set(map(label_key, set(self.cells)))

    @cached_property
    def values(self) -> Array:
        """The cells as numbers, or NaN. A mark that could be either kind is taken for the decimal mark."""
        for decimal in (self._decimal, "point", "comma"):
            with suppress(ValueError):
                values = self._table.numbers(self.index, decimal).values
                if not np.isnan(values).all():
                    return values
        return np.full(len(self.sample), math.nan)

    @cached_property
    def _steps(self) -> Array:
        """The differences between neighbouring rows of a run."""
        are_neighbours = (np.diff(self._table.rows) < _KINDS_SAMPLED) & (np.diff(self._runs) == 0)
        steps = np.diff(self.values)[are_neighbours]
        return steps[~np.isnan(steps)]

    @property
    def is_whole(self) -> bool:
        return self.kind == "number" and all(key.lstrip("-").isdecimal() for key in self.keys)

    def _varying_share(self, labels: Sequence[str | None]) -> float:
        """Of the runs with more than one row, the share in which there is more than one of these labels."""
        found = defaultdict(set)
        for run, label in zip(self._runs.tolist(), labels, strict=True):
            if label:
                found[run].add(label)
        return sum(len(own) > 1 for own in found.values()) / max(int(np.sum(np.bincount(self._runs) > 1)), 1)

    @cached_property
    def is_constant(self) -> bool:
        """Whether it holds one value throughout each run."""
        return not self._varying_share(list(map(label_key, self.sample)))

    @property
    def is_counter(self) -> bool:
        """Whether it numbers the rows, or is named as a counter and only rises."""
        if not self.is_whole or not self._steps.size:
            return False
        if self.is_named(vocabulary.COUNTER):
            return bool(self._steps.min() >= 0)
        is_convincing = not self.has_name or len(self.keys) >= _FEWEST_COUNTS
        return is_convincing and bool(np.mean(self._steps == 1) >= _NEARLY_ALL) and bool(self._steps.min() > 0)

    @property
    def counts_up(self) -> bool:
        """Whether it holds whole numbers that stay or rise by one, as those of cycles or runs do."""
        return self.is_whole and not self.is_constant and bool(np.isin(self._steps, (0, 1)).all())

    @property
    def runs_one_way(self) -> bool:
        """Whether it is nearly monotonic, as times are, even in a file that has the newest first."""
        if self.kind != "number" or self.is_constant or not self._steps.size:
            return False
        moves = self._steps[self._steps != 0]
        return bool(max(np.sum(moves > 0), np.sum(moves < 0)) >= _NEARLY_ALL * len(moves))

    @property
    def looks_like_stamps(self) -> bool:
        """Whether its cells have two or more groups of digits that rise, and not by ones, as time stamps do."""
        stamps = [tuple(map(int, re.findall(r"\d{1,9}", cell))) for cell in self.cells]
        if len(stamps) < _FEWEST_COUNTS or min(map(len, stamps)) < 2:
            return False
        steps = list(pairwise(stamps))
        rising = np.mean([later > earlier for earlier, later in steps])
        counting = np.mean([later[-1] in (0, 1, earlier[-1] + 1) for earlier, later in steps])
        return bool(rising >= _NEARLY_ALL > counting)

    @cached_property
    def _as_states(self) -> tuple[States, Merger | None]:
        return as_states(self.sample)

    @property
    def states(self) -> States:
        return self._as_states[0]

    @property
    def is_measured(self) -> bool:
        """Whether it holds measured numbers that cluster at a few levels, as a switched current does."""
        merger = self._as_states[1]
        return merger is not None and merger.kind == "levels"

    @cached_property
    def _sequence(self) -> list[str]:
        return [state for state in self.states if state is not None]

    @cached_property
    def partition(self) -> list[int]:
        return numbered(self.states)

    @cached_property
    def could_be_state(self) -> bool:
        if self.kind in ("empty", "moment") or len(self._sequence) <= _FILLED * len(self.sample):
            return False
        count = len(set(self._sequence))
        if not 2 <= count <= MAX_STATES or self._varying_share(self.states) < _RUNS_WITH_STATES:
            return False
        if count > MANY_LABELS:  # samples, if they are words that come back or have a standard between them
            has_standard = max(Counter(self._sequence).values()) >= _STANDARD_SHARE * len(self._sequence)
            return self.returns and (self.kind == "text" or (self.is_whole and has_standard))
        are_few = count <= max(2, len(self._sequence) / 2)
        # Stations may each be read once between the visits to a base.
        return self.kind == "text" or are_few or (self.is_whole and self.returns)

    @property
    def returns(self) -> bool:
        """Whether a label comes back after another."""
        return len(visits(self._sequence)) > len(set(self._sequence))

    @property
    def is_even(self) -> bool:
        return max(Counter(self._sequence).values()) <= _DOMINANT * len(self._sequence)

    @property
    def switches_often(self) -> bool:
        count = len(visits(self._sequence))
        enough = _BUSY * len(self._sequence) + 1
        if self.kind == "text" or self.is_whole:  # a last decimal flickers by itself
            enough = min(enough, _MANY_VISITS)
        return self.returns and self.is_even and count >= enough

    @property
    def is_busy(self) -> bool:
        """Whether its label changes every few rows, which neither drift nor the room's conditions do."""
        return len(visits(self._sequence)) > _BUSY * len(self._sequence)

    @property
    def is_regular(self) -> bool:
        """Whether its labels are balanced and change often, or repeat in a cycle, as a planned order of states does."""
        is_balanced = max(Counter(self._sequence).values()) <= _BALANCED * len(self._sequence)
        return (is_balanced and self.switches_often) or come_round(self._sequence)

    @property
    def is_bare_decimal(self) -> bool:
        """Whether its numbers are neither whole nor followed by a unit, unlike labels such as 101 and +1mA."""
        return self.kind == "number" and not self.is_whole and not suffix(self.cells[0])

    @cached_property
    def looks_like_state(self) -> bool:
        """Whether it holds words that come back, or numbers that repeat in a cycle."""
        if not self.could_be_state or self.is_named(vocabulary.AMBIENT) or not (self.returns and self.is_even):
            return False
        return self.kind == "text" or (come_round(self._sequence) and not self.is_measured and not self.counts_up)


def _are_names(cells: list[str]) -> bool:
    """Whether cells such as 100g, 100gA and 100gB are labels: they repeat, and no one unit ends most of them."""
    present = [cell for cell in cells if not says_no_reading(cell.strip())]
    if not present or len(set(present)) > max(2, len(present) / 2):
        return False
    endings = Counter(map(suffix, present))
    return max(endings.values()) <= _MOSTLY * len(present)
