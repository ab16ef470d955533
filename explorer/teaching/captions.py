"""The sentences that say what the explorer view's current numbers mean."""

from itertools import cycle

from .. import closed_form
from ..noise import COLOURS
from ..validation import Array
from ..wording.document import as_csv
from ..wording.text import (
    cancelled,
    degree_name,
    number,
    order_phrase,
    percent,
    plus_minus,
    polynomial,
    rounded,
    subscript,
)
from .scene import Costs, Leaks, Run, Scatter
from .settings import Settings

READINGS = "A lies η above the zero and B lies η below it, give or take the noise. The zero itself is never seen."


def settings_note(s: Settings) -> str:
    return (
        f"Simulated with N = {s.n}, p = {s.p}, η = {number(s.signal)}, z(x) = {polynomial(s.drift)}, "
        f"{COLOURS[s.noise]} noise of σ = {number(s.sigma)}, seed {s.seed}."
    )


def headline(settings: Settings, run: Run) -> list[tuple[str, str]]:
    if run.uncertainty:
        plain, filtered = rounded([run.plain], run.uncertainty, ""), plus_minus(run.filtered, run.uncertainty)
    else:
        dust = 1e-13 * abs(run.readings).max()
        plain, filtered = (number(value * (abs(value) > dust), 5) for value in (run.plain, run.filtered))
    return [
        ("True signal η = (A − B)/2", number(settings.signal, 6)),
        ("η by the plain average", plain),
        (f"η filtered, {order_phrase(settings.p)}", filtered),
    ]


def weights(settings: Settings, v: Array) -> str:
    n = settings.n
    if closed_form.cost(n, settings.p) == 0:
        return f"At {order_phrase(settings.p)} these are the plain average's weights: ±1/{n} = ±{number(1 / n)}."
    return (
        f"Multiply each reading by its weight and add up to get η. The sizes run from {number(abs(v).min())} to "
        f"{number(abs(v).max())}, against the plain 1/{n} = {number(1 / n)}. That unevenness cancels "
        f"{cancelled(settings.p)}."
    )


def weights_table(weights: Array) -> bytes:
    return as_csv(("number", "state", "weight"), zip(range(1, len(weights) + 1), cycle("AB"), weights.tolist()))


def leaks(settings: Settings, result: Leaks) -> str:
    first = closed_form.first_leaking_degree(settings.n, settings.p)
    free = " (one order free)" if first > settings.p else ""
    return (
        f"Cancelled: {cancelled(first)}{free}. The {degree_name(first)} term is the first to leak, by "
        f"{number(result.filtered[first])} of its size. Your drift biases η by {number(result.bias)} filtered, "
        f"and by {number(result.plain_bias)} unfiltered."
    )


def variance_formula(settings: Settings) -> str:
    if settings.noise != "white":
        return "V·Σ·Vᵀ"
    k = closed_form.cost_index(settings.n, settings.p)
    return "σ²N/(N²−1)" if k == 1 else f"σ²·g{subscript(k)}(N)/N" if k > 1 else "σ²/N"


def scatter(settings: Settings, result: Scatter) -> str:
    if not result.heights.size:
        cause = "σ is too small to survive rounding" if settings.sigma else "σ = 0 there is no noise"
        return f"As {cause}: every trial gives η = {number(result.predicted_mean, 5)}. Raise σ to see scatter."
    low, high = result.variance_interval
    inside = low <= result.predicted_variance <= high
    verdict = "inside it" if inside else "outside it, as happens by chance 1 time in 20"
    floor = "The floor is" if settings.noise == "white" else "The floor for white noise is"
    return (
        f"Variance of η over {settings.trials:,} trials: {number(result.variance, 4)}, 95 % interval "
        f"{number(low, 4)} to {number(high, 4)}. The formula {variance_formula(settings)} = "
        f"{number(result.predicted_variance, 4)} is {verdict}. {floor} σ²/N = {number(result.floor, 4)}."
    )


def costs(result: Costs) -> str:
    n, p = result.n, result.p
    parts = [f"N = {n}, p = {p}: the uncertainty is {percent(result.cost)} above σ/√N."]
    if (n - p) % 2 == 0:
        parts.append(f"N − p is even, so the next order, p = {p + 1}, is free.")
    elif p:
        parts.append("N − p is odd: this is the band's lower edge.")
    for other, words in ((n + 1, "more"), (n - 1, "fewer")):
        if other > max(p, 1) and closed_form.cost(other, p) < result.cost:
            # A lower cost at fewer readings is seldom a lower uncertainty; say which it is.
            smaller = closed_form.variance(other, p) <= closed_form.variance(n, p) * (1 + 1e-12)
            note = "" if other > n else ", and is no less precise" if smaller else ", but is less precise overall"
            parts.append(f"One reading {words} costs {percent(closed_form.cost(other, p))}{note}.")
    return " ".join(parts)
