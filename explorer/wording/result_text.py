"""A difference or a ratio as text, written the same way wherever it appears."""

import math
import re
from typing import Any

from .text import number, plus_minus, rounded

# Each unit for a small fraction, from the largest down.
_FRACTIONS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
_PER_MILLE_BELOW = 0.1  # a precise ratio this near to 1 is given in ‰ and not in %, as those of isotopes are
_ALL_DIGITS = 13  # of a ratio that has no uncertainty to round it by


def quantity(first: object, second: object, is_ratio: bool) -> str:
    return f"{first}/{second}" if is_ratio else f"{first} − {second}"


def pair_name(result: Any) -> str:
    """The name of a Difference, such as A − B. Labels that could pass for numbers or sums go in quotation marks."""
    first, second = (name if re.fullmatch(r"[^\W\d][\w ]*", name) else f"“{name}”" for name in map(str, result.pair))
    return quantity(first, second, result.is_ratio)


def reported(result: Any) -> tuple[float, float]:
    """The number that a Difference stands for, which is A − B or A/B, and its uncertainty."""
    if result.is_ratio:
        return result.ratio, result.ratio_uncertainty
    return result.difference, result.difference_uncertainty


def reported_interval(result: Any) -> tuple[float, float]:
    low, high = result.ratio_interval() if result.is_ratio else result.difference_interval()
    return low, high


def value_text(result: Any, unit: str = "") -> str:
    value, uncertainty = reported(result)
    if result.is_ratio and not uncertainty > 0:
        return f"{number(value, _ALL_DIGITS)} {'± 0' if uncertainty == 0 else '(no uncertainty)'}"
    return plus_minus(value, uncertainty, unit)


def interval_text(result: Any, unit: str = "") -> str:
    """The 95 % interval."""
    _, uncertainty = reported(result)
    return "none" if math.isnan(uncertainty) else rounded(reported_interval(result), uncertainty, " to ", unit)


def interval_sentence(name: str, result: Any, unit: str, wider: Any = None) -> str:
    """The 95 % interval as a sentence. `wider` is the result of several runs that allows them to differ."""
    other = f", but {interval_text(wider, unit)} if the runs may differ" if wider else ""
    return f"The 95 % interval of {name} is {interval_text(result, unit)}{other}."


def fraction_unit(size: float) -> tuple[str, float]:
    """The largest unit in which a fraction of this size is 1 or more, and that unit's size.

    >>> fraction_unit(0.25)[0], fraction_unit(0.003)[0], fraction_unit(4e-4)[0], fraction_unit(2e-10)[0]
    ('%', '‰', 'ppm', 'ppb')
    """
    unit = next((unit for unit, one in _FRACTIONS.items() if size >= one), "ppb")
    return unit, _FRACTIONS[unit]


def size_text(size: float, unit: str, is_ratio: bool) -> str:
    """A noise or a shift, to two digits. In a fit of logarithms it is a fraction of the reading."""
    if not is_ratio:
        return number(size, 2, unit)
    unit, one = fraction_unit(size)
    return number(size / one, 2, unit)


def fraction_text(value: float, uncertainty: float) -> str:
    """
    >>> fraction_text(-0.03005, 1e-5), fraction_text(0.03, 0.01), fraction_text(2e-8, 1.1e-9)
    ('−30.050 ± 0.010 ‰', '3.0 ± 1.0 %', '20.0 ± 1.1 ppb')
    """
    size = max(abs(value), uncertainty)
    if uncertainty < _FRACTIONS["‰"] and size < _PER_MILLE_BELOW:
        size = min(size, _FRACTIONS["‰"])
    unit, one = fraction_unit(size)
    return plus_minus(value / one, uncertainty / one, unit)


def distance_text(result: Any) -> str:
    """How far a ratio lies from 1."""
    return fraction_text(math.expm1(result.difference), result.ratio_uncertainty)
