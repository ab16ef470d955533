"""The times of the readings: from numbers, from dates and clock times, or from a date, a clock and a fraction apart."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime

import numpy as np

from ..validation import Array
from ..wording.findings import Finding, Reason
from ..wording.text import quoted
from .numbers import Parsed
from .options import AmbiguousFileError, ReadOptions
from .table import Table

_DAY = 86400
_ALMOST_A_YEAR = 360  # days
_LONGEST_DATE = 31  # characters; a longer text with a month in it is a remark
_CLOCK = re.compile(
    r"(?:T|\bat )?(?<![\d:])(\d{1,4}):(\d\d)(?::(\d\d(?:[.,]\d+|:\d{1,3}(?!\d))?))?\s*([ap]\.? ?m\b\.?)?\s*"
    r"(Z\b|(?:UTC|GMT)?\s?[-+]\d\d(?::?\d\d)?(?!\d)|(?-i:UTC|GMT|[A-Z]{1,4}[TZ])\b)?",
    re.IGNORECASE,
)
_NUMERIC_DATE = re.compile(r"(?:[a-z]+\.?,? )?(\d{1,4})([-./]) ?(\d{1,2})\2 ?(\d{4}|\d{1,2})\.?", re.IGNORECASE)
# In English, German and French.
_MONTHS = """
    jan january januar janv janvier, feb february februar févr février, mar march mär mrz märz mars,
    apr april avr avril, may mai, jun june juni juin, jul july juli juil juillet, aug august août,
    sep sept september septembre, oct october okt oktober octobre, nov november novembre,
    dec december dez dezember déc décembre
"""
_MONTH_OF = {name: names.split()[0] for names in _MONTHS.split(",") for name in names.split()}
_MONTH_NAME = re.compile(rf"(?<![^\W\d])({'|'.join(_MONTH_OF)})(?![^\W\d])\.?", re.IGNORECASE)
_SHORT_DATE = re.compile(r"\d\d[-/ ][^\W\d]+[-/ ]\d\d")
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[T _-]?([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?)(Z?))?")
# Other ways to write a moment, and how they are put into a form that the rest understands.
_OTHER_FORMS = [
    (re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일] ?"), r"\1-\2-\3 "),
    (re.compile(r"(?<![\d.,])(\d\d?) ?h ?(\d\d)$"), r"\1:\2"),  # 08h01
    (re.compile(r"^(\d\d?:\d\d[.,]\d+)$"), r"0:\1"),  # minutes and seconds, as a stopwatch has them
]
_ISO_LINES = re.compile(r"(?:\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,18})?+)?+Z?\n)++", re.ASCII)
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONE_HOURS |= {"MEZ": 1, "MESZ": 2}
_ZONE_HOURS |= {"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}
_SAMPLE = 200  # cells, by which a column is judged
_MILLISECONDS = re.compile(r"\bms|milli", re.IGNORECASE)


def _split(cell: str) -> tuple[str, re.Match[str] | None]:
    """The date's text and the clock time."""
    for form, usual in _OTHER_FORMS:
        cell = form.sub(usual, cell)
    if compact := _COMPACT.fullmatch(cell):
        cell = compact.expand(r"\1-\2-\3 \4:\5:\6\7" if compact[4] else r"\1-\2-\3")
    clock = _CLOCK.search(cell)
    return (cell[: clock.start()] + cell[clock.end() :] if clock else cell).strip(" ,_"), clock


def _in_english(text: str) -> str:
    return _MONTH_NAME.sub(lambda month: f" {_MONTH_OF[month[1].casefold()]} ", text)


def has_date(cell: str) -> bool:
    day = _split(cell.strip())[0]
    if numeric := _NUMERIC_DATE.fullmatch(day):
        return len(numeric[1]) == 4 or len(numeric[4]) > 1
    return bool(_MONTH_NAME.search(day) and re.search(r"\d", day) and len(day) <= _LONGEST_DATE)


def has_clock(cell: str) -> bool:
    return _split(cell.strip())[1] is not None


