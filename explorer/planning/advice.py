"""What to say beside a plan: its weak points, what holds it back, and what would help."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..validation import PLANNED_ORDERS, Progress
from ..wording.findings import Finding
from ..wording.text import number
from .errors import bias_by_term, errors_by_order
from .experiment import MAX_READINGS, Experiment
from .pilot import SURE_VISITS, Pilot
from .rehearsal import chance_spread
from .scan import ROUNDING, Choice, Goal, choose
from .stated import FEW_DOF

USUAL_TOLERANCE = 0.1
_NEAR_SWITCHING = 0.4  # cycles a reading; the states switch at 0.5
_MOSTLY_PASSED = 0.5
_FRAGILE_GROWTH = 1.25  # of the error, where there is no target to miss
_WIDE_INTERVAL = 2.5  # times the target, where 2 is expected
_ENOUGH_DOF = 10
_NOTABLE_EXCESS, _SURELY = 1.1, 2.5  # a rehearsal fails beyond this ratio to the promise, by so many standard errors
_SETTLING_TIMES = 6  # time constants, after which a quarter of a per cent of a switch is left


def uncertain_shapes(experiment: Experiment) -> list[str]:
    """Those parts of the drift whose times may be off."""
    shapes = {"cycle": experiment.cycle, "warmup": experiment.warmup}
    return [name for name, shape in shapes.items() if shape and shape[0]]


def error_if_times_are_off(experiment: Experiment, n: int, p: int) -> float:
    return float(errors_by_order(replace(experiment, tolerance=max(experiment.tolerance, USUAL_TOLERANCE)), n)[p - 1])


def _aliasing_interval(experiment: Experiment) -> float:
    """One at which the cycle no longer keeps step with the states."""
    assert experiment.cycle
    period = experiment.cycle[1]
    return float(f"{period * max(0.25, round(experiment.interval / period + 0.25)):.4g}")


def _about_cycle(choice: Choice) -> Iterator[Finding]:
    experiment = choice.experiment
    amplitude = experiment.cycle[0] if experiment.cycle else 0
    if not amplitude or experiment.per_visit > 1:
        return
    passed = bias_by_term(experiment, choice.n, choice.p)["cycle"] * experiment.sigma / amplitude
    if passed > _MOSTLY_PASSED and experiment.cycle_frequency > _NEAR_SWITCHING:
        yield Finding("cycle-in-step", {"passed": passed}, {"interval": _aliasing_interval(experiment)})


def _about_offset(experiment: Experiment) -> Iterator[Finding]:
    offset, *others = experiment.drift or (0,)
    if offset and not any(others):
        yield Finding("lone-offset", {"offset": offset}, {"drift": [0.0, offset]})


def _about_fragility(choice: Choice, goal: Goal, progress: Progress) -> Iterator[Finding]:
    experiment = choice.experiment
    shapes = uncertain_shapes(experiment)
    if choice.met is False or experiment.tolerance >= USUAL_TOLERANCE or not shapes:
        return
    error = error_if_times_are_off(experiment, choice.n, choice.p)
    allowed = goal.target * ROUNDING if goal.target else _FRAGILE_GROWTH * choice.error
    if error <= allowed:
        return
    figures = {"shapes": shapes, "tolerance": USUAL_TOLERANCE, "error": error, "has_target": goal.target is not None}
    figures["growth"] = error / choice.error
    other = choose(replace(experiment, tolerance=USUAL_TOLERANCE), goal, progress)
    if other.met is False:
        yield Finding("fragile", figures | {"sturdy": None})
    else:
        sturdy = {"n": other.n, "per_visit": other.experiment.per_visit, "p": other.p, "error": other.error}
        yield Finding("fragile", figures | {"sturdy": sturdy}, {"tolerance": USUAL_TOLERANCE})


def _about_smoothing(experiment: Experiment, pilot: Pilot) -> Iterator[Finding]:
    time_constant = pilot.smoothing_time
    if time_constant is None or pilot.is_settled_by(experiment.skip):
        return
    needed = math.ceil(_SETTLING_TIMES * time_constant)
    lacking = ""
    if SURE_VISITS * (needed + 1) > np.isfinite(pilot.recorded).sum():
        lacking = "pilot"
    elif experiment.is_visit_fixed and needed >= experiment.per_visit:
        lacking = "visit"
    figures = {"time_constant": time_constant, "skip": needed, "lacking": lacking, "enough": SURE_VISITS * (needed + 1)}
    yield Finding("smoothed-pilot", figures, {} if lacking else {"skip": needed})


def _about_pilot(experiment: Experiment) -> Iterator[Finding]:
    pilot = experiment.pilot
    if pilot is None:
        return
    if pilot.display_step:
        yield Finding("coarse-pilot", {"step": pilot.display_step, "sigma": pilot.sigma})
    yield from _about_smoothing(experiment, pilot)
    if spikes := pilot.events.spikes:
        yield Finding("pilot-spikes", indices=tuple(pilot.start + i for i in spikes))
    if count := pilot.events.too_many:
        yield Finding("spiky-pilot", {"count": count})
    if steps := pilot.events.steps:
        yield Finding("pilot-steps", indices=tuple(pilot.start + i for i in steps))
    if pilot.trend.warmup:
        size, readings = pilot.trend.warmup
        is_used = experiment.warmup == (size, readings * experiment.interval)
        yield Finding("pilot-warm-up", {"size": size, "readings": readings, "is_used": is_used}, is_note=True)
    if pilot.trend.cycle:
        size, readings, _ = pilot.trend.cycle
        yield Finding("pilot-cycle", {"size": size, "readings": readings}, is_note=True)


def _about_rehearsal(choice: Choice, rehearsed: float) -> Iterator[Finding]:
    """For whatever the pilot holds that the search did not allow for."""
    pilot = choice.experiment.pilot
    if pilot and rehearsed > choice.error * (_NOTABLE_EXCESS + _SURELY * chance_spread(pilot, choice.readings)):
        yield Finding("failed-rehearsal", {"ratio": rehearsed / choice.error})


def _about_pilots_reach(choice: Choice) -> Iterator[Finding]:
    pilot, per_visit = choice.experiment.pilot, choice.experiment.per_visit
    if pilot is None:
        return
    if choice.readings > len(pilot):
        yield Finding("beyond-pilot", {"ratio": choice.readings / len(pilot)})
    if len(pilot) < 2 * SURE_VISITS * per_visit:
        enough = 5 * SURE_VISITS * per_visit
        yield Finding(
            "short-pilot", {"visits": len(pilot) // per_visit, "doubt": pilot.doubt(per_visit), "enough": enough}
        )


def _about_freedom(choice: Choice, goal: Goal) -> Iterator[Finding]:
    dof, per_visit = choice.n - choice.p - 1, choice.experiment.per_visit
    if dof == 0:
        yield Finding("unchecked-sigma", {"per_visit": per_visit})
    elif dof <= FEW_DOF:
        from scipy.special import stdtrit

        factor = float(stdtrit(dof, 0.975))
        if factor * choice.uncertainty > _WIDE_INTERVAL * (goal.target or choice.error):
            enough = choice.p + 1 + _ENOUGH_DOF
            yield Finding("little-freedom", {"dof": dof, "factor": factor, "enough": enough, "per_visit": per_visit})


def findings(choice: Choice, goal: Goal, rehearsed: float, progress: Progress) -> Iterator[Finding]:
    yield from _about_pilot(choice.experiment)
    yield from _about_rehearsal(choice, rehearsed)
    yield from _about_cycle(choice)
    yield from _about_offset(choice.experiment)
    yield from _about_fragility(choice, goal, progress)
    yield from _about_pilots_reach(choice)
    yield from _about_freedom(choice, goal)
    if goal.target is None and goal.most_readings(choice.experiment.interval) == MAX_READINGS:
        yield Finding("search-limit", {"readings": MAX_READINGS}, is_note=True)


def _limiting_term(choice: Choice) -> str:
    parts = bias_by_term(choice.experiment, choice.n, choice.p)
    return max(parts, key=parts.__getitem__) if choice.bias > choice.uncertainty else ""


def limit(choice: Choice, goal: Goal) -> str:
    """Why the target is missed."""
    most = goal.most_readings(choice.experiment.interval)
    bound = f"the search's limit of {most:,} readings" if most == MAX_READINGS else f"the budget of {most:,} readings"
    if name := _limiting_term(choice):
        within = f"within {bound}, " if most < MAX_READINGS else ""
        return f"The {name} limits it: {within}no order up to {PLANNED_ORDERS[-1]} removes enough of it."
    assert goal.target is not None
    ratio = choice.uncertainty / goal.target
    if ratio <= 1:
        return f"Noise and bias together limit it, within {bound}."
    needed = number(choice.readings * ratio * ratio, 2)
    return f"Noise limits it, within {bound}. Noise alone calls for about {needed}."


def other_pace(choice: Choice, goal: Goal, progress: Progress) -> Choice | None:
    """A plan that meets the target with another interval, if a cycle is what holds this one back."""
    experiment = choice.experiment
    if _limiting_term(choice) != "cycle" or experiment.pilot:
        return None
    others = (float(f"{factor * experiment.interval:.3g}") for factor in (1.5, 1.25, 0.5))
    for interval in (_aliasing_interval(experiment), *others):
        if goal.most_readings(interval) >= 2 * experiment.per_visit:
            other = choose(replace(experiment, interval=interval), goal, progress)
            if other.met:
                return other
    return None
