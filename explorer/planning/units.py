"""How a plan's errors and times are written."""

import math
from dataclasses import dataclass, replace
from itertools import count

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
        """Always in the user's unit, so that a column of them can be compared at a glance.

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
        """That of the quantity that was asked for, and then the other's."""
        other = replace(self, quantity=next(name for name in QUANTITIES if name != self.quantity))
        return f"{self.name} is {self.error(of_signal)}, and that of {other.name} is {other.error(of_signal)}"

    def time_scale(self, time: float) -> tuple[float, str]:
        """The unit that suits this span of time, after the number of the user's units that it holds."""
        if not self.time:  # `plan` itself is not told the unit
            return 1, ""
        seconds = time * SECONDS[self.time]
        unit = next((unit for unit in reversed(SECONDS) if seconds >= 2 * SECONDS[unit]), "s")
        return SECONDS[unit] / SECONDS[self.time], unit

    def duration(self, time: float) -> str:
        size, unit = self.time_scale(time)
        return number(time / size, 3, unit) if unit else f"{number(time)} units of time"
