"""The Plan view's fields: their names and units, the link that stores them, and the arguments that they give."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from .. import validation
from ..audience import Page
from ..planning.experiment import MAX_PER_VISIT, MAX_SKIP, MAX_TOLERANCE
from ..planning.summary import Units
from ..teaching.settings import own_items
from .form import parse_number

LINK_KEY, LINK_VERSION = "plan", "1"
# Each label, and the unit in terms of the readings' unit and the time's.
FIELDS = {
    "sigma": ("σ of a reading", "{u}"),
    "interval": ("Time per reading", "{t}"),
    "skip": ("Settling", "readings"),
    "per_visit": ("Visit length", "readings"),
    "target": ("Target error", "{u}"),
    "max_readings": ("Reading budget", "readings"),
    "max_time": ("Time budget", "{t}"),
    "rate": ("Steady drift", "{u}/{t}"),
    "curvature": ("Bend", "{u}/{t}²"),
    "warmup_amplitude": ("Warm-up size", "{u}"),
    "warmup_time": ("Time constant", "{t}"),
    "cycle_amplitude": ("Cycle amplitude", "{u}"),
    "cycle_period": ("Cycle period", "{t}"),
    "tolerance": ("Those times ±", "%"),
    "drift": ("Polynomial", ""),
    "pattern": ("Your pattern", ""),
    "unit": ("Readings are in", ""),
}
_LIMITS = {"max_readings": (2, None), "skip": (0, MAX_SKIP), "per_visit": (1, MAX_PER_VISIT)}


def _label(name: str) -> str:
    return f"“{FIELDS[name][0]}”"


AUDIENCE = Page({name: _label(name) for name in FIELDS})


def _number(values: Mapping[str, Any], name: str, *, required: bool = False) -> Any:
    if not values[name].strip():
        if required:
            raise ValueError(f"Fill in {_label(name)}.")
        return None
    value = parse_number(_label(name), values[name])
    if name in _LIMITS:
        return validation.whole(_label(name), value, *_LIMITS[name])
    if name in ("rate", "curvature"):
        return value
    return validation.positive(_label(name), value, or_zero=name.endswith(("amplitude", "tolerance")))


def _drift(values: Mapping[str, Any]) -> list[float]:
    # "0,5" could be a decimal comma, so it is left whole for parse_number to question.
    words = re.split(r"[\s;]+", values["drift"])
    terms = [part for word in words for part in ([word] if re.fullmatch(r"-?\d+,\d+,?", word) else word.split(","))]
    drift = [parse_number(f"Each term of {_label('drift')}", term) for term in terms if term]
    for degree, name in enumerate(("rate", "curvature"), 1):
        if size := _number(values, name):
            drift += [0.0] * (degree + 1 - len(drift))
            drift[degree] += size
    return drift


def arguments(values: Mapping[str, Any], units: Units, *, has_pilot: bool) -> dict[str, Any]:
    """Those of `plan`, apart from the pilot."""
    given = {name: _number(values, name) for name in ("target", "max_readings", "max_time", "per_visit")}
    if not has_pilot:
        given |= {"sigma": _number(values, "sigma", required=True), "noise": values["noise"], "drift": _drift(values)}
    given |= {"interval": _number(values, "interval", required=True), "skip": _number(values, "skip") or 0}
    if given["target"]:
        given["target"] /= units.factor
    elif not (given["max_readings"] or given["max_time"]):
        raise ValueError("Fill in “Target error”, or a budget in “Reading budget” or “Time budget”.")
    for name, time in (("warmup", "warmup_time"), ("cycle", "cycle_period")):
        if amplitude := _number(values, f"{name}_amplitude"):
            given[name] = amplitude, _number(values, time, required=True)
    given["tolerance"] = (_number(values, "tolerance") or 0) / 100
    if given["tolerance"] > MAX_TOLERANCE:
        raise ValueError(f"{_label('tolerance')} can be at most {100 * MAX_TOLERANCE:g} %.")
    return given


def to_query(values: Mapping[str, str]) -> str:
    """Fields that it does not name are empty."""
    return urlencode({LINK_KEY: LINK_VERSION, **{name: text for name, text in values.items() if text}}, safe=",/")


def from_query(query: str, choices: Mapping[str, list[str]]) -> dict[str, str]:
    """Every field, each of `choices`, and `pilot`."""
    given = dict(own_items(query))
    if (version := given.pop(LINK_KEY, None)) != LINK_VERSION:
        raise ValueError("It is not a plan's link." if version is None else "Upgrade aba-explorer to open it.")
    blank = dict.fromkeys([*FIELDS, "pilot"], "") | {name: options[0] for name, options in choices.items()}
    for name, text in given.items():
        if name not in blank:
            raise ValueError(f"There is no field called {name[:40]!r}.")
        if name in choices:
            validation.one_of(name, text, choices[name])
    return blank | given
