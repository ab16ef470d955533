"""Fragile and hopeless plans, and what the analysis of a planned run states."""

import csv
import io
import json
import math
import shlex

import numpy as np
import pytest

from explorer import TargetOutOfReachError, estimate, noise, plan
from explorer.analysis import Source, analyse
from explorer.cli import main
from explorer.planning import compare, search
from explorer.planning.error_model import bias_by_term
from explorer.planning.experiment import Experiment
from explorer.planning.options import PlanOptions
from explorer.planning.result import run_sheet
from explorer.planning.summary import Units, details

from ..found import found, kinds
from .records import spread

FRAGILE = {"sigma": 1, "target": 0.1, "cycle": (100, 50)}
BALANCE = {"sigma": 5, "target": 1, "interval": 60, "drift": (0, 0.02), "warmup": (400, 900)}


def test_a_tolerance_gives_the_worst_case_over_its_range():
    rng = np.random.default_rng(0)
    for _ in range(150):
        n, p, skip = int(10 ** rng.uniform(1, 2.3)), int(rng.integers(1, 9)), int(rng.choice([0, 0, 2]))
        time, tolerance = 10 ** rng.uniform(-0.3, 3), rng.choice([0.01, 0.1, 0.4])
        experiment = Experiment.checked(
            PlanOptions(
                sigma=1,
                noise="white",
                interval=1,
                drift=(),
                warmup=(1, time),
                cycle=(1, time),
                tolerance=tolerance,
                skip=skip,
            )
        )
        v = spread(n, p, skip + 1, skip)
        phases = np.outer(1 / (time * np.linspace(1 - tolerance, 1 + tolerance, 1500)), np.arange(len(v)))
        worst = {"warm-up": np.abs(np.exp(-phases) @ v).max(), "cycle": np.abs(np.exp(2j * np.pi * phases) @ v).max()}
        assert bias_by_term(experiment, n, p) == pytest.approx(worst, rel=0.02, abs=1e-13)


def test_a_fragile_plan_names_the_sturdy_one_and_is_never_called_safe():
    fragile, sturdy = plan(**FRAGILE), plan(**FRAGILE, tolerance=0.1)
    assert (fragile.n, fragile.p) == (100, 1) and sturdy.error <= 0.1
    assert {"n": sturdy.n, "p": sturdy.p}.items() <= found(fragile, "fragile").figures["sturdy"].items()
    assert "within the target" not in str(details(fragile, None))
    assert "fragile" not in kinds(sturdy) + kinds(plan(**BALANCE))
    assert compare(sturdy).recommended.error_if_lost > sturdy.error


def test_a_lone_offset_and_few_degrees_of_freedom_draw_warnings():
    offset = plan(sigma=1, target=0.1, drift=[0.02])
    assert found(offset, "lone-offset").remedy == {"drift": [0, 0.02]}
    assert "allows for none" in str(details(offset, None))
    assert round(found(plan(sigma=1, target=0.46, drift=[0, 9]), "little-freedom").figures["factor"], 1) == 4.3
    assert plan(sigma=1, target=0.1, drift=[5, 0.2]).warnings == ()


@pytest.mark.parametrize("more", [{}, {"tolerance": 0.1}, {"max_readings": 10_000_000}, {"noise": "1/f"}])
def test_a_hopeless_case_tries_few_lengths_and_leads_with_the_remedy(more, monkeypatch):
    tried, work = [], search.bias_and_noise
    monkeypatch.setattr(search, "bias_and_noise", lambda experiment, n: tried.append(len(n)) or work(experiment, n))
    with pytest.raises(TargetOutOfReachError, match=r"^Change the interval to 120: then") as caught:
        plan(**BALANCE, cycle=(3, 120), **more)
    assert sum(tried) < 50_000 and (caught.value.best.n < 1000 or "max_readings" in more)
    assert caught.value.remedy == plan(**BALANCE | {"interval": 120}, cycle=(3, 120), **more)


