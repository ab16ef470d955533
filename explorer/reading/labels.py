"""A column's cells as the names of states."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from itertools import groupby

import numpy as np

from ..wording.text import listed
from .words import tidy

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")
_REPLICATE = re.compile(r"(.*?[^\W\d_].*?)[\s_#.(-]*\d+\)?")
_MOST_LEVELS = 6


def label_key(cell: str) -> str:
    """Labels that differ only in case, spacing or a number's spelling (1, 1.0, +1E0) are one label."""
    label = unicodedata.normalize("NFKC", tidy(cell)).casefold().replace("−", "-").rstrip(".")
    if re.fullmatch(r"\d{15,}", label):  # too long for a float
        return label.lstrip("0")
    return f"{float(label.replace(',', '.')) + 0.0:.15g}" if _NUMBER.fullmatch(label) else label


def stem(label: str) -> str:
    """Without a replicate's number."""
    return match[1] if (match := _REPLICATE.fullmatch(label)) else label


def are_in_turn(labels: Sequence[Hashable]) -> bool:
    visits = [label for label, _ in groupby(labels)]
    count = len(set(visits))
    return visits[count:] == visits[:-count] and len(visits) > count + 1


def _levels(labels: list[str], sequence: list[str]) -> dict[str, str]:
    """Numbers that crowd around a few levels, each with its level's name."""
    with suppress(ValueError):
        values = np.array([float(label_key(label)) for label in labels])
        order, are_many = np.argsort(values), len(labels) > min(50, len(sequence) / 3)
        gaps = np.diff(values[order])
        if are_in_turn(sequence) or not np.isfinite(values).all() or (not are_many and (values % 1 == 0).all()):
            return {}
        for count in range(min(_MOST_LEVELS, len(sequence) // 2, len(labels) - 1), 1, -1):
            cuts = np.sort(np.argsort(gaps)[1 - count :])
            groups = np.split(order, cuts + 1)
            if gaps[cuts].min() > (10 if are_many else 50) * max(np.ptp(values[group]) for group in groups):
                places = 1 - int(np.floor(np.log10(gaps[cuts].min())))
                names = [f"{round(float(values[group].mean()), places) + 0.0:.15g}" for group in groups]
                return {labels[i]: name for group, name in zip(groups, names, strict=True) for i in group}
    return {}


def _replicates(labels: list[str], visits: list[str]) -> dict[str, str]:
    """Labels that are each used once, but whose stems come back."""
    spellings: dict[str, str] = {}
    stems = {label: spellings.setdefault(stem(label).casefold(), stem(label)) for label in labels}
    counts = Counter(stems.values())
    is_once = len(visits) == len(labels) and len(list(groupby(map(stems.get, visits)))) > len(counts)
    return stems if is_once and len(counts) > 1 else {}


def as_states(cells: Sequence[str], name: str) -> tuple[list[str | None], str]:
    """Each cell's state, or None, and a sentence on how they were taken if not as they stand."""
    spellings, labels = dict[str, str](), dict[str, str | None]()
    for cell in dict.fromkeys(cells):
        key, text = label_key(cell), tidy(cell)
        short = key if len(text) > 6 and _NUMBER.fullmatch(text.casefold()) else text
        labels[cell] = None if key in ("", "nan", "#n/a") else spellings.setdefault(key, short)
    states, distinct = list(map(labels.__getitem__, cells)), list(spellings.values())
    if len(distinct) < 3:
        return states, ""
    present = [state for state in states if state]
    if merged := _levels(distinct, present):
        note = (
            f"Column {name} is taken as a measured value at the levels {listed(list(dict.fromkeys(merged.values())))}."
        )
    elif merged := _replicates(distinct, [label for label, _ in groupby(present)]):
        note = (
            f"The labels in {name} are taken without their numbers, as {listed(list(dict.fromkeys(merged.values())))}."
        )
    else:
        return states, ""
    return [state and merged[state] for state in states], note
