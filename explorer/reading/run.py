"""A run as it was read from a file."""

from dataclasses import dataclass, field

import numpy as np

from ..validation import Array, Integers
from .sheet import Planned


@dataclass
class Run:
    """One entry in each array for every place in the sequence; a reading that is left out is NaN."""

    readings: Array
    rows: Integers
    unit: str = ""
    states: list[str | None] | None = None
    pattern: str | None = None  # if that is where the states come from
    times: Array | None = None
    time_unit: str = ""
    sigma: Array | None = None
    shapes: dict[str, Array] = field(default_factory=dict)
    planned: Planned | None = None
    columns: dict[str, list[str]] = field(default_factory=dict)  # by role
    left_out: dict[int, str] = field(default_factory=dict)  # by row
    excluded: dict[int, float] = field(default_factory=dict)  # the readings left out on request, by place
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def rearrange(self, index: Integers | slice) -> None:
        """Select or repeat places, in every array at once."""
        self.rows, self.readings = self.rows[index], self.readings[index]
        self.states = self.states and np.array(self.states, dtype=object)[index].tolist()
        self.times = None if self.times is None else self.times[index]
        self.sigma = None if self.sigma is None else self.sigma[index]
        self.shapes = {name: shape[index] for name, shape in self.shapes.items()}
