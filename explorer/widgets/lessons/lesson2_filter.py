"""Lesson 2: the filter, at work on readings, on noise and on a cycle, and as matrices."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import traitlets

from ... import filter as paper
from ...filter import weights
from ...plotting.charts import MatrixPlot
from ...plotting.plot import Panel
from ...simulation import noise_blocks, simulate
from ...teaching.questions import Answer, Question, right
from ...validation import Array
from ...wording.charts import Chart, Curve, Figures, Matrix, dust_to_zero, state_curves, upright_lines
from ...wording.text import counted, number, order_phrase
from ..controls import Slider, size_sliders
from .card import ROW_HEIGHT, LessonFigure, Tasks, charts, order_slider

STEP_READINGS = 9
SLOW_PERIOD = 20
_FRACTIONS = {1 / 2: "½", 1 / 4: "¼", 1 / 8: "⅛", 3 / 8: "⅜"}
_LEAST_GAIN = 1e-6


def nine_readings(slope: float, bend: float, sigma: float, signal: float = 1, offset: float = 3) -> Array:
    i = np.arange(STEP_READINGS)
    return (offset + slope * i + bend * i**2 + simulate(STEP_READINGS, signal=signal, sigma=sigma, seed=3)).round(2)


def why_the_mean(y: Array, w: Array) -> str:
    """A sentence that explains the mean of the noiseless values `y` under the weights `w`, since it can surprise."""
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
    """The readings, and the window with its coefficients. At order 2, a line joins the window's outer readings."""
    inside = np.arange(window, window + p + 1)
    values = readings[inside - 1]
    low, high = readings.min(), readings.max()
    reach = high - low
    factors = [f"× {'−' if h < 0 else ''}{_FRACTIONS.get(abs(h), Fraction(abs(h)))}" for h in paper.coefficients(p)]
    curves = [
        Curve("band", [window - 0.5, window + p + 0.5], []),
        Curve("texts", inside, np.full(p + 1, high + 0.18 * reach), texts=factors),
    ]
    if p == 2:
        gap = upright_lines([window + 1], [values[1]], [values[::2].mean()], "gap")
        curves += [Curve("dashed", inside[::2], values[::2]), gap]
    curves += state_curves(readings)
    # A low reading's number goes beneath it, clear of the gap.
    is_low = (values < values.mean()) & (p > 1)
    heights = np.where(is_low, values - 0.23 * reach, values)
    curves.append(Curve("texts", inside, heights, texts=list(map(number, values)), meaning="plain"))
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
    filtered = [Curve("dots", i[:window] + 1, y[:window]), truth]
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


def mean_of_y(p: int, bend: float) -> Figures:
    """The filtered values of the nine readings, and their best mean."""
    readings = nine_readings(0.6, bend, 0)
    y, w = paper.filtered(readings, p), paper.filtered_weights(len(readings), p)
    places, span = np.arange(1, len(y) + 1), (0.5, len(readings) - 0.5)
    curves = [Curve("faint", places, y), Curve("dots", places, y), Curve("dashed", span, [1, 1], "true η")]
    values = Chart("the window's first reading", "Y", curves, (-0.1, 2.1), x_limits=span)
    with_mean = replace(values, curves=[*curves, Curve("line", span, [w @ y] * 2, "best mean")])
    low, high = (number(dust_to_zero(value)) for value in (y.min(), y.max()))
    seen = f"Every value of Y is {low}." if low == high else f"The values of Y zigzag between {low} and {high}."
    return {
        "zigzag": (values, seen),
        "mean": (with_mean, f"{seen} Their best mean is {number(dust_to_zero(w @ y))}."),
        "mean-weights": (
            Chart("the window's first reading", "weight W", [Curve("bars", places, w)], (-1.5, 1.5), x_limits=span),
            why_the_mean(y, w),
        ),
    }


def naive_error_ratio(n: int, p: int) -> float:
    """The true uncertainty of the plain mean of Y, over what it would be if its values were independent."""
    c = paper.covariance(n, p)
    return float(np.sqrt(c.sum() / np.trace(c)))


def correlation(p: int, apart: int) -> float:
    """The correlation of two values of Y that are this far apart, in white noise."""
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
    """The magnitude of V's frequency response: the bias from a cycle of amplitude 1, at its worst phase."""
    return np.abs(np.exp(2j * np.pi * np.outer(frequencies, np.arange(n))) @ weights(n, p))


