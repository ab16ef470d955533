"""Pointing, clicking, dragging and typing in the explorer."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from explorer import estimate, weights
from explorer.teaching import scene
from explorer.wording.text import number, plus_minus

from .driver import PANELS, SCREEN, View

RIGHT, ANY_NAME = "ArrowRight", re.compile(r"\w")


def test_pointing_reads_a_value(view):
    expected = {
        "readings": f"Reading 2 (B): {number(scene.run(view.settings).readings[1], 5)}",
        "weights": f"Weight 2 (B): {number(weights(12, 3)[1], 4)}",
        "bias": "Offset: plain cancelled, filtered cancelled",
        "cost": "N = 4, p = 2 or 3: 11.8 %",
    }
    for panel, text in expected.items():
        place = view.find(panel, text, RIGHT)
        expect(view.tip(panel)).to_be_empty()
        view.page.mouse.move(*place)
        expect(view.tip(panel)).to_contain_text(text)


def test_a_click_on_figure_1_goes_there(view):
    place = view.find("cost", "N = 3, p = 2: 6.07 %")
    with view.redrawn():
        view.page.mouse.click(*place)
    assert (view.value("n"), view.value("p")) == (3, 2)


def test_a_click_loses_a_reading_and_another_restores_it(view):
    first, readings = view.pixels(), scene.run(view.settings).readings.copy()
    place = view.find("readings", "Reading 3 ", RIGHT, RIGHT)
    with view.redrawn():
        view.page.mouse.click(*place)
    readings[2] = np.nan
    result = estimate(readings, 3)
    assert view.headline[2] == plus_minus(result.signal, result.signal_uncertainty)
    assert view.settings.lost == (3,) and all(view.pixels()[panel] != first[panel] for panel in PANELS)
    with view.redrawn():
        view.page.mouse.click(*place)
    assert view.pixels() == first


def test_a_drag_makes_an_outlier_and_a_click_restores_it(view):
    first, mouse = view.pixels(), view.page.mouse
    x, y = view.find("readings", "Reading 2 ", RIGHT)
    with view.redrawn():
        mouse.move(x, y)
        mouse.down()
        mouse.move(x, y - 70, steps=8)
        mouse.up()
    ((which, amount),) = view.settings.outliers
    assert which == 2 and f"biases η by {number(amount * weights(12, 3)[1])}," in view.caption("bias")
    place = view.find("readings", "an outlier", RIGHT)
    assert place == pytest.approx((x, y - 70), abs=1.5)
    with view.redrawn():
        mouse.click(*place)
    assert view.pixels() == first


def test_the_keyboard_does_the_same(view):
    canvas = view.canvas("readings")
    for keys, lost, moved in (("Home Shift+ArrowUp", (), [1]), ("End Enter", (12,), [1]), ("Home Enter", (12,), [])):
        with view.redrawn():
            for key in keys.split():
                canvas.press(key)
        assert (view.settings.lost, list(dict(view.settings.outliers))) == (lost, moved)


def test_the_last_reading_of_a_state_cannot_be_lost(view):
    view.set("n", 3)
    for key in ("Home", RIGHT, "Enter"):
        view.canvas("readings").press(key)
    expect(view.tip("readings")).to_contain_text("the last of its state")
    assert view.settings.lost == ()


def test_a_phone_shows_a_sharp_plot_with_n_and_p_and_takes_a_finger(phone, server):
    phone.goto(server.url)
    view = View(phone).ready()
    canvas = view.canvas("readings")
    for part in (canvas, view.control("n"), view.control("p")):
        expect(part).to_be_in_viewport(ratio=1)
    assert canvas.evaluate("c => c.width / c.clientWidth") == 3
    assert view.root.locator("figure, input:visible, select, button").evaluate_all(
        "all => all.every(e => e.getBoundingClientRect().right <= innerWidth)"
    )
    x, y = view.find("readings", "Reading 2 ", RIGHT)
    touch = phone.context.new_cdp_session(phone)
    with view.redrawn():
        for kind, rise in (("Start", [0]), ("Move", [30]), ("Move", [60]), ("End", [])):
            points = [{"x": x, "y": y - up} for up in rise]
            touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    assert dict(view.settings.outliers)[2] > 3
    place = view.find("readings", "Reading 1 ")
    with view.redrawn():
        phone.touchscreen.tap(*place)
    assert view.settings.lost == (1,)
    view.canvas("cost").scroll_into_view_if_needed()
    expect(view.control("n")).to_be_in_viewport(ratio=1)


def test_any_panel_enlarges_and_figure_1_has_linear_axes(view):
    first = view.pixels()
    for panel in PANELS:
        figure = view.root.locator(f"[data-panel={panel}]")
        view.enlarge(panel)
        boxes = [canvas.bounding_box() for canvas in view.root.locator("canvas:visible").all()]
        assert len(boxes) == (2 if panel in ("bias", "variance") else 1)
        assert sum(box["width"] for box in boxes) > 0.45 * SCREEN["width"] and boxes[0]["height"] > 400
        expect(figure).to_be_in_viewport(ratio=1)
        if panel == "cost":
            with view.redrawn():
                figure.get_by_label("Linear axes").click()
            (x3, _), (x4, _), (x5, _) = (view.find(panel, f"N = {3 + k},", *[RIGHT] * k) for k in range(3))
            assert x5 - x4 == pytest.approx(x4 - x3, abs=0.5)
        view.click("Back")
    assert view.pixels() == first


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [("signal", "−3.5", -3.5), ("sigma", "0.004", 0.004), ("sigma", "0,5", 0.5), ("signal", "1e3", 1000)],
)
def test_a_typed_value_is_kept(view, name, typed, value):
    view.set(name, typed)
    assert getattr(view.settings, name) == view.value(name) == value


@pytest.mark.parametrize(
    ("name", "typed", "reason"),
    [
        ("n", "999", "from 2 to 200"),
        ("n", "7.5", "whole number"),
        ("sigma", "-1", "from 0 to"),
        ("a1", "<b>", "must be a number"),
        ("a1", "1,000", "thousands mark"),
    ],
)
def test_or_else_it_is_refused_aloud(view, name, typed, reason):
    before = view.settings, view.value(name)
    view.enter(name, typed)
    expect(view.control(name).get_by_role("alert")).to_contain_text(reason)
    assert (view.settings, view.value(name)) == before


@pytest.mark.parametrize("way_back", [lambda view: view.enter("n", 12), lambda view: view.click("Reset")])
def test_a_refusal_goes_although_the_value_stays(view, way_back):
    view.enter("n", 999)
    expect(view.control("n").get_by_role("alert")).to_contain_text("not taken")
    way_back(view)
    expect(view.control("n").locator("[role=alert]")).to_be_empty()


def test_dragging_n_reaches_every_value_to_30_and_p_comes_back(view):
    view.control("n").scroll_into_view_if_needed()  # an open fold may have scrolled the controls
    box, mouse, seen = view.control("n").locator("[type=range]").bounding_box(), view.page.mouse, {}
    mouse.move(box["x"] + 1, box["y"] + 12)
    mouse.down()
    assert (view.settings.n, view.settings.p) == (2, 1)
    for step in range(int(0.7 * box["width"])):
        mouse.move(box["x"] + step, box["y"] + 12)
        seen[view.value("n")] = True
    mouse.up()
    assert set(range(2, 31)) <= set(seen)
    assert (view.settings.n, view.settings.p) == (max(seen), 3)


def test_controls_and_buttons_have_names_and_the_headline_is_announced(view):
    for role in ("textbox", "slider", "button", "combobox"):
        assert 0 < view.root.get_by_role(role).count() == view.root.get_by_role(role, name=ANY_NAME).count()
    assert (
        view.root.get_by_role("button", name="or save “").evaluate_all("a => new Set(a.map(b => b.ariaLabel)).size")
        == 6
    )
    expect(view.root.locator("[data-panel=result]").get_by_role("status")).to_contain_text("±")


def test_a_result_looks_stale_until_the_new_one_is_there(view, server):
    kernel, headline = server.kernel_of(view.page), view.root.locator(".aba-grid")
    kernel.suspend()
    try:
        view.enter("n", 20)
        expect(headline).to_have_css("opacity", "0.35")
    finally:
        kernel.resume()
    expect(headline).to_have_css("opacity", "1")
    assert "N = 20," in view.caption("cost")


def test_a_row_of_the_bias_panel_is_added_up_and_the_enlarged_variance_has_its_ratio(view):
    with view.redrawn():
        view.page.mouse.click(*view.find("bias", "Cubic", *["ArrowDown"] * 3))
    assert view.said("cancelling").startswith("For the cubic, x³, the sum of weight × value ends at −63")
    view.click("Back")
    assert not view.canvas("cancelling").is_visible() and not view.canvas("ratio").is_visible()
    view.enlarge("variance")
    assert "The exact value is" in view.said("ratio")
    view.click("Back")
