"""How a plan's errors and times are written."""

import math
from dataclasses import dataclass, replace

from ..wording.text import number, rounded, with_unit

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
QUANTITIES = {"signal": "η", "difference": "A − B"}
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

    def error(self, of_signal: float) -> str:
        """Always in the user's unit, so that a column of them can be compared at a glance."""
        return self._two_digits(self.factor * of_signal) if of_signal < math.inf else "no result"

    def both_errors(self, of_signal: float) -> str:
        """That of the quantity that was asked for, and then the other's."""
        other = replace(self, quantity=next(name for name in QUANTITIES if name != self.quantity))
        return f"{self.name} is {self.error(of_signal)}, and that of {other.name} is {other.error(of_signal)}"

    def _two_digits(self, size: float) -> str:
        text = rounded([size], size, "", plain_from=0) if size >= _PLAIN_FROM else number(size, 2)
        return with_unit(text, self.unit)

    def duration(self, time: float) -> str:
        if not self.time:  # `plan` itself is not told the unit
            return f"{number(time)} units of time"
        seconds = time * SECONDS[self.time]
        unit = next((unit for unit in reversed(SECONDS) if seconds >= 2 * SECONDS[unit]), "s")
        return number(seconds / SECONDS[unit], 3, unit)
