"""States that no column names: they show in gaps or comments, stand side by side, or simply alternate.

Where they alternate, one row too many or too few swaps all the states after it.
"""

import re
from collections import Counter

import numpy as np

from ..fitting.arguments import pattern_states
from ..validation import Array
from ..wording.audience import Option
from ..wording.findings import Finding
from ..wording.findings.files import blank_lines_taken
from ..wording.text import listed
from . import vocabulary
from .delimiters import COMMENT
from .labels import States, as_states, stem
from .numbers import Parsed
from .options import FileError
from .run import Run
from .table import Table
from .trial_fits import Trial
from .vocabulary import without_number

_LONG_PAUSE = 2  # usual steps
_COMMENT_MARKS = re.compile(r"^\W+")
_ORDER = 2
_CLEAR_ODDS = 1000
_OTHER_CHOICE = {"missing": "skip", "skip": "missing"}


def _from_gaps(run: Run, table: Table) -> States | None:
    """States that alternate between A and B at each long pause, or None if there are no such pauses."""
    if run.times is None or len(run.times) <= 1:
        return None
    steps = np.nan_to_num(np.diff(run.times))
    usual = max(float(np.median(steps)), float(steps.mean()) / 4)  # the median is 0 if readings share their times
    pauses = steps > _LONG_PAUSE * usual
    if not 0 < pauses.sum() < len(steps) / 2 + 1:
        return None
    return ["AB"[block] for block in np.cumsum(np.append(0, pauses)) % 2]


def _from_comments(run: Run, table: Table) -> States | None:
    """States that are named by the last comment above each reading, or None if there are no such comments."""
    rows = sorted(row for row, reason in table.skipped.items() if reason.kind in ("comment", "above"))
    if not any(row > run.rows[0] for row in rows):
        return None
    texts = ["", *(_COMMENT_MARKS.sub("", table.skipped[row].text) for row in rows)]
    states, _ = as_states([texts[k] for k in np.searchsorted(rows, run.rows)])
    return states


UNWRITTEN_STATES = {"gaps": _from_gaps, "comments": _from_comments}


def _fits_better(readings: Array, other: Array) -> bool:
    """Whether the first arrangement of the same readings alternates clearly better, by their likelihood ratio."""
    own, rival = (Trial(each, np.arange(float(len(each)))).fit(None, [_ORDER]) for each in (readings, other))
    return bool(own and rival and own.s * _CLEAR_ODDS ** (1 / own.design.dof) < rival.s)


def _judge_blank_lines(readings: Array, with_gaps: Array) -> tuple[str, bool]:
    """Whether blank lines are to be skipped or are missing readings, and whether the readings show that clearly."""
    b_is_never_read = np.isnan(with_gaps[1::2]).all()
    if b_is_never_read or _fits_better(readings, with_gaps):
        return "skip", True
    return "missing", _fits_better(with_gaps, readings)


def place_blank_lines(run: Run, table: Table, choice: str) -> None:
    """Takes each blank line as a lost reading or as mere layout. Without labels, the later states depend on which."""
    leading = [row for row in table.blank_rows if row < run.rows[0]]
    inside = [row for row in table.blank_rows if run.rows[0] < row < run.rows[-1]]
    if choice == "missing":
        inside = leading + inside
    is_margin = not table.header_row and len(leading) > 1  # such as the empty rows at the top of a sheet
    if leading and not choice and not is_margin:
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
    """Takes the states from the readings' numbers, where rows were deleted. Returns whether the numbers count rows."""
    steps = np.diff(numbers)
    if vocabulary.split_name(name)[0] == "cycle" or not len(steps) or not (steps >= 1).all() or np.median(steps) != 1:
        return False
    if (steps > 1).any():
        run.states = ["AB"[int(n)] for n in (numbers - numbers[0]) % 2]
        if run.times is None:
            run.times = numbers
        after = tuple(run.rows[:-1][steps > 1].tolist())
        run.findings.append(Finding("skipped-numbers", {"column": name}, rows=after))
    return True


def check_start(run: Run, table: Table, name: str) -> None:
    """Warns if text just above the readings may have been the first of them, which would swap A and B."""
    if vocabulary.is_named(name, vocabulary.SIDE_BY_SIDE):
        run.findings.append(Finding("named-like-a-state", {"column": name}))
    row = table.rows[0] - 1
    holds_names = row not in table.skipped
    if holds_names:
        is_surely_a_name = (
            len(table.names) > 1 or vocabulary.is_named(name, vocabulary.VALUE) or vocabulary.split_name(name)[1]
        )
        if is_surely_a_name:
            return
    above = table.skipped.get(row - 1 if holds_names else row)
    if above and above.kind == "above" and not COMMENT.match(above.text):
        run.findings.append(Finding("heading", rows=(row,)))


def _states_of_columns(names: list[str], unit: str, pattern: str) -> list[str]:
    if pattern:
        states = pattern_states(pattern)
        if len(names) % len(states):
            raise FileError(
                Option("pattern"), f" must name the state of each of the {len(names)} columns; it has {len(states)}."
            )
        return states * (len(names) // len(states))
    names = [without_number(name).removesuffix(f"[{unit}]").removesuffix(f"({unit})").strip() or name for name in names]
    stems = list(map(stem, names))
    counts = Counter(stems)
    are_replicates = len(counts) > 1 and (min(counts.values()) > 1 or set(map(str.upper, counts)) == {"A", "B"})
    return stems if are_replicates and len(counts) < len(names) else names


def interleave(run: Run, names: list[str], values: list[Parsed], pattern: str) -> None:
    count, cycles = len(values), len(run.rows)
    units = {parsed.unit for parsed in values} - {""}
    if len(units) > 1:
        raise ValueError(
            f"Columns {listed(names)} are in different units, {listed(sorted(units))}. Convert them to one."
        )
    states = _states_of_columns(names, run.unit, pattern)
    step = 0.0 if run.times is None else float(np.nanmedian(np.diff(run.times))) / count
    run.rearrange(np.repeat(np.arange(cycles), count))
    run.readings = np.column_stack([parsed.values for parsed in values]).ravel()
    run.states = list[str | None](states) * cycles
    run.notes.append(f"Each row is one cycle, read in the order {', '.join(states)}.")
    if run.times is not None:
        run.times += np.tile(step * np.arange(count), cycles)
        run.notes.append("A row has one time, so its readings are spread evenly over a typical cycle.")
