"""Checks on a series without labels, where one row too many or too few swaps the states after it."""

import math
from contextlib import suppress

import numpy as np

from ..fitting.arguments import Arguments, build_series
from ..validation import Array
from ..wording.findings import Finding
from ..wording.findings.files import blank_lines_taken
from . import words
from .delimiters import COMMENT
from .run import Run
from .table import Table

_ORDER = 2
_CLEAR_ODDS = 1000
_OTHER_CHOICE = {"missing": "skip", "skip": "missing"}


def _scatter(readings: Array) -> float:
    with suppress(ValueError):
        series, _, _ = build_series(readings, Arguments())
        fit = series.fit(_ORDER)
        return 0.0 if series.is_exact(fit) else fit.s
    return math.nan


def _fits_better(readings: Array, other: Array) -> bool:
    """Whether the first arrangement of the same readings alternates clearly better, by their likelihood ratio."""
    dof = int(np.isfinite(readings).sum()) - _ORDER - 1
    return dof > 0 and _scatter(readings) * _CLEAR_ODDS ** (1 / dof) < _scatter(other)


def _judge_blank_lines(readings: Array, with_gaps: Array) -> tuple[str, bool]:
    """What to make of them, and whether the readings show that clearly."""
    b_is_never_read = np.isnan(with_gaps[1::2]).all()
    if b_is_never_read or _fits_better(readings, with_gaps):
        return "skip", True
    return "missing", _fits_better(with_gaps, readings)


def place_blank_lines(run: Run, table: Table, choice: str) -> None:
    """Without labels a blank line may be a lost reading or mere layout, and the states after it depend on which."""
    leading = [row for row in table.blank_rows if row < run.rows[0]]
    inside = [row for row in table.blank_rows if run.rows[0] < row < run.rows[-1]]
    if choice == "missing":
        inside = leading + inside
    if leading and not choice:
        run.findings.append(Finding("leading-blank", remedy={"blank_lines": "missing"}, rows=tuple(leading)))
    if not inside:
        return
    places = np.searchsorted(run.rows, inside)
    with_gaps = np.insert(run.readings, places, np.nan)
    if choice:
        run.notes.append(blank_lines_taken(inside, choice))
    else:
        choice, is_clear = _judge_blank_lines(run.readings, with_gaps)
        # The other way is no remedy where the readings speak against it.
        remedy = {} if is_clear else {"blank_lines": _OTHER_CHOICE[choice]}
        figures = {"choice": choice, "other": _OTHER_CHOICE[choice], "is_clear": is_clear}
        run.findings.append(Finding("blank-lines", figures, remedy, rows=tuple(inside), is_note=is_clear))
    if choice == "missing":
        rows = np.insert(run.rows, places, inside)
        run.rearrange(np.insert(np.arange(len(run.rows)), places, places))
        run.readings, run.rows = with_gaps, rows
        run.leave_out(inside, "blank-missing")


def follow_counter(run: Run, numbers: Array, name: str) -> bool:
    """Where rows were deleted, the reading numbers still say which state is which. Returns whether they count rows."""
    steps = np.diff(numbers)
    if words.split_name(name)[0] == "cycle" or not len(steps) or not (steps >= 1).all() or np.median(steps) != 1:
        return False
    if (steps > 1).any():
        run.states = ["AB"[int(n)] for n in (numbers - numbers[0]) % 2]
        if run.times is None:
            run.times = numbers
        after = tuple(run.rows[:-1][steps > 1].tolist())
        run.findings.append(Finding("skipped-numbers", {"column": name}, rows=after))
    return True


def check_start(run: Run, table: Table, name: str) -> None:
    """Text just above the readings may have been the first of them, and which state is A depends on that."""
    if words.is_named(name, words.SIDE_BY_SIDE):
        run.findings.append(Finding("named-like-a-state", {"column": name}))
    row = table.rows[0] - 1
    holds_names = row not in table.skipped
    if holds_names:
        is_surely_a_name = len(table.names) > 1 or words.is_named(name, words.VALUE) or words.split_name(name)[1]
        if is_surely_a_name:
            return
    above = table.skipped.get(row - 1 if holds_names else row)
    if above and above.kind == "above" and not COMMENT.match(above.text):
        run.findings.append(Finding("heading", rows=(row,)))
