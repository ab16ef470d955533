"""The sentences that say what the explorer view's current numbers mean."""

import math
from itertools import cycle

from .. import closed_form
from ..noise import COLOURS
from ..validation import Array
from ..wording.document import as_csv
from ..wording.text import (
    cancelled,
    counted,
    listed,
    number,
    percent,
    plus_minus,
    polynomial,
    power,
    rounded,
    subscript,
)
from .scene import Costs, Leaks, Run, Scatter, first_leaking_degree, lost_readings
from .settings import Settings

READINGS = "A lies η above the zero and B lies η below it, give or take the noise. The zero itself is never seen."
_COLOURED_SIGMA = (
    "Here σ fixes only the step between neighbours, so this is not white noise of σ with wander added. "
    "Adding wander never helps."
)
_DUST = 1e-13  # of the largest reading; less than this is rounding error
_TIE = 1 + 1e-12  # variances within this ratio differ only by rounding


def cancellation(s: Settings) -> str:
    """The one statement of what the weights cancel."""
    free = first_leaking_degree(s) - s.p
    if free:
        return f"{cancelled(s.p + free)}, with {counted(free, 'order')} free"
    return cancelled(s.p)


def order_note(s: Settings) -> str:
    note = f"p = {s.p} cancels {cancellation(s)}."
    if first_leaking_degree(s) > s.p:
        return f"At this N, {note}"
    return note


def drift_note(s: Settings) -> str:
    others = [name for name, (size, _) in (("warm-up", s.warmup), ("cycle", s.cycle), ("step", s.step)) if size]
    meaning = "x counts the readings: 0, 1, 2, …" if s.drift_per == "reading" else "x goes from 0 to 1, whatever N is."
    formula = " + ".join([polynomial(s.drift), *others]).removeprefix("0 + ")
    return f"z = {formula}; {meaning}"


def noise_note(s: Settings) -> str:
    return "" if s.noise == "white" else _COLOURED_SIGMA


def _edits(s: Settings) -> str:
    moved = [f"{k} by {number(amount)}" for k, amount in s.outliers if k <= s.n]
    kinds = (("Lost", lost_readings(s)), ("Moved", moved))
    return "".join(f"{name}: {listed(items, 4)}. " for name, items in kinds if items)


def settings_note(s: Settings) -> str:
    shapes = (("Warm-up", s.warmup, "time constant"), ("Cycle", s.cycle, "period"), ("Step", s.step, "after reading"))
    sizes = "".join(f"{name} {number(size)}, {what} {number(time)}. " for name, (size, time), what in shapes if size)
    return (
        f"Simulated with N = {s.n}, p = {s.p}, η = {number(s.signal)}, {COLOURS[s.noise]} noise of "
        f"σ = {number(s.sigma)}, seed {s.seed}, and {drift_note(s)} {sizes}{_edits(s)}"
    ).strip()


def headline(settings: Settings, run: Run) -> list[tuple[str, str]]:
    dust = _DUST * abs(run.readings).max()

    def written(value: float) -> str:
        if settings.sigma > dust:
            return rounded([value], settings.sigma / math.sqrt(settings.n), "")
        return "0" if abs(value) <= dust else number(value, 5)

    plain, filtered = written(run.plain), written(run.filtered)
    if math.isnan(run.uncertainty):
        filtered += " (no reading to spare for s)"
    elif run.uncertainty:
        filtered = plus_minus(run.filtered, run.uncertainty)
    return [
        ("True η = (A − B)/2", number(settings.signal, 6)),
        ("Plain average: (mean A − mean B)/2", plain),
        (f"η filtered at p = {settings.p}, ± from this run's own s", filtered),
    ]


def readings(s: Settings) -> str:
    if edits := _edits(s):
        return f"{edits}Click one of these to restore it."
    return f"{READINGS} Click a reading to lose it, or drag it to make an outlier."


