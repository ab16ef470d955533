"""The lessons' figures of the filter: at work on readings, on noise and on a swing, and as matrices."""

from fractions import Fraction

import numpy as np

from .. import filter as paper
from ..filter import weights
from ..simulation import noise_blocks, simulate
from ..validation import Array
from ..wording.charts import Chart, Curve, Figures, Matrix, dust_to_zero, state_curves, upright_lines
from ..wording.text import counted, number, order_phrase

STEP_READINGS = 9
SLOW_PERIOD = 20
_FRACTIONS = {1 / 2: "½", 1 / 4: "¼", 1 / 8: "⅛", 3 / 8: "⅜"}
_LEAST_GAIN = 1e-6


def _fraction(p: int) -> str:
    return f"({', '.join(number(value, 6) for value in paper.coefficients(p) * 2**p)})/{2**p}"


def nine_readings(slope: float, bend: float, sigma: float, signal: float = 1, offset: float = 3) -> Array:
    i = np.arange(STEP_READINGS)
    return (offset + slope * i + bend * i**2 + simulate(STEP_READINGS, signal=signal, sigma=sigma, seed=3)).round(2)


def why_the_mean(y: Array, w: Array) -> str:
    """Why the best mean of noiseless values of Y is what it is, since that can surprise."""
    mean = dust_to_zero(w @ y)
    if not dust_to_zero(np.ptp(y)):
        return "The weights of Y add up to 1, so equal values have that value as their mean."
    if mean == 1:
        return (
            "The weights of Y read the same from both ends, so each high value is offset by a low one, and η is exact."
        )
    if not y.min() <= mean <= y.max():
        return (
            "Every second weight of Y is negative. A zigzag therefore adds up instead of cancelling, and the mean lies "
            "outside the values."
        )
    return "The values zigzag by unequal amounts, so the high and the low ones do not quite cancel."


def _window_chart(readings: Array, p: int, window: int) -> Chart:
    """The window with its coefficients. At order 2, it measures its middle reading from the line between the others."""
    inside = np.arange(window, window + p + 1)
    values = readings[inside - 1]
    low, high = readings.min(), readings.max()
    reach = high - low
    factors = [f"× {'−' * (h < 0)}{_FRACTIONS.get(abs(h), Fraction(abs(h)))}" for h in paper.coefficients(p).tolist()]
    curves = [
        Curve("band", [window - 0.5, window + p + 0.5], []),
        Curve("texts", inside, np.full(p + 1, high + 0.18 * reach), texts=factors),
    ]
    if p == 2:
        gap = upright_lines([window + 1], [values[1]], [values[::2].mean()], "gap to the line")
        curves += [Curve("dashed", inside[::2], values[::2]), gap]
    curves += state_curves(readings)
    # A low reading's number goes beneath it, clear of the gap.
    is_low = (values < values.mean()) & (p > 1)
    curves.append(
        Curve("texts", inside, values - 0.23 * reach * is_low, texts=list(map(number, values)), meaning="plain")
    )
    limits = (low - 0.25 * reach, high + 0.38 * reach)
    return Chart("reading number", "reading", curves, limits, x_limits=(0.4, len(readings) + 0.6))


def steps(
    p: int, window: int, slope: float, bend: float, sigma: float, signal: float = 1, offset: float = 3
) -> Figures:
    """Nine readings, worked through as far as the window that starts at reading `window`."""
    n = STEP_READINGS
    i = np.arange(n)
    readings = nine_readings(slope, bend, sigma, signal, offset)
    y = paper.filtered(readings, p)
    v = weights(n, p)
    last = window + p
    totals = np.cumsum(v * readings)
    terms = " + ".join(
        f"{number(h * 2**p)} × {number(u, 4)}"
        for h, u in zip(paper.coefficients(p), readings[window - 1 :], strict=False)
    ).replace("+ −", "− ")
    value = dust_to_zero(y[window - 1])
    starts_on_b = window % 2 == 0
    flip = "starts on a B, so its sign is flipped" if starts_on_b else "starts on an A, so its sign stays"
    span = (0.5, n + 0.5)
    truth = Curve("dashed", span, [signal] * 2, "true η")
    filtered = [Curve("dots", i[:window] + 1, y[:window], "Y"), truth]
    running = [Curve("faint", i + 1, totals), Curve("dots", i[:last] + 1, totals[:last], "so far"), truth]
    reach = max(signal, 1.2 * float(np.abs(y - signal).max()))
    ending = "That is the estimate of η." if last == n else "Only the whole sum estimates η, so slide to the end."
    if last == n and not sigma:
        ending += f" {why_the_mean(y / signal, paper.filtered_weights(n, p))}"
    return {
        "window": (
            _window_chart(readings, p, window),
            f"The sum is ({terms})/{2**p} = {number(-value if starts_on_b else value, 4)}.",
        ),
        "filtered": (
            Chart("the window's first reading", "Y", filtered, (signal - reach, signal + reach), x_limits=span),
            f"This window {flip}: Y no. {window} is {number(value, 4)}.",
        ),
        "shares": (
            Chart("reading number", "weight V", [Curve("bars", i + 1, v), *state_curves(v[:last])], x_limits=span),
            "The best mean of Y is again a weighted sum of readings. These are its weights V; lesson 3 finds them.",
        ),
        "sum": (
            Chart("reading number", "sum of V × reading", running, x_limits=span),
            f"After {last} of {n} readings the sum is {number(dust_to_zero(totals[last - 1]), 4)}. {ending}",
        ),
    }


