"""An analysis in words and as JSON."""

import math
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from .. import __version__
from ..audience import COMMAND, Audience
from ..diagnostics import is_settled, settling_order
from ..estimator import Difference
from ..wording.document import Block, Code, Heading, Headline, Table
from ..wording.findings import as_blocks, as_dicts
from ..wording.findings.files import why_left_out
from ..wording.text import cancelled, counted, number, order_phrase, plus_minus, quoted, rounded
from .command import python_call
from .pipeline import OWN_S, Analysis, standard_state
from .runs import Breakdown, Runs

MOST_JSON_READINGS = 100_000
_MOST_LISTED = 100
_MOST_STATES_PAIRED = 10  # whose 45 differences can all be listed
_DOF_FOR_COLOUR = 40


def pair_name(result: Difference) -> str:
    """Labels that could pass for numbers or sums go in quotation marks."""
    return " − ".join(
        label if re.fullmatch(r"[^\W\d][\w ]*", label) else f"“{label}”" for label in map(str, result.pair)
    )


def _is_lettered(result: Difference) -> bool:
    """Whether the states' own names are A or B, so that calling them A and B would confuse."""
    return bool({str(label).upper() for label in result.pair} & {"A", "B"})


def _value(result: Difference, unit: str) -> str:
    return plus_minus(result.difference, result.difference_uncertainty, unit)


def headline(analysis: Analysis | Runs | Breakdown) -> list[tuple[str, str]]:
    if isinstance(analysis, Breakdown):  # no one number stands for its results
        return []
    result, unit, name = analysis.result, analysis.unit, pair_name(analysis.result)
    difference, halved = (name, name) if _is_lettered(result) else (f"A − B = {name}", "A − B")
    return [
        (difference, _value(result, unit)),
        (f"η = ({halved})/2", plus_minus(result.signal, result.signal_uncertainty, unit)),
    ]


def _limits(result: Difference, unit: str) -> str:
    if math.isnan(result.difference_uncertainty):
        return "none"
    return rounded(result.difference_interval(), result.difference_uncertainty, " to ", unit)


def _interval(result: Difference, unit: str) -> str:
    return f"The 95 % interval of {pair_name(result)} is {_limits(result, unit)}."


def _size(analysis: Analysis | Runs) -> str:
    if isinstance(analysis, Runs):
        return counted(len(analysis.analyses), "run")
    return f"N = {analysis.result.n:,}, p = {analysis.result.p}"


def _each_result(breakdown: Breakdown) -> list[Block]:
    rows = [
        [*labels, pair_name(a.result), _value(a.result, a.unit), _limits(a.result, a.unit), _size(a)]
        for labels, a in breakdown.analyses.items()
    ]
    return [
        f"One result for each {' and '.join(breakdown.columns)}, fitted alone. The ± is one standard uncertainty, and "
        "order p cancels drift of degree below p.",
        Table([*breakdown.columns, "States", "Difference", "95 % interval", "From"], rows),
    ]


def answer(analysis: Analysis | Runs | Breakdown, audience: Audience = COMMAND) -> list[Block]:
    if isinstance(analysis, Breakdown):
        return _each_result(analysis)
    if isinstance(analysis, Runs):
        return [
            _interval(analysis.result, analysis.unit),
            "The ± is one standard uncertainty.",
            analysis.result.verdict_for(audience, analysis.unit),
        ]
    result, unit = analysis.result, analysis.unit
    points = counted(result.n, "visit mean" if analysis.fit_options.average_visits else "reading")
    states = "The result is state {} minus state {}." if _is_lettered(result) else "State A is {} and state B is {}."
    dof = counted(result.dof, "degree of freedom", "degrees of freedom")
    fit = f"{states.format(*result.pair)} The fit of {points} at {order_phrase(result.p)} leaves {dof}."
    if result.series.has_more_states and analysis.fit_options.pair is None:
        fit += f" No pair was chosen, so these two were taken from the file's {len(result.levels)} states."
    if math.isnan(result.difference_uncertainty):
        return [fit]
    if result.series.sigma is not None:
        basis = "from the given σ"
        if analysis.run.planned and analysis.run.planned.sigma == analysis.fit_options.sigma:
            basis = "from the run sheet's σ"
            if result.dof > 1:
                basis += f" (for the run's own s, give {audience.option('sigma', OWN_S)})"
    elif result.noise == "auto":
        freedom = f"{result.effective_dof:,.0f} effective degrees of freedom"
        basis = f"for the kind of noise that the residuals show, with {freedom}"
        if result.dof < _DOF_FOR_COLOUR:
            basis += "; a run this short shows little of that, so the result leans towards white noise"
    elif result.noise == "by-state":
        basis = f"from each state's own s, with {result.effective_dof:,.0f} effective degrees of freedom"
    else:
        basis = f"for white noise of s = {number(result.s, 2, unit)}"
    if step := result.series.resolution:
        basis += f", and for rounding to steps of {number(step, 6, unit)}"
    return [fit, _interval(result, unit), f"The ± is one standard uncertainty, {basis}."]


