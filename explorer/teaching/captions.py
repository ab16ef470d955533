"""The words that say what the explorer view's current numbers mean, under its panels and on its balance.

Each panel has a brief one, and a fuller caption for when it is enlarged or saved.
"""

import math
from dataclasses import dataclass, replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from .. import closed_form
from ..noise import COLOURS
from ..validation import Array
from ..wording.saving import as_csv
from ..wording.text import (
    by_number,
    cancelled,
    counted,
    number,
    percent,
    plus_minus,
    polynomial,
    power,
    rounded,
    signed,
    term_name,
)
from . import many_runs, scene
from .cost_bands import Costs
from .drift_bias import Leaks, first_leaking_degree
from .many_runs import Scatter
from .scene import SimulatedRun, is_plain_average, lost_readings, misfit
from .settings import MAX_ORDER, MAX_READINGS, Settings, highest_order

READINGS = "A lies η above the zero and B lies η below it, give or take the noise. The zero itself is never seen."
FITTED_SO_FAR = "The fitted zero uses only the readings so far, once there are enough."
COST_HINT = "This is Figure 1 of the method's paper. Click a point to go there."
_COLOURED_SIGMA = (
    "This noise wanders. Its σ is the step between neighbours, which holds some of the wander, so the result "
    "scatters less than in white noise of that σ."
)
_LEVEL, _SURELY = 0.95, 4  # the intervals' level, and the standard errors by which their coverage may exceed it
_DUST = 1e-13  # of the largest reading; less than this is rounding error
_FINER = 5  # than the usual step between two readings; the display resolves two digits of that


class Brief(NamedTuple):
    """The one sentence under a small panel."""

    text: str
    verdict: str = ""  # which stands before the text, in bold
    is_bad: bool = False


WEIGHTS_BRIEF = Brief("η is the sum of weight × reading.")
LEAKS_BRIEF = Brief("Bias per unit drift. Click a row.")


def order_note(s: Settings) -> str:
    first = first_leaking_degree(s)
    if s.p == 0:
        return "p = 0 is no filter." + (" At even N, it is the plain average." if is_plain_average(s) else "")
    note = f"p = {s.p} cancels {cancelled(s.p)}."
    return f"{note} At this N, the {term_name(s.p, is_noun=True)} cancels too." if first > s.p else note


def drift_note(s: Settings) -> str:
    others = [name for name, (size, _) in (("warm-up", s.warmup), ("cycle", s.cycle), ("step", s.step)) if size]
    meaning = "x counts the readings from 0." if s.drift_per == "reading" else "x goes from 0 to 1, whatever N is."
    formula = " + ".join([polynomial(s.drift), *others]).removeprefix("0 + ")
    return f"The zero is {formula}, where {meaning}" if any(s.drift[1:]) else f"The zero is {formula}."


def noise_note(s: Settings) -> str:
    return "" if s.noise == "white" else _COLOURED_SIGMA


def _edits(s: Settings) -> str:
    moved = [f"{k} by {number(amount)}" for k, amount in s.outliers if k <= s.n]
    kinds = (("Lost", lost_readings(s)), ("Moved", moved))
    return "".join(f"{name}: {by_number('reading', items, 4)}. " for name, items in kinds if items)


def settings_note(s: Settings) -> str:
    shapes = (("Warm-up", s.warmup, "time constant"), ("Cycle", s.cycle, "period"), ("Step", s.step, "after reading"))
    sizes = "".join(f"{name} {number(size)}, {what} {number(time)}. " for name, (size, time), what in shapes if size)
    return (
        f"Simulated with N = {s.n}, p = {s.p}, η = {number(s.signal)}, {COLOURS[s.noise]} noise of "
        f"σ = {number(s.sigma)}, and seed {s.seed}. {drift_note(s)} {sizes}{_edits(s)}"
    ).strip()


