"""Finds where a table starts among titles and comments, and what its columns are called."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from . import dates, numbers, words
from .delimiters import COMMENT, SPACES, WIDE_SPACES, is_comment, preamble_length
from .labels import stem

Row = Sequence[str]
_MOST_METADATA = 30
_STACK = 3  # rows of a header


@dataclass(frozen=True)
class Header:
    names: list[str]  # empty strings where the file has none
    index: int | None
    start: int  # the index of the first row of the body
    is_aligned: bool = True  # whether each name is sure to stand over its column


@lru_cache(maxsize=8192)
def kind(cell: str) -> str:
    if not cell.strip():
        return "empty"
    return "number" if numbers.is_number(cell) else "moment" if dates.is_moment(cell) else "text"


def _filled(row: Row) -> int:
    return next((j + 1 for j in reversed(range(len(row))) if row[j].strip()), 0)


def _cell(row: Row, j: int) -> str:
    return words.tidy(row[j]) if j < len(row) else ""


def _form(cell: str) -> str:
    return re.sub(r"\d+", "0", cell.lstrip("+-−"))


class _Body:
    """What the rows of data look like, judged from the later rows of the file's head."""

    def __init__(self, head: Sequence[Row]) -> None:
        data = [row for row in head if not (row and is_comment(row[0])) and {*map(kind, row)} & {"number", "moment"}]
        if not data:
            raise ValueError("No row holds a number. The file should have one reading to a row.")
        sample = data[preamble_length(len(data)) :][-200:]
        self.width = max(Counter(map(_filled, sample)).items(), key=lambda item: item[::-1])[0]
        kinds = [Counter(kind(_cell(row, j)) for row in sample).most_common(1)[0][0] for j in range(self.width)]
        self.values = {j: found for j, found in enumerate(kinds) if found in ("number", "moment")}
        self.forms = {j: {_form(_cell(row, j)) for row in sample[1:] or sample} for j in self.values}
        self.labels = {}
        for j in (j for j, found in enumerate(kinds) if found == "text"):
            counts = Counter(stem(_cell(row, j).casefold()) for row in data)
            if len(counts) <= len(data) / 2:
                self.labels[j] = {label for label, count in counts.items() if count > 1}

    def _kind(self, row: Row, j: int) -> str:
        """13C and 1kg are names, unless the column's numbers are written like that."""
        cell = _cell(row, j)
        is_name = re.fullmatch(r"\d{1,3}[^\W\d]\w*", cell) and not re.fullmatch(r"\d+[eE]\d+", cell)
        return "text" if is_name and _form(cell) not in self.forms[j] else kind(cell)

    def _has_label(self, row: Row) -> bool:
        return any(stem(_cell(row, j).casefold()) in known - {""} for j, known in self.labels.items())

    def is_sound(self, row: Row) -> bool:
        matches = all(self._kind(row, j) == found for j, found in self.values.items())
        return matches and not (row and is_comment(row[0])) and (not self.labels or self._has_label(row))

    def is_typical(self, row: Row) -> bool:
        """Written just as the later rows are."""
        return all(_form(_cell(row, j)) in self.forms[j] for j in self.values) and _filled(row) == self.width

    def names_every_column(self, row: Row) -> bool:
        cells = {_cell(row, j) for j in range(self.width)}
        is_full = len(cells) == self.width and not any(not cell or words.NO_READING.fullmatch(cell) for cell in cells)
        return is_full and self.is_header(row) and not self.is_damaged(row) and not is_comment(row[0])

    def is_damaged(self, row: Row) -> bool:
        """A row of data with a cell that cannot be read. Taking it for a title would swap the states."""
        if self.width > 1:
            first = next(iter(self.values), 0)
            return self._has_label(row) or (first == 0 in self.values and self._kind(row, 0) == self.values[0])
        cell = _cell(row, 0)
        garbled = re.fullmatch(r"#?[-+−]?\d\S*", cell) and kind(cell) != "moment" and self._kind(row, 0) == kind(cell)
        return bool(garbled or (words.NO_READING.fullmatch(cell) and cell != "x" and not _is_ruler(row)) or row == [""])

    def is_header(self, row: Row) -> bool:
        last = _cell(row, max(self.values, default=0))
        kinds = [self._kind(row, j) for j in self.values]
        names = [j for j, found in zip(self.values, kinds, strict=True) if found == "text"]
        # A channel may go by a number, beside columns that go by words.
        is_mixed = 0 in names or (len(names) > 1 and 0 not in self.values)
        is_mixed &= not any(words.NO_READING.fullmatch(_cell(row, j)) for j in names)
        is_unlike = all(_form(_cell(row, j)) not in self.forms[j] for j in self.values if j not in names)
        is_mixed &= is_unlike or (bool(self.labels) and not self._has_label(row))
        return bool(last) and (set(kinds) <= {"text", "empty"} or is_mixed) and not _is_ruler(row)


