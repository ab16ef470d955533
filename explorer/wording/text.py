"""Numbers and recurring phrases, written the same way everywhere."""

import math
import re
from collections.abc import Sequence

_LEAST_CHANCE = 0.001  # smaller probabilities rest on tails that real noise does not follow
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("-0123456789", "₋₀₁₂₃₄₅₆₇₈₉")
_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_SI_UNIT = re.compile(r"([fpnµμumkMG]?)(g|V|A|Ω|Hz|s|m|N|Pa|K|W|T|F|Gal|rad|bar)")
_DEGREES = ("constant", "linear", "quadratic", "cubic", "quartic", "quintic")
_TERMS = ("offset", "slope", "bend", "cubic")
_CANCELLED_AT_LOW_ORDERS = ("nothing", "an offset", "offset and slope", "offset, slope and bend")
_PLAIN_FROM = 0.01  # smaller numbers take a prefix or a power of ten
_LARGEST_PLAIN_EXPONENT = 5  # numbers below a million are written out
_MOST_PADDING = 3  # zeros after the last significant digit; more are written as a power of ten


def superscript(k: int) -> str:
    return str(k).translate(_SUPERSCRIPTS)


def subscript(k: int) -> str:
    return str(k).translate(_SUBSCRIPTS)


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


def rescaled(size: float, unit: str) -> tuple[int, str]:
    """A power of ten that suits a small number, and the unit with its prefix, or "" if it takes none.

    >>> rescaled(0.0001247, "g"), rescaled(0.002, "kg"), rescaled(2e-5, "counts"), rescaled(0.05, "g")
    ((-6, 'µg'), (-3, 'g'), (-6, ''), (0, 'g'))
    """
    if not 0 < size < _PLAIN_FROM:
        return 0, unit
    exponent = 3 * math.floor(math.log10(size) / 3)
    if match := _SI_UNIT.fullmatch(unit):
        own_prefix, base = match.groups()
        wanted = exponent + _PREFIXES[own_prefix.replace("u", "µ").replace("μ", "µ")]
        for prefix, k in _PREFIXES.items():
            if k == wanted:
                return exponent, prefix + base
    return exponent, ""


def number(value: float, digits: int = 3, unit: str = "") -> str:
    """
    >>> number(-0.000012345), number(1234.5), number(0.25, unit="g")
    ('−1.23e−5', '1230', '0.25 g')
    """
    shift, prefixed = rescaled(abs(value), unit)
    if prefixed:
        value, unit = value / 10.0**shift, prefixed
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if exponent and 0 < int(exponent) <= _LARGEST_PLAIN_EXPONENT:
        mantissa = f"{float(f'{mantissa}e{exponent}'):.0f}"
    elif exponent:
        mantissa += f"e{int(exponent)}"
    return with_unit(mantissa.replace("-", "−"), unit)


def signed(value: float, digits: int) -> str:
    return f"+{number(value, digits)}" if value > 0 else number(value, digits)


def percent(fraction: float) -> str:
    return number(100 * fraction, unit="%")


def counted(count: float, noun: str, plural: str = "") -> str:
    """
    >>> counted(1, "row"), counted(2000, "row"), counted(2, "analysis", plural="analyses")
    ('1 row', '2,000 rows', '2 analyses')
    """
    plural = plural or f"{noun}s"
    return f"{count:,.0f} {noun if count == 1 else plural}"


def degrees_of_freedom(count: float) -> str:
    return counted(count, "degree of freedom", "degrees of freedom")


def listed(items: Sequence[object], most: int = 10, separator: str = ", ") -> str:
    """
    >>> listed(range(12), 3)
    '0, 1, 2 and 9 more'
    """
    text = separator.join(map(str, items[:most]))
    if len(items) > most:
        text += f" and {len(items) - most:,} more"
    return text


def by_number(noun: str, numbers: Sequence[object], most: int = 10) -> str:
    """
    >>> by_number("row", [4]), by_number("row", [4, 7]), by_number("index", [0, 1])
    ('row 4', 'rows 4, 7', 'indices 0, 1')
    """
    plural = "indices" if noun == "index" else f"{noun}s"
    return f"{noun if len(numbers) == 1 else plural} {listed(numbers, most)}"


