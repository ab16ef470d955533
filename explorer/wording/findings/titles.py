"""A finding in a few words: its line in the checklist, the check that it belongs to, and its remedy's button."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..audience import PYTHON
from ..text import by_number, listed, number, percent, quoted
from .data import Finding
from .phrases import Phrases

_MOST_ROWS = 4
# Templates for `Phrases`, by check and then by the kind of finding.
_TITLES = {
    "rows": {
        "bare-formulas": "Some formulas have no stored value.",
        "blank-lines": "Blank lines may be lost readings.",
        "empty-below": "Rows with an empty {column:quoted} are left out.",
        "far-cells": "Some cells could not be read.",
        "heading": "{Places} may be a lost reading.",
        "hidden-rows": "{Places} {verb:is/are} hidden, but used.",
        "idle-option": "The option {option:quoted} has no effect on this file.",
        "leading-blank": "Blank {places} may {verb:be/hide} a lost reading.",
        "misplaced-names": "The columns' names may be misplaced.",
        "overload": "{Places} {verb:holds/hold} an overload.",
        "rows-by-position": "The rows go by their positions.",
        "run-left-out": "{run:quoted} gives no result.",
        "skipped-numbers": "Readings are missing after {places}.",
        "summary-rows": "Statistics in {places} are left out.",
        "unit-ignored": "The file's own unit is used.",
        "unlabelled": "Readings without a state are left out.",
        "unusable-rows": "{Places} could not be used.",
    },
    "states": {
        "b-first": "State B comes first, so this is B − A.",
        "blocks-or-cycle": "The states may have changed in blocks.",
        "lone-state": "All the readings may be of one state.",
        "lost-row": "The states change places near {places}.",
        "merged-labels": "Similar labels are taken as one state.",
        "minor-pair": "Most readings are of other states.",
        "named-like-a-state": "Column {column:quoted} may hold only one state.",
        "never-read": "State {state:quoted} is never read.",
        "other-states": "The other states widen the uncertainty.",
        "pattern": "The order {pattern:quoted} fits far better.",
        "pattern-overruled": "The file's states overrule the pattern.",
        "read-once": "A state is read only once.",
        "rival-states": "Another column could hold the states.",
        "samples-passed-over": "The samples are passed over.",
        "simultaneous": "The states seem to be read at the same time.",
        "spellings": "Labels that look alike are different states.",
        "states-in-blocks": "Each state is read in only one block.",
    },
    "times": {
        "rows-closed-up": "The rows in between may have taken time.",
        "shared-times": "Readings share their times.",
        "time-zones": "The time zone changes.",
        "times-backwards": "The times go backwards after {places}.",
        "times-jump": "The times jump after {places}.",
        "unreadable-times": "Column {column:quoted} cannot be read as times.",
    },
    "columns": {
        "follows-signal": "A column that is fitted follows the signal.",
        "redundant-shape": "The drift shape {name:quoted} adds nothing.",
        "telling-column": "The readings depend on {columns}.",
        "telling-shape": "The residuals follow {column:quoted}.",
    },
    "order": {
        "drift-left": "The order leaves drift in the residuals.",
        "order-zero": "Order 0 cancels nothing.",
        "sheet-order": "The run is too short for its planned order.",
        "slope-passes": "A steady drift would bias this result.",
    },
    "outliers": {"outliers": "{Places} {verb:lies/lie} far from the fit."},
    "noise": {
        "correlation": "The noise does not look white.",
        "exact": "The readings fit exactly, and show no noise.",
        "no-freedom": "No reading is left to give an uncertainty.",
        "noisier-state": "State {state:quoted} is noisier than the rest.",
        "sigma-too-small": "The given σ is too small.",
        "state-without-s": "A state has no s of its own.",
    },
    "visits": {
        "long-visits": "The readings of a visit may share an error.",
        "settling": "The readings after a switch have not yet settled.",
        "shared-error": "The readings of a visit seem to share an error.",
        "unsettled": "The instrument does not settle within a visit.",
    },
    "rounding": {"resolution": "The display is too coarse for this noise."},
    "agreement": {
        "few-runs": "The runs are too few to show that they agree.",
        "runs-disagree": "The runs disagree.",
    },
}
CHECKS = tuple(_TITLES)
CHECK_OF = {kind: check for check, titles in _TITLES.items() for kind in titles}
# Only the user can tell whether these remedies are right.
CONDITIONS = {
    "leading-blank": "If so:",
    "outliers": "If you know why:",
    "pattern": "If that was the order:",
    "rows-closed-up": "If they did:",
    "telling-shape": "If it moves the zero:",
}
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
_NOISE = {"auto": "allow for noise that is not white", "by-state": "give each state its own s"}
_BLANK_LINES = {"missing": "take blank lines as missing readings", "skip": "skip the blank lines"}


def title(finding: Finding) -> str:
    """
    >>> title(Finding("outliers", rows=(30,)))
    'Row 30 lies far from the fit.'
    """
    template, figures = _TITLES[CHECK_OF[finding.kind]][finding.kind], dict(finding.figures)
    if finding.kind == "unusable-rows" and finding.is_note:
        template = "{Places} is an overload, and is left out."
    if finding.kind == "telling-column":
        figures["columns"] = " and ".join(map(quoted, figures["labels"]))
    if isinstance(figures.get("run"), tuple):
        figures["run"] = ", ".join(figures["run"])
    return Phrases(replace(finding, figures=figures), PYTHON).fill(template, _MOST_ROWS)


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
        plural = "" if len(finding.rows) == 1 else "s"
        visits = f"the visit{plural} at " if finding.figures.get("are_visits") else ""
        return f"Leave out {visits}{by_number('row', finding.rows, _MOST_ROWS)}"
    names = _ACTIONS.keys() - {"p"} if "n" in finding.remedy else _ACTIONS.keys()  # a plan's two go together
    text = ", and ".join(_ACTIONS[name](value) for name, value in finding.remedy.items() if name in names)
    return text[0].upper() + text[1:] if text else "Apply the remedy"
