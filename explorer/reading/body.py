"""What a table's rows of data look like, and how another row compares with them."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from statistics import mode, multimode

from ..wording.audience import Option
from . import numbers, times, vocabulary
from .delimiters import is_comment, preamble_length
from .labels import stem
from .options import FileError

Row = Sequence[str]
_VALUE_KINDS = ("number", "moment")
_SAMPLE_ROWS = 200  # the most rows from which the columns' kinds and forms are judged
_NARROW = 2  # columns; in so few, a title or a remark can pass for a row of a header
_DIGITS = re.compile(r"\d+")
_NAME_WITH_NUMBER = re.compile(r"\d{1,3}[^\W\d]\w*")  # 13C, 1kg
_POWER_OF_TEN = re.compile(r"\d+[eE]\d+")
_STARTS_AS_NUMBER = re.compile(r"#?[-+−]?\d\S*")
_RULER = re.compile(r"[-=_#*+:]{5,}")


@lru_cache(maxsize=8192)
def kind(cell: str) -> str:
    if not cell.strip():
        return "empty"
    if times.is_moment(cell):  # first, since 08h01 would pass for a number with a unit
        return "moment"
    if numbers.is_number(cell):
        return "number"
    return "text"


def filled_width(row: Row) -> int:
    """The number of cells, without the empty ones at the end."""
    for j in reversed(range(len(row))):
        if row[j].strip():
            return j + 1
    return 0


def cell_at(row: Row, j: int) -> str:
    """The tidied cell, which is empty beyond the end of the row."""
    return vocabulary.tidy(row[j]) if j < len(row) else ""


def is_comment_row(row: Row) -> bool:
    return bool(row) and is_comment(row[0])


def is_ruler(row: Row) -> bool:
    return bool(_RULER.fullmatch("".join(row).replace(" ", "")))


def says_no_reading(cell: str) -> bool:
    return bool(vocabulary.NO_READING.fullmatch(cell))


def _form(cell: str) -> str:
    """How a value is written, whatever its sign and digits: -12.5 g has the form 0.0 g."""
    return _DIGITS.sub("0", cell.lstrip("+-−"))


def _label(row: Row, j: int) -> str:
    return stem(cell_at(row, j).casefold())


def _holds_value(row: Row) -> bool:
    return any(kind(cell) in _VALUE_KINDS for cell in row)


def _recurring_labels(rows: Sequence[Row], text_columns: Sequence[int]) -> dict[int, set[str]]:
    """For each column that has few different texts, those that occur more than once."""
    labels = {}
    for j in text_columns:
        counts = Counter(_label(row, j) for row in rows)
        if len(counts) <= len(rows) / 2:
            labels[j] = {label for label, count in counts.items() if label and count > 1}
    return labels


class Body:
    """What the rows of data look like, judged from the later rows of the file's head.

    `values`, `forms` and `labels` are by column: the kind of each column of numbers or moments, the ways in which
    its cells are written, and the labels of each column of labels.
    """

    def __init__(self, head: Sequence[Row]) -> None:
        data = [row for row in head if not is_comment_row(row) and _holds_value(row)]
        if not data:
            how = "The file should have one reading to a row. If it has, say what is between its cells, with "
            raise FileError(f"No row holds a number. {how}", Option("delimiter"), ".")
        trusted = data[preamble_length(len(data)) :]
        sample = trusted[-_SAMPLE_ROWS:]
        self.width = max(multimode(map(filled_width, sample)))
        kinds = [mode(kind(cell_at(row, j)) for row in sample) for j in range(self.width)]
        self.values = {j: found for j, found in enumerate(kinds) if found in _VALUE_KINDS}
        later = sample[1:] or sample  # the first row may be a header with a number in it
        self.forms = {j: {_form(cell_at(row, j)) for row in later} for j in self.values}
        text_columns = [j for j, found in enumerate(kinds) if found == "text"]
        self.labels = _recurring_labels(data, text_columns)

    @property
    def is_wide(self) -> bool:
        return self.width > _NARROW

    def _has_usual_form(self, row: Row, j: int) -> bool:
        return _form(cell_at(row, j)) in self.forms[j]

    def _kind(self, row: Row, j: int) -> str:
        """The kind of a cell, where 13C and 1kg count as names unless the column's numbers are written like that."""
        cell = cell_at(row, j)
        may_be_name = _NAME_WITH_NUMBER.fullmatch(cell) and not _POWER_OF_TEN.fullmatch(cell)
        if may_be_name and not self._has_usual_form(row, j):
            return "text"
        return kind(cell)

    def _has_label(self, row: Row) -> bool:
        return any(_label(row, j) in known for j, known in self.labels.items())

    def is_sound(self, row: Row) -> bool:
        """Whether it is a row of data with every value in place, and a known label if the table has labels."""
        if any(self._kind(row, j) != usual for j, usual in self.values.items()):
            return False
        if is_comment_row(row):
            return False
        return not self.labels or self._has_label(row)

    def is_typical(self, row: Row) -> bool:
        """Whether the row's values are written in the same forms as those of the later rows."""
        return all(self._has_usual_form(row, j) for j in self.values) and filled_width(row) == self.width

    def is_damaged(self, row: Row) -> bool:
        """Whether it is a row of data with an unreadable cell. Taking that for a title would swap the states."""
        if self.width <= 1:
            return self._is_damaged_reading(row)
        if self._has_label(row):
            return True
        first_column_has_values = 0 in self.values
        return first_column_has_values and self._kind(row, 0) == self.values[0]

    def _is_damaged_reading(self, row: Row) -> bool:
        """Whether the row of a one-column table is empty, a garbled number, or a word for a lost reading."""
        if row == [""]:
            return True
        cell = cell_at(row, 0)
        if _STARTS_AS_NUMBER.fullmatch(cell) and kind(cell) != "moment":
            is_name = self._kind(row, 0) != kind(cell)
            if not is_name:
                return True
        if cell == "x" or is_ruler(row):  # a column's name and a line under it, though both match NO_READING
            return False
        return says_no_reading(cell)

    def is_header(self, row: Row) -> bool:
        return self.has_names(row) and not self.is_damaged(row)

    def may_be_names(self, row: Row) -> bool:
        """Whether words stand over all the values, even if one is also a label, as `sample` may be."""
        cells = [cell_at(row, j) for j in self.values]
        are_words = all(cell and self._kind(row, j) == "text" for j, cell in zip(self.values, cells, strict=True))
        are_failures = all(says_no_reading(cell) or _STARTS_AS_NUMBER.fullmatch(cell) for cell in cells)
        return self.width > 1 and are_words and not are_failures and not is_ruler(row)

    def is_part_of_header(self, row: Row) -> bool:
        """Whether the row holds only words and blanks, as a logger's rows of units and of kinds do."""
        if not filled_width(row) or filled_width(row) > self.width or _holds_value(row) or self._has_label(row):
            return False
        return not any(says_no_reading(cell_at(row, j)) for j in self.values)

    def has_names(self, row: Row) -> bool:
        """Whether names stand where the data have values, as far as the last column of values."""
        last_value = max(self.values, default=0)
        if not cell_at(row, last_value) or is_ruler(row):
            return False
        kinds = {j: self._kind(row, j) for j in self.values}
        has_values = any(found in _VALUE_KINDS for found in kinds.values())
        if not has_values:
            return True
        named = [j for j, found in kinds.items() if found == "text"]
        return self._numbers_are_names(row, named)

    def _numbers_are_names(self, row: Row, named: Sequence[int]) -> bool:
        """Whether the numbers in a row name channels, beside the columns of values that are `named` in words."""
        has_enough_words = 0 in named if 0 in self.values else len(named) > 1
        if not has_enough_words:
            return False
        if any(says_no_reading(cell_at(row, j)) for j in named):
            return False
        if self.labels and not self._has_label(row):
            return True
        return not any(self._has_usual_form(row, j) for j in self.values if j not in named)

    def names_every_column(self, row: Row) -> bool:
        """Whether the row is a header, not commented out, with a different name for each column."""
        names = {cell_at(row, j) for j in range(self.width)}
        if len(names) != self.width:
            return False
        if "" in names or any(map(says_no_reading, names)):
            return False
        return self.is_header(row) and not is_comment_row(row)