def is_moment(cell: str) -> bool:
    if _COMPACT.fullmatch(cell.strip()) and not re.search("[T _-]", cell.strip()):
        return False  # a plain number, unless its column is named as a time
    day, clock = _split(cell.strip())
    return has_date(cell) or (clock is not None and not day)


def _zone_hours(zone: str) -> float:
    """How far the zone is ahead of UTC, or of its own standard time if it is not known."""
    if signed := re.search(r"([-+])(\d\d):?(\d\d)?", zone):
        hours = int(signed[2]) + int(signed[3] or 0) / 60
        return hours if signed[1] == "+" else -hours
    daylight = 1 if zone.endswith("DT") else 0
    return _ZONE_HOURS.get(zone.upper(), daylight)


def _clock_seconds(clock: re.Match[str] | None) -> float:
    if clock is None:
        return 0.0
    whole, _, milliseconds = (clock[3] or "0").replace(",", ".").partition(":")
    hours, minutes = int(clock[1]), int(clock[2])
    seconds = float(whole) + int(milliseconds or 0) / 1000
    if minutes > 59 or seconds >= 61:  # a minute may have a leap second
        return math.nan
    if half_day := clock[4]:
        hours %= 12
        if half_day[0] in "pP":
            hours += 12
    ahead = _zone_hours(clock[5]) if clock[5] else 0
    return (hours - ahead) * 3600 + minutes * 60 + seconds


def _day_number(text: str, order: str) -> float:
    from dateutil import parser

    with suppress(ValueError, OverflowError):
        # dateutil would quietly swap an impossible day and month, so numeric dates are taken strictly.
        if numeric := _NUMERIC_DATE.fullmatch(text):
            own_order = "ymd" if len(numeric[1]) == 4 else order
            parts = dict(zip(own_order, map(int, numeric.group(1, 3, 4)), strict=True))
            year = parts["y"] if parts["y"] > 99 else parser.parserinfo().convertyear(parts["y"])
            return date(year, parts["m"], parts["d"]).toordinal()
        if has_date(text):
            day = parser.parse(_in_english(text), default=datetime(2000, 1, 1), yearfirst=order == "ymd", ignoretz=True)
            return day.toordinal()
    return math.nan


def _possible_orders(texts: Sequence[str], given: str) -> tuple[list[str], str]:
    """The orders of day, month and year that the texts allow, and a text in which that order matters."""
    numeric = [match for match in map(_NUMERIC_DATE.fullmatch, texts) if match and len(match[1]) < 4]
    if given:
        return [given], numeric[0][0] if numeric else ""
    if numeric:
        year_may_lead = all(match[2] != "." and len(match[4]) < 4 for match in numeric)
        return ["dmy", "mdy", "ymd"] if year_may_lead else ["dmy", "mdy"], numeric[0][0]
    if short := next(filter(_SHORT_DATE.fullmatch, texts), ""):
        return ["dmy", "ymd"], short
    return ["dmy"], ""


def _elapsed(days: Array) -> Array:
    known = days[~np.isnan(days)]
    return known - known[:1]


def _day_numbers(texts: Sequence[str], name: str, given_order: str) -> tuple[Array, str]:
    """Days for each text, and the order of day and month if it mattered."""
    distinct = list(dict.fromkeys(texts))
    orders, example = _possible_orders(distinct, given_order)
    days = {order: np.array([_day_number(text, order) for text in distinct], dtype=float) for order in orders}
    fewest_failures = min(np.isnan(numbers).sum() for numbers in days.values())
    spans = {order: _elapsed(numbers) for order, numbers in days.items() if np.isnan(numbers).sum() == fewest_failures}
    first = next(iter(spans))
    if "ymd" in spans and first != "ymd" and np.ptp(spans["ymd"]) > _ALMOST_A_YEAR > np.ptp(spans[first]):
        del spans["ymd"]  # it would put a year between consecutive days
    if any(not np.array_equal(span, spans[first]) for span in spans.values()):
        question = f"In column {name}, day, month and year could be in more than one order, as in {quoted(example)}."
        raise AmbiguousFileError(question, "date_order", list(spans))
    lookup = dict(zip(distinct, days[first].tolist(), strict=True))
    return np.array([lookup[text] for text in texts]), first if example and len(spans) == 1 else ""


