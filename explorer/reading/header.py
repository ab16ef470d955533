"""Finds where a table starts among titles and comments, and what its columns are called."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..wording.audience import Option
from . import vocabulary
from .body import Body, Row, cell_at, filled_width, is_comment_row, is_ruler, kind, says_no_reading
from .delimiters import COMMENT, SPACES, WIDE_SPACES
from .options import FileError

_MOST_METADATA = 30  # rows of numbers above the header
_ROWS_PER_METADATA = 3  # at most one in so many sound rows is taken for metadata
_STACK = 3  # rows of a header
_NAME_REACH = 3  # rows, from the first number on, in which a lone column's name may still stand
_MOSTLY_UNITS = 0.5  # a row with this share of units is not the row of names in a stack
_IN_BRACKETS = re.compile(r"[\[(].*[\])]")


@dataclass(frozen=True)
class Header:
    names: list[str]  # empty strings where the file has none
    index: int | None
    start: int  # the index of the first row of the body
    is_aligned: bool = True  # whether each name is sure to stand over its column


def find_header(head: Sequence[Row], delimiter: str, given_row: int | None = None) -> Header:
    """Finds the header. `given_row` is the row that the user named, counted from 1, or 0 for none."""
    if given_row is not None and given_row >= len(head):
        raise FileError(
            f"No rows follow row {given_row}; ", Option("header_row"), f" must be within the first {len(head) - 1:,}."
        )
    body = Body(head[given_row or 0 :])
    if given_row == 0:
        return Header([""] * body.width, None, 0)
    if given_row is not None:
        return _header_at(head, body, given_row - 1, delimiter)

    first = _first_data(head, body)
    index = _header_index(head, body, first)
    if index is not None:
        return _header_at(head, body, index, delimiter)

    if _numbers_its_rows(head, body, first):
        return Header(["", *head[first - 1][: body.width - 1]], first - 1, first)

    start = _start_without_header(head, body, first)
    if delimiter == ",":
        _refuse_split_decimals(head, body, start, first)
    return Header([""] * body.width, None, start)


def _first_data(head: Sequence[Row], body: Body) -> int:
    """The index of the first sound row of data."""
    sound = [i for i, row in enumerate(head) if body.is_sound(row)]
    return sound[_count_metadata(head, body, sound)] if sound else len(head)


def _count_metadata(head: Sequence[Row], body: Body, sound: Sequence[int]) -> int:
    """Counts the `sound` rows above a full row of new names. They are metadata, unless written just like the data."""
    if body.width <= 1:
        return 0
    most = min(len(sound) // _ROWS_PER_METADATA, _MOST_METADATA)
    for count in range(most, 0, -1):
        between = range(sound[count - 1] + 1, sound[count])
        if any(body.names_every_column(head[i]) and head[i] not in head[:i] for i in between):
            are_data = count > 1 and all(body.is_typical(head[i]) for i in sound[:count])
            return 0 if are_data else count
    return 0


def _header_index(head: Sequence[Row], body: Body, first: int) -> int | None:
    """The row that names the columns, sought upwards from the `first` row of data."""
    if body.width == 1:
        index = _last_index(head[: first + _NAME_REACH], _names_readings)
        if index is not None:
            return index
    units_index = None  # a row of units is the header only if nothing above it names the columns
    for i in reversed(range(first)):
        row = head[i]
        if is_comment_row(row) and not _comment_fits_columns(row, body, is_next_to_data=i == first - 1):
            continue
        if not _names_columns(head, body, i):
            continue
        if units_index is None and _is_units(row):
            units_index = i
            continue
        return _top_of_stack(head, body, i)
    return units_index


def _names_columns(head: Sequence[Row], body: Body, index: int) -> bool:
    if body.is_header(head[index]):
        return True
    if not body.may_be_names(head[index]):
        return False
    # Right under a header, it is a reading that failed.
    is_under_header = index > 0 and body.may_be_names(head[index - 1]) and filled_width(head[index - 1]) >= body.width
    return not is_under_header or any(vocabulary.is_named(cell, vocabulary.VALUE) for cell in head[index])


def _last_index(rows: Sequence[Row], matches: Callable[[Row], object]) -> int | None:
    return next((i for i in reversed(range(len(rows))) if matches(rows[i])), None)


def _names_readings(row: Row) -> bool:
    return vocabulary.is_named(cell_at(_uncommented(row), 0), vocabulary.VALUE)


def _comment_fits_columns(row: Row, body: Body, is_next_to_data: bool) -> bool:
    """Whether a comment could be the header: it has a cell for each column, or one more right above a wide table."""
    if body.width == 1:
        return False
    spare_cells = filled_width(row) - body.width
    if spare_cells == 1:
        return is_next_to_data and body.is_wide
    return spare_cells == 0


def _top_of_stack(head: Sequence[Row], body: Body, index: int) -> int:
    """The row of names in a header of several rows. A logger may put patchy rows of units and kinds under it."""
    if not body.is_wide:
        return index
    names = []
    for i in reversed(range(max(index - _STACK + 1, 0), index + 1)):
        row = head[i]
        if filled_width(row) > body.width or not (body.has_names(row) or body.is_part_of_header(row)):
            break
        if body.names_every_column(row) and not _is_units(row, _MOSTLY_UNITS):
            names.append(i)
    if not names or (names[0] != index and body.may_be_names(head[index]) and not body.is_header(head[index])):
        return index
    # Where the row next to the data is patchy, the header is a stack, and its names are at the top.
    return index if names[0] == index else names[-1]


def _numbers_its_rows(head: Sequence[Row], body: Body, first: int) -> bool:
    """Whether each row starts with its number, and no name stands above those numbers, as in R's files."""
    if first == 0 or not body.is_wide or filled_width(head[first - 1]) != body.width - 1:
        return False
    are_names = all(kind(cell) == "text" for cell in head[first - 1][: body.width - 1])
    return are_names and [cell_at(row, 0) for row in head[first : first + 3]] == ["1", "2", "3"]


