"""A file as named columns of text, with an account of every row that is not in them, and selections of its rows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..validation import Integers
from ..wording.audience import Option
from ..wording.findings import Finding, Reason
from ..wording.text import counted, listed
from . import vocabulary
from .labels import as_states, label_key
from .numbers import Parsed, parse_numbers
from .options import FileError
from .vocabulary import tidy


@dataclass
class RawRows:
    """A file's rows of cells, before its header is known."""

    cells: Iterator[list[str]]
    count: int
    description: str
    delimiter: str = ""
    keys: list[str] = field(default_factory=list)  # the names in a log of key=value pairs
    findings: list[Finding] = field(default_factory=list)
    merged: dict[int, list[int]] = field(default_factory=dict)  # as in Table


@dataclass
class Table:
    """Named columns of text. Rows are numbered from 1, as an editor or a spreadsheet shows them."""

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
        """The table of these rows. The columns `without` can no longer take a role unasked."""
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

    def numbers(self, j: int, decimal: str = "", unit_column: int | None = None) -> Parsed:
        """Column `j` as numbers. `decimal` is the decimal mark that the user gave, if any."""
        decimal = "point" if j in self.numeric else decimal
        units = None if unit_column is None else self.columns[unit_column]
        return parse_numbers(self.columns[j], self.names[j], decimal, self.decimal_hint, units, self.rows)

    def find(self, wanted: str) -> int:
        """The index of a column, given its name, its name without the unit, or its number."""
        for key in (str, lambda name: vocabulary.tidy(name).casefold(), lambda name: vocabulary.split_name(name)[0]):
            found = [j for j, name in enumerate(self.names) if key(name) == key(wanted)]
            if len(found) == 1:
                return found[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        raise ValueError(f"No single column is called {wanted!r}. The columns are: {listed(self.names, 30)}.")


def rows_where(table: Table, conditions: Sequence[str]) -> Table:
    """The rows that meet conditions COL=VALUE. Values for one column are alternatives; all columns must match.

    COL+=VALUE takes the empty cells below that value too, as `split_by` does.
    """
    wanted, columns, continued = defaultdict(set), [], set()
    for condition in conditions:
        name, sign, value = condition.partition("=")
        if not sign:
            raise FileError(Option("where"), f" takes a column and a value, as in run=2; got {condition!r}.")
        goes_on = name.endswith("+") and name not in table.names
        j = table.find(name.removesuffix("+").strip() if goes_on else name.strip())
        columns.append(j)
        wanted[j].add(label_key(value))
        continued |= {j} if goes_on else set()
    indices: Sequence[int] = range(len(table.rows))
    for j, values in wanted.items():
        cells = filled_down(table.columns[j]) if j in continued else table.columns[j]
        states = as_states(cells)[0]
        keys = {text: label_key(text or "") for text in {*cells, *states}}
        if absent := values - set(keys.values()):
            held = listed([state for state in dict.fromkeys(states) if state])
            raise ValueError(f"Column {table.names[j]} never holds {listed(sorted(absent))}. It holds: {held}.")
        indices = [i for i in indices if keys[cells[i]] in values or keys[states[i]] in values]
    if not wanted:
        return table
    if not indices:
        raise FileError(f"No row meets all of {listed(conditions)}. Give ", Option("where"), " for fewer columns.")
    chosen = table.select(indices, without=[j for j, values in wanted.items() if len(values) == 1])
    others = counted(len(table.rows) - len(indices), "row")
    chosen.notes = [*table.notes, f"{others} did not match {listed(conditions)}."]
    for condition, j in zip(conditions, columns, strict=True):
        if j not in continued and all(table.columns[j][i].strip() and _is_continued(table, j, i) for i in indices):
            remedy = [other.replace("=", "+=", 1) if other is condition else other for other in conditions]
            chosen.findings = [*table.findings, Finding("empty-below", {"column": table.names[j]}, {"where": remedy})]
    return chosen


def _is_continued(table: Table, j: int, index: int) -> bool:
    """Whether the cell below this one is empty."""
    return index + 1 < len(table.rows) and not table.columns[j][index + 1].strip()


def filled_down(cells: Sequence[str]) -> list[str]:
    """Each row's label, in its first spelling. An empty cell continues the one above it."""
    first: dict[str, str] = {}
    labels = {cell: first.setdefault(label_key(cell), tidy(cell)) for cell in dict.fromkeys(cells)}
    filled = [""]
    for cell in cells:
        filled.append(labels[cell] or filled[-1])
    return filled[1:]


def split_by(table: Table, names: Sequence[str], most: int) -> tuple[Table, dict[tuple[str, ...], list[int]]]:
    """The table with these columns spent, and for each combination of their labels, the indices of its rows."""
    columns = [table.find(name) for name in names]
    if twice := [j for j in columns if columns.count(j) > 1]:
        raise ValueError(f"Column {table.names[twice[0]]} is given two roles. Give each column one.")
    if not columns:
        return table, {(): list(range(len(table.rows)))}
    parts = defaultdict(list)
    for i, labels in enumerate(zip(*(filled_down(table.columns[j]) for j in columns), strict=True)):
        parts[labels].append(i)
    if len(parts) > most:
        raise ValueError(
            f"The labels in {listed(names)} split the file into {len(parts):,} parts, and the limit is {most:,}. "
            "Choose a column with fewer labels."
        )
    return replace(table, spent=table.spent | set(columns)), parts
