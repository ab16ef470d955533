"""What a remedy does, in the few words that fit on a button, and what it mends."""

from collections.abc import Callable
from typing import Any

from ..text import listed, number, percent
from .data import Finding

# For each kind of finding whose remedy can explain another, the fault that it stands for.
CAUSES = {
    "correlation": "noise that is not white",
    "drift-left": "the drift that this order leaves",
    "follows-signal": "the column that follows the signal",
    "noisier-state": "the noisier state",
    "other-states": "the other states",
    "outliers": "the suspected outliers",
    "overload": "the overload",
    "pattern": "the order of the states",
    "settling": "the settling after each switch",
    "shared-error": "the error that a visit's readings share",
    "sigma-too-small": "the given σ",
    "telling-column": "the unused column of labels",
    "telling-shape": "the unused column that the residuals follow",
}
_MOST_ROWS = 4
_NOISE = {"auto": "allow for noise that is not white", "by-state": "give each state its own s"}
_BLANK_LINES = {"missing": "take blank lines as missing readings", "skip": "skip the blank lines"}


def _skip(count: int) -> str:
    return f"drop the first {count if count > 1 else 'reading'} of each visit"


def _shapes(columns: list[str]) -> str:
    return f"cancel {' and '.join(columns)} as drift" if columns else "fit no drift shape"


def _times(columns: list[str]) -> str:
    return "take the readings as evenly spaced" if columns == ["none"] else f"take the time from {listed(columns)}"


def _order(p: int | str | None) -> str:
    if isinstance(p, str):
        return "choose the order from the readings"
    return "use the usual order" if p is None else f"use p = {p}"


_ACTIONS: dict[str, Callable[[Any], str]] = {
    "average_visits": lambda _: "average the visits",
    "basis": lambda _: "take the runs' plain mean and its scatter",
    "blank_lines": _BLANK_LINES.__getitem__,
    "by": lambda columns: f"give a result for each {' and '.join(columns)}",
    "drift": lambda _: "take it as a steady drift",
    "drift_column": _shapes,
    "group": lambda column: f"make each label of {column} a run",
    "interval": lambda interval: f"take a reading every {number(interval, 4)}",
    "noise": _NOISE.__getitem__,
    "p": _order,
    "pair": lambda pair: f"take {pair[0]} − {pair[1]}",
    "pattern": lambda pattern: f"take the states as {pattern}",
    "resolution": lambda step: f"allow for rounding to steps of {number(step, 4)}",
    "sigma": lambda _: "do without the given σ",
    "skip": _skip,
    "state": lambda column: f"take the states from {column}",
    "time": _times,
    "tolerance": lambda fraction: f"allow for times that are {percent(fraction)} off",
    "where": lambda conditions: f"use only the rows with {listed(conditions)}",
}


def action(finding: Finding) -> str:
    """
    >>> action(Finding("settling", remedy={"skip": 2}))
    'Drop the first 2 of each visit'
    """
    if finding.remedy.get("n"):
        return "Take that run"
    if finding.kind == "other-states":
        return f"Fit {' and '.join(finding.figures['pair'])} alone"
    if finding.remedy.keys() & {"exclude", "exclude_in"}:
        one, several = (
            ("the visit at row", "the visits at rows") if finding.figures.get("are_visits") else ("row", "rows")
        )
        return f"Leave out {one if len(finding.rows) == 1 else several} {listed(finding.rows, _MOST_ROWS)}"
    names = _ACTIONS.keys() - {"p"} if "n" in finding.remedy else _ACTIONS.keys()  # a plan's two go together
    text = ", and ".join(_ACTIONS[name](value) for name, value in finding.remedy.items() if name in names)
    return text[0].upper() + text[1:]
