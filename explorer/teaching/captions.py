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
)
from .scene import Costs, Leaks, Run, Scatter, first_leaking_degree, lost_readings
from .settings import Settings

READINGS = "A lies η above the zero and B lies η below it, give or take the noise. The zero itself is never seen."
_COLOURED_SIGMA = "This noise wanders, and σ sets only its steps between neighbours. Adding wander never helps."
_LEVEL, _SURELY = 0.95, 4  # the intervals' level, and the standard errors by which their coverage may exceed it
_DUST = 1e-13  # of the largest reading; less than this is rounding error


def cancellation(s: Settings) -> str:
    """The one statement of what the weights cancel."""
    return cancelled(first_leaking_degree(s))


def order_note(s: Settings) -> str:
    if first_leaking_degree(s) == s.p:
        return f"p = {s.p} cancels {cancellation(s)}."
    return f"At this N, p = {s.p} cancels as much as p = {first_leaking_degree(s)}: {cancellation(s)}."


def drift_note(s: Settings) -> str:
    others = [name for name, (size, _) in (("warm-up", s.warmup), ("cycle", s.cycle), ("step", s.step)) if size]
    meaning = "x counts the readings from 0." if s.drift_per == "reading" else "x goes from 0 to 1, whatever N is."
    formula = " + ".join([polynomial(s.drift), *others]).removeprefix("0 + ")
    return f"The zero is {formula}, where {meaning}"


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
        f"σ = {number(s.sigma)}, and seed {s.seed}. {drift_note(s)} {sizes}{_edits(s)}"
    ).strip()


def headline(settings: Settings, run: Run) -> list[tuple[str, str]]:
    dust = _DUST * abs(run.readings).max()

    def written(value: float) -> str:
        if settings.sigma > dust:
            return rounded([value], settings.sigma / math.sqrt(settings.n), "")
        return "0" if abs(value) <= dust else number(value, 5)

    plain, filtered = written(run.plain), written(run.filtered)
    if math.isnan(run.uncertainty):
        filtered += " (too few readings for a ±)"
    elif run.uncertainty:
        filtered = plus_minus(run.filtered, run.uncertainty)
    return [
        ("True η = (A − B)/2", number(settings.signal, 6)),
        ("Plain average: (mean A − mean B)/2", plain),
        (f"Filtered estimate at p = {settings.p}, ± its uncertainty", filtered),
    ]


def readings(s: Settings) -> str:
    return _edits(s).strip() or READINGS


def readings_hint(s: Settings) -> str:
    """Only for the page, where there is something to click."""
    return "Click one of these to restore it." if _edits(s) else "Click a reading to lose it, or drag it up or down."


def weights(settings: Settings, v: Array) -> str:
    n = settings.n
    sizes = abs(v[v != 0])
    low, high = number(sizes.min()), number(sizes.max())
    span = f"All weights have the size {low}" if low == high else f"The weights' sizes run from {low} to {high}"
    return f"The estimate is the sum of weight × reading. {span}, and 1/N is {number(1 / n)}."


def weights_table(weights: Array) -> bytes:
    return as_csv(("number", "state", "weight"), zip(range(1, len(weights) + 1), cycle("AB"), weights.tolist()))


def leaks(settings: Settings, result: Leaks) -> str:
    first = first_leaking_degree(settings)
    has_outlier = any(k <= settings.n for k, _ in settings.outliers)
    term = power("x", first) if first else "an offset"
    cause = "Your drift, with the outliers," if has_outlier else "Your drift"
    return (
        f"The weights cancel {cancellation(settings)}. The first term to leak through is {term}, by "
        f"{number(result.filtered[first])} times its size. {cause} "
        f"biases η by {number(result.bias)}, and the plain average by {number(result.plain_bias)}."
    )


def _where_formula_holds(s: Settings) -> str:
    """Why the exact variance is not on the paper's curve, or nothing if it is."""
    if s.noise != "white":
        return "is for white noise"
    if lost_readings(s):
        return "is for complete runs"
    return "" if closed_form.cost_index(s.n, s.p) == 1 else "holds for odd N at p = 1 or 2"


def _coverage(result: Scatter, trials: int) -> str:
    if math.isnan(result.coverage):
        return "No reading is left over to estimate the noise, so a run has no interval."
    share = f"{100 * result.coverage:.1f} % of them"
    if result.coverage > _LEVEL + _SURELY * math.sqrt(_LEVEL * (1 - _LEVEL) / trials):
        return f"Drift or wander that is left makes a run's 95 % interval so wide that it covers η in {share}."
    return f"A run's 95 % interval covers η in {share}."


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
    coverage = _coverage(result, settings.trials)
    return f"Over {settings.trials:,} runs the variance is {number(result.variance, 4)}. {formula} {coverage}"


def costs(result: Costs, noise: str = "white") -> str:
    n, p = result.n, result.p
    parts = [f"At N = {n}, p = {p}, the estimate scatters {percent(result.cost)} more than the best case, σ/√N."]
    if noise != "white":
        return f"{parts[0]} That is for white noise; panel 3 has the variance for this {COLOURS[noise]} noise."
    if result.lost:
        return f"{parts[0]} That includes {counted(result.lost, 'lost reading')}; the bands are for complete runs."
    if (n - p) % 2 == 0 and p + 1 < n:
        parts.append(f"Order {p + 1} would cost no more.")
    if (lower := closed_form.cost(n + 1, p)) < result.cost:
        parts.append(f"With one reading more, the cost falls to {percent(lower)}.")
    return " ".join(parts)
