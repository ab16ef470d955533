"""The terms of a drift as the means of the visits see them, in units of σ. Visits are numbered i = 0, 1, …"""

import math
from dataclasses import dataclass

import numpy as np

from ..validation import Array

_LOBE = np.linspace(0, 1, 13)[:, None]
_HUMP = np.arange(0.25, 6, 0.25)[:, None]
_MOST_HARMONICS = 32
_SWITCHING = 0.5  # the frequency of the states, in cycles a visit
_WIDE_TOLERANCE = 0.15  # above this, the hump is searched even for a cycle slower than the switching
# A cycle's bias is taken to have no zero within this many lobes, each 1/N wide, of frequency 0 or of the switching.
_SMOOTH_NEAR_ZERO, _SMOOTH_NEAR_SWITCHING = 0.4, 0.9


@dataclass(frozen=True)
class Power:
    """The drift size·i^degree."""

    name: str
    size: float
    degree: int


@dataclass(frozen=True)
class Exponential:
    """The drift size·exp(rate·r) at reading r. A cycle's rate is imaginary, so that |V·z| is its worst phase.

    Its period or time constant may be off by the fraction `tolerance`. Of each visit, the readings `kept` count.
    """

    name: str
    size: float
    rate: complex
    tolerance: float = 0.0
    kept: range = range(1)

    def _frequencies(self, n: Array) -> Array:
        """The frequencies, in cycles a visit, at which the bias may be worst. V's response has lobes 1/N wide."""
        nominal = self.rate.imag / (2 * math.pi) * self.kept.stop
        if not self.tolerance:
            return np.full((1, len(n)), nominal)
        low, high = nominal / (1 + self.tolerance), nominal / (1 - self.tolerance)
        steps = _LOBE * np.minimum(1 / n, (high - low) / 2)
        first = math.ceil(low - _SWITCHING) + _SWITCHING
        switching = np.arange(first, min(high, first + _MOST_HARMONICS))[:, None] + 0 * n
        candidates = [low + steps, high - steps, switching]
        if high > _SWITCHING or self.tolerance > _WIDE_TOLERANCE:
            # The exception is a hump a few lobes from each whole number.
            whole = round(nominal)
            hump = whole + math.copysign(1, nominal - whole) * _HUMP / n
            candidates.append(hump.clip(low, high))
        return np.vstack(candidates)

    def variants(self, n: Array) -> tuple[Array, np.ndarray]:
        """Sizes, and rates a visit, among which the worst case lies: a row for each, and a column for each N."""
        m = self.kept.stop
        count = len(self.kept)
        if isinstance(self.rate, complex):
            frequencies = self._frequencies(n)
            each, rates = (2j * math.pi * np.abs(f - np.round(f)) for f in (frequencies / m, frequencies))
        else:
            stretches = 1 + self.tolerance * np.linspace(-1, 1, 5 if self.tolerance else 1)
            each = self.rate / stretches[:, None] + 0 * n
            rates = np.maximum(each * m, -1e3)
        if m == 1:
            return np.full(rates.shape, self.size), rates
        mean = np.divide(np.expm1(each * count), count * np.expm1(each), out=np.ones_like(each), where=each != 0)
        return self.size * np.abs(mean * np.exp(each * self.kept.start)), rates

    def is_smooth(self, n: Array) -> np.ndarray:
        """Whether its bias has no zero up to N."""
        if self.tolerance or not isinstance(self.rate, complex):
            return np.full(len(n), True)
        frequency = abs(math.remainder(self.rate.imag / (2 * math.pi) * self.kept.stop, 1))
        return (n * frequency < _SMOOTH_NEAR_ZERO) | (n * (_SWITCHING - frequency) < _SMOOTH_NEAR_SWITCHING)


Term = Power | Exponential


def cases(term: Term, n: int) -> list[Term]:
    """The term, or each of its variants for a run of this length."""
    if isinstance(term, Power):
        return [term]
    sizes, rates = (values[:, 0].tolist() for values in term.variants(np.array([float(n)])))
    return [Exponential(term.name, *case) for case in dict.fromkeys(zip(sizes, rates, strict=True))]


def sampled(case: Term, visits: Array) -> np.ndarray:
    return case.size * (visits**case.degree if isinstance(case, Power) else np.exp(case.rate * visits))
