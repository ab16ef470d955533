"""An analysis as the dictionary that `--json` prints."""

from dataclasses import asdict
from typing import Any

from .. import __version__
from ..fitting.results import MOST_STATES_FOR_MATRICES, Difference
from ..wording.document import Check
from ..wording.findings import as_dicts
from ..wording.findings.files import why_left_out
from .results import Analysis
from .runs import Breakdown, Runs

MOST_JSON_READINGS = 100_000
MOST_JSON_STATES = 20  # whose 190 differences have 36,100 covariances


def _attributes(value: Any, *names: str) -> dict[str, Any]:
    return {name: getattr(value, name) for name in names}


def _ratio(result: Difference) -> dict[str, Any]:
    if not result.is_ratio:
        return {}
    return _attributes(result, "ratio", "ratio_uncertainty") | {"ratio_interval": result.ratio_interval()}


def _difference(result: Difference) -> dict[str, Any]:
    return asdict(result) | _ratio(result)


def _result(analysis: Analysis | Runs, *more: str) -> dict[str, Any]:
    result = analysis.result
    return {
        **_attributes(result, "signal", "signal_uncertainty", "difference", "difference_uncertainty", *more),
        **_attributes(result, "effective_dof", "pair", "is_ratio"),
        "interval": result.interval(),
        "difference_interval": result.difference_interval(),
        **_ratio(result),
        "unit": analysis.unit,
    }


def _one_run(analysis: Analysis, all_readings: bool) -> dict[str, Any]:
    result, run, parts = analysis.result, analysis.run, analysis.segments
    with_arrays = all_readings or len(result.weights) <= MOST_JSON_READINGS
    with_covariance = len(result.levels) <= (MOST_STATES_FOR_MATRICES if all_readings else MOST_JSON_STATES)
    tests = _attributes(analysis, "drift_test", "published_drift_test", "order_test")
    left_out = [{"row": row, "reason": why_left_out(why), "kind": why[0].kind} for row, why in run.reasons.items()]
    return {
        **_result(analysis, "n", "p", "is_order_chosen", "dof", "s", "noise"),
        "differences": list(map(_difference, result.differences)),
        "covariance": result.covariance.tolist() if with_covariance else None,
        "coefficients": {name: asdict(coefficient) for name, coefficient in result.coefficients.items()},
        "by_order": [{"p": p, **_difference(each)} for p, each in analysis.by_order.items()],
        **{name: test and {**asdict(test), "verdict": test.verdict} for name, test in tests.items()},
        "segments": parts
        and _attributes(parts, "length", "signals", "variance", "signal", "signal_uncertainty", "dof"),
        "outlier_rows": analysis.outlier_rows,
        "input": {
            **_attributes(analysis.source, "name", "sha256"),
            "layout": analysis.layout,
            **_attributes(run, "columns", "notes"),
            "left_out": left_out,
        },
        **{name: getattr(result, name).tolist() if with_arrays else None for name in ("weights", "residuals")},
    }


def _runs(runs: Runs, all_readings: bool) -> dict[str, Any]:
    wider = runs.result.by_scatter
    return {
        **_result(runs, "agree", "probability", "basis", "verdict"),
        "by_scatter": wider and _difference(wider) | {"difference_interval": wider.difference_interval()},
        "runs": [{"group": label, **as_dict(run, all_readings=all_readings)} for label, run in runs.analyses.items()],
    }


def _breakdown(breakdown: Breakdown, all_readings: bool) -> dict[str, Any]:
    def labelled(labels: tuple[str, ...]) -> dict[str, Any]:
        return {"labels": dict(zip(breakdown.columns, labels, strict=True))}

    results = breakdown.analyses.items()
    return {
        "by": breakdown.columns,
        "results": [labelled(labels) | as_dict(each, all_readings=all_readings) for labels, each in results],
        "failed": [labelled(labels) | {"reason": why} for labels, why in breakdown.failed.items()],
    }


def _check(check: Check) -> dict[str, Any]:
    (finding,) = as_dicts([check.finding]) if check.finding else [None]
    return _attributes(check, "name", "outcome", "summary", "details", "advice") | {"finding": finding}


def as_dict(analysis: Analysis | Runs | Breakdown, *, all_readings: bool = False) -> dict[str, Any]:
    """The analysis as plain data. `all_readings` keeps the arrays that are otherwise left out for their size."""
    if isinstance(analysis, Breakdown):
        own = _breakdown(analysis, all_readings)
    elif isinstance(analysis, Runs):
        own = _runs(analysis, all_readings)
    else:
        own = _one_run(analysis, all_readings)
    return own | {
        "warnings": analysis.warnings,
        "findings": as_dicts(analysis.findings),
        "checks": [_check(check) for check in analysis.checks],
        "note": analysis.fit_options.note,
        "command": analysis.command,
        "version": __version__,
    }
