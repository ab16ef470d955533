import re

import pytest
from playwright.sync_api import expect

from explorer import plan, simulate

from .conftest import visit
from .driver import View

MORE = "After the run, and more figures"
PLAIN = "?plan=1&sigma=1&interval=1&target=0.2&tolerance=10"


@pytest.fixture(scope="module")
def shared(browser, server):
    """One page for the tests that only type and click, with the link of the example that it opens with."""
    with visit(browser) as opened:
        opened.goto(server.address(query="tab=Plan"))
        view = View(opened, "lengths").ready()
        yield view, link(view)


def with_link(view, address):
    box = view.root.get_by_label("Link to these settings")
    if box.input_value() != address:
        with view.redrawn():
            box.fill(address)
            box.press("Enter")
    view.page.evaluate("document.querySelectorAll('*').forEach(node => node.scrollTo(0, 0))")  # as a new page is
    return view


@pytest.fixture
def planner(shared):
    view, _ = shared
    return with_link(view, PLAIN)


@pytest.fixture
def example(shared):
    return with_link(*shared)


@pytest.fixture
def own_planner(page, server):
    """For the tests that leave a pilot loaded or a fold open."""
    page.goto(f"{server.url}/{PLAIN}")
    return View(page, "lengths").ready()


def link(planner):
    return planner.root.get_by_label("Link to these settings").input_value()


def test_a_plan_its_run_sheet_and_its_link(page, own_planner):
    planner = own_planner
    before = planner.pixels()
    for name, value in {"rate": 1, "curvature": 0.5, "quantity": "A − B", "target": 0.74}.items():
        planner.set(name, value)
    planner.set("unit", "<b>$g^$")
    planner.set("pattern", "aabb")
    assert planner.answer == "8 readings at p = 3 give A − B to ± 0.72 <b>$g^$" and "lasts 8 s" in planner.why
    assert "<b>$g^$/s²" in planner.root.inner_text()
    assert all(planner.pixels()[name] != before[name] for name in ("lengths", "drift", "orders", "schemes", "what-if"))
    assert len(planner.download("Run sheet")[1].splitlines()) == 9
    text = planner.text
    planner.click(MORE)
    assert "Your pattern, AABB" in planner.text and "analyse FILE -p 3" in planner.text
    for panel in ("map", "trade-off"):
        expect(planner.canvas(panel)).to_be_visible()
    page.goto(link(planner))
    assert View(page, "lengths").ready().text == text


def test_the_sliders_follow_the_plan_until_they_are_moved(page, example):
    example.set("target", 1.5)
    best = example.value("n"), example.value("p")
    assert best[0] > 26 and example.answer.startswith(f"{best[0]:.0f} readings at p = {best[1]:.0f}")
    example.set("target", 2)
    example.press("n", "ArrowLeft")
    example.set("p", 2)
    assert example.answer == "25 readings at p = 2 give A − B to ± 4.6 µg"
    assert "misses your target, because the warm-up leaks in" in example.why and "26 readings at p = 5" in example.why
    assert len(example.download("Run sheet")[1].splitlines()) == 26
    example.set("target", 5)
    assert (example.value("n"), example.value("p")) == (25, 2) and "meets your target" in example.why

    page.goto(link(example))
    opened = View(page, "lengths").ready()
    assert opened.answer.startswith("25 readings at p = 2")
    opened.set("target", 2)
    opened.click("Back to the recommended")
    assert (opened.value("n"), opened.value("p")) == (26, 5) and "plan=1" in link(opened)


def test_a_click_on_a_point_tries_it(example):
    for panel, n, p, keys in (("orders", 26, 2, ["ArrowRight"]), ("lengths", 5, 2, ["ArrowRight"])):
        place = example.find(panel, f"N = {n}, p = {p}", *keys)
        with example.redrawn():
            example.page.mouse.click(*place)
        assert example.answer.startswith(f"{n} readings at p = {p}") and example.value("n") == n


def test_no_end_of_a_slider_is_an_error(example):
    for name, key in (("n", "Home"), ("n", "End"), ("p", "End"), ("n", "Home"), ("n", "End"), ("p", "Home")):
        example.press(name, key)
        assert not example.error and example.answer.startswith(f"{example.value('n'):.0f} readings")


