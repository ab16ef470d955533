"""What the pictures of a plan's first screen show: the other lengths, orders and schemes, and the drift."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..validation import PLANNED_ORDERS, Array
from ..wording.charts import CaptionedPlot, Chart, Curve, ListRow, Rows, in_unit, upright_lines
from ..wording.text import number, order_phrase
from . import pilot_figures, summary
from .alternatives import Comparison
from .error_model import at_length, at_lengths, bias_and_noise
from .experiment import MAX_READINGS, Experiment
from .result import Plan

_DIAGRAM_POINTS = 120
_MOST_LENGTHS = 100  # that are drawn
_SHORTEST_AXIS = 16
_HEIGHTS = (2, 3, 5, 10)  # of an axis of errors, in targets
_ORDER_AXIS = 0.2, 8.8
_STEPS_OF_TIME = 6  # along the axis of N, at which the drift's axes grow
_DRIFT_POINTS = 160
_POINTS_PER_CYCLE = 4  # fewer do not show its shape
_TALLEST_COLUMN = 0.84  # of the axis, which leaves room for a name above it
_NEGLIGIBLE = 0.01  # the share of an error that is too small to draw
_SHORT_NAMES = {"Plain AB average": "Plain AB", "ABBABAAB blocks": "ABBABAAB", "Overlapping ABA triplets": "Triplets"}


@dataclass(frozen=True, eq=False)
class Landscape:
    """The error of η around a plan, over (orders, n); infinite where p ≥ N."""

    plan: Plan
    n: Array
    bias: Array
    uncertainty: Array
    error: Array
    every_n: bool  # otherwise a sample, all as odd or even as the plan's N


def landscape(result: Plan) -> Landscape:
    top = max(2 * result.n, 16)
    n = np.arange(2.0, min(top, _DIAGRAM_POINTS) + 1)
    if top > _DIAGRAM_POINTS:
        steps = np.round((np.geomspace(max(4, result.n / 30), top, _DIAGRAM_POINTS) - result.n) / 2)
        n = result.n + 2 * np.union1d(steps, [0])
    bias, scatter = (result.experiment.sigma * part for part in bias_and_noise(result.experiment, n))
    return Landscape(result, n, bias, scatter, np.hypot(bias, scatter), top <= _DIAGRAM_POINTS)


def longest_shown(result: Plan) -> int:
    """The end of the axis of N. It holds still while N moves within it."""
    best = None if result.is_own and not result.recommended else result.recommended or result
    longest = max(2 * best.n if best else 0, _SHORTEST_AXIS)
    doublings = max(math.ceil(math.log2(result.n / longest)), 0)
    return min(longest << doublings, MAX_READINGS // result.per_visit)


def _errors(result: Plan) -> tuple[list[int], Array]:
    """Some lengths, odd and even in turn, and the error at each order and each of them."""
    longest, experiment = longest_shown(result), result.experiment
    lengths = list(range(2, longest + 1))
    if longest > _MOST_LENGTHS:
        lengths = sorted({2 * round(n / 2) + k % 2 for k, n in enumerate(np.linspace(2, longest - 2, _MOST_LENGTHS))})
    biases, scatter = at_lengths(experiment, lengths)
    errors = result.units.factor * experiment.sigma * np.hypot(biases.sum(axis=0), scatter)
    return lengths, np.where(np.isinf(errors), np.nan, errors)


def _highest_shown(result: Plan) -> float:
    """The top of every axis of errors, so that the panels can be compared. It holds still while N moves."""
    lengths, errors = _errors(result)
    best = result.recommended or result
    aim = result.units.factor * max(result.target or 0, best.error)
    if best.is_own and not result.target:
        aim = float(np.nanmin(errors[:, len(lengths) // 2]))
    needed = 1.1 * np.nanmax(errors[result.p - 1, len(lengths) // 4 :])
    return aim * next((height for height in _HEIGHTS if height * aim >= needed), _HEIGHTS[-1])


def _target(result: Plan, span: tuple[float, float], label: str = "") -> list[Curve]:
    if not result.target:
        return []
    return [Curve("dashed", span, [result.units.factor * result.target] * 2, label)]


def _lengths(result: Plan, top: float) -> CaptionedPlot:
    lengths, errors = _errors(result)
    units, best, end = result.units, result.recommended, 1.1 * lengths[-1]

    def order(p: int, meaning: str) -> Curve:
        return Curve("beads", lengths, errors[p - 1], f"p = {p}", meaning=meaning, keys=[(n, p) for n in lengths])

    def mark(look: str, run: Plan, label: str, meaning: str) -> Curve:
        error = units.factor * run.error
        label += f": {units.error(run.error)}" if error > top else ""
        return Curve(look, [run.n], [min(error, top)], label, meaning=meaning, keys=[(run.n, run.p)])

    curves = []
    if result.target:
        target = units.factor * result.target
        curves += [Curve("wash", [0, end, end, 0], [0, 0, target, target]), *_target(result, (0, end), "your target")]
    if best and best.p != result.p:
        curves += [order(result.p, "own"), order(best.p, "method")]
    else:
        curves.append(order(result.p, "method"))
    if best or not result.is_own:
        best = best or result
        curves.append(mark("star", best, "the best" if best.met is False else "recommended", "method"))
    if result.is_own:
        curves.append(mark("here", result, "yours", "own"))
    x_label = "readings N" if result.per_visit == 1 else "visits N"
    chart = Chart(x_label, in_unit(f"error of {units.name}", units.unit), curves, (0, top), x_limits=(0, end))
    sampled = "" if lengths[-1] == len(lengths) + 1 else " Only a sample of them is drawn."
    caption = (
        "The error holds both noise and bias. Noise falls as the run grows. Odd and even N differ, because an order "
        f"cancels one more degree of drift when N − p is even.{sampled}"
    )
    return CaptionedPlot(chart, caption, "Odd and even N differ. Click any point to try it.")


def _is_too_fast(experiment: Experiment, t: Array) -> bool:
    return bool(experiment.cycle and t[1] - t[0] > experiment.cycle[1] / _POINTS_PER_CYCLE)


def _zero(experiment: Experiment, t: Array) -> Array:
    zero = np.polyval([*experiment.drift[:0:-1], 0], t)
    if experiment.warmup:
        zero = zero + experiment.warmup[0] * np.exp(-t / experiment.warmup[1])
    if experiment.cycle:
        # One that is too fast to draw goes from crest to trough at every point, and so shows as a band.
        turns = np.arange(len(t)) / 2 if _is_too_fast(experiment, t) else t / experiment.cycle[1] % 1
        zero = zero + experiment.cycle[0] * np.cos(2 * np.pi * turns)
    return np.asarray(zero)


def drift(result: Plan) -> CaptionedPlot:
    experiment, units = result.experiment, result.units
    step = math.ceil(longest_shown(result) / _STEPS_OF_TIME)
    end = result.duration * (math.ceil(result.n / step) * step) / result.n
    size, time_unit = units.time_scale(end)
    x = np.linspace(-1, 1, _DRIFT_POINTS)
    t = (x + 1) / 2 * result.duration
    zero = _zero(experiment, t)
    terms = np.polynomial.legendre.legvander(x, result.p - 1)
    # Fitted between the points, or the first would stand for far more of a long run than a quick warm-up takes.
    between = np.polynomial.legendre.legvander((x[1:] + x[:-1]) / 2, result.p - 1)
    followed = terms @ np.linalg.lstsq(between, _zero(experiment, (t[1:] + t[:-1]) / 2))[0]
    reach = np.append(_zero(experiment, np.linspace(0, end, _DRIFT_POINTS)), [-experiment.sigma, experiment.sigma])
    margin = np.ptp(reach) / 8
    is_left = np.abs(zero - followed).max() > np.ptp(reach) / 25
    curves = [
        Curve("gap", np.append(t, t[::-1]) / size, np.append(zero, followed[::-1]), meaning="error"),
        Curve("line", t / size, followed, f"what p = {result.p} follows"),
        Curve("hidden", t / size, zero, "your drift", meaning="plain"),
    ]
    if is_left:
        worst = [int(np.abs(zero - followed)[_DRIFT_POINTS // 4 : -_DRIFT_POINTS // 4].argmax()) + _DRIFT_POINTS // 4]
        curves.append(Curve("texts", t[worst] / size, zero[worst], "left over", meaning="error"))
    limits = float(f"{reach.min() - margin:.6g}"), float(f"{reach.max() + margin:.6g}")
    axes = in_unit("time", time_unit), in_unit("zero", units.unit)
    chart = Chart(*axes, curves, limits, x_limits=(0, float(f"{end / size:.6g}")))

    span = float(np.ptp(zero))
    moves = f"moves by {number(span, 2, units.unit)}" if span else "holds still"
    names = ", ".join(term.name for term in experiment.terms) or "none"
    caption = (
        f"Over the run the zero {moves}, which is {number(span / experiment.sigma, 2)} times the noise of a reading. "
        f"Its parts: {names}. The order follows what it can, and only what is left over can bias the result."
    )
    if _is_too_fast(experiment, t):
        caption += " The cycle is too fast to draw, so only its reach is shown."
    return CaptionedPlot(chart, caption, f"The zero {moves}. Is that your instrument?")


def _orders(result: Plan, top: float) -> CaptionedPlot:
    biases, scatter = at_length(result.experiment, result.n)
    orders, scale = np.array(PLANNED_ORDERS[: result.n - 1]), result.units.factor * result.experiment.sigma
    noise, error = (scale * part[: len(orders)] for part in (scatter, np.hypot(biases.sum(axis=0), scatter)))
    is_biased = error - noise > _NEGLIGIBLE * top
    tallest = _TALLEST_COLUMN * top
    grey, whole = np.minimum([np.where(is_biased, noise, error), error], tallest)
    beyond = orders[error > tallest]
    curves = [
        replace(upright_lines(orders, 0 * grey, grey, meaning="noise"), look="columns"),
        replace(upright_lines(orders, grey, whole, meaning="error"), look="columns"),
        Curve("beyond", beyond, np.full(len(beyond), 1.03 * tallest), meaning="error"),
        *_target(result, _ORDER_AXIS),
        Curve("shafts", orders, error, keys=[(result.n, p) for p in orders.tolist()]),
        Curve("pin", [result.p], [whole[result.p - 1]], "yours" if result.is_own else "chosen", meaning="own"),
    ]
    chart = Chart("order p", in_unit("error", result.units.unit), curves, (0, top), x_limits=_ORDER_AXIS)
    brief = (
        "Grey is noise. Red is drift that leaks in." if is_biased.any() else "Grey is noise. Hardly any drift leaks in."
    )
    return CaptionedPlot(chart, f"Grey is noise, and red is what the bias adds. {summary.reason(result)}", brief)


def _schemes(result: Plan, comparison: Comparison, top: float) -> CaptionedPlot:
    units = result.units

    def row(name: str, scheme: Any, is_bold: bool = False) -> ListRow:
        size = units.error(scheme.error).removesuffix(f" {units.unit}")
        return ListRow(
            name, size, is_bold, (units.factor * scheme.uncertainty / top, units.factor * scheme.error / top)
        )

    rows = [row(f"ABAB, p = {result.p}", result, is_bold=True)]
    for scheme in sorted(comparison.others, key=lambda scheme: scheme.error):
        name = "Your pattern" if scheme.name.startswith("Your") else _SHORT_NAMES.get(scheme.name, scheme.name)
        rows.append(row(name, scheme))
    brief = f"{in_unit(f'Errors of {units.name}', units.unit)}, on about as many readings."
    return CaptionedPlot(Rows(rows), " ".join([brief, *summary.verdicts(comparison, units)]), brief)


def _what_ifs(result: Plan, comparison: Comparison | None) -> CaptionedPlot:
    cases = list(summary.what_ifs(result, comparison))
    rows = [ListRow(case.condition, case.outcome, case.is_over) for case in cases]
    brief = "Red misses your target." if result.target else f"Errors of {result.units.name}."
    return CaptionedPlot(Rows(rows), " ".join(case.sentence for case in cases), brief)


def figures(result: Plan, comparison: Comparison | None) -> dict[str, CaptionedPlot]:
    """The first screen's figures. A pilot replaces the drift, and a rehearsal or the visits replace the schemes."""
    top, pilot = _highest_shown(result), result.experiment.pilot
    shown = {"lengths": _lengths(result, top)}
    shown |= {"pilot": pilot_figures.record(result, pilot)} if pilot else {"drift": drift(result)}
    shown["orders"] = _orders(result, top)
    if comparison:
        shown["schemes"] = _schemes(result, comparison, top)
    elif pilot and (rehearsal := pilot_figures.rehearsal(result, pilot, top)):
        shown["rehearsal"] = rehearsal
    elif result.experiment.has_visits:
        shown["visits"] = pilot_figures.visits(result)
    return shown | {"what-if": _what_ifs(result, comparison)}


def further_figures(result: Plan) -> dict[str, CaptionedPlot]:
    """The figures that are folded away at first."""
    experiment, units, land = result.experiment, result.units, landscape(result)
    shown = {}
    if experiment.pilot:
        shown["allan"] = pilot_figures.allan(result, experiment.pilot)
        if experiment.warmup or experiment.cycle:
            shown["drift"] = drift(result)
    if experiment.has_visits:
        shown["visits"] = pilot_figures.visits(result)
    sampled = "" if land.every_n else f" Only {'odd' if result.n % 2 else 'even'} N are drawn."
    greens = (
        "The green cells meet the target." if result.target else "The green cells are at least as good as the star."
    )
    balance = f"{units.error(result.uncertainty)} of noise and up to {units.error(result.bias)} of bias"
    shown["map"] = CaptionedPlot((land, units), f"{greens}{sampled}")
    shown["trade-off"] = CaptionedPlot((land, units), f"At {order_phrase(result.p)}, the star has {balance}.{sampled}")
    return shown
