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

# Short runs, whose lengths leave no order free where it matters: an order that fails must also give another η.
RECORDS = {
    "a bend": simulate(15, signal=1.5, sigma=0.2, seed=2) + 0.18 * (np.arange(15) - 7) ** 2,
    "a wave": simulate(16, signal=0.8, sigma=0.15, seed=1) - 0.02 * np.polyval([1, 0, -20, 0], np.arange(16) - 7.5),
    "a slope": simulate(16, signal=1.2, sigma=0.2, seed=2) + 0.55 * np.arange(16),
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
