import pytest

from explorer import plan
from explorer.widgets import Dashboard, PlanView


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


def test_every_term_of_the_drift_is_listed_and_can_be_cleared():
    view = PlanView(drift=(0, 0.05, 0.001), warmup=(400, 900), cycle=(1, 500), unit="µg")
    terms = [text for text, _, action, _ in view.board.content["remarks"] if action == "Clear it"]
    assert len(terms) == 4 and "a warm-up of 400 µg (time constant 900 s)" in terms[0]
    for text in terms:
        view.board._answers[text]()
        view.board.wait()
    assert not view.result.experiment.terms


def test_the_examples_warm_up_does_not_outlast_a_pilot_but_the_users_does():
    for typed, expected in ((None, None), ("300", (300, 900))):
        view = planner_tab()
        view.controls["warmup_amplitude"].value = typed or "400"
        view._example.click()
        view.board.wait()
        assert view.result.experiment.warmup == expected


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
    "query", ["plan=3", "plan=2&no_smoothing=perhaps", "plan=1&junk=1", "plan=1&noise=pink", "n=5"]
)
def test_a_bad_link_opens_the_defaults_with_a_notice(query):
    view = PlanView(query=query)
    assert view.result.n == 26 and "could not be read" in view.children[0].value
