"""The Plan view's fields: their names and units, the link that stores them, and the arguments that they give."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from .. import validation
from ..planning.experiment import MAX_PER_VISIT, MAX_SKIP, MAX_TOLERANCE
from ..planning.units import Units
from ..teaching.settings import own_items
from ..validation import parse_number
from ..wording.audience import Page

LINK_KEY, LINK_VERSIONS = "plan", ("1", "2")  # the second only where the link names NO_SMOOTHING
NO_SMOOTHING = "no_smoothing"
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
# The fields that each give one term of the drift, and the field of its time.
TERMS = {
    "warmup_amplitude": ("a warm-up", "warmup_time"),
    "rate": ("a steady drift", None),
    "curvature": ("a bend", None),
    "cycle_amplitude": ("a cycle", "cycle_period"),
    "drift": ("the polynomial", None),
}
POLYNOMIAL = ("rate", "curvature", "drift")  # a pilot takes their place
_LIMITS = {"max_readings": (2, None), "skip": (0, MAX_SKIP), "per_visit": (1, MAX_PER_VISIT)}


def _label(name: str) -> str:
    return f"“{FIELDS[name][0]}”"


AUDIENCE = Page({name: _label(name) for name in FIELDS} | {NO_SMOOTHING: "the box “The instrument does not smooth”"})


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


def terms_in_force(values: Mapping[str, Any], units: Units, *, has_pilot: bool) -> dict[str, str]:
    """By its field, each term of the drift that the form adds, in words."""
    terms = {}
    for name, (words, time) in TERMS.items():
        is_set = bool(values[name].strip()) if name == "drift" else bool(_number(values, name))
        if is_set and not (has_pilot and name in POLYNOMIAL):
            unit = FIELDS[name][1].format(u=units.unit, t=units.time)
            terms[name] = f"{words} of {values[name].strip()} {unit}".strip()
            if time:
                terms[name] += f" ({FIELDS[time][0].lower()} {values[time].strip()} {units.time})"
    return terms


def arguments(values: Mapping[str, Any], units: Units, *, has_pilot: bool) -> dict[str, Any]:
    """Those of `plan`, apart from the pilot."""
    given = {name: _number(values, name) for name in ("target", "max_readings", "max_time", "per_visit")}
    if not has_pilot:
        given |= {"sigma": _number(values, "sigma", required=True), "noise": values["noise"], "drift": _drift(values)}
    given |= {"interval": _number(values, "interval", required=True), "skip": _number(values, "skip") or 0}
    given |= {"target_for": units.quantity, NO_SMOOTHING: values[NO_SMOOTHING]}
    if not (given["target"] or given["max_readings"] or given["max_time"]):
        raise ValueError("Fill in “Target error”, or a budget in “Reading budget” or “Time budget”.")
    for name, time in (("warmup", "warmup_time"), ("cycle", "cycle_period")):
        if amplitude := _number(values, f"{name}_amplitude"):
            given[name] = amplitude, _number(values, time, required=True)
    given["tolerance"] = (_number(values, "tolerance") or 0) / 100
    if given["tolerance"] > MAX_TOLERANCE:
        raise ValueError(f"{_label('tolerance')} can be at most {100 * MAX_TOLERANCE:g} %.")
    return given


def to_query(values: Mapping[str, Any]) -> str:
    """Fields that it does not name are empty."""
    given = {name: "yes" if text is True else text for name, text in values.items() if text}
    return urlencode({LINK_KEY: LINK_VERSIONS[NO_SMOOTHING in given], **given}, safe=",/")


def from_query(query: str, choices: Mapping[str, list[str]]) -> dict[str, Any]:
    """Every field, each of `choices`, `pilot`, and whether there is no smoothing."""
    given = dict(own_items(query))
    if (version := given.pop(LINK_KEY, None)) not in LINK_VERSIONS:
        raise ValueError("It is not a plan's link." if version is None else "Upgrade aba-explorer to open it.")
    does_not_smooth = validation.one_of(NO_SMOOTHING, given.pop(NO_SMOOTHING, "no"), ("yes", "no")) == "yes"
    blank = dict.fromkeys([*FIELDS, "pilot"], "") | {name: options[0] for name, options in choices.items()}
    for name, text in given.items():
        if name not in blank:
            raise ValueError(f"There is no field called {name[:40]!r}.")
        if name in choices:
            validation.one_of(name, text, choices[name])
    return {**blank, **given, NO_SMOOTHING: does_not_smooth}
