"""From a file's bytes to its table."""

import csv
import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice

from .. import validation
from ..validation import Progress
from ..wording.audience import Option
from ..wording.findings import Finding, Reason
from . import delimiters, source, vocabulary, workbook
from .body import filled_width
from .footer import drop_footer
from .header import Header, find_header
from .numbers import is_number
from .options import CHOICES, ReadOptions
from .table import RawRows, Table

PREVIEW_ROWS = 6
_CHUNK = 2000
_FEWEST_IN_BUFFER = 4  # numbers among a lone line's first nine cells
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,\d+\s*[^\d.,]*")
_THOUSANDS_COMMA = re.compile(r",\d{3}(?!\d)")
_SPECIAL_START = re.compile(r"\n[ \t]*([#%/!;*\n]|[Ee][Rr][Rr])")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pauses the garbage collector, which would walk the growing columns again and again, and free nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _why_skipped(row: list[str], header: list[str], width: int) -> Reason | None:
    """Why a row among the data holds no place in the sequence."""
    if [cell.strip() for cell in row] == header:
        return Reason("header")
    if delimiters.is_comment(row[0]):
        cells = [delimiters.COMMENT.sub("", row[0], 1), *row[1:]]
        if len(cells) != width or not any(map(is_number, cells)):
            return Reason("comment", vocabulary.joined(row))
    return None


def _why_damaged(row: list[str], width: int, spaced: bool) -> Reason | None:
    """Why a row that holds a place gives no data."""
    if delimiters.is_comment(row[0]):
        return Reason("commented-out", vocabulary.joined(row))
    if spaced and row[0].casefold() in ("err", "error"):  # its code would pass for a reading
        return Reason("error-message", vocabulary.joined(row))
    if (spaced and (len(row) < width or any(row[width:]))) or any(map(is_number, row[width:])):
        return Reason("cell-count", vocabulary.joined(row), expected=str(width), found=str(len(row)))
    return None


def _add_row(table: Table, number: int, row: list[str], header: list[str], spaced: bool) -> None:
    width = len(table.names)
    is_empty_cell = width == 1 and row == [""] and not spaced  # the line is "", so it is no blank line
    if not "".join(row).strip() and not is_empty_cell:
        table.blank_rows.append(number)
        return
    if not is_empty_cell and (reason := _why_skipped(row, header, width)):
        table.skipped[number] = reason
        return
    if reason := _why_damaged(row, width, spaced):
        table.damaged[len(table.rows)] = reason
        row = []
    table.rows.append(number)
    for j, column in enumerate(table.columns):
        column.append(row[j] if j < len(row) else "")


def _plain_columns(chunk: list[list[str]], header: list[str], width: int) -> list[tuple[str, ...]] | None:
    """The chunk's columns, if every row is surely an ordinary one. That spares looking at each."""
    if set(map(len, chunk)) != {width}:
        return None
    columns = list(zip(*chunk, strict=True))
    firsts = "\n".join(("", *columns[0], ""))
    may_repeat_header = bool(header) and header[0] != "" and header[0] in firsts
    return None if may_repeat_header or _SPECIAL_START.search(firsts) else columns


def _fill(table: Table, rows: Iterator[list[str]], start: int, header: list[str], spaced: bool) -> Iterator[int]:
    """Adds the rows to the table, and yields the number done after each chunk."""
    while chunk := list(islice(rows, _CHUNK)):
        source.check_rows(start + len(chunk))
        if columns := _plain_columns(chunk, header, len(table.names)):
            table.rows.extend(range(start + 1, start + len(chunk) + 1))
            for column, cells in zip(table.columns, columns, strict=True):
                column.extend(cells)
        else:
            for number, row in enumerate(chunk, start + 1):
                _add_row(table, number, row, header, spaced)
        start += len(chunk)
        yield start


def _decimal_hint(rows: list[list[str]], delimiter: str) -> str:
    """A comma, if the first rows show decimal commas. 1,234 counts as one only between semicolons."""
    commas = [cell for row in rows[:100] for cell in row if _DECIMAL_COMMA.fullmatch(cell.strip())]
    if delimiter != ";":
        commas = [cell for cell in commas if not _THOUSANDS_COMMA.search(cell)]
    return "," if commas else ""


