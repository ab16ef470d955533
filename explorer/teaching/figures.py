"""The lessons' figures of patterns, weights, costs and broken assumptions, as charts with captions."""

import numpy as np

from .. import filter as paper
from .. import noise
from ..closed_form import cost, variance
from ..estimator import estimate
from ..filter import weights
from ..fitting import model
from ..simulation import simulate
from ..validation import Array
from ..wording.charts import Chart, Curve, Figures, dust_to_zero
from ..wording.text import cancelled, number, percent

PATTERNS = ("AB", "ABA", "ABBA")
_LOWEST_READING, _HIGHEST_READING = -1.5, 8.0  # an axis that holds the lesson's slopes and bends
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
    means = [readings[own].mean() for own in states.values()]
    span = (0.5, 12.5)
    curves += [
        Curve("faint", i + 1, drift, "zero"),
        Curve("here", centres, means, "each state's mean"),
        *(Curve(f"level of {state}", span, [mean] * 2) for state, mean in zip(states, means, strict=True)),
    ]
    limits = (min(_LOWEST_READING, float(readings.min()) - 0.5), max(_HIGHEST_READING, float(readings.max()) + 0.4))
    estimates = [Curve("bars", [0], [1 + biases[pattern]], meaning="plain"), Curve("dashed", [-1, 1], [1, 1], "true η")]
    blocks = {name: biases[name] for name in PATTERNS[1:]}
    costs = ", ".join(f"{name} {percent(dust_to_zero(np.sqrt(12 * v @ v) - 1))}" for name, v in plain.items())
    return {
        "pattern": (
            Chart("reading number", "reading", curves, limits, x_limits=span),
            f"On average, A is read at time {number(centres[0])} and B at time {number(centres[1])}. Their means are "
            f"{number(dust_to_zero(means[0] - means[1]))} apart.",
        ),
        "estimate": (
            Chart("", "estimate of η", estimates, (0, 1.2), (pattern,)),
            f"Half the gap between the means is {number(1 + biases[pattern])}, and the true η is 1.",
        ),
        "block-bias": (
            Chart(
                "",
                "bias of η",
                [Curve("bars", range(2), list(blocks.values()), meaning="error")],
                (0, 0.06),
                tuple(blocks),
            ),
            f"The bias is {number(blocks['ABA'])} for ABA, and {number(blocks['ABBA'])} for ABBA.",
        ),
        "pattern-bias": (
            Chart(
                "", "bias of η", [Curve("bars", range(3), list(biases.values()), meaning="error")], (-1, 1), PATTERNS
            ),
            f"Bias: {', '.join(f'{name} {number(b)}' for name, b in biases.items())}. Statistical cost: {costs}.",
        ),
    }