def headline(settings: Settings, run: SimulatedRun) -> list[tuple[str, str]]:
    dust = _DUST * abs(run.readings).max()

    def written(value: float) -> str:
        if math.isnan(value):  # while a run plays, and has too few readings yet
            return "…"
        if settings.sigma > dust:
            return rounded([value], settings.sigma / math.sqrt(settings.n), "")
        return "0" if abs(value) <= dust else number(value, 5)

    filtered = written(run.filtered)
    if run.uncertainty > 0:
        filtered = plus_minus(run.filtered, run.uncertainty)
    elif math.isnan(run.uncertainty) and not math.isnan(run.filtered):
        filtered += " ± ?"
    return [("Truth", number(settings.signal, 6)), ("Plain average", written(run.plain)), ("Filtered", filtered)]


def _missing(s: Settings) -> str:
    """Why the fitted zero leaves the true one, or nothing if it does not."""
    if not (distance := misfit(s)):
        return ""
    if misfit(replace(s, p=highest_order(s.n, s.lost))):
        return "No order can follow this zero with these readings."
    shapes = ("0", "flat", "straight")
    if s.p < len(shapes):
        return f"Order {s.p} takes the zero to be {shapes[s.p]}, so it misses the true one."
    return f"The fitted zero of order {s.p} is too stiff, and strays by up to {number(distance, 2)}."


def readings(s: Settings) -> str:
    fitted = "The filter fits a zero of its own, and takes η from the readings' distances from that."
    return f"{READINGS} {fitted} {_missing(s)} {_edits(s)}".strip()


def readings_hint(s: Settings) -> str:
    """Says what a click on a reading does. It is kept apart from the caption, which saved figures have too."""
    return "Click one of these to restore it." if _edits(s) else "Click a reading to lose it, or drag it up or down."


def readings_brief(s: Settings) -> Brief:
    if _edits(s):
        return Brief(f"{_edits(s)}{readings_hint(s)}")
    return Brief(_missing(s) or "The filter measures each reading from its fitted zero. Try dragging one.")


def _beside_plain(s: Settings, leaking: Leaks) -> str:
    """Why the plain average does as well as the filter, or nothing if it does not."""
    if is_plain_average(s):
        parity = "odd" if s.n % 2 else "even"
        return "Order 1 is the plain average." if s.p == 1 else f"At {parity} N, order {s.p} is the plain average."
    if s.n % 2 and s.drift[1] and not leaking.plain_bias:
        return "At odd N, plain cancels a slope too."
    return ""


def result(settings: Settings, outcome: Scatter) -> str:
    estimates = "The plain average is (mean A − mean B)/2, and the ± is one run's own standard uncertainty."
    if settings.n % 2 and not lost_readings(settings):
        estimates += " At odd N, A and B have the same mean time, so the plain average is the filter of order 2."
    if not outcome.has_noise:
        return f"{estimates} {_without_noise(settings, outcome)}"
    runs = f"The histograms hold {settings.trials:,} runs, each with new noise."
    return f"{estimates} {runs} {_coverage(outcome, settings.trials)}"


def verdict(s: Settings, leaking: Leaks) -> Brief:
    same, widens, size = _beside_plain(s, leaking), scene.widens_uncertainty(s), signed(leaking.bias, 2)
    if not leaking.bias:
        if widens:
            return Brief(f"But leftover drift widens the ±. {same}".strip(), "No bias.")
        if leaking.has_drift:
            return Brief(same or "The drift is cancelled.", "No bias.")
        still = "There is no drift to cancel." if s.noise == "white" else "What wanders is noise, not drift."
        return Brief(same or still, "No bias.")
    if not leaking.matters:
        return Brief(f"{size}, far less than the noise. {same}".strip(), "Almost no bias:")
    if leaking.has_outliers:
        return Brief("if every run has your outliers.", f"Biased by {size},", is_bad=True)
    otherwise = "Leftover drift also widens the ±." if widens else "The ± does not show it."
    return Brief(same or otherwise, f"Biased by {size} on average.", is_bad=True)


