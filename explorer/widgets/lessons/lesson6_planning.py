"""Lesson 6: planning a run on a simulated balance, with the Plan view's panels taken one idea at a time."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ...analysis import Source
from ...filter import weights
from ...planning import Plan, pilot_figures, plan, summary
from ...planning.figures import figures
from ...planning.options import Units
from ...planning.pilot_file import read_pilot
from ...teaching.course import notebook_folder
from ...teaching.questions import Answer, Question, right
from ...validation import Array
from ...wording.charts import Chart, Curve, Figures, dust_to_zero, state_curves
from ...wording.text import counted, number
from ..board import Lead
from ..controls import Slider, length_slider
from .card import LessonFigure, Tasks, charts, order_slider

BALANCE: dict[str, Any] = {"sigma": 5, "interval": 60, "drift": (0, 0.02), "warmup": (400, 900), "tolerance": 0.1}
CYCLE, PERIOD = 3, 120  # of the air conditioning, in µg and s
_SHOWN_SECONDS = 780
_SHOWN_READINGS = 40


def _as_on_the_plan_tab(result: Plan, **limits: dict[str, Any]) -> dict[str, Any]:
    """A plan's headline and figures. The charts that are named in `limits` get those, so that they hold still."""
    result = replace(result, units=Units("µg"))
    shown = figures(result, None)
    if pilot := result.experiment.pilot:
        shown |= {"allan": pilot_figures.allan(result, pilot), "visits": pilot_figures.visits(result)}
    charted = {name: (replace(f.result, **limits.get(name, {})), f.caption) for name, f in shown.items()}
    return charted | {"lead": Lead(*summary.answer(result), summary.why(result), is_bad=result.met is False)}


def for_a_target(target: float) -> dict[str, Any]:
    shown = _as_on_the_plan_tab(plan(target=target, **BALANCE))
    chart, _ = shown["lengths"]
    curves = [replace(curve, keys=()) for curve in chart.curves]  # this card has no N to set by a click
    caption = "The error holds both noise and bias. The star is the shortest run that gets below your target."
    return shown | {"target": (replace(chart, curves=curves, x_limits=(0, 125), y_limits=(0, 3)), caption)}


def each_order(p: int) -> dict[str, Any]:
    return _as_on_the_plan_tab(plan(target=1, n=plan(target=1, **BALANCE).n, p=p, **BALANCE))


def in_step(interval: float, n: int, p: int) -> Figures:
    """The air conditioning's cycle and the readings on it, at the phase that biases the estimate most."""
    times = interval * np.arange(n)
    gain = np.exp(2j * np.pi * times / PERIOD) @ weights(n, p)
    t = np.linspace(0, _SHOWN_SECONDS, 400)
    wave, values = (CYCLE * np.cos(2 * np.pi * each / PERIOD - np.angle(gain)) for each in (t, times))
    curves = [Curve("faint", t, wave, "zero"), *state_curves(values, times)]
    chart = Chart("time in s", "zero in µg", curves, (-3.6, 3.6), x_limits=(-10, _SHOWN_SECONDS + 10))
    caption = (
        f"This is the start of a run with no signal at all. From its {n} readings, the estimate at p = {p} is "
        f"η = {number(dust_to_zero(CYCLE * abs(gain)), 2)} µg, if the cycle's timing is at its worst."
    )
    return {"in-step": (chart, caption)}


@cache
def _pilot() -> Array:
    return read_pilot(Source.from_path(notebook_folder() / "simulated-pilot.csv")).readings


def from_a_pilot(target: float) -> dict[str, Any]:
    shown = _as_on_the_plan_tab(plan(pilot=_pilot(), target=target, interval=10))
    chart, _ = shown["rehearsal"]
    caption = "Each dot is the planned run, from another start. About two in three should lie between the lines."
    return shown | {"rehearsal": (chart, caption)}


def _visits(per_visit: int, skip: int) -> tuple[Chart, str]:
    """A sketch of a run's start, in which each spoilt reading is part of the way to its new level."""
    numbers = np.arange(1, _SHOWN_READINGS + 1)
    visit, place = np.divmod(numbers - 1, per_visit)
    is_spoilt = place < skip
    levels = (-1.0) ** visit * np.where(is_spoilt, 1 - 2 * 0.5 ** (place + 1), 1)
    curves = [
        Curve("faint", numbers, levels),
        Curve("crosses", numbers[is_spoilt], levels[is_spoilt], "settling", meaning="plain"),
    ]
    for k, state in enumerate("AB"):
        kept = ~is_spoilt & (visit % 2 == k)
        curves.append(Curve(state, numbers[kept], levels[kept], state))
    caption = f"The planner chooses visits of {counted(per_visit, 'reading')}, and uses {per_visit - skip} of each."
    return Chart("reading number", "state", curves, (-1.6, 1.6), x_limits=(0, _SHOWN_READINGS + 1)), caption


def with_settling(skip: int) -> dict[str, Any]:
    result = plan(pilot=_pilot(), target=0.1, skip=skip, interval=10)
    shown = _as_on_the_plan_tab(result, visits={"x_limits": (0.8, 120), "y_limits": (0.08, 0.8)})
    return shown | {"settling": _visits(result.per_visit, skip)}


def _settling_charts(titles: dict[str, str]) -> LessonFigure:
    return charts(with_settling, titles, skip=Slider("Settling", 0, 0, 5))


TASKS: Tasks = {
    "6.1": lambda: charts(for_a_target, {"target": "More readings"}, target=Slider("Target in µg", 1, 0.5, 2, 0.1)),
    "why that order": lambda: charts(
        each_order, {"drift": "The drift during your run", "orders": "Another order"}, p=order_slider(2, 1, 8)
    ),
    "6.2": lambda: charts(
        in_step,
        {"in-step": "The cycle, and when it is read"},
        n=length_slider("Readings N", 26, 14, 100),
        p=order_slider(5, 1, 8),
        interval=Slider("Seconds", 60, 60, 130, 5),
    ),
    "a pilot": lambda: charts(
        from_a_pilot,
        {"pilot": "Your pilot", "rehearsal": "Rehearsed on the pilot"},
        target=Slider("Target in µg", 0.2, 0.15, 0.4, 0.05),
    ),
    "pilot": lambda: _settling_charts({"settling": "The start of the run", "visits": "Another length of visit"}),
    "Allan deviation": lambda: _settling_charts({"allan": "The pilot’s Allan deviation"}),
}
QUESTIONS = {
    "6.1": Question(
        "The balance needs 26 readings to find η to 1 µg. About how many does it need for 0.5 µg?",
        (
            right(101, "Noise falls as 1/√N, so N about quadruples. The longer run also needs a higher order."),
            Answer(52, "Twice the readings lower the noise only by √2."),
        ),
        "Lower the target to 0.5.",
        tolerance=12,
        answer_at={"target": 0.5},
    ),
    "6.2": Question(
        "A reading takes 60 s, and the air conditioning gives the zero a cycle of 3 µg with a period of 120 s. What "
        "keeps that out of the result?",
        (
            Answer(
                "A higher order", "No order can: the cycle may be up at every A and down at every B, like a signal."
            ),
            Answer("More readings", "The error is the same in every pair, so it does not average away."),
            right("Another time per reading", "Then the cycle no longer keeps step with the states."),
        ),
        "Try each of the three sliders, until η is below 1 µg.",
        answer_at={"interval": 90},
        shows_answer=lambda c: c["interval"] > 60,
        further="Set the time to 120 seconds, a whole period.",
    ),
}
