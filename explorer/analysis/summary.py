"""An analysis in words."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from ..diagnostics import is_settled, settling_order
from ..estimator import Difference, Estimate
from ..reading.options import as_ranges, written_ranges
from ..reading.words import split_name
from ..validation import AUTO_ORDER
from ..wording.audience import COMMAND, Audience
from ..wording.document import Block, Code, Heading, Headline, Note, Table, as_html, brief_of, html_of
from ..wording.findings import as_blocks
from ..wording.results import (
    distance_text,
    fraction_text,
    interval_sentence,
    interval_text,
    pair_name,
    quantity,
    size_text,
    value_text,
)
from ..wording.text import cancelled, counted, listed, number, order_phrase, plus_minus, quoted
from .command import python_call
from .export import as_dict as as_dict  # a released name
from .pipeline import OWN_S, Analysis, standard_state
from .runs import Breakdown, Runs, each_run

_MOST_LISTED = 100
_MOST_STATES_PAIRED = 10  # whose 45 differences can all be listed
_DOF_FOR_COLOUR = 40


def _is_lettered(result: Difference) -> bool:
    """Whether the states' own names are A or B, so that calling them A and B would confuse."""
    return bool({str(label).upper() for label in result.pair} & {"A", "B"})


def headline(analysis: Analysis | Runs | Breakdown) -> list[tuple[str, str]]:
    if isinstance(analysis, Breakdown):  # no one number stands for its results
        return []
    result, unit, name = analysis.result, analysis.unit, pair_name(analysis.result)
    short = name if _is_lettered(result) else quantity("A", "B", result.is_ratio)
    first = name if _is_lettered(result) else f"{short} = {name}", value_text(result, unit)
    if result.is_ratio:
        return [first, (f"{short} − 1", distance_text(result))]
    return [first, (f"η = ({short})/2", plus_minus(result.signal, result.signal_uncertainty, unit))]


def _interval(result: Difference, unit: str, wider: Difference | None = None) -> str:
    return interval_sentence(pair_name(result), result, unit, wider)


def _size(analysis: Analysis | Runs) -> str:
    if isinstance(analysis, Runs):
        return counted(len(analysis.analyses), "run")
    return f"N = {analysis.result.n:,}, p = {analysis.result.p}"


def _value_names(is_ratio: bool) -> list[str]:
    return ["Ratio", "Ratio − 1"] if is_ratio else ["Difference"]


def _value_cells(result: Difference, unit: str) -> list[str]:
    return [pair_name(result), value_text(result, unit), *([distance_text(result)] if result.is_ratio else [])]


def _each_result(breakdown: Breakdown) -> list[Block]:
    def cells(each: Analysis | Runs) -> list[str]:
        return [*_value_cells(each.result, each.unit), interval_text(each.result, each.unit), _size(each)]

    values = _value_names(breakdown.fit_options.ratio)
    return [
        f"One result for each {' and '.join(breakdown.columns)}, fitted alone. The ± is one standard uncertainty, and "
        "order p cancels drift of degree below p.",
        Table(
            [*breakdown.columns, "States", *values, "95 % interval", "Fitted"],
            [[*labels, *cells(analysis)] for labels, analysis in breakdown.analyses.items()],
        ),
    ]


def _basis(analysis: Analysis, audience: Audience) -> str:
    """Where the uncertainty comes from."""
    result, run = analysis.result, analysis.run
    if run.sigma is not None:
        return f"from the σ in column {run.columns['σ'][0]}"
    if result.series.sigma is not None:
        if not run.planned or run.planned.sigma != analysis.fit_options.sigma:
            return "from the given σ"
        own_s = f" (for the run's own s, give {audience.option('sigma', OWN_S)})" if result.dof > 1 else ""
        return f"from the run sheet's σ{own_s}"
    freedom = f"{result.effective_dof:,.0f} effective degrees of freedom"
    if result.noise == "auto":
        short = "; a run this short shows little of that, so the result leans towards white noise"
        return f"for the kind of noise that the residuals show, with {freedom}{short * (result.dof < _DOF_FOR_COLOUR)}"
    if result.noise == "by-state":
        return f"from each state's own s, with {freedom}"
    return f"for white noise of s = {size_text(result.s, analysis.unit, result.is_ratio)}"