def weights(settings: Settings, v: Array) -> str:
    n = settings.n
    sizes = abs(v[v != 0])
    low, high = number(sizes.min()), number(sizes.max())
    span = f"All have the size {low}" if low == high else f"Their sizes run from {low} to {high}"
    return f"η is the sum of weight × reading. {span}; 1/N is {number(1 / n)}. They cancel {cancellation(settings)}."


def weights_table(weights: Array) -> bytes:
    return as_csv(("number", "state", "weight"), zip(range(1, len(weights) + 1), cycle("AB"), weights.tolist()))


def leaks(settings: Settings, result: Leaks) -> str:
    first = first_leaking_degree(settings)
    has_outlier = any(k <= settings.n for k, _ in settings.outliers)
    term = power("x", first) if first else "an offset"
    cause = "Your drift, with the outliers," if has_outlier else "Your drift"
    return (
        f"The weights cancel {cancellation(settings)}. First to leak is {term}, "
        f"by {number(result.filtered[first])} × a{subscript(first)}. {cause} "
        f"biases η by {number(result.bias)}, and the plain average by {number(result.plain_bias)}."
    )


def _where_formula_holds(s: Settings) -> str:
    """Why the exact variance is not on the paper's curve, or nothing if it is."""
    if s.noise != "white":
        return "is for white noise"
    if lost_readings(s):
        return "is for complete runs"
    return "" if closed_form.cost_index(s.n, s.p) == 1 else "holds for odd N at p = 1 or 2"


def _coverage(result: Scatter) -> str:
    if math.isnan(result.coverage):
        return "No reading is left over to estimate the noise, so a run has no interval."
    return f"A run's 95 % interval covers η in {100 * result.coverage:.1f} % of them."


def _without_noise(settings: Settings, result: Scatter) -> str:
    cause = "σ is too small to survive rounding" if settings.sigma else "There is no noise"
    return f"{cause}: every run gives η = {number(result.filtered.centre, 5)}. Raise σ to see scatter."


def scatter(settings: Settings, result: Scatter) -> str:
    if not result.has_noise:
        return _without_noise(settings, result)
    low, high = result.variance_interval
    exact = number(result.predicted_variance, 4)
    verdict = "within the 95 % bar" if low <= result.predicted_variance <= high else "outside the bar, as 1 time in 20"
    if condition := _where_formula_holds(settings):
        formula = f"The exact value is {exact}, {verdict}; σ²N/(N²−1) {condition}."
    else:
        formula = f"The formula σ²N/(N²−1) gives {exact}, {verdict}."
    return f"Over {settings.trials:,} runs the variance is {number(result.variance, 4)}. {formula} {_coverage(result)}"


def costs(result: Costs, noise: str = "white") -> str:
    n, p = result.n, result.p
    parts = [f"N = {n}, p = {p}: for white noise, the uncertainty is {percent(result.cost)} above σ/√N."]
    if noise != "white":
        return f"{parts[0]} That does not hold for this {COLOURS[noise]} noise: panel 3 has its variance."
    if result.lost:
        return f"{parts[0]} That includes {counted(result.lost, 'lost reading')}; the bands are for complete runs."
    if (n - p) % 2 == 0 and p + 1 < n:
        parts.append(f"N − p is even, so p = {p + 1} costs no more.")
    elif p:
        parts.append("N − p is odd: the band's lower edge.")
    for other, words in ((n + 1, "more"), (n - 1, "fewer")):
        if other > max(p, 1) and closed_form.cost(other, p) < result.cost:
            # A lower cost at fewer readings is seldom a lower uncertainty; say which it is.
            if other > n:
                note = ""
            elif closed_form.variance(other, p) <= closed_form.variance(n, p) * _TIE:
                note = ", and is no less precise"
            else:
                note = ", but is less precise"
            parts.append(f"One reading {words} costs {percent(closed_form.cost(other, p))}{note}.")
    return " ".join(parts)
