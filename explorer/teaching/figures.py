"""The numbers behind the lessons' own figures, as charts with captions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import filter as paper
from .. import noise
from ..closed_form import cost, variance
from ..estimator import estimate, weights
from ..fitting import model
from ..validation import Array
from ..wording.text import cancelled, number, order_phrase, percent


@dataclass(frozen=True, eq=False)
class Curve:
    """`look` is "A", "B", "line", "dashed", "faint", "dots", "rings", "stems", "bars" or "here"."""

    look: str
    x: ArrayLike
    y: ArrayLike
    label: str = ""


@dataclass(frozen=True, eq=False)
class Chart:
    x_label: str
    y_label: str
    curves: list[Curve]
    y_limits: tuple[float, float] | None = None
    categories: tuple[str, ...] = ()
    logarithmic: bool = False


@dataclass(frozen=True, eq=False)
class Matrix:
    values: Array
    x_label: str
    y_label: str


Figures = dict[str, tuple[Chart | Matrix, str]]
PATTERNS = ("AB", "ABA", "ABBA")


def _codes(pattern: str, n: int) -> np.ndarray:
    return np.resize([state == "B" for state in pattern], n).astype(np.int8)


def _dust_to_zero(value: Any) -> float:
    return round(float(value), 12) + 0.0


def patterns(pattern: str, slope: float, curvature: float) -> Figures:
    """Twelve noiseless readings of η = 1, and the mean of the A readings against the mean of the B readings."""
    i = np.arange(12)
    drift = slope * i + curvature * i**2
    plain = {name: model.build_design(_codes(name, 12), 1).weights() for name in PATTERNS}
    biases = {name: _dust_to_zero(v @ drift) for name, v in plain.items()}
    is_b = _codes(pattern, 12) == 1
    readings = drift + np.where(is_b, -1, 1)
    states = {"A": ~is_b, "B": is_b}
    curves = [Curve(state, i[own] + 1, readings[own], state) for state, own in states.items()]
    centres = [i[own].mean() + 1 for own in states.values()]
    curves += [
        Curve("faint", i + 1, drift, "drifting zero"),
        Curve("here", centres, [readings[own].mean() for own in states.values()], "each state's mean"),
    ]
    reach = 10.0 if np.abs(readings).max() < 9.5 else 20.0
    costs = ", ".join(f"{name} {percent(_dust_to_zero(np.sqrt(12 * v @ v) - 1))}" for name, v in plain.items())
    return {
        "pattern": (
            Chart("reading number", "reading", curves, (-reach, reach)),
            f"On average, A is read at time {number(centres[0])} and B at {number(centres[1])}. Half the gap between "
            f"their means is {number(1 + biases[pattern])}; the true η is 1.",
        ),
        "pattern-bias": (
            Chart("", "bias of η", [Curve("bars", range(3), list(biases.values()))], (-1, 1), PATTERNS),
            f"Bias: {', '.join(f'{name} {number(b)}' for name, b in biases.items())}. Statistical cost: {costs}.",
        ),
    }


def naive_error_ratio(n: int, p: int) -> float:
    """The true uncertainty of the plain mean of Y, over what it would be if its values were independent."""
    c = paper.covariance(n, p)
    return float(np.sqrt(c.sum() / np.trace(c)))


def filtering(n: int, p: int) -> Figures:
    frequencies, c = np.linspace(0, 0.5, 101), paper.coefficients(p)
    response = [
        Curve("faint", frequencies, paper.frequency_response(max(p - 1, 0), frequencies), f"p = {max(p - 1, 0)}"),
        Curve("line", frequencies, paper.frequency_response(p, frequencies), f"p = {p}"),
        Curve("here", [0.5], [1], "the signal"),
    ]
    gain = paper.frequency_response(p, [0.05])[0]
    integers = ", ".join(number(value, 6) for value in c * 2**p)
    return {
        "coefficients": (
            Chart("k", "coefficient", [Curve("stems", range(p + 1), c)], (-0.6, 1.1)),
            f"For {order_phrase(p)}, C = ({integers})/{2**p}.",
        ),
        "response": (
            Chart("frequency in cycles a reading", "gain", response[p == 0 :], (-0.05, 1.1)),
            f"The signal passes whole. A swing that takes 20 readings keeps {number(gain)} of its size.",
        ),
        "matrix": (
            Matrix(paper.matrix(n, p), "reading", "filtered value"),
            f"Each of the {n - p} rows is the same filter, moved on by one reading and flipped in sign.",
        ),
        "covariance": (
            Matrix(paper.covariance(n, p), "filtered value", "filtered value"),
            f"Neighbours have a correlation of {number(p / (p + 1))}. The mean of the filtered values is "
            f"{number(naive_error_ratio(n, p))} times as uncertain as independent values would make it.",
        ),
    }


def best_weights(n: int, p: int) -> Figures:
    equal = paper.matrix(n, p).mean(axis=0)
    numbers, lengths = np.arange(1, n + 1), sorted({n, *np.geomspace(p + 1, 120, 14).round().astype(int).tolist()})
    errors = np.clip([paper.inversion_error(length, p) for length in lengths], 1e-17, 1e3)
    sizes = [
        Curve("rings", numbers, n * abs(equal), "plain mean of Y"),
        Curve("dots", numbers, n * abs(weights(n, p)), "best"),
    ]
    failure = [Curve("line", lengths, errors, "inverting A·Aᵀ"), Curve("here", [n], [errors[lengths.index(n)]], "you")]
    return {
        "best": (
            Chart("reading number", "|weight| × N", sizes, (0, 3)),
            f"The plain mean of Y wastes the readings at both ends, and costs "
            f"{percent(_dust_to_zero(np.sqrt(n * equal @ equal) - 1))}. The best weights cost {percent(cost(n, p))}.",
        ),
        "inversion": (
            Chart("number of readings N", "relative error of V", failure, (1e-18, 1e4), logarithmic=True),
            f"Typed in as printed, the formula is wrong by {number(paper.inversion_error(n, p), 2)} of the largest "
            "weight here. The fit that this package uses stays at rounding level.",
        ),
    }


def symmetry(n: int, p: int) -> Figures:
    w = paper.filtered_weights(n, p)
    i, orders = np.arange(1, len(w) + 1), np.arange(min(n, 11))
    is_free = len(w) % 2 == 0
    pairs = [Curve("dots", i[::2], w[::2], "odd place"), Curve("rings", i[1::2], w[1::2], "even place")]
    costs = [100 * cost(n, order) for order in orders.tolist()]
    mirror = "an odd place with an even one, which cancels one more degree" if is_free else "like with like"
    return {
        "mirror": (
            Chart("filtered value", "weight W", [Curve("faint", i, w), *pairs]),
            f"W is its own mirror image. With N − p = {len(w)}, the mirror pairs {mirror}.",
        ),
        "staircase": (
            Chart("order p", "cost in %", [Curve("bars", orders, costs), Curve("here", [p], [costs[p]], "you")]),
            f"The cost climbs in double steps. Here it is {percent(cost(n, p))}, and the weights cancel "
            f"{cancelled(p + is_free)}.",
        ),
    }


def noise_figures(n: int, colour: str) -> tuple[float, float, float]:
    """At p = 3 and in units of σ/√N: the scatter of ABAB, what s² states for it on average, and ABBA's scatter."""
    abab, abba = (model.build_design(_codes(pattern, n), 3) for pattern in ("AB", "ABBA"))
    sigma = noise.covariance(n, colour)
    mean_s_squared = np.trace(abab.residual(sigma)) / abab.dof
    true, other = (np.sqrt(n * noise.weighted_variance(design.weights(), colour)) for design in (abab, abba))
    return float(true), float(np.sqrt(n * mean_s_squared * variance(n, 3))), float(other)


