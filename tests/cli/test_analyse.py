import csv
import hashlib
import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

import explorer
from explorer.analysis.option_words import WORDS
from explorer.analysis.options import FIELDS, command_line
from explorer.cli import main

from ..shared_data import FOLDER, needs_shared_data

SURVEY = ["--value", "CorrGrav", "--state", "Station", "--time", "Date", "--time", "Time"]


@pytest.fixture
def analyse(capsys):
    def run(*arguments):
        assert main(["analyse", *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@needs_shared_data
@pytest.mark.parametrize(
    ("name", "options", "difference", "uncertainty"),
    [
        *((name, [], 0.0007004, 0.000003665) for name in ("one-column.txt", "labelled.csv", "side-by-side.csv")),
        *((name, [], 0.0007004, 0.000003665) for name in ("german-excel.csv", "balance-printout.txt")),
        ("survey.dat", SURVEY, 0.2912656, 0.0002275),
        ("survey.dat", [*SURVEY, "--average-visits"], 0.2912656, 0.0005105),
    ],
)
def test_reference_layouts(analyse, name, options, difference, uncertainty):
    result = analyse(FOLDER / "layouts" / name, "-p", 2, *options)
    assert round(result["difference"], 7) == difference
    assert float(f"{result['difference_uncertainty']:.4g}") == uncertainty


@needs_shared_data
def test_a_laboratorys_own_results(analyse):
    expected = list(csv.DictReader((FOLDER / "weighings/expected.csv").read_text().splitlines()))
    assert len(expected) == 12
    for row in expected:
        result = analyse(FOLDER / "weighings" / row["file"], "-p", row["p"], "--pair", *row["pair"].split())
        assert len(result["differences"]) == 3
        for name in ("difference", "difference_uncertainty"):
            assert result[name] == pytest.approx(float(row[name]), rel=1e-6)


@pytest.mark.parametrize("drift", [["0"], ["0", "1", "0.5"], ["0", "1", "1", "1", "1"]])
def test_a_filled_in_run_sheet_is_analysed_at_the_planned_order(analyse, capsys, tmp_path, drift):
    sheet = tmp_path / "sheet.csv"
    main(
        ["plan", "--sigma", "1", "--target", "0.3", "--drift", *drift, "--unit", "µg", "--sheet", str(sheet), "--json"]
    )
    plan = json.loads(capsys.readouterr().out)
    assert main(["analyse", str(sheet)]) == 2 and "is empty" in capsys.readouterr().err
    header, *lines = sheet.read_text(encoding="utf-8").splitlines()
    readings = explorer.simulate(plan["n"], drift=[5, 3])
    sheet.write_text("\n".join([header, *map("{}{}".format, lines, readings)]), encoding="utf-8")
    result = analyse(sheet)
    assert (result["p"], result["unit"]) == (plan["p"], "µg")
    assert result["signal"] == pytest.approx(np.array([float(line.split(",")[3]) for line in lines]) @ readings)


def test_the_report_is_self_contained_and_users_text_stays_text(analyse, tmp_path):
    file, report = tmp_path / "<img src=x>.csv", tmp_path / "report.html"
    labels = ["<script>$\\x{", "試料"] * 5
    file.write_text("state,mass [$^$]\n" + "\n".join(map("{},{}".format, labels, explorer.simulate(10))), "utf-8")
    analyse(file, "--report", report, "--sigma", 1)
    html = report.read_text(encoding="utf-8")
    assert hashlib.sha256(file.read_bytes()).hexdigest() in html and explorer.__version__ in html
    assert "&lt;script&gt;" in html and "<script" not in html and "test as published" in html
    assert html.count("<img") == html.count('src="data:image/png') == 2


def test_no_uncertainty_is_null_and_the_warning_goes_to_standard_error(capsys, tmp_path):
    (file := tmp_path / "aba.txt").write_text("11\n10\n13\n")
    main(["analyse", str(file), "--json", "--report", str(tmp_path / "report.html")])
    out, err = capsys.readouterr()
    assert json.loads(out)["signal_uncertainty"] is None and "No degrees of freedom" in err


def test_bad_input_exits_2_with_one_message(capsys, tmp_path):
    assert main(["analyse", str(tmp_path / "absent.csv")]) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1 and "absent.csv" in err


def test_warnings_speak_of_rows_and_flags_and_their_remedies_are_options(analyse, tmp_path):
    signs, rng = np.resize([1, 1, 1, -1, -1, -1], 60), np.random.default_rng(0)
    readings = 5 * signs * np.resize([0.7, 1, 1], 60) + 0.1 * rng.normal(size=60)
    readings[20] += 2
    np.savetxt(file := tmp_path / "run.txt", readings, header="reading", comments="")
    warnings = " ".join(analyse(file, "--pattern", "3A3B")["warnings"])
    assert "--skip " in warnings
    assert "--exclude 22" in analyse(file, "--pattern", "3A3B", "--skip", 1)["warnings"][0]
    result = analyse(file, "--pattern", "3A3B", "--skip", 1, "--exclude", 22, "--resolution", 0.6)
    assert result["n"] == 39 and result["difference_uncertainty"] == pytest.approx(0.6 / 6**0.5, rel=0.02)


def test_several_runs_are_listed_and_combined(analyse, tmp_path):
    runs = {"mon": explorer.simulate(9), "<i>$^$": explorer.simulate(8, signal=-1, seed=1), "short": [1.0]}
    states = {"mon": "AB" * 5, "<i>$^$": "BA" * 4, "short": "A"}
    lines = [f"{day},{state},{u}" for day in runs for state, u in zip(states[day], runs[day], strict=False)]
    (file := tmp_path / "runs.csv").write_text("\n".join(["day,state,reading", *lines]))
    result = analyse(file, "--group", "day", "--report", tmp_path / "report.html")
    expected = explorer.combine([explorer.estimate(runs["mon"]), explorer.estimate(runs["<i>$^$"], states="BA" * 4)])
    assert (result["difference"], result["agree"]) == (pytest.approx(expected.difference), True)
    assert [run["group"] for run in result["runs"]] == ["mon", "<i>$^$"]
    assert [finding["figures"]["run"] for finding in result["findings"] if finding["kind"] == "run-left-out"] == [
        "short"
    ]
    assert "<i>" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_question_comes_with_the_first_rows(capsys, tmp_path):
    (file := tmp_path / "two.csv").write_text("a title\ngross,net\n1.5,2.5\n3.5,4.5\n5.5,6.5\n")
    assert main(["analyse", str(file)]) == 2
    assert "row  col 1    col 2\n  1    a title\n> 2    gross    net\n" in capsys.readouterr().err


def test_a_closed_pipe_is_no_error(tmp_path):
    np.savetxt(file := tmp_path / "run.txt", explorer.simulate(20_000))
    command = [sys.executable, "-m", "explorer", "analyse", file, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("name", "written"),
    [("run.csv", "run.csv"), ("Masse ü.csv", '"Masse ü.csv"'), ("it's (1).csv", '"it\'s (1).csv"'), ("$a", "'$a'")],
)
def test_the_command_is_quoted_so_that_any_shell_takes_it(name, written, monkeypatch):
    assert command_line(name) == f"aba-explorer analyse {written}" and shlex.split(command_line(name))[2] == name
    monkeypatch.setattr("sys.platform", "win32")
    assert not command_line(name).endswith("'")


def test_the_basis_of_several_runs_may_be_chosen(analyse, capsys, tmp_path):
    records = [explorer.simulate(n, seed=n) for n in (9, 15, 41)]
    lines = [f"{run},{'AB'[i % 2]},{value}" for run, own in enumerate(records) for i, value in enumerate(own)]
    (path := tmp_path / "runs.csv").write_text("\n".join(["run,state,reading", *lines]))
    default, scatter = (analyse(path, "--group", "run", *more) for more in ([], ["--basis", "scatter"]))
    assert scatter["difference"] == pytest.approx(np.mean([run["difference"] for run in scatter["runs"]]))
    assert default["by_scatter"]["difference"] == scatter["difference"]
    assert default["findings"][0]["remedy"] == {"basis": "scatter"}
    assert "--basis scatter" in scatter["command"]
    assert main(["analyse", str(path), "--basis", "pooled"]) == 2 and "--group" in capsys.readouterr().err


def test_a_run_sheets_sigma_may_be_dropped(analyse, capsys, tmp_path):
    sheet = tmp_path / "sheet.csv"
    assert main(f"plan --sigma 1 --target 0.2 --skip 1 --per-visit 8 --sheet {sheet}".split()) == 0
    header, *rows = csv.reader(sheet.read_text().splitlines())
    readings = 3 * np.random.default_rng(0).normal(size=len(rows))
    for row, reading in zip(rows, readings, strict=True):
        row[header.index("reading")] = str(reading)
    sheet.write_text("\n".join(map(",".join, [header, *rows])))
    capsys.readouterr()
    planned, own = analyse(sheet), analyse(sheet, "--sigma", "none")
    expected = explorer.estimate(readings, own["p"], pattern="8A8B", skip=1, average_visits=True)
    assert planned["signal_uncertainty"] == pytest.approx(1 / 28**0.5)
    assert own["signal_uncertainty"] == pytest.approx(expected.signal_uncertainty)
    assert main(["analyse", str(sheet)]) == 0 and "--sigma none" in " ".join(capsys.readouterr().out.split())


def test_a_report_squares_wander_with_what_higher_orders_do(capsys, tmp_path):
    readings = explorer.simulate(200, sigma=0.3, seed=2) + np.sin(np.arange(200) / 2)
    (path := tmp_path / "run.txt").write_text("\n".join(map(str, readings)))
    assert main(["analyse", str(path), "--full"]) == 0
    out, err = (" ".join(text.split()) for text in capsys.readouterr())
    assert "noise that wanders" in err and "higher orders add nothing" in out and "too quick for a polynomial" in out


def test_every_option_has_its_words_and_so_its_flag_and_its_control():
    assert WORDS.keys() == FIELDS.keys()


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("linux", 2)])
def test_windows_reports_a_closed_pipe_as_an_invalid_argument(platform, status, tmp_path):
    code = f"""
import errno, sys
from explorer.cli import analyse, main
def run(options):
    raise OSError(errno.EINVAL, "Invalid argument")
analyse._run, sys.platform = run, {platform!r}
sys.exit(main(["analyse", "run.csv"]))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=False)
    assert (done.returncode, bool(done.stderr)) == (status, bool(status))


def test_values_that_begin_with_a_dash_arrive_as_they_were_typed(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-1.csv").write_text("state,reading\n" + "-I,1\n-2,3.1\n-I,1.2\n-2,3\n" * 3)
    assert main(["analyse", "-1.csv", "--pa", "-2", "-I", "--note", "-1e-9", "--report", "-1.html", "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    assert (told["pair"], told["note"]) == (["-2", "-I"], "-1e-9") and (tmp_path / "-1.html").is_file()
    (tmp_path / "bare.txt").write_text("1\n3.1\n3\n1.2\n" * 3)
    assert main(["analyse", "bare.txt", "--pattern", "-I,+I,+I,-I", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["pair"] == ["-I", "+I"]
