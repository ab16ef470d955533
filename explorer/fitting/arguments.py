"""Turns the arguments of `estimate` into a Series, or says what is wrong with them."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..validation import Array, Integers
from ..wording.audience import Audience, OptionError
from ..wording.findings import Finding
from ..wording.text import counted, listed, number
from . import model
from .series import Series, places_in_visits

MAX_STATES = 400  # every pair of them gets its difference, and there are 80,000 pairs of so many
_EVEN_WITHIN = 1e-6  # steps that differ by less than this share of themselves differ only by rounding
_LETTERED_PATTERN = re.compile(r"(\s*([1-9]\d{0,5})?[^\W\d_])+\s*")

Built = tuple[Series, tuple[int, int], list[Finding]]  # a series, the chosen pair's codes, and what is odd about them


@dataclass(frozen=True, eq=False)
class Arguments:
    """The arguments of `estimate`, apart from the readings, as the caller gave them."""

    states: Iterable[Hashable] | None = None
    pattern: str | None = None
    times: ArrayLike | None = None
    pair: Any = None
    sigma: Any = None
    shapes: Any = None
    exclude: Iterable[int] = ()
    skip: int = 0
    resolution: float | None = None
    ratio: bool = False
    p: int | str | None = None
    noise: str = "white"
    average_visits: bool = False


class NotPositiveError(OptionError):
    """A reading that has no logarithm. `place` says where it is, such as "Index 3"."""

    def __init__(self, place: str, reading: float, index: int) -> None:
        super().__init__(place, reading, index)
        self.place, self.reading, self.index = place, reading, index

    def words(self, audience: Audience) -> str:
        return (
            f"{self.place} holds {number(self.reading, 7)}, but with {audience.option('ratio')} every reading must be "
            "greater than 0. Subtract any offset first, such as a dark signal or a blank, and leave out bad readings."
        )


def _is_absent(value: Any) -> bool:
    """Whether a value is None, NaN, NaT, pandas' NA or an empty string."""
    try:
        return bool(value is None or value != value or value == "")
    except TypeError:  # NA refuses to be true or false
        return True


def _tidy(label: Any) -> Any:
    return label.strip() if isinstance(label, str) else label


def _encode(states: Iterable[Hashable], n: int) -> tuple[Integers, list[Hashable]]:
    """Codes the labels in order of first appearance, with −1 for none. Returns the codes and the labels."""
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
    return np.fromiter(map(seen.__getitem__, items), np.int16, n), labels


def pattern_states(pattern: Any) -> list[str]:
    """The states of one cycle of a pattern.

    >>> pattern_states("abba"), pattern_states("2A 3B"), pattern_states("ref, test, test")
    (['A', 'B', 'B', 'A'], ['A', 'A', 'B', 'B', 'B'], ['ref', 'test', 'test'])
    """
    states: list[str] = []
    if isinstance(pattern, str) and "," in pattern:
        states = [name.strip() for name in pattern.split(",") if name.strip()]
    elif isinstance(pattern, str) and _LETTERED_PATTERN.fullmatch(pattern):
        parts = re.findall(r"(\d*)([^\W\d_])", pattern.upper())
        states = [letter for count, letter in parts for _ in range(int(count or 1))]
    if len(set(states)) <= 1:
        raise ValueError(f"pattern must give two or more states, such as ABBA, 5A5B or ref,test,test; got {pattern!r}.")
    return states