def assumptions(n: int, colour: str, lost: int, pause: float) -> Figures:
    true, stated, abba = noise_figures(n, colour)
    times = np.arange(20.0) + pause * (np.arange(20) >= 7)
    readings = model.signs(20) + 0.5 * times
    readings[lost - 1 : lost] = np.nan
    results = {
        "as if ABAB,\nevenly spaced": estimate(readings[~np.isnan(readings)], 3),
        "gap kept": estimate(readings, 3),
        "gap kept,\nreal times": estimate(readings, 3, times=times),
    }
    signals = [_dust_to_zero(result.signal) for result in results.values()]
    scatters = Curve("bars", range(3), [true, stated, abba])
    return {
        "colour": (
            Chart(
                "",
                "in units of σ/√N",
                [scatters],
                None,
                ("ABAB,\ntrue scatter", "ABAB,\nstated by s²", "ABBA,\ntrue scatter"),
            ),
            f"With {noise.COLOURS[colour]} noise and p = 3, the paper's uncertainty is {stated / true:.2f} times the "
            f"true scatter. ABBA scatters {abba / true:.2f} times as much as ABAB.",
        ),
        "gaps": (
            Chart(
                "",
                "estimate of η",
                [Curve("bars", range(3), signals), Curve("dashed", [-0.5, 2.5], [1, 1], "true η")],
                (-1.3, 1.6),
                tuple(results),
            ),
            f"Twenty noiseless readings on a straight drift, three ways: η = {', '.join(map(number, signals))}.",
        ),
    }