def _one_run(analysis: Analysis, audience: Audience) -> list[Block]:
    result = analysis.result
    first, second = result.pair
    states = f"State A is {first} and state B is {second}."
    if _is_lettered(result):
        states = f"The result is state {first} {'over' if result.is_ratio else 'minus'} state {second}."
    points = counted(result.n, "visit mean" if analysis.fit_options.average_visits else "reading")
    dof = counted(result.dof, "degree of freedom", "degrees of freedom")
    fit = f"{states} The fit of {points} at {order_phrase(result.p, result.is_order_chosen)} leaves {dof}."
    if math.isnan(result.difference_uncertainty):
        return [fit]
    basis = _basis(analysis, audience)
    if step := result.series.resolution:
        basis += f", and for rounding to steps of {number(step, 6, analysis.reading_unit)}"
    return [fit, _interval(result, analysis.unit), f"The ± is one standard uncertainty, {basis}."]


def _coefficient(analysis: Analysis, shape: str) -> str:
    if not (found := analysis.result.coefficients.get(shape)):
        return "not fitted"
    per = f"per {split_name(shape)[1] or 'unit'}"
    if analysis.result.is_ratio:
        return f"{fraction_text(found.value, found.uncertainty)} {per}"
    return f"{plus_minus(found.value, found.uncertainty, analysis.unit)} {per}"


def _excluded(runs: Iterable[Analysis], name_files: bool) -> str:
    rows: dict[str, list[int]] = defaultdict(list)
    for analysis in runs:
        rows[analysis.source.name] += analysis.run.rows[list(analysis.run.excluded)].tolist()
    spans = {name: [written_ranges([span]) for span in as_ranges(own)] for name, own in rows.items() if own}
    return "; ".join(f"row {listed(own)}" + (f" of {name}" if name_files else "") for name, own in spans.items())


def _choices(analysis: Analysis | Runs | Breakdown) -> Iterator[str]:
    """What the user has done to the readings, which anyone who relies on the result should know."""
    runs = [run for _, run in each_run(analysis)]
    states = max(len(run.result.levels) for run in runs)
    if states > 2 and analysis.fit_options.pair is None:
        yield f"No pair was chosen, so two were taken from the file's {states} states."
    if analysis.fit_options.ratio:
        yield "The logarithms are fitted, so it is the gain's drift that the order cancels."
        yield "Any offset in the readings themselves must be subtracted first."
    if analysis.fit_options.p == AUTO_ORDER and not isinstance(analysis, Analysis):
        yield "Each order is chosen from the readings that it fits."
    if excluded := _excluded(runs, name_files=len(analysis.sources) > 1):
        yield f"Excluded on request: {excluded}."
    if skip := runs[0].fit_options.skip:
        yield f"Each visit loses its first {counted(skip, 'reading')}."
    if isinstance(analysis, Analysis):
        for shape in analysis.result.coefficients:
            yield f"The drift shape {shape} is fitted too, at {_coefficient(analysis, shape)}."
    elif shapes := list(runs[0].run.shapes):
        yield f"Each run is also fitted with the drift shape {listed(shapes)}; its coefficients are listed below."


def answer(analysis: Analysis | Runs | Breakdown, audience: Audience = COMMAND) -> list[Block]:
    if isinstance(analysis, Breakdown):
        blocks = _each_result(analysis)
    elif isinstance(analysis, Runs):
        result = analysis.result
        freedom = (
            f", on {number(result.effective_dof)} degrees of freedom" if 0 < result.effective_dof < math.inf else ""
        )
        standard = f"The ± is one standard uncertainty{freedom}."
        blocks = [_interval(result, result.unit, result.wider), standard, result.verdict]
    else:
        blocks = _one_run(analysis, audience)
    return [*blocks, *_choices(analysis)]


