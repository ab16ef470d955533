"""A plan means what was asked for, takes a pilot as it was saved, and leads on to the run."""

import csv

import numpy as np
import pandas as pd
import pytest

from explorer import analyse, estimate, plan
from explorer.cli import main

BALANCE = {"sigma": 5, "interval": 60, "warmup": (400, 900)}
NOISE = np.random.default_rng(0).normal(size=400).round(3)
TIMES = 30 * np.arange(400)


def test_a_target_for_the_difference_is_twice_that_for_the_signal():
    result = plan(target=2, target_for="difference", **BALANCE)
    assert result == plan(target=1, **BALANCE) and result.n == 26
    assert "A − B is 2.0, and that of η is 0.99" in " ".join(str(result).split())
    with pytest.raises(ValueError, match="target_for"):
        plan(target=2, target_for="A-B", **BALANCE)


@pytest.fixture
def pilot_file(tmp_path):
    pd.DataFrame({"time": TIMES, "reading": NOISE}).to_csv(tmp_path / "pilot.csv", index=False)
    return tmp_path / "pilot.csv"


@pytest.mark.parametrize(("unit", "duration"), [("s", "60 min"), ("min", "2.5 d")])
def test_times_without_a_unit_are_taken_in_the_users_and_that_is_said(pilot_file, capsys, unit, duration):
    assert main(["plan", "--pilot", str(pilot_file), "--max-time", "3600", "--time-unit", unit]) == 0
    printed, warned = capsys.readouterr()
    assert "Take 120 readings" in printed and duration in " ".join(printed.split()) and f"every 30 {unit}" in warned


@pytest.mark.parametrize(
    "as_pilot",
    [
        lambda path: path,
        str,
        pd.read_csv,
        lambda path: pd.read_csv(path, index_col="time")["reading"],
        lambda _: pd.Series(NOISE, pd.to_timedelta(TIMES, unit="s")),
        lambda _: pd.Series(NOISE, pd.date_range("2024-01-01", periods=400, freq="30s")),
        lambda _: pd.Series(NOISE, 1.0 * TIMES),
    ],
)
def test_a_pilot_brings_its_times_in_any_form(pilot_file, as_pilot):
    result = plan(pilot=as_pilot(pilot_file), max_time=3600)
    assert result.readings == 120
    assert (result.experiment.interval, result.findings[0].kind) == (30, "pilot-times")
    assert result.error == pytest.approx(plan(pilot=NOISE, max_readings=120).error)


def test_an_interval_that_is_given_holds_and_is_questioned(pilot_file):
    result = plan(pilot=pilot_file, interval=1.0, max_time=100)
    assert (result.readings, result.findings[0].kind) == (100, "pilot-pace")


def test_a_series_without_times_is_plain_readings():
    assert plan(pilot=pd.Series(NOISE), target=0.2) == plan(pilot=NOISE, target=0.2)


def test_an_index_that_may_be_times_is_pointed_out_and_durations_are_seconds():
    assert plan(pilot=pd.Series(NOISE, TIMES), target=0.2).findings[0].kind == "pilot-times-unclear"
    durations = pd.Series(NOISE, pd.to_timedelta(TIMES, unit="s"))
    assert plan(pilot=durations, target=0.2).findings[0].figures["unit"] == "s"


def test_a_pilots_unit_is_never_relabelled(tmp_path, capsys):
    pd.DataFrame({"mass [mg]": NOISE}).to_csv(tmp_path / "pilot.csv", index=False)
    assert main(["plan", "--pilot", str(tmp_path / "pilot.csv"), "--unit", "µg", "--target", "0.2"]) == 0
    printed, warned = capsys.readouterr()
    assert "µg" not in printed and "nothing is converted to µg" in warned


def test_a_frame_with_two_columns_of_readings_is_told_what_to_give():
    with pytest.raises(ValueError, match="Give the pilot as a pandas Series"):
        plan(pilot=pd.DataFrame({"x": NOISE, "y": NOISE[::-1]}), target=0.2)


def test_the_options_and_the_saved_sheet_both_analyse_the_run_as_planned(tmp_path):
    result, path = plan(sigma=1, target=0.2, skip=2, per_visit=6), tmp_path / "run.csv"
    result.save_sheet(path)
    with pytest.raises(ValueError, match="exists already"):
        result.save_sheet(path)
    header, *rows = csv.reader(path.read_text().splitlines())
    readings = NOISE[: len(rows)] + [3 if row[2] == "A" else -3 for row in rows]
    filled = [[*row[:4], reading, *row[5:]] for row, reading in zip(rows, readings, strict=True)]
    pd.DataFrame(filled, columns=header).to_csv(path, index=False)
    by_hand = sum(float(row[3]) * row[4] for row in filled)
    assert estimate(readings, **result.options).signal == pytest.approx(by_hand)
    assert analyse(path).result.signal == pytest.approx(by_hand)


@pytest.mark.parametrize("shape", ["warmup", "cycle"])
def test_a_negative_amplitude_is_refused_with_what_to_give(shape):
    with pytest.raises(ValueError, match="Give its size"):
        plan(sigma=1, target=0.2, **{shape: (-4, 90)})