def result_so_far(run: SimulatedRun) -> str:
    """The result's caption while a run plays. It explains why the plain average leaps at every second reading."""
    count = f"Reading {run.taken} of {len(run.readings)}."
    if run.taken % 2 and run.taken > 1 and not run.lost:
        return f"{count} At odd counts a slope cancels by itself."
    return f"{count} The histograms are of whole runs."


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
    term = power("x", first) if first else "an offset"
    cause = "Your drift, with the outliers," if result.has_outliers else "Your drift"
    return (
        f"The weights cancel {cancelled(first)}. The first term to get through is {term}, by "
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
        return "No reading is left over to estimate the noise, so the ± is unknown."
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
    found = f"{number(result.variance, 4)}, or {number(result.variance / settings.sigma**2)} σ²"
    return f"Over {settings.trials:,} runs (a Monte Carlo test) the variance is {found}. {formula}"


def falling(settings: Settings) -> str:
    runs = min(settings.trials, many_runs.MOST_RUNS_AT_EVERY_N)
    return (
        f"Each dot is the variance of {runs:,} simulated runs at p = {settings.p}, and the ring is at your N. The "
        f"paper's curve holds for odd N at p = 1 or 2, with white noise. {noise_note(settings)}"
    ).strip()


def falling_brief(s: Settings, result: Scatter) -> Brief:
    if not result.has_noise:
        return Brief("Raise σ to see the results scatter.")
    if not (condition := _where_formula_holds(s)):
        return Brief("At odd N the runs lie on the curve.")
    if s.noise != "white" or lost_readings(s):
        return Brief(f"The paper's curve {condition}.")
    excess = result.exact[s.n] * (s.n**2 - 1) / s.n**2 - 1
    size = number(100 * abs(excess), 2, "%")
    return Brief(f"Yours is {size} {'above' if excess > 0 else 'below'} the curve.")


def costs_brief(result: Costs, noise: str = "white") -> Brief:
    if noise != "white":
        return Brief(f"White noise (ring) would cost {percent(result.cost)}.")
    return Brief(f"Your N and p (ring) cost {percent(result.cost)}.")


def costs(result: Costs, noise: str = "white") -> str:
    n, p = result.n, result.p
    parts = [f"At N = {n}, p = {p}, the estimate scatters {percent(result.cost)} more than the best case, σ/√N."]
    if noise != "white":
        return f"{parts[0]} That is for white noise; panel 3 has the variance for this {COLOURS[noise]} noise."
    if result.lost:
        return f"{parts[0]} That includes {counted(result.lost, 'lost reading')}; the bands are for complete runs."
    if (n - p) % 2:
        parts.append("N − p is odd, so the point is on its band's lower edge.")
    else:
        free = f", and order {p + 1} would cost no more" if p + 1 < n and p < MAX_ORDER else ""
        parts.append(f"N − p is even, so the point is on its band's upper edge{free}.")
    if n < MAX_READINGS and (lower := closed_form.cost(n + 1, p)) < result.cost:
        parts.append(f"With one reading more, the cost falls to {percent(lower)}.")
    return " ".join(parts)


@dataclass(frozen=True)
class Bench:
    """What the animated balance shows: the mass on it, its display, and how far its zero has moved."""

    mass: str  # "A" or "B", or "" before the first reading
    display: str
    creep: float | None  # of the zero since the start, as a share of the readings' range; None if it is a secret
    caption: str


def bench(run: SimulatedRun) -> Bench:
    """The balance at the last reading that has been taken."""
    is_secret = math.isnan(run.drift[0])
    if not run.taken:
        return Bench("", "", None if is_secret else 0.0, "The run begins.")
    last = run.taken - 1
    step = float(np.median(np.abs(np.diff(run.readings))))
    mass = "AB"[last % 2]
    display = "lost" if run.taken in run.lost else rounded([run.readings[last]], step / _FINER, "")
    count = f"Reading {run.taken} of {len(run.readings)}."
    if is_secret:
        return Bench(mass, display, None, count)
    moved = float(run.drift[last] - run.drift[0])
    zero = f"The zero has drifted by {number(moved)}." if moved else "The zero is where it began."
    reach = float(np.ptp(run.span)) or 1.0
    return Bench(mass, display, moved / reach, zero if run.taken == len(run.readings) else f"{count} {zero}")
