"""Splits text into rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest
from statistics import mean, median, mode

from ..wording.audience import Option
from ..wording.text import quoted
from . import numbers, times, vocabulary
from .options import CHOICES, AmbiguousFileError, FileError

HEAD = 1000  # rows that are examined to find the layout
SPACES = " "
WIDE_SPACES = "  "
ONE_COLUMN = "\x1f"
NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", SPACES: "spaces", WIDE_SPACES: "spaces"}
BY_NAME = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": SPACES, "none": ONE_COLUMN}
COMMENT = re.compile(r"\s*[#%/!;*]+")

_HEAD_CHARACTERS = 1000 * HEAD  # these three bound the work on a file with very long lines
_LINE_CHARACTERS = 10_000
_KEY_CHARACTERS = 100_000
_FEW_ROWS = 5  # too few to spare any as a preamble
_NEARLY_ALL = 0.8  # the share of cells that must agree, so that a few damaged ones do not decide
_ONE_UNIT_SHARE = 0.7  # a word that follows this share of the readings is their unit, not a state
_FEWEST_COUNTS = 3  # fewer rising numbers are not taken for a counter
_SIDE_SPREAD = 2  # readings side by side: the right column's greatest is at most so many times its least,
_SIDE_RATIO = 1.5  # and the two columns' medians are within this factor
_MOST_UNKEYED_CELLS = 2  # with more, it is a table with remarks in one of its columns

_DECLARED = re.compile(r'"?sep=([^\w\n"])')
_DIGIT = re.compile(r"\d")
_DETACHED_SIGN = re.compile(r"(?<!\S)([-+−]) +(?=\d)")
_TOKEN = re.compile(r'"[^"]*"|[^ \t\n]+(?: [\[(][^\])]*[\])])?')
_WIDE_GAP = re.compile(r" {2,}|\t")
_DASHED_NAMES = re.compile(r"(?<=[A-Za-z.])--+(?=[A-Za-z])")
_COMMENT_MARK_OR_DASH = re.compile(r"^\s*[#%/!;*]+|-")
_KEY = re.compile(r"([^\W\d][\w.\[\]/]*) ?= ?")
_SEPARATOR = re.compile(r"[,;\t]")
_QUOTED = re.compile(r'"[^"]*"')
_QUOTED_NUMBER = re.compile(r'"\s*[-+−]?\d')
_NUMERIC_LINE = re.compile(r"\s*[-+−]?\s*\d|.*\d,\d")
_INTEGER_PAIR = re.compile(r"[-+−]?(\d+),(\d+)")
_LEADING_ZERO = re.compile(r"[-+−]?\d+,0\d+(\.\d+)?")
_DECIMAL_NUMBER = re.compile(r"[-+−]?\d*[.,]\d+([eE][-+]?\d+)?")
_MARK_AFTER_COMMA = re.compile(r",.*[.,]")
_SPACE_AFTER_LETTER = re.compile(r"(?<=[^\W\d]) (?=\w)")
_SPACED_NUMBERS = re.compile(r"\d [-+−]?\d")


def preamble_length(rows: int) -> int:
    """How many of the first rows with numbers to distrust when judging the layout."""
    return rows // 3 if rows > _FEW_ROWS else 0


def is_comment(cell: str) -> bool:
    return bool(COMMENT.match(cell)) and not vocabulary.NO_READING.fullmatch(cell.strip())


def _head(text: str) -> list[str]:
    lines = text[:_HEAD_CHARACTERS].split("\n")
    return [line[:_LINE_CHARACTERS] for line in lines[:HEAD]]


def _tokens(line: str, wide: bool = False) -> list[str]:
    """The cells between spaces; if `wide`, a single space does not separate."""
    if len(_DASHED_NAMES.findall(line)) > 1:  # a header such as "#--Date----Time----Value"
        line = _COMMENT_MARK_OR_DASH.sub(" ", line)
        wide = False
    line = _DETACHED_SIGN.sub(r"\1", line.strip())
    cells = _WIDE_GAP.split(line) if wide else _TOKEN.findall(line)
    return [cell.strip('"') for cell in cells]


def _most(answers: Iterable[bool]) -> bool:
    """As `all`, for more than half."""
    return mean(answers) > 1 / 2


def _are_units(cells: Sequence[str]) -> bool:
    units = [cell for cell in cells if vocabulary.KNOWN_UNIT.fullmatch(cell)]
    return len(units) > _NEARLY_ALL * len(cells)


def without_keys(text: str) -> tuple[str, str]:
    """For a log of key=value pairs: the text without the keys, and a typical line with them."""
    lines = [line for line in _head(text[:_KEY_CHARACTERS]) if line.strip() and not is_comment(line)]
    if not lines:
        return text, ""
    keys = [tuple(_KEY.findall(line)) for line in lines]
    common, count = Counter(keys).most_common(1)[0]
    if not common or count < max(2, len(lines) / 2):
        return text, ""
    typical = lines[keys.index(common)]
    unkeyed = [cell for cell in _SEPARATOR.split(typical) if "=" not in cell]
    if len(unkeyed) > _MOST_UNKEYED_CELLS:
        return text, ""
    any_key = "|".join(map(re.escape, common))
    key_and_equals = re.compile(rf"(?<![\w.])(?:{any_key}) ?= ?")
    return key_and_equals.sub("", text), _KEY.sub(r"\1=", typical)


def given_delimiter(word: str) -> str:
    delimiter = BY_NAME.get(word, "\t" if word == r"\t" else word)
    if len(delimiter) > 1 or delimiter in '"\r\n':
        raise FileError(Option("delimiter"), f" must be one character, or one of {', '.join(BY_NAME)}; got {word!r}.")
    return delimiter


def find_delimiter(text: str, decimal: str) -> str:
    """What separates the cells. `decimal` is the user's word on the decimal mark, or empty."""
    if declared := _DECLARED.match(text):
        return declared[1]
    data, titles = _data_and_titles(text)
    if _mix_tabs_and_spaces(data):
        return SPACES
    if _tabs_match_header(data, titles):
        return "\t"
    for delimiter in ";\t|":
        # A mark that leaves no number in any line belongs to a remark.
        if _is_in_most_lines(delimiter, data) and _has_number(data, delimiter):
            return delimiter
    if _is_in_most_lines(",", data) and _comma_separates(data, titles, decimal):
        return ","
    if _most(map(numbers.is_number, data)) and not _unit_is_label(data):
        return ONE_COLUMN
    if _have_wide_gaps(data):
        return WIDE_SPACES
    if _most(len(_tokens(line)) > 1 for line in data):
        return SPACES
    return ONE_COLUMN


