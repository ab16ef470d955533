"""Several files as several runs, and what a summary says of the choices that were made."""

import json

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer.cli import main
from explorer.teaching.course import notebook_folder

EXAMPLE = notebook_folder() / "simulated-weighing.csv"


def frame(seed, first="A", unit="g"):
    states = np.resize([first, "B" if first == "A" else "A"], 21)
    return pd.DataFrame(
        {"state": states, f"reading [{unit}]": 2 * (states == "A") + explorer.simulate(21, signal=0, seed=seed)}
    )


@pytest.fixture
def days(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, (name, first) in enumerate({"mon.csv": "A", "tue.csv": "B", "wed.csv": "A"}.items()):
        frame(seed, first).to_csv(name, index=False)
    return ["mon.csv", "tue.csv", "wed.csv"]


def test_the_command_the_call_and_combine_agree(days, capsys):
    assert main(["analyse", *days, "--json", "--report", "report.html"]) == 0
    printed, runs = json.loads(capsys.readouterr().out), explorer.analyse(days)
    combined = explorer.combine(map(explorer.analyse, days))
    assert printed["difference"] == runs.result.difference == pytest.approx(combined.difference)
    assert (list(runs.analyses), combined.unit) == (days, "g")
    assert printed["command"] == "aba-explorer analyse mon.csv tue.csv wed.csv"
    assert "b-first" not in [finding.kind for finding in (*runs.findings, *combined.findings)]


def test_the_report_has_every_files_checksum(days, tmp_path):
    assert main(["analyse", *days, "--report", "report.html"]) == 0
    report = (tmp_path / "report.html").read_text("utf-8")
    assert all(source.sha256 in report for source in explorer.analyse(days).sources)


def test_an_outlier_is_excluded_in_its_own_file(days):
    spiked = frame(1, "B")
    spiked.iloc[8, 1] += 30
    spiked.to_csv("tue.csv", index=False)
    (finding,) = (finding for finding in explorer.analyse(days).findings if finding.kind == "outliers")
    assert finding.remedy == {"exclude_in": ["tue.csv:10"]}
    mended = explorer.analyse(days, **finding.remedy)
    assert [each.result.n for each in mended.analyses.values()] == [21, 20, 21]
    assert "Excluded on request: row 10 of tue.csv." in repr(mended).replace("\n", " ")


def test_files_of_one_name_go_by_their_paths(tmp_path):
    paths = [tmp_path / day / "run.csv" for day in ("mon", "tue")]
    for seed, path in enumerate(paths):
        path.parent.mkdir()
        frame(seed).to_csv(path, index=False)
    assert list(explorer.analyse(paths).analyses) == list(map(str, paths))


def test_each_result_of_several_files_combines_them():
    frames = [pd.concat([frame(k).assign(rig="x"), frame(k + 5).assign(rig="y")], ignore_index=True) for k in (0, 1)]
    found = explorer.analyse(frames, by="rig").analyses["y",].result
    assert found.difference == pytest.approx(explorer.analyse([frame(5), frame(6)]).result.difference)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("mon.csv mon.csv", "Give each run once"),
        ("mon.csv tue.csv --exclude 4", "--exclude-in mon.csv:4"),
        ("mon.csv tue.csv --exclude-in fri.csv:4", "takes FILE:ROWS"),
        ("mon.csv tue.csv --exclude-in tue.csv:99", "tue.csv: Row 99"),
        ("mon.csv mg.csv", "different units"),
    ],
)
def test_what_cannot_be_combined_is_refused(days, line, message, capsys):
    frame(7, unit="mg").to_csv("mg.csv", index=False)
    assert main(["analyse", *line.split()]) == 2 and message in capsys.readouterr().err


def test_the_summary_names_the_exclusions_the_shapes_and_the_note(tmp_path, capsys):
    options = ["--exclude", "30", "--drift-column", "temperature", "--note", "<b>door</b> slammed"]
    assert main(["analyse", str(EXAMPLE), *options, "--report", str(report := tmp_path / "report.html")]) == 0
    printed = capsys.readouterr().out
    assert "Excluded on request: row 30." in printed and "Note: <b>door</b> slammed" in printed
    assert "temperature [C] is fitted too, at " in printed and " µg per C." in printed
    assert "Note: &lt;b&gt;door&lt;/b&gt; slammed" in report.read_text("utf-8")


def test_a_column_of_sigmas_is_credited_in_a_run_sheet_too(tmp_path):
    explorer.plan(sigma=1, target=0.3).save_sheet(sheet := tmp_path / "sheet.csv")
    filled = pd.read_csv(sheet).assign(reading=lambda sheet: explorer.simulate(len(sheet)), u=1.0)
    assert "from the σ in column u" in repr(explorer.analyse(filled, sigma_column="u")).replace("\n", " ")


@pytest.mark.parametrize("option", ["sigma", "p", "skip", "resolution", "noise", "unit", "note", "segment_length"])
def test_an_array_for_an_option_is_refused_by_name(option):
    with pytest.raises(ValueError, match=f"{option} must be one value"):
        explorer.analyse(EXAMPLE, **{option: np.ones(42)})
