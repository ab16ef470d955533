"""An analysis in a few lines. The page, the report, a notebook and the command all show this one summary."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..combination import Combined
from ..estimator import Difference
from ..reading import ReadOptions
from ..reading.implicit_states import UNWRITTEN_STATES
from ..reading.options import as_ranges, written_ranges
from ..validation import AUTO_ORDER
from ..wording.document import Block, Check, Folded, Heading, Headline, Note, TextTable
from ..wording.result_text import (
    distance_text,
    interval_sentence,
    interval_text,
    pair_name,
    quantity,
    size_text,
    value_text,
)
from ..wording.text import counted, degrees_of_freedom, listed, number, order_phrase, plus_minus, quoted
from . import account, checklist
from .export import as_dict as as_dict  # a released name
from .pipeline import OWN_S
from .results import Analysis, AnyAnalysis

_DOF_FOR_COLOUR = 40
_MOST_WORDINGS = 3  # of what was compared, if several files differ in that
_GUESS = " (a guess)"


class Summary(NamedTuple):
    headline: list[tuple[str, str]]  # each a name and its value; empty if no one result stands for the rest
    answer: list[str]  # what the result and its uncertainty mean
    table: list[TextTable]  # one if the answer is several results
    compared: str
    note: list[Note]
    verdict: str
    is_sound: bool
    checks: tuple[Check, ...]

    def blocks(self) -> list[Block]:
        headline = (Headline(f"{name} = {value}") for name, value in self.headline)
        checked = Heading(f"What was checked. {self.verdict}")
        return [*headline, *self.answer, *self.table, self.compared, *self.note, checked, *self.checks]


def _is_lettered(result: Difference) -> bool:
    """Whether the states' own names are A or B, so that calling them A and B would confuse."""
    return bool({str(label).upper() for label in result.pair} & {"A", "B"})


def _headline(result: Difference, unit: str) -> list[tuple[str, str]]:
    name = pair_name(result)
    short = name if _is_lettered(result) else quantity("A", "B", result.is_ratio)
    first = name if _is_lettered(result) else f"{short} = {name}", value_text(result, unit)
    if result.is_ratio:
        return [first, (f"{short} − 1", distance_text(result))]
    return [first, (f"η = ({short})/2", plus_minus(result.signal, result.signal_uncertainty, unit))]


def fitted(analysis: AnyAnalysis) -> str:
    run = analysis.first_run
    if run is analysis:
        return f"N = {run.result.n:,}, p = {run.result.p}"
    return counted(len(list(analysis.each_run())), "run")


def _table(analysis: AnyAnalysis) -> TextTable:
    has_labels = bool(analysis.label_columns)  # otherwise all the rows come from one fit
    header = [*analysis.label_columns, *account.value_names(analysis.fit_options.ratio), "95 % interval"]
    rows = []
    for labels, result, own in analysis.table:
        rows.append([*labels, *account.value_cells(result, own.unit), interval_text(result, own.unit)])
        if has_labels:
            rows[-1].append(fitted(own))
    return TextTable([*header, "Fitted"] if has_labels else header, rows)


def _basis(analysis: Analysis) -> str:
    """Where the uncertainty comes from."""
    result, run = analysis.result, analysis.run
    if run.sigma is not None:
        return f"from the σ in column {run.columns['σ'][0]}"
    if result.series.sigma is not None:
        if not run.planned or run.planned.sigma != analysis.fit_options.sigma:
            return "from the given σ"
        own_s = f" (for the run's own s, give {analysis.audience.option('sigma', OWN_S)})" if result.dof > 1 else ""
        return f"from the run sheet's σ{own_s}"
    freedom = f"{result.effective_dof:,.0f} effective degrees of freedom"
    if result.noise == "auto":
        if result.dof < _DOF_FOR_COLOUR:
            freedom += "; a run this short shows little of that, so the result leans towards white noise"
        return f"for the kind of noise that the residuals show, with {freedom}"
    if result.noise == "by-state":
        return f"from each state's own s, with {freedom}"
    return f"for white noise of s = {size_text(result.s, analysis.unit, result.is_ratio)}"


def _one_run(analysis: Analysis, tells_pair: bool) -> list[str]:
    result = analysis.result
    first, second = result.pair
    states = f"State A is {first} and state B is {second}."
    if _is_lettered(result):
        states = f"The result is state {first} {'over' if result.is_ratio else 'minus'} state {second}."
    points = counted(result.n, "visit mean" if analysis.fit_options.average_visits else "reading")
    dof = degrees_of_freedom(result.dof)
    fit = f"{states} The fit of {points} at {order_phrase(result.p, result.is_order_chosen)} leaves {dof}."
    if math.isnan(result.difference_uncertainty):
        return [fit]
    basis = _basis(analysis)
    if step := result.series.resolution:
        basis += f", and for rounding to steps of {number(step, 6, analysis.reading_unit)}"
    interval = interval_sentence(pair_name(result), result, analysis.unit)
    meaning = f"The ± is one standard uncertainty, {basis}."
    return [fit, interval, meaning] if tells_pair else [meaning]


def _several_runs(result: Combined) -> list[str]:
    freedom = f", on {number(result.effective_dof)} degrees of freedom" if 0 < result.effective_dof < math.inf else ""
    interval = interval_sentence(pair_name(result), result, result.unit, result.wider)
    return [interval, f"The ± is one standard uncertainty{freedom}.", result.verdict]