def _data_and_titles(text: str) -> tuple[list[str], list[str]]:
    """The lines that can be trusted to be data, and those before the last of them that may be titles or a header."""
    lines = [_mask_quotes(line) for line in _head(text)]
    # A semicolon at the start may follow an empty cell, so it does not make a comment here.
    lines = [line for line in lines if line.strip() and not is_comment(line.lstrip(";"))]
    with_digits = [i for i, line in enumerate(lines) if _DIGIT.search(line)]
    if not with_digits:
        raise ValueError("The file holds no numbers. It should have one reading to a row.")
    trusted = with_digits[preamble_length(len(with_digits)) :]
    data = [lines[i] for i in trusted]
    titles = [line for line in lines[: trusted[-1]] if not _NUMERIC_LINE.match(line)]
    return data, titles


def _mask_quotes(line: str) -> str:
    """Hides the delimiters within quotation marks, but not that the line holds a number."""
    mask = "0" if _QUOTED_NUMBER.search(line) else "x"
    return _QUOTED.sub(mask, line)


def _mix_tabs_and_spaces(data: Sequence[str]) -> bool:
    """Whether most lines have tabs, but also measured numbers with only spaces between them."""

    def holds_several(cell: str) -> bool:
        parts = cell.split()
        has_decimals = any(map(_DECIMAL_NUMBER.fullmatch, parts))
        return len(parts) > 1 and has_decimals and all(map(numbers.is_number, parts)) and not numbers.is_number(cell)

    return _most("\t" in line.strip() and any(map(holds_several, line.split("\t"))) for line in data)


