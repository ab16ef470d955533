from explorer.widgets import PlanView


def test_the_explorer_follows_the_plan():
    view = PlanView(sigma=1e-9, target=0.37e-9, drift=(0, 1e-9, 0.5e-9), interval=1)
    follower = view.explorer()
    assert (follower.settings.n, follower.settings.p, follower.settings.sigma) == (8, 3, 1e-9)
    view.controls["target"].value = "1e-11"
    view.board.wait()
    assert (view.result.n, follower.settings.n) == (10_001, 199)
