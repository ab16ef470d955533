import re

import pytest
from playwright.sync_api import expect

from explorer import plan, simulate

from .driver import View


@pytest.fixture
def planner(page, server):
    page.goto(f"{server.url}/?plan=1&sigma=1&interval=1&target=0.2&tolerance=10")
    return View(page, "map").ready()


def test_a_plan_its_run_sheet_and_its_link(page, planner):
    before = planner.pixels()
    for name, value in {"rate": 1, "curvature": 0.5, "quantity": "A − B", "target": 0.74}.items():
        planner.set(name, value)
    planner.set("unit", "<b>$g^$")
    planner.set("pattern", "aabb")
    assert planner.headline == ["8", "3", "8 s", "0.72 <b>$g^$"] and "<b>$g^$/s²" in planner.root.inner_text()
    assert all(planner.pixels()[name] != before[name] for name in ("drift", "map", "trade-off"))
    assert "Your pattern, AABB" in planner.text and "analyse FILE -p 3" in planner.text
    assert len(planner.download("Run sheet")[1].splitlines()) == 9
    text = planner.text
    page.goto(planner.root.get_by_label("Link to these settings").input_value())
    assert View(page, "map").ready().text == text


def test_bad_input_names_the_field_and_hides_the_old_plan(planner):
    for name, value, label in (("sigma", "-1", "σ of a reading"), ("max_time", "0.5", "Time budget")):
        planner.set(name, value)
        assert planner.error.startswith(f"“{label}”") and planner.headline == []
        planner.set(name, "1" if name == "sigma" else "5")
    assert planner.error == "" and "out of reach" in planner.text and "target missed" in planner.headline[-1]


def test_a_hopeless_plan_leads_with_the_interval_that_works(planner):
    planner.set("cycle_amplitude", 3)
    planner.set("cycle_period", 2)
    assert planner.headline[0] == "2 s" and "10,000,000" not in planner.text
    planner.set("interval", 2)
    assert "missed" not in planner.text


def test_a_pilot_is_dropped_questioned_planned_and_printed(page, planner):
    planner.upload("short.txt", b"1\n2\n4\n")
    assert "at least 30 are needed" in planner.error
    readings = simulate(400, signal=0, drift=[5, 30], noise="1/f")
    planner.upload("<i>two.csv", "\n".join(["x,y", *(f"{u},{2 * u}" for u in readings)]).encode())
    planner.click("x")
    planner.set("skip", 2)
    expected = plan(pilot=readings, skip=2, target=0.2)
    assert planner.headline[:3] == [str(expected.n), str(expected.per_visit), str(expected.p)]
    assert not planner.control("sigma").is_visible()
    for panel in ("pilot", "allan", "visits"):
        expect(planner.canvas(panel)).to_be_visible()
    link, html = planner.root.get_by_label("Link to these settings").input_value(), planner.download("Plan (HTML)")[1]
    page.goto(link)
    expect(page.get_by_text("pilot <i>two.csv, which a link cannot carry")).to_be_visible()
    page.goto("about:blank")
    page.set_content(html.decode())
    assert expected.command in page.inner_text("body") and "<i>two.csv" in page.inner_text("body")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1


def test_the_page_plans_for_the_difference_and_shows_all_the_drift_that_it_assumes(page, server):
    page.goto(server.address(query="tab=Plan"))
    planner = View(page, "map").ready()
    expect(planner.control("warmup_amplitude")).to_be_in_viewport()
    assert planner.headline[::3] == ["26", "2.0 µg"] and "that of η is 0.99 µg" in planner.text
    assert "moves by 330 µg" in planner.caption("drift")  # of the warm-up's 400, and nothing else
    planner.click("Clear it")
    assert "holds still" in planner.caption("drift")


def test_on_a_phone_the_answer_stays_in_view(phone, server):
    phone.goto(server.address(query="tab=Plan"))
    planner = View(phone, "map").ready()
    planner.set("rate", 0.5)
    planner.set("target", 1)
    planner.control("curvature").scroll_into_view_if_needed()
    expect(planner.root.locator(".aba-answer")).to_be_in_viewport(ratio=1)
    expect(planner.root.locator(".aba-answer")).to_contain_text(f"Readings N: {planner.headline[0]} ")


def test_a_pilot_is_rehearsed_and_the_question_about_smoothing_can_be_answered_no(planner):
    planner.upload("pilot.txt", "\n".join(map(str, simulate(1000, signal=0, noise="1/f"))).encode())
    expect(planner.canvas("rehearsal")).to_be_visible()
    assert "Does the instrument smooth" in planner.text and "Rehearsed on the pilot" in planner.text
    planner.set("no_smoothing", True)
    assert "Does the instrument smooth" not in planner.text


def test_a_fixed_visit_goes_into_the_link(page, planner):
    planner.set("per_visit", 5)
    assert "6 visits of 5 readings" in planner.text
    page.goto(planner.root.get_by_label("Link to these settings").input_value())
    assert "6 visits of 5 readings" in View(page, "map").ready().text
