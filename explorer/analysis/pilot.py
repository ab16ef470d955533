"""A pilot record as it was saved."""

from dataclasses import dataclass, replace

import numpy as np

from ..findings import Finding
from ..planning import Plan
from ..planning.summary import SECONDS
from ..reading import AmbiguousFileError, ReadOptions, Run, read_run, read_table
from ..reading.options import NO_COLUMN
from ..validation import Array, Integers
from ..wording.text import listed
from .pipeline import Source

_SAME_PACE = 0.1
_GAP = 2.5  # usual steps of the time


@dataclass(frozen=True, eq=False)
class PilotFile:
    readings: Array
    unit: str
    seconds: float | None  # between readings, if the file says
    findings: list[Finding]
    rows: Integers

    def findings_with(self, plan: Plan, time_unit: str) -> list[Finding]:
        """The file's own, and then those of a plan made from it, with rows for the readings."""
        findings = list(self.findings)
        seconds = plan.experiment.interval * SECONDS[time_unit]
        if self.seconds and abs(seconds / self.seconds - 1) >= _SAME_PACE:
            findings.append(Finding("pilot-pace", {"seconds": self.seconds}))
        return findings + [replace(own, rows=tuple(self.rows[list(own.indices)].tolist())) for own in plan.findings]


def _read(source: Source, options: ReadOptions) -> Run:
    """Questions about the states and the times are passed over, since neither changes the readings."""
    table = read_table(source.data, options)
    while True:
        try:
            return read_run(table, options, one_state=True)
        except AmbiguousFileError as error:
            if error.option == "state":
                options = replace(options, state=NO_COLUMN)
            elif error.option in ("time", "date_order"):
                options = replace(options, time=(NO_COLUMN,))
            else:
                raise


def read_pilot(source: Source, column: str = "", decimal: str = "") -> PilotFile:
    """Raises AmbiguousFileError for the `value` or the `decimal` mark."""
    run = _read(source, ReadOptions(value=(column,) if column else (), decimal=decimal))
    labels = list(dict.fromkeys(filter(None, run.states or ())))
    if len(labels) > 1:
        raise ValueError(f"A pilot stays in one state, but this has {listed(labels)}. Give the readings of one.")
    seconds, findings = None, list(run.findings)
    steps = np.empty(0) if run.times is None else np.diff(run.times[~np.isnan(run.times)])
    usual = float(np.median(steps)) if steps.size else 0.0
    if usual > 0:
        if run.time_unit in SECONDS:
            seconds = usual * SECONDS[run.time_unit]
        if gaps := int((steps > _GAP * usual).sum()):
            findings.append(Finding("pilot-gaps", {"count": gaps}))
    return PilotFile(run.readings, run.unit, seconds, findings, run.rows)
