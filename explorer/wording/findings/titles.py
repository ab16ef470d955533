"""The line that each finding of an analysis gets in the checklist, and the check that it belongs to."""

from ..audience import PYTHON
from ..text import quoted
from .data import Finding
from .phrases import Phrases

_MOST_ROWS = 4
# {Rows} and {rows} stand for the finding's rows, and any other name for one of its figures.
_TITLES = {
    "rows": {
        "bare-formulas": "Some formulas have no stored value.",
        "blank-lines": "Blank lines may be lost readings.",
        "empty-below": "Rows with an empty {column} are left out.",
        "far-cells": "Some cells could not be read.",
        "heading": "{Rows} may be a lost reading.",
        "hidden-rows": "{Rows} is hidden, but is used.",
        "idle-option": "The option {option} has no effect on this file.",
        "leading-blank": "Blank {rows} may be a lost reading.",
        "misplaced-names": "The columns' names may be misplaced.",
        "overload": "{Rows} holds an overload.",
        "rows-by-position": "The rows go by their positions.",
        "run-left-out": "{run} gives no result.",
        "skipped-numbers": "Readings are missing after {rows}.",
        "summary-rows": "Statistics in {rows} are left out.",
        "unit-ignored": "The file's own unit is used.",
        "unlabelled": "Readings without a state are left out.",
        "unusable-rows": "{Rows} could not be used.",
    },
    "states": {
        "b-first": "State B comes first, so this is B − A.",
        "blocks-or-cycle": "The states may have changed in blocks.",
        "lone-state": "All the readings may be of one state.",
        "lost-row": "The states change places near {rows}.",
        "merged-labels": "Similar labels are taken as one state.",
        "minor-pair": "Most readings are of other states.",
        "named-like-a-state": "Column {column} may hold only one state.",
        "never-read": "State {state} is never read.",
        "other-states": "The other states widen the uncertainty.",
        "pattern": "The order {pattern} fits far better.",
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
        "times-backwards": "The times go backwards after {rows}.",
        "times-jump": "The times jump after {rows}.",
        "unreadable-times": "Column {column} cannot be read as times.",
    },
    "columns": {
        "follows-signal": "A column that is fitted follows the signal.",
        "redundant-shape": "The drift shape {name} adds nothing.",
        "telling-column": "The readings depend on {column}.",
        "telling-shape": "The residuals follow {column}.",
    },
    "order": {
        "drift-left": "The order leaves drift in the residuals.",
        "order-zero": "Order 0 cancels nothing.",
        "sheet-order": "The run is too short for its planned order.",
        "slope-passes": "A steady drift would bias this result.",
    },
    "outliers": {"outliers": "{Rows} lies far from the fit."},
    "noise": {
        "correlation": "The noise does not look white.",
        "exact": "The readings fit exactly, and show no noise.",
        "no-freedom": "No reading is left to give an uncertainty.",
        "noisier-state": "State {state} is noisier than the rest.",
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
    "outliers": "If you know why:",
    "pattern": "If that was the order:",
    "rows-closed-up": "If they did:",
    "telling-shape": "If it moves the zero:",
}


def title(finding: Finding) -> str:
    """
    >>> title(Finding("outliers", rows=(30,)))
    'Row 30 lies far from the fit.'
    """
    rows = Phrases(finding, PYTHON).places(_MOST_ROWS)
    names = {
        name: quoted(", ".join(figure) if isinstance(figure, tuple) else figure)
        for name, figure in finding.figures.items()
        if name in ("column", "name", "option", "pattern", "run", "state")
    }
    if finding.kind == "telling-column":
        names["column"] = " and ".join(map(quoted, finding.figures["labels"]))
    start = f"Each of rows{rows.removeprefix('row')}" if len(finding.rows) > 1 else rows.capitalize()
    if finding.kind == "unusable-rows" and finding.is_note:
        return f"{start} is an overload, and is left out."
    return _TITLES[CHECK_OF[finding.kind]][finding.kind].format(rows=rows, Rows=start, **names)
