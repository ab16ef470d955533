import pytest

from .driver import View


@pytest.fixture
def planner(page, server):
    page.goto(server.url)
    page.get_by_role("tab", name="Plan").click()
    return View(page, "map").ready()


def test_a_plan_and_its_run_sheet(planner):
    before = planner.pixels()
    for name, value in {"interval": 1, "drift": "0, 1, 0.5", "quantity": "A − B", "target": 0.74}.items():
        planner.set(name, value)
    planner.set("unit", "<b>$g^$")
    planner.set("pattern", "aabb")
    assert planner.headline == ["8", "3", "8 s", "0.7246 <b>$g^$"]
    assert all(pixels != before[name] for name, pixels in planner.pixels().items())
    assert "Your pattern, AABB" in planner.text and "6.07 %" in planner.text
    assert len(planner.download("Run sheet")[1].splitlines()) == 9


def test_bad_input_names_the_field_and_hides_the_old_plan(planner):
    planner.set("sigma", "-1")
    assert "σ of a reading" in planner.error and planner.headline == []
    planner.set("sigma", "1")
    planner.set("max_readings", "5")
    assert planner.error == "" and "out of reach" in planner.text and "target missed" in planner.headline[-1]
