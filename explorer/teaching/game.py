"""Beat the weights: the student's own, scored beside V."""

import math

import numpy as np

from ..closed_form import cost
from ..estimator import weights
from ..fitting.model import signs
from ..validation import Array
from ..wording.charts import Chart, Curve, Figures, dust_to_zero, state_curves
from ..wording.text import cancelled, number, percent

LARGEST = 6
_DRIFTS = ("an offset", "a slope", "a bend")


def _leaks(v: Array) -> list[float]:
    return [dust_to_zero(v @ np.arange(len(v)) ** k) for k in range(len(_DRIFTS))]


def score(numbers: Array, p: int, *, reveal: bool = False) -> tuple[list[tuple[str, str]], Figures]:
    """The headline and the figures. `numbers` are scaled into weights that keep the signal whole."""
    n, total = len(numbers), dust_to_zero(numbers @ signs(len(numbers)))
    best, own = weights(n, p), numbers / (total or math.nan)
    leaks, own_cost = _leaks(own), dust_to_zero(math.sqrt(n * own @ own) - 1)
    leaking = [name for name, leak in zip(_DRIFTS[:p], leaks, strict=False) if leak]
    if not total:
        verdict = "They cancel the signal too"
    elif leaking:
        verdict = f"{'Cheaper, but they' if own_cost < cost(n, p) - 1e-9 else 'They'} let {leaking[0]} through"
    else:
        verdict = "A tie: you have found V" if own_cost < cost(n, p) + 1e-9 else "Nothing leaks. Now lower the cost"
    headline = [("Your cost", percent(own_cost) if total else "none"), ("V's cost", percent(cost(n, p)))]
    curves = [Curve("bars", range(1, n + 1), numbers), *state_curves(numbers, movable=True)]
    if reveal:
        curves.append(Curve("rings", range(1, n + 1), best * (total or n), "V, to the same scale"))
    reach = 1.15 * max(LARGEST, float(np.abs(best * total).max()) * reveal)
    found = [Curve("bars", range(3), np.nan_to_num(leaks), "yours"), Curve("rings", range(3), _leaks(best), "V")]
    height = 1.15 * max(1.0, *(np.abs(curve.y).max() for curve in found))
    sizes = ", ".join(f"{name} {number(leak)}" for name, leak in zip(_DRIFTS, leaks, strict=True))
    return [*headline, (f"Your weights, to cancel {cancelled(p)}", verdict)], {
        "own": (
            Chart("reading number", "your number", curves, (-reach, reach)),
            f"Drag the points, or use the sliders. Divided by {number(total)}, they keep the signal whole."
            if total
            else "The A numbers and the B numbers have the same sum, so no signal is left. Move one.",
        ),
        "own-leaks": (
            Chart("", "bias of η", found, (-height, height), ("offset: 1", "slope: x", "bend: x²")),
            f"With x = 0, 1, 2, …, yours let through: {sizes}." if total else "There is no estimate to bias.",
        ),
    }
