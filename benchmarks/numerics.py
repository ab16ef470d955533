"""The estimator, the file reader, the Monte Carlo and the planner."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import statsmodels.api as sm

import explorer
from explorer.reading.workbook import read_sheet

from .common import last_release, medians, ms, peak_megabytes, python, row

PANDAS_AND_STATSMODELS = """
import sys, numpy as np, pandas as pd, statsmodels.api as sm
table = pd.read_csv(sys.argv[1])
x = np.linspace(-1, 1, len(table))
if "time" in table:
    t = (pd.to_datetime(table.time) - pd.Timestamp(table.time[0])).dt.total_seconds().to_numpy()
    x = 2 * t / t[-1] - 1
s = np.where(table.state == "A", 1.0, -1.0)
fit = sm.OLS(table.reading.to_numpy(), np.column_stack([s, x**0, x, x * x])).fit()
print(fit.params[0], fit.bse[0])
"""
TIMED_ESTIMATE = """
import timeit, explorer
readings = explorer.simulate({n}, drift=[5, 3, 2])
assert not explorer.estimate(readings, 3).findings
print(min(timeit.repeat(lambda: explorer.estimate(readings, 3), number=1, repeat={repeats})))
"""


def _design(n):
    x, s = np.linspace(-1, 1, n), np.ones(n)
    s[1::2] = -1
    return np.column_stack([s, np.ones(n), x, x * x])


def _by_statsmodels(readings):
    fit = sm.OLS(readings, _design(len(readings))).fit()
    return fit.params[0], fit.bse[0]


def _by_lstsq(readings):
    design = _design(len(readings))
    coefficients, squares, *_ = np.linalg.lstsq(design, readings)
    return coefficients[0], np.sqrt(squares[0] / (len(readings) - 4) * np.linalg.inv(design.T @ design)[0, 0])


def _by_estimate(readings):
    result = explorer.estimate(readings, 3)
    return result.signal, result.signal_uncertainty


def estimator():
    readings, longer = (explorer.simulate(n, drift=[5, 3, 2]) for n in (10**6, 10**7))
    calls = [partial(method, readings) for method in (_by_estimate, _by_statsmodels, _by_lstsq)]
    assert np.allclose([call() for call in calls], calls[0](), rtol=1e-9, atol=0)
    ours, ols, lstsq, long = medians(*calls, partial(_by_estimate, longer), repeats=9)
    for name, other, target in (("statsmodels", ols, 5), ("lstsq", lstsq, 2.5)):
        ratio = other / ours
        row(
            "`estimate`, N = 1e6",
            ms(ours),
            f"{name}, {ms(other)}",
            f"{ratio:.1f}× faster",
            f"{target}×",
            ratio >= target,
        )
    peak = peak_megabytes(
        "import explorer, numpy; explorer.estimate(numpy.random.default_rng(1).normal(size=10**7), 3)"
    )
    verdict, met = f"{long / ours:.1f}× the time, {peak:.0f} MB", long / ours < 13 and peak < 1000
    row("`estimate`, N = 1e7", ms(long), f"N = 1e6, {ms(ours)}", verdict, "about 10×, 1 GB", met)
    (auto,) = medians(partial(explorer.estimate, readings[:100_000], noise="auto"), repeats=3)
    row('`noise="auto"`, N = 1e5', ms(auto), "", "", "seconds", auto < 10)


def _write_csv(path, n, timed, faults=0):
    times = {"time": pd.date_range("2025-01-01", periods=n, freq="s")} if timed else {}
    readings = explorer.simulate(n, drift=[200, 3]) + faults
    table = pd.DataFrame({**times, "state": np.resize(["A", "B"], n), "reading": readings})
    table.to_csv(path, index=False, float_format="%.6f")
    return str(path)


def files():
    with tempfile.TemporaryDirectory() as folder:
        for timed in (False, True):
            paths = [_write_csv(Path(folder, f"{n}.csv"), n, timed) for n in (10**6, 2 * 10**6)]
            commands = [partial(python, "-m", "explorer", "analyse", path) for path in paths]
            ours, double, other = medians(*commands, partial(python, "-c", PANDAS_AND_STATSMODELS, paths[0]), repeats=3)
            what = "`analyse`, 1e6 rows" + " with timestamps" * timed
            verdict = f"{ours / other:.2f}× the time; twice the rows take {double / ours:.1f}×"
            met = ours <= other and double / ours < 2.2
            row(what, ms(ours), f"pandas and statsmodels, {ms(other)}", verdict, "1×, linear", met)


def remedies():
    """What it costs to try remedies, against release 0.4.0, which tried none."""
    root, i = Path(__file__).parents[1], np.arange(10**6)
    with last_release() as folder:
        for n, repeats in ((100, 300), (10**6, 10)):
            code = TIMED_ESTIMATE.format(n=n, repeats=repeats)
            times = [[float(python("-c", code, folder=own)) for own in (root, folder)] for _ in range(5)]
            ours, then = np.min(times, axis=0)
            measured, baseline = f"{1000 * ours:.2g} ms", f"0.4.0, {1000 * then:.2g} ms"
            row(
                f"`estimate`, N = {n:,}, no finding",
                measured,
                baseline,
                f"{ours / then:.2f}× the time",
                "1×",
                ours <= then,
            )
        path = _write_csv(Path(folder, "run.csv"), len(i), False, 30 * np.exp(-i / 10**5) + 50 * (i == 500_000))
        assert len(explorer.analyse(path).findings) == 3
        calls = (partial(python, "-m", "explorer", "analyse", path, folder=own) for own in (root, folder))
        ours, then = medians(*calls, repeats=5)
    verdict = f"{ours / then:.2f}× the time"
    row("`analyse`, 1e6 rows, three findings", ms(ours), f"0.4.0, {ms(then)}", verdict, "1.5×", ours <= 1.5 * then)


def workbook():
    with tempfile.TemporaryDirectory() as folder:
        table, path = pd.read_csv(_write_csv(Path(folder, "run.csv"), 100_000, True)), Path(folder, "run.xlsx")
        table.assign(time=pd.to_datetime(table.time)).to_excel(path, index=False)
        calls = (
            partial(read_sheet, path.read_bytes(), ""),
            lambda: list(openpyxl.load_workbook(path, True).active.values),
        )
        ours, other = medians(*calls, repeats=3)
    row(
        "Reading an xlsx of 1e5 rows",
        ms(ours),
        f"openpyxl, {ms(other)}",
        f"{other / ours:.1f}× faster",
        "1×",
        ours < other,
    )


def _draw_only():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        rng.standard_normal((200, 500))


def monte_carlo():
    colours = ("white", "1/f", "random-walk")
    calls = [partial(explorer.monte_carlo, 200, 3, trials=10**6, drift=[1, 2], noise=colour) for colour in colours]
    drawing, *times = medians(_draw_only, *calls, repeats=2)
    for colour, ours in zip(colours, times, strict=True):
        peak = peak_megabytes(f"import explorer; explorer.monte_carlo(200, 3, trials=10**6, noise={colour!r})")
        verdict, met = f"{ours / drawing:.2f}× the time, {peak:.0f} MB", ours / drawing <= 1.5 and peak < 300
        row(
            f"Monte Carlo, 1e6 trials, {colour}",
            ms(ours),
            f"drawing alone, {ms(drawing)}",
            verdict,
            "1.5×, 300 MB",
            met,
        )


def planner():
    command = partial(python, "-m", "explorer", "plan", "--sigma", "1", "--target", "0.001", "--drift", "3", "1", "0.1")
    (ours,) = medians(command, repeats=3)
    row("`plan` for 1e6 readings, whole process", ms(ours), "", "", "about 1 s", ours < 1.5)
    balance = "--sigma 5 --target 1 --interval 60 --drift 0 0.02 --warmup 400 900 --cycle 3 120 --tolerance 0.1"
    hopeless = [sys.executable, "-m", "explorer", "plan", *balance.split()]
    (ours,) = medians(partial(subprocess.run, hopeless, capture_output=True), repeats=3)
    row("`plan` for a cycle at the switching frequency, whole process", ms(ours), "", "", "2 s", ours < 2)