def _is_ruler(row: Row) -> bool:
    return bool(re.fullmatch(r"[-=_#*+:]{5,}", "".join(row).replace(" ", "")))


def _is_units(row: Row, share: float = 1) -> bool:
    cells = [cell.strip() for cell in row if cell.strip(" -")]
    is_unit = [bool(words.KNOWN_UNIT.fullmatch(cell) or re.fullmatch(r"[\[(].*[\])]", cell)) for cell in cells]
    return (bool(cells) or (len(row) > 1 and "-" in "".join(row))) and sum(is_unit) >= share * len(is_unit)


def _uncommented(row: Row) -> list[str]:
    return [COMMENT.sub("", row[0], 1) if is_comment(row[0]) else row[0], *row[1:]] if row else []


def _top_of_stack(head: Sequence[Row], body: _Body, index: int) -> int:
    """A logger may put patchy rows of units and kinds between the names and the numbers."""
    for i in range(index, max(index - _STACK, -1), -1) if body.width > 2 else ():
        if _filled(head[i]) > body.width or not body.is_header(head[i]):
            break
        if body.names_every_column(head[i]) and not _is_units(head[i], 0.5):
            return i
    return index


def _header_index(head: Sequence[Row], body: _Body, first: int) -> int | None:
    if body.width == 1:
        named = [
            i for i, row in enumerate(head[: first + 3]) if words.is_named(_cell(_uncommented(row), 0), words.VALUE)
        ]
        if named and _cell(head[named[-1]], 0):
            return named[-1]
    found = None
    for i in reversed(range(first)):
        row = head[i]
        if (
            row
            and is_comment(row[0])
            and (body.width == 1 or _filled(row) - body.width not in (0, i == first - 1 and body.width > 2))
        ):
            continue
        if body.is_header(row) and not body.is_damaged(row):
            if not _is_units(row) or found is not None:
                return _top_of_stack(head, body, i)
            found = i  # a row of units, unless nothing above it names the columns
    return found


def _first_data(head: Sequence[Row], body: _Body) -> int:
    """A few rows of numbers above a full row of new names are metadata."""
    sound = [i for i, row in enumerate(head) if body.is_sound(row)]
    for count in reversed(range(1, min(len(sound) // 3, _MOST_METADATA) + 1) if body.width > 1 else ()):
        between = range(sound[count - 1] + 1, sound[count])
        if any(body.names_every_column(head[i]) and head[i] not in head[:i] for i in between):
            is_data = count > 1 and all(body.is_typical(head[i]) for i in sound[:count])
            return sound[0 if is_data else count]
    return sound[0] if sound else len(head)


def find_header(head: Sequence[Row], delimiter: str, given_row: int | None = None) -> Header:
    """`given_row` is the user's word, counted from 1, or 0 for none."""
    if given_row is not None and given_row >= len(head):
        raise ValueError(f"No rows follow row {given_row}; --header-row must be within the first {len(head) - 1:,}.")
    body = _Body(head[given_row or 0 :])
    if given_row == 0:
        return Header([""] * body.width, None, 0)
    first = given_row or _first_data(head, body)
    index = given_row - 1 if given_row else _header_index(head, body, first)
    if index is None:
        start = first
        for i in reversed(range(first)):
            if body.is_damaged(head[i]):
                start = i
            elif _filled(head[i]):
                if delimiter == "," and _filled(head[i]) == body.width - 1 > 1 and _ends_in_two_integers(head[first:]):
                    raise ValueError(
                        f"The rows have one more cell than the header in row {i + 1}, as if commas were both decimal "
                        "marks and separators. Save the file with semicolons or with decimal points."
                    )
                break
        return Header([""] * body.width, None, start)

    row, start = _uncommented(head[index]), index + 1
    names, is_aligned = [_cell(row, j) for j in range(max(_filled(row), body.width))], True
    if delimiter in (SPACES, WIDE_SPACES):
        moments = [j for j in body.values if body.values[j] == "moment" == body.values.get(j + 1)]
        if moments and _filled(row) == body.width - 1:  # one name for a date and a clock time
            names.insert(moments[0], names[moments[0]])
        names, is_aligned = names[: body.width], _filled(row) <= body.width
    if start < len(head) and _is_units(head[start]) and not body.is_damaged(head[start]):
        units = [_cell(head[start], j).strip("[]()-") for j in range(len(names))]
        names, start = (
            [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)],
            start + 1,
        )
    last = min(index + _STACK, len(head) - 1)
    while body.width > 2 and start < last and body.is_header(head[start]) and not body.is_damaged(head[start]):
        if any(words.NO_READING.fullmatch(_cell(head[start], j)) for j in body.values):
            break
        start += 1
    return Header(names, index, start + (start < len(head) and _is_ruler(head[start])), is_aligned)


def _ends_in_two_integers(rows: Sequence[Row]) -> bool:
    return bool(rows) and all(cell.strip().lstrip("+-").isdigit() for cell in rows[0][-2:])
