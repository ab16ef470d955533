"""Reads a run, fits it and checks the fit."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, cycle, groupby
from typing import Any

import numpy as np

from .. import diagnostics, validation
from ..assumptions.checks import OFTEN
from ..assumptions.visits import SHORT_VISIT
from ..estimator import Estimate, estimate
from ..fitting.arguments import NotPositiveError
from ..reading import AmbiguousFileError, ReadOptions, Run, Table, workbook
from ..reading.assemble import choose_roles, read_with_roles
from ..reading.labels import label_key
from ..reading.options import NO_COLUMN, ROWS, FileError
from ..reading.source import Source as Source
from ..reading.table import rows_where
from ..reading.unused_columns import UnusedColumns
from ..validation import Progress
from ..wording.audience import Option
from ..wording.findings import Finding
from ..wording.text import listed, quoted
from .options import OWN_S as OWN_S
from .options import FitOptions as FitOptions
from .results import Analysis, standard_state

_FAR_MORE = 2  # times as many readings
# The findings that a drift shape which is not fitted would cause.
_SIGNS_OF_DRIFT = {"correlation", "drift-left", "shared-error", "sigma-too-small", "blocks-or-cycle"}


def _in_rows(finding: Finding, run: Run, result: Estimate, reading: ReadOptions) -> Finding:
    """A finding of `estimate`, with the file's rows for its readings and the analysis's options for its remedy."""

    def rows(indices: Iterable[int]) -> list[int]:
        return list(dict.fromkeys(run.rows[list(indices)].tolist()))

    remedy, outcome = dict(finding.remedy), finding.outcome
    if finding.kind == "other-states" and remedy and "state" in run.columns:
        pair, (column,) = finding.figures["pair"], run.columns["state"]
        others = [condition for condition in reading.where if condition.partition("=")[0].strip() != column]
        remedy = {"where": [*others, *(f"{column}={state}" for state in pair)], "pair": pair, "p": result.p}
        if run.times is None:  # the rows that go took time too
            remedy["time"] = [ROWS]
        outcome = None
    if "exclude" in remedy:
        remedy["exclude"] = sorted(rows([*run.excluded, *remedy["exclude"]]))
    if "shapes" in remedy:
        remedy = {"drift_column": list(remedy["shapes"])}
    if "times" in remedy:
        remedy, outcome = {"time": [NO_COLUMN]}, None
    if "sigma" in remedy and run.sigma is not None:
        remedy["sigma_column"] = ""
    if "sigma" in remedy and run.planned and run.planned.sigma:
        remedy["sigma"] = OWN_S
    return replace(finding, remedy=remedy, outcome=outcome, rows=tuple(rows(finding.indices)))


def _about_default_pair(result: Estimate, run: Run) -> Iterator[Finding]:
    """Finds a default pair that is probably not the one meant, as when the first states are steps of a ramp."""
    counts = Counter(dict(zip(result.series.labels, np.bincount(result.series.codes).tolist(), strict=True)))
    own = [counts[state] for state in result.pair]
    (most, _), (second, its_count) = counts.most_common(2)
    if its_count >= max(_FAR_MORE * min(own), min(own) + OFTEN):
        most_read = [state for state in counts if state in (most, second)]
        yield Finding("minor-pair", {"pair": result.pair, "counts": own, "most_read": most_read}, {"pair": most_read})
    elif result.series.has_bracketed_samples and min(own) > 1 and "state" in run.columns:
        yield Finding("samples-passed-over", {"column": run.columns["state"][0], "pair": result.pair})


def _about_options(result: Estimate, run: Run, fitting: FitOptions) -> Iterator[Finding]:
    series = result.series
    is_told = any(finding.kind == "shared-error" for finding in result.findings)
    if series.sequence is not None and not is_told:
        longest = int(series.visit_lengths().max())
        if longest > SHORT_VISIT:
            yield Finding("long-visits", {"longest": longest}, {"average_visits": True})
    if fitting.pair is None and series.has_more_states:
        yield from _about_default_pair(result, run)
    if run.unit and fitting.unit not in ("", run.unit):
        yield Finding("unit-ignored", {"own": run.unit, "given": fitting.unit}, is_note=True)


def _about_idle_options(file: Source, reading: ReadOptions, run: Run) -> Iterator[Finding]:
    is_workbook = file.data.startswith(workbook.SIGNATURES)
    idle = {
        "sheet": (not is_workbook, "this is no workbook"),
        "delimiter": (is_workbook, "this is a workbook"),
        "date_order": ("time" not in run.columns, "no column of times is used"),
        "labels": ("state" not in run.columns, "no column of states is used"),
        "blank_lines": ("state" in run.columns, "the readings have their own labels"),
    }
    for option, (is_idle, why) in idle.items():
        if is_idle and getattr(reading, option):
            yield Finding("idle-option", {"option": option, "why": why}, is_note=True)


def states_of(run: Run) -> Counter[str]:
    """Counts the readings of each state, in the order of the file's rows, even if that is not the order of time."""
    states = run.states or "AB"
    if run.states and run.is_resorted:
        states = [run.states[i] for i in np.argsort(run.rows)]
    return Counter(filter(None, states))


def _chosen_pair(pair: Sequence[str] | None, run: Run) -> list[str] | None:
    counts = states_of(run)
    if pair is not None:
        labels = {label_key(label): label for label in counts}
        return [name if name in counts else labels.get(label_key(name), name) for name in pair]
    standard = standard_state(counts)
    if standard and 1 in counts.values():
        return [next(label for label in counts if label != standard), standard]
    rare = [label for label in list(counts)[:2] if counts[label] == 1]
    if rare and len(counts) > 2 and max(counts.values()) >= OFTEN:
        question = f"State {quoted(rare[0])} occurs only once and may be a slip. Which two states are to be compared?"
        raise AmbiguousFileError(question, "pair", list(counts))
    return list(counts)[:2] if run.is_resorted else None


