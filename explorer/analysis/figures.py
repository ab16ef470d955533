"""What the analysis's pictures show, and their captions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..combination import Combined
from ..diagnostics import fitted_drift
from ..estimator import Difference, Estimate
from ..fitting.series import Series
from ..reading import Run
from ..validation import Array, Integers
from ..wording.charts import Figures
from ..wording.result_text import pair_name, quantity, size_text
from .results import Analysis, AnyAnalysis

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
    point_name: str  # what each point is
    rows: Sequence[tuple[int, int]] = ()  # the first and last of the file behind each point
    excluded: Sequence[tuple[float, float, int]] = ()  # x, reading and row
    is_ratio: bool = False  # then the residuals and s are fractions of the reading, and the drift is that of the gain


@dataclass(frozen=True, eq=False)
class Orders:
    results: Mapping[int, Difference]
    chosen: int
    label: str
    unit: str


@dataclass(frozen=True, eq=False)
class Agreement:
    results: Mapping[str, Difference]
    combined: Difference | None  # None for results that stay apart
    label: str
    unit: str
    x_label: str = "run"


def _thinned(residuals: Array) -> Integers:
    """The indices to draw: for a long run a sample, with the extremes of each stretch so that no spike is hidden."""
    if len(residuals) <= _MOST_POINTS:
        return np.arange(len(residuals))
    stretches = np.array_split(np.arange(len(residuals)), _STRETCHES)
    extremes = [part[pick(residuals[part])] for part in stretches for pick in (np.argmin, np.argmax)]
    return np.union1d(np.random.default_rng(0).integers(len(residuals), size=_MOST_POINTS), extremes)


def _time_axis(result: Estimate, run: Run | None, excluded: list[int]) -> tuple[Array, str]:
    """The x values of the fitted points and then of the excluded readings, and the axis's label."""
    series = result.series
    if series.times is None or (run and run.times is None):
        return np.append(series.clock, excluded) + 1, "reading number"
    clock, unit = series.clock, ""
    if run and run.times is not None:
        clock, unit = np.append(clock, run.times[excluded]), run.time_unit
    elapsed = clock - clock.min()
    if unit == "s":
        size, unit = next(
            ((s, u) for s, u in ((86400, "d"), (3600, "h"), (60, "min")) if elapsed.max() > 3 * s), (1, "s")
        )
        elapsed = elapsed / size
    return elapsed, "time since the first reading" + (f" in {unit}" if unit else "")


def _rows(series: Series, run: Run, shown: Integers) -> list[tuple[int, int]]:
    first = last = series.input_indices()[shown]
    if series.origins is not None and run.states is not None:
        ends = np.flatnonzero(np.append(np.array(run.states[1:], object) != np.array(run.states[:-1], object), True))
        last = ends[np.searchsorted(ends, first)]
    return list(zip(run.rows[first].tolist(), run.rows[last].tolist(), strict=True))


def trace(result: Estimate, run: Run | None = None, unit: str = "") -> Trace:
    """What the pictures of the readings and residuals show. `run` is the file's, if the result came from one."""
    series = result.series
    excluded = list(run.excluded)[:_MOST_POINTS] if run else []
    residuals = result.residuals[series.indices]
    x, x_label = _time_axis(result, run, excluded)
    shown = _thinned(residuals)
    shown = shown[np.argsort(x[shown], kind="stable")]
    labels = list(dict.fromkeys([*result.pair, *series.labels]))  # A and B first, so they keep their colours
    points = Trace(
        x=x[shown],
        x_label=x_label,
        readings=series.as_read[shown],
        drift=series.in_own_unit(fitted_drift(result)[shown]),
        residuals=residuals[shown],
        codes=np.array(list(map(labels.index, series.labels)))[series.codes[shown]],
        labels=list(map(str, labels)),
        suspect=np.isin(series.input_indices()[shown], result.outliers),
        s=result.s,
        unit=unit,
        point_name="reading" if series.origins is None else "visit’s mean",
        is_ratio=result.is_ratio,
    )
    if run is None:
        return points
    places = zip(x[len(series) :].tolist(), excluded, strict=True)
    crosses = [(at, float(run.excluded[i]), int(run.rows[i])) for at, i in places]
    return replace(points, rows=_rows(series, run, shown), excluded=crosses)


def agreement(combined: Combined, names: Sequence[str] = ()) -> Agreement:
    """Each run's result beside their combination. Without `names`, the runs go by their numbers from 1."""
    names = names or [str(number) for number in range(1, len(combined.runs) + 1)]
    return Agreement(dict(zip(names, combined.runs, strict=True)), combined, pair_name(combined), combined.unit)


def _each_result(analysis: AnyAnalysis) -> Figures:
    """The picture of a table of results, or none if their units differ."""
    table, columns = analysis.table, analysis.label_columns
    if len({row.analysis.unit for row in table}) != 1:
        return {}
    results = {", ".join(row.labels) or str(row.result.pair[0]): row.result for row in table}
    names = set(map(pair_name, results.values()))
    label = names.pop() if len(names) == 1 else "result for its own pair"
    caption = "Each bar is ± one uncertainty, from its own rows alone."
    if not columns:
        label = quantity("sample", table[0].result.pair[1], analysis.fit_options.ratio)
        caption = "Each bar is ± one uncertainty. They share their standard, and so are correlated."
    return {"results": (Agreement(results, None, label, analysis.unit, ", ".join(columns) or "sample"), caption)}


def _one_run(analysis: Analysis) -> Figures:
    result, unit = analysis.result, analysis.unit
    points = trace(result, analysis.run, analysis.reading_unit)
    s = size_text(result.s, unit, result.is_ratio)
    caption = f"The residuals should show no pattern, and about two in three should lie within ±s = {s}."
    if not result.dof:
        caption = "The fit passes through every reading."
    if len(points.x) < result.n:
        caption += " A sample of the readings is drawn, with the most extreme ones."
    if analysis.table:
        return {"fit": (points, caption)}
    shown = {p: each for p, each in analysis.by_order.items() if p == result.p or each.difference_uncertainty >= 0}
    orders = Orders(shown, result.p, pair_name(result), unit)
    return {"fit": (points, caption), "orders": (orders, analysis.settling)}


def figure_results(analysis: AnyAnalysis) -> Figures:
    """For each picture, what to plot and its caption."""
    if analysis.first_run is analysis:
        return _each_result(analysis) | _one_run(analysis.first_run)
    if analysis.table:
        return _each_result(analysis)
    runs = agreement(analysis.result, [label for (label,), _ in analysis.each_run()])
    return {"runs": (runs, "If the runs agree, about two bars in three reach the combined value.")}
