"""A run as it was read from a file."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ..validation import Array, Integers
from ..wording.audience import COMMAND
from ..wording.findings import Finding, Reason, sentences
from ..wording.findings.files import why_left_out
from .run_sheet import Recipe


@dataclass
class Run:
    """A run's arrays, with one entry for every place in the sequence. A reading that is left out is NaN."""

    readings: Array
    rows: Integers
    unit: str = ""
    states: list[str | None] | None = None
    pattern: str | None = None  # if that is where the states come from
    times: Array | None = None
    time_unit: str = ""
    sigma: Array | None = None
    shapes: dict[str, Array] = field(default_factory=dict)
    planned: Recipe | None = None
    columns: dict[str, list[str]] = field(default_factory=dict)  # by role
    reasons: dict[int, tuple[Reason, ...]] = field(default_factory=dict)  # why each row is left out
    excluded: dict[int, float] = field(default_factory=dict)  # the readings left out on request, by place
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return list(sentences(self.findings, COMMAND))

    @property
    def left_out(self) -> dict[int, str]:
        return {row: why_left_out(reasons) for row, reasons in self.reasons.items()}

    @property
    def is_resorted(self) -> bool:
        """Whether the readings were put in another order than that of their rows."""
        return bool((np.diff(self.rows) < 0).any())

    def leave_out(self, rows: Iterable[int], kind: str) -> None:
        """Notes that these rows are left out, for a reason that needs no details."""
        self.reasons |= dict.fromkeys(rows, (Reason(kind),))

    def rearrange(self, index: Integers | slice) -> None:
        """Selects or repeats places, in every array at once."""
        self.rows, self.readings = self.rows[index], self.readings[index]
        self.states = None if self.states is None else np.array(self.states, dtype=object)[index].tolist()
        self.times = None if self.times is None else self.times[index]
        self.sigma = None if self.sigma is None else self.sigma[index]
        self.shapes = {name: shape[index] for name, shape in self.shapes.items()}