def settling(analysis: Analysis) -> str:
    """What the result at each order shows, in a way that squares with the order test and the findings."""
    result, results, test = analysis.result, analysis.by_order, analysis.order_test
    used = result.p
    is_enough = is_settled(results, used)
    if is_enough is None:
        return "No higher order can be tried on these readings."
    if test and not test.passed:
        shift = max(abs(other.difference - result.difference) for p, other in results.items() if p > used)
        moved = f"they move the result by up to {number(shift, 2, analysis.unit)}"
        if is_enough and shift <= result.difference_uncertainty:
            return f"Higher orders fit better, but {moved}, which is within its uncertainty. So p = {used} will do."
        later = [p for p in results if p > used and is_settled(results, p)]
        advice = f"consider raising it to {later[0]}" if later else "consider raising it"
        return f"Higher orders fit better than p = {used}, and {moved}: {advice}."
    if not is_enough:
        return f"The next orders add nothing significant, but still higher ones fit better than p = {used}."
    text = f"The result settles at p = {settling_order(results)}: higher orders add nothing significant."
    if any(finding.kind == "correlation" and finding.figures["correlation"] > 0 for finding in result.findings):
        text += " What is left in the residuals is therefore too quick for a polynomial, as wander or a cycle is."
    return text


def _segments(analysis: Analysis) -> str:
    parts = analysis.segments
    if parts is None or (parts.dof <= 1 and analysis.fit_options.segment_length is None):
        return "The run is too short to cut into enough segments."
    whole = Difference(analysis.result.pair, 2 * parts.signal, 2 * parts.signal_uncertainty, parts.dof)
    value = _value(whole, analysis.unit)
    return (
        f"Cut into {len(parts.signals):,} segments of {parts.length:,}, each fitted alone, the run gives "
        f"{pair_name(analysis.result)} = {value}, with the uncertainty from the segments' scatter, on "
        f"{counted(parts.dof, 'degree of freedom', 'degrees of freedom')}. {_interval(whole, analysis.unit)}"
    )


def checks(analysis: Analysis) -> Iterator[Block]:
    result, unit = analysis.result, analysis.unit
    if len(result.differences) > 1:
        series, shown = result.series, list(result.differences)
        standard = standard_state(dict(zip(series.labels, np.bincount(series.codes).tolist(), strict=True)))
        if standard is None and len(series.labels) > _MOST_STATES_PAIRED:
            standard = result.pair[1]
        if standard is None:
            yield Heading(f"All differences between the {len(result.levels)} states")
        else:
            yield Heading(f"Each state against {standard}")
            shown = [d if d.pair[1] == standard else d.reversed() for d in shown if standard in d.pair]
        yield Table(["States", "Difference"], [[pair_name(d), _value(d, unit)] for d in shown])
    yield Heading("Is there drift?")
    yield analysis.drift_test.verdict if analysis.drift_test else "These readings are too few, or too exact, to tell."
    if analysis.published_drift_test:
        yield analysis.published_drift_test.verdict
    yield Heading("Is the order high enough?")
    if analysis.order_test:
        yield analysis.order_test.verdict
    rows = [[str(p), cancelled(p), _value(d, unit)] for p, d in analysis.by_order.items()]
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


def brief(analysis: Analysis | Runs | Breakdown) -> list[Block]:
    """The answer and the warnings, for the analysis's own audience."""
    values = [Headline(f"{name} = {value}") for name, value in headline(analysis)]
    words = answer_as_paragraph(analysis, analysis.audience)
    return [*values, *words, *as_blocks(analysis.findings, analysis.audience)]


def each_run(analysis: Analysis | Runs | Breakdown) -> Iterator[tuple[tuple[str, ...], Analysis]]:
    """Every run that was fitted, with its labels."""
    if isinstance(analysis, Analysis):
        yield (), analysis
        return
    for key, part in analysis.analyses.items():
        for labels, run in each_run(part):
            yield (*([key] if isinstance(key, str) else key), *labels), run


