"""Totals, statistics and remarks under the data, which would otherwise pass for readings."""

import re
from contextlib import suppress

import numpy as np

from ..validation import Array
from ..wording.findings import Finding, Reason
from . import vocabulary
from .body import kind
from .numbers import parse_numbers
from .table import Table

_LONGEST_FOOTER = 20  # rows
_RECENT = 200  # rows, with which one under the table is compared
_MOST_STATISTICS = 6
_FEWEST_SUMMARISED = 4
_TELLING_DIGITS = 3  # fewer could match a statistic by chance
_REACH = 0.25  # of a column's range, by which a drift may carry one more reading beyond it
_NUMBERING = "0123456789 -_.#"  # what may follow a label's stem
_PLAIN_NUMBER = re.compile(r"\s*[-+−]?(\d*)[.,]?(\d*)(?:[eE]([-+]?\d+))?")


def _values(cells: list[str], table: Table) -> Array:
    return parse_numbers(cells, "", "", table.decimal_hint, None, range(len(cells))).values


def _fits_the_run(table: Table, label: str, earlier: list[str]) -> bool:
    """Whether the last row is a reading, although its `label` is also the name of a statistic.

    It is if it continues the `earlier` labels' numbering, as Std 4 does. Otherwise it must have the same kinds of
    cell as a reading, and each number must lie among the others without being a statistic of them, or of one label's.
    """
    stems, stem = np.array([other.rstrip(_NUMBERING) for other in earlier]), label.rstrip(_NUMBERING)
    last_plain = max((i for i, other in enumerate(earlier) if not vocabulary.SUMMARY.fullmatch(other)), default=0)
    is_reading = np.isin(stems, stems[: last_plain + 1])
    if stem != label and stem in stems[is_reading]:
        return True
    columns = [(np.array(column[-_RECENT:-1])[is_reading], column[-1]) for column in table.columns]
    if is_reading.sum() < _FEWEST_SUMMARISED:
        return False
    labels = [np.char.rstrip(cells, _NUMBERING) for cells, _ in columns if kind(cells[-1]) == "text"]
    groups = [np.ones(is_reading.sum(), bool), *(own == name for own in labels for name in set(own))]
    for cells, last in columns:
        if kind(cells[-1]) == "number":
            parsed = _values([*cells.tolist(), last], table)
            above, value = parsed[:-1], parsed[-1]
            low, high = np.nanmin(above), np.nanmax(above)
            is_among = low - _REACH * (high - low) <= value <= high + _REACH * (high - low)
            if not is_among or (high > low and any(_sums_up(last, value, above[group]) for group in groups)):
                return False
        elif kind(cells[-1]) not in ("empty", kind(last)):
            return False
    return True


def _why_footer(table: Table) -> Reason | None:
    """Why the table's last row is not part of it."""
    row = [column[-1] for column in table.columns]
    j = next((j for j, cell in enumerate(row) if cell.strip()), 0)
    *earlier, label = (vocabulary.tidy(cell).casefold() for cell in table.columns[j][-_RECENT:])
    if label in earlier:
        return None
    if vocabulary.SUMMARY.fullmatch(label):
        with suppress(ValueError):  # numbers that cannot be read
            if _fits_the_run(table, label, earlier):
                return None
        return Reason("summary", vocabulary.joined(row))
    if not {*map(kind, row)} & {"number", "moment"}:
        return table.damaged.get(len(table.rows) - 1, Reason("under", vocabulary.joined(row)))
    return None


def _last_place(cell: str) -> float:
    match = _PLAIN_NUMBER.match(cell)
    assert match  # every part of it is optional
    return 10.0 ** np.clip(int(match[3] or 0) - len(match[2]), -300, 300)


def _sums_up(cell: str, value: float, values: Array) -> bool:
    """Whether it is a statistic of the values to its last digit. They may have had more digits than were saved."""
    values = values[~np.isnan(values)]
    if len(values) <= 1:
        return False
    count, spread = len(values), values.std(ddof=1)
    summaries = [values.mean(), np.median(values), values.sum(), values.min(), values.max(), np.ptp(values), count]
    statistics = np.array([*summaries, spread, spread**2, values.std(), spread / count**0.5])
    return bool(np.abs(statistics - value).min() <= _last_place(cell) + 1e-9 * abs(value))


def _is_unlike(cells: list[str], values: Array, count: int) -> bool:
    """Whether one of the last `count` cells has more decimals than the others, or lies far outside their range."""
    is_above = np.arange(len(cells)) < len(cells) - count
    known = ~np.isnan(values)
    above = values[known & is_above]
    if len(above) < _FEWEST_SUMMARISED:
        return False
    finest = min(_last_place(cells[i]) for i in np.flatnonzero(known & is_above))
    for i in np.flatnonzero(known & ~is_above):
        is_far = abs(values[i] - above.mean()) > 2 * np.ptp(above)
        is_telling = count > 1 or abs(values[i]) >= 10 ** (_TELLING_DIGITS - 1) * _last_place(cells[i])
        if is_telling and (is_far or _last_place(cells[i]) < finest):
            return True
    return False


def _are_statistics(table: Table, j: int, count: int) -> bool:
    """Whether each of the column's last `count` cells is empty, or a statistic of those above to its last digit."""
    values = table.numbers(j).values
    written = [i for i in range(-count, 0) if not np.isnan(values[i])]
    if np.sum(~np.isnan(values[:-count])) < _FEWEST_SUMMARISED:
        return not written
    return all(_sums_up(table.columns[j][i], values[i], values[:-count]) for i in written)


def _count_statistics(table: Table) -> int:
    """How many rows at the end, with no word to say so, hold the mean, the standard deviation and the like."""
    recent = {}
    for j, column in enumerate(table.columns):
        with suppress(ValueError):
            cells = column[-_RECENT:]
            recent[j] = cells, _values(cells, table)
    for count in range(min(_MOST_STATISTICS, len(table.rows) - _FEWEST_SUMMARISED), 0, -1):
        first_row = [column[-count] for column in table.columns]
        # A row with a label or a time of its own is a reading.
        if {*map(kind, first_row)} - {"number", "empty"} or not any(_is_unlike(*own, count) for own in recent.values()):
            continue
        with suppress(ValueError):
            if all(_are_statistics(table, j, count) for j in recent):
                return count
    return 0


def _drop_last_row(table: Table, reason: Reason) -> None:
    table.damaged.pop(len(table.rows) - 1, None)
    table.skipped[table.rows.pop()] = reason
    for column in table.columns:
        column.pop()


def drop_footer(table: Table) -> None:
    for _ in range(min(_LONGEST_FOOTER, len(table.rows) - 2)):
        reason = _why_footer(table)
        if reason is None:
            break
        _drop_last_row(table, reason)
    if count := _count_statistics(table):
        table.findings.append(Finding("summary-rows", rows=tuple(table.rows[-count:]), is_note=True))
        for _ in range(count):
            _drop_last_row(table, Reason("summary", vocabulary.joined([column[-1] for column in table.columns])))
