"""Each remedy is tried before it is offered: the cause comes first, symptoms become notes, and harm is not advised."""

import csv
import json
import shlex
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer import combine, estimate, plan
from explorer.cli import main
from explorer.diagnostics import drift_test

from ..found import found, kinds
from ..shared_data import FOLDER, needs_shared_data
from .instruments import follow_advice


def g(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def warnings_of(result):
    return [finding.kind for finding in result.findings if not finding.is_note]


def warm_up(seed):
    return np.resize([5.0, -5], 24) + 30 * np.exp(-np.arange(24) / 2.3) + g(24, seed)


def test_a_warm_up_is_blamed_on_the_order_and_its_outliers_are_a_note():
    assert Counter(estimate(warm_up(seed)).findings[0].kind for seed in range(40)) == {"drift-left": 40}
    result = estimate(warm_up(0))
    note = found(result, "outliers")
    assert (note.is_note, note.cause, note.remedy, result.outliers) == (True, "drift-left", {}, ())
    assert "exclude" not in " ".join(result.warnings)


def test_a_findings_outcome_is_what_its_remedy_gives():
    cause = estimate(warm_up(0)).findings[0]
    assert cause.outcome == estimate(warm_up(0), **cause.remedy).bare()
    assert estimate(warm_up(0)).reversed().findings[0].outcome.difference == -cause.outcome.difference
    frame = pd.DataFrame({"day": np.repeat([1, 2], 24), "reading": [*warm_up(0), *warm_up(1)]})
    cause = explorer.analyse(frame, group="day").findings[0]
    assert cause.remedy == {"p": "auto"}
    assert cause.outcome == explorer.analyse(frame, group="day", p="auto").result.bare()


@pytest.mark.parametrize("index", [0, 23])
def test_an_outlier_at_either_end_is_still_one_and_leaving_it_out_keeps_the_order(index):
    results = [estimate(g(24, seed) + 12 * (np.arange(24) == index)) for seed in range(40)]
    assert sum(result.findings[0].remedy == {"exclude": [index], "p": 3} for result in results) >= 37


def test_wandering_noise_is_not_blamed_on_the_order():
    assert sum(warnings_of(estimate(np.cumsum(g(100, seed)))) == ["correlation"] for seed in range(20)) >= 19


def test_a_remedy_that_would_leave_no_uncertainty_is_not_offered():
    finding = found(estimate(g(15), 2, pattern="5A5B"), "shared-error")
    assert not finding.remedy and not finding.is_note


def test_arguments_that_can_be_read_only_once_serve_every_trial():
    result = estimate(warm_up(0), states=iter("AB" * 12), exclude=iter([9]))
    assert result.findings[0].outcome == estimate(warm_up(0), exclude=[9], **result.findings[0].remedy).bare()


@pytest.mark.parametrize("signal", [0, 0.3, 20])
@pytest.mark.parametrize("pattern", ["AB", "AAAABBBB"])
def test_a_copy_of_the_reading_is_never_offered_and_is_warned_of_if_named(signal, pattern):
    states = np.resize(list(pattern), 64)
    readings = (100 + signal * (states == "A") + np.cumsum(g(64)) + g(64, 1)).round(3)
    frame = pd.DataFrame({"state": states, "reading": readings, "total": (500 * readings + 7).round()})
    assert not any("drift_column" in finding.remedy for finding in explorer.analyse(frame, value="reading").findings)
    for option, remedy in (("drift_column", []), ("time", ["none"])):
        first = explorer.analyse(frame, value="reading", **{option: "total"}).findings[0]
        assert (first.kind, first.remedy, first.is_note) == ("follows-signal", {option: remedy}, False)


@pytest.mark.parametrize("signal", [0, 5])
@pytest.mark.parametrize("pattern", ["AB", "10A10B"])
def test_a_true_shape_and_true_times_that_keep_step_draw_no_warning(signal, pattern):
    temperature, times = np.sin(np.arange(120) / 9), np.cumsum(np.resize([1, 9], 120))
    signs = 1 - 2 * (np.arange(120) // (10 if "10" in pattern else 1) % 2)
    readings = signal * signs + 200 * temperature + 3 * times + g(120)
    assert not estimate(readings, pattern=pattern, times=times, shapes={"T": temperature}).findings


def test_the_pair_alone_is_offered_where_other_states_have_their_own_drift():
    states = np.resize(["blank", "std", "sample"], 45)
    readings = np.where(states == "blank", 40 * np.sin(np.arange(45) / 9), 3 * (states == "sample")) + g(45) / 10
    result = estimate(readings, states=states, pair=("sample", "std"))
    assert warnings_of(result) == ["other-states"]
    assert result.findings[0].outcome.difference == pytest.approx(3, abs=0.1)
    frame = pd.DataFrame({"state": states, "reading": readings})
    first = explorer.analyse(frame, pair=("sample", "std")).findings[0]
    assert first.remedy["where"] == ["state=sample", "state=std"]
    assert first.outcome.difference == pytest.approx(result.findings[0].outcome.difference)


def test_a_wandering_standard_between_samples_is_noticed_and_the_advice_matches_bracketing():
    states, errors = [f"sample {i}" if i % 2 else "std" for i in range(61)], []
    for seed in range(12):
        readings, place = 10 * np.sin(np.arange(61) / 4) + g(61, seed), 1 + 4 * seed
        arguments = {"readings": readings, "states": states, "pair": (states[place], "std")}
        result = estimate(**arguments)
        assert result.findings[0].remedy == {"noise": "auto"}
        assert "No significant drift" not in drift_test(result).verdict
        errors.append(
            (result.findings[0].outcome.difference, readings[place] - readings[[place - 1, place + 1]].mean())
        )
    ours, bracketed = np.linalg.norm(errors, axis=0)
    assert ours < 1.15 * bracketed


def pairs(orders):
    states = "".join(orders)
    readings = [3 * (state == "A") + 1.1 * i for i, state in enumerate(states)] + g(len(states)) / 10
    return pd.DataFrame({"pair": np.arange(len(states)) // 2, "state": list(states), "reading": readings})


def test_pairs_in_one_order_let_a_slope_through_and_say_so():
    assert warnings_of(explorer.analyse(pairs(["AB"] * 10), group="pair")) == ["slope-passes"]
    assert warnings_of(explorer.analyse(pairs(["AB"] * 10), group="pair", p="auto")) == ["slope-passes"]
    assert "slope-passes" in kinds(explorer.analyse(pairs(["AB", "AB", "BA"] * 3), group="pair"))
    assert "slope-passes" in kinds(combine(estimate([5, 2 + k / 9]) for k in range(4)))
    assert warnings_of(estimate(g(20), pattern="10A10B", average_visits=True, sigma=1)) == ["slope-passes"]


def test_alternating_pairs_cancel_it_and_an_order_that_was_asked_for_is_not_questioned():
    alternating = explorer.analyse(pairs(["AB", "BA"] * 5), group="pair")
    assert not warnings_of(alternating) and alternating.result.difference == pytest.approx(3, abs=0.15)
    assert not warnings_of(explorer.analyse(pairs(["AB"] * 10), group="pair", p=1))


def test_a_few_sound_runs_get_only_a_note():
    (finding,) = combine(estimate(g(21, seed)) for seed in (2, 3)).findings
    assert (finding.kind, finding.is_note) == ("few-runs", True)


# What the planner is told, and the zero of a run that is just as it was told.
PLANNED = {
    "a pilot with a cycle": (
        {"pilot": 2 * np.sin(np.arange(600) / 6) + g(600), "target": 0.1, "skip": 3},
        lambda i, phase: 2 * np.sin(i / 6 + phase),
    ),
    "a cycle like blocks": (
        {"sigma": 1, "target": 0.2, "cycle": (2, 4)},
        lambda i, phase: 2 * np.sin(i * np.pi / 2 + phase),
    ),
    "a slower cycle": (
        {"sigma": 1, "target": 0.1, "cycle": (3, 30)},
        lambda i, phase: 3 * np.sin(i * np.pi / 15 + phase),
    ),
    "a quick warm-up": ({"sigma": 1, "target": 0.05, "warmup": (8, 2)}, lambda i, _: 8 * np.exp(-i / 2)),
    "a slow warm-up": ({"sigma": 1, "target": 0.2, "warmup": (80, 15)}, lambda i, _: 80 * np.exp(-i / 15)),
}


def planned_run(result, zero, rng, noise=1):
    i = np.arange(result.readings)
    return zero(i, rng.uniform(0, 7)) + 2 - 4 * (i // result.per_visit % 2) + noise * rng.normal(size=len(i))


@pytest.mark.parametrize("name", PLANNED)
def test_a_run_as_planned_is_seldom_warned(name):
    (arguments, zero), rng = PLANNED[name], np.random.default_rng(0)
    result = plan(**arguments)
    assert sum(bool(estimate(planned_run(result, zero, rng), **result.options).findings) for _ in range(60)) <= 5


def test_its_sheet_and_its_command_say_the_same_and_a_noisier_run_is_still_warned(tmp_path, capsys):
    (arguments, zero), rng = PLANNED["a pilot with a cycle"], np.random.default_rng(1)
    result = plan(**arguments)
    result.save_sheet(sheet := tmp_path / "sheet.csv")
    readings = planned_run(result, zero, rng)
    assert not explorer.analyse(pd.read_csv(sheet).assign(reading=readings)).findings
    np.savetxt(bare := tmp_path / "run.txt", readings)
    assert main(shlex.split(result.command.replace("FILE", bare.as_posix()))[1:]) == 0 and not capsys.readouterr().err
    noisy = {"readings": planned_run(result, zero, rng, noise=10), **result.options}
    assert warnings_of(estimate(**noisy)) == ["sigma-too-small"]
    assert follow_advice(noisy).signal_uncertainty > 5 * result.error


@needs_shared_data
@pytest.mark.parametrize(
    "name", ["curved-drift-base-as-outlier", "blanks-between-brackets", "copy-offered-as-drift-shape"]
)
def test_files_on_which_advice_did_harm(name, capsys):
    with open(FOLDER / "advice/expected.csv", encoding="utf-8") as file:
        _, options, truth, most, wanted, banned = next(row for row in csv.reader(file) if row[0] == f"{name}.csv")
    command = ["analyse", str(FOLDER / f"advice/{name}.csv"), *shlex.split(options)]
    assert main(command) == 0
    said = capsys.readouterr().err
    assert wanted in said and not (banned and banned in said)
    advice = said.splitlines()[0].partition(" -")[2].removesuffix(".")
    assert main([*command, *(shlex.split(f"-{advice}") if wanted else ()), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert abs(result["difference"] - float(truth)) < 3.5 * result["difference_uncertainty"] <= 3.5 * float(most)


def in_visits(length, n, zero, seed=0):
    is_a = np.arange(n) // length % 2 == 0
    return pd.DataFrame({"state": np.where(is_a, "A", "B"), "reading": 100 + 10 * is_a + zero + g(n, seed)})


def test_a_noisy_copy_and_a_thermometer_that_feels_the_state_are_not_offered():
    swing = np.sin(np.arange(100) / 7)
    for seed in range(15):
        copied = in_visits(10, 60, 5 * np.sin(np.arange(60) / 4), seed)
        copied["monitor"] = (copied.reading / 2 + g(60, 100 + seed)).round(3)
        warmed = in_visits(5, 100, 10 * swing, seed)
        warmed["temperature"] = (20 + swing / 2 + 0.3 * (warmed.state == "A")).round(3)
        for frame in (copied, warmed):
            assert not any("drift_column" in f.remedy for f in explorer.analyse(frame, value="reading").findings)
        assert "follows-signal" in kinds(explorer.analyse(warmed, drift_column="temperature"))


def test_a_thermometer_that_does_not_feel_the_state_is_offered_for_visits_too():
    swing = np.sin(np.arange(100) / 7)
    frame = in_visits(5, 100, 10 * swing).assign(temperature=(20 + swing / 2).round(3))
    assert explorer.analyse(frame).findings[0].remedy == {"drift_column": ["temperature"]}


def test_a_warm_up_over_few_visits_is_not_averaged_away():
    frame = in_visits(10, 60, 60 * np.exp(-np.arange(60) / 8))
    first = explorer.analyse(frame).findings[0]
    assert first.kind == "drift-left" and first.outcome.difference_uncertainty < 0.6
    assert not any(finding.remedy for finding in explorer.analyse(frame, p="auto").findings)


def test_errors_that_few_visits_share_are_not_taken_for_drift():
    frames = (in_visits(10, 60, np.repeat(2 * g(6, 100 + seed), 10), seed) for seed in range(30))
    assert sum(explorer.analyse(frame).findings[0].kind == "drift-left" for frame in frames) <= 1


def test_a_warm_up_that_every_short_run_has_is_found_in_all_of_them_together():
    i = np.arange(240)
    frame = in_visits(1, 240, 30 * np.exp(-(i % 6) / 1.5)).assign(run=i // 6)
    first = explorer.analyse(frame, group="run").findings[0]
    assert (first.kind, first.remedy) == ("drift-left", {"p": 4})
    assert first.outcome.difference == pytest.approx(10, abs=0.4)
    assert "drift-left" not in kinds(explorer.analyse(in_visits(1, 240, 0).assign(run=i // 6), group="run"))