def simulated_run(arguments, result, rng):
    t = np.arange(result.readings) * result.experiment.interval
    places = np.divmod(np.arange(result.readings), result.per_visit)
    zero = np.polyval(arguments.get("drift", [0])[::-1], t) + 500 * (places[1] < arguments.get("skip", 0))
    if "cycle" in arguments:
        zero += arguments["cycle"][0] * np.cos(2 * np.pi * (t / arguments["cycle"][1] + rng.random()))
    if "warmup" in arguments:
        zero += arguments["warmup"][0] * np.exp(-t / arguments["warmup"][1])
    scatter = arguments["sigma"] * noise.draw(rng, len(t), 1, arguments.get("noise", "white"))[:, 0]
    return zero + scatter + (-1.0) ** places[0]


CASES = [
    FRAGILE,
    BALANCE,
    {"sigma": 1, "target": 0.1, "noise": "random-walk"},
    {"sigma": 1, "target": 0.1, "skip": 3, "drift": (0, 0.1, 0.01, 1e-5)},
    {"sigma": 1, "target": 0.3, "skip": 2, "noise": "1/f"},
    {"sigma": 1, "target": 0.4, "skip": 2, "noise": "random-walk"},
]


@pytest.mark.parametrize("arguments", CASES)
@pytest.mark.slow
def test_the_analysis_states_what_the_plan_says_it_will(arguments):
    result, rng = plan(**arguments), np.random.default_rng(0)
    options = {"pattern": "A" * result.per_visit + "B" * result.per_visit, "skip": arguments.get("skip", 0)}
    fits = [
        estimate(simulated_run(arguments, result, rng), result.p, average_visits=True, **options) for _ in range(400)
    ]
    stated = math.sqrt(np.mean([fit.signal_uncertainty**2 for fit in fits]))
    assert stated == pytest.approx(result.stated_uncertainty, rel=0.08, nan_ok=True)
    assert np.std([fit.signal for fit in fits]) == pytest.approx(result.uncertainty, rel=0.11)


def filled_sheet(result, readings, keep=slice(None), digits=None):
    rows = list(csv.DictReader(run_sheet(result, Units()).decode().splitlines()))
    for row, reading in zip(rows, readings, strict=True):
        row["reading"] = reading if float(row["weight"]) else ""
        row["weight"] = round(float(row["weight"]), digits or 20)
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(np.array(rows)[keep])
    return Source("sheet.csv", text.getvalue().encode())


@pytest.mark.parametrize("arguments", CASES)
def test_the_command_and_the_run_sheet_lead_to_the_planned_result(arguments, tmp_path, capsys):
    result = plan(**arguments)
    readings = simulated_run(arguments, result, np.random.default_rng(1))
    np.savetxt(tmp_path / "run.txt", readings)
    assert main([*shlex.split(result.command.replace("FILE", str(tmp_path / "run.txt")))[1:], "--json"]) == 0
    printed, from_sheet = json.loads(capsys.readouterr().out), analyse(filled_sheet(result, readings))
    expected = spread(result.n, result.p, result.per_visit, arguments.get("skip", 0)) @ readings
    assert [printed["signal"], from_sheet.result.signal] == pytest.approx([expected] * 2)
    assert printed["signal_uncertainty"] == pytest.approx(from_sheet.result.signal_uncertainty)
    assert printed["signal_uncertainty"] == pytest.approx(result.uncertainty, rel=1e-3 if result.recipe.sigma else 0.5)
    assert not from_sheet.run.findings


@pytest.mark.parametrize("keep", [slice(-1), slice(-5), slice(2, None), np.arange(26) != 9])
@pytest.mark.parametrize("digits", [None, 6])
def test_deleting_rows_of_a_sheet_leaves_its_order(keep, digits):
    result = plan(**BALANCE)
    sheet = filled_sheet(result, simulated_run(BALANCE, result, np.random.default_rng(1)), keep, digits)
    assert b"plan\r" not in sheet.data and analyse(sheet).result.p == 5
