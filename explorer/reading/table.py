"""A file as named columns of text, with an account of every row that is not in them."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from ..validation import Integers
from ..wording.findings import Finding, Reason
from ..wording.text import listed
from . import words
from .numbers import Parsed, parse_numbers


@dataclass
class Table:
    """Rows are numbered from 1, as an editor or a spreadsheet shows them."""

    description: str
    names: list[str]
    is_named: list[bool]
    decimal_hint: str
    columns: list[list[str]]
    rows: list[int] = field(default_factory=list)
    damaged: dict[int, Reason] = field(default_factory=dict)  # by index: rows that hold a place but no data
    skipped: dict[int, Reason] = field(default_factory=dict)  # by row number: rows that hold no place
    blank_rows: list[int] = field(default_factory=list)
    header_row: int = 0
    head: list[list[str]] = field(default_factory=list)  # the file's first rows, to show
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    spent: frozenset[int] = frozenset()  # columns that have served to select the rows
    merged: dict[int, list[int]] = field(default_factory=dict)  # by column: rows that a cell above them spans
    rows_count_readings: bool = False  # so that a row that is missing is a reading that was dropped
    is_selection: bool = False  # of some of the file's rows
    is_reordered: bool = False  # so that only their times can show in which order the rows were read
    numeric: frozenset[int] = frozenset()  # columns that were stored as numbers, and so have no decimal mark in doubt

    def select(self, indices: Sequence[int], without: Collection[int] = ()) -> "Table":
        """These rows. The columns `without` can no longer take a role unasked."""
        rows = [self.rows[i] for i in indices]
        return replace(
            self,
            columns=[[column[i] for i in indices] for column in self.columns],
            rows=rows,
            damaged={k: self.damaged[i] for k, i in enumerate(indices) if i in self.damaged},
            blank_rows=[row for row in self.blank_rows if rows[0] < row < rows[-1]],
            spent=self.spent | set(without),
            is_selection=True,
        )

    def at(self, rows: Integers) -> "Table":
        """The rows with these numbers, each as often as it is named. A blank line takes the cells below it."""
        return self.select([min(bisect_left(self.rows, row), len(self.rows) - 1) for row in rows.tolist()])

    def numbers(self, j: int, decimal: str, unit_column: int | None = None) -> Parsed:
        """`decimal` is the user's word on the decimal mark, or empty."""
        return parse_numbers(
            self.columns[j],
            self.rows,
            self.names[j],
            decimal="point" if j in self.numeric else decimal,
            hint=self.decimal_hint,
            declared_unit=words.split_name(self.names[j])[1],
            units=None if unit_column is None else self.columns[unit_column],
        )

    def find(self, wanted: str) -> int:
        """A column by its name, its name without the unit, or its number."""
        for key in (str, lambda name: words.tidy(name).casefold(), lambda name: words.split_name(name)[0]):
            found = [j for j, name in enumerate(self.names) if key(name) == key(wanted)]
            if len(found) == 1:
                return found[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        raise ValueError(f"No single column is called {wanted!r}. The columns are: {listed(self.names, 30)}.")
