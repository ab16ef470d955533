import json
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest

from explorer import plan, simulate
from explorer.analysis import Source
from explorer.cli import main
from explorer.planning import search
from explorer.planning.options import WORDS, PlanOptions
from explorer.teaching.course import notebook_folder
from explorer.widgets import Dashboard, PlanView

PILOT = notebook_folder() / "simulated-pilot.csv"


def test_the_explorer_follows_the_plan():
    view = PlanView(sigma=1e-9, target=0.37e-9, drift=(0, 1e-9, 0.5e-9), interval=1)
    follower = view.explorer()
    assert (follower.settings.n, follower.settings.p, follower.settings.sigma) == (8, 3, 1e-9)
    view.controls["target"].value = "1e-11"
    view.board.wait()
    assert (view.result.n, follower.settings.n) == (10_001, 199)


def planner_tab(query="tab=Plan"):
    dashboard = Dashboard(query)
    return dashboard.tabs.children[dashboard.tabs.selected_index].children[0]


def test_the_page_asks_for_the_difference_but_a_link_without_a_quantity_means_the_signal():
    assert (planner_tab().result.target, planner_tab().controls["target"].value) == (1, "2")
    assert planner_tab("plan=1&sigma=5&interval=60&target=2").result.target == 2


def test_every_term_of_the_drift_is_in_sight_and_named():
    view = PlanView(drift=(0, 0.05, 0.001), warmup=(400, 900), cycle=(1, 500), unit="µg")
    assert view._folds["More drift, visits, time unit"].button.expanded
    assert "slope, bend, warm-up, cycle" in view.board.content["pictures"]["drift"]["caption"]


def test_the_simulated_pilot_brings_its_own_goal_and_gives_the_old_one_back():
    view = planner_tab()
    view.controls["n"].value = 25
    before = view.read()
    view._example.click()
    view.board.wait()
    assert view.result == replace(plan(pilot=PILOT, skip=3, target=0.1, tolerance=0.1), warnings=())
    view._example.click()
    assert view.read() == before


def test_the_examples_warm_up_and_target_do_not_outlast_a_pilot_but_the_users_do():
    for warmup, target, expected in (("400", "2", (None, 0.1)), ("300", "0.6", ((300, 900), 0.3))):
        view = planner_tab()
        view.controls["warmup_amplitude"].value, view.controls["target"].value = warmup, target
        view._take_pilot(Source("mine.csv", PILOT.read_bytes()))
        view.board.wait()
        assert (view.result.experiment.warmup, view.result.target) == expected


def test_the_page_the_library_and_the_command_agree_on_a_pilot(tmp_path, capsys):
    readings = simulate(400, signal=0) + 50 * (np.arange(400) == 77)
    times = 10 * np.arange(400) + 500 * (np.arange(400) > 200)
    pd.DataFrame({"time [s]": times, "mass [mg]": readings}).to_csv(file := tmp_path / "pilot.csv", index=False)
    assert main(["plan", "--pilot", str(file), "--target", "0.2", "--json"]) == 0
    printed = [(f["kind"], tuple(f["rows"])) for f in json.loads(capsys.readouterr().out)["findings"]]
    assert printed == [("pilot-gaps", ()), ("pilot-spikes", (79,))]
    for result in (PlanView(pilot=file).result, plan(pilot=file, target=0.2)):
        assert [(f.kind, f.rows) for f in result.findings if not f.is_note] == printed and result.units.unit == "mg"


@pytest.mark.parametrize("arguments", [{"cycle": (100, 50), "interval": 1, "drift": ()}, {"pilot": PILOT}])
def test_moving_n_or_p_does_not_search_again(arguments, monkeypatch):
    view = PlanView(target=0.1, **arguments)
    view.controls["n"].value = 60
    view.board.wait()
    monkeypatch.setattr(search, "choose", None)
    for name, value in (("n", 61), ("p", 1), ("n", 2), ("n", 300), ("p", 8)):
        view.controls[name].value = value
        view.board.wait()
        assert getattr(view.result, name) == value


def test_an_own_run_goes_into_a_link_of_version_3():
    view = PlanView()
    view.controls["n"].value = 31
    view.board.wait()
    assert view._link.query.startswith("plan=3&") and PlanView(query=view._link.query).result == view.result


def test_every_option_has_its_words():
    assert WORDS.keys() == {field.name for field in fields(PlanOptions)}


def test_no_smoothing_goes_into_a_link_of_version_2():
    view = PlanView()
    assert view._link.query.startswith("plan=1&")
    view.controls["no_smoothing"].value = True
    assert view._link.query.startswith("plan=2&") and PlanView(query=view._link.query).controls["no_smoothing"].value


def test_a_cycle_typed_into_the_page_gets_a_tolerance_of_ten_per_cent():
    view = PlanView(sigma=1, target=0.1, drift=(), interval=1)
    for name, value in {"cycle_amplitude": "100", "cycle_period": "50"}.items():
        view.controls[name].value = value
    view.board.wait()
    assert view.result == plan(sigma=1, target=0.1, cycle=(100, 50), tolerance=0.1)


@pytest.mark.parametrize(
    "query",
    [
        "plan=4",
        "plan=3&n=5",
        "plan=3&n=5&p=5",
        "plan=2&no_smoothing=perhaps",
        "plan=1&junk=1",
        "plan=1&noise=pink",
        "n=5",
    ],
)
def test_a_bad_link_opens_the_defaults_with_a_notice(query):
    view = PlanView(query=query)
    assert view.result.n == 26 and "could not be read" in view.children[0].value
