"""The words for what the planner finds."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..text import counted, degrees_of_freedom, number, percent
from .phrases import Advised, Phrases, Wording

_TIMES = {"cycle": "period", "warmup": "time constant"}


def extent(n: int, per_visit: int) -> str:
    if per_visit == 1:
        return counted(n, "reading")
    return f"{counted(n, 'visit')} of {per_visit:,} readings"


def times_of(shapes: Sequence[str]) -> str:
    return "the " + " or ".join(_TIMES[shape] for shape in shapes) if shapes else ""


def _longer_run(say: Phrases, per_visit: int) -> str:
    if not (remedy := say.finding.remedy):
        return ""
    run = f"{extent(remedy['n'], per_visit)} at p = {remedy['p']}"
    return f" The shortest run that can state its own uncertainty is {run}."


def _cycle_in_step(say: Phrases, passed: float) -> Advised:
    return (
        "The cycle is at or near the switching frequency, where it looks like the signal and cannot be filtered: "
        f"{100 * passed:.0f} % of it gets through.",
        f"Change the time of a reading, for example with {say.remedies}.",
    )


def _fragile(
    say: Phrases,
    shapes: Sequence[str],
    tolerance: float,
    error: float,
    has_target: bool,
    growth: float,
    sturdy: Mapping[str, Any] | None,
) -> str:
    """Says how much the error grows, and offers the `sturdy` plan that allows for the tolerance, if there is one."""
    off = f"{times_of(shapes)} {percent(tolerance)} off"
    text = f"This plan is fragile: with {off}, the error grows by up to {number(100 * (growth - 1), 2)} %"
    if has_target:
        text += ", over the target"
    if sturdy is None and not has_target:
        return f"{text}."
    if sturdy is None:
        return f"{text}. With a tolerance of {percent(tolerance)}, no plan meets the target."
    return (
        f"{text}. The sturdy plan, for a tolerance of {percent(tolerance)}, is "
        f"{extent(sturdy['n'], sturdy['per_visit'])} at p = {sturdy['p']}."
    )


def _short_pilot(say: Phrases, visits: int, doubt: float, enough: int) -> str:
    return (
        f"The pilot holds only {counted(visits, 'visit')} of this length, so the error is uncertain by about "
        f"{percent(round(doubt, 2))}, and longer visits may be better. A pilot of {enough:,} readings would tell."
    )


def _unchecked_sigma(say: Phrases, per_visit: int) -> str:
    return f"No degrees of freedom are left, so the run itself cannot check σ.{_longer_run(say, per_visit)}"


def _little_freedom(say: Phrases, dof: int, factor: float, enough: int, per_visit: int) -> str:
    return (
        f"With only {degrees_of_freedom(dof)}, the run says little of its own noise. "
        f"Give the analysis your σ, or its 95 % interval will be ±{number(factor)} times the uncertainty, not ±2."
        f"{_longer_run(say, per_visit)}"
    )


def _smoothed_pilot(say: Phrases, time_constant: float, skip: int, lacking: str, enough: int) -> str:
    """Asks about smoothing. `lacking` is "pilot" or "visit" if that is too short, and `enough` the pilot needed."""
    if lacking == "pilot":
        remedy = f"about {skip} readings must be skipped, and to plan for that takes a pilot of {enough:,}"
    elif lacking == "visit":
        remedy = f"give {say.option('skip', skip)}, with a longer {say.option('per_visit')}"
    else:
        remedy = f"let it settle, with {say.remedy('skip')}"
    return (
        "Does the instrument smooth its readings? The pilot's quickest noise looks filtered, with a time constant of "
        f"{number(time_constant, 2)} readings, but wandering noise looks the same. If it does not, the plan stands: "
        f"say so with {say.option('no_smoothing', True)}. If it does, the result would be too small without the "
        f"analysis noticing, so {remedy}."
    )


def _coarse_pilot(say: Phrases, step: float, sigma: float) -> str:
    return (
        f"The pilot's readings come in steps of {number(step, 4)}, and their noise of {number(sigma, 2)} is too small "
        f"to average that rounding away. However long the run, η may then be off by about {number(step / 24**0.5, 2)}, "
        "which this plan's error leaves out. Record more digits, or give the step to the analysis as the resolution."
    )


def _pilot_warm_up(say: Phrases, size: float, readings: float, is_used: bool) -> str:
    found = (
        f"The pilot begins with a warm-up of {number(size, 2)}, whose time constant is {number(readings, 2)} readings."
    )
    if is_used:
        return f"{found} The plan allows for the same at the start of the run."
    return f"{found} The plan allows for the warm-up that you gave instead."


WORDINGS: dict[str, Wording] = {
    "cycle-in-step": _cycle_in_step,
    "lone-offset": (
        "The drift is only an offset of {offset:.3}, which any order cancels. If that is a rate, give it as the second "
        "coefficient: 0, {offset:.3}."
    ),
    "fragile": _fragile,
    "beyond-pilot": (
        "The run is {ratio:.2} times as long as the pilot, which cannot tell how the drift goes on. Check the order "
        "when you analyse it, or record a longer pilot."
    ),
    "short-pilot": _short_pilot,
    "unchecked-sigma": _unchecked_sigma,
    "over-budget": "This run takes {readings:,} readings, and your budget allows {most:,}.",
    "little-freedom": _little_freedom,
    "search-limit": "The search stops at {readings:,} readings, whatever the budget.",
    "smoothed-pilot": _smoothed_pilot,
    "pilot-cycle": (
        "The pilot has a cycle of amplitude {size:.2}, whose period is {readings:.3} readings. The plan allows for it "
        "at its worst phase."
    ),
    "failed-rehearsal": (
        "On the pilot itself this plan's error is {ratio:.2} times its promise, which is more than chance. Something "
        "in the pilot is not allowed for. Expect the larger error, or record a longer pilot."
    ),
    "spiky-pilot": (
        "The pilot has {count:,} spikes or jumps. So many will come in the run too, so the plan counts them as noise. "
        "If you will exclude them from the run, remove them from the pilot first, and the plan will be shorter."
    ),
    "coarse-pilot": _coarse_pilot,
    "pilot-spikes": (
        "The pilot has {verb:a spike/spikes} at {places}, which the plan leaves out. If the run has spikes too, "
        "exclude them when you analyse it."
    ),
    "pilot-steps": (
        "The pilot's zero jumps at {places}, which the plan leaves out. If it jumps during the run too, the error will "
        "be larger than planned."
    ),
    "pilot-warm-up": _pilot_warm_up,
}