def note(analysis: Analysis | Runs | Breakdown) -> list[Block]:
    text = analysis.fit_options.note.strip()
    return [Note(f"Note: {text}")] if text else []


def settling(analysis: Analysis) -> str:
    """What the result at each order shows, in a way that squares with the order test and the findings."""
    result, results, test = analysis.result, analysis.by_order, analysis.order_test
    used = result.p
    is_enough = is_settled(results, used)
    if is_enough is None:
        return "No higher order can be tried on these readings."
    if test and not test.passed:
        shift = max(abs(other.difference - result.difference) for p, other in results.items() if p > used)
        moved = f"they move the result by up to {size_text(shift, analysis.unit, result.is_ratio)}"
        if is_enough and shift <= result.difference_uncertainty:
            return f"Higher orders fit better, but {moved}, which is within its uncertainty. So p = {used} will do."
        return f"Higher orders fit better than p = {used}, and {moved}."
    if not is_enough:
        return f"The next orders add nothing significant, but still higher ones fit better than p = {used}."
    text = f"The result settles at p = {settling_order(results)}: higher orders add nothing significant."
    if any(finding.kind == "correlation" and finding.figures["correlation"] > 0 for finding in result.findings):
        text += " What is left in the residuals is therefore too quick for a polynomial, as wander or a cycle is."
    return text


def _segments(analysis: Analysis) -> str:
    parts = analysis.segments
    length = analysis.fit_options.segment_length
    if parts is None and length:
        return f"Fewer than two segments of {length:,} can be fitted. Try another length."
    if parts is None or (parts.dof <= 1 and not length):
        return "The run is too short to cut into enough segments."
    whole = analysis.result.with_figures(2 * parts.signal, 2 * parts.signal_uncertainty, parts.dof)
    value = value_text(whole, analysis.unit)
    return (
        f"Cut into {len(parts.signals):,} segments of {parts.length:,}, each fitted alone, the run gives "
        f"{pair_name(analysis.result)} = {value}, with the uncertainty from the segments' scatter, on "
        f"{counted(parts.dof, 'degree of freedom', 'degrees of freedom')}. {_interval(whole, analysis.unit)}"
    )


def _all_pairs(result: Estimate, unit: str) -> Iterator[Block]:
    """With the standard, or else state B, always as the second of a pair."""
    series, shown = result.series, list(result.differences)
    standard = standard_state(dict(zip(series.labels, np.bincount(series.codes).tolist(), strict=True)))
    second = result.pair[1] if standard is None else standard
    if standard is None and len(series.labels) <= _MOST_STATES_PAIRED:
        yield Heading(f"All pairs of the {len(series.labels)} states")
    else:
        yield Heading(f"Each state against {second}")
        shown = [each for each in shown if second in each.pair]
    shown = [each.reversed() if each.pair[0] == second else each for each in shown]
    yield Table(["States", *_value_names(result.is_ratio)], [_value_cells(each, unit) for each in shown])
    yield "These share their states, and so are correlated. To carry several on, take their covariance too."


def checks(analysis: Analysis) -> Iterator[Block]:
    result, unit = analysis.result, analysis.unit
    if result.series.has_more_states:
        yield from _all_pairs(result, unit)
    yield Heading("Is there drift?")
    yield analysis.drift_test.verdict if analysis.drift_test else "These readings are too few, or too exact, to tell."
    if analysis.published_drift_test:
        yield analysis.published_drift_test.verdict
    yield Heading("Is the order high enough?")
    if analysis.order_test:
        yield analysis.order_test.verdict
    rows = [[str(p), cancelled(p), value_text(d, unit)] for p, d in analysis.by_order.items()]
    yield Table(["p", "Cancels", pair_name(result)], rows, list(analysis.by_order).index(result.p))
    yield settling(analysis)
    yield _segments(analysis)


def _left_out(analysis: Analysis) -> list[list[str]]:
    """Neighbouring rows with the same reason share a line."""
    spans: list[tuple[int, int, str]] = []
    for row, why in analysis.run.left_out.items():
        first = row
        if spans and spans[-1][1:] == (row - 1, why):
            first, _, _ = spans.pop()
        spans.append((first, row, why))
    return [[f"{first}–{last}" if last > first else str(first), why] for first, last, why in spans]


