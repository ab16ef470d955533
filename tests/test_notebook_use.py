"""The package as a newcomer uses it in a notebook."""

import inspect
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer import analysis, diagnostics, reading, widgets
from explorer.analysis.options import python_call
from explorer.cli import main
from explorer.teaching.course import notebook_folder
from explorer.widgets import lessons

from .found import kinds

EXAMPLE = notebook_folder() / "simulated-weighing.csv"
READINGS = explorer.simulate(24, drift=[3, 5], sigma=0.1, seed=2)
PUBLIC = [
    *(getattr(explorer, name) for name in explorer.__all__),
    *(getattr(widgets, name) for name in widgets.__all__),
    *(f for _, f in inspect.getmembers(explorer.filter, inspect.isfunction) if f.__module__ == "explorer.filter"),
    *(getattr(diagnostics, name) for name in ("drift_test", "published_drift_test", "order_test", "by_order")),
    *(diagnostics.segments, diagnostics.outliers, explorer.closed_form.leaks, explorer.planning.compare),
    *(analysis.analyse, analysis.analyse_runs, analysis.Source, analysis.FitOptions),
    *(reading.ReadOptions, reading.AmbiguousFileError, lessons.predict, lessons.ask),
]


@pytest.mark.parametrize("item", PUBLIC, ids=lambda item: f"{item.__module__}.{item.__name__}")
def test_help_gives_the_arguments_the_result_and_an_example(item):
    assert ">>> " in item.__doc__
    if inspect.isfunction(item):
        described = re.findall(r"^ +([\w, ]+): ", item.__doc__, re.MULTILINE)
        assert set(inspect.signature(item).parameters) <= set(", ".join(described).split(", "))
        assert "Returns " in item.__doc__


def test_the_public_modules_need_no_import_of_their_own():
    code = "import explorer; print(explorer.filter.coefficients(1), {'analyse', 'plot_fit'} <= set(dir(explorer)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[ 0.5 -0.5] True"


def test_cost_and_variance_broadcast():
    n, p = np.arange(5, 12)[:, None], [0, 2, 3, 4]
    squares = np.array([[np.sum(explorer.weights(int(k), order) ** 2) for order in p] for k in n.ravel()])
    assert explorer.variance(n, p, sigma=[1, 2, 3, 4]) == pytest.approx(squares * [1, 4, 9, 16])
    assert explorer.cost(n, p) == pytest.approx(np.sqrt(n * squares) - 1, abs=1e-14)
    assert type(explorer.cost(np.int64(5), 2)) is float and explorer.cost([], 2).shape == (0,)
    for arguments, words in [(([5, 3], 3), "with N = 3"), (([4.5], 2), "whole"), (([5, 6], [1, 2, 3]), "broadcast")]:
        with pytest.raises(ValueError, match=words):
            explorer.cost(*arguments)


def test_a_path_and_a_frame_give_what_the_command_gives(capsys):
    assert main(["analyse", str(EXAMPLE), "--exclude", "30", "--drift-column", "temperature", "-p", "3"]) == 0
    printed = capsys.readouterr().out
    of_file = explorer.analyse(EXAMPLE, exclude=30, drift_column="temperature", p=3)
    frame = pd.read_csv(EXAMPLE, comment="#", parse_dates=["time"])
    with np.errstate(invalid="ignore"):  # pandas tries the overload value as an integer
        converted = frame.astype({"state": "category"}).convert_dtypes()
    of_frames = [
        explorer.analyse(each, exclude=[26], drift_column="temperature", p=3)
        for each in (frame, frame.set_index("time"), converted)
    ]
    assert [each.result.difference for each in of_frames] == pytest.approx([of_file.result.difference] * 3, rel=1e-9)
    assert repr(of_file).splitlines()[0] == printed.splitlines()[0]
    assert analysis.analyse(str(EXAMPLE)).outlier_rows == [30] and explorer.analyse(frame).outlier_rows == [26]


def test_the_call_that_is_offered_repeats_the_analysis(monkeypatch):
    monkeypatch.chdir(EXAMPLE.parent)
    options = {"exclude": [7, 8, 30], "pair": ["test", "reference"], "time": "time", "sigma": 5e-6, "p": 4}
    first = explorer.analyse(EXAMPLE, **options)
    call = python_call(first.source.name, first.read_options, first.fit_options)
    assert eval(call).result == first.result
    assert "explorer.analyse(" in widgets.AnalyseView(EXAMPLE).board.content["below"]


def test_rows_dropped_from_a_frame_keep_their_places():
    series = pd.Series(READINGS)
    expected = explorer.estimate(READINGS, 3, exclude=[9]).difference
    assert explorer.analyse(series.drop(9), p=3).result.difference == pytest.approx(expected)
    timed = pd.Series(READINGS, pd.to_timedelta(np.arange(24) ** 1.2, unit="min"))
    expected = explorer.estimate(READINGS, 3, times=np.arange(24) ** 1.2).difference
    assert explorer.analyse(timed, p=3).result.difference == pytest.approx(expected)


def test_remedies_warnings_and_questions_speak_python():
    frame = pd.DataFrame(
        {"on": [True, False] * 12, "u": READINGS + 9 * (np.arange(24) == 5), "day": [1] * 12 + [2] * 12}
    )
    first = explorer.analyse(frame, value="u", state="on")
    assert "exclude=[5]" in first.warnings[0]
    assert not explorer.analyse(frame, value="u", state="on", **first.findings[0].remedy).findings
    assert list(explorer.analyse(frame, value="u", group="day", basis="scatter").analyses) == ["1", "2"]
    with pytest.raises(reading.AmbiguousFileError, match="Settle it with value, one of"):
        explorer.analyse(frame.assign(v=-READINGS))
    with pytest.raises(TypeError, match=r"no option order\. It takes: value"):
        explorer.analyse(frame, order=2)
    with pytest.raises(ValueError, match="For arrays, use estimate"):
        explorer.analyse(READINGS)


def test_results_show_themselves_and_users_text_stays_text():
    frame = pd.DataFrame({"state": ["<b>$x$", "y"] * 12, "reading": READINGS})
    html = explorer.analyse(frame)._repr_html_()
    assert "&lt;b&gt;$x$" in html and "mathjax_ignore" in html and "95 % interval" in html
    plan = explorer.plan(sigma=1, target=0.2, skip=1, per_visit=5)
    assert str(plan).startswith("7 visits of 5 readings") and "pattern=&quot;5A5B&quot;" in plan._repr_html_()
    result = eval(plan.recipe.call, {"explorer": explorer, "readings": explorer.simulate(plan.readings)})
    assert (result.n, result.p) == (plan.n, plan.p)


def test_a_frame_that_was_filtered_sorted_or_joined_is_not_misread():
    frame = pd.DataFrame({"state": ["A", "B"] * 12, "reading": READINGS})
    expected = explorer.estimate(READINGS, 3, exclude=range(8, 14))
    assert explorer.analyse(frame.drop(range(8, 14)), p=3).result.difference == pytest.approx(expected.difference)
    with pytest.raises(ValueError, match="sort_index"):
        explorer.analyse(frame.sort_values("state", kind="stable"))
    assert "rows-by-position" in kinds(explorer.analyse(pd.concat([frame, frame])))
    assert explorer.analyse(frame[["reading"]].drop(0)).findings[0].kind == "leading-blank"
    quick = frame.assign(time=pd.to_datetime(100 * np.arange(24) + 1))  # in nanoseconds
    assert explorer.analyse(quick).result.difference == pytest.approx(explorer.estimate(READINGS).difference)
