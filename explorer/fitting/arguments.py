"""Turns the arguments of `estimate` into a Series, or says what is wrong with them."""

import re
from collections.abc import Hashable, Iterable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..validation import Array, Integers
from ..wording.text import counted, listed
from . import model
from .series import Series, places_in_visits

MAX_STATES = 50


def _is_absent(value: Any) -> bool:
    """None, NaN, NaT, pandas' NA or an empty string."""
    try:
        return bool(value is None or value != value or value == "")
    except TypeError:  # NA refuses to be true or false
        return True


def _tidy(label: Any) -> Any:
    return label.strip() if isinstance(label, str) else label


def _encode(states: Iterable[Hashable], n: int) -> tuple[Integers, list[Hashable]]:
    """Codes in order of first appearance, and −1 for a reading without a label."""
    try:
        items = states.tolist() if hasattr(states, "tolist") else list(states)
        seen = dict.fromkeys(items, -1)
    except TypeError:
        raise ValueError("states must be a flat sequence of labels, one for each reading.") from None
    _same_length("states", len(items), n)
    labels = list(dict.fromkeys(_tidy(label) for label in seen if not _is_absent(_tidy(label))))
    if len(labels) > MAX_STATES:
        raise ValueError(f"states holds {len(labels):,} different labels; at most {MAX_STATES} can be fitted.")
    seen.update({label: labels.index(_tidy(label)) for label in seen if not _is_absent(_tidy(label))})
    return np.fromiter(map(seen.__getitem__, items), np.int8, n), labels


def pattern_states(pattern: Any) -> list[str]:
    """
    >>> pattern_states("abba"), pattern_states("2A 3B"), pattern_states("ref, test, test")
    (['A', 'B', 'B', 'A'], ['A', 'A', 'B', 'B', 'B'], ['ref', 'test', 'test'])
    """
    states: list[str] = []
    if isinstance(pattern, str) and "," in pattern:
        states = [name.strip() for name in pattern.split(",") if name.strip()]
    elif isinstance(pattern, str) and re.fullmatch(r"(\s*([1-9]\d{0,5})?[^\W\d_])+\s*", pattern):
        parts = re.findall(r"(\d*)([^\W\d_])", pattern.upper())
        states = [letter for count, letter in parts for _ in range(int(count or 1))]
    if len(set(states)) < 2:
        raise ValueError(f"pattern must give two or more states, such as ABBA, 5A5B or ref,test,test; got {pattern!r}.")
    return states


