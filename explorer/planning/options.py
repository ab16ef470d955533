"""The planner's options, their words, and the units in which a plan is written.

The command's flags and the page's fields are both made from these.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from ..noise import COLOURS
from ..wording.audience import Words
from ..wording.text import number, rounded, with_unit

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
QUANTITIES = {"signal": "η", "difference": "A − B"}
_TIE, _JUST_OVER = 1e-10, 1.05
_PLAIN_FROM = 1e-4  # smaller errors take a power of ten


@dataclass(frozen=True)
class Units:
    """How to print: the readings' unit, the unit of all times, and whether errors are of η or of A − B."""

    unit: str = ""
    time: str = "s"
    quantity: str = "signal"

    @property
    def name(self) -> str:
        return QUANTITIES[self.quantity]

    @property
    def factor(self) -> int:
        return 2 if self.quantity == "difference" else 1

    def error(self, of_signal: float, target: float | None = None) -> str:
        """An error as text, always in the user's unit, so that a column of them can be compared at a glance.

        It has two digits, or as many as it takes to show that it is over the `target`.
        """
        size = self.factor * of_signal
        if size == math.inf:
            return "no result"
        if target and 1 + _TIE < of_signal / target < _JUST_OVER:
            digits = next(k for k in count(3) if float(f"{size:.{k}g}") > self.factor * target * (1 + _TIE / 2))
            return with_unit(number(size, digits), self.unit)
        return with_unit(rounded([size], size, "", plain_from=0) if size >= _PLAIN_FROM else number(size, 2), self.unit)

    def both_errors(self, of_signal: float) -> str:
        """The errors of η and of A − B as text, with the one that was asked for first."""
        other = replace(self, quantity=next(name for name in QUANTITIES if name != self.quantity))
        return f"{self.name} is {self.error(of_signal)}, and that of {other.name} is {other.error(of_signal)}"

    def time_scale(self, time: float) -> tuple[float, str]:
        """The unit that suits this span of time: its size in the user's unit, and its name."""
        if not self.time:  # `plan` itself is not told the unit
            return 1, ""
        seconds = time * SECONDS[self.time]
        unit = next((unit for unit in reversed(SECONDS) if seconds >= 2 * SECONDS[unit]), "s")
        return SECONDS[unit] / SECONDS[self.time], unit

    def duration(self, time: float) -> str:
        size, unit = self.time_scale(time)
        return number(time / size, 3, unit) if unit else f"{number(time)} units of time"


@dataclass(frozen=True)
class PlanOptions:
    """The planner's inputs, which `explorer.plan` describes. The last three say only how the plan is printed."""

    sigma: float | None = None
    noise: str = "white"
    pilot: Any = None  # readings, or a PilotFile
    no_smoothing: bool = False
    interval: float | None = None
    skip: int = 0
    per_visit: int | None = None
    drift: Any = ()
    warmup: Sequence[float] | None = None
    cycle: Sequence[float] | None = None
    tolerance: float = 0.0
    target: float | None = None
    target_for: str = "signal"
    max_readings: int | None = None
    max_time: float | None = None
    n: int | None = None
    p: int | None = None
    unit: str = ""
    time_unit: str = ""
    pattern: str = ""


SECTIONS = {
    "The instrument": {
        "sigma": Words("Noise of a reading", "the noise σ of one reading, as a standard deviation", "S", unit="{u}"),
        "noise": Words("Noise is", "the kind of that noise", choices=dict(COLOURS.items())),
        "pilot": Words("", "readings of the instrument left in one state, instead of σ and the drift", "FILE"),
        "no_smoothing": Words("It does not smooth", "the instrument does not smooth, however the pilot looks"),
        "interval": Words(
            "Time per reading", "the time that a reading takes (default: the pilot's, or 1)", "DT", unit="{t}"
        ),
        "skip": Words("Settling", "the readings that are lost after each switch", "K", unit="readings"),
        "per_visit": Words(
            "Visit length", "the readings in one stay in a state, with its settling", "M", "best", unit="readings"
        ),
    },
    "Its drift, in rough sizes": {
        "drift": Words("Polynomial", "a0 a1 … of z(t) = a0 + a1·t + …", "A …"),
        "warmup": Words("Warm-up", "a drift that fades", "AMPLITUDE TIME_CONSTANT"),
        "cycle": Words("Cycle", "a drift that goes up and down", "AMPLITUDE PERIOD"),
        "tolerance": Words(
            "Those times ±", "how far the period and the time constant may be off, such as 10%", "F", unit="%"
        ),
    },
    "The goal: a target, a budget, or a run of your own": {
        "target": Words("Target", "the error to reach", "T", unit="{u}"),
        "target_for": Words(
            "You want", "η, or the difference A − B = 2η", choices={"signal": "η = (A − B)/2", "difference": "A − B"}
        ),
        "max_readings": Words("Reading budget", "the most readings that you can take", "N", unit="readings"),
        "max_time": Words("Time budget", "the most time that you have", "TIME", unit="{t}"),
        "n": Words("Readings N", "your own number of readings, or of visits if those are longer", "N"),
        "p": Words("Order p", "your own order, from 1 to 8", "P"),
    },
    "What is printed": {
        "unit": Words("Readings are in", "the readings' unit", "UNIT", "such as µg"),
        "time_unit": Words("Times are in", "the unit of all times", choices={unit: unit for unit in SECONDS}),
        "pattern": Words("Your pattern", "one more pattern to compare", "P", "such as AABB"),
    },
}
WORDS = {name: words for section in SECTIONS.values() for name, words in section.items()}
TEXTS = ("pilot", "unit", "pattern")  # any other option without choices takes numbers
