"""The pictures of the tasks on planning and analysing, which are all about one simulated balance."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..analysis import FitOptions, Source, analyse
from ..filter import weights
from ..planning import pilot_figures, plan
from ..planning.errors import bias_and_noise, errors_by_order
from ..planning.record import read_pilot
from ..planning.summary import Units
from ..reading import ReadOptions
from ..validation import PLANNED_ORDERS, Array
from ..wording.charts import Chart, Curve, Figures, dust_to_zero, state_curves
from ..wording.findings.plans import extent
from ..wording.text import number, plus_minus
from .course import notebook_folder

BALANCE: dict[str, Any] = {"sigma": 5, "interval": 60, "drift": (0, 0.02), "warmup": (400, 900), "tolerance": 0.1}
SWING, PERIOD = 3, 120  # of the air conditioning, in µg and s
DOOR_SLAM = 30  # its row in the file
_SHOWN_SECONDS = 780
_LOWEST_ORDER = 3  # below it, the bias would dwarf all else


def for_a_target(target: float) -> Figures:
    result = plan(target=target, **BALANCE)
    lengths = np.union1d(np.geomspace(4, result.n, 25).round().astype(int), [result.n])
    errors = [errors_by_order(result.experiment, n).min() for n in lengths.tolist()]
    span = (4, 150)
    curves = [
        Curve("line", lengths, errors, "at the best order"),
        Curve("dashed", span, [target] * 2, "target"),
        Curve("here", [result.n], [result.error], "the plan"),
    ]
    chart = Chart("number of readings N", "error of η in µg", curves, (0.3, 5), x_limits=span, log_log=True)
    return {"target": (chart, f"A target of {number(target)} µg takes {result.n} readings, at p = {result.p}.")}


def each_order(p: int) -> Figures:
    result = plan(target=1, **BALANCE)
    orders = np.array(PLANNED_ORDERS)
    bias, noise = (
        BALANCE["sigma"] * part[:, 0] for part in bias_and_noise(result.experiment, np.array([result.n * 1.0]))
    )
    error = np.hypot(bias, noise)
    shown = orders >= _LOWEST_ORDER
    curves = [
        Curve("dots", orders[shown], noise[shown], "noise", meaning="other"),
        Curve("rings", orders[shown], error[shown], "noise and bias"),
        Curve("dashed", [0.5, 8.5], [1, 1], "target"),
        Curve("band", [p - 0.3, p + 0.3], []),
    ]
    verdict = "meets the target" if error[p - 1] <= 1 else f"misses the target by {100 * (error[p - 1] - 1):.0f} %"
    caption = (
        f"With {result.n} readings at p = {p}, the noise is {noise[p - 1]:.3f} µg and the bias is at most "
        f"{bias[p - 1]:.3f} µg. The root of their squares' sum is {error[p - 1]:.3f} µg, which {verdict}."
    )
    return {"orders": (Chart("order p", "error of η in µg", curves, (0.9, 1.2), x_limits=(2.5, 8.5)), caption)}


def in_step(interval: float, n: int, p: int) -> Figures:
    """The swing is drawn at the phase that biases the estimate most."""
    times = interval * np.arange(n)
    gain = np.exp(2j * np.pi * times / PERIOD) @ weights(n, p)
    t = np.linspace(0, _SHOWN_SECONDS, 400)
    wave, values = (SWING * np.cos(2 * np.pi * each / PERIOD - np.angle(gain)) for each in (t, times))
    curves = [
        Curve("faint", t, wave),
        *(Curve(state, times[k::2], values[k::2], state) for k, state in enumerate("AB")),
    ]
    caption = (
        f"This is the start of a run with no signal at all. From its {n} readings, the estimate at p = {p} is "
        f"η = {number(dust_to_zero(SWING * abs(gain)), 2)} µg, if the swing's timing is at its worst."
    )
    return {
        "in-step": (Chart("time in s", "zero in µg", curves, (-3.6, 3.6), x_limits=(-10, _SHOWN_SECONDS + 10)), caption)
    }


@cache
def _pilot() -> Array:
    return read_pilot(Source.from_path(notebook_folder() / "simulated-pilot.csv")).readings


def from_a_pilot(skip: int) -> Figures:
    result = replace(plan(pilot=_pilot(), target=0.1, skip=skip, interval=10), units=Units("µg"))
    assert result.experiment.pilot
    allan, visits = pilot_figures.allan(result, result.experiment.pilot), pilot_figures.visits(result).result
    caption = f"The plan is {extent(result.n, result.per_visit)}. The curve keeps that total, and varies the visits."
    visits = replace(visits, y_label="error of η in µg", x_limits=(0.8, 120), y_limits=(0.08, 0.8))
    return {"allan": (allan.result, allan.caption), "visits": (visits, caption)}


@cache
def _weighing_file() -> Source:
    return Source.from_path(notebook_folder() / "simulated-weighing.csv")


@cache
def _temperatures() -> Array:
    (temperatures,) = analyse(_weighing_file(), ReadOptions(drift_column=("temperature",))).run.shapes.values()
    return temperatures


def weighing(without_row: bool, with_temperature: bool, p: int, limits: tuple[float, float]) -> Figures:
    """`limits` are those of the residuals, in µg."""
    rows = (range(DOOR_SLAM, DOOR_SLAM + 1),) if without_row else ()
    shapes = ("temperature",) if with_temperature else ()
    analysis = analyse(_weighing_file(), ReadOptions(exclude=rows, drift_column=shapes), FitOptions(p=p))
    run, result = analysis.run, analysis.result
    curves = [replace(curve, x=run.rows[k::2]) for k, curve in enumerate(state_curves(1e6 * result.residuals))]
    if flagged := list(analysis.outliers):
        curves.append(Curve("here", run.rows[flagged], 1e6 * result.residuals[flagged], "suspected outlier"))
    span = (run.rows[0] - 1, run.rows[-1] + 1)
    return {
        "leftover": (
            Chart("row of the file", "residual in µg", curves, limits, x_limits=span),
            f"The fit gives A − B = {plus_minus(result.difference, result.difference_uncertainty, 'g')}, and the truth "
            f"is 120 µg. The residuals have a size of s = {number(result.s, 2, 'g')}.",
        ),
        "temperature": (
            Chart(
                "row of the file",
                "temperature in °C",
                [Curve("line", run.rows, _temperatures(), meaning="other")],
                x_limits=span,
            ),
            "The room's temperature was logged beside each reading.",
        ),
    }
