"""A column of numbers, however they are spelled."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mode

import numpy as np

from ..validation import Array
from ..wording.findings import Finding, Reason
from ..wording.text import listed
from .options import CHOICES, AmbiguousFileError
from .vocabulary import split_name

_OVERLOAD = 9e37  # SCPI instruments send 9.9e37 for an overload and 9.91e37 for no reading
_AVERAGED_OVERLOAD = 1e32  # what is left of one in the mean of up to a million readings
_FAR_BEYOND = 1e9  # times the other readings
_NUMBER = re.compile(
    r"""\s*(?:=?["'])?(?P<sign>[-+−–‐‑－]?)\s*
    (?P<digits>\d{1,3}(?:['’ \xa0\u202f\u2009]\d{3})+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)
    (?:(?:[eEdD]|\s*[×x*·]\s*10\^)(?P<exponent>[-+−]?\d+))?
    \s*(?P<unit>(?:[^\W\d_]|[%°‰])[^\s,;:"]{0,11})?"?\s*""",
    re.VERBOSE,
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SAMPLE = 5000
_JUST_BELOW_A_THOUSAND = re.compile(r"\d{3}")
_JUST_ABOVE_A_THOUSAND = re.compile(r"\d[.,]\d{3}")
_MOST_IN_OTHER_UNITS = 1 / 3


@dataclass(frozen=True)
class Parsed:
    """A column's values, with NaN at each index for which `problems` has a reason."""

    values: Array
    problems: dict[int, Reason]
    unit: str = ""
    note: str = ""
    findings: tuple[Finding, ...] = ()


def _match(cell: str) -> re.Match[str] | None:
    """Matches a number, also in full-width digits, or as a bookkeeper's negative: (0.5) and 0.5-."""
    if match := _NUMBER.fullmatch(cell):
        return match
    cell = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", cell.translate(_FULL_WIDTH).strip())
    return _NUMBER.fullmatch(cell)


def is_number(cell: str) -> bool:
    match = _match(cell)
    return bool(match and _own_mark(match["digits"]) != "bad")


def suffix(cell: str) -> str:
    """What follows the number, or the whole of a cell that is none."""
    match = _match(cell)
    return (match["unit"] or "") if match else cell


def _own_mark(digits: str) -> str:
    """The decimal mark that these digits prove; "?" if 1.234 could be either, "" if none, "bad" if garbled."""
    marks = [c for c in digits if c in ".,"]
    if not marks:
        return ""
    last = marks[-1]
    if len(marks) == 1:
        return "?" if _GROUPED[last].fullmatch(digits) else last
    if _GROUPED[last].fullmatch(digits):
        return _OTHER[last]
    return last if _GROUPED[_OTHER[last]].fullmatch(digits.rpartition(last)[0]) else "bad"


def _decimal_mark(cells: Sequence[str], name: str, hint: str) -> tuple[str, bool]:
    """The column's decimal mark, and whether it is known to separate thousands with the other one."""
    sample = [match["digits"] for match in map(_match, cells[:_SAMPLE]) if match]
    proofs = Counter(map(_own_mark, sample))
    if proofs["."] or proofs[","]:
        return max(".,", key=proofs.__getitem__), any(d.count(".") + d.count(",") > 1 for d in sample)
    open_cases = [digits for digits in sample if _own_mark(digits) == "?"]
    if not open_cases:
        return hint or ".", False
    mark = mode(digits[-4] for digits in open_cases)
    # 998 beside 1.002 looks like a count that has just passed a thousand.
    is_below = any(map(_JUST_BELOW_A_THOUSAND.fullmatch, sample))
    is_above = any(map(_JUST_ABOVE_A_THOUSAND.fullmatch, open_cases))
    if mark == (hint or ".") and not (is_below and is_above):
        return mark, False
    question = f"In column {name}, the mark in {open_cases[0]} could be a decimal mark or separate thousands."
    raise AmbiguousFileError(f"{question} Which is the decimal mark?", "decimal", CHOICES["decimal"])


def _parse_cell(cell: str, mark: str, grouped: bool) -> tuple[float, str]:
    if not (match := _match(cell)):
        return math.nan, ""
    digits = match["digits"]
    if not digits.replace(mark, "", 1).isdigit():
        own = _own_mark(digits)
        if own == "bad" or (own == "?" and not grouped):
            return math.nan, ""
        mark = own if own in _OTHER else mark
        digits = re.sub(rf"[^\d{mark}]", "", digits)
    value = float(f"{digits.replace(',', '.')}e{(match['exponent'] or '0').replace('−', '-')}")
    if match["sign"] not in ("", "+"):
        value = -value
    return value, match["unit"] or ""


def _common_unit(
    units: Sequence[str], values: Array, rows: Sequence[int], name: str, declared: str
) -> tuple[str, list]:
    """The unit of most cells, and the indices of those in another."""
    same = {unit: unicodedata.normalize("NFKC", unit.strip()) for unit in set(units)}
    present = np.flatnonzero(~np.isnan(values)).tolist()
    counts = Counter(same[units[i]] for i in present)
    bare = counts.pop("", 0)
    if not counts:
        return declared, []
    unit, count = counts.most_common(1)[0]
    if bare > count:  # a few letters among bare numbers are not the column's unit
        unit = unicodedata.normalize("NFKC", declared)
    odd = [i for i in present if same[units[i]] not in ("", unit)]
    if len(odd) > _MOST_IN_OTHER_UNITS * len(present):
        where = listed([f"{rows[i]} ({same[units[i]]})" for i in odd])
        raise ValueError(
            f"Column {name} mixes units: {unit or 'none'}, but another in rows {where}. Convert them to one."
        )
    return unit, odd


def _parse_cells(cells: Sequence[str], mark: str, grouped: bool) -> tuple[Array, list[str]]:
    """Each cell's value, and the unit written after it."""
    values = np.empty(len(cells))
    units = [""] * len(cells)
    for start in range(0, len(cells), _SAMPLE):
        part = slice(start, start + _SAMPLE)
        plain = cells[part] if mark == "." else [cell.replace(".", "?").replace(",", ".") for cell in cells[part]]
        try:
            values[part] = np.array(plain, dtype=float)  # the common case, which NumPy reads far faster
        except ValueError:
            values[part], units[part] = zip(*(_parse_cell(cell, mark, grouped) for cell in cells[part]), strict=True)
    return values, units


def _overload_limit(values: Array) -> float:
    sizes = np.abs(values)
    if not (sizes >= _AVERAGED_OVERLOAD).any():
        return _OVERLOAD
    others = sizes[sizes < _AVERAGED_OVERLOAD]
    are_out_of_place = others.size and _FAR_BEYOND * others.max() < _AVERAGED_OVERLOAD and others.any()
    return _AVERAGED_OVERLOAD if are_out_of_place else _OVERLOAD


def _why_unusable(cell: str, value: float, name: str) -> Reason:
    if not cell.strip():
        return Reason("empty", column=name)
    return Reason("not-a-number" if math.isnan(value) else "overload", cell, name)


def parse_numbers(
    cells: Sequence[str], name: str, decimal: str, hint: str, units: Sequence[str] | None, rows: Sequence[int]
) -> Parsed:
    """Parses a column. `decimal` is the mark that the user gave, and `hint` the one that the file suggests."""
    if decimal:
        mark, grouped = {"comma": ",", "point": "."}[decimal], True
    else:
        mark, grouped = _decimal_mark(cells, name, hint)
    values, own_units = _parse_cells(cells, mark, grouped)
    unusable = np.flatnonzero(~(np.abs(values) < _overload_limit(values))).tolist()
    problems = {i: _why_unusable(cells[i], values[i], name) for i in unusable}
    values[unusable] = math.nan

    unit, units = split_name(name)[1], units or own_units
    if any(units):
        unit, odd = _common_unit(units, values, rows, name, unit)
        problems |= {i: Reason("other-unit", units[i], name, expected=unit or "plain numbers") for i in odd}
        values[odd] = math.nan
    return Parsed(values, problems, unit, "Commas are decimal marks." if mark == "," else "")