def details(analysis: Analysis | Runs | Breakdown, *, complete: bool = False, has_command: bool = True) -> list[Block]:
    """All that follows the answer."""
    call = python_call(analysis.source.name, analysis.read_options, analysis.fit_options)
    repeat: list[Block] = [Heading("To repeat this analysis")]
    if has_command:
        repeat += ["On the command line:", Code(analysis.command)]
    repeat += ["In Python, after import explorer:", Code(call)]
    if isinstance(analysis, Analysis):
        return [*checks(analysis), *account(analysis, complete=complete), *repeat]
    runs, options = list(each_run(analysis)), analysis.read_options
    blocks: list[Block] = []
    if options.group:
        name = pair_name(analysis.result) if isinstance(analysis, Runs) else "Difference"
        rows = [[*labels, f"{a.result.n:,}", str(a.result.p), _value(a.result, a.unit)] for labels, a in runs]
        blocks += [Heading("Each run"), Table([*options.by, options.group, "N", "p", name], rows)]
    for labels, run in runs if complete else runs[:1]:
        blocks += [Heading(f"How the run {quoted(', '.join(labels))} was read")]
        blocks += list(account(run, complete=complete))[1:]
    return blocks + repeat


def _runs_as_dict(runs: Runs, all_readings: bool) -> dict[str, Any]:
    result, names = runs.result, ("signal", "signal_uncertainty", "difference", "difference_uncertainty")
    return {
        **{name: getattr(result, name) for name in (*names, "effective_dof", "pair", "agree", "probability", "basis")},
        "interval": result.interval(),
        "difference_interval": result.difference_interval(),
        "unit": runs.unit,
        "verdict": result.verdict_for(COMMAND, runs.unit),
        "by_scatter": result.by_scatter and asdict(result.by_scatter),
        "warnings": runs.warnings,
        "findings": as_dicts(runs.findings),
        "runs": [{"group": label, **as_dict(run, all_readings=all_readings)} for label, run in runs.analyses.items()],
        "command": runs.command,
        "version": __version__,
    }


def _breakdown_as_dict(breakdown: Breakdown, all_readings: bool) -> dict[str, Any]:
    def labelled(labels: tuple[str, ...]) -> dict[str, Any]:
        return {"labels": dict(zip(breakdown.columns, labels, strict=True))}

    results = breakdown.analyses.items()
    return {
        "by": breakdown.columns,
        "results": [labelled(labels) | as_dict(each, all_readings=all_readings) for labels, each in results],
        "failed": [labelled(labels) | {"reason": why} for labels, why in breakdown.failed.items()],
        "warnings": breakdown.warnings,
        "findings": as_dicts(breakdown.findings),
        "command": breakdown.command,
        "version": __version__,
    }


def as_dict(analysis: Analysis | Runs | Breakdown, *, all_readings: bool = False) -> dict[str, Any]:
    if isinstance(analysis, Breakdown):
        return _breakdown_as_dict(analysis, all_readings)
    if isinstance(analysis, Runs):
        return _runs_as_dict(analysis, all_readings)
    result, run, parts = analysis.result, analysis.run, analysis.segments
    names = [
        "signal",
        "signal_uncertainty",
        "difference",
        "difference_uncertainty",
        "n",
        "p",
        "dof",
        "effective_dof",
        "s",
        "noise",
        "pair",
    ]
    with_arrays = all_readings or len(result.weights) <= MOST_JSON_READINGS
    tests = {name: getattr(analysis, name) for name in ("drift_test", "published_drift_test", "order_test")}
    segment_names = ("length", "signals", "variance", "signal", "signal_uncertainty", "dof")
    return {
        **{name: getattr(result, name) for name in names},
        "interval": result.interval(),
        "difference_interval": result.difference_interval(),
        "unit": analysis.unit,
        "warnings": analysis.warnings,
        "findings": as_dicts(analysis.findings),
        "differences": list(map(asdict, result.differences)),
        "by_order": [{"p": p, **asdict(d)} for p, d in analysis.by_order.items()],
        **{name: test and {**asdict(test), "verdict": test.verdict} for name, test in tests.items()},
        "segments": parts and {name: getattr(parts, name) for name in segment_names},
        "outlier_rows": analysis.outlier_rows,
        "input": {
            "name": analysis.source.name,
            "sha256": analysis.source.sha256,
            "layout": analysis.layout,
            "columns": run.columns,
            "notes": run.notes,
            "left_out": [
                {"row": row, "reason": why_left_out(reasons), "kind": reasons[0].kind}
                for row, reasons in run.reasons.items()
            ],
        },
        "command": analysis.command,
        "version": __version__,
        **{name: getattr(result, name).tolist() if with_arrays else None for name in ("weights", "residuals")},
    }
