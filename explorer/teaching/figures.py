"""The lessons' figures of patterns, weights, costs and broken assumptions, as charts with captions."""

import numpy as np

from .. import filter as paper
from .. import noise
from ..closed_form import cost, variance
from ..estimator import estimate, weights
from ..fitting import model
from ..simulation import simulate
from ..wording.charts import Chart, Curve, Figures, dust_to_zero
from ..wording.text import cancelled, number, percent

PATTERNS = ("AB", "ABA", "ABBA")
_FITS_SHORT_AXIS = 9.5  # readings below this stay clear of the ends of an axis to ±10
_PAUSE_AFTER = 7  # readings; the slider's label names this number too


def _codes(pattern: str, n: int) -> np.ndarray:
    return np.resize([state == "B" for state in pattern], n).astype(np.int8)


def patterns(pattern: str, slope: float, curvature: float) -> Figures:
    """Twelve noiseless readings of η = 1, and the mean of the A readings against the mean of the B readings."""
    i = np.arange(12)
    drift = slope * i + curvature * i**2
    plain = {name: model.build_design(_codes(name, 12), 1).weights() for name in PATTERNS}
    biases = {name: dust_to_zero(v @ drift) for name, v in plain.items()}
    is_b = _codes(pattern, 12) == 1
    readings = drift + np.where(is_b, -1, 1)
    states = {"A": ~is_b, "B": is_b}
    curves = [Curve(state, i[own] + 1, readings[own], state) for state, own in states.items()]
    centres = [i[own].mean() + 1 for own in states.values()]
    curves += [
        Curve("faint", i + 1, drift, "drifting zero"),
        Curve("here", centres, [readings[own].mean() for own in states.values()], "each state's mean"),
    ]
    reach = 10.0 if np.abs(readings).max() < _FITS_SHORT_AXIS else 20.0
    costs = ", ".join(f"{name} {percent(dust_to_zero(np.sqrt(12 * v @ v) - 1))}" for name, v in plain.items())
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


def best_weights(n: int, p: int) -> Figures:
    equal = paper.matrix(n, p).mean(axis=0)
    numbers = np.arange(1, n + 1)
    lengths = sorted({n, *np.geomspace(p + 1, 120, 14).round().astype(int).tolist()})
    errors = np.clip([paper.inversion_error(length, p) for length in lengths], 1e-17, 1e3)
    sizes = [
        Curve("rings", numbers, n * abs(equal), "plain mean of Y"),
        Curve("dots", numbers, n * abs(weights(n, p)), "best"),
    ]
    failure = [Curve("line", lengths, errors, "inverting K"), Curve("here", [n], [errors[lengths.index(n)]], "you")]
    return {
        "best": (
            Chart("reading number", "|weight| × N", sizes, (0, 3)),
            f"The plain mean of Y wastes the readings at both ends, and costs "
            f"{percent(dust_to_zero(np.sqrt(n * equal @ equal) - 1))}. The best weights cost {percent(cost(n, p))}.",
        ),
        "inversion": (
            Chart("number of readings N", "relative error of V", failure, (1e-17, 1e4), logarithmic=True),
            f"Typed in as printed, the formula is wrong by {number(paper.inversion_error(n, p), 2)} of the largest "
            "weight here. The fit that this package uses stays at rounding level.",
        ),
    }


def symmetry(n: int, p: int) -> Figures:
    w = paper.filtered_weights(n, p)
    i = np.arange(1, len(w) + 1)
    orders = np.arange(min(n, 11))
    pairs = [Curve("dots", i[::2], w[::2], "odd place"), Curve("rings", i[1::2], w[1::2], "even place")]
    costs = [100 * cost(n, order) for order in orders.tolist()]
    if len(w) % 2 == 0:
        mirror = "an odd place with an even one, which cancels one more degree"
        effective_order = p + 1
    else:
        mirror = "like with like"
        effective_order = p
    return {
        "mirror": (
            Chart("filtered value", "weight W", [Curve("faint", i, w), *pairs]),
            f"W is its own mirror image. With N − p = {len(w)}, the mirror pairs {mirror}.",
        ),
        "staircase": (
            Chart("order p", "cost in %", [Curve("bars", orders, costs), Curve("here", [p], [costs[p]], "you")]),
            f"The cost climbs in double steps. Here it is {percent(cost(n, p))}, and the weights cancel "
            f"{cancelled(effective_order)}.",
        ),
    }


def noise_figures(n: int, colour: str) -> tuple[float, float, float]:
    """At p = 3 and in units of σ/√N: the scatter of ABAB, what s² states for it on average, and ABBA's scatter."""
    abab, abba = (model.build_design(_codes(pattern, n), 3) for pattern in ("AB", "ABBA"))
    sigma = noise.covariance(n, colour)
    mean_s_squared = np.trace(abab.residual(sigma)) / abab.dof
    true, other = (np.sqrt(n * noise.weighted_variance(design.weights(), colour)) for design in (abab, abba))
    return float(true), float(np.sqrt(n * mean_s_squared * variance(n, 3))), float(other)


def _noise_charts(n: int, colour: str) -> Figures:
    f = np.linspace(0.01, 0.5, 99)
    name = noise.COLOURS[colour]
    spectra = [
        Curve("line", f, noise.spectrum(f, colour), name),
        Curve("here", [0.5], noise.spectrum(f[-1:], colour), "the signal"),
    ]
    if colour != "white":
        spectra.append(Curve("dashed", f, noise.spectrum(f, "white"), "white"))
    trace = Curve("line", np.arange(1, n + 1), simulate(n, signal=0, noise=colour, seed=4))
    return {
        "trace": (
            Chart("reading number", "noise ÷ σ", [trace]),
            f"One run of {name} noise. For each colour, σ is scaled to give the same steps between neighbours.",
        ),
        "spectrum": (
            Chart("frequency in cycles a reading", "power ÷ σ²", spectra, (0.1, 1000), logarithmic=True),
            "The signal has to compete only with the power at the right-hand end.",
        ),
    }


def assumptions(n: int, colour: str, lost: int, pause: float) -> Figures:
    true, stated, abba = noise_figures(n, colour)
    times = np.arange(20.0)
    times[_PAUSE_AFTER:] += pause
    readings = model.signs(20) + 0.5 * times
    readings[lost - 1 : lost] = np.nan  # an empty slice if `lost` is 0
    results = {
        "as if ABAB,\nevenly spaced": estimate(readings[~np.isnan(readings)], 3),
        "gap kept": estimate(readings, 3),
        "gap kept,\nreal times": estimate(readings, 3, times=times),
    }
    signals = [dust_to_zero(result.signal) for result in results.values()]
    scatters = Curve("bars", range(3), [true, stated, abba])
    return {
        **_noise_charts(n, colour),
        "colour": (
            Chart(
                "",
                "in units of σ/√N",
                [scatters],
                None,
                ("ABAB,\ntrue scatter", "ABAB,\nstated by s", "ABBA,\ntrue scatter"),
            ),
            f"With {noise.COLOURS[colour]} noise and p = 3, the uncertainty from s is {stated / true:.2f} times the "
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
