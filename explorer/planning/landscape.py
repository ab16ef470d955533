"""The error over all N and p around a plan."""

from dataclasses import dataclass

import numpy as np

from ..validation import Array
from .errors import bias_and_noise
from .result import Plan

_DIAGRAM_POINTS = 120


@dataclass(frozen=True, eq=False)
class Landscape:
    """The error of η around a plan, over (orders, n); infinite where p ≥ N."""

    plan: Plan
    n: Array
    bias: Array
    uncertainty: Array
    error: Array
    every_n: bool  # otherwise a sample, all as odd or even as the plan's N


def landscape(result: Plan) -> Landscape:
    top = max(2 * result.n, 16)
    n = np.arange(2.0, min(top, _DIAGRAM_POINTS) + 1)
    if top > _DIAGRAM_POINTS:
        steps = np.round((np.geomspace(max(4, result.n / 30), top, _DIAGRAM_POINTS) - result.n) / 2)
        n = result.n + 2 * np.union1d(steps, [0])
    bias, scatter = (result.experiment.sigma * part for part in bias_and_noise(result.experiment, n))
    return Landscape(result, n, bias, scatter, np.hypot(bias, scatter), top <= _DIAGRAM_POINTS)