def _tabs_match_header(data: Sequence[str], titles: Sequence[str]) -> bool:
    """Whether the header has as many tabs as every line. Then even those at the lines' ends separate cells."""
    counts = {title.strip().count("\t") for title in titles if ";" not in title and "," not in title} - {0}
    own = {line.count("\t") for line in data}
    return len(own) == 1 and own <= counts


def _is_in_most_lines(delimiter: str, data: Sequence[str]) -> bool:
    lines = [line.replace(",\t", ",") for line in data]  # a tab after a comma is padding
    if delimiter == "\t":
        lines = [line.strip(" \t\n") for line in lines]  # and so is one at either end
    return _most(delimiter in line for line in lines)


def _has_number(lines: Iterable[str], delimiter: str) -> bool:
    return any(numbers.is_number(cell) for line in lines for cell in line.split(delimiter))


def _comma_separates(data: Sequence[str], titles: Sequence[str], decimal: str) -> bool:
    """Is the comma in "200,0015" a delimiter, or part of a number?"""
    tokens = [token for line in data for token in _tokens(line) if "," in token]
    if not _could_be_numbers(tokens):
        return True
    if decimal:
        return decimal == "point"
    pairs = [match for match in map(_INTEGER_PAIR.fullmatch, tokens) if match]
    if any(map(_LEADING_ZERO.fullmatch, tokens)):  # decimals or hundreds, not a number of its own
        return False
    header_has_as_many_commas = bool(titles) and titles[-1].count(",") == data[-1].count(",")
    if header_has_as_many_commas:
        return True
    if not pairs:
        return _is_unlike_thousands(tokens)
    left = [int(pair[1]) for pair in pairs]
    right = [int(pair[2]) for pair in pairs]
    has_no_other_clue = not titles and len(_tokens(data[-1])) == 1
    if has_no_other_clue and _could_be_columns(left, right):
        question = f"{quoted(data[0])} could be two columns, or one number. Which is the decimal mark?"
        raise AmbiguousFileError(question, "decimal", CHOICES["decimal"])
    return False


def _could_be_numbers(tokens: Sequence[str]) -> bool:
    """Whether nearly all read as one number with the comma inside it."""
    whole = [token for token in tokens if numbers.is_number(token) and token == token.strip(",")]
    return len(whole) >= _NEARLY_ALL * len(tokens)


def _is_unlike_thousands(tokens: Sequence[str]) -> bool:
    """Whether the digits before the comma vary. If they hold still, 1,234.5 is one number."""
    thousands = {token.partition(",")[0] for token in tokens}
    return len(thousands) > 1 and any(map(_MARK_AFTER_COMMA.search, tokens))


def _could_be_columns(left: Sequence[int], right: Sequence[int]) -> bool:
    """Whether the integers `left` of the commas make sense as a column of their own."""
    is_counter = len(left) >= _FEWEST_COUNTS and all(a < b for a, b in pairwise(left))
    is_label = set(left) in ({0, 1}, {1, 2}) and left[2:] == left[:-2]
    is_steady = max(right) <= _SIDE_SPREAD * min(right)
    is_side_by_side = is_steady and median(left) / _SIDE_RATIO <= median(right) <= _SIDE_RATIO * median(left)
    return is_counter or is_label or is_side_by_side


def _unit_is_label(data: Sequence[str]) -> bool:
    """Whether lines such as "1.02 A" and "0.98 B" are readings with states, and not amperes and bels."""
    suffixes = []
    for line in data:
        match _tokens(line):
            case [_, suffix] if not numbers.is_number(suffix):
                suffixes.append(suffix)
    if len(suffixes) <= len(data) / 2 or _are_units(suffixes):
        return False
    commonest_count = max(Counter(suffixes).values())
    return commonest_count < _ONE_UNIT_SHARE * len(suffixes)


def _have_wide_gaps(data: Sequence[str]) -> bool:
    """Whether wide gaps split all lines into as many cells, and leave no two numbers in one."""
    rows = [_tokens(line, wide=True) for line in data]
    widths = {len(row) for row in rows}
    if len(widths) > 1 or len(rows[0]) <= 1:
        return False
    return not any(_holds_two_numbers(cell) for row in rows for cell in row)


