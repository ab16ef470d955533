"""What the analysis's pictures show, and their captions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..diagnostics import fitted_drift
from ..estimator import Difference
from ..validation import Array, Integers
from ..wording.text import counted, number
from . import summary
from .pipeline import Analysis
from .runs import Runs

_MOST_POINTS = 6000
_STRETCHES = 50


@dataclass(frozen=True, eq=False)
class Trace:
    x: Array
    x_label: str
    readings: Array
    drift: Array
    residuals: Array
    codes: Integers
    labels: list[str]
    suspect: np.ndarray
    s: float
    unit: str
    rows: Sequence[tuple[int, int]] = ()  # the first and last of the file behind each point
    excluded: Sequence[tuple[float, float, int]] = ()  # x, reading and row


@dataclass(frozen=True, eq=False)
class Orders:
    results: Mapping[int, Difference]
    chosen: int
    label: str
    unit: str


@dataclass(frozen=True, eq=False)
class Agreement:
    results: Mapping[str, Difference]
    combined: Difference
    label: str
    unit: str


def _thinned(residuals: Array) -> Integers:
    """For a long run, a sample, with the extremes of each stretch so that no spike is hidden."""
    if len(residuals) <= _MOST_POINTS:
        return np.arange(len(residuals))
    stretches = np.array_split(np.arange(len(residuals)), _STRETCHES)
    extremes = [part[pick(residuals[part])] for part in stretches for pick in (np.argmin, np.argmax)]
    return np.union1d(np.random.default_rng(0).integers(len(residuals), size=_MOST_POINTS), extremes)


def _time_axis(analysis: Analysis, excluded: list[int]) -> tuple[Array, str]:
    """For the points that are fitted, and then the excluded readings."""
    times, unit = analysis.run.times, analysis.run.time_unit
    clock = np.append(analysis.result.series.clock, excluded if times is None else times[excluded])
    if times is None:
        return clock + 1, "reading number"
    elapsed = clock - clock.min()
    if unit == "s":
        size, unit = next(
            ((s, u) for s, u in ((86400, "d"), (3600, "h"), (60, "min")) if elapsed.max() > 3 * s), (1, "s")
        )
        elapsed = elapsed / size
    return elapsed, "time since the first reading" + (f" in {unit}" if unit else "")


def _rows(analysis: Analysis, shown: Integers) -> list[tuple[int, int]]:
    series, run = analysis.result.series, analysis.run
    first = last = series.input_indices()[shown]
    if series.origins is not None and run.states is not None:
        ends = np.flatnonzero(np.append(np.array(run.states[1:], object) != np.array(run.states[:-1], object), True))
        last = ends[np.searchsorted(ends, first)]
    return list(zip(run.rows[first].tolist(), run.rows[last].tolist(), strict=True))


def figure_results(analysis: Analysis | Runs) -> dict[str, tuple[Any, str]]:
    """For each picture, what to plot and its caption."""
    if isinstance(analysis, Runs):
        each = dict(zip(analysis.analyses, analysis.result.runs, strict=True))
        agreement = Agreement(each, analysis.result, summary.pair_name(analysis.result), analysis.unit)
        return {"runs": (agreement, "If the runs agree, about two bars in three reach the combined value.")}
    result, series, unit = analysis.result, analysis.result.series, analysis.unit
    run, excluded = analysis.run, list(analysis.run.excluded)[:_MOST_POINTS]
    residuals, (x, x_label) = result.residuals[series.indices], _time_axis(analysis, excluded)
    shown = _thinned(residuals)
    shown = shown[np.argsort(x[shown], kind="stable")]
    suspect = np.isin(series.input_indices()[shown], analysis.outliers)
    labels = list(dict.fromkeys([*result.pair, *series.labels]))  # A and B first, so they keep their colours
    codes = np.array(list(map(labels.index, series.labels)))[series.codes[shown]]
    trace = Trace(
        x[shown],
        x_label,
        series.readings[shown],
        fitted_drift(result)[shown],
        residuals[shown],
        codes,
        list(map(str, labels)),
        suspect,
        result.s,
        unit,
        _rows(analysis, shown),
        [
            (float(at), float(run.excluded[i]), int(run.rows[i]))
            for at, i in zip(x[len(series) :], excluded, strict=True)
        ],
    )
    thinned = " A sample of the readings is drawn, with the most extreme ones." if len(shown) < len(series) else ""
    flagged = f"Ringed: {counted(len(analysis.outliers), 'suspected outlier')}." if analysis.outliers else ""
    scatter = f"They should scatter without a pattern, about two in three within ±s = {number(result.s, 2, unit)}."
    return {
        "fit": (trace, f"Each state keeps its own distance from the one drifting zero.{thinned}"),
        "residuals": (trace, f"{scatter} {flagged}".strip() if result.dof else "The fit passes through every reading."),
        "orders": (Orders(analysis.by_order, result.p, summary.pair_name(result), unit), summary.settling(analysis)),
    }
