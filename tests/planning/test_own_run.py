"""The plan for the user's own N and p."""

import csv
import json

import numpy as np
import pytest

from explorer import TargetOutOfReachError, estimate, plan, simulate, weights
from explorer.cli import main
from explorer.teaching.course import notebook_folder

from ..found import found, kinds

BALANCE = {"sigma": 5, "interval": 60, "warmup": (400, 900)}
PILOT = notebook_folder() / "simulated-pilot.csv"


@pytest.mark.parametrize(("n", "p"), [(2, 1), (9, 8), (25, 2), (26, 2), (301, 4)])
def test_its_error_is_that_of_its_weights(n, p):
    result, v = plan(n=n, p=p, **BALANCE), weights(n, p)
    bias = abs(v @ (400 * np.exp(-60 * np.arange(n) / 900)))
    assert (result.n, result.p, result.met, result.recommended) == (n, p, None, None)
    assert (result.bias, result.uncertainty) == pytest.approx((bias, 5 * np.linalg.norm(v)), abs=1e-9)
    assert estimate(simulate(n), **result.options).p == p


def test_a_run_that_misses_is_returned_and_names_the_recommended_one():
    result = plan(n=25, p=2, target=1, **BALANCE)
    assert result.met is False and result.recommended == plan(target=1, **BALANCE)
    said = " ".join(str(result).split())
    assert said.startswith("25 readings at p = 2 give") and "26 readings at p = 5" in said
    assert plan(n=40, p=5, target=1, **BALANCE).met
    assert "p = 3 would meet it" in " ".join(str(plan(n=41, p=2, target=1, **BALANCE)).split())


def test_an_error_that_only_just_misses_shows_the_digits_that_do():
    assert "± 0.2002" in str(plan(sigma=1, target=0.2, n=25, p=2))


@pytest.mark.parametrize("seed", range(8))
def test_given_one_the_planner_chooses_the_other_as_trying_them_all_would(seed):
    rng = np.random.default_rng(seed)
    known = {"sigma": 1, "warmup": (rng.uniform(0, 60), rng.uniform(3, 40)), "drift": (0, 1, rng.uniform(0, 0.01))}
    n, p = int(rng.integers(9, 60)), int(rng.integers(1, 9))
    assert plan(n=n, **known).error == min(plan(n=n, p=order, **known).error for order in range(1, 9))
    errors = {length: plan(n=length, p=p, **known).error for length in range(p + 1, 41)}
    meeting = [length for length, error in errors.items() if error <= 0.25]
    result = plan(p=p, target=0.25, max_readings=40, **known)
    assert (result.p, result.met) == (p, bool(meeting))
    assert result.n == (meeting[0] if meeting else min(errors, key=errors.get))


def test_a_target_out_of_reach_raises_only_if_the_planner_chose_the_run():
    with pytest.raises(TargetOutOfReachError):
        plan(sigma=1, target=0.1, max_readings=16)
    result = plan(sigma=1, target=0.1, max_readings=16, n=20)
    assert (result.met, result.recommended.met, kinds(result)) == (False, False, ["over-budget"])


def test_with_visits_n_counts_them_and_they_keep_the_recommended_length():
    best, own = (plan(pilot=PILOT, skip=3, target=0.1, **more) for more in ({}, {"n": 12, "p": 2}))
    assert (own.n, own.per_visit, own.readings) == (12, best.per_visit, 12 * best.per_visit)
    assert own.rehearsed_error == pytest.approx(own.error, rel=0.4)
    assert plan(sigma=1, skip=3, per_visit=5, n=7).readings == 35
    assert plan(sigma=1, skip=2, target=0.1, p=8).n > 8


def test_without_a_goal_the_visit_is_long_enough_to_be_worth_its_settling():
    assert plan(sigma=1, skip=3, n=9).per_visit == 18  # the least m for which √(m/(m − 3)) is below 1.1


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"n": 5, "p": 5}, "n must be a whole number from 6"),
        ({"n": 20, "p": 9}, "p must be a whole number from 1 to 8"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"p": 2}, "Give a target"),
        ({"p": 5, "max_readings": 4}, "at least 6"),
    ],
)
def test_impossible_runs_are_refused(given, message):
    with pytest.raises(ValueError, match=message):
        plan(sigma=1, **given)


@pytest.mark.parametrize("target", [0.72, 1, 5, 100])
def test_an_easy_target_names_the_shortest_run_that_can_state_its_uncertainty(target):
    easy = found(plan(sigma=1, target=target), "unchecked-sigma")
    named = plan(sigma=1, target=target, **easy.remedy)
    assert named.met and named.dof and not named.findings and easy.outcome.error == named.error
    shorter = (plan(sigma=1, target=target, n=n, p=p) for n in range(2, named.n) for p in range(1, n))
    assert all(run.findings or not run.met for run in shorter)


def test_the_command_gives_the_sheet_the_report_and_the_recommendation(tmp_path, capsys):
    sheet, report = tmp_path / "run.csv", tmp_path / "plan.html"
    command = f"plan --sigma 1 --target 0.1 -n 25 -p 2 --sheet {sheet} --report {report} --json"
    assert main(command.split()) == 1
    printed = json.loads(capsys.readouterr().out)
    assert (printed["n"], printed["p"], printed["met"], printed["recommended"]["n"]) == (25, 2, False, 100)
    assert [float(row["weight"]) for row in csv.DictReader(sheet.read_text().splitlines())] == list(weights(25, 2))
    assert "25 readings at p = 2" in report.read_text(encoding="utf-8")
    assert main(["plan", "--sigma", "1", "-n", "25"]) == 0


@pytest.mark.parametrize(("n", "p"), [(25, 2), (26, 1), (9, 2)])
def test_a_run_whose_order_leaks_is_analysed_with_an_interval_that_still_covers(n, p):
    options, zero = plan(n=n, p=p, **BALANCE).options, 400 * np.exp(-np.arange(n) / 15)
    intervals = (estimate(zero + simulate(n, sigma=5, seed=seed), **options).interval() for seed in range(100))
    assert sum(low < 1 < high for low, high in intervals) >= 92
