"""Checks on arguments. Each raises ValueError with the field's name and what is allowed."""

import math
from collections.abc import Callable, Collection
from dataclasses import fields
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .wording.audience import Option, OptionError

Array = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Progress = Callable[[float], None]  # called with the fraction done

MAX_ORDER = 50
AUTO_ORDER = "auto"  # in place of p: choose it from the readings
PLANNED_ORDERS = range(1, 9)  # what the planner may choose, and so what a run sheet may hold


def no_progress(fraction: float) -> None:
    """The progress callback of a caller who does not care."""


def _is_finite(value: Any) -> bool:
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def finite(name: str, value: Any) -> float:
    if not _is_finite(value):
        raise ValueError(f"{name} must be a finite number; got {value!r}.")
    return float(value)


def parse_number(name: str, text: str) -> float:
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        message = f"{name} must be a number, such as 0.5 or 2e-9; got {text!r}."
        if "," in text:
            message += " Write decimals with a point, and put a space after a comma that separates."
        raise ValueError(message) from None
    return finite(name, value)


def positive(name: str | Option, value: Any, *, or_zero: bool = False) -> float:
    if not _is_finite(value) or value < 0 or (value == 0 and not or_zero):
        allowed = "0 or greater" if or_zero else "greater than 0"
        raise OptionError(name, f" must be a finite number {allowed}; got {value!r}.")
    return float(value)


def whole(name: str | Option, value: Any, low: int, high: int | None = None) -> int:
    if not _is_finite(value) or value != int(value) or value < low or (high is not None and value > high):
        allowed = f"{low:,} or greater" if high is None else f"from {low:,} to {high:,}"
        raise OptionError(name, f" must be a whole number {allowed}; got {value!r}.")
    return int(value)


def one_of(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(allowed)}; got {value!r}.")
    return value


def order(p: Any) -> int:
    return whole("The order p", p, 0, MAX_ORDER)


def order_or_auto(p: Any) -> int | str | None:
    if not isinstance(p, str):
        return None if p is None else order(p)
    if p != AUTO_ORDER:
        raise ValueError(f'The order p must be a whole number from 0 to {MAX_ORDER}, or "auto"; got {p!r}.')
    return p


def length_and_order(n: Any, p: Any) -> tuple[int, int]:
    n, p = whole("The number of readings N", n, 1), order(p)
    if p >= n:
        raise ValueError(f"The order p must be less than N: with N = {n}, p can be 0 to {n - 1}; got {p}.")
    return n, p


def lengths_and_orders(n: Any, p: Any) -> tuple[Array, Array]:
    """Checks N and p, which may be numbers or arrays, and broadcasts them together."""
    try:
        lengths, orders = np.broadcast_arrays(np.array(n, dtype=object), np.array(p, dtype=object))
    except ValueError:
        raise ValueError(f"N and p must have shapes that broadcast; got {np.shape(n)} and {np.shape(p)}.") from None
    for pair in zip(lengths.flat, orders.flat, strict=True):
        length_and_order(*pair)
    return lengths.astype(float), orders.astype(float)


def vector(name: str, values: ArrayLike, *, gaps: bool = False, empty: bool = False) -> Array:
    """A one-dimensional float array. With `gaps`, NaN and masked entries are allowed."""
    try:
        if np.asarray(values).dtype.kind in "cmM":
            raise TypeError("complex numbers and dates do not count")
        if np.ma.isMaskedArray(values):
            values = np.ma.asarray(values, dtype=float).filled(np.nan)
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a flat sequence of real numbers ({error}).") from None
    if array.ndim != 1:
        raise ValueError(f"{name} must be a one-dimensional sequence of numbers; got shape {array.shape}.")
    if not array.size and not empty:
        raise ValueError(f"{name} is empty; give at least one number.")
    bad = np.isinf(array) if gaps else ~np.isfinite(array)
    if bad.any():
        index = int(bad.argmax())
        allowed = "finite, or NaN where missing" if gaps else "finite"
        raise ValueError(f"{name} must be {allowed}; index {index} holds {array[index]}.")
    return array


def fill_defaults(options: Any) -> None:
    """Gives each field of a frozen dataclass that is None its default."""
    for option in fields(options):
        if getattr(options, option.name) is None:
            object.__setattr__(options, option.name, option.default)