def test_the_slider_ends_at_the_longest_run_even_if_the_target_is_out_of_reach(example):
    example.set("target", 1e-5)
    example.press("n", "ArrowLeft")
    example.press("n", "End")
    assert not example.error and example.answer.startswith("10,000,000 readings")


def test_an_easy_target_offers_the_shortest_run_that_can_state_its_uncertainty(example):
    example.set("target", 500)
    assert example.answer.startswith("2 readings")
    with example.redrawn():
        example.root.get_by_role("button", name="Take that run → 3 readings at p = 1").click()
    assert example.answer.startswith("3 readings at p = 1") and "No degrees of freedom" not in example.text


def test_bad_input_names_the_field_and_hides_the_old_plan(planner):
    for name, value, label in (("sigma", "-1", "Noise of a reading"), ("max_time", "0.5", "Time budget")):
        planner.set(name, value)
        assert planner.error.startswith(f"“{label}”") and planner.answer == ""
        planner.set(name, "1" if name == "sigma" else "5")
    assert planner.error == "" and "out of reach" in planner.why


def test_a_hopeless_plan_names_the_interval_that_works(planner):
    planner.set("cycle_amplitude", 3)
    planner.set("cycle_period", 2)
    assert "a reading every 2 s" in planner.why and "10,000,000" not in planner.text
    planner.set("interval", 2)
    assert "meets your target" in planner.why


@pytest.mark.slow
def test_a_pilot_is_dropped_questioned_planned_and_printed(page, own_planner):
    planner = own_planner
    planner.upload("short.txt", b"1\n2\n4\n")
    assert "at least 30 are needed" in planner.error
    readings = simulate(400, signal=0, drift=[5, 30], noise="1/f")
    planner.upload("<i>two.csv", "\n".join(["x,y", *(f"{u},{2 * u}" for u in readings)]).encode())
    planner.click("x")
    planner.set("skip", 2)
    expected = plan(pilot=readings, skip=2, target=0.2)
    assert planner.answer.startswith(f"{expected.n} visits of {expected.per_visit} readings at p = {expected.p}")
    assert not planner.control("sigma").is_visible()
    planner.click(MORE)
    for panel in ("pilot", "allan", "visits"):
        expect(planner.canvas(panel)).to_be_visible()
    address, html = link(planner), planner.download("Plan to print")[1]
    page.goto(address)
    expect(page.get_by_text("pilot <i>two.csv, which a link cannot carry")).to_be_visible()
    page.goto("about:blank")
    page.set_content(html.decode())
    assert expected.command in page.inner_text("body") and "<i>two.csv" in page.inner_text("body")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1


def test_the_page_plans_for_the_difference_and_shows_all_the_drift_that_it_assumes(example):
    expect(example.control("warmup_amplitude")).to_be_in_viewport()
    assert example.answer == "26 readings at p = 5 give A − B to ± 2.0 µg"
    assert "moves by 330 µg" in example.said("drift")  # of the warm-up's 400, and nothing else
    example.set("warmup_amplitude", "")
    assert "holds still" in example.said("drift")


def test_on_a_phone_the_answer_stays_in_view(phone, server):
    phone.goto(server.address(query="tab=Plan"))
    planner = View(phone, "lengths").ready()
    planner.set("rate", 0.5)
    planner.set("target", 1)
    planner.control("n").scroll_into_view_if_needed()
    expect(planner.root.locator(".aba-answer")).to_be_in_viewport(ratio=1)
    expect(planner.root.locator(".aba-answer")).to_have_text(planner.answer)


def test_a_pilot_is_rehearsed_and_the_question_about_smoothing_can_be_answered_no(own_planner):
    planner = own_planner
    planner.upload("pilot.txt", "\n".join(map(str, simulate(1000, signal=0, noise="1/f"))).encode())
    expect(planner.canvas("rehearsal")).to_be_visible()
    assert "Does the instrument smooth" in planner.text and "Rehearsed on the pilot" in planner.caption("rehearsal")
    planner.set("no_smoothing", True)
    assert "Does the instrument smooth" not in planner.text


def test_a_fixed_visit_goes_into_the_link(page, planner):
    planner.set("per_visit", 5)
    assert "6 visits of 5 readings" in planner.answer
    page.goto(link(planner))
    assert "6 visits of 5 readings" in View(page, "lengths").ready().answer
