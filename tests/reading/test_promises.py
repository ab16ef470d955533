"""What the reader promises for every table with one reading to a row."""

import csv
import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer import simulate
from explorer.analysis import Source
from explorer.cli import main
from explorer.reading import AmbiguousFileError

from ..shared_data import FOLDER, needs_shared_data

N = 40
STATES = np.resize(["old", "new"], N)
READINGS = simulate(N, signal=20, drift=[2000, 30], sigma=3, seed=1)


def read(columns, **options):
    text = columns if isinstance(columns, str) else pd.DataFrame(columns).to_csv(index=False)
    return explorer.analyse(Source("run.csv", text.encode()), **options)


def kinds(analysis):
    return [finding.kind for finding in analysis.findings]


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main(["analyse", *map(str, arguments), "--json"])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return run


@pytest.mark.parametrize(
    "echo",
    [
        (500 * READINGS).round(),
        READINGS.round(1),
        np.where(STATES == "old", 3.0, 2.0) + simulate(N, signal=0, sigma=0.05, seed=5),
    ],
)
@pytest.mark.parametrize("name", ["elapsed_us", "time"])
def test_a_column_that_follows_the_signal_is_not_the_time(echo, name):
    analysis = read({"state": STATES, name: echo, "reading": READINGS})
    assert "time" not in analysis.run.columns and analysis.result.difference == pytest.approx(40, abs=3)


@pytest.mark.parametrize("name", ["elapsed", "x"])
def test_nor_is_a_copy_that_rises_all_the_way(name):
    rising = READINGS + 60 * np.arange(N)
    analysis = read({"state": STATES, name: 2 * rising, "reading": rising})
    assert "time" not in analysis.run.columns and analysis.result.difference == pytest.approx(40, abs=3)


@pytest.mark.parametrize("order", ["time", "state", "reading"])
@pytest.mark.parametrize("signal", [0, 500])
def test_true_times_stay_although_their_pauses_keep_step_with_the_states(order, signal):
    times = np.cumsum(np.resize([50, 10], N) + np.random.default_rng(0).uniform(0, 5, N)).round(1)
    frame = pd.DataFrame({"state": STATES, "time": times, "reading": times / 2 + simulate(N, signal=signal)})
    analysis = read(frame.sort_values(order, kind="stable"), pair=("old", "new"))
    assert analysis.result.difference == pytest.approx(2 * signal, abs=1.5)


@pytest.mark.parametrize(
    ("last_rows", "n"),
    [
        ("Std 5,10.5", 9),
        ("Max,10.03", 9),
        ("Max,10.40", 8),
        ("Mean,10.0875", 8),
        ("Mean Std,10.25\nMean Sample,9.925", 8),
        ("Std,0.19", 8),
        ("Mean,10.09\nMedian,10.05\nSD,0.19\nCount,8", 8),
    ],
)
def test_a_last_row_goes_only_if_more_than_its_name_makes_it_a_statistic(last_rows, n):
    values = [10.10, 9.80, 10.20, 9.90, 10.30, 10.00, 10.40, 10.00]
    rows = [f"{('Std', 'Sample')[i % 2]} {i // 2 + 1},{value:.2f}" for i, value in enumerate(values)]
    assert len(read("\n".join(["label,reading", *rows, last_rows]), pair=("Std", "Sample")).run.rows) == n


def test_a_remark_on_a_last_reading_does_not_make_it_a_statistic():
    assert read({"note": [""] * (N - 2) + ["mean", "max"], "state": STATES, "reading": READINGS}).result.n == N


def test_a_duration_is_no_clock_and_rows_sorted_by_their_readings_get_their_order_back():
    durations = np.random.default_rng(0).normal(2, 0.1, N)
    assert "time" not in read({"time": durations, "state": STATES, "reading": READINGS}).run.columns
    frame = pd.DataFrame({"time": 10 * np.arange(N), "state": STATES, "reading": READINGS})
    shuffled = read(frame.sort_values("reading"), pair=("old", "new"))
    assert shuffled.result.difference == pytest.approx(read(frame).result.difference) and not shuffled.findings


def test_labels_on_the_first_row_of_each_block_are_noticed():
    readings = np.repeat([1, 2, 3], 20) * np.resize([1, -1], 60) + simulate(60, signal=0, sigma=0.1)
    samples = [f"sample {'xyz'[i // 20]}" if i % 20 == 0 else "" for i in range(60)]
    analysis = read({"block": samples, "state": np.resize(list("AB"), 60), "reading": readings})
    assert analysis.findings[0].remedy == {"by": ["block"]}