def _holds_two_numbers(cell: str) -> bool:
    return bool(_SPACED_NUMBERS.search(cell)) and not times.is_moment(cell)


def split_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter in (SPACES, WIDE_SPACES):
        return _spaced_rows(text, wide=delimiter == WIDE_SPACES)
    if delimiter == ONE_COLUMN and " \n" in text:  # a line of spaces is a blank line, and not an empty cell
        text = re.sub(r"(?m)^ +$", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return _guarded(reader, delimiter) if '"' in text else reader


def _spaced_rows(text: str, wide: bool) -> Iterator[list[str]]:
    """Rows split at spaces. A comment mark stays with its first word, and a unit with its number."""
    if not wide:
        text = _with_columns_kept(text)
    width, unit_columns = _spaced_layout(text, wide)
    for line in io.StringIO(text):
        row = _tokens(line, wide)
        if len(row) > 1 and COMMENT.fullmatch(row[0]):
            row[:2] = [f"{row[0]} {row[1]}"]
        if len(row) == width:
            for j in unit_columns:
                row[j - 1 : j + 1] = [f"{row[j - 1]} {row[j]}"]
        yield row


def _filled_spans(lines: Sequence[str]) -> list[tuple[int, int]]:
    """The stretches between those places at which every line has a space."""
    filled = "".join("x" if "".join(each).strip() else " " for each in zip_longest(*lines, fillvalue=" "))
    return [match.span() for match in re.finditer("x+", filled)]


def _with_columns_kept(text: str) -> str:
    """Puts quotation marks round the cells of fixed-width columns that are blank or hold a space."""
    head = [line for line in _head(text) if line.strip() and not is_comment(line)]
    lines = [line for line in head if any(map(numbers.is_number, _tokens(line)))]
    data = lines[preamble_length(len(lines)) :]
    if len({len(_tokens(line)) for line in data}) <= 1:
        return text
    of_data = _filled_spans(data)
    spans = _filled_spans(head[: head.index(lines[0])][-1:] + data)  # a header shows that a label's words are one
    if any(_SPACED_NUMBERS.search(line[start:stop]) for line in data for start, stop in spans):
        spans = of_data

    last_line = text.rpartition("\n")[2]  # which may have been cut off within a number

    def kept(line: str) -> str:
        cells = [line[start:stop].strip() for start, stop in spans]
        is_cut_short = line == last_line and any(start < len(line) < stop for start, stop in of_data)
        is_aligned = line.strip() and not is_cut_short and "".join(line.split()) == "".join("".join(cells).split())
        if not is_aligned or is_comment(line) or '"' in line or any(map(_SPACED_NUMBERS.search, cells)):
            return line
        return " ".join(cell if cell and not _SPACE_AFTER_LETTER.search(cell) else f'"{cell}"' for cell in cells)

    are_alike = len({len(_tokens(kept(line))) for line in data}) == 1
    return "\n".join(map(kept, text.split("\n"))) if are_alike else text


def _spaced_layout(text: str, wide: bool) -> tuple[int, list[int]]:
    """The usual number of cells, and the columns of units: from the right, so that joining one moves no other."""
    rows = [_tokens(line, wide) for line in _head(text)]
    data = [row for row in rows if any(map(numbers.is_number, row))]
    if not data:
        return 0, []
    width = mode(map(len, data))
    full_rows = [row for row in data if len(row) == width]
    unit_columns = []
    for j in reversed(range(1, width)):
        before = full_rows[-1][j - 1]
        follows_number = before[-1:].isdigit() and not times.is_moment(before)
        if follows_number and _are_units([row[j] for row in full_rows]):
            unit_columns.append(j)
    return width, unit_columns


def _guarded(rows: Iterator[list[str]], delimiter: str) -> Iterator[list[str]]:
    """Passes the rows on, and raises if a quotation mark that is never closed has swallowed some."""
    for number, row in enumerate(rows, 1):
        if "\n" in "".join(row) and any(_has_number(cell.split("\n")[1:], delimiter) for cell in row):
            raise ValueError(f"A quotation mark in row {number:,} is not closed on its line. Close or remove it.")
        yield row
