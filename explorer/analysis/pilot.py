"""A pilot record as it was saved."""

from dataclasses import dataclass, replace

import numpy as np

from ..findings import Finding
from ..planning.summary import SECONDS
from ..reading import AmbiguousFileError, ReadOptions, Run, read_run, read_table
from ..reading.options import NO_COLUMN
from ..validation import Array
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

    def findings_at(self, seconds: float) -> list[Finding]:
        """For a run that takes this long for a reading."""
        if not self.seconds or abs(seconds / self.seconds - 1) < _SAME_PACE:
            return self.findings
        return [*self.findings, Finding("pilot-pace", {"seconds": self.seconds})]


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
    return PilotFile(run.readings, run.unit, seconds, findings)