def naive_error_ratio(n: int, p: int) -> float:
    """The true uncertainty of the plain mean of Y, over what it would be if its values were independent."""
    c = paper.covariance(n, p)
    return float(np.sqrt(c.sum() / np.trace(c)))


def correlation(p: int, apart: int) -> float:
    first, *_, other = paper.covariance(p + apart + 1, p)[0]
    return float(other / first)


def clouds(p: int, apart: int) -> Figures:
    """The noise in two readings, and in two filtered values, over many runs."""
    _, noise = next(noise_blocks(p + apart + 1, 400, "white", 0))
    y = paper.matrix(len(noise), p) @ noise
    shared = max(p + 1 - apart, 0)

    def cloud(name: str, values: Array) -> Chart:
        points = Curve("cloud", values[0], values[apart], meaning="other")
        limits = (-3.5, 3.5)
        return Chart(f"noise in {name} 1", f"noise in {name} {1 + apart}", [points], limits, x_limits=limits)

    ratio = naive_error_ratio(1000, p)
    return {
        "readings-cloud": (
            cloud("reading", noise),
            "Each dot is one run, with σ = 1. One reading's noise says nothing of the other's: the correlation is 0.",
        ),
        "filtered-cloud": (
            cloud("Y no.", y),
            f"Each dot is one run. The two values share {counted(shared, 'reading')}, and their correlation is "
            f"{number(correlation(p, apart), 2)}. The mean of a long Y scatters {ratio:.2f} times as much as that of "
            "independent values would.",
        ),
    }


def weights_gain(n: int, p: int, frequencies: Array) -> Array:
    """What V makes of a swing of size 1, at its worst phase."""
    return np.abs(np.exp(2j * np.pi * np.outer(frequencies, np.arange(n))) @ weights(n, p))


def _response(n: int, p: int, period: float) -> tuple[Chart, str]:
    f = np.append(np.linspace(0.002, 0.5, 400), 1 / period)
    gains = {"Y": paper.frequency_response(p, f), "V": weights_gain(n, p, f), "plain average": weights_gain(n, 1, f)}
    shown = {name: gain.clip(_LEAST_GAIN) for name, gain in gains.items()}
    curves = [
        Curve(look, f[:-1], shown[name][:-1], "estimate" if name == "V" else name)
        for name, look in (("plain average", "faint"), ("Y", "dashed"), ("V", "line"))
    ]
    curves.append(Curve("here", [f[-1]] * 2, [shown["Y"][-1], shown["V"][-1]], "this swing"))
    y, v, plain = (number(dust_to_zero(gain[-1]), 2) for gain in gains.values())
    return (
        Chart("frequency in cycles per reading", "share that passes", curves, (_LEAST_GAIN, 2), logarithmic=True),
        f"A swing of size 1 and a period of {number(period)} readings has the size {y} in Y. It shifts the estimate "
        f"by at most {v}, and the plain average by at most {plain}.",
    )


def swing(n: int, p: int, period: float) -> Figures:
    """The swing is drawn at the phase that biases the estimate most."""
    phase = np.angle(np.exp(2j * np.pi * np.arange(n) / period) @ weights(n, p))
    t = np.linspace(0, n - 1, 400)
    wave, values = (np.cos(2 * np.pi * times / period - phase) for times in (t, np.arange(n)))
    curves = [Curve("faint", t + 1, wave), *state_curves(values)]
    return {
        "swing": (
            Chart("reading number", "zero", curves, (-1.2, 1.2)),
            f"This swing has the frequency 1/{number(period)} = {number(1 / period)}, and there is no signal at all. "
            f"Yet the estimate is η = {number(dust_to_zero(weights(n, p) @ values), 2)}.",
        ),
        "response": _response(n, p, period),
    }


def filtering(n: int, p: int) -> Figures:
    coefficients = Curve("stems", range(p + 1), paper.coefficients(p))
    return {
        "coefficients": (
            Chart("k", "coefficient", [coefficients], (-0.6, 1.1), x_limits=(-0.5, 6.5)),
            f"For {order_phrase(p)}, the coefficients are {_fraction(p)}.",
        ),
        "response": _response(n, p, SLOW_PERIOD),
        "matrix": (
            Matrix(paper.matrix(n, p), "reading", "filtered value"),
            "Each row is the same filter, moved on by one reading and flipped in sign. Dots mark what is not 0.",
        ),
        "covariance": (
            Matrix(paper.covariance(n, p), "filtered value", "filtered value"),
            f"Dots mark the {counted(2 * min(p, n - p - 1) + 1, 'diagonal')} of values that share a reading.",
        ),
    }
