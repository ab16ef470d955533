"""What to say beside a plan: its weak points, what holds it back, and what would help."""

from collections.abc import Iterator
from dataclasses import replace

from ..validation import PLANNED_ORDERS, Progress
from ..wording.text import counted, number, percent
from .errors import bias_by_term, errors_by_order
from .experiment import MAX_READINGS, Experiment
from .pilot import SURE_VISITS
from .scan import ROUNDING, Choice, Goal, choose
from .stated import FEW_DOF

USUAL_TOLERANCE = 0.1


def extent(n: int, per_visit: int) -> str:
    return counted(n, "reading") if per_visit == 1 else f"{counted(n, 'visit')} of {per_visit:,} readings"


def _named(choice: Choice) -> str:
    return f"{extent(choice.n, choice.experiment.per_visit)} at p = {choice.p}"


def uncertain_times(experiment: Experiment) -> str:
    shapes = {"the cycle's period": experiment.cycle, "the warm-up's time constant": experiment.warmup}
    return " or ".join(name for name, shape in shapes.items() if shape and shape[0])


def error_if_times_are_off(experiment: Experiment, n: int, p: int) -> float:
    return float(errors_by_order(replace(experiment, tolerance=max(experiment.tolerance, USUAL_TOLERANCE)), n)[p - 1])


def _aliasing_interval(experiment: Experiment) -> float:
    """One at which the cycle no longer keeps step with the states."""
    assert experiment.cycle
    period = experiment.cycle[1]
    return float(f"{period * max(0.25, round(experiment.interval / period + 0.25)):.4g}")


def _cycle_warning(choice: Choice) -> Iterator[str]:
    experiment = choice.experiment
    if experiment.cycle and experiment.cycle[0] and experiment.per_visit == 1:
        passed = bias_by_term(experiment, choice.n, choice.p)["cycle"] * experiment.sigma / experiment.cycle[0]
        if passed > 0.5 and experiment.cycle_frequency > 0.4:
            yield (
                f"The cycle is at or near the switching frequency, where it looks like the signal and cannot be "
                f"filtered: {100 * passed:.0f} % of it gets through. Change the time of a reading, for example to "
                f"{number(_aliasing_interval(experiment), 4)}."
            )


def _fragility(choice: Choice, goal: Goal, progress: Progress) -> Iterator[str]:
    experiment = choice.experiment
    if choice.met is False or experiment.tolerance >= USUAL_TOLERANCE or not (times := uncertain_times(experiment)):
        return
    error = error_if_times_are_off(experiment, choice.n, choice.p)
    if error > (goal.target * ROUNDING if goal.target else 1.25 * choice.error):
        sturdy = choose(replace(experiment, tolerance=USUAL_TOLERANCE), goal, progress)
        other = f"The sturdy plan, for a tolerance of 10 %, is {_named(sturdy)}, with {number(sturdy.error)}."
        yield (
            f"This plan is fragile: with {times} 10 % off, the error of η is up to {number(error, 4)}"
            f"{', over the target' * bool(goal.target)}. "
            + ("With a tolerance of 10 %, no plan meets the target." if sturdy.met is False else other)
        )


def _pilot_reach(choice: Choice) -> Iterator[str]:
    pilot, m = choice.experiment.pilot, choice.experiment.per_visit
    if pilot and choice.readings > len(pilot):
        yield (
            f"The run is {number(choice.readings / len(pilot), 2)} times as long as the pilot, which cannot tell how "
            "the drift goes on. Check the order when you analyse it, or record a longer pilot."
        )
    if pilot and len(pilot) < 2 * SURE_VISITS * m:
        yield (
            f"The pilot holds only {counted(len(pilot) // m, 'visit')} of this length, so the error is uncertain by "
            f"about {percent(round(pilot.doubt(m), 2))}, and longer visits may be better. A pilot of "
            f"{5 * SURE_VISITS * m:,} readings would tell."
        )


def _freedom(choice: Choice, goal: Goal) -> Iterator[str]:
    dof, unit = choice.n - choice.p - 1, "readings" if choice.experiment.per_visit == 1 else "visits"
    if dof == 0:
        yield f"No degrees of freedom are left, so the run itself cannot check σ. A few more {unit} would."
    elif dof <= FEW_DOF:
        from scipy.special import stdtrit

        factor = float(stdtrit(dof, 0.975))
        if factor * choice.uncertainty > 2.5 * (goal.target or choice.error):
            yield (
                f"With only {counted(dof, 'degree of freedom', 'degrees of freedom')}, the 95 % interval from s is "
                f"±{number(factor)} times the uncertainty, not ±2. Take at least {choice.p + 11} {unit}, or give the "
                "analysis a known σ."
            )


def warnings(choice: Choice, goal: Goal, progress: Progress) -> Iterator[str]:
    drift = choice.experiment.drift
    yield from _cycle_warning(choice)
    if drift and drift[0] and not any(drift[1:]):
        yield (
            f"The drift is only an offset of {number(drift[0])}, which any order cancels. If that is a rate, give it "
            f"as the second coefficient: 0, {number(drift[0])}."
        )
    yield from _fragility(choice, goal, progress)
    yield from _pilot_reach(choice)
    yield from _freedom(choice, goal)
    if goal.target is None and goal.most_readings(choice.experiment.interval) == MAX_READINGS:
        yield f"The search stops at {MAX_READINGS:,} readings, whatever the budget."


def _limiting_term(choice: Choice) -> str:
    parts = bias_by_term(choice.experiment, choice.n, choice.p)
    return max(parts, key=parts.__getitem__) if choice.bias > choice.uncertainty else ""


def limit(choice: Choice, goal: Goal) -> str:
    """Why the target is missed."""
    most = goal.most_readings(choice.experiment.interval)
    bound = f"the search's limit of {most:,} readings" if most == MAX_READINGS else f"the budget of {most:,} readings"
    if name := _limiting_term(choice):
        within = f"within {bound}, " * (most < MAX_READINGS)
        return f"The {name} limits it: {within}no order up to {PLANNED_ORDERS[-1]} removes enough of it."
    assert goal.target is not None
    ratio = choice.uncertainty / goal.target
    needed = f" Noise alone calls for about {number(choice.readings * ratio * ratio, 2)}." if ratio > 1 else ""
    cause = "Noise limits it" if ratio > 1 else "Noise and bias together limit it"
    return f"{cause}, within {bound}.{needed}"


def other_pace(choice: Choice, goal: Goal, progress: Progress) -> Choice | None:
    """A plan that meets the target with another interval, if a cycle is what holds this one back."""
    experiment = choice.experiment
    if _limiting_term(choice) != "cycle" or experiment.pilot:
        return None
    others = (float(f"{factor * experiment.interval:.3g}") for factor in (1.5, 1.25, 0.5))
    for interval in (_aliasing_interval(experiment), *others):
        if goal.most_readings(interval) >= 2 * (experiment.skip + 1):
            other = choose(replace(experiment, interval=interval), goal, progress)
            if other.met:
                return other
    return None
