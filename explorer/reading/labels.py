"""A column's cells as the names of states. They are taken as written, unless the readings allow a merger."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np

from .vocabulary import tidy

States = list[str | None]  # None where a row has no label
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d\d?)?")
_REPLICATE = re.compile(r"(.*?[^\W\d_].*?)[\s_#.(-]*\d+\)?")
_NO_LABEL = ("", "nan", "#n/a")
_LONGEST_NUMBER = 6  # characters; 6.0000000000E+00 is called 6
MANY_LABELS = 50  # more different numbers than this are seldom names
_MOST_LEVELS = 6
_APART = 10  # the gap between levels over the scatter within one
_LONGEST_CYCLE = 100  # visits
_IN_STEP = 0.9  # the share of visits that must repeat, so that a slip does not hide a cycle
_STEADY = 3  # the longest visit over the shortest


@dataclass(frozen=True)
class Merger:
    """Labels that may stand for one state. `kind` is "spellings", "levels" or "replicates"."""

    kind: str
    names: dict[str, str]  # each label's state

    def apply(self, states: Sequence[str | None]) -> States:
        return [None if state is None else self.names[state] for state in states]


@lru_cache(maxsize=8192)
def label_key(cell: str) -> str:
    """A key that is the same for labels that differ only in case, spacing or a number's spelling (1, 1.0, +1E0)."""
    label = unicodedata.normalize("NFKC", tidy(cell)).casefold().replace("−", "-").rstrip(".")
    if re.fullmatch(r"\d{15,}", label):  # too long for a float
        return label.lstrip("0")
    return f"{float(label.replace(',', '.')) + 0.0:.15g}" if _NUMBER.fullmatch(label) else label


def stem(label: str) -> str:
    """The label without a replicate's number: Std for Std 4."""
    return match[1] if (match := _REPLICATE.fullmatch(label)) else label


def as_written(cells: Sequence[str]) -> States:
    labels = {cell: None if label_key(cell) in _NO_LABEL else tidy(cell) for cell in set(cells)}
    return list(map(labels.__getitem__, cells))


def numbered(labels: Sequence[Hashable]) -> list[int]:
    """A number for each label, from 0 in the order in which they first appear."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def visits(labels: Sequence[Hashable]) -> list[Hashable]:
    return [label for label, _ in groupby(labels)]


def come_round(labels: Sequence[Hashable]) -> bool:
    """Whether the labels repeat in a cycle, such as ABAB, ABBA or SXSY, in visits of similar lengths."""
    order = np.unique(np.array(visits(labels), str), return_inverse=True)[1]
    lengths = [len(list(own)) for _, own in groupby(labels)][1:-1]  # the first and the last may be cut short
    for period in range(2, min(len(order) - 2, _LONGEST_CYCLE) + 1):
        if len(order) >= 2 * period - 1 and np.mean(order[period:] == order[:-period]) >= _IN_STEP:
            turns = [lengths[start::period] for start in range(min(period, len(lengths)))]
            is_regular = all(len(set(turn)) == 1 for turn in turns) and len(lengths) > period
            shortest, longest = np.quantile(lengths, [1 - _IN_STEP, _IN_STEP])
            return is_regular or bool(longest <= _STEADY * shortest)
    return False


def _spellings(labels: Sequence[str]) -> Merger:
    first: dict[str, str] = {}
    names = {}
    for label in labels:
        key = label_key(label)
        has_decimals = "." in label or "," in label  # a name such as 4521e07 has none
        is_long_number = has_decimals and len(label) > _LONGEST_NUMBER and _NUMBER.fullmatch(label.casefold())
        names[label] = first.setdefault(key, key if is_long_number else label)
    return Merger("spellings", names)


def _are_measured(values: np.ndarray, groups: list[np.ndarray], sequence: Sequence[str]) -> bool:
    """Whether the numbers scatter about their levels as a measurement does, and names such as 101 and 102 do not."""
    if len(values) > MANY_LABELS:
        return True
    exact_levels = sum(len(group) == 1 for group in groups)
    may_be_exact = 0 if (values % 1 == 0).all() else 1  # as a current of 0 is, when it is off
    counts = set(Counter(sequence).values())
    are_read_equally_often = len(counts) == 1 and counts != {1}
    return exact_levels <= may_be_exact and not are_read_equally_often and not come_round(sequence)


def _levels(labels: Sequence[str], sequence: Sequence[str]) -> Merger | None:
    """Clusters measured numbers into a few levels, at their largest gaps. None if they do not cluster."""
    keys = list(map(label_key, labels))
    if not all(map(_NUMBER.fullmatch, keys)):
        return None
    values = np.array(keys, float)
    order = np.argsort(values)
    gaps = np.diff(values[order])
    for count in range(min(_MOST_LEVELS, len(sequence) // 2, len(labels) - 1), 1, -1):
        cuts = np.sort(np.argsort(gaps)[1 - count :])
        groups = np.split(order, cuts + 1)
        least_gap = gaps[cuts].min()
        if least_gap > _APART * max(np.ptp(values[group]) for group in groups):
            if not _are_measured(values, groups, sequence):
                continue
            decimals = 1 - int(np.floor(np.log10(least_gap)))
            names = [f"{round(float(values[group].mean()), decimals) + 0.0:.15g}" for group in groups]
            return Merger("levels", {labels[i]: name for group, name in zip(groups, names, strict=True) for i in group})
    return None


def _replicates(labels: Sequence[str], sequence: Sequence[str]) -> Merger | None:
    """Merges labels by their stems, if each is used for one visit but the stems come back."""
    if len(visits(sequence)) > len(labels):
        return None
    first: dict[str, str] = {}
    stems = {label: first.setdefault(stem(label).casefold(), stem(label)) for label in labels}
    come_back = len(visits([stems[label] for label in sequence])) > len(first) > 1
    return Merger("replicates", stems) if come_back else None


def _distinct(states: States) -> list[str]:
    return [state for state in dict.fromkeys(states) if state is not None]


def as_states(
    cells: Sequence[str], allows: Callable[[States, Merger], bool] | None = None
) -> tuple[States, Merger | None]:
    """Each cell's state, and the merger by which they came about, if it was of more than spellings.

    `allows` has the last word on each merger, given the states as they would be without it.
    """
    states = as_written(cells)
    spellings = _spellings(_distinct(states))
    is_needed = any(label != name for label, name in spellings.names.items())
    if is_needed and len(set(spellings.names.values())) == 1:
        is_needed = not come_round(states)  # S and s in turn are two states
    if is_needed and (allows is None or allows(states, spellings)):
        states = spellings.apply(states)
    labels = _distinct(states)
    if len(labels) <= 2:
        return states, None
    sequence = [state for state in states if state is not None]
    merger = _levels(labels, sequence) or _replicates(labels, sequence)
    if merger and (allows is None or allows(states, merger)):
        return merger.apply(states), merger
    return states, None
