"""A record whose drift is unknown, and the evidence for choosing its order."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis import Analysis, FitOptions, Source, analyse
from ..analysis.figures import Orders, figure_results
from ..estimator import Difference, estimate
from ..simulation import simulate
from ..validation import Array
from ..wording.charts import Chart, Curve
from ..wording.text import number, plus_minus

_INDEX = np.arange(40)
RECORDS = {
    "a bend": simulate(40, signal=1.5, drift=(3, 4, 14), sigma=0.4, seed=1),
    "a warm-up": simulate(40, signal=-0.8, sigma=0.4, seed=2) + 24 * np.exp(-_INDEX / 14),
    "a slope": simulate(40, signal=0.6, drift=(3, 12), sigma=0.4, seed=5),
}


def judged(readings: Array, p: int) -> Analysis:
    """By way of a file, so that the student sees what the Analyse page would show."""
    return analyse(Source("record", "\n".join(map(repr, readings.tolist())).encode()), fit_options=FitOptions(p=p))


def headline(analysis: Analysis) -> list[tuple[str, str]]:
    result, test = analysis.result, analysis.order_test
    if test is None:
        outcome = "too few readings"
    elif test.passed:
        outcome = "passed"
    else:
        outcome = "failed: drift is left"
    return [
        (f"η at p = {result.p}", plus_minus(result.signal, result.signal_uncertainty)),
        ("s, the residuals' size", number(result.s)),
        ("Order test", outcome),
    ]


def evidence(analysis: Analysis) -> dict[str, tuple[Any, str]]:
    result, test = analysis.result, analysis.order_test
    figures = figure_results(analysis)
    trace = replace(figures["fit"][0], rows=())  # here no reading can be clicked away
    fits = [estimate(result.series.readings, p) for p in range(result.p, min(result.p + 4, result.n - 1))]
    orders = [fit.p for fit in fits]
    squares = [fit.s**2 * fit.dof for fit in fits]
    falling = [
        Curve("bars", orders, squares, "S"),
        Curve("dashed", orders, [result.s**2 * fit.dof for fit in fits], "its fall if only noise were left"),
    ]
    halves = {f.p: Difference(f.pair, f.signal, f.signal_uncertainty, f.dof) for f in fits}
    return {
        "fit": (trace, figures["fit"][1]),
        "residuals": (
            trace,
            "Noise has no pattern. An arch or a wave is drift that the order misses.",
        ),
        "squares": (
            Chart("order p", "sum of squares S", falling),
            test.verdict if test else "There are too few readings to try a higher order.",
        ),
        "orders": (
            Orders(halves, result.p, "η", ""),
            "If the order is enough, higher ones move η by less than its uncertainty.",
        ),
    }