def _response(n: int, p: int, period: float) -> tuple[Chart, str]:
    f = np.append(np.linspace(0.002, 0.5, 400), 1 / period)
    gains = {"Y": paper.frequency_response(p, f), "V": weights_gain(n, p, f), "plain average": weights_gain(n, 1, f)}
    shown = {name: gain.clip(_LEAST_GAIN) for name, gain in gains.items()}
    curves = [
        Curve("faint", f[:-1], shown["plain average"][:-1]),
        Curve("pin", [0.07], [0.15], "plain average", meaning="plain"),  # the only stretch where it stands alone
        Curve("dashed", f[:-1], shown["Y"][:-1], "Y"),
        Curve("line", f[:-1], shown["V"][:-1], "estimate"),
        Curve("here", [f[-1]] * 2, [shown["Y"][-1], shown["V"][-1]], "this cycle"),
    ]
    y, v, plain = (number(dust_to_zero(gain[-1]), 2) for gain in gains.values())
    return (
        Chart("frequency in cycles per reading", "share that passes", curves, (_LEAST_GAIN, 2), logarithmic=True),
        f"A cycle of size 1 and a period of {number(period)} readings has the size {y} in Y. It shifts the estimate "
        f"by at most {v}, and the plain average by at most {plain}.",
    )


def cycle(n: int, p: int, period: float) -> Figures:
    """A cycle in the zero, at the phase that biases the estimate most, and the frequency response."""
    phase = np.angle(np.exp(2j * np.pi * np.arange(n) / period) @ weights(n, p))
    t = np.linspace(0, n - 1, 400)
    wave, values = (np.cos(2 * np.pi * times / period - phase) for times in (t, np.arange(n)))
    curves = [Curve("faint", t + 1, wave), *state_curves(values)]
    return {
        "cycle": (
            Chart("reading number", "zero", curves, (-1.2, 1.2)),
            f"This cycle has the frequency 1/{number(period)} = {number(1 / period)}, and there is no signal at all. "
            f"Yet the estimate is η = {number(dust_to_zero(weights(n, p) @ values), 2)}.",
        ),
        "response": _response(n, p, period),
    }


