"""Numbers and recurring phrases, written the same way everywhere."""

import math
from collections.abc import Sequence

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("-0123456789", "₋₀₁₂₃₄₅₆₇₈₉")
_DEGREES = ("constant", "linear", "quadratic", "cubic", "quartic", "quintic")


def superscript(k: int) -> str:
    return str(k).translate(_SUPERSCRIPTS)


def subscript(k: int) -> str:
    return str(k).translate(_SUBSCRIPTS)


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


def number(value: float, digits: int = 3, unit: str = "") -> str:
    """
    >>> number(-0.000012345), number(1234.5), number(0.25, unit="g")
    ('−1.23e−5', '1230', '0.25 g')
    """
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if exponent and 0 < int(exponent) < 6:
        mantissa = f"{float(f'{mantissa}e{exponent}'):.0f}"
    elif exponent:
        mantissa += f"e{int(exponent)}"
    return with_unit(mantissa.replace("-", "−"), unit)


def percent(fraction: float) -> str:
    return number(100 * fraction, unit="%")


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{count:,.0f} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[object], most: int = 10) -> str:
    """
    >>> listed(range(12), 3)
    '0, 1, 2 and 9 more'
    """
    return ", ".join(map(str, items[:most])) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def rounded(values: Sequence[float], uncertainty: float, separator: str, unit: str = "") -> str:
    """The values, all rounded at the second significant digit of the uncertainty (GUM 7.2.6)."""
    if not 0 < uncertainty < math.inf:
        return with_unit(separator.join(number(value, 10) for value in values), unit)
    last = int(f"{uncertainty:.1e}".partition("e")[2]) - 1
    size = math.floor(math.log10(max(uncertainty, *map(abs, values))))
    power = 3 * (size // 3) if size < -5 or last > 3 else 0
    decimals = power - last
    text = separator.join(f"{round(v / 10.0**power, decimals) + 0.0:.{max(decimals, 0)}f}" for v in values)
    text = text.replace("-", "−")
    if power:
        return with_unit(f"({text}) × 10{superscript(power)}", unit)
    return f"({text}) {unit}" if unit and len(values) > 1 else with_unit(text, unit)


def plus_minus(value: float, uncertainty: float, unit: str = "") -> str:
    """
    >>> plus_minus(0.00070041, 0.000003665, "g"), plus_minus(1.234e-9, 9.96e-12)
    ('(0.0007004 ± 0.0000037) g', '(1.234 ± 0.010) × 10⁻⁹')
    """
    if math.isnan(uncertainty):
        return f"{number(value, 7, unit)} (no uncertainty)"
    return rounded((value, uncertainty), uncertainty, " ± ", unit)


def degree_name(degree: int) -> str:
    return _DEGREES[degree] if degree < len(_DEGREES) else f"degree-{degree}"


def cancelled(p: int) -> str:
    if p < 3:
        return ("nothing", "an offset", "offset and linear drift")[p]
    return f"drift up to {_DEGREES[p - 1]}" if p <= len(_DEGREES) else f"drift up to degree {p - 1}"


def order_phrase(p: int) -> str:
    """
    >>> order_phrase(2)
    'p = 2 (cancels offset and linear drift)'
    """
    return f"p = {p} (cancels {cancelled(p)})"


def power(variable: str, degree: int) -> str:
    return ("1", variable)[degree] if degree < 2 else variable + superscript(degree)


def polynomial(coefficients: Sequence[float], variable: str = "x") -> str:
    """
    >>> polynomial([1, 0, -2.5])
    '1 − 2.5x²'
    """
    terms = [number(a) + (power(variable, k) if k else "") for k, a in enumerate(coefficients) if a]
    return " + ".join(terms).replace("+ −", "− ") or "0"
