"""The times of the readings, from a column of numbers or of moments, or from a date, a clock and a fraction apart."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..validation import Array
from . import dates
from .numbers import Parsed
from .options import ReadOptions
from .table import Table

_SAMPLE = 200
_MILLISECONDS = re.compile(r"\bms|milli", re.IGNORECASE)


def _is_moment(cell: str) -> bool:
    return dates.is_moment(cell) or dates.is_compact(cell)


def _has_no_dates(cells: list[str]) -> bool:
    return not any(map(dates.has_date, cells[:20]))


def _per_second(name: str) -> int:
    return 1000 if _MILLISECONDS.search(name) else 1


def is_fraction(values: Array, name: str) -> bool:
    """Whether a column of this name can hold the fractions of a second."""
    known = values[~np.isnan(values)]
    return bool(known.size and known.min() >= 0 and known.max() < _per_second(name))


def _fraction(table: Table, j: int, options: ReadOptions) -> Parsed:
    name, parsed = table.names[j], table.numbers(j, options.decimal)
    if not is_fraction(np.abs(parsed.values), name):
        raise ValueError(f"As part of the time, column {name} must be a fraction of a second, or be named ms.")
    return replace(parsed, values=parsed.values / _per_second(name))


def _date_and_clock(date: str, clock: str) -> str:
    day = date.strip().removesuffix(" 00:00:00")  # a workbook's dates come with a time of midnight
    return f"{day} {clock.strip()}" if clock.strip() else ""


def _whole_times(table: Table, chosen: Sequence[int], options: ReadOptions) -> Parsed:
    name = " and ".join(table.names[j] for j in chosen)
    match sorted((table.columns[j] for j in chosen), key=_has_no_dates):
        case [days, clocks]:
            return dates.parse_moments(list(map(_date_and_clock, days, clocks)), name, options.date_order)
        case [cells]:
            sample = [cell for cell in cells[:_SAMPLE] if cell.strip()]
            if sum(map(_is_moment, sample)) > len(sample) / 2:
                return dates.parse_moments(cells, name, options.date_order)
            return table.numbers(chosen[0], options.decimal)
    raise ValueError("Of three columns for the time, one must be the date, one the clock and one a fraction.")


def read_times(table: Table, chosen: Sequence[int], options: ReadOptions) -> Parsed:
    fractions = [j for j in chosen[1:] if not any(map(_is_moment, table.columns[j][:_SAMPLE]))]
    if not fractions:
        return _whole_times(table, chosen, options)
    fraction = _fraction(table, fractions[-1], options)
    whole = _whole_times(table, [j for j in chosen if j != fractions[-1]], options)
    return replace(whole, values=whole.values + fraction.values, problems=fraction.problems | whole.problems)