def _repeated(pattern: str, n: int) -> tuple[Integers, list[Hashable]]:
    states = pattern_states(pattern)
    codes, labels = _encode(states, len(states))
    return np.tile(codes, n // len(codes) + 1)[:n], labels


def _seconds(moments: np.ndarray) -> Array:
    """Seconds from the first time. Subtracting before converting keeps the digits of a nanosecond epoch."""
    if moments.dtype.kind in "iu":
        wide = moments.astype(np.int64 if moments.dtype.kind == "i" else np.uint64)
        return (wide - wide.min()).astype(float)
    if moments.dtype.kind in "mM":
        return (moments - moments[np.isnat(moments).argmin()]) / np.timedelta64(1, "s")
    items: list[Any] = [
        None if _is_absent(m) else datetime.fromisoformat(m) if isinstance(m, str) else m for m in moments.tolist()
    ]
    first: Any = next((item for item in items if item is not None), None)
    if not isinstance(first, date | timedelta):
        return np.array(items, dtype=float)
    if isinstance(first, datetime) and first.tzinfo:  # within one zone, subtraction would ignore daylight saving
        return np.array([np.nan if item is None else (item.astimezone(UTC) - first).total_seconds() for item in items])
    return np.array([np.nan if item is None else (item - first).total_seconds() for item in items])


def _times(times: ArrayLike) -> ArrayLike:
    try:
        moments = np.asarray(times)
        if moments.ndim == 1 and (masked := np.ma.getmask(times)).any() and not masked.all():
            seconds = np.full(len(moments), np.nan)
            seconds[~masked] = _times(moments[~masked])
            return seconds
        return _seconds(moments) if moments.ndim == 1 and moments.size and moments.dtype.kind != "f" else times
    except (TypeError, ValueError, AttributeError) as error:
        raise ValueError(f"times must be numbers, datetimes or ISO 8601 strings, all of one kind ({error}).") from None


def _index_as_times(readings: Any, is_labelled: bool, warnings: list[str]) -> Any:
    """The index of a pandas Series, if it holds uneven times. One that only might draws a warning."""
    index: Any = getattr(readings, "index", None)
    kind = getattr(getattr(index, "dtype", None), "kind", "")
    if not kind or kind not in "iufmM" or len(index) < 3 or hasattr(index, "step"):
        return None
    steps = np.diff(np.asarray(_times(index), float))
    if np.ptp(steps) <= 1e-6 * abs(steps[0]):
        return None
    if kind in "mM" and (steps > 0).all():
        return index
    lost = " If rows were dropped, keep them as NaN instead: the states alternate by position." * (not is_labelled)
    warnings.append(f"The Series has an uneven index, which is not used. If it is the time, pass it as times.{lost}")
    return None


def _excluded(exclude: Any, n: int) -> Any:
    """Indices, or a mask with an entry for each reading."""
    if not isinstance(exclude, Iterable):
        raise ValueError(f"exclude must be a sequence of indices; got {exclude!r}.")
    items = list(exclude)
    if len(items) == n > 2 and all(item in (0, 1) for item in items):
        return np.array(items, bool)
    return [validation.whole("Each index in exclude", index, 0, n - 1) for index in items]


def _same_length(name: str, length: int, n: int) -> None:
    if length != n:
        raise ValueError(f"{name} must have one entry for each of the {n:,} readings; got {length:,}.")


def _column(name: str, values: ArrayLike, used: np.ndarray) -> Array:
    column = validation.vector(name, values, gaps=True)
    _same_length(name, len(column), len(used))
    if (lacking := np.isnan(column) & used).any():
        raise ValueError(f"{name} has no value at index {lacking.argmax()}. Supply it, or exclude that reading.")
    return column


def _sigma(sigma: Any, used: np.ndarray) -> float | Array | None:
    if sigma is None or np.ndim(sigma) == 0:
        return None if sigma is None else validation.positive("sigma", np.asarray(sigma).item())
    column = _column("sigma", sigma, used)
    if (bad := (column <= 0) & used).any():
        raise ValueError(f"sigma must be greater than 0; index {bad.argmax()} holds {column[bad.argmax()]}.")
    return column


def _named_shapes(shapes: Any) -> Mapping[str, ArrayLike]:
    if shapes is None or hasattr(shapes, "items"):
        return {} if shapes is None else {str(name): values for name, values in shapes.items()}
    raise ValueError('shapes must map names to columns, such as {"temperature": values}.')


def _pair_codes(pair: Any, labels: list[Hashable]) -> list[int]:
    if len(labels) < 2:
        raise model.InseparableError(
            f"A difference needs two states; the readings have only {listed(labels) or 'none'}."
        )
    if pair is None:
        return [0, 1]
    chosen = list(map(_tidy, pair)) if isinstance(pair, Iterable) else []
    if len(chosen) != 2 or chosen[0] == chosen[1] or any(label not in labels for label in chosen):
        raise ValueError(f"pair must name two different states out of {listed(labels)}; got {pair!r}.")
    return [labels.index(label) for label in chosen]


def build_series(
    readings: ArrayLike,
    states: Iterable[Hashable] | None,
    times: ArrayLike | None,
    pair: Any,
    sigma: Any,
    shapes: Any,
    exclude: Iterable[int],
    pattern: str | None = None,
    skip: int = 0,
    resolution: float | None = None,
) -> tuple[Series, tuple[int, int], list[str]]:
    """The series, the codes of the chosen pair, and warnings."""
    values = validation.vector("readings", readings, gaps=True)
    n, warnings = len(values), list[str]()
    codes, labels = (model.alternating(n), list[Hashable]("AB")) if states is None else _encode(states, n)
    if pattern is not None:
        if states is not None:
            raise ValueError("Give either the states of all the readings, or a pattern to repeat, not both.")
        codes, labels = _repeated(pattern, n)
    used = ~np.isnan(values)
    if skip := validation.whole("skip", skip, 0):
        places = places_in_visits(codes)
        if len(set(codes[(places >= skip) & (codes >= 0)].tolist())) < 2:
            raise ValueError(
                f"Skipping {counted(skip, 'reading')} of each visit leaves too few. Lower it, or give the states' "
                "order if the visits are longer than that."
            )
        used &= places >= skip
    used[_excluded(exclude, n)] = False
    if times is None:
        times = _index_as_times(readings, states is not None, warnings)
    if len({str(label).casefold() for label in labels}) < len(labels) > 2:
        warnings.append(f"The labels {listed(labels)} are all different states. Spell each state in one way.")
    if states is not None and (unlabelled := used & (codes < 0)).any():
        warnings.append(f"Left out for want of a state: {counted(unlabelled.sum(), 'reading')}.")
        used &= ~unlabelled

    chosen, sequence = _pair_codes(pair, labels), None if states is None and pattern is None else codes
    is_read = np.array([((codes == code) & used).any() for code in range(len(labels))])
    for code in np.flatnonzero(~is_read):
        if code in chosen:
            raise model.InseparableError(f"State {labels[code]} is never read, so no difference with it can be formed.")
        warnings.append(f"State {labels[code]} is never read, and is left out.")
    renumbered = (np.cumsum(is_read) - 1).astype(np.int8)
    series = Series(
        length=n,
        positions=None,
        readings=values,
        codes=codes if is_read.all() else renumbered[codes],
        labels=tuple(label for label, read in zip(labels, is_read, strict=True) if read),
        sequence=sequence,
        times=None if times is None else _column("times", _times(times), used),
        shapes={name: _column(f"Shape {name}", shape, used) for name, shape in _named_shapes(shapes).items()},
        sigma=_sigma(sigma, used),
        pattern=() if states is not None else tuple(codes[: len(pattern_states(pattern or "AB"))].tolist()),
        resolution=0.0 if resolution is None else validation.positive("resolution", resolution, or_zero=True),
    )
    first, second = renumbered[chosen].tolist()
    if pair is None and [str(label).upper() for label in labels[:2]] == ["B", "A"]:
        warnings.append("State B comes first, so the difference is B − A. Give the pair A B for the opposite sign.")
    return series if used.all() else series.subset(used), (first, second), warnings
