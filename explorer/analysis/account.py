"""The whole account of an analysis: its statistics, how its file was read, and how to repeat it."""

from collections.abc import Iterator

import numpy as np

from ..estimator import Difference, Estimate
from ..reading.vocabulary import split_name
from ..wording.document import Block, Code, Heading, TextTable
from ..wording.result_text import distance_text, fraction_text, pair_name, size_text, value_text
from ..wording.text import cancelled, counted, plus_minus, quoted
from .checklist import about_segments
from .options import python_call
from .results import Analysis, AnyAnalysis, against

_MOST_LISTED = 100
_MOST_STATES_PAIRED = 10  # whose 45 differences can all be listed


def value_names(is_ratio: bool) -> list[str]:
    return ["States", *(["Ratio", "Ratio − 1"] if is_ratio else ["Difference"])]


def value_cells(result: Difference, unit: str) -> list[str]:
    return [pair_name(result), value_text(result, unit), *([distance_text(result)] if result.is_ratio else [])]


def coefficient(analysis: Analysis, shape: str) -> str:
    if not (found := analysis.result.coefficients.get(shape)):
        return "not fitted"
    per = f"per {split_name(shape)[1] or 'unit'}"
    if analysis.result.is_ratio:
        return f"{fraction_text(found.value, found.uncertainty)} {per}"
    return f"{plus_minus(found.value, found.uncertainty, analysis.unit)} {per}"


def _all_pairs(result: Estimate, standard: object, unit: str) -> Iterator[Block]:
    """A table of the differences of all states, with the standard, or else state B, always second."""
    states, second = len(result.series.labels), result.pair[1] if standard is None else standard
    shown = against(result, second)
    if standard is None and states <= _MOST_STATES_PAIRED:
        yield Heading(f"All pairs of the {states} states")
        shown = [each.reversed() if each.pair[0] == second else each for each in result.differences]
    else:
        yield Heading(f"Each state against {second}")
    yield TextTable(value_names(result.is_ratio), [value_cells(each, unit) for each in shown])
    yield "These share their states, and so are correlated. To carry several on, take their covariance too."


def statistics(analysis: Analysis) -> Iterator[Block]:
    result, unit = analysis.result, analysis.unit
    if result.series.has_more_states:
        yield from _all_pairs(result, analysis.standard, unit)
    yield Heading("Is there drift?")
    yield analysis.drift_test.verdict if analysis.drift_test else "These readings are too few, or too exact, to tell."
    if analysis.published_drift_test:
        yield analysis.published_drift_test.verdict
    yield Heading("Is the order high enough?")
    if analysis.order_test:
        yield analysis.order_test.verdict
    rows = [[str(p), cancelled(p), value_text(d, unit)] for p, d in analysis.by_order.items()]
    yield TextTable(["p", "Cancels", pair_name(result)], rows, list(analysis.by_order).index(result.p))
    yield analysis.settling
    yield about_segments(result, analysis.segments, analysis.fit_options.segment_length, unit).details


def _left_out(analysis: Analysis) -> list[list[str]]:
    """The rows that were left out, with the reasons. Neighbours with the same reason share a line."""
    spans: list[tuple[int, int, str]] = []
    for row, why in analysis.run.left_out.items():
        first = row
        if spans and spans[-1][1:] == (row - 1, why):
            first, _, _ = spans.pop()
        spans.append((first, row, why))
    return [[f"{first}–{last}" if last > first else str(first), why] for first, last, why in spans]


def how_it_was_read(analysis: Analysis, *, complete: bool = False) -> Iterator[Block]:
    run = analysis.run
    used = run.rows[~np.isnan(run.readings)]
    first, last = used.min(), used.max()
    roles = "; ".join(f"{role}: {', '.join(names)}" for role, names in run.columns.items())
    spacing = [] if run.times is not None else ["The readings are taken as evenly spaced."]
    yield f"{analysis.source.name}: {analysis.layout}. Columns — {roles}."
    yield " ".join([f"{counted(len(used), 'reading')} used, from rows {first} to {last}.", *run.notes, *spacing])
    rows = _left_out(analysis)
    if not rows:
        yield "No row was left out."
        return
    yield TextTable(["Row left out", "Why"], rows if complete else rows[:_MOST_LISTED])
    if len(rows) > _MOST_LISTED and not complete:
        yield f"{len(rows) - _MOST_LISTED:,} more are listed in the HTML report and in --json."


def _each_run(analysis: AnyAnalysis) -> Iterator[Block]:
    runs, group, has_files = list(analysis.each_run()), analysis.read_options.group, len(analysis.sources) > 1
    shapes = list(analysis.first_run.run.shapes)
    if not (group or has_files or shapes):
        return
    rows = [
        [*labels, f"{a.result.n:,}", str(a.result.p), value_text(a.result, a.unit)]
        + [size_text(a.result.s, a.unit, a.result.is_ratio) if a.result.dof else "none"]
        + [coefficient(a, shape) for shape in shapes]
        for labels, a in runs
    ]
    run_name = ", ".join(filter(None, ["file" if has_files else "", group]))
    name = pair_name(analysis.result) if analysis.result else "Result"
    yield Heading("Each run")
    yield TextTable([*analysis.label_columns, *filter(None, [run_name]), "N", "p", name, "s", *shapes], rows)


def account(analysis: AnyAnalysis, *, complete: bool = False) -> Iterator[Block]:
    """The statistics, and how the file was read: for every run if `complete`, and else for the first."""
    runs = list(analysis.each_run())
    yield from statistics(analysis.first_run) if analysis.first_run is analysis else _each_run(analysis)
    for labels, run in runs if complete else runs[:1]:
        yield Heading(f"How the rows of {quoted(', '.join(labels))} were read" if labels else "How the file was read")
        yield from how_it_was_read(run, complete=complete)
    if len(runs) > 1 and not complete:
        yield f"The HTML report and the JSON describe the other {len(runs) - 1:,} in the same way."


def how_to_repeat(analysis: AnyAnalysis, *, has_command: bool = True) -> list[Block]:
    call = python_call([source.name for source in analysis.sources], analysis.read_options, analysis.fit_options)
    command: list[Block] = ["On the command line:", Code(analysis.command)] if has_command else []
    return [*command, "In Python, after import explorer:", Code(call)]
