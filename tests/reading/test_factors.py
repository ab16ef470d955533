"""Files with more than one column of labels, and rows that are not in the order of time."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer.analysis import Source
from explorer.cli import main
from explorer.teaching.course import notebook_folder

from ..found import found

NOISE = np.random.default_rng(0).normal(0, 0.1, 400)


def source(frame):
    return Source("run.csv", frame.to_csv(index=False).encode())


def crossed(rig=0.0, lamp=0.0, rig_signal=0.0):
    """48 readings with A − B = 3, and these effects of the two other columns."""
    i = np.arange(48)
    is_south, is_lit, is_a = i // 24, i // 2 % 2, 1 - i % 2
    return pd.DataFrame(
        {
            "rig": np.array(["north", "south"])[is_south],
            "lamp": np.array(["dark", "lit"])[is_lit],
            "valve": np.array(["shut", "open"])[is_a],
            "reading": (3 + rig_signal * is_south) * is_a + rig * is_south + lamp * is_lit + 0.02 * i + NOISE[:48],
        }
    )


def remedies(analysis, kind="telling-column"):
    return {finding.figures["column"]: finding.remedy for finding in analysis.findings if finding.kind == kind}


def test_a_column_that_a_larger_one_hides_is_named_too():
    analysis = explorer.analyse(crossed(rig=2, lamp=70), state="valve")
    assert remedies(analysis) == {"rig": {"by": ["rig", "lamp"]}}
    assert analysis.findings[0].figures["labels"] == {"rig": ["north", "south"], "lamp": ["dark", "lit"]}
    assert analysis.findings[0].kind == "telling-column"


def test_columns_that_do_not_matter_are_not_named():
    assert explorer.analyse(crossed(), state="valve").findings == ()


def test_blocks_are_runs_if_their_signal_is_the_same_and_results_if_it_is_not():
    assert remedies(explorer.analyse(crossed(rig=5), state="valve")) == {"rig": {"group": "rig"}}
    assert remedies(explorer.analyse(crossed(rig_signal=5), state="valve")) == {"rig": {"by": ["rig"]}}


def test_a_column_is_offered_as_the_state_if_the_one_that_was_taken_explains_nothing():
    frame = crossed().rename(columns={"lamp": "mode"}).assign(reading=lambda f: 0.3 * (f.valve == "open") + NOISE[:48])
    analysis = explorer.analyse(frame, pair=["dark", "lit"])
    assert remedies(analysis) == {"valve": {"by": ["valve"]}}  # the user has said which states are meant
    frame["reading"] = 0.25 * (frame.valve == "open") + 0.12 * (frame["mode"] == "lit") + NOISE[:48]
    assert "valve" in remedies(explorer.analyse(frame))


def test_without_any_signal_the_other_column_of_labels_is_pointed_out():
    frame = crossed().rename(columns={"lamp": "mode"}).assign(reading=NOISE[:48])
    (finding,) = explorer.analyse(frame).findings
    assert (finding.kind, finding.remedy) == ("rival-states", {"state": "valve"})


def test_the_examples_temperature_is_offered_before_the_noise():
    analysis = explorer.analyse(notebook_folder() / "simulated-weighing.csv")
    kinds = [finding.kind for finding in analysis.findings]
    assert kinds.index("telling-shape") < kinds.index("correlation")
    (remedy,) = remedies(analysis, "telling-shape").values()
    assert remedy == {"drift_column": ["temperature [C]"]}


def test_a_shape_that_changes_with_the_states_is_named_but_not_offered():
    warmth = np.cumsum(NOISE[:200]) + np.resize([0.3, 0], 200)
    frame = pd.DataFrame({"reading": np.resize([1, 0], 200) + warmth + NOISE[200:] / 9, "oven": warmth})
    finding = found(explorer.analyse(frame), "telling-shape")
    assert finding.figures["follows_states"] and not finding.remedy and not finding.is_note
    named = explorer.analyse(frame, drift_column="oven")
    assert named.result.difference == pytest.approx(1, abs=0.01) and found(named, "follows-signal")


def test_interleaved_results_without_times_are_offered_the_rows_as_their_time():
    frame = crossed().assign(reading=lambda frame: frame.reading + 0.5 * frame.index)
    breakdown = explorer.analyse(source(frame), by="lamp", state="valve")
    assert {finding.kind for finding in breakdown.findings} == {"rows-closed-up"}
    mended = explorer.analyse(source(frame), by="lamp", state="valve", **breakdown.findings[0].remedy)
    assert [each.result.difference for each in mended.analyses.values()] == pytest.approx([3, 3], abs=0.1)
    assert not mended.findings


@pytest.mark.parametrize("options", [{}, {"group": "round"}])
def test_rows_sorted_by_state_without_times_are_pointed_out(options):
    file = source(rounds().sort_values("variant", kind="stable"))
    analysis = explorer.analyse(file, state="variant", time="none", **options)
    assert analysis.findings[0].kind == "states-in-blocks"


def test_many_short_rounds_are_offered_as_runs():
    rounds = np.arange(320) // 4
    frame = pd.DataFrame(
        {"round": rounds, "state": list("ABBA") * 80, "reading": NOISE[:320] + 90 * NOISE[::-1][rounds]}
    )
    assert remedies(explorer.analyse(frame)) == {"round": {"group": "round"}}


def test_names_within_the_states_are_offered_as_the_state():
    names = np.resize(["std", "x", "std", "y", "std", "z"], 48)
    frame = pd.DataFrame({"type": np.resize(["standard", "sample"], 48), "name": names})
    frame["reading"] = frame.name.map({"std": 0, "x": 5, "y": 9, "z": 2}) + NOISE[:48]
    assert remedies(explorer.analyse(frame, state="type")) == {"name": {"state": "name"}}


def test_comparisons_with_their_own_pairs_are_not_offered_as_runs():
    pairs = [("m1", "m2"), ("m1", "m3"), ("m3", "m2")]
    rows = [(k, label, 9.0 * k**2) for k, (a, b) in enumerate(pairs, 1) for label in (a, b, b, a) * 3]
    frame = pd.DataFrame(rows, columns=["comparison", "load", "reading"]).assign(
        reading=lambda f: f.reading + NOISE[:36]
    )
    assert remedies(explorer.analyse(frame, state="load", time="none")) == {"comparison": {"by": ["comparison"]}}


def test_each_combination_is_fitted_alone():
    frame = crossed(rig=2, lamp=70, rig_signal=4)
    breakdown = explorer.analyse(source(frame), by=["rig", "lamp"], p=2)
    assert len(breakdown.analyses) == 4
    for labels, rows in frame.groupby(["rig", "lamp"]):
        expected = explorer.estimate(rows.reading.to_numpy(), 2, states=rows.valve)
        found = breakdown.analyses[labels].result
        assert (found.pair, found.difference) == (expected.pair, pytest.approx(expected.difference))


def test_a_column_given_by_its_number_goes_by_its_name():
    assert explorer.analyse(crossed(), by=1, state="valve").columns == ("rig",)


def test_a_results_own_command_repeats_it():
    file = source(crossed(rig_signal=4))
    south = explorer.analyse(file, by="rig", exclude=[3, 30], state="valve").analyses["south",]
    assert "--exclude 30 --where rig=south" in south.command
    assert explorer.analyse(file, state="valve", exclude=30, where="rig=south").result == south.result


def test_each_comparison_of_a_weighing_design_has_its_own_pair_in_one_direction():
    masses, pairs = {"m1": 1.0, "m2": 1.5, "m3": 4.0}, [("m1", "m2"), ("m1", "m3"), ("m3", "m2"), ("m2", "m1")]
    rows = [(k, label, masses[label] + k) for k, (a, b) in enumerate(pairs, 1) for label in (a, b, b, a)]
    breakdown = explorer.analyse(pd.DataFrame(rows, columns=["comparison", "load", "reading"]), by="comparison", p=2)
    found = [(each.result.pair, round(each.result.difference, 9)) for each in breakdown.analyses.values()]
    assert found == [(("m1", "m2"), -0.5), (("m1", "m3"), -3), (("m3", "m2"), 2.5), (("m1", "m2"), -0.5)]


def test_runs_are_combined_within_each_result():
    frame = crossed(rig=2, lamp=70)
    breakdown = explorer.analyse(frame, by="lamp", group="rig")
    alone = explorer.analyse(frame, where="lamp=lit", group="rig")
    assert breakdown.analyses["lit",].result == alone.result


def test_a_combination_without_a_result_is_reported():
    frame = pd.concat([crossed(), crossed().head(1).assign(rig="spare")], ignore_index=True)
    breakdown = explorer.analyse(frame, by="rig", state="valve")
    assert list(breakdown.failed) == [("spare",)] and breakdown.findings[0].kind == "run-left-out"


def test_the_table_in_json_csv_and_the_report_keeps_labels_as_text(tmp_path, capsys):
    crossed().replace({"north": "=1+1", "south": "<b>-2"}).to_csv(file := tmp_path / "run.csv", index=False)
    table, report = tmp_path / "table.csv", tmp_path / "report.html"
    assert main(f"analyse {file} --by rig --state valve --json --csv {table} --report {report}".split()) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    rows = list(csv.DictReader(io.StringIO(table.read_text("utf-8-sig"))))
    assert [row["rig"] for row in rows] == ["'=1+1", "<b>-2"]
    assert [float(row["A - B"]) for row in rows] == [each["difference"] for each in results]
    assert "&lt;b&gt;-2" in report.read_text("utf-8") and "<b>-2" not in report.read_text("utf-8")


def rounds():
    variants = ["old", "new", "new", "old"] * 5
    readings = 2.0 * (np.array(variants) == "new") + np.repeat(np.arange(10), 2) + NOISE[:20]
    return pd.DataFrame({"round": np.arange(20) // 2, "variant": variants, "reading": readings})


def test_runs_of_one_pair_keep_their_labels():
    frame = rounds()
    differences = -frame.pivot(index="round", columns="variant", values="reading").eval("new - old")
    runs = explorer.analyse(source(frame), group="round")
    assert runs.result.pair == ("old", "new") and not runs.findings
    assert (runs.result.difference, runs.result.difference_uncertainty) == pytest.approx(
        (differences.mean(), differences.sem())
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--group round --group variant", "--group takes one column"),
        ("--group round --exclude 99", "Row 99 holds no reading"),
        ("--by round --exclude 99", "Row 99 holds no reading"),
        ("--by round --group round", "two roles"),
        ("--csv table.csv", "a table only of the results of --by"),
    ],
)
def test_options_that_cannot_be_met_are_refused(options, message, tmp_path, capsys):
    rounds().to_csv(file := tmp_path / "run.csv", index=False)
    assert main(["analyse", str(file), *options.split()]) == 2
    assert message in capsys.readouterr().err


def test_an_outliers_remedy_keeps_the_rows_excluded_from_other_runs():
    frame = crossed()
    frame.loc[30, "reading"] += 5
    (finding,) = explorer.analyse(frame, state="valve", by="rig", exclude=[3]).findings
    assert (finding.runs, finding.remedy) == ((("south",),), {"exclude": [3, 30]})


def test_some_hundreds_of_samples_between_standards():
    labels = [label for k in range(200) for label in ("standard", f"sample {k}")]
    values = np.where(np.arange(400) % 2, np.arange(400) // 2, 0) + 0.01 * np.arange(400) + NOISE
    analysis = explorer.analyse(pd.DataFrame({"name": labels, "reading": values}), pair=["sample 150", "standard"])
    assert analysis.result.difference == pytest.approx(150, abs=0.4) and len(analysis.result.levels) == 201
    with pytest.raises(ValueError, match="at most 400"):
        explorer.estimate(np.zeros(900), states=np.arange(900) % 450)


def timed():
    return pd.DataFrame({"time": 60 * np.arange(16), "state": ["test", "ref"] * 8, "reading": NOISE[:16] + [1, 0] * 8})


def test_rows_sorted_by_state_form_their_visits_in_the_order_of_time():
    analysis = explorer.analyse(source(timed().sort_values("state", kind="stable")), average_visits=True)
    assert analysis.result.pair == ("ref", "test") and analysis.result.n == 16 and not analysis.findings
    assert analysis.result.difference == pytest.approx(-explorer.analyse(timed()).result.difference)


def test_times_that_start_anew_in_each_state_are_not_interleaved():
    frame = timed().sort_values("state", kind="stable").assign(time=np.tile(np.arange(8), 2))
    assert "times-backwards" in [finding.kind for finding in explorer.analyse(source(frame)).findings]


def test_a_frame_sorted_by_its_readings_is_put_in_the_order_of_its_times():
    frame = timed().drop(columns="state")
    expected = explorer.analyse(frame).result.difference
    for moved in (frame.sort_values("reading"), frame.set_index("time").sort_values("reading")):
        assert explorer.analyse(moved).result.difference == pytest.approx(expected)


@pytest.mark.parametrize("index", [pd.RangeIndex(16, name="n"), pd.Index(list("abcdefghijklmnop"), name="shot")])
def test_a_sorted_frame_without_times_is_refused_whatever_its_index(index):
    frame = timed()[["reading"]].set_axis(index)
    with pytest.raises(ValueError, match="sort_index"):
        explorer.analyse(frame.sort_values("reading"), value="reading")


def test_a_constant_column_named_like_a_counter_does_not_hide_the_sorting():
    with pytest.raises(ValueError, match="sort_index"):
        explorer.analyse(timed()[["reading"]].assign(n=5).sort_values("reading"))


def test_an_index_of_names_need_not_be_in_order():
    frame = timed().drop(columns="time").set_axis([f"shot {k}" for k in range(16)])
    assert explorer.analyse(frame).result.n == 16


@pytest.mark.parametrize("options", [{}, {"decimal": "comma"}])
@pytest.mark.parametrize("last", [[], ["lost"]])
def test_a_frames_numbers_are_numbers(options, last):
    readings = [5.123, 3.011, 5.234, 3.132, 5.341]
    analysis = explorer.analyse(pd.DataFrame({"reading": readings + last}), p=2, **options)
    assert analysis.result.difference == pytest.approx(explorer.estimate(readings).difference)


def test_another_librarys_frame_is_told_how_to_convert():
    frame = type("DataFrame", (), {"__module__": "polars.dataframe.frame", "to_pandas": None})()
    with pytest.raises(ValueError, match=r"got polars\.DataFrame\. Convert it with its to_pandas\(\)"):
        explorer.analyse(frame)


@pytest.mark.parametrize("name", ["MY STAR", "MYSTAR "])
def test_a_clock_before_the_letter_v_and_a_name_with_a_space(name):
    kinds = ["C  STAR1  ", f"V  {name}", f"V  {name}"] * 4
    counts = [900 + 2 * k + k % 2 - 700 * bool(k % 3) for k in range(12)]
    text = "".join(f"2020-03-21 21:{3 * k:02}:10 {kinds[k]}  {counts[k]:05}\n" for k in range(12))
    analysis = explorer.analyse(Source("run.txt", text.encode()), value=5, state=3, time=2, p=2)
    assert analysis.result.difference == pytest.approx(explorer.estimate(counts, 2, pattern="ABB").difference)


def test_a_clock_before_mostly_v_takes_no_unit():
    text = "".join(
        f"21:{k:02}:10 {'V' if k % 8 else 'C'} {900 + NOISE[k] - 700 * bool(k % 8):.2f}\n" for k in range(24)
    )
    assert explorer.analyse(Source("run.txt", text.encode()), state=2, value=3).run.columns["time"] == ["column 1"]
