import pytest

from explorer import plan
from explorer.widgets import PlanView


def test_the_explorer_follows_the_plan():
    view = PlanView(sigma=1e-9, target=0.37e-9, drift=(0, 1e-9, 0.5e-9), interval=1)
    follower = view.explorer()
    assert (follower.settings.n, follower.settings.p, follower.settings.sigma) == (8, 3, 1e-9)
    view.controls["target"].value = "1e-11"
    view.board.wait()
    assert (view.result.n, follower.settings.n) == (10_001, 199)


def test_a_cycle_typed_into_the_page_gets_a_tolerance_of_ten_per_cent():
    view = PlanView(sigma=1, target=0.1, drift=(), interval=1)
    for name, value in {"cycle_amplitude": "100", "cycle_period": "50"}.items():
        view.controls[name].value = value
    view.board.wait()
    assert view.result == plan(sigma=1, target=0.1, cycle=(100, 50), tolerance=0.1)


@pytest.mark.parametrize("query", ["plan=2", "plan=1&junk=1", "plan=1&noise=pink", "n=5"])
def test_a_bad_link_opens_the_defaults_with_a_notice(query):
    view = PlanView(query=query)
    assert view.result.n == 26 and "could not be read" in view.children[0].value