def _repeated(pattern: str, n: int) -> tuple[Integers, list[Hashable]]:
    states = pattern_states(pattern)
    codes, labels = _encode(states, len(states))
    return np.tile(codes, n // len(codes) + 1)[:n], labels


def _moment(item: Any) -> Any:
    if _is_absent(item):
        return None
    return datetime.fromisoformat(item) if isinstance(item, str) else item


def _seconds(moments: np.ndarray) -> Array:
    """Seconds from the first time. Subtracting before converting keeps the digits of a nanosecond epoch."""
    if moments.dtype.kind in "iu":
        wide = moments.astype(np.int64 if moments.dtype.kind == "i" else np.uint64)
        return (wide - wide.min()).astype(float)
    if moments.dtype.kind in "mM":
        return (moments - moments[np.isnat(moments).argmin()]) / np.timedelta64(1, "s")
    items = list(map(_moment, moments.tolist()))
    first: Any = next((item for item in items if item is not None), None)
    if not isinstance(first, date | timedelta):
        return np.array(items, dtype=float)
    if isinstance(first, datetime) and first.tzinfo:  # within one zone, subtraction would ignore daylight saving
        return np.array([np.nan if item is None else (item.astimezone(UTC) - first).total_seconds() for item in items])
    return np.array([np.nan if item is None else (item - first).total_seconds() for item in items])


def _times(times: ArrayLike) -> ArrayLike:
    try:
        moments = np.asarray(times)
        if moments.ndim != 1 or not moments.size:
            return times
        masked = np.ma.getmask(times)
        if masked.any() and not masked.all():
            seconds = np.full(len(moments), np.nan)
            seconds[~masked] = _times(moments[~masked])
            return seconds
        return times if moments.dtype.kind == "f" else _seconds(moments)
    except (TypeError, ValueError, AttributeError) as error:
        raise ValueError(f"times must be numbers, datetimes or ISO 8601 strings, all of one kind ({error}).") from None


def _index_as_times(readings: Any, is_labelled: bool, findings: list[Finding]) -> Any:
    """The index of a pandas Series, if it holds uneven times. An index that only might hold them gets a finding."""
    index: Any = getattr(readings, "index", None)
    kind = getattr(getattr(index, "dtype", None), "kind", "")
    is_range = hasattr(index, "step")
    if not kind or kind not in "iufmM" or is_range:
        return None
    steps = np.diff(np.asarray(_times(index), float))
    if len(steps) <= 1 or np.ptp(steps) <= _EVEN_WITHIN * abs(steps[0]):
        return None
    if kind in "mM" and (steps > 0).all():
        return index
    findings.append(Finding("uneven-index", {"is_labelled": is_labelled}))
    return None


def _excluded(exclude: Any, n: int) -> list[int]:
    """The indices to exclude, given as indices or as a mask with an entry for each reading."""
    if not isinstance(exclude, Iterable):
        raise ValueError(f"exclude must be a sequence of indices; got {exclude!r}.")
    items = list(exclude)
    # Three or more zeros and ones cannot be indices, since those would have to repeat.
    if len(items) == n and n > 2 and all(item in (0, 1) for item in items):
        return np.flatnonzero(items).tolist()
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
    if sigma is None:
        return None
    if np.ndim(sigma) == 0:
        return validation.positive("sigma", np.asarray(sigma).item())
    column = _column("sigma", sigma, used)
    if (bad := (column <= 0) & used).any():
        raise ValueError(f"sigma must be greater than 0; index {bad.argmax()} holds {column[bad.argmax()]}.")
    return column


def _named_shapes(shapes: Any) -> Mapping[str, ArrayLike]:
    if shapes is None:
        return {}
    if not hasattr(shapes, "items"):
        raise ValueError('shapes must map names to columns, such as {"temperature": values}.')
    return {str(name): values for name, values in shapes.items()}


def pair_codes(pair: Any, labels: list[Hashable]) -> list[int]:
    if len(labels) <= 1:
        raise model.InseparableError(
            f"A difference needs two states; the readings have only {listed(labels) or 'none'}."
        )
    if pair is None:
        return [0, 1]
    match list(map(_tidy, pair)) if isinstance(pair, Iterable) else []:
        case [first, second] if first != second and first in labels and second in labels:
            return [labels.index(first), labels.index(second)]
    raise ValueError(f"pair must name two different states out of {listed(labels)}; got {pair!r}.")


def _states(given: Arguments, n: int) -> tuple[Integers, list[Hashable]]:
    if given.states is not None and given.pattern is not None:
        raise ValueError("Give either the states of all the readings, or a pattern to repeat, not both.")
    if given.states is not None:
        return _encode(given.states, n)
    if given.pattern is not None:
        return _repeated(given.pattern, n)
    return model.alternating(n), ["A", "B"]


def _assumed_pattern(given: Arguments, codes: Integers) -> tuple[int, ...]:
    if given.states is not None:
        return ()
    period = len(pattern_states(given.pattern or "AB"))
    return tuple(codes[:period].tolist())


def _after_skipping(codes: Integers, skip: int) -> np.ndarray:
    kept = places_in_visits(codes) >= skip
    if len(np.unique(codes[kept & (codes >= 0)])) <= 1:
        raise ValueError(
            f"Skipping {counted(skip, 'reading')} of each visit leaves too few. Lower it, or give the states' "
            "order if the visits are longer than that."
        )
    return kept


def _about_labels(labels: list[Hashable], unlabelled: int) -> Iterator[Finding]:
    names = list(map(str, labels))
    # Two states that differ only in case, such as + and − written as A and a, are meant to differ.
    if len(names) > 2 and len({name.casefold() for name in names}) < len(names):
        yield Finding("spellings", {"labels": names})
    if unlabelled:
        yield Finding("unlabelled", {"count": unlabelled})


def _states_read(
    codes: Integers, labels: list[Hashable], used: np.ndarray, pair: list[int], findings: list[Finding]
) -> np.ndarray:
    """Whether each state has a reading in use."""
    is_read = np.array([((codes == code) & used).any() for code in range(len(labels))])
    for code in np.flatnonzero(~is_read):
        if code in pair:
            raise model.InseparableError(f"State {labels[code]} is never read, so no difference with it can be formed.")
        findings.append(Finding("never-read", {"state": str(labels[code])}, is_note=True))
    return is_read


def _complete(series: Series, wanted: np.ndarray) -> Series:
    """Those of the wanted readings that have a value, a time and all shapes. A skipped one may lack them."""
    for column in (series.readings, series.clock, *series.shapes.values()):
        wanted = wanted & ~np.isnan(column)
    return replace(series, sigma=None).subset(wanted)


def _as_logarithms(series: Series, used: np.ndarray) -> Series:
    """The series as ln(reading/first reading), which keeps the digits of readings that differ only in the last few."""
    values = series.readings
    if (bad := used & (values <= 0)).any():
        index = int(bad.argmax())
        raise NotPositiveError(f"Index {index}", float(values[index]), index)
    values = np.where(values > 0, values, np.nan)
    reference = float(values[used.argmax()])
    sigma = None if series.sigma is None else series.sigma / values
    return replace(series, readings=np.log(values / reference), sigma=sigma, reference=reference)


def build_series(readings: ArrayLike, given: Arguments) -> Built:
    values = validation.vector("readings", readings, gaps=True)
    n = len(values)
    codes, labels = _states(given, n)
    is_labelled = given.states is not None
    findings: list[Finding] = []

    used = ~np.isnan(values)
    skip = validation.whole("skip", given.skip, 0)
    excluded = _excluded(given.exclude, n)
    used[excluded] = False
    read = used
    if skip:
        used = read & _after_skipping(codes, skip)
    times = _index_as_times(readings, is_labelled, findings) if given.times is None else given.times
    if is_labelled:
        unlabelled = used & (codes < 0)
        findings += _about_labels(labels, int(unlabelled.sum()))
        used &= ~unlabelled

    pair = pair_codes(given.pair, labels)
    is_read = _states_read(codes, labels, used, pair, findings)
    renumbered = (np.cumsum(is_read) - 1).astype(np.int16)
    if given.pair is None and [str(label).upper() for label in labels[:2]] == ["B", "A"]:
        findings.append(Finding("b-first", remedy={"pair": (labels[1], labels[0])}))

    resolution = 0.0 if given.resolution is None else given.resolution
    series = Series(
        length=n,
        positions=None,
        readings=values,
        codes=codes if is_read.all() else renumbered[codes],
        labels=tuple(label for label, read in zip(labels, is_read, strict=True) if read),
        sequence=codes if is_labelled or given.pattern is not None else None,
        times=None if times is None else _column("times", _times(times), used),
        shapes={name: _column(f"Shape {name}", shape, used) for name, shape in _named_shapes(given.shapes).items()},
        sigma=_sigma(given.sigma, used),
        pattern=_assumed_pattern(given, codes),
        resolution=validation.positive("resolution", resolution, or_zero=True),
        excluded=tuple(excluded),
    )
    if given.ratio:
        series = _as_logarithms(series, used)
    if skip:
        series = replace(series, with_skipped=_complete(series, read & (codes >= 0) & is_read[codes]))
    first, second = renumbered[pair].tolist()
    return series if used.all() else series.subset(used), (first, second), findings