def _empty_table(rows: RawRows, header: Header, head: list[list[str]]) -> Table:
    if len(header.names) > source.MAX_COLUMNS:
        raise ValueError(f"The file has over {source.MAX_COLUMNS} columns. It should have one reading to a row.")
    names = vocabulary.told_apart([name or f"column {j}" for j, name in enumerate(header.names, 1)])
    table = Table(
        rows.description,
        names,
        is_named=[bool(name) and header.is_aligned for name in header.names],
        decimal_hint=_decimal_hint(head[header.start :], rows.delimiter),
        columns=[[] for _ in names],
        head=[row[: len(names)] for row in head[: header.start + PREVIEW_ROWS]],
        findings=rows.findings,
        merged=rows.merged,
    )
    if header.index is not None:
        table.header_row = header.index + 1
        table.description += f", with names in row {table.header_row}"
    if not header.is_aligned:
        table.findings.insert(0, Finding("misplaced-names", rows=(table.header_row,)))
    for i, row in enumerate(head[: header.start]):
        if not "".join(row).strip():
            table.skipped[i + 1] = Reason("blank")
        elif i != header.index:
            table.skipped[i + 1] = Reason("above", vocabulary.joined(row))
    return table


def _text_rows(data: bytes, options: ReadOptions) -> RawRows:
    text, encoding = source.decode(data)
    count = text.count("\n") + 1
    source.check_rows(count)
    text, keyed_line = delimiters.without_keys(text)
    above = (options.header_row or 1) - 1
    from_header = text.split("\n", above)[-1] if 0 < above < count - 1 else text
    if options.delimiter:
        delimiter = delimiters.given_delimiter(options.delimiter)
    else:
        delimiter = delimiters.find_delimiter(from_header, options.decimal)
    layout = f"split at {delimiters.NAMES.get(delimiter, repr(delimiter))}"
    if delimiter == delimiters.ONE_COLUMN:
        layout = "one column"
    keys = [cell.rpartition("=")[0] for cell in next(delimiters.split_rows(keyed_line, delimiter), [])]
    return RawRows(delimiters.split_rows(text, delimiter), count, f"{encoding} text, {layout}", delimiter, keys)


def _unfolded(head: list[list[str]]) -> list[list[str]]:
    """An instrument's buffer, sent as one line, as rows; none for any other file. A row ends where the units repeat."""
    filled = [row for row in head if filled_width(row)]
    if len(filled) != 1 or sum(map(is_number, filled[0][:9])) < _FEWEST_IN_BUFFER:
        return []
    cells = filled[0] if filled[0][-1].strip() else filled[0][:-1]
    units = [re.sub(r".*\d\s*", "", cell) for cell in cells[:24]]
    width = next((k for k in range(1, len(units) // 2 + 1) if units[k:] == units[:-k]), 1)
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def _as_table(rows: RawRows, header_row: int | None, progress: Progress) -> Table:
    head = list(islice(rows.cells, delimiters.HEAD))
    if header_row is None and (lines := _unfolded(head)):
        description = f"{rows.description}, all in one line, whose readings count as rows"
        rows = RawRows(
            iter(lines), len(lines), description, delimiters.ONE_COLUMN, rows.keys, rows.findings, rows.merged
        )
        head = list(islice(rows.cells, delimiters.HEAD))
    header = find_header([row[: source.MAX_COLUMNS + 1] for row in head], rows.delimiter, header_row)
    if header.index is None:
        header = replace(header, names=(rows.keys + header.names)[: len(header.names)])
    table = _empty_table(rows, header, head)
    names = [] if header.index is None else [cell.strip() for cell in head[header.index]]
    spaced = rows.delimiter in (delimiters.SPACES, delimiters.WIDE_SPACES)
    for done in _fill(table, chain(head[header.start :], rows.cells), header.start, names, spaced):
        progress(min(done / rows.count, 1))
    drop_footer(table)
    return table


def _check(data: bytes, options: ReadOptions) -> None:
    for name, allowed in CHOICES.items():
        if getattr(options, name):
            validation.one_of(name, getattr(options, name), allowed)
    if options.header_row is not None:
        validation.whole(Option("header_row"), options.header_row, 0)
    source.check_size(len(data))
    if not data.strip():
        raise ValueError("The file is empty.")


@_collector_paused()
def read_table(data: bytes, options: ReadOptions | None = None, progress: Progress = validation.no_progress) -> Table:
    options = options or ReadOptions()
    _check(data, options)
    try:
        is_workbook = data.startswith(workbook.SIGNATURES)
        rows = workbook.read_sheet(data, options.sheet) if is_workbook else _text_rows(data, options)
        table = _as_table(rows, options.header_row, progress)
    except csv.Error as error:
        raise ValueError(f"The file is not a readable table ({error}). Check it for a stray quotation mark.") from None
    if not table.rows:
        raise ValueError("No table of readings was found. The file should have one reading to a row.")
    return table