def account(analysis: Analysis, *, complete: bool = False) -> Iterator[Block]:
    """How the file was read."""
    run = analysis.run
    used = run.rows[~np.isnan(run.readings)]
    first, last = used.min(), used.max()
    roles = "; ".join(f"{role}: {', '.join(names)}" for role, names in run.columns.items())
    spacing = [] if run.times is not None else ["The readings are taken as evenly spaced."]
    yield Heading("How the file was read")
    yield f"{analysis.source.name}: {analysis.layout}. Columns — {roles}."
    yield " ".join([f"{counted(len(used), 'reading')} used, from rows {first} to {last}.", *run.notes, *spacing])
    rows = _left_out(analysis)
    if not rows:
        yield "No row was left out."
        return
    yield Table(["Row left out", "Why"], rows if complete else rows[:_MOST_LISTED])
    if len(rows) > _MOST_LISTED and not complete:
        yield f"{len(rows) - _MOST_LISTED:,} more are listed in the HTML report and in --json."


def answer_as_paragraph(analysis: Analysis | Runs | Breakdown, audience: Audience) -> list[Block]:
    blocks = answer(analysis, audience)
    return [" ".join(text for text in blocks if isinstance(text, str)), *(b for b in blocks if not isinstance(b, str))]


@brief_of.register
def brief(analysis: Analysis | Runs | Breakdown) -> list[Block]:
    """The answer and the warnings, for the analysis's own audience."""
    values = [Headline(f"{name} = {value}") for name, value in headline(analysis)]
    words = answer_as_paragraph(analysis, analysis.audience)
    return [*values, *words, *note(analysis), *as_blocks(analysis.findings, analysis.audience)]


def details(analysis: Analysis | Runs | Breakdown, *, complete: bool = False, has_command: bool = True) -> list[Block]:
    """All that follows the answer."""
    call = python_call([source.name for source in analysis.sources], analysis.read_options, analysis.fit_options)
    repeat: list[Block] = [Heading("To repeat this analysis")]
    if has_command:
        repeat += ["On the command line:", Code(analysis.command)]
    repeat += ["In Python, after import explorer:", Code(call)]
    if isinstance(analysis, Analysis):
        return [*checks(analysis), *account(analysis, complete=complete), *repeat]
    runs, options = list(each_run(analysis)), analysis.read_options
    has_runs, shapes = options.group or len(analysis.sources) > 1, list(runs[0][1].run.shapes)
    blocks: list[Block] = []
    if has_runs or shapes:
        name = pair_name(analysis.result) if isinstance(analysis, Runs) else "Result"
        run_name = ", ".join(filter(None, ["file" * (len(analysis.sources) > 1), options.group]))
        rows = [
            [*labels, f"{a.result.n:,}", str(a.result.p), value_text(a.result, a.unit)]
            + [size_text(a.result.s, a.unit, a.result.is_ratio) if a.result.dof else "none"]
            + [_coefficient(a, shape) for shape in shapes]
            for labels, a in runs
        ]
        header = [*getattr(analysis, "columns", ()), *filter(None, [run_name]), "N", "p", name, "s", *shapes]
        blocks += [Heading("Each run"), Table(header, rows)]
    for labels, run in runs if complete else runs[:1]:
        blocks += [Heading(f"How the rows of {quoted(', '.join(labels))} were read")]
        blocks += list(account(run, complete=complete))[1:]
    if len(runs) > 1 and not complete:
        blocks.append(f"The HTML report and the JSON describe the other {len(runs) - 1:,} in the same way.")
    return blocks + repeat


@html_of.register
def _with_folded_checks(analysis: Analysis | Runs | Breakdown) -> str:
    folded = as_html(details(analysis, has_command=False))
    title = "<summary>The checks, and how the data were read</summary>"
    return f"{as_html(brief(analysis))}<details>{title}{folded}</details>"
