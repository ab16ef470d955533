"""What the plan's pictures show, and their captions."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..validation import Array
from ..wording.charts import Chart, Curve
from ..wording.text import number, order_phrase
from .errors import errors_by_order
from .pilot import Pilot
from .rehearsal import rehearse
from .scan import visit_lengths
from .search import Plan, landscape
from .summary import Units, reason

_MOST_POINTS = 1500
_VISIBLY_BETTER = 0.995  # of the plan's error; a visit below this needs a word on why it was not chosen
_POINTS_PER_CYCLE = 3  # fewer do not show its shape
_NEGLIGIBLE_BIAS = 10  # times smaller than the noise


def _in(label: str, unit: str) -> str:
    return f"{label} in {unit}" if unit else label


def _pilot_remarks(result: Plan) -> str:
    remarks = {
        "coarse-pilot": " The rows of points are the display's steps.",
        "smoothed-pilot": " Neighbours are more alike than in white noise.",
        "pilot-spikes": " The ringed spikes are left out.",
        "pilot-steps": " The ringed steps are left out.",
    }
    return "".join(remarks.get(finding.kind, "") for finding in result.findings)


def _pilot(pilot: Pilot, result: Plan, units: Units) -> dict[str, tuple[Chart, str]]:
    m = result.per_visit
    shown = slice(None, None, len(pilot) // _MOST_POINTS + 1)
    sample = ", of which a sample is drawn" if shown.step > 1 else ""
    t = np.arange(len(pilot))[shown] * result.experiment.interval
    first = pilot.trend.values[0]
    # The trend is of the readings without their steps, so it is drawn with them put back.
    moved = np.flatnonzero(np.isfinite(pilot.readings))
    trend = pilot.trend.values + np.interp(np.arange(len(pilot)), moved, (pilot.recorded - pilot.readings)[moved])
    record = [
        Curve("cloud", t, pilot.recorded[shown] - first, meaning="other"),
        Curve("dashed", t, trend[shown] - first, "drift"),
    ]
    for look, label, events in (("rings", "spike", pilot.events.spikes), ("here", "step", pilot.events.steps)):
        if places := list(events):
            times = np.array(places) * result.experiment.interval
            record.append(Curve(look, times, pilot.recorded[places] - first, label, meaning="error"))
    lengths = np.union1d(np.geomspace(1, pilot.longest_visit, 30).round().astype(int), [m])
    allan = [
        Curve("line", lengths, [pilot.deviation(length) for length in lengths.tolist()], "this pilot", meaning="other"),
        Curve("dashed", lengths, pilot.sigma / np.sqrt(lengths), "white noise"),
        Curve("here", [m], [pilot.deviation(m)], "chosen visit"),
    ]
    return {
        "pilot": (
            Chart(_in("time", units.time), _in("change", units.unit), record),
            f"The pilot has {len(pilot):,} readings{sample}. The dashed line is taken as the drift. The rest is noise, "
            f"with σ = {number(pilot.sigma, 2, units.unit)}.{_pilot_remarks(result)}",
        ),
        "allan": (
            Chart("readings averaged", _in("deviation", units.unit), allan, log_log=True),
            "This is how much two neighbouring averages differ, once the drift is removed. Where it leaves the line of "
            "white noise, the zero's wander takes over, and longer visits stop helping.",
        ),
    }


def _rehearsal(result: Plan, estimates: Array, units: Units) -> tuple[Chart, str]:
    step = (len(estimates) // _MOST_POINTS) | 1  # odd, since the estimates flip their sign from each start to the next
    starts = np.arange(len(estimates))[::step] * result.experiment.interval
    promise, span = units.factor * result.error, [starts[0], starts[-1], np.nan]
    curves = [
        Curve("cloud", starts, units.factor * estimates[::step], "one run"),
        Curve("dashed", span * 2, np.repeat([promise, -promise], len(span)), "± the promised error"),
    ]
    caption = (
        "Each dot is the planned run, taken from the pilot at another start. The truth is 0 there, so about two dots "
        "in three should lie between the lines. Neighbours share most of their noise, so they form strands."
    )
    return Chart(_in("start of the run", units.time), _in(units.name, units.unit), curves), caption


def _visits(result: Plan, units: Units) -> tuple[Chart, str]:
    experiment, total = result.experiment, result.readings
    lengths = sorted({*visit_lengths(experiment, total)[::2], result.per_visit})
    errors = [float(errors_by_order(replace(experiment, per_visit=m), total // m).min()) for m in lengths]
    curves = [
        Curve("line", lengths, units.factor * np.array(errors)),
        Curve("here", [result.per_visit], [units.factor * result.error], "chosen"),
    ]
    caption = f"Every point is a run of the same {total:,} readings."
    if experiment.is_visit_fixed:
        best = lengths[int(np.argmin(errors))]
        ratio = number(min(errors) / result.error, 2)
        caption += f" You fixed the visit's length; a visit of {best:,} would give {ratio} times the error."
    elif result.per_visit > lengths[0]:
        caption += f" Switching as fast as possible would give {number(errors[0] / result.error, 2)} times the error."
    elif len(lengths) > 1:
        caption += " The shortest visit wins."
    else:
        caption += " They leave no room for a longer visit."
    if experiment.pilot and not experiment.is_visit_fixed and min(errors) < _VISIBLY_BETTER * result.error:
        caption += " A long visit that only seems a little better is passed over, since the pilot holds few of them."
    return Chart("readings per visit", _in(f"error of {units.name}", units.unit), curves, log_log=True), caption


def _drift(result: Plan, units: Units) -> tuple[Chart, str]:
    experiment = result.experiment
    t = np.linspace(0, result.duration, 600)
    parts = {"polynomial": np.polyval([*experiment.drift[:0:-1], 0], t)}
    if experiment.warmup:
        parts["warm-up"] = experiment.warmup[0] * np.exp(-t / experiment.warmup[1])
    if experiment.cycle:
        parts["cycle"] = experiment.cycle[0] * np.cos(2 * np.pi * (t / experiment.cycle[1] % 1))
    zero = np.sum(list(parts.values()), axis=0)
    names = [name for name, part in parts.items() if part.any()]
    curves = [
        Curve("line", t, zero, " + ".join(names), meaning="plain"),
        Curve("dashed", t[[0, -1]], [experiment.sigma] * 2, "σ"),
    ]
    span = float(np.ptp(zero))
    if span:
        moves = f"moves by {number(span, 2, units.unit)}, or {number(span / experiment.sigma, 2)} σ"
    else:
        moves = "holds still"
    caption = f"Over the run the zero {moves}. Is that what your instrument does?"
    if experiment.cycle and t[1] > experiment.cycle[1] / _POINTS_PER_CYCLE:
        caption += " The cycle is too fast to draw in full."
    return Chart(_in("time", units.time), _in("zero", units.unit), curves), caption


def figure_results(result: Plan, units: Units) -> dict[str, tuple[Any, str]]:
    """For each picture that this plan has, what to plot and its caption."""
    land = landscape(result)
    experiment = result.experiment
    parity = "odd" if result.n % 2 else "even"
    sampled = "" if land.every_n else f" Only {parity} N are drawn."
    if result.bias < result.uncertainty / _NEGLIGIBLE_BIAS:
        balance = "the error at the star is almost entirely noise"
    else:
        balance = (
            f"the star has {units.error(result.uncertainty)} of noise and up to {units.error(result.bias)} of bias"
        )
    greens = "The green cells meet the target." if result.met else "No cell is better than the star's."
    figures: dict[str, tuple[Any, str]] = {}
    if (estimates := rehearse(experiment, result.n, result.p)) is not None:
        figures["rehearsal"] = _rehearsal(result, estimates, units)
    if experiment.pilot:
        figures |= _pilot(experiment.pilot, result, units)
    if not experiment.pilot or experiment.warmup or experiment.cycle:
        figures["drift"] = _drift(result, units)
    if experiment.has_visits:
        figures["visits"] = _visits(result, units)
    figures["map"] = (land, units), f"{greens} {reason(result, units)}{sampled}"
    figures["trade-off"] = (land, units), f"At {order_phrase(result.p)}, {balance}.{sampled}"
    return figures