def _iso_seconds(cells: Sequence[str]) -> Array | None:
    """Seconds from the first cell, by NumPy's quick parser. None unless all are in ISO 8601, without an offset."""
    lines = "\n".join(cells) + "\n"
    if not _ISO_LINES.fullmatch(lines):  # NumPy would warn of anything that follows the seconds
        return None
    texts = [cell.removesuffix("Z") for cell in cells] if "Z" in lines else cells
    has_nanoseconds = max(map(len, cells[:_SAMPLE])) > len("2000-01-01T00:00:00.000000Z")
    with suppress(ValueError):
        stamps = np.array(texts, "datetime64[ns]" if has_nanoseconds else "datetime64[us]")
        return (stamps - stamps[0]) / np.timedelta64(1, "s")
    return None


def _about_zones(zones: set[str], name: str) -> tuple[Finding, ...]:
    if len(zones) <= 1 or zones <= set(_ZONE_HOURS):
        return ()
    is_daylight = len({re.sub("[SD]T$", "", zone) for zone in zones}) == 1
    return (Finding("time-zones", {"column": name, "zones": sorted(zones), "is_daylight": is_daylight}),)


def parse_moments(cells: Sequence[str], name: str, order: str = "") -> Parsed:
    if (seconds := _iso_seconds(cells)) is not None:
        return Parsed(seconds, {}, "s")
    texts, clocks = zip(*(_split(cell.strip()) for cell in cells), strict=True)
    seconds = np.array(list(map(_clock_seconds, clocks)))
    has_day = np.array(list(map(bool, texts)))
    note = ""
    if has_day.sum() > len(texts) / 2:
        days, order = _day_numbers(texts, name, order)
        seconds += (days - days[np.isnan(days).argmin()]) * _DAY
        if order:
            note = f"Dates are read in the order {order}."
    else:
        seconds[has_day | np.array([clock is None for clock in clocks])] = math.nan
        known = ~np.isnan(seconds)
        midnights = np.cumsum(np.diff(seconds[known], prepend=seconds[known][:1]) < -_DAY / 2)
        seconds[known] += midnights * _DAY
        if midnights.any():
            note = "The times have no date, and are taken to run on past midnight."
    problems = {i: Reason("not-a-time", cells[i], name) for i in np.flatnonzero(np.isnan(seconds)).tolist()}
    zones = {clock[5] for clock in clocks if clock and clock[5] and clock[5].isalpha()}
    return Parsed(seconds, problems, "s", note, _about_zones(zones, name))


def _may_be_moment(cell: str) -> bool:
    return is_moment(cell) or bool(_COMPACT.fullmatch(cell.strip()))


def _has_no_dates(cells: list[str]) -> bool:
    return not any(map(has_date, cells[:20]))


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
            return parse_moments(list(map(_date_and_clock, days, clocks)), name, options.date_order)
        case [cells]:
            sample = [cell for cell in cells[:_SAMPLE] if cell.strip()]
            if sum(map(_may_be_moment, sample)) > len(sample) / 2:
                return parse_moments(cells, name, options.date_order)
            return table.numbers(chosen[0], options.decimal)
    raise ValueError("Of three columns for the time, one must be the date, one the clock and one a fraction.")


def read_times(table: Table, chosen: Sequence[int], options: ReadOptions) -> Parsed:
    fractions = [j for j in chosen[1:] if not any(map(_may_be_moment, table.columns[j][:_SAMPLE]))]
    if not fractions:
        return _whole_times(table, chosen, options)
    fraction = _fraction(table, fractions[-1], options)
    whole = _whole_times(table, [j for j in chosen if j != fractions[-1]], options)
    return replace(whole, values=whole.values + fraction.values, problems=fraction.problems | whole.problems)
