"""The experiment as it is drawn: which mass is on the balance, what the display shows, and where the zero is."""

import math
from dataclasses import dataclass

import numpy as np

from ..wording.text import number, rounded
from .scene import SimulatedRun

_FINER = 5  # than the usual step between two readings; the display resolves two digits of that


@dataclass(frozen=True)
class Bench:
    mass: str  # "A" or "B", or "" before the first reading
    display: str
    creep: float | None  # of the zero since the start, as a share of the readings' range; None if it is a secret
    caption: str


def bench(run: SimulatedRun) -> Bench:
    """The balance at the last reading that has been taken."""
    is_secret = math.isnan(run.drift[0])
    if not run.taken:
        return Bench("", "", None if is_secret else 0.0, "The run begins.")
    last = run.taken - 1
    step = float(np.median(np.abs(np.diff(run.readings))))
    mass = "AB"[last % 2]
    display = "lost" if run.taken in run.lost else rounded([run.readings[last]], step / _FINER, "")
    count = f"Reading {run.taken} of {len(run.readings)}."
    if is_secret:
        return Bench(mass, display, None, count)
    moved = float(run.drift[last] - run.drift[0])
    zero = f"The zero has drifted by {number(moved)}." if moved else "The zero is where it began."
    reach = float(np.ptp(run.span)) or 1.0
    return Bench(mass, display, moved / reach, zero if run.taken == len(run.readings) else f"{count} {zero}")