def _start_without_header(head: Sequence[Row], body: Body, first: int) -> int:
    """The index of the table's first row. Damaged rows right above the `first` sound one belong to it."""
    start = first
    for i in reversed(range(first)):
        if body.is_damaged(head[i]):
            start = i
        elif filled_width(head[i]):
            return start
    return 0  # blank lines with no title above them may be lost readings


def _refuse_split_decimals(head: Sequence[Row], body: Body, start: int, first: int) -> None:
    """Raises if the header was passed over as too short because the last column was split at its decimal comma."""
    index = _last_index(head[:start], filled_width)
    if index is None or first == len(head):
        return
    name_count = filled_width(head[index])
    ends_in_two_integers = all(cell.strip().lstrip("+-").isdigit() for cell in head[first][-2:])
    if name_count == body.width - 1 and name_count > 1 and ends_in_two_integers:
        raise ValueError(
            f"The rows have one more cell than the header in row {index + 1}, as if commas were both decimal "
            "marks and separators. Save the file with semicolons or with decimal points."
        )


def _header_at(head: Sequence[Row], body: Body, index: int, delimiter: str) -> Header:
    """The names in row `index`, with the units under them, and where the data start."""
    row = _uncommented(head[index])
    name_count = filled_width(row)
    names = [cell_at(row, j) for j in range(max(name_count, body.width))]
    is_aligned = True
    if delimiter in (SPACES, WIDE_SPACES):
        if name_count == body.width - 1:
            names = _with_name_for_clock(names, body)
        width = max([body.width, *(len(row) for row in head if row[-1:] == [""])])  # a last column may be mostly blank
        names, is_aligned = names[:width], name_count <= width

    start = index + 1
    if start < len(head) and _is_units(head[start]) and not body.is_damaged(head[start]):
        units = [cell_at(head[start], j).strip("[]()-") for j in range(len(names))]
        names = [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)]
        start += 1
    start = _end_of_stack(head, body, index, start)
    if start < len(head) and is_ruler(head[start]):
        start += 1
    return Header(names, index, start, is_aligned)


def _with_name_for_clock(names: list[str], body: Body) -> list[str]:
    """Repeats the one name of a date and a clock time that were split at the space between them."""
    for j, found in body.values.items():
        if found == "moment" and body.values.get(j + 1) == "moment":
            return [*names[:j], names[j], *names[j:]]
    return names


def _end_of_stack(head: Sequence[Row], body: Body, index: int, start: int) -> int:
    """The first row from `start` on that is no further row of the header at `index`."""
    if not body.is_wide:
        return start
    limit = min(index + _STACK, len(head) - 1)
    while start < limit and (body.is_header(head[start]) or body.is_part_of_header(head[start])):
        if any(says_no_reading(cell_at(head[start], j)) for j in body.values):
            break
        start += 1
    return start


def _is_units(row: Row, share: float = 1) -> bool:
    """Whether at least this `share` of the cells are units. A dash stands for a column without one."""
    cells = [cell.strip() for cell in row if cell.strip(" -")]
    if not cells:
        return len(row) > 1 and "-" in "".join(row)
    units = [cell for cell in cells if vocabulary.KNOWN_UNIT.fullmatch(cell) or _IN_BRACKETS.fullmatch(cell)]
    return len(units) >= share * len(cells)


def _uncommented(row: Row) -> Row:
    if not is_comment_row(row):
        return row
    return [COMMENT.sub("", row[0], 1), *row[1:]]
