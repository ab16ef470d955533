"""What a pilot's spectrum shows: a cycle as a clear peak, and an instrument's own smoothing at its quick end."""

import math
from dataclasses import dataclass

import numpy as np

from .. import noise
from ..validation import Array

_CLEAR_PEAK = 40  # times the power beside it; noise does that in fewer than 1 pilot in 100
_LOBE, _FLANK = 3, 14  # in steps of the spectrum: a peak's own width, and how far beside it the noise is judged
_QUICK_END = 0.09  # cycles a reading; wander and the room's cycles are mostly slower
_SMOOTHING_ERRORS = 2.33  # standard errors, which white noise exceeds 1 time in 100
_LEAST_MEMORY = 0.03  # the share of each reading that the next one keeps
_LONGEST_SEEN = 2.0  # readings; at the quick end, all slower filters look alike
_SLOWEST_FILTER = 30  # a pilot must last this many time constants to tell a filter from a random walk
_FLOORS = np.append(0, np.geomspace(0.2, 100, 9))  # of white noise, as multiples of the rest at the switching frequency
_CLEARLY_BETTER = 3  # in the logarithm of the likelihood, for a shape that has one more number to adjust


@dataclass(frozen=True)
class Peak:
    frequency: float  # in cycles a reading, to half a step of the spectrum
    clearness: float  # its power over that beside it


def _power(residuals: Array, tapered: float) -> Array:
    """The periodogram, under a Tukey window that tapers this share of the record, against spectral leakage."""
    from_end = np.minimum(np.arange(len(residuals)), np.arange(len(residuals))[::-1]) + 0.5
    taper = np.sin(np.pi / 2 * np.minimum(2 * from_end / (tapered * len(residuals)), 1)) ** 2
    return np.abs(np.fft.rfft(np.nan_to_num(residuals / np.nanmax(np.abs(residuals))) * taper)) ** 2


def strongest_peak(residuals: Array) -> Peak | None:
    """The significant peak of the periodogram that would bias a run most. A cycle needs three periods to count."""
    power = _power(residuals, tapered=1)
    steps = np.arange(len(power))
    leak = power / np.maximum(np.cos(np.pi * steps / len(residuals)), 1 / len(residuals)) ** 2
    is_summit = (power >= np.roll(power, 1)) & (power >= np.append(power[1:], 0)) & (steps >= _LOBE)
    for k in sorted(steps[is_summit].tolist(), key=lambda step: -leak[step])[:_FLANK]:
        slower, quicker = slice(max(k - _FLANK, 1), max(k - _LOBE, 1)), slice(k + _LOBE, k + _FLANK)
        # Wander falls with the frequency, so the quicker side counts as a random walk would have it at the peak.
        flanks = power[slower], power[quicker] * (steps[quicker] / k) ** 2
        beside = max(float(np.median(flank)) for flank in flanks if len(flank))
        if power[k] > _CLEAR_PEAK * beside:
            return Peak(k / len(residuals), float(power[k]) / max(beside, 1e-30 * power[k]))
    return None


class _Band:
    """The spectrum from the frequency `slowest` up, and how well a shape fits it."""

    def __init__(self, residuals: Array, slowest: float) -> None:
        frequencies = np.fft.rfftfreq(len(residuals))
        self.frequencies = frequencies[frequencies >= slowest]
        self._power = _power(residuals, tapered=0.15)[frequencies >= slowest]
        self._cosines = np.cos(2 * np.pi * self.frequencies)

    def filtered(self, memory: float) -> Array:
        """The spectrum of AR(1) noise with the coefficient `memory`: white noise behind a first-order filter."""
        return 1 / (1 + memory**2 - 2 * memory * self._cosines)

    def misfit(self, shape: Array) -> float:
        """Whittle's negative log-likelihood of a spectrum of this shape, at its best scale."""
        return len(shape) * math.log(np.mean(self._power / shape)) + float(np.log(shape).sum())

    def misfit_on_a_floor(self, shape: Array) -> float:
        return min(self.misfit(shape + floor * shape[-1]) for floor in _FLOORS)

    def best_memory(self) -> tuple[float, float]:
        """The AR(1) coefficient that fits best, and its distance from 0 in standard errors."""
        memories = np.arange(0, 0.96, 0.01)
        misfits = np.array([self.misfit(self.filtered(memory)) for memory in memories])
        return float(memories[misfits.argmin()]), math.sqrt(2 * (misfits[0] - misfits.min()))


def _time_behind_a_floor(residuals: Array, quick: float) -> float:
    """The filter's time constant, allowing for white noise or rounding that is added after the filter.

    The whole spectrum then shows the true time constant, and it counts if wander clearly cannot give that spectrum.
    It also counts where the `quick` end can only say that the filter is slow.
    """
    whole = _Band(residuals, (_LOBE + 1) / len(residuals))
    least = min(quick, _LONGEST_SEEN)
    times = np.geomspace(least, max(least, len(residuals) / _SLOWEST_FILTER), 40)
    misfits = np.array([whole.misfit_on_a_floor(whole.filtered(math.exp(-1 / time))) for time in times])
    wander = min(whole.misfit_on_a_floor(noise.spectrum(whole.frequencies, kind)) for kind in ("1/f", "random-walk"))
    is_better = quick > _LONGEST_SEEN or misfits.min() < wander - _CLEARLY_BETTER
    return float(times[misfits.argmin()]) if is_better else quick


def smoothing_time(residuals: Array) -> float | None:
    """The time constant, in readings, of a first-order filter fitted to the high frequencies; None if they are flat."""
    memory, errors = _Band(residuals, _QUICK_END).best_memory()
    if errors < _SMOOTHING_ERRORS or memory < _LEAST_MEMORY:
        return None
    return _time_behind_a_floor(residuals, -1 / math.log(memory))
