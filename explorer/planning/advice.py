"""What to say beside a plan: its weak points, what holds it back, and what would help."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..fitting.inference import coverage_factor
from ..validation import PLANNED_ORDERS
from ..wording.findings import Finding
from ..wording.text import number
from .after_run import FEW_DOF
from .error_model import bias_by_term, errors_by_order
from .experiment import MAX_READINGS, Experiment
from .pilot import SURE_VISITS, Pilot
from .rehearsal import chance_spread
from .search import ROUNDING, Choice, Goal, evaluate

Search = Callable[[Experiment, Goal], Choice]
USUAL_TOLERANCE = 0.1
_NEAR_SWITCHING = 0.4  # cycles a reading; the states switch at 0.5
_MOSTLY_PASSED = 0.5
_FRAGILE_GROWTH = 1.25  # of the error, where there is no target to miss
_WIDE_INTERVAL = 2.5  # times the target, where 2 is expected
_ENOUGH_DOF = 10
_NOTABLE_EXCESS, _SURELY = 1.1, 2.5  # a rehearsal fails beyond this ratio to the promise, by so many standard errors
_SETTLING_TIMES = 6  # time constants, after which a quarter of a per cent of a switch is left


def uncertain_shapes(experiment: Experiment) -> list[str]:
    """The parts of the drift that have a period or a time constant, which may be off."""
    shapes = {"cycle": experiment.cycle, "warmup": experiment.warmup}
    return [name for name, shape in shapes.items() if shape and shape[0]]


def error_if_times_are_off(experiment: Experiment, n: int, p: int) -> float:
    return float(errors_by_order(replace(experiment, tolerance=max(experiment.tolerance, USUAL_TOLERANCE)), n)[p - 1])


def _aliasing_interval(experiment: Experiment) -> float:
    """An interval at which the cycle no longer aliases onto the switching frequency."""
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


def _about_fragility(choice: Choice, goal: Goal, search: Search) -> Iterator[Finding]:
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
    free = replace(goal, n=None, p=None)
    other = search(replace(experiment, tolerance=USUAL_TOLERANCE), free) if free != Goal() else None
    if other is None or other.met is False:
        yield Finding("fragile", figures | {"sturdy": None})
    else:
        sturdy = {"n": other.n, "per_visit": other.experiment.per_visit, "p": other.p, "error": other.error}
        remedy = {"tolerance": USUAL_TOLERANCE} | ({} if goal == free else {"n": None, "p": None})
        yield Finding("fragile", figures | {"sturdy": sturdy}, remedy)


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
    """Finds a rehearsed error significantly above the promise, as from something that the model leaves out."""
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


def _lacks_freedom(choice: Choice, goal: Goal) -> float | None:
    """Student's coverage factor, if it makes the run's 95 % interval far wider than was asked, and else None."""
    dof = choice.n - choice.p - 1
    factor = coverage_factor(dof) if dof else math.inf
    return factor if factor * choice.uncertainty > _WIDE_INTERVAL * (goal.target or choice.error) else None


def _shortest_with_freedom(choice: Choice, goal: Goal) -> dict[str, int]:
    """The N and p of the shortest run that can state its own uncertainty, and is still within the goal."""
    experiment = choice.experiment
    longest = min(choice.n + 2 * _ENOUGH_DOF, goal.most_readings(experiment.interval) // experiment.per_visit)
    for n in range(choice.n + 1, longest + 1):
        runs = (evaluate(experiment, n, p, goal.target) for p in reversed(PLANNED_ORDERS[: n - 2]))
        good = [run for run in runs if run.error <= max(goal.target or 0, choice.error) * ROUNDING]
        if able := [run for run in good if run.n - run.p - 1 > FEW_DOF or not _lacks_freedom(run, goal)]:
            return {"n": n, "p": min(able, key=lambda run: run.error).p}
    return {}


def _about_freedom(choice: Choice, goal: Goal) -> Iterator[Finding]:
    dof, per_visit = choice.n - choice.p - 1, choice.experiment.per_visit
    if dof <= FEW_DOF and (factor := _lacks_freedom(choice, goal)):
        remedy = {} if choice.met is False else _shortest_with_freedom(choice, goal)
        if dof == 0:
            yield Finding("unchecked-sigma", {"per_visit": per_visit}, remedy)
        else:
            figures = {"dof": dof, "factor": factor, "enough": choice.p + 1 + _ENOUGH_DOF, "per_visit": per_visit}
            yield Finding("little-freedom", figures, remedy)


def findings(choice: Choice, goal: Goal, rehearsed: float, search: Search) -> Iterator[Finding]:
    yield from _about_pilot(choice.experiment)
    yield from _about_rehearsal(choice, rehearsed)
    yield from _about_cycle(choice)
    yield from _about_offset(choice.experiment)
    yield from _about_fragility(choice, goal, search)
    yield from _about_pilots_reach(choice)
    yield from _about_freedom(choice, goal)
    most = goal.most_readings(choice.experiment.interval)
    if choice.readings > most:
        yield Finding("over-budget", {"readings": choice.readings, "most": most})
    if goal.target is None and goal.n is None and most == MAX_READINGS:
        yield Finding("search-limit", {"readings": MAX_READINGS}, is_note=True)


def leaking_term(choice: Any) -> str:
    """The name of the part of the drift that biases a Choice or a Plan most."""
    parts = bias_by_term(choice.experiment, choice.n, choice.p)
    return max(parts, key=parts.__getitem__)


def _limiting_term(choice: Choice) -> str:
    return leaking_term(choice) if choice.bias > choice.uncertainty else ""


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
    return f"Noise limits it, within {bound}. Noise alone calls for about {needed} readings."


def other_pace(choice: Choice, goal: Goal, search: Search) -> Choice | None:
    """A plan that meets the target with another interval, if a cycle is what holds this one back."""
    experiment = choice.experiment
    if _limiting_term(choice) != "cycle" or experiment.pilot:
        return None
    others = (float(f"{factor * experiment.interval:.3g}") for factor in (1.5, 1.25, 0.5))
    for interval in (_aliasing_interval(experiment), *others):
        if goal.most_readings(interval) >= ((goal.p or 1) + 1) * experiment.per_visit:
            other = search(replace(experiment, interval=interval), goal)
            if other.met:
                return other
    return None
