"""Plans with settling and from a pilot, against sums over every reading and against real noise."""

import math
from dataclasses import replace

import numpy as np
import pytest

from explorer import plan
from explorer.planning.error_model import errors_by_order
from explorer.planning.pilot import Pilot

from ..found import kinds
from ..shared_data import FOLDER, needs_shared_data
from .records import SIMULATED, pilot_trials, spread
from .test_planning import direct, random_experiment


@pytest.mark.parametrize("seed", range(12))
def test_the_errors_of_visits_are_those_of_their_readings(seed):
    rng = np.random.default_rng(seed)
    experiment, skip = random_experiment(rng), int(rng.integers(1, 5))
    m, n = skip + int(rng.integers(1, 9)), int(rng.integers(9, 30))
    errors = errors_by_order(replace(plan(max_readings=20, skip=skip, **experiment).experiment, per_visit=m), n)
    expected = [math.hypot(*direct(spread(n, p, m, skip), **experiment)) for p in range(1, 9)]
    assert errors == pytest.approx(expected, rel=0.01 if experiment["noise"] == "1/f" else 1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_choice_of_visits_agrees_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    experiment, skip = random_experiment(rng), int(rng.integers(1, 5))
    experiment["drift"] = [a / 100 for a in experiment["drift"][:3]]
    budget = plan(max_readings=90, skip=skip, **experiment)
    errors = {
        (n * m, m): errors_by_order(replace(budget.experiment, per_visit=m), n).min()
        for m in range(skip + 1, 46)
        for n in range(2, 90 // m + 1)
    }
    assert budget.readings <= 90 and budget.duration == budget.readings * experiment["interval"]
    assert budget.error == pytest.approx(min(errors.values()))
    target = 1.3 * budget.error
    assert plan(target=target, skip=skip, **experiment).readings == min(k for k, e in errors.items() if e <= target)[0]


def test_the_allan_deviation_by_hand():
    readings = np.random.default_rng(1).normal(size=200).cumsum()
    pilot = Pilot.checked(readings, 2)
    rest = readings - np.polyval(np.polyfit(np.arange(200), readings, 3), np.arange(200))
    steps = [rest[i + 9 : i + 14].mean() - rest[i + 2 : i + 7].mean() for i in range(200 - 13)]
    assert pilot.deviation(7, 2) == pytest.approx(math.sqrt(np.mean(np.square(steps)) / 2))


def check_pilot_plans(record, skip):
    worse, predicted = pilot_trials(record, skip, 10).T
    assert np.median(worse) < 1.15 and np.mean((predicted > 0.75) & (predicted < 1.35)) >= 0.8


@pytest.mark.parametrize(("name", "skip"), [("differenced", 0), ("counter", 2), ("white and a random walk", 5)])
def test_plans_from_a_pilot_hold(name, skip):
    check_pilot_plans(SIMULATED[name](np.random.default_rng(3)), skip)


@needs_shared_data
@pytest.mark.parametrize("skip", [0, 2, 5])
def test_they_hold_on_a_real_record(skip):
    check_pilot_plans(np.loadtxt(FOLDER / "noise/gps-1pps.txt"), skip)


def test_a_pilots_drift_sets_the_order_at_any_scale_and_with_gaps():
    i = np.arange(600)
    readings = np.random.default_rng(0).normal(size=600) + 0.5 * i + 0.02 * i**2
    result = plan(pilot=readings, skip=1, max_readings=200)
    assert abs(spread(result.n, result.p, result.per_visit, 1) @ (0.5 * i + 0.02 * i**2)[: result.readings]) < 0.01
    readings[[0, 17, 300]] = np.nan
    scaled = plan(pilot=1e7 + 1e-3 * readings, skip=1, max_time=200 * 60, interval=60)
    assert scaled.error == pytest.approx(1e-3 * result.error, rel=0.05)


def test_a_pilots_reach_is_stated():
    readings = np.random.default_rng(0).normal(size=100)
    assert "beyond-pilot" in kinds(plan(pilot=readings, target=0.05))
    assert "short-pilot" in kinds(plan(pilot=readings, skip=3, max_readings=60))
    with pytest.raises(ValueError, match="has 100 readings, and at least 120 are needed"):
        plan(pilot=readings, skip=5, target=1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"pilot": np.arange(50.0)}, "no noise"),
        ({"pilot": np.ones(50), "sigma": 1}, "either sigma"),
        ({}, "either sigma"),
        ({"sigma": 1, "skip": -1}, "skip must be"),
        ({"sigma": 1, "skip": 5, "max_readings": 11}, "at least 12"),
        ({"sigma": 1, "tolerance": 10}, "0.1 for 10 %"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(ValueError, match=words):
        plan(target=1, **arguments)
