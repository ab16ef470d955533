"""The options of an analysis. Each is one field, here or in ReadOptions, whose type says how it is typed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .. import validation
from ..reading.options import ReadOptions, row_ranges
from ..wording.audience import Audience, Option, OptionError
from ..wording.text import listed

OWN_S = "none"


@dataclass(frozen=True)
class FitOptions:
    """The arguments of `estimate` that do not come from the file, and those for the output and for runs.

    `explorer.analyse` describes each field. `sigma="none"` drops a run sheet's σ in favour of the run's own s.

    >>> from explorer.analysis import Source, analyse
    >>> analyse(Source("run.txt", b"5.1\\n3.0\\n5.2\\n3.3\\n5.5"), fit_options=FitOptions(p=1)).result.dof
    3
    """

    p: int | str | None = None
    pair: Sequence[str] | None = None
    sigma: float | str | None = None
    noise: str = "white"
    average_visits: bool = False
    segment_length: int | None = None
    unit: str = ""
    skip: int | None = None
    resolution: float | None = None
    basis: str = ""  # on which several runs are combined
    ratio: bool = False
    note: str = ""  # the user's own words, such as why a row is excluded
    planned_s: float | None = None

    def __post_init__(self) -> None:
        for option in fields(self):
            name, value = Option(option.name), getattr(self, option.name)
            if option.type is str and not isinstance(value, str):
                raise OptionError(name, f" must be one value, as text; got {type(value).__name__}.")
            if option.name != "pair" and np.ndim(value):
                remedy = " For one each, name their column with ", Option("sigma_column"), "."
                pieces = remedy if option.name == "sigma" else ()
                raise OptionError(name, " must be one value for the whole run.", *pieces)

    @property
    def pair_labels(self) -> tuple[str, ...]:
        return tuple(map(str, self.pair or ()))


FIELDS = {option.name: option for group in (ReadOptions, FitOptions) for option in fields(group)}


def as_options(given: Mapping[str, Any]) -> tuple[ReadOptions, FitOptions]:
    """An option that is None keeps its default."""
    if unknown := [name for name in given if name not in FIELDS]:
        raise TypeError(f"analyse has no option {listed(unknown)}. It takes: {', '.join(FIELDS)}.")

    def of(group: Any) -> Any:
        return group(**{each.name: given[each.name] for each in fields(group) if given.get(each.name) is not None})

    return of(ReadOptions), of(FitOptions)


def with_remedy(reading: ReadOptions, fitting: FitOptions, remedy: Mapping[str, Any]) -> tuple[ReadOptions, FitOptions]:
    return as_options({**vars(reading), **vars(fitting), **remedy})


def _whole(name: str, text: str) -> int:
    number = validation.parse_number(name, text)
    return validation.whole(name, int(number) if number.is_integer() else number, 0)


def _order(name: str, text: str) -> int | str:
    if text.casefold() == validation.AUTO_ORDER:
        return validation.AUTO_ORDER
    if text.isalpha():
        raise ValueError(f"{name} must be a whole number, or auto; got {text!r}.")
    return _whole(name, text)


def _sigma(name: str, text: str) -> float | str:
    return OWN_S if text.casefold() == OWN_S else validation.positive(name, validation.parse_number(name, text))


_PARSERS: dict[Any, Callable[[str, str], Any]] = {
    int | None: _whole,
    int | str | None: _order,
    float | None: validation.parse_number,
    float | str | None: _sigma,
    tuple[range, ...]: lambda _, text: row_ranges(text),
}


def takes_several(name: str) -> bool:
    return isinstance(FIELDS[name].default, tuple)


def from_typed(typed: Mapping[str, Any], audience: Audience) -> tuple[ReadOptions, FitOptions]:
    """From what was typed after flags or into a form: text, several texts, or whether a switch is on."""
    values = {}
    for name, given in typed.items():
        parse = _PARSERS.get(FIELDS[name].type)
        if parse and isinstance(given, str | list):
            text = (given if isinstance(given, str) else " ".join(given)).strip()
            given = parse(audience.option(name), text) if text else None
        values[name] = tuple(given) if isinstance(given, list) else given
    return as_options(values)
