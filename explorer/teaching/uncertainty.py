"""The pictures of where a result's ± comes from: the fit, its residuals, and the intervals of many runs."""

import math
from functools import lru_cache

import numpy as np

from ..fitting.model import signs
from ..validation import Array
from ..wording.charts import Chart, Curve, Figures, state_curves, upright_lines
from ..wording.text import counted, number, plus_minus
from . import scene
from .settings import Settings

MOST_READINGS, MOST_RUNS = 21, 100
BARS = {"1": "± 1 uncertainty", "2": "± 2 uncertainties", "95": "95 % interval"}
_ORDER = 2
_SEED = 15  # its hundred runs are typical: a sample that was not would teach the wrong shares
_SIGMA = 0.5  # of the runs whose intervals are drawn


def _run(n: int, sigma: float, seed: int) -> scene.Run:
    return scene.run(Settings(n, _ORDER, drift=(3, 0.15), drift_per="reading", sigma=sigma, seed=seed))


def the_fit(n: int, sigma: float) -> Figures:
    run = _run(n, sigma, seed=26)
    numbers, span = np.arange(1, n + 1), (0, MOST_READINGS + 1)
    expected = run.fitted + run.filtered * signs(n)
    residuals = (run.readings - expected).round(12)
    dof = n - _ORDER - 1
    fit = [
        Curve("line", numbers, run.fitted, "fitted zero"),
        Curve("level of A", numbers, run.fitted + run.filtered, "+ η"),
        Curve("level of B", numbers, run.fitted - run.filtered, "− η"),
        upright_lines(numbers, expected, run.readings, meaning="error"),
        *state_curves(run.readings),
    ]
    left = [Curve("faint", span, [0, 0]), upright_lines(numbers, 0 * residuals, residuals, meaning="error")]
    left += [Curve(curve.look, curve.x, curve.y) for curve in state_curves(residuals)]
    result, size = f"η = {number(run.filtered)}, with no ±", "Nothing is left over, so this run cannot tell its noise."
    if dof:
        s = math.sqrt(residuals @ residuals / dof)
        left.append(Curve("dashed", [*span, math.nan, *span], [s, s, math.nan, -s, -s], "± s"))
        result = f"η = {plus_minus(run.filtered, run.uncertainty)}"
        size = f"Their size is s = {number(s, 2)}, and the true noise is σ = {number(sigma)}."
    return {
        "fit-lines": (
            Chart("reading number", "reading", fit, (1, 8.5), x_limits=span),
            f"The fit gives {result}. It spends 3 readings on the offset, the slope and η, which leaves {dof}.",
        ),
        "left-over": (Chart("reading number", "residual", left, (-2, 2), x_limits=span), size),
    }


@lru_cache(maxsize=4)
def _many_runs(n: int) -> tuple[Array, Array]:
    """Each run's estimate and uncertainty."""
    zero = _run(n, 0, seed=0).readings
    noise = np.random.default_rng(_SEED).normal(0, _SIGMA, (MOST_READINGS, MOST_RUNS))[:n]
    runs = [scene.recorded_run(zero + column, _ORDER) for column in noise.T]
    return np.array([run.filtered for run in runs]), np.array([run.uncertainty for run in runs])


def intervals(runs: int, bar: str, n: int) -> Figures:
    """`bar` is one of BARS."""
    from scipy.special import stdtrit

    dof = n - _ORDER - 1
    factor = stdtrit(dof, 0.975) if bar == "95" else float(bar)
    estimates, uncertainties = (values[:runs] for values in _many_runs(n))
    low, high = estimates - factor * uncertainties, estimates + factor * uncertainties
    numbers, covers = np.arange(1, runs + 1), (low <= 1) & (high >= 1)
    span = (-1, MOST_RUNS + 2)
    curves = [Curve("dashed", span, [1, 1], "true η")]
    for chosen, look, name, meaning in (
        (covers, "dots", "reach it", "method"),
        (~covers, "crosses", "miss it", "error"),
    ):
        curves.append(upright_lines(numbers[chosen], low[chosen], high[chosen], meaning=meaning))
        curves.append(Curve(look, numbers[chosen], estimates[chosen], f"{chosen.sum()} {name}", meaning=meaning))
    caption = f"{covers.sum()} of {counted(runs, 'bar')} reach the truth."
    if bar == "95":
        freedom = counted(dof, "degree of freedom", "degrees of freedom")
        caption += f" With {freedom}, the 95 % interval is ± {factor:.1f} uncertainties."
    return {"intervals": (Chart("run", "estimate of η", curves, (0, 2), x_limits=span), caption)}
