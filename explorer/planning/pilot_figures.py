"""What the pictures of a pilot and of visits show, and their captions."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..wording.charts import CaptionedPlot, Chart, Curve, in_unit
from ..wording.text import number
from . import summary
from .error_model import errors_by_order
from .options import Units
from .pilot import Pilot
from .rehearsal import rehearse
from .result import Plan
from .search import visit_lengths

_MOST_POINTS, _MOST_STARTS = 1500, 400
_VISIBLY_BETTER = 0.995  # of the plan's error; a visit below this needs a word on why it was not chosen
_REMARKS = {
    "coarse-pilot": " The rows of points are the display's steps.",
    "smoothed-pilot": " Neighbours are more alike than in white noise.",
    "pilot-spikes": " The ringed spikes are left out.",
    "pilot-steps": " The ringed steps are left out.",
}


@lru_cache(maxsize=1)  # the very same chart is not drawn again
def _record(pilot: Pilot, interval: float, units: Units) -> Chart:
    size, time_unit = units.time_scale(len(pilot) * interval)
    t = np.arange(len(pilot)) * interval / size
    shown = slice(None, None, len(pilot) // _MOST_POINTS + 1)
    change = pilot.recorded - pilot.trend.values[0]
    # The trend is of the readings without their steps, so it is drawn with them put back.
    moved = np.flatnonzero(np.isfinite(pilot.readings))
    trend = pilot.trend.values + np.interp(np.arange(len(pilot)), moved, (change - pilot.readings)[moved])
    curves = [
        Curve("cloud", t[shown], change[shown], meaning="other"),
        Curve("dashed", t[shown], trend[shown]),
    ]
    for look, label, events in (("rings", "spike", pilot.events.spikes), ("here", "step", pilot.events.steps)):
        if places := list(events):
            curves.append(Curve(look, t[places], change[places], label, meaning="error"))
    low, high = float(np.nanmin(change)), float(np.nanmax(change))
    limits = low - (high - low) / 12, high + (high - low) / 12
    return Chart(in_unit("time", time_unit), in_unit("change", units.unit), curves, limits, x_limits=(0, t[-1]))


def record(result: Plan, pilot: Pilot) -> CaptionedPlot:
    sigma = number(pilot.sigma, 2, result.units.unit)
    sample = ", of which a sample is drawn" if len(pilot) >= _MOST_POINTS else ""
    caption = (
        f"The pilot has {len(pilot):,} readings{sample}. The dashed line is taken as the drift. The rest is noise, "
        f"with σ = {sigma}.{''.join(_REMARKS.get(finding.kind, '') for finding in result.findings)}"
    )
    chart = _record(pilot, result.experiment.interval, result.units)
    return CaptionedPlot(chart, caption, f"noise of {sigma} about the dashed drift.")


def allan(result: Plan, pilot: Pilot) -> CaptionedPlot:
    m = result.per_visit
    lengths = np.union1d(np.geomspace(1, pilot.longest_visit, 30).round().astype(int), [m])
    curves = [
        Curve("line", lengths, [pilot.deviation(length) for length in lengths.tolist()], "this pilot", meaning="other"),
        Curve("dashed", lengths, pilot.sigma / np.sqrt(lengths), "white noise"),
        Curve("here", [m], [pilot.deviation(m)], "chosen visit"),
    ]
    return CaptionedPlot(
        Chart("readings averaged", in_unit("deviation", result.units.unit), curves, log_log=True),
        "This is how much two neighbouring averages differ, once the drift is removed. Where it leaves the line of "
        "white noise, the zero's wander takes over, and longer visits stop helping.",
    )


def rehearsal(result: Plan, pilot: Pilot, top: float) -> CaptionedPlot | None:
    """The plan's estimates along the pilot, or None if the run is too long for it. `top` ends the axis of errors."""
    estimates, units = rehearse(result.experiment, result.n, result.p), result.units
    if estimates is None:
        return None
    step = (len(pilot) // _MOST_STARTS) | 1  # odd, since the estimates flip their sign from each start to the next
    size, time_unit = units.time_scale(len(pilot) * result.experiment.interval)
    times = np.arange(len(pilot)) * result.experiment.interval / size
    promise, span = units.factor * result.error, [0, 1.15 * times[-1], np.nan]
    curves = [
        Curve("cloud", times[: len(estimates) : step], units.factor * estimates[::step]),
        Curve("dashed", span * 2, np.repeat([promise, -promise], len(span)), "promised"),
    ]
    axes = in_unit("start of the run", time_unit), in_unit(units.name, units.unit)
    caption = (
        "Each dot is the planned run, taken from the pilot at another start. The truth is 0, so about two "
        f"dots in three should lie between the lines. {summary.rehearsal(result, pilot)}"
    )
    brief = f"It gave ± {units.error(result.rehearsed_error)}. Two dots in three should be inside."
    return CaptionedPlot(Chart(*axes, curves, (-1.5 * top, 1.5 * top), x_limits=(0, span[1])), caption, brief)


def visits(result: Plan) -> CaptionedPlot:
    experiment, total, units = result.experiment, result.readings, result.units
    lengths = sorted({*visit_lengths(experiment, total, result.p + 1 if result.is_own else 2)[::2], result.per_visit})
    orders = slice(result.p - 1, result.p) if result.is_own else slice(None)
    errors = [float(errors_by_order(replace(experiment, per_visit=m), total // m)[orders].min()) for m in lengths]
    curves = [
        Curve("line", lengths, units.factor * np.array(errors)),
        Curve("here", [result.per_visit], [units.factor * result.error]),
    ]
    order = f"p = {result.p}" if result.is_own else "its best order"
    caption = f"Every point is a run of the same {total:,} readings, at {order}."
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
    if (
        experiment.pilot
        and not (experiment.is_visit_fixed or result.is_own)
        and min(errors) < _VISIBLY_BETTER * result.error
    ):
        caption += " A long visit that only seems a little better is passed over, since the pilot holds few of them."
    chart = Chart("readings per visit", in_unit("error", units.unit), curves, log_log=True)
    return CaptionedPlot(chart, caption, f"Each point takes the same {total:,} readings.")
