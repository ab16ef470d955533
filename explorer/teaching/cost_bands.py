"""The numbers of the paper's Figure 1: a band for each order, and the cost of the chosen N and p."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import closed_form
from ..validation import Array
from .scene import lost_readings, weights
from .settings import MAX_READINGS, Settings

PAPER_ORDERS = (2, 3, 4)
PAPER_RANGE = 30  # the longest run in Figure 1


@dataclass(frozen=True, eq=False)
class Band:
    """One order in Figure 1: its smooth edges, and the whole-number points that hop between them."""

    p: int
    smooth_n: Array
    lower: Array
    upper: Array
    n: Array
    cost: Array


@dataclass(frozen=True, eq=False)
class Costs:
    """The cost of this N and p in white noise, and the bands of Figure 1."""

    n: int
    p: int
    cost: float
    bands: tuple[Band, ...]
    lost: int  # the number of lost readings


@lru_cache
def band(p: int) -> Band:
    n = np.arange(max(p + 1, 2), MAX_READINGS + 1.0)
    smooth = np.geomspace(n[0], MAX_READINGS, 120)
    cost = np.where((n - p) % 2, closed_form.cost_edge(n, p - 1), closed_form.cost_edge(n, p))
    return Band(p, smooth, closed_form.cost_edge(smooth, p - 1), closed_form.cost_edge(smooth, p), n, cost)


def costs(settings: Settings) -> Costs:
    n, p = settings.n, settings.p
    lost = lost_readings(settings)
    cost = math.sqrt(n) * float(np.linalg.norm(weights(settings))) - 1 if lost else closed_form.cost(n, p)
    return Costs(n, p, cost, tuple(band(order) for order in sorted({*PAPER_ORDERS, p})), len(lost))
