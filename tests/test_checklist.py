"""One list of checks, whose outcomes are honest, in every place that shows an analysis."""

import io
import json
import os
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer import diagnostics, estimate, simulate
from explorer.analysis import Source
from explorer.analysis.summary import summarise
from explorer.cli import main
from explorer.planning.result import run_sheet
from explorer.reports.analysis import report
from explorer.teaching.course import notebook_folder
from explorer.widgets import AnalyseView
from explorer.wording.findings import WORDINGS, plans, titles

EXAMPLE = notebook_folder() / "simulated-weighing.csv"


def column(readings):
    return Source("run.txt", "\n".join(map(str, readings)).encode())


def outcomes(analysis):
    return {check.name: check.outcome for check in reversed(analysis.checks)}  # the gravest of each


def samples(count=6):
    values = np.ravel([(50, 52 + k) for k in range(count)] + [(50, 0)])[:-1]
    labels = [f"S{i // 2}" if i % 2 else "std" for i in range(len(values))]
    return pd.DataFrame({"state": labels, "reading": values + simulate(len(values), signal=0, sigma=0.1)})


def test_every_finding_of_a_file_has_a_title_and_a_check():
    of_files = WORDINGS.keys() - plans.WORDINGS.keys()
    assert {kind for kind in of_files if not kind.startswith("pilot-")} - {"uneven-index"} == set(titles.CHECK_OF)


def test_the_example_has_every_check_with_the_warnings_first():
    analysis = explorer.analyse(EXAMPLE)
    assert [check.outcome for check in analysis.checks][:5] == ["warning", "warning", "note", "note", "passed"]
    assert {check.name for check in analysis.checks} == set(titles.CHECKS)
    assert analysis.checks[0].advice.endswith("exclude=[30]. That gives 120.8 ± 2.7 µg.")
    assert summarise(explorer.analyse(EXAMPLE, exclude=[30], drift_column="temperature")).is_sound


@pytest.mark.parametrize(
    ("readings", "options", "impossible"),
    [
        (simulate(3), {"sigma": 1}, {"order", "outliers", "noise", "rounding", "agreement", "states"}),
        (simulate(5), {}, {"order", "outliers", "noise", "agreement", "states"}),
        (simulate(9, sigma=0.1), {}, {"noise", "agreement"}),
        (simulate(40, sigma=0), {}, {"order", "outliers", "rounding", "agreement"}),
        (simulate(40, signal=0), {}, {"states"}),
        (simulate(40, sigma=0.2, drift=[0.4]).round(), {"resolution": 1}, {"outliers", "noise"}),
    ],
)
def test_a_check_that_cannot_be_made_never_passes(readings, options, impossible):
    analysis = explorer.analyse(column(readings), **options)
    found = outcomes(analysis)
    assert {found[name] for name in {*impossible, "times", "visits"}} == {"not possible"}
    assert summarise(analysis).is_sound == (impossible == {"states"})


def test_a_gain_that_drifts_never_ends_in_an_all_clear():
    readings = np.linspace(1, 0.6, 80) * np.resize([1, 2.5], 80) * (1 + simulate(80, signal=0, sigma=0.001))
    told = summarise(explorer.analyse(column(readings), noise="auto", p="auto"))
    assert not told.is_sound and any("find the ratio" in check.advice for check in told.checks)
    assert summarise(explorer.analyse(column(readings), ratio=True, p="auto")).is_sound


def test_a_check_passes_for_several_runs_only_if_it_does_in_each():
    frame = pd.DataFrame({"day": ["long"] * 40 + ["short"] * 5, "reading": [*simulate(40), *simulate(5, seed=2)]})
    for options in ({"group": "day"}, {"by": "day"}):
        (noise,) = (check for check in explorer.analyse(frame, **options).checks if check.name == "noise")
        assert (noise.outcome, noise.summary) == ("not possible", "For “short”: The noise could not be tested.")


@pytest.mark.parametrize(("n", "p"), [(30, 3), (101, 2), (60, 5)])
def test_the_segments_of_a_sound_run_seldom_differ_and_those_of_a_changing_signal_do(n, p):
    chances = [diagnostics.segments(estimate(simulate(n, drift=[5, 9], seed=k), p)).probability for k in range(300)]
    assert np.mean(np.less(chances, 0.01)) <= 0.02 and 0.4 < np.mean(chances) < 0.6
    growing = simulate(n, signal=0, sigma=0.1) + np.linspace(0, 2, n) * (-1) ** np.arange(n)
    assert diagnostics.segments(estimate(growing, p)).probability < 0.01


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "States A and B taken to alternate, since the file has no labels (a guess)."),
        ({"pattern": "AB", "time": "none"}, "States A and B in the pattern AB. Time taken as evenly spaced."),
    ],
)
def test_a_guess_is_marked_and_what_the_user_gave_is_not(options, words):
    assert words in summarise(explorer.analyse(column(simulate(20)), **options)).compared
    given = explorer.analyse(EXAMPLE, value="reading", time="time")
    assert summarise(given).compared == (
        "Readings from “reading [g]”. States reference and test from “state” (a guess). Time from “time”."
    )


