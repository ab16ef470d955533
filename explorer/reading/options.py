"""The user's answers to what a file leaves open, and the error that asks for one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from .. import validation
from ..validation import fill_defaults
from ..wording.audience import COMMAND, Audience, Option, OptionError, as_typed
from ..wording.text import listed

NO_COLUMN = "none"
ROWS = "rows"  # as the time: the rows' numbers
CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "blank_lines": ("missing", "skip"),
    "labels": ("as-written", "merged"),
}
_ROW_RANGE = re.compile(r"(\d+)(?:-(\d+))?")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. `explorer.analyse` describes each field, and whatever is left empty is worked out.

    Columns go by name or by number from 1.

    >>> ReadOptions(value="mass", exclude="4, 7-9").exclude
    (range(4, 5), range(7, 10))
    """

    value: tuple[str, ...] = ()  # several for states side by side
    state: str = ""
    time: tuple[str, ...] = ()  # a date, a clock time and a fraction of a second may stand apart
    sigma_column: str = ""
    drift_column: tuple[str, ...] = ()
    exclude: tuple[range, ...] = ()  # row numbers in the file
    decimal: str = ""
    date_order: str = ""
    blank_lines: str = ""
    sheet: str = ""
    pattern: str = ""  # the states of unlabelled readings
    group: str = ""  # the column that tells runs apart
    where: tuple[str, ...] = ()  # COL=VALUE
    header_row: int | None = None  # 0 for none
    delimiter: str = ""  # comma, semicolon, tab, bar, space or none, or the character itself
    labels: str = ""
    by: tuple[str, ...] = ()  # the columns whose labels each get a result of their own
    exclude_in: tuple[str, ...] = ()  # FILE:ROWS, where there are several files

    def __post_init__(self) -> None:
        """Normalises the fields: one name becomes a tuple of one, and rows become ranges."""
        fill_defaults(self)
        for name in (each.name for each in fields(self) if each.default == () and each.name != "exclude"):
            given = getattr(self, name)
            names = [given] if isinstance(given, str | int) else given
            object.__setattr__(self, name, tuple(str(each) for each in names if each != ""))
        object.__setattr__(self, "group", _one_group(self.group))
        for name in ("state", "sigma_column", "sheet"):
            object.__setattr__(self, name, str(getattr(self, name)))
        object.__setattr__(self, "exclude", _as_rows(self.exclude))


class FileError(OptionError):
    """A file cannot be read as asked. Its message names options by their flags, unless told otherwise."""

    audience: Audience = COMMAND


class AmbiguousFileError(FileError):
    """The file can be read in ways that give different numbers. `option` is to be set to one of the `choices`.

    >>> import explorer
    >>> try:
    ...     explorer.analyse(explorer.analysis.Source("run.csv", b"x,y\\n5.1,7.7\\n3.2,6.1\\n5.4,7.9\\n3.3,6.0"))
    ... except AmbiguousFileError as error:
    ...     print(error.option, error.choices)
    value ('x', 'y')
    """

    def __init__(self, question: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(question, option, choices)
        self.question, self.option, self.choices = question, option, tuple(choices)

    def words(self, audience: Audience) -> str:
        return f"{self.question} Settle it with {audience.option(self.option)}, one of: {listed(self.choices, 30)}."


def written_ranges(ranges: Iterable[range]) -> str:
    return as_typed([rows for rows in ranges if rows])


def nothing_to_exclude(row: int, first: int, last: int) -> ValueError:
    return ValueError(f"Row {row} holds no reading to exclude; they are in rows {first} to {last}.")


def row_ranges(text: str) -> tuple[range, ...]:
    """
    >>> row_ranges("4, 7-9")
    (range(4, 5), range(7, 10))
    """
    ranges = []
    for part in text.replace(",", " ").replace("–", "-").split():
        match = _ROW_RANGE.fullmatch(part)
        rows = range(int(match[1]), int(match[2] or match[1]) + 1) if match else None
        if not rows:
            raise ValueError(f"Rows to exclude must be row numbers or ranges, such as 4, 7-9; got {part!r}.")
        ranges.append(rows)
    return tuple(ranges)


def _one_group(given: Any) -> str:
    names = list(map(str, given if isinstance(given, list | tuple) else [given]))
    if len(set(names)) > 1:
        raise FileError(
            Option("group"),
            f" takes one column, and combines its runs; got {listed(names)}. For a result for each combination of "
            "labels, give the columns with ",
            Option("by"),
            ".",
        )
    return names[0] if names else ""


def _row_number(value: Any) -> int:
    return validation.whole("Each row to exclude", value, 0)


def _as_rows(given: str | int | range | Iterable[int | range]) -> tuple[range, ...]:
    if isinstance(given, str):
        return row_ranges(given)
    parts = [given] if isinstance(given, range) or not isinstance(given, Iterable) else given
    return tuple(part if isinstance(part, range) else range(_row_number(part), int(part) + 1) for part in parts)


def as_ranges(rows: Iterable[int]) -> tuple[range, ...]:
    """
    >>> as_ranges([7, 4, 8, 9])
    (range(4, 5), range(7, 10))
    """
    ranges: list[range] = []
    for row in sorted(set(rows)):
        if ranges and ranges[-1].stop == row:
            ranges[-1] = range(ranges[-1].start, row + 1)
        else:
            ranges.append(range(row, row + 1))
    return tuple(ranges)
