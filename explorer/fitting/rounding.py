"""Finds the step of a display that is too coarse for the noise to average its rounding away."""

import numpy as np

from ..validation import Array
from .model import Fit
from .series import Series

_SAMPLE = 1000
_OFF_GRID = 2e-3  # of a step
_LEAST_NOISE = 0.53  # in steps; a reading that flickers between two values has at most 0.5


def coarse_step(series: Series, fit: Fit, pair: tuple[int, int]) -> float | None:
    values = np.unique(series.readings[:_SAMPLE])
    if len(values) < 3 or (least := float(np.diff(values).min())) * _LEAST_NOISE < fit.s:
        return None
    steps = least / np.arange(1, min(int(least * _LEAST_NOISE / fit.s), 200) + 1)
    counts = np.diff(values)[:, None] / steps
    fitting = steps[(np.abs(counts - counts.round()) < _OFF_GRID).all(axis=0)]
    if not fitting.size:
        return None
    step = float(np.ptp(values) / np.round(np.diff(values) / fitting[0]).sum())
    # A drift over several steps does what the noise cannot, unless it keeps time with the readings.
    weights = fit.design.weights(*pair)
    phases = weights * np.exp(2j * np.pi * (series.readings - series.readings[0] - fit.residuals) / step)
    worst_bias = step / np.pi * sum(abs(phases[series.codes == code].sum()) for code in pair)
    return step if worst_bias > fit.s * np.linalg.norm(weights) else None


def last_place(values: Array) -> float:
    """The last decimal place that the values use, or 0 if they use all."""
    digits = 13 - int(np.log10(np.abs(values).max() or 1))
    return next((10.0**-k for k in range(digits) if np.allclose(values.round(k), values, rtol=1e-15, atol=0)), 0.0)
