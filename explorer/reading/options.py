"""The user's answers to what a file leaves open, and the error that asks for one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..wording.text import listed

NO_COLUMN = "none"
CHOICES = {"decimal": ("point", "comma"), "date_order": ("dmy", "mdy", "ymd"), "blank_lines": ("missing", "skip")}


@dataclass(frozen=True)
class ReadOptions:
    """Columns go by name or by number from 1. Whatever is left empty is worked out from the file."""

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


class AmbiguousFileError(ValueError):
    """The file can be read in ways that give different numbers. `option` names the option to set."""

    def __init__(self, question: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(question, option, choices)
        self.question, self.option, self.choices = question, option, tuple(choices)

    def __str__(self) -> str:
        return f"{self.question} Settle it with --{self.option.replace('_', '-')}, one of: {listed(self.choices, 30)}."


def written_ranges(ranges: Iterable[range]) -> str:
    return ",".join(f"{rows[0]}-{rows[-1]}" if len(rows) > 1 else str(rows[0]) for rows in ranges if rows)


def row_ranges(text: str) -> tuple[range, ...]:
    """
    >>> row_ranges("4, 7-9")
    (range(4, 5), range(7, 10))
    """
    ranges = []
    for part in text.replace(",", " ").replace("–", "-").split():
        ends = part.split("-")
        if len(ends) > 2 or not all(end.isdecimal() for end in ends) or int(ends[0]) > int(ends[-1]):
            raise ValueError(f"Rows to exclude must be row numbers or ranges, such as 4, 7-9; got {part!r}.")
        ranges.append(range(int(ends[0]), int(ends[-1]) + 1))
    return tuple(ranges)
