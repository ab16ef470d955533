"""States that stand in no column, but show in the gaps or the comments between blocks of readings."""

import re

import numpy as np

from .labels import States, as_states
from .run import Run
from .table import Table

_LONG_PAUSE = 2  # usual steps
_COMMENT_MARKS = re.compile(r"^\W+")


def _from_gaps(run: Run, table: Table) -> States | None:
    """A and B in turn, changing at each long pause."""
    if run.times is None or len(run.times) <= 1:
        return None
    steps = np.nan_to_num(np.diff(run.times))
    usual = max(float(np.median(steps)), float(steps.mean()) / 4)  # the median is 0 if readings share their times
    pauses = steps > _LONG_PAUSE * usual
    if not 0 < pauses.sum() < len(steps) / 2 + 1:
        return None
    return ["AB"[block] for block in np.cumsum(np.append(0, pauses)) % 2]


def _from_comments(run: Run, table: Table) -> States | None:
    """The last comment above each reading."""
    rows = sorted(row for row, reason in table.skipped.items() if reason.kind in ("comment", "above"))
    if not any(row > run.rows[0] for row in rows):
        return None
    texts = ["", *(_COMMENT_MARKS.sub("", table.skipped[row].text) for row in rows)]
    states, _ = as_states([texts[k] for k in np.searchsorted(rows, run.rows)])
    return states


UNWRITTEN_STATES = {"gaps": _from_gaps, "comments": _from_comments}