def best_weights(n: int, p: int) -> Figures:
    equal = paper.matrix(n, p).mean(axis=0)
    numbers = np.arange(1, n + 1)
    lengths = sorted({n, *np.geomspace(p + 1, 120, 14).round().astype(int).tolist()})
    errors = np.clip([paper.inversion_error(length, p) for length in lengths], 1e-17, 1e3)
    sizes = [
        Curve("rings", numbers, n * abs(equal), "plain mean of Y", meaning="plain"),
        Curve("dots", numbers, n * abs(weights(n, p)), "best"),
    ]
    failure = [
        Curve("line", lengths, errors, "inverting K", meaning="error"),
        Curve("here", [n], [errors[lengths.index(n)]], "you"),
    ]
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
        mirror = "even, so each odd place has the same weight as an even one. A zigzag in Y therefore cancels"
        effective_order = p + 1
    else:
        mirror = "odd, so odd places mirror odd ones, and even places even ones. A zigzag in Y does not cancel"
        effective_order = p
    return {
        "mirror": (
            Chart("filtered value", "weight W", [Curve("faint", i, w), *pairs]),
            f"W reads the same from both ends. The number of values, {len(w)}, is {mirror}.",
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


def noise_charts(n: int, colour: str) -> Figures:
    f = np.linspace(0.01, 0.5, 99)
    name = noise.COLOURS[colour]
    spectra = [
        Curve("line", f, noise.spectrum(f, colour), name, meaning="other"),
        Curve("here", [0.5], noise.spectrum(f[-1:], colour), "the signal"),
    ]
    if colour != "white":
        spectra.append(Curve("dashed", f, noise.spectrum(f, "white"), "white"))
    trace = Curve("line", np.arange(1, n + 1), simulate(n, signal=0, noise=colour, seed=4), meaning="other")
    return {
        "trace": (
            Chart("reading number", "noise ÷ σ", [trace]),
            f"This is one run of {name} noise. Each kind is scaled to have the same steps between neighbours.",
        ),
        "spectrum": (
            Chart("frequency in cycles per reading", "strength (white = 1)", spectra, (0.1, 1000), logarithmic=True),
            "The signal alternates at the highest frequency, so only the noise at the right-hand end disturbs it.",
        ),
    }


def _labels_of_a_bare_list(readings: Array, zero: Array) -> tuple[Chart, str]:
    """The readings that are left, labelled A, B, A, B, … as they come."""
    left = np.flatnonzero(np.isfinite(readings))
    is_wrong = left % 2 != np.arange(len(left)) % 2
    curves = [Curve("hidden", np.arange(len(zero)) + 1, zero, "true zero")]
    for k, state in enumerate("AB"):
        own = left[k::2]
        letters = Curve(f"label {state}", own + 1, np.full(len(own), 15.3), texts=[state] * len(own))
        curves += [Curve(state, own + 1, readings[own]), letters]
    caption = "Every A lies above the zero, and every B below it."
    if is_wrong.any():
        wrong = left[is_wrong]
        curves.append(Curve("band", [wrong[0] + 0.5, len(readings) + 0.5], [], "wrong labels", meaning="error"))
        caption = f"From reading {wrong[0] + 1} on, each A is taken for a B, and each B for an A."
    return Chart("reading number", "reading", curves, (-1.5, 17.5), x_limits=(0, 21)), caption


def gaps(lost: int, pause: float) -> Figures:
    times = np.arange(20.0)
    times[_PAUSE_AFTER:] += pause
    readings = model.signs(20) + 0.5 * times
    readings[lost - 1 : lost] = np.nan  # an empty slice if `lost` is 0
    results = {
        "the bare\nlist": estimate(readings[~np.isnan(readings)], 3),
        "places\nkept": estimate(readings, 3),
        "real\ntimes": estimate(readings, 3, times=times),
    }
    signals = [dust_to_zero(result.signal) for result in results.values()]
    places, is_right = np.arange(3), np.array(signals) == 1
    curves = [
        Curve("bars", places[is_right], np.array(signals)[is_right]),
        Curve("bars", places[~is_right], np.array(signals)[~is_right], meaning="error"),
        Curve("dashed", [-0.5, 2.5], [1, 1], "true η"),
    ]
    deleted, kept, timed = map(number, signals)
    events = [f"reading {lost} is lost"] if lost else []
    if pause:
        events.append(f"there is a pause of {number(pause)} readings' time after reading {_PAUSE_AFTER}")
    story = " and ".join(events) or "nothing goes wrong"
    caption = (
        f"Here {story}. The bare list of readings gives η = {deleted}. If each keeps its place, η = {kept}, and with "
        f"the real times, η = {timed}."
    )
    estimates = Chart("", "estimate of η", curves, (-1.3, 1.6), tuple(results), x_limits=(-0.6, 2.6))
    return {"labels": _labels_of_a_bare_list(readings, 0.5 * times), "gaps": (estimates, caption)}


def assumptions(n: int, colour: str, lost: int, pause: float) -> Figures:
    true, stated, abba = noise_figures(n, colour)
    names = ("ABAB,\ntrue scatter", "ABAB,\nstated by s", "ABBA,\ntrue scatter")
    chart = Chart("", "in units of σ/√N", [Curve("bars", range(3), [true, stated, abba])], None, names)
    caption = (
        f"With {noise.COLOURS[colour]} noise and p = 3, the uncertainty from s is {stated / true:.2f} times the true "
        f"scatter. ABBA scatters {abba / true:.2f} times as much as ABAB."
    )
    return {**noise_charts(n, colour), "colour": (chart, caption), **gaps(lost, pause)}