def test_the_page_the_report_a_notebook_the_command_and_the_json_show_one_list(capsys):
    analysis, view = explorer.analyse(EXAMPLE, p="auto"), AnalyseView(EXAMPLE, p="auto")
    lines = [check.summary for check in analysis.checks]
    assert main(["analyse", str(EXAMPLE), "-p", "auto", "--json"]) == 0
    assert [check["summary"] for check in json.loads(capsys.readouterr().out)["checks"]] == lines
    assert main(["analyse", str(EXAMPLE), "-p", "auto"]) == 0
    page = "".join(text for text, *_ in view.board.content["remarks"])
    for shown in (page, capsys.readouterr().out, analysis._repr_html_(), report(analysis).decode()):
        places = [shown.replace("&#x27;", "'").index(line) for line in lines]
        assert places == sorted(places)
    assert view.result.command.endswith("-p auto")


def test_the_command_is_brief_and_full_adds_the_account(capsys):
    assert main(["analyse", str(EXAMPLE)]) == 0
    out, err = capsys.readouterr()
    assert len(out.splitlines()) <= 25 and "--exclude 30" in out and err.count("warning: ") == 2
    assert main(["analyse", str(EXAMPLE), "--full"]) == 0
    full = capsys.readouterr().out
    assert full.startswith(out.rpartition("Add --full")[0])
    assert all(words in full for words in ("Is there drift?", "segments of 7", "Row left out", "To repeat"))


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a pseudo-terminal.")
def test_a_terminal_shows_each_warning_once():
    screen, terminal = os.openpty()
    subprocess.run([sys.executable, "-m", "explorer", "analyse", EXAMPLE], stdout=terminal, stderr=terminal, check=True)
    shown = os.read(screen, 10_000).decode()
    for descriptor in (screen, terminal):
        os.close(descriptor)
    assert shown.count("--exclude 30") == 1


def test_the_report_has_the_date_and_the_values_that_were_excluded():
    before = date.today()
    html = report(explorer.analyse(EXAMPLE, exclude=[30])).decode()
    value = pd.read_csv(EXAMPLE, comment="#")["reading [g]"][30 - 4]
    assert f"row 30: {value} g" in html and (before.isoformat() in html or date.today().isoformat() in html)


def test_samples_against_a_standard_are_a_table(tmp_path):
    analysis = explorer.analyse(samples())
    analysis.save_table(tmp_path / "table.csv")
    table = pd.read_csv(tmp_path / "table.csv")
    assert list(table["state A"]) == [f"S{k}" for k in range(6)] and set(table["state B"]) == {"std"}
    assert list(table["A - B"]) == pytest.approx(2 + np.arange(6), abs=0.4)
    with pytest.raises(ValueError, match="There is a table only of"):
        explorer.analyse(samples(), pair=("S1", "std")).as_csv()


def test_a_run_sheet_keeps_its_own_order_on_the_page():
    planned = explorer.plan(sigma=1, n=30, p=5)
    sheet = pd.read_csv(io.BytesIO(run_sheet(planned, planned.units))).assign(reading=simulate(30))
    view = AnalyseView(p="auto")
    view.load(Source("sheet.csv", sheet.to_csv(index=False).encode()))
    view.board.wait()
    assert (view.result.result.p, view.controls["p"].value) == (5, "")
    view.controls["p"].value = "auto"
    view.board.wait()
    assert view.result.result.is_order_chosen


def test_a_remedy_may_go_beyond_a_lists_end():
    view = AnalyseView(EXAMPLE)
    view._set(view.as_controls({"p": 15}, view.read()))
    view.board.wait()
    assert view.result.result.p == 15


def test_an_order_that_would_rise_does_not_blame_the_outlier_for_the_temperature():
    analysis = explorer.analyse(EXAMPLE, p="auto")
    assert [check.name for check in analysis.checks if check.outcome == "warning"] == ["outliers", "columns"]
    assert explorer.analyse(EXAMPLE, p="auto", exclude=[30]).result.p == 11  # as lesson 7 says


def test_an_automatic_order_above_the_one_at_which_the_result_settles_is_explained():
    automatic, given = (explorer.analyse(EXAMPLE, p=p).settling for p in ("auto", 4))
    assert "settles at p = 3" in given and automatic.startswith(f"{given} The automatic choice is p = 4")