def rounded(
    values: Sequence[float], uncertainty: float, separator: str, unit: str = "", plain_from: float = _PLAIN_FROM
) -> str:
    """The values, all rounded at the second significant digit of the uncertainty (GUM 7.2.6)."""
    if not 0 < uncertainty < math.inf:
        return with_unit(separator.join(number(value, 10) for value in values), unit)
    last = int(f"{uncertainty:.1e}".partition("e")[2]) - 1
    largest = max(uncertainty, *map(abs, values))
    if last > _MOST_PADDING:
        power, prefixed = 3 * math.floor(math.log10(largest) / 3), ""
    elif largest < plain_from:
        power, prefixed = rescaled(largest, unit)
    else:
        power, prefixed = 0, unit
    decimals = power - last
    text = separator.join(f"{round(v / 10.0**power, decimals) + 0.0:.{max(decimals, 0)}f}" for v in values)
    text = text.replace("-", "−")
    if prefixed or not power:
        return with_unit(text, prefixed)
    if len(values) > 1:
        text = f"({text})"
    return with_unit(f"{text} × 10{superscript(power)}", unit)


def plus_minus(value: float, uncertainty: float, unit: str = "", plain_from: float = _PLAIN_FROM) -> str:
    """
    >>> plus_minus(0.00070041, 0.000003665, "g"), plus_minus(1.234e-9, 9.96e-12)
    ('700.4 ± 3.7 µg', '(1.234 ± 0.010) × 10⁻⁹')
    """
    if math.isnan(uncertainty):
        return f"{number(value, 7, unit)} (no uncertainty)"
    return rounded((value, uncertainty), uncertainty, " ± ", unit, plain_from)


def degree_name(degree: int) -> str:
    return _DEGREES[degree] if degree < len(_DEGREES) else f"degree-{degree}"


def term_name(degree: int, is_noun: bool = False) -> str:
    """What every page calls one power of the drift. As a noun, it can follow "the" in a sentence.

    >>> term_name(2, is_noun=True), term_name(4), term_name(4, is_noun=True)
    ('bend', 'degree 4', 'term of degree 4')
    """
    if degree < len(_TERMS):
        return _TERMS[degree]
    return f"term of degree {degree}" if is_noun else f"degree {degree}"


def cancelled(p: int, by_degree: bool = False) -> str:
    """What order p cancels. `by_degree` gives the words of a printed Estimate, which programs may be reading."""
    if by_degree and 2 <= p <= len(_DEGREES):
        return "offset and linear drift" if p == 2 else f"drift up to {degree_name(p - 1)}"
    if p < len(_CANCELLED_AT_LOW_ORDERS):
        return _CANCELLED_AT_LOW_ORDERS[p]
    return f"drift up to {term_name(p - 1)}"


def order_phrase(p: int, is_chosen: bool = False, by_degree: bool = False) -> str:
    """
    >>> order_phrase(2)
    'p = 2 (cancels offset and slope)'
    """
    chosen = "chosen from the readings; " if is_chosen else ""
    return f"p = {p} ({chosen}cancels {cancelled(p, by_degree)})"


def power(variable: str, degree: int) -> str:
    if degree == 0:
        return "1"
    if degree == 1:
        return variable
    return variable + superscript(degree)


def polynomial(coefficients: Sequence[float], variable: str = "x") -> str:
    """
    >>> polynomial([1, 0, -2.5]), polynomial([-1, -1, 1, 11])
    ('1 − 2.5x²', '−1 − x + x² + 11x³')
    """
    factors = [{"1": "", "−1": "−"}.get(number(a), number(a)) for a in coefficients]
    terms = [factors[k] + power(variable, k) if k else number(a) for k, a in enumerate(coefficients) if a]
    if not terms:
        return "0"
    return " + ".join(terms).replace("+ −", "− ")


def chance(probability: float) -> str:
    """
    >>> chance(0.0234), chance(1e-9)
    ('0.023', 'below 0.001')
    """
    if probability < _LEAST_CHANCE:
        return f"below {_LEAST_CHANCE}"
    return number(probability, 2)


def quoted(text: str, most: int = 60) -> str:
    """A user's text, on one line and cut short."""
    text = "".join(letter if letter.isprintable() else " " for letter in text.strip())
    if len(text) > most:
        text = f"{text[:most]}…"
    return f"“{text}”"
