"""The Plan view's fields: how they stand for the planner's options, and the link that stores them."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from .. import validation
from ..planning.experiment import MAX_READINGS, MAX_TOLERANCE, checked_amplitude
from ..planning.options import TEXTS, WORDS, PlanOptions
from ..teaching.link import own_items
from ..validation import PLANNED_ORDERS, parse_number
from ..wording.audience import Page, Words, as_typed

LINK_KEY, LINK_VERSIONS = "plan", ("1", "2", "3")  # a link has the lowest that can hold it
NO_SMOOTHING, IS_OWN = "no_smoothing", "is_own"
SIZES = ("n", "p")  # which have sliders, and count only if the run IS_OWN
# Most options have one field of the same name. These have others, whose names the links keep.
_RENAMED = {"target_for": "quantity", "time_unit": "time"}
_SHAPES = {"warmup": ("warmup_amplitude", "warmup_time"), "cycle": ("cycle_amplitude", "cycle_period")}
_POWERS = ("rate", "curvature")  # of t and of t², which are added to the polynomial
FIELDS = {_RENAMED.get(name, name): words for name, words in WORDS.items() if name not in (*_SHAPES, *SIZES, "pilot")}
FIELDS |= {
    "rate": Words("Steady drift", "how fast the zero moves", unit="{u}/{t}"),
    "curvature": Words("Bend", "the zero moves by this × t²", unit="{u}/{t}²"),
    "warmup_amplitude": Words("Warm-up", "the whole size of a drift that fades", unit="{u}"),
    "warmup_time": Words("Its time constant", "the time in which it fades to 37 %", unit="{t}"),
    "cycle_amplitude": Words("Cycle", "the amplitude of a drift that goes up and down", unit="{u}"),
    "cycle_period": Words("Its period", "the time of one whole cycle", unit="{t}"),
}
FROM_PILOT = ("sigma", "noise", *_POWERS, "drift")  # a pilot takes their place
_NAMES = {name: f"“{words.label}”" for name, words in (WORDS | FIELDS).items()}
_NAMES |= {"target": "The target", NO_SMOOTHING: f"the box {_NAMES[NO_SMOOTHING]}"}
AUDIENCE = Page(_NAMES)


def _number(values: Mapping[str, Any], name: str, *, required: bool = False) -> Any:
    """The number that is typed in a field, or None if the field is empty."""
    if values[name].strip():
        number = parse_number(_NAMES[name], values[name])
        return int(number) if number.is_integer() and abs(number) <= MAX_READINGS else number
    if required:
        raise ValueError(f"Fill in {_NAMES[name]}.")
    return None


def _drift(values: Mapping[str, Any]) -> tuple[float, ...]:
    """The drift's polynomial coefficients: those in its own field, plus the steady drift and the bend."""
    # "0,5" could be a decimal comma, so it is left whole for parse_number to question.
    words = re.split(r"[\s;]+", values["drift"])
    terms = [part for word in words for part in ([word] if re.fullmatch(r"-?\d+,\d+,?", word) else word.split(","))]
    drift = [parse_number(f"Each term of {_NAMES['drift']}", term) for term in terms if term]
    for degree, name in enumerate(_POWERS, 1):
        if size := _number(values, name):
            drift += [0.0] * (degree + 1 - len(drift))
            drift[degree] += size
    return tuple(drift)


def to_options(values: Mapping[str, Any], pilot: Any) -> PlanOptions:
    """The planner's options that the fields stand for. Raises ValueError for a bad entry."""
    given: dict[str, Any] = {"pilot": pilot}
    for option, words in WORDS.items():
        name = _RENAMED.get(option, option)
        if name not in FIELDS or (pilot and name in FROM_PILOT):
            continue
        if name == "drift":
            given[option] = _drift(values)
        elif name in TEXTS:
            given[option] = values[name].strip()
        elif words.choices or not words.metavar:
            given[option] = values[name]
        elif (number := _number(values, name, required=name in ("sigma", "interval"))) is not None:
            given[option] = number / 100 if words.unit == "%" else number
    for option, (amplitude, time) in _SHAPES.items():
        if size := _number(values, amplitude):
            given[option] = (
                checked_amplitude(_NAMES[amplitude], size),
                validation.positive(_NAMES[time], _number(values, time, required=True)),
            )
    if given.get("tolerance", 0) > MAX_TOLERANCE:
        raise ValueError(f"{_NAMES['tolerance']} can be at most {100 * MAX_TOLERANCE:g} %.")
    return PlanOptions(**given)


def from_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the controls that stand for these options."""
    values: dict[str, Any] = {}
    for option, value in options.items():
        name = _RENAMED.get(option, option)
        if option in SIZES:
            values[IS_OWN] = value is not None
            if value is not None:
                values[option] = value
        elif option in _SHAPES:
            values |= dict(zip(_SHAPES[option], map(as_typed, value or (None, None)), strict=True))
        elif option == "drift":
            offset, rate, curvature, *higher = list(value) + [0] * 3
            if offset or any(higher):
                values |= {"drift": as_typed(list(value), ", "), "rate": "", "curvature": ""}
            else:
                values |= {"drift": "", "rate": as_typed(rate or None), "curvature": as_typed(curvature or None)}
        elif FIELDS[name].unit == "%":
            values[name] = f"{100 * value:g}"
        else:
            values[name] = value if isinstance(value, bool) else as_typed(value)
    return values


def to_query(values: Mapping[str, Any]) -> str:
    """The query string of a link to these values. It leaves out the empty fields."""
    names = [*FIELDS, "pilot", *(SIZES if values[IS_OWN] else ())]
    given = {name: "yes" if values[name] is True else values[name] for name in names if values[name]}
    version = "2" if NO_SMOOTHING in given else "1"
    if values[IS_OWN]:
        version = "3"
    return urlencode({LINK_KEY: version, **given}, safe=",/")


def from_query(query: str) -> dict[str, Any]:
    """Reads a link: the value of every field, the name of the `pilot`, and N and p if they are the user's own."""
    given: dict[str, Any] = dict(own_items(query))
    if (version := given.pop(LINK_KEY, None)) not in LINK_VERSIONS:
        raise ValueError("It is not a plan's link." if version is None else "Upgrade aba-explorer to open it.")
    values: dict[str, Any] = {name: next(iter(words.choices or [""])) for name, words in FIELDS.items()} | {"pilot": ""}
    values[NO_SMOOTHING] = validation.one_of(NO_SMOOTHING, given.pop(NO_SMOOTHING, "no"), ("yes", "no")) == "yes"
    values[IS_OWN] = any(name in given for name in SIZES)
    if values[IS_OWN]:
        n, p = (parse_number(name, given.pop(name, "")) for name in SIZES)
        values["p"] = validation.whole("p", p, PLANNED_ORDERS[0], PLANNED_ORDERS[-1])
        values["n"] = validation.whole("n", n, values["p"] + 1, MAX_READINGS)
    for name, text in given.items():
        if name not in FIELDS and name != "pilot":
            raise ValueError(f"There is no field called {name[:40]!r}.")
        if choices := name in FIELDS and FIELDS[name].choices:
            validation.one_of(name, text, choices)
    return values | given
