"""Beat the weights: the student's own, scored beside V."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..closed_form import cost
from ..filter import weights
from ..fitting.model import signs
from ..validation import Array
from ..wording.charts import Chart, Curve, Figures, dust_to_zero, state_curves
from ..wording.text import cancelled, number, percent

LARGEST = 6
_DRIFTS = ("an offset", "a slope", "a bend")
_DUE = {1: "the offset", 2: "the offset and the slope", 3: "these three"}
_USUAL_LEAK = 2.5  # the axis holds still while no leak is larger
_TIE = 1e-9  # costs this close count as equal


def _leaks(v: Array) -> list[float]:
    return [dust_to_zero(v @ np.arange(len(v)) ** k) for k in range(len(_DRIFTS))]


def _verdict(leaking: list[str], own_cost: float, best_cost: float) -> str:
    if leaking and own_cost < best_cost - _TIE:
        return f"Cheaper, but they let {leaking[0]} through"
    if leaking:
        return f"They let {leaking[0]} through"
    if own_cost < best_cost + _TIE:
        return "A tie: you have found V"
    return "They cancel it. Now lower the cost"


def has_found_v(controls: Mapping[str, Any]) -> bool:
    """Or has given up, and been shown it."""
    n = controls["n"]
    numbers = np.array([controls[f"v{k}"] for k in range(1, n + 1)], float)
    if controls["reveal"]:
        return True
    return bool(numbers.any()) and np.allclose(numbers, (numbers @ signs(n)) * weights(n, controls["p"]))


def score(numbers: Array, p: int, *, reveal: bool = False) -> tuple[list[tuple[str, str]], Figures]:
    """The headline and the figures. `numbers` are scaled into weights that keep the signal whole."""
    n = len(numbers)
    total = dust_to_zero(numbers @ signs(n))
    best = weights(n, p)
    own = numbers / total if total else np.full(n, math.nan)
    leaks = _leaks(own)
    if total:
        own_cost = dust_to_zero(math.sqrt(n * own @ own) - 1)
        leaking = [name for name, leak in zip(_DRIFTS[:p], leaks, strict=False) if leak]
        sizes = ", ".join(f"{name} gives {number(leak)}" for name, leak in zip(_DRIFTS, leaks, strict=True))
        cost_text = percent(own_cost)
        verdict = _verdict(leaking, own_cost, cost(n, p))
        own_caption = f"Your numbers are divided by {number(total)} to keep the signal."
        leaks_caption = f"Fed to your weights, {sizes}. At p = {p}, only {_DUE[p]} must give 0."
    else:
        cost_text = "none"
        verdict = "They cancel the signal too"
        own_caption = "The A numbers and the B numbers have the same sum, so no signal is left. Move one."
        leaks_caption = "There is no estimate to bias."
    headline = [
        ("Your cost", cost_text),
        ("V's cost", percent(cost(n, p))),
        (f"Your weights, to cancel {cancelled(p)}", verdict),
    ]

    curves = [Curve("bars", range(1, n + 1), numbers, meaning="other"), *state_curves(numbers, movable=True)]
    tallest: float = LARGEST
    if reveal:
        scale = total if total else n
        curves.append(Curve("rings", range(1, n + 1), best * scale, "V, to the same scale"))
        tallest = max(tallest, float(np.abs(best * total).max()))
    reach = 1.15 * tallest
    found = [
        Curve("bars", range(3), np.nan_to_num(leaks), "yours", meaning="error"),
        Curve("rings", range(3), _leaks(best), "V"),
    ]
    height = 1.15 * max(_USUAL_LEAK, *(np.abs(curve.y).max() for curve in found))
    return headline, {
        "own": (Chart("reading number", "your number", curves, (-reach, reach)), own_caption),
        "own-leaks": (
            Chart("", "bias of η", found, (-height, height), ("offset: 1", "slope: x", "bend: x²")),
            leaks_caption,
        ),
    }