def filtering(n: int, p: int) -> Figures:
    """The filter's coefficients, frequency response and matrix, and the covariance of its results."""
    coefficients = Curve("stems", range(p + 1), paper.coefficients(p))
    numerators = ", ".join(number(value, 6) for value in paper.coefficients(p) * 2**p)
    return {
        "coefficients": (
            Chart("k", "coefficient", [coefficients], (-0.6, 1.1), x_limits=(-0.5, 6.5)),
            f"For {order_phrase(p)}, the coefficients are ({numerators})/{2**p}.",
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


def steps_figure() -> LessonFigure:
    titles = {
        "window": "1. The window slides along the readings",
        "filtered": "2. Each place gives one value of Y",
        "shares": "3. The best mean of Y gives each reading a weight",
        "sum": "4. The sum is the estimate",
    }
    order, window = order_slider(2, 1, 4), Slider("Window at", 1, 1, STEP_READINGS - 1)
    traitlets.dlink((order, "value"), (window, "ceiling"), lambda p: STEP_READINGS - p)
    drift = {"slope": Slider("Slope", 0.6, -1, 1, 0.1), "bend": Slider("Bend", 0, -0.2, 0.2, 0.05)}
    return charts(steps, titles, window=window, p=order, **drift, sigma=Slider("Noise σ", 0, 0, 1, 0.1))


def filter_figure() -> LessonFigure:
    titles = {
        "coefficients": "The coefficients",
        "response": "The response to each frequency",
        "matrix": Panel("The filter as a matrix, H", MatrixPlot, (520, ROW_HEIGHT)),
        "covariance": Panel("The covariance K of Y, for σ = 1", MatrixPlot, (520, ROW_HEIGHT)),
    }
    return charts(filtering, titles, **size_sliders(12, 30, 2, 6))


def _cycle_charts(compute: Callable[..., Any], **sizes: Any) -> LessonFigure:
    titles = {"cycle": "A zero with a cycle", "response": "How much of each cycle gets through"}
    return charts(compute, titles, **sizes, period=Slider("Period", SLOW_PERIOD, 2, 60, 0.5, knee=20))


def response_figure() -> LessonFigure:
    return _cycle_charts(cycle, **size_sliders(30, 60, 1, 6, lowest=(7, 1)))


def _charts_of_y(titles: dict[str, str]) -> LessonFigure:
    return charts(mean_of_y, titles, p=order_slider(2, 1, 3), bend=Slider("Bend", 0, 0, 0.1, 0.05))


TASKS: Tasks = {
    "2.1": lambda: charts(
        partial(steps, p=2, slope=1, bend=0, sigma=0, signal=3, offset=6),
        {"window": "The window slides along the readings", "filtered": "Its results, Y"},
        main="window",
        window=Slider("Window at", 1, 1, STEP_READINGS - 2),
    ),
    "2.2": lambda: _charts_of_y({"zigzag": "The filtered values"}),
    "2.3": lambda: charts(
        clouds,
        {"readings-cloud": "The noise in two readings", "filtered-cloud": "The noise in two values of Y"},
        p=order_slider(0, 0, 4),
        apart=Slider("Apart by", 1, 1, 5),
    ),
    "mean of Y": lambda: _charts_of_y(
        {"mean": "The filtered values and their best mean", "mean-weights": "The weight of each value"}
    ),
    "2.4": lambda: _cycle_charts(partial(cycle, n=30), p=order_slider(3, 1, 6)),
}
QUESTIONS = {
    "2.1": Question(
        "The window multiplies 9, 4 and 11 by ¼, −½ and ¼. Their sum is 3, which is η. What is the sum one step on, "
        "for 4, 11 and 6?",
        (
            right(-3, "(4 − 2 × 11 + 6)/4 = −3. The drift is gone again, but A and B have changed places."),
            Answer(3, "The size is right, but now it is an A that is subtracted."),
            Answer(-6, "That is the whole gap, B − A. The coefficients give half of it."),
            Answer(-12, "The coefficients are 1, −2 and 1, divided by 4."),
        ),
        "Slide the window to reading 2.",
        tolerance=0.02,
        answer_at={"window": 2},
        shows_answer=lambda c: c["window"] >= 2,
        further="Slide it to the end.",
    ),
    "2.2": Question(
        "The drift is a straight line, which order 1 does not remove. What will the values of Y look like at p = 1?",
        (
            Answer("They climb like the drift", "A difference of neighbours turns a slope into a constant."),
            Answer("They all lie below η", "They would, but every second value has its sign flipped."),
            right("They zigzag around η", "The slope becomes a constant, and the sign flips make it alternate."),
        ),
        "Set p to 1.",
        answer_at={"p": 1},
        further="Go back to 2, add a bend, and find the order that removes that.",
    ),
    "2.3": Question(
        "A spreadsheet averages a long Y of order 2, and divides its standard deviation by the root of the number of "
        "values. That error bar is…",
        (
            Answer("too large", "That happens when errors tend to cancel each other. These tend to agree."),
            Answer(
                "right", "It would be for independent values, but neighbours in Y share two of their three readings."
            ),
            right("too small", "Shared noise does not average away. The true uncertainty is 1.63 times as large."),
        ),
        "Raise p to 2, and watch the second cloud.",
        answer_at={"p": 2, "apart": 1},
        is_optional=True,
        further="How far apart must two values be for the cloud to lose its tilt?",
    ),
    "2.4": Question(
        "The zero has a cycle with a period of 20 readings, and N is 30. Going from p = 3 to p = 5 makes the cycle "
        "about 40 times smaller in Y. What does it do to the bias of the estimate?",
        (
            Answer(
                "40 times smaller too", "The best mean of Y is not a plain mean. It has large weights of either sign."
            ),
            right(
                "Hardly anything",
                "It goes from 0.029 to 0.027 of the cycle's size, against 0.034 unfiltered. The estimate removes only "
                "what a polynomial can follow. This run holds one and a half cycles, which is too many for one.",
            ),
            Answer("It removes it exactly", "Only polynomials are removed exactly."),
        ),
        "Raise p to 5.",
        answer_at={"p": 5, "period": 20},
        is_optional=True,
        further="Lengthen the period to 60, and shorten it to 2.",
    ),
}
