"""A pilot record as it was saved: in a file, or in a pandas DataFrame or Series."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..reading import AmbiguousFileError, ReadOptions, Run, Table, read_run, read_table
from ..reading.frame import frame_table, is_frame
from ..reading.options import NO_COLUMN
from ..reading.source import Source
from ..validation import Array, Integers
from ..wording.findings import Finding
from ..wording.text import listed
from .options import SECONDS, Units

_SAME_PACE = 0.1
_GAP = 2.5  # usual steps of the time
_FILE_SECONDS = SECONDS | {"ms": 0.001}


@dataclass(frozen=True, eq=False)
class PilotFile:
    readings: Array
    unit: str
    step: float | None  # of its times, if it has any
    step_unit: str
    findings: list[Finding]
    rows: Integers

    def interval(self, time_unit: str) -> float | None:
        """The pilot's time step in `time_unit`. It is not converted if either unit is unknown."""
        if self.step and time_unit and self.step_unit in _FILE_SECONDS:
            return self.step * _FILE_SECONDS[self.step_unit] / SECONDS[time_unit]
        return self.step

    def findings_with(self, of_plan: Iterable[Finding], interval: float, units: Units) -> list[Finding]:
        """The file's own findings, and then those of a plan made from it, with rows for the readings."""
        findings, time_unit = list(self.findings), units.time
        if self.unit and units.unit not in ("", self.unit):
            findings.append(Finding("pilot-unit", {"unit": self.unit, "given": units.unit}))
        if own := self.interval(time_unit):
            has_unit = self.step_unit in _FILE_SECONDS
            figures = {"interval": own, "unit": time_unit or (self.step_unit if has_unit else "")}
            if abs(interval / own - 1) >= _SAME_PACE:
                findings.append(Finding("pilot-pace", figures | {"seconds": self.interval("s") if has_unit else None}))
            elif self.step_unit != time_unit or not has_unit:
                findings.append(Finding("pilot-times", figures | {"has_unit": has_unit}, is_note=True))
        return findings + [replace(each, rows=tuple(self.rows[list(each.indices)].tolist())) for each in of_plan]


def _read(table: Table, options: ReadOptions) -> Run:
    """Reads the pilot as a run in one state. Times that are ambiguous are left out, with a finding."""
    unclear = []
    while True:
        try:
            run = read_run(table, options, one_state=True)
        except AmbiguousFileError as error:
            if error.option == "state":
                options = replace(options, state=NO_COLUMN)
            elif error.option in ("time", "date_order"):
                options, unclear = replace(options, time=(NO_COLUMN,)), [Finding("pilot-times-unclear")]
            else:
                raise
        else:
            run.findings += unclear
            return run


def _as_pilot(run: Run) -> PilotFile:
    labels = list(dict.fromkeys(filter(None, run.states or ())))
    if len(labels) > 1:
        raise ValueError(f"A pilot stays in one state, but this has {listed(labels)}. Give the readings of one.")
    findings = list(run.findings)
    steps = np.empty(0) if run.times is None else np.diff(run.times[~np.isnan(run.times)])
    usual = float(np.median(steps)) if steps.size else 0.0
    if usual > 0 and (gaps := int((steps > _GAP * usual).sum())):
        findings.append(Finding("pilot-gaps", {"count": gaps}))
    step = usual if usual > 0 and run.columns.get("time") else None
    return PilotFile(run.readings, run.unit, step, run.time_unit, findings, run.rows)


def read_pilot(source: Source, column: str = "", decimal: str = "") -> PilotFile:
    """Reads a pilot from a file. Raises AmbiguousFileError if its column or its decimal mark is unclear."""
    options = ReadOptions(value=(column,) if column else (), decimal=decimal)
    return _as_pilot(_read(read_table(source.data, options), options))


def pilot_of(data: Any) -> PilotFile:
    """Reads a pilot from a path, a DataFrame or a Series."""
    try:
        if not is_frame(data):
            return read_pilot(Source.of(data))
        options = ReadOptions()
        if data.ndim == 1:
            data, options = data.to_frame("reading"), replace(options, value=("reading",))
        record = _as_pilot(_read(frame_table(data), options))
    except AmbiguousFileError as error:
        raise ValueError(
            f"{error.question} Give the pilot as a pandas Series: its one column of readings, with its times as the "
            f"index. The choices are {listed(error.choices)}."
        ) from None
    has_durations = any(dtype.kind == "m" for dtype in (data.index.dtype, *data.dtypes))  # which are read as seconds
    return replace(record, step_unit="s") if has_durations else record


def with_unclear_times(series: Any) -> PilotFile:
    """The pilot of a Series whose integer index skips. That may be times or leftover rows, so it is not used."""
    readings = np.asarray(series, float)
    return PilotFile(readings, "", None, "", [Finding("pilot-times-unclear")], np.arange(len(readings)))
