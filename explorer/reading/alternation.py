"""Checks on a series without labels, where one row too many or too few swaps the states after it."""

import math
import re
from contextlib import suppress

import numpy as np

from ..estimator import estimate
from ..validation import Array
from ..wording.text import listed
from . import words
from .run import Run
from .table import Table


def _scatter(readings: Array) -> float:
    with suppress(ValueError):
        return estimate(readings, 2).s
    return math.nan


def _fits_better(readings: Array, other: Array, odds: float = 1000) -> bool:
    """Whether the first arrangement of the same readings alternates better, by at least these odds."""
    dof = int(np.isfinite(readings).sum()) - 3
    return dof > 0 and _scatter(readings) * odds ** (1 / dof) < _scatter(other)


def place_blank_lines(run: Run, table: Table, choice: str) -> None:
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
        choice = "skip" if never_read or _fits_better(run.readings, with_gaps) else "missing"
        clear = choice == "skip" or _fits_better(with_gaps, run.readings)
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


def check_start(run: Run, table: Table, name: str) -> None:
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
