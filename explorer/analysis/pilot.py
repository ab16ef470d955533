"""A pilot record as it was saved."""

from dataclasses import dataclass, replace

import numpy as np

from ..planning.summary import SECONDS
from ..reading import AmbiguousFileError, ReadOptions, read_run, read_table
from ..reading.options import NO_COLUMN
from ..validation import Array
from ..wording.text import counted, listed, number
from .pipeline import Source


@dataclass(frozen=True, eq=False)
class PilotFile:
    readings: Array
    unit: str
    seconds: float | None  # between readings, if the file says
    warnings: list[str]

    def warnings_at(self, seconds: float) -> list[str]:
        """For a run that takes this long for a reading."""
        if not self.seconds or abs(seconds / self.seconds - 1) < 0.1:
            return self.warnings
        pace = f"The pilot has a reading every {number(self.seconds)} s, and says nothing of the noise at another pace."
        return [*self.warnings, pace]


def read_pilot(source: Source, column: str = "", decimal: str = "") -> PilotFile:
    """Raises AmbiguousFileError for the `value` or the `decimal` mark."""
    options = ReadOptions(value=(column,) if column else (), decimal=decimal)
    table = read_table(source.data, options)
    while True:
        try:
            run = read_run(table, options, one_state=True)
            break
        except AmbiguousFileError as error:
            if error.option not in ("state", "time", "date_order"):
                raise
            # None of these changes the readings.
            options = (
                replace(options, state=NO_COLUMN) if error.option == "state" else replace(options, time=(NO_COLUMN,))
            )
    if len(labels := list(dict.fromkeys(filter(None, run.states or ())))) > 1:
        raise ValueError(f"A pilot stays in one state, but this has {listed(labels)}. Give the readings of one.")
    seconds, warnings = None, list(run.warnings)
    if run.times is not None and (steps := np.diff(run.times[~np.isnan(run.times)])).size and np.median(steps) > 0:
        typical = float(np.median(steps))
        seconds = typical * SECONDS[run.time_unit] if run.time_unit in SECONDS else None
        if gaps := int((steps > 2.5 * typical).sum()):
            warnings.append(f"The pilot's times have {counted(gaps, 'gap')}; its readings are taken as evenly spaced.")
    return PilotFile(run.readings, run.unit, seconds, warnings)