def numbers_of(found):
    return [(each["difference"], each["difference_uncertainty"]) for each in found.get("results", [found])]


def check_commands_repeat(command, found):
    for each in (found, *found.get("results", ())):
        assert numbers_of(command(*shlex.split(each["command"])[2:])) == numbers_of(each), each["command"]


def test_the_printed_command_repeats_states_with_a_dash_and_parts_with_empty_labels(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rigs = [f"rig {i // 20}" if i % 5 == 0 else "" for i in range(N)]
    pd.DataFrame({"rig": rigs, "state": np.resize(["+I", "-I"], N), "reading": READINGS}).to_csv("a.csv", index=False)
    found = command("a.csv", "--pair", "-I", "+I", "--by", "rig")
    assert [each["n"] for each in found["results"]] == [20, 20] and found["results"][0]["difference"] < 0
    check_commands_repeat(command, found)
    (warning, *_) = command("a.csv", "--where", "rig=rig 0")["findings"]
    assert (warning["kind"], warning["remedy"]) == ("empty-below", {"where": ["rig+=rig 0"]})


def surveyed():
    for table in sorted(FOLDER.glob("*/expected.csv")):
        for row in csv.DictReader(io.StringIO(table.read_text(encoding="utf-8"))):
            if "options" in row:
                yield pytest.param(table.parent / row["file"], row, id=f"{row['file']} {row['options']}")


@needs_shared_data
@pytest.mark.parametrize(("path", "row"), list(surveyed()))
def test_the_printed_commands_repeat_and_the_advice_never_goes_round(command, path, row, monkeypatch):
    monkeypatch.chdir(path.parent)
    found, seen = command(path.name, *shlex.split(row["options"])), []
    while isinstance(found, dict):
        assert found["command"] not in seen
        seen.append(found["command"])
        check_commands_repeat(command, found)
        advice = [each["figures"]["repeat"] for each in found["findings"] if "repeat" in each["figures"]]
        found = command(*shlex.split(advice[0]["command"])[2:]) if advice else None


@needs_shared_data
@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("duration-taken-as-time.csv", ""),
        ("last-standard.csv", ""),
        ("semicolons-in-a-note.csv", ""),
        ("space-in-a-name.txt", ""),
        ("paired-blocks.txt", "--group plate"),
        ("rounds-with-own-level.csv", "--group round"),
        ("blank-cell-in-aligned-columns.txt", '--where "column 4=HD1001" --where "column 4=HD2002"'),
    ],
)
def test_files_in_the_forms_of_public_ones_are_right_at_once_or_by_the_advice(name, advice, capsys):
    with open(FOLDER / "advice/expected.csv", encoding="utf-8") as file:
        _, options, truth, most, *_ = next(row for row in csv.reader(file) if row[0] == name)
    arguments = ["analyse", str(FOLDER / "advice" / name), *shlex.split(options), "--json"]
    assert main(arguments) == 0 and advice in capsys.readouterr().err
    assert main([*arguments, *shlex.split(advice)]) == 0
    found = json.loads(capsys.readouterr().out)
    assert abs(found["difference"] - float(truth)) < 3.5 * found["difference_uncertainty"] <= 3.5 * float(most)


def test_one_message_names_every_column_that_matters_and_the_simplest_ones():
    rig, slot, job = np.reshape(np.meshgrid(range(2), range(4), range(2), indexing="ij"), (3, -1))
    supply = np.array([9, 12, 12, 9])[slot]
    rate = (100 + 90 * job + 28 * rig) * (1 + 0.01 * supply * (job + rig)) + simulate(16, signal=0, sigma=0.1)
    columns = {"rig": np.array(list("xy"))[rig], "job": np.array(["short", "long"])[job], "supply_v": supply}
    analysis = read(columns | {"slot": slot + 1, "rate": rate}, value="rate")
    (message,) = (text for text in analysis.warnings if "depend on" in text)
    assert "rig (x, y) and supply_v (9, 12)" in message and "slot" not in message
    assert 'explorer.analyse("run.csv", value="rate", by=["rig", "supply_v"], p=2)' in message


@pytest.mark.parametrize("name", ["plate", "round"])
@pytest.mark.parametrize("length", [2, 3, 4])
def test_blocks_with_their_own_level_are_noticed(name, length):
    block = np.arange(12 * length) // length
    states = np.resize(["old", "new", "old", "new"][:length], len(block))
    readings = (
        np.random.default_rng(0).normal(50, 5, 12)[block]
        + (states == "old")
        + simulate(len(block), signal=0, sigma=0.2)
    )
    analysis = read({name: block + 1, "state": states, "reading": readings})
    assert analysis.findings[0].remedy == {"group": name}