def _points_to_fit(run: Run, per_visit: int) -> int:
    read = list(compress(run.states or cycle("AB"), np.isfinite(run.readings)))
    return len(read) if per_visit == 1 else len(list(groupby(read)))


def _as_planned(fitting: FitOptions, run: Run) -> FitOptions:
    """Fills in the options that the user has not given from the run sheet, if the file is one."""
    recipe = run.planned
    if recipe is None:
        return fitting
    taken = []
    if fitting.p is None and recipe.p:
        if recipe.p < _points_to_fit(run, recipe.per_visit) - len(run.shapes):
            fitting = replace(fitting, p=recipe.p)
            taken.append(f"p = {recipe.p}")
        else:
            run.findings.append(Finding("sheet-order", {"p": recipe.p}))
    if fitting.skip is None and recipe.skip:
        fitting = replace(fitting, skip=recipe.skip)
        taken.append(f"{recipe.skip} skipped in each visit")
    if recipe.per_visit > 1 and not fitting.average_visits:
        fitting = replace(fitting, average_visits=True)
        taken.append("visits averaged")
    if recipe.sigma and fitting.sigma is None and run.sigma is None and fitting.noise == "white":
        fitting = replace(fitting, sigma=recipe.sigma)
        taken.append(f"σ = {recipe.sigma}")
    if recipe.planned_s and fitting.planned_s is None:
        fitting = replace(fitting, planned_s=recipe.planned_s)
    if taken:
        run.notes.append(f"As the run sheet plans: {listed(taken)}.")
    return fitting


def analyse_one(
    file: Source, reading: ReadOptions, fitting: FitOptions, table_of: Callable[[Source], Table], progress: Progress
) -> Analysis:
    """Analyses a file that is one run."""
    check_options(reading, fitting, has_runs=False)
    table = rows_where(table_of(file), reading.where)
    roles = choose_roles(table, reading, fitting.pair_labels)
    run, layout = read_with_roles(table, reading, roles, fitting.pair_labels), table.description
    unused = UnusedColumns(table, roles.unused, reading, [run], [()])
    del table
    analysis = fit_run(file, reading, fitting, layout, run, progress)
    return replace(analysis, findings=(*about_columns(unused, [analysis]), *analysis.findings))


def check_options(reading: ReadOptions, fitting: FitOptions, has_runs: bool) -> None:
    if fitting.basis and not has_runs:
        raise FileError(
            Option("basis"),
            " needs more than one run. Give several files, or a column that tells runs apart with ",
            Option("group"),
            ".",
        )
    if reading.sigma_column and fitting.sigma not in (None, OWN_S):
        raise ValueError("Give either one σ for all readings or a column of them, not both.")


def about_columns(unused: UnusedColumns, analyses: Sequence[Analysis]) -> list[Finding]:
    """Tests the unused columns. Measured ones are tried as drift shapes only if the residuals may wander."""
    if analyses[0].run.planned:
        return []
    fitting, results = analyses[0].fit_options, [analysis.result for analysis in analyses]
    has_drift_left = any(finding.kind in _SIGNS_OF_DRIFT for result in results for finding in result.findings)
    findings = unused.findings(
        is_ratio=fitting.ratio,
        noises=np.array([result.s for result in results]),
        skip=fitting.skip or 0,
        outlier_rows=[row for analysis in analyses for row in analysis.outlier_rows],
        has_pair=fitting.pair is not None,
        p=results[0].p if has_drift_left or fitting.noise == "auto" else None,
    )
    return list(findings)


def _estimate(run: Run, fitting: FitOptions) -> Estimate:
    sigma: Any = None if fitting.sigma == OWN_S else fitting.sigma
    try:
        return estimate(
            run.readings,
            fitting.p,
            states=None if run.pattern else run.states,
            pattern=run.pattern,
            times=run.times,
            pair=_chosen_pair(fitting.pair, run),
            sigma=sigma if run.sigma is None else run.sigma,
            noise=fitting.noise,
            shapes=run.shapes,
            average_visits=fitting.average_visits,
            skip=fitting.skip or 0,
            resolution=fitting.resolution,
            ratio=fitting.ratio,
            planned_s=fitting.planned_s,
        )
    except NotPositiveError as error:
        in_row = NotPositiveError(f"Row {run.rows[error.index]}", error.reading, error.index)
        raise FileError(in_row) from None


def fit_run(
    file: Source,
    reading: ReadOptions,
    fitting: FitOptions,
    layout: str,
    run: Run,
    progress: Progress = validation.no_progress,
) -> Analysis:
    progress(0.6)
    fitting = _as_planned(fitting, run)
    result = _estimate(run, fitting)
    of_fit = (_in_rows(finding, run, result, reading) for finding in result.findings)
    of_options = [*_about_options(result, run, fitting), *_about_idle_options(file, reading, run)]
    return Analysis(
        file,
        reading,
        fitting,
        layout,
        run,
        result,
        diagnostics.by_order(result, lambda done: progress(0.65 + 0.3 * done)),
        diagnostics.drift_test(result),
        diagnostics.published_drift_test(result),
        diagnostics.segments(result, fitting.segment_length),
        result.outliers,
        diagnostics.order_test(result),
        findings=(*run.findings, *of_fit, *of_options),
    )
