"""The options of an analysis: from what was typed, and back into the command or the call that repeats it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import starmap
from typing import Any

import numpy as np

from .. import validation
from ..reading.options import ReadOptions, row_ranges
from ..validation import fill_defaults
from ..wording.audience import COMMAND, PYTHON, Audience, Option, OptionError, as_literal, for_shell
from ..wording.text import listed

OWN_S = "none"
FRAME = "a DataFrame"  # in place of a file's name
_STAND_INS = {"standard input": "-", "pasted text": "FILE"}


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
        fill_defaults(self)
        for option in fields(self):
            name, value = Option(option.name), getattr(self, option.name)
            if isinstance(option.default, str) and not isinstance(value, str):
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
    """Sorts keywords into the options for reading and those for fitting. One that is None keeps its default."""
    if unknown := [name for name in given if name not in FIELDS]:
        raise TypeError(f"analyse has no option {listed(unknown)}. It takes: {', '.join(FIELDS)}.")

    def of(group: Any) -> Any:
        return group(**{each.name: given.get(each.name) for each in fields(group)})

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


# Any other option is taken as it was typed.
_PARSERS: dict[str, Callable[[str, str], Any]] = {
    **dict.fromkeys(["header_row", "segment_length", "skip"], _whole),
    **dict.fromkeys(["planned_s", "resolution"], validation.parse_number),
    "p": _order,
    "sigma": _sigma,
    "exclude": lambda _, text: row_ranges(text),
}


def takes_several(name: str) -> bool:
    return isinstance(FIELDS[name].default, tuple)


def from_typed(typed: Mapping[str, Any], audience: Audience) -> tuple[ReadOptions, FitOptions]:
    """Parses options as they were typed after flags or into a form: text, several texts, or a switch's state."""
    values = {}
    for name, given in typed.items():
        parse = _PARSERS.get(name)
        if parse and isinstance(given, str | list):
            text = (given if isinstance(given, str) else " ".join(given)).strip()
            given = parse(audience.option(name), text) if text else None
        values[name] = tuple(given) if isinstance(given, list) else given
    return as_options(values)


def _given(options: Sequence[Any]) -> list[tuple[str, Any]]:
    values = ((field, getattr(group, field.name)) for group in options for field in fields(group))
    return [(field.name, value) for field, value in values if value != field.default]


def _names(files: str | Sequence[str]) -> Sequence[str]:
    return [files] if isinstance(files, str) else files


def _as_argument(file_name: str) -> str:
    if file_name.startswith("-"):  # it would pass for a flag
        return f"./{file_name}"
    return "FILE" if file_name.startswith(FRAME) else _STAND_INS.get(file_name, file_name)


def command_line(file_name: str | Sequence[str], *options: Any) -> str:
    """The command that repeats an analysis of these files. Each field of the `options` is the flag of that name."""
    files = (for_shell(_as_argument(name)) for name in _names(file_name))
    return " ".join(["aba-explorer analyse", *files, *starmap(COMMAND.option, _given(options))])


def python_call(file_name: str | Sequence[str], *options: Any) -> str:
    """The call that repeats an analysis of these files. Each field of the `options` is the keyword of that name."""
    names = _names(file_name)
    data = "data" if any(name in _STAND_INS or name.startswith(FRAME) for name in names) else as_literal(list(names))
    return f"explorer.analyse({', '.join([data, *starmap(PYTHON.option, _given(options))])})"
