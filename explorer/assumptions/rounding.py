"""Finds the step of a display that is too coarse for the noise to average its rounding away."""

import numpy as np

from ..fitting.model import Fit
from ..fitting.series import Series
from ..validation import Array

_SAMPLE = 1000
_OFF_GRID = 2e-3  # of a step
_LEAST_NOISE = 0.53  # in steps; a reading that flickers between two values has at most 0.5
_MOST_DIVISIONS = 200
_SURE_DIGITS = 13  # of a float


def grid_step(readings: Array, s: float) -> float | None:
    """The quantisation step: the largest on whose multiples the readings lie. None unless it is coarse beside `s`."""
    values = np.unique(readings[:_SAMPLE])
    if len(values) <= 1:
        return None
    gaps = np.diff(values)
    least = float(gaps.min())
    if least * _LEAST_NOISE < s:
        return None
    divisions = min(int(least * _LEAST_NOISE / s), _MOST_DIVISIONS)
    steps = least / np.arange(1, divisions + 1)
    counts = gaps[:, None] / steps
    fitting = steps[(np.abs(counts - counts.round()) < _OFF_GRID).all(axis=0)]
    if not fitting.size:
        return None
    return float(np.ptp(values) / np.round(gaps / fitting[0]).sum())


def coarse_step(series: Series, fit: Fit, pair: tuple[int, int]) -> float | None:
    """The display's step, if its rounding could bias the result by more than the uncertainty."""
    readings = series.as_read
    sizes = readings if series.is_ratio else 1.0  # of one unit of the fit, at each reading
    step = grid_step(readings, fit.s * float(np.min(sizes)))
    if step is None:
        return None
    # A drift over several steps does what the noise cannot, unless it keeps time with the readings.
    weights = fit.design.weights(*pair)
    fitted = readings - readings[0] - fit.residuals * sizes
    phases = weights / sizes * np.exp(2j * np.pi * fitted / step)
    worst_bias = step / np.pi * sum(abs(phases[series.codes == code].sum()) for code in pair)
    return step if worst_bias > fit.s * np.linalg.norm(weights) else None


def last_place(values: Array) -> float:
    """The last decimal place that the values use, or 0 if they use all."""
    decimals = _SURE_DIGITS - int(np.log10(np.abs(values).max() or 1))
    for k in range(decimals):
        if np.allclose(values.round(k), values, rtol=1e-15, atol=0):
            return 10.0**-k
    return 0.0


def widest_step(values: Array) -> float:
    """The coarsest of a display's usual steps, 1, 2 or 5 in the last place, that the values allow. 0 if none does."""
    place = last_place(values)
    if not place:
        return 0.0
    counts = np.round(values / place)
    return float(f"{place * next(k for k in (5, 2, 1) if not (counts % k).any()):.1g}")
