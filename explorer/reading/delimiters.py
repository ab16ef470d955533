"""Splits text into rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from statistics import median

from . import dates, numbers, words
from .options import CHOICES, AmbiguousFileError

HEAD = 1000  # rows that are examined to find the layout
SPACES, WIDE_SPACES, ONE_COLUMN = " ", "  ", "\x1f"
NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", SPACES: "spaces", WIDE_SPACES: "spaces"}
COMMENT = re.compile(r"\s*[#%/!;*]+")
_DETACHED_SIGN = re.compile(r"(?<!\S)([-+−]) +(?=\d)")
_TOKEN = re.compile(r'"[^"]*"|[^ \t\n]+(?: [\[(][^\])]*[\])])?')
_DASHED_NAMES = re.compile(r"(?<=[A-Za-z.])--+(?=[A-Za-z])")
_KEY = re.compile(r"([^\W\d][\w.\[\]/]*) ?= ?")
_QUOTED = re.compile(r'"[^"]*"')


def preamble_length(rows: int) -> int:
    """How many of the first rows with numbers to distrust when judging the layout."""
    return rows // 3 if rows > 5 else 0


def is_comment(cell: str) -> bool:
    return bool(COMMENT.match(cell)) and not words.NO_READING.fullmatch(cell.strip())


def _tokens(line: str, wide: bool = False) -> list[str]:
    if len(_DASHED_NAMES.findall(line)) > 1:
        line, wide = re.sub(r"^\s*[#%/!;*]+|-", " ", line), False
    line = _DETACHED_SIGN.sub(r"\1", line.strip())
    return [cell.strip('"') for cell in (re.split(r" {2,}|\t", line) if wide else _TOKEN.findall(line))]


def _comma_separates(data: Sequence[str], others: Sequence[str], decimal: str) -> bool:
    """Is the comma in "200,0015" a delimiter, or part of a number?"""
    tokens = [token for line in data for token in _tokens(line) if "," in token]
    if sum(numbers.is_number(token) and token[0] != "," != token[-1] for token in tokens) < 0.8 * len(tokens):
        return True
    if decimal:
        return decimal == "point"
    pairs = [match.groups() for token in tokens if (match := re.fullmatch(r"[-+−]?(\d+),(\d+)", token))]
    if any(re.match(r"0\d", after) for _, after in pairs):
        return False
    if others and others[-1].count(",") == data[-1].count(","):
        return True
    if not pairs:  # 1,234.5 is one number if the thousands hold still
        return len({token.partition(",")[0] for token in tokens}) > 1 and any(re.search(r",.*[.,]", t) for t in tokens)
    left, right = ([int(pair[i]) for pair in pairs] for i in (0, 1))
    is_counter = all(a < b for a, b in pairwise(left)) and len(left) > 2
    is_label = set(left) in ({0, 1}, {1, 2}) and left[2:] == left[:-2]
    is_side_by_side = max(right) <= 2 * min(right) and median(left) / 1.5 <= median(right) <= 1.5 * median(left)
    if not others and len(_tokens(data[-1])) == 1 and (is_counter or is_label or is_side_by_side):
        question = f"{words.quoted(data[0])} could be two columns, or one number. Which is the decimal mark?"
        raise AmbiguousFileError(question, "decimal", CHOICES["decimal"])
    return False


def without_keys(text: str) -> tuple[str, str]:
    """For a log of key=value pairs: the text without the keys, and a typical line with them."""
    lines = [line for line in _head(text[:100_000]) if line.strip() and not is_comment(line)]
    keys = [tuple(_KEY.findall(line)) for line in lines]
    common, count = Counter(keys).most_common(1)[0] if keys else ((), 0)
    if not common or count < max(2, len(lines) / 2):
        return text, ""
    if sum("=" not in cell for cell in re.split(r"[,;\t]", lines[keys.index(common)])) > 2:
        return text, ""  # a table with remarks in one of its columns
    pattern = re.compile(rf"(?<![\w.])(?:{'|'.join(map(re.escape, common))}) ?= ?")
    return pattern.sub("", text), _KEY.sub(r"\1=", lines[keys.index(common)])


def find_delimiter(text: str, decimal: str) -> str:
    if declared := re.match(r'"?sep=([^\w\n"])', text):
        return declared[1]
    lines = [
        _QUOTED.sub("0", line) if re.search(r'"\s*[-+−]?\d', line) else _QUOTED.sub("x", line) for line in _head(text)
    ]
    lines = [line for line in lines if line.strip() and not is_comment(line.lstrip(";"))]
    with_digits = [i for i, line in enumerate(lines) if re.search(r"\d", line)]
    data = [lines[i] for i in with_digits[preamble_length(len(with_digits)) :]]
    if not data:
        raise ValueError("The file holds no numbers. It should have one reading to a row.")
    for delimiter in ";\t|,":
        if sum(delimiter in line.replace(",\t", ",").strip(" \t\n" if delimiter == "\t" else "") for line in data) > (
            len(data) / 2
        ):
            others = [line for line in lines[: with_digits[-1]] if not re.match(r"\s*[-+−]?\s*\d|.*\d,\d", line)]
            if delimiter != "," or _comma_separates(data, others, decimal):
                return delimiter
    if sum(numbers.is_number(line) for line in data) > len(data) / 2 and not _unit_is_label(data):
        return ONE_COLUMN
    rows = [_tokens(line, wide=True) for line in data]
    joined = any(re.search(r"\d [-+−]?\d", cell) and not dates.is_moment(cell) for row in rows for cell in row)
    if len({len(row) for row in rows}) == 1 and len(rows[0]) > 1 and not joined:
        return WIDE_SPACES
    return SPACES if sum(len(_tokens(line)) > 1 for line in data) > len(data) / 2 else ONE_COLUMN


def _head(text: str) -> list[str]:
    return [line[:10_000] for line in text[: 1000 * HEAD].split("\n")[:HEAD]]


def _are_units(cells: Sequence[str]) -> bool:
    return sum(bool(words.KNOWN_UNIT.fullmatch(cell)) for cell in cells) > 0.8 * len(cells)


def _unit_is_label(data: Sequence[str]) -> bool:
    """ "1.02 A", "0.98 B" are readings with states, not amperes and bels."""
    last = [tokens[-1] for tokens in map(_tokens, data) if len(tokens) == 2 and not numbers.is_number(tokens[-1])]
    return len(last) > len(data) / 2 and not _are_units(last) and Counter(last).most_common(1)[0][1] < 0.7 * len(last)


def _spaced_rows(text: str, wide: bool) -> Iterator[list[str]]:
    head = [row for row in (_tokens(line, wide) for line in _head(text)) if any(map(numbers.is_number, row))]
    width = Counter(map(len, head)).most_common(1)[0][0] if head else 0
    columns = list(zip(*(row for row in head if len(row) == width), strict=True))
    units = [j for j in range(width - 1, 0, -1) if _are_units(columns[j]) and columns[j - 1][-1][-1:].isdigit()]
    for line in io.StringIO(text):
        row = _tokens(line, wide)
        if row and COMMENT.fullmatch(row[0]) and len(row) > 1:
            row[:2] = [f"{row[0]} {row[1]}"]
        for j in units if len(row) == width else ():
            row[j - 1 : j + 1] = [f"{row[j - 1]} {row[j]}"]
        yield row


def split_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter in (SPACES, WIDE_SPACES):
        return _spaced_rows(text, delimiter == WIDE_SPACES)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return _guarded(reader, delimiter) if '"' in text else reader


def _guarded(rows: Iterator[list[str]], delimiter: str) -> Iterator[list[str]]:
    """A quotation mark that is never closed would swallow the rows after it."""
    for number, row in enumerate(rows, 1):
        if "\n" in "".join(row):
            for line in (line for cell in row for line in islice(cell.split("\n"), 1, None)):
                if any(map(numbers.is_number, line.split(delimiter))):
                    raise ValueError(
                        f"A quotation mark in row {number:,} is not closed on its line. Close or remove it."
                    )
        yield row
