"""An analysis in words and as JSON."""

import math
import re
from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby
from typing import Any

import numpy as np

from .. import __version__
from ..diagnostics import settling_order
from ..estimator import Difference
from ..wording.document import Block, Heading, Table
from ..wording.text import cancelled, counted, number, order_phrase, plus_minus, rounded
from .pipeline import Analysis

MOST_JSON_READINGS = 100_000
_MOST_LISTED = 100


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


def headline(analysis: Analysis) -> list[tuple[str, str]]:
    result, unit, name = analysis.result, analysis.unit, pair_name(analysis.result)
    difference, halved = (name, name) if _is_lettered(result) else (f"A − B = {name}", "A − B")
    return [
        (difference, _value(result, unit)),
        (f"η = ({halved})/2", plus_minus(result.signal, result.signal_uncertainty, unit)),
    ]


def answer(analysis: Analysis) -> list[Block]:
    result, unit = analysis.result, analysis.unit
    points = counted(result.n, "visit mean" if analysis.fit_options.average_visits else "reading")
    states = "State {} less state {}." if _is_lettered(result) else "State A is {} and state B is {}."
    dof = counted(result.dof, "degree of freedom", "degrees of freedom")
    fit = f"{states.format(*result.pair)} {points}, {order_phrase(result.p)}, {dof}."
    if math.isnan(result.difference_uncertainty):
        return [fit]
    if result.series.sigma is not None:
        basis = "from the given σ"
    elif result.noise == "auto":
        basis = f"for the noise's colour as found, with {result.effective_dof:,.0f} effective degrees of freedom"
    else:
        basis = f"for white noise of s = {number(result.s, 2, unit)}"
    interval = rounded(result.difference_interval(), result.difference_uncertainty, " to ", unit)
    return [fit, f"95 % interval of {pair_name(result)}: {interval}.", f"± is one standard uncertainty, {basis}."]


def settling(analysis: Analysis) -> str:
    p = settling_order(analysis.by_order)
    if p is None:
        return "The result is not seen to settle: that needs higher orders that agree, and readings to spare."
    advice = f" That is above the p = {analysis.result.p} used: consider raising it." * (p > analysis.result.p)
    return f"The result settles at p = {p}: higher orders agree with it within their uncertainties.{advice}"


def _segments(analysis: Analysis) -> str:
    if (parts := analysis.segments) is None:
        return "The run is too short to cut into segments."
    value = plus_minus(2 * parts.signal, 2 * parts.signal_uncertainty, analysis.unit)
    return (
        f"Cut into {len(parts.signals):,} segments of {parts.length:,}, each fitted alone, the run gives "
        f"{pair_name(analysis.result)} = {value}, with the uncertainty from the segments' scatter."
    )


def checks(analysis: Analysis) -> Iterator[Block]:
    result, unit = analysis.result, analysis.unit
    if len(result.differences) > 1:
        yield Heading(f"All differences between the {len(result.levels)} states")
        yield Table(["States", "Difference"], [[pair_name(d), _value(d, unit)] for d in result.differences])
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
    items = enumerate(analysis.run.left_out.items())
    groups = groupby(items, key=lambda item: (item[1][0] - item[0], item[1][1]))
    spans = [([row for _, (row, _) in group], reason) for (_, reason), group in groups]
    return [[f"{rows[0]}–{rows[-1]}" if len(rows) > 1 else str(rows[0]), reason] for rows, reason in spans]


def account(analysis: Analysis, *, complete: bool = False) -> Iterator[Block]:
    """How the file was read."""
    run = analysis.run
    used = run.rows[~np.isnan(run.readings)]
    roles = "; ".join(f"{role}: {', '.join(names)}" for role, names in run.columns.items())
    spacing = [] if run.times is not None else ["The readings are taken as evenly spaced."]
    yield Heading("How the file was read")
    yield f"{analysis.source.name}: {analysis.layout}. Columns — {roles}."
    yield " ".join([f"{counted(len(used), 'reading')} used, from rows {used[0]} to {used[-1]}.", *run.notes, *spacing])
    rows = _left_out(analysis)
    if not rows:
        yield "No row was left out."
        return
    yield Table(["Row left out", "Why"], rows if complete else rows[:_MOST_LISTED])
    if len(rows) > _MOST_LISTED and not complete:
        yield f"{len(rows) - _MOST_LISTED:,} more are listed in the HTML report and in --json."


def as_dict(analysis: Analysis, *, all_readings: bool = False) -> dict[str, Any]:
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
    segment_names = ("length", "signals", "variance", "signal", "signal_uncertainty")
    return {
        **{name: getattr(result, name) for name in names},
        "interval": result.interval(),
        "difference_interval": result.difference_interval(),
        "unit": analysis.unit,
        "warnings": analysis.warnings,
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
            "left_out": [{"row": row, "reason": reason} for row, reason in run.left_out.items()],
        },
        "version": __version__,
        **{name: getattr(result, name).tolist() if with_arrays else None for name in ("weights", "residuals")},
    }
