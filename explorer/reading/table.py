"""A file as named columns of text, with an account of every row that is not in them."""

import csv
import gc
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice

from .. import validation
from ..validation import Progress
from ..wording.text import listed
from . import delimiters, numbers, source, words, workbook
from .header import Header, find_header, kind
from .options import CHOICES, ReadOptions

PREVIEW_ROWS = 6
_CHUNK = 2000
_SPECIAL_START = re.compile(r"\n[ \t]*([#%/!;*\n]|[Ee][Rr][Rr])")


@dataclass
class Table:
    """Rows are numbered from 1, as an editor or a spreadsheet shows them."""

    description: str
    names: list[str]
    is_named: list[bool]
    decimal_hint: str
    columns: list[list[str]]
    rows: list[int] = field(default_factory=list)
    damaged: dict[int, str] = field(default_factory=dict)  # by index: rows that hold a place but no data
    skipped: dict[int, str] = field(default_factory=dict)  # by row number: rows that hold no place
    blank_rows: list[int] = field(default_factory=list)
    header_row: int = 0
    head: list[list[str]] = field(default_factory=list)  # the file's first rows, to show
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    spent: frozenset[int] = frozenset()  # columns that have served to select the rows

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


@contextmanager
def _collector_paused() -> Iterator[None]:
    """It would walk the growing columns again and again, and find nothing to free."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _shown(row: list[str]) -> str:
    return words.quoted(" ".join(cell.strip() for cell in row if cell.strip()), 200)


def _add_row(table: Table, number: int, row: list[str], header: list[str], spaced: bool) -> None:
    width, problem = len(table.names), ""
    if not "".join(row).strip():
        if not (width == 1 and row == [""] and not spaced):  # only "" is an empty cell for certain
            table.blank_rows.append(number)
            return
    elif [cell.strip() for cell in row] == header:
        table.skipped[number] = "the header again"
        return
    elif delimiters.is_comment(row[0]):
        cells = [delimiters.COMMENT.sub("", row[0], 1), *row[1:]]
        if len(cells) != width or not any(map(numbers.is_number, cells)):
            table.skipped[number] = f"a comment: {_shown(row)}"
            return
        problem = "it is commented out"
    elif spaced and row[0].casefold() in ("err", "error"):  # its code would pass for a reading
        problem = "it is an error message"
    elif (spaced and len(row) != width) or any(map(numbers.is_number, row[width:])):
        problem = f"it has {len(row)} cells where {width} are expected"
    if problem:
        table.damaged[len(table.rows)] = f"{problem}: {_shown(row)}"
    table.rows.append(number)
    for j, column in enumerate(table.columns):
        column.append(row[j] if j < len(row) and not problem else "")


def _fill(table: Table, rows: Iterator[list[str]], start: int, header: list[str], spaced: bool) -> Iterator[int]:
    """Add the rows, and say now and then how far it has got."""
    while chunk := list(islice(rows, _CHUNK)):
        source.check_rows(start + len(chunk))
        columns = list(zip(*chunk, strict=True)) if set(map(len, chunk)) == {len(table.names)} else []
        firsts = "\n".join(("", *columns[0], "")) if columns else ""
        if columns and not _SPECIAL_START.search(firsts) and not (header and header[0] and header[0] in firsts):
            table.rows.extend(range(start + 1, start + len(chunk) + 1))
            for column, cells in zip(table.columns, columns, strict=True):
                column.extend(cells)
        else:
            for number, row in enumerate(chunk, start + 1):
                _add_row(table, number, row, header, spaced)
        start += len(chunk)
        yield start


def _drop_footer(table: Table) -> None:
    """Totals and remarks under the data, which would otherwise pass for readings."""
    for _ in range(min(20, len(table.rows) - 2)):
        row, index = [column[-1] for column in table.columns], len(table.rows) - 1
        j = next((j for j, cell in enumerate(row) if cell.strip()), 0)
        word = words.tidy(row[j]).casefold()
        is_new = word not in {words.tidy(cell).casefold() for cell in table.columns[j][-200:-1]}
        if is_new and words.SUMMARY.fullmatch(word):
            reason = f"a summary under the table: {_shown(row)}"
        elif is_new and not {*map(kind, row)} & {"number", "moment"}:
            reason = table.damaged.get(index, f"no reading, and under the table: {_shown(row)}")
        else:
            return
        table.damaged.pop(index, None)
        table.skipped[table.rows.pop()] = reason
        for column in table.columns:
            column.pop()


def _empty_table(description: str, header: Header, head: list[list[str]], delimiter: str) -> Table:
    if len(header.names) > source.MAX_COLUMNS:
        raise ValueError(f"The file has over {source.MAX_COLUMNS} columns. It should have one reading to a row.")
    names = [name or f"column {j}" for j, name in enumerate(header.names, 1)]
    names = [f"{name} (column {j})" if names.count(name) > 1 else name for j, name in enumerate(names, 1)]
    cells = [cell.strip() for row in head[header.start :][:100] for cell in row]
    commas = [cell for cell in cells if re.fullmatch(r"[-+−]?\d+,\d+\s*[^\d.,]*", cell)]
    # Semicolons separate where the comma is the decimal mark; elsewhere, 1,234 proves nothing.
    hint = "," if any(delimiter == ";" or not re.search(r",\d{3}(?!\d)", cell) for cell in commas) else ""
    is_named = [bool(name) and header.is_aligned for name in header.names]
    table = Table(
        description,
        names,
        is_named,
        hint,
        [[] for _ in names],
        header_row=(header.index or 0) + (header.index is not None),
    )
    table.head = [row[: len(names)] for row in head[: header.start + PREVIEW_ROWS]]
    if not header.is_aligned:
        table.warnings.append(
            f"Row {table.header_row} has more names than there are columns, so they may be misplaced."
        )
    for i, row in enumerate(head[: header.start]):
        if not "".join(row).strip():
            table.skipped[i + 1] = "blank"
        elif i != header.index:
            table.skipped[i + 1] = f"above the table: {_shown(row)}"
    return table


def _single_row(head: list[list[str]]) -> list[list[str]]:
    """An instrument's buffer, sent as one line, as rows. A row ends where the units begin to repeat."""
    filled = [row for row in head if "".join(row).strip()]
    if len(filled) != 1 or sum(map(numbers.is_number, filled[0][:9])) < 4:
        return []
    cells = filled[0][: len(filled[0]) - (not filled[0][-1].strip())]
    units = [re.sub(r".*\d\s*", "", cell) for cell in cells[:24]]
    width = next((k for k in range(1, len(units) // 2 + 1) if units[k:] == units[:-k]), 1)
    return [cells[start : start + width] for start in range(0, len(cells), width)]


@_collector_paused()
def read_table(data: bytes, options: ReadOptions | None = None, progress: Progress = validation.no_progress) -> Table:
    options = options or ReadOptions()
    for name, allowed in CHOICES.items():
        if getattr(options, name):
            validation.one_of(name, getattr(options, name), allowed)
    if options.header_row is not None:
        validation.whole("--header-row", options.header_row, 0)
    source.check_size(len(data))
    if not data.strip():
        raise ValueError("The file is empty.")
    typical, warnings = "", []
    if data.startswith(workbook.SIGNATURES):
        sheet = workbook.read_sheet(data, options.sheet)
        rows, total, warnings = iter(sheet.rows), len(sheet.rows), sheet.warnings
        description, delimiter = f"sheet {sheet.name} of a workbook", ""
    else:
        text, encoding = source.decode(data)
        total = text.count("\n") + 1
        source.check_rows(total)
        text, typical = delimiters.without_keys(text)
        above = (options.header_row or 1) - 1
        body = text.split("\n", above)[-1] if 0 < above < total - 1 else text
        delimiter = delimiters.find_delimiter(body, options.decimal)
        rows = delimiters.split_rows(text, delimiter)
        layout = f"split at {delimiters.NAMES.get(delimiter, repr(delimiter))}"
        description = f"{encoding} text, {'one column' if delimiter == delimiters.ONE_COLUMN else layout}"
    try:
        head = list(islice(rows, delimiters.HEAD))
        if (unfolded := _single_row(head)) and options.header_row is None:
            rows, total = iter(unfolded), len(unfolded)
            head, delimiter = list(islice(rows, delimiters.HEAD)), delimiters.ONE_COLUMN
            description += ", all in one line, whose readings count as rows"
        header = find_header([row[: source.MAX_COLUMNS + 1] for row in head], delimiter, options.header_row)
        if typical and header.index is None:
            keys = [cell.rpartition("=")[0] for cell in next(delimiters.split_rows(typical, delimiter))]
            header = replace(header, names=(keys + header.names)[: len(header.names)])
        if header.index is not None:
            description += f", with names in row {header.index + 1}"
        table = _empty_table(description, header, head, delimiter)
        table.warnings += warnings
        names = [] if header.index is None else [cell.strip() for cell in head[header.index]]
        spaced = delimiter in (delimiters.SPACES, delimiters.WIDE_SPACES)
        for done in _fill(table, chain(head[header.start :], rows), header.start, names, spaced):
            progress(min(done / total, 1))
    except csv.Error as error:
        raise ValueError(f"The file is not a readable table ({error}). Check it for a stray quotation mark.") from None
    _drop_footer(table)
    if not table.rows:
        raise ValueError("No table of readings was found. The file should have one reading to a row.")
    return table