@pytest.mark.parametrize("noise", ["white", "1/f", "random-walk"])
def test_a_counter_of_cycles_is_not_blamed_for_noise(noise):
    for seed in range(30):
        readings = simulate(60, drift=[0, 20, 30], noise=noise, seed=seed)
        analysis = read({"cycle": np.arange(60) // 2, "state": np.resize(list("AB"), 60), "reading": readings})
        assert "telling-column" not in kinds(analysis)


def test_marks_in_a_remark_and_an_empty_column_do_not_hide_the_table():
    remarks = read({"step": range(N), "state": STATES, "reading": READINGS, "checks": "fan=on;lid=shut;mode=auto"})
    assert remarks.result.difference == pytest.approx(40, abs=3)
    with pytest.raises(AmbiguousFileError, match="value, one of: Place, A"):
        read({"Place": np.resize([1.5, 1.5, 2.5, 2.5], N), "A": READINGS, "B": ""})
    assert "named-like-a-state" in kinds(read({"A": READINGS, "B": ""}))


@pytest.mark.parametrize("names", [("HD1001", "XY ZZZ"), ("HD1001", "HD2002")])
def test_aligned_columns_stay_columns(names):
    rows = [f"{i:3} {'K' if i % 3 else ' '} {names[i % 2]:8} {u:9.3f}" for i, u in enumerate(READINGS)]
    result = read("\n".join(rows), value=4, state=3).result
    assert (result.n, result.pair) == (N, names) and result.difference == pytest.approx(40, abs=3)


@pytest.mark.parametrize("line", ["{:>9} {:>9} {:>9}", "{:12}{:12}{}"])
def test_aligned_columns_may_have_spaces_in_their_names_and_blanks_at_their_end(line):
    rows = [(f"{STATES[i]} mass", f"{u:.3f}", "" if i % 3 else "20.1") for i, u in enumerate(READINGS)]
    analysis = read(
        "\n".join(line.format(*row) for row in [("state", "net mass", "room temp"), *rows]), value="net mass"
    )
    assert (analysis.result.n, analysis.result.pair) == (N, ("old mass", "new mass"))


def test_patterns_and_a_tilde_work_in_paths_and_an_idle_option_says_so(command, tmp_path, monkeypatch):
    for home in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(home, str(tmp_path))
    for seed in (1, 2):
        np.savetxt(tmp_path / f"run{seed}.csv", simulate(20, seed=seed))
    np.savetxt(tmp_path / "run[1].csv", simulate(9))
    assert (
        len(command("~/run?.csv", "--report", "~/report.html")["runs"]) == 2 and Path(tmp_path, "report.html").exists()
    )
    assert command("~/run?.csv", "--exclude-in", "~/run2.csv:4")["runs"][1]["n"] == 19
    found = command("~/run[1].csv", "--sheet", "Data")
    assert found["n"] == 9 and found["warnings"] == ["--sheet has no effect, since this is no workbook."]
    assert "Cannot read" in command("~/none*.csv")


@needs_shared_data
def test_the_recipes_work_on_the_layouts_that_they_are_for():
    folder = FOLDER / "advice/own-layouts"
    visits = [
        pd.read_csv(path, sep=" ", names=["time", "reading", "T"], comment="#").assign(state=path.stem.split("-")[2])
        for path in sorted(folder.glob("visit-*.txt"))
    ]
    result = explorer.analyse(pd.concat(visits, ignore_index=True), pair=("on", "off")).result
    assert result.difference == pytest.approx(0.05, abs=3.5 * result.difference_uncertainty)

    rows = pd.read_csv(folder / "label-above-each-block.csv", names=["first", "second", "third"])
    state = rows["second"].where(rows["first"] == "Name:").ffill()
    blocks = pd.DataFrame({"state": state, "mass": rows["second"], "reading": pd.to_numeric(rows["third"], "coerce")})
    for each in explorer.analyse(blocks.dropna().reset_index(drop=True), by="mass").analyses.values():
        assert each.result.difference == pytest.approx(400, abs=3.5 * each.result.difference_uncertainty)


@pytest.mark.parametrize("options", [{"by": "state"}, {"group": "state"}, {"where": "state=A"}])
def test_splitting_a_run_by_its_own_states_is_not_passed(options):
    run = pd.DataFrame({"state": ["A", "B"] * 20, "reading": explorer.simulate(40, sigma=0.1)})
    assert "lone-state" in [finding.kind for finding in explorer.analyse(run, **options).findings]