def _answer(analysis: AnyAnalysis, tells_pair: bool) -> list[str]:
    if analysis.label_columns:
        return [
            f"One result for each {' and '.join(analysis.label_columns)}, fitted alone. The ± is one standard "
            "uncertainty, and order p cancels drift of degree below p."
        ]
    run = analysis.first_run
    if run is not analysis:
        return _several_runs(analysis.result)
    of_table = [f"The table has each sample against the standard, {run.standard}."] if run.table else []
    return [*_one_run(run, tells_pair), *of_table]


def _source_of_states(analysis: Analysis, given: ReadOptions) -> str:
    columns, pattern = analysis.run.columns, analysis.run.pattern
    if "state" in columns:
        return f"from {quoted(columns['state'][0])}{'' if given.state else _GUESS}"
    if len(columns["reading"]) > 1:
        return f"side by side{'' if given.value else _GUESS}"
    if pattern:
        return f"in the pattern {pattern}"
    if given.state in UNWRITTEN_STATES:
        return f"from the {given.state} between the blocks"
    if given.state:
        return "taken to alternate"
    why = "no column seems to hold labels" if "not used" in columns else "the file has no labels"
    return f"taken to alternate, since {why}{_GUESS}"


def _compared(analysis: Analysis, given: ReadOptions, names_pair: bool) -> str:
    run = analysis.run
    is_sure = given.value or (run.columns.keys() == {"reading"} and len(run.columns["reading"]) == 1)
    readings = f"Readings from {listed(list(map(quoted, run.columns['reading'])))}{'' if is_sure else _GUESS}."
    pair = " and ".join(map(str, analysis.result.pair)) + " " if names_pair else ""
    if "time" in run.columns:
        time = f"from {listed(list(map(quoted, run.columns['time'])))}"
    else:
        time = "taken as evenly spaced" if run.times is None else "from the numbers of the rows"
    states = f"States {pair}{_source_of_states(analysis, given)}."
    text = f"{readings} {states} Time {time}{'' if given.time else _GUESS}."
    return text.replace(_GUESS, "") if run.planned else text  # a run sheet's columns are our own


def _excluded(runs: Iterable[Analysis], name_files: bool) -> str:
    rows: dict[str, list[int]] = defaultdict(list)
    for analysis in runs:
        rows[analysis.source.name] += analysis.run.rows[list(analysis.run.excluded)].tolist()
    texts = []
    for name, own in rows.items():
        if spans := [written_ranges([span]) for span in as_ranges(own)]:
            where = f" of {name}" if name_files else ""
            texts.append(f"{'rows' if len(set(own)) > 1 else 'row'} {listed(spans)}{where}")
    return "; ".join(texts)


def _choices(analysis: AnyAnalysis) -> Iterator[str]:
    """Says what was done to the readings, such as exclusions, which anyone who relies on the result should know."""
    runs, given, first = [run for _, run in analysis.each_run()], analysis.read_options, analysis.first_run
    if given.where:
        yield f"Only rows where {listed(given.where)}."
    if given.group:
        yield f"Runs from {quoted(given.group)}."
    states = max(len(run.result.levels) for run in runs)
    if states > 2 and analysis.fit_options.pair is None and not (first is analysis and analysis.table):
        yield f"No pair was chosen, so two were taken from the file's {states} states{_GUESS}."
    if analysis.fit_options.ratio:
        yield "The order cancels a drifting gain. Any offset in the readings must be subtracted first."
    if analysis.fit_options.p == AUTO_ORDER and first is not analysis:
        yield "Each order is chosen from the readings that it fits."
    if excluded := _excluded(runs, name_files=len(analysis.sources) > 1):
        yield f"Excluded on request: {excluded}."
    if skip := first.fit_options.skip:
        yield f"Each visit loses its first {counted(skip, 'reading')}."
    if first is analysis:
        for shape in first.result.coefficients:
            yield f"The drift shape {shape} is fitted too, at {account.coefficient(first, shape)}."
    elif shapes := list(first.run.shapes):
        yield f"Each run is also fitted with the drift shape {listed(shapes)}."


def summarise(analysis: AnyAnalysis, *, table_is_headline: bool = False) -> Summary:
    """The summary, for the analysis's own audience. If a table is to be its headline, no one pair is singled out."""
    has_table, checks, note = bool(analysis.table), analysis.checks, analysis.fit_options.note.strip()
    tells_pair = not (has_table and table_is_headline)
    wordings = dict.fromkeys(_compared(run, analysis.read_options, not has_table) for _, run in analysis.each_run())
    return Summary(
        _headline(analysis.result, analysis.unit) if analysis.result and tells_pair else [],
        _answer(analysis, tells_pair),
        [_table(analysis)] if has_table else [],
        " ".join([listed(list(wordings), _MOST_WORDINGS, " In other runs: "), *_choices(analysis)]),
        [Note(f"Note: {note}")] if note else [],
        *checklist.verdict(checks),
        checks,
    )


def brief(analysis: AnyAnalysis, for_notebook: bool) -> list[Block]:
    """What an analysis shows of itself in Python."""
    blocks = summarise(analysis).blocks()
    if for_notebook:
        whole = [*account.account(analysis), *account.how_to_repeat(analysis, has_command=False)]
        blocks.append(Folded("The whole account", whole))
    return blocks
