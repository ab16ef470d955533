import csv
import io
import re
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

from .driver import PANELS, View, open_analyser


def test_the_page_fits_the_screen_and_stacks_on_a_phone(view):
    page = view.page
    assert set(view.pixels()) == set(PANELS)
    overflow = "e => [e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight]"
    for selector in ("html", "#rendered_cells"):
        assert page.locator(selector).evaluate(overflow) == [0, 0]
    with view.redrawn():
        page.set_viewport_size({"width": 390, "height": 800})
    assert page.locator("#rendered_cells").evaluate(overflow)[0] == 0
    assert len({figure.bounding_box()["x"] for figure in view.root.locator("figure:visible").all()}) == 1


def test_each_control_changes_its_own_pictures(view):
    noisy, drifting = {"readings", "result", "variance"}, {"readings", "result", "bias"}
    steps = [
        ("n", 9, set(PANELS)),
        ("p", 0, set(PANELS)),
        ("signal", 2, {"readings", "result"}),
        *((f"a{k}", 5 / 8**k, drifting) for k in range(6)),
        *((name, 9, drifting) for name in ("warmup", "cycle", "step")),
        ("sigma", 1, {"readings", "result"}),
        ("noise", "1/f", noisy),
        ("trials", "1,000", {"result", "variance"}),
    ]
    first = view.pixels()
    for name, value, expected in steps:
        before = view.pixels()
        view.set(name, value)
        assert {panel for panel, pixels in view.pixels().items() if pixels != before[panel]} == expected, name
    before = view.pixels()
    view.click("New noise")
    assert {panel for panel, pixels in view.pixels().items() if pixels != before[panel]} == noisy
    view.click("Reset")
    assert view.pixels() == first


def test_the_appendix_preset_shows_the_appendix_numbers(view):
    view.set("preset", "The paper's example")
    assert "σ²N/(N²−1) gives 0.008333" in view.caption("variance")
    assert "2.06 %" in view.caption("cost")
    view.set("sigma", 0)
    assert view.headline[:2] == ["1", "1.8333"]  # (1 + 9 + 25)/6 − (4 + 16)/4 = 5/6 of bias
    view.unfold()
    assert view.headline[2].startswith("1.8") and "The zero is 1 + 2x + x²" in view.root.inner_text()


def test_both_ends_of_every_slider_are_safe(view):
    ends = {
        "p": (10, 0),
        "signal": (5, -5),
        "sigma": (2, 0),
        **{f"a{k}": (20 / 10**k, -20 / 10**k) for k in range(6)},
        **dict.fromkeys(("warmup", "cycle", "step"), (20, -20)),
        "warmup_time": (50, 0.5),
        "cycle_time": (100, 2),
        "step_time": (199, 1),
        "n": (200, 2),
    }
    view.unfold()
    for name, values in ends.items():
        for key, value in zip(("End", "Home"), values, strict=True):
            view.press(name, key)
            assert (view.value(name), view.error) == (value, "")
            assert view.page.locator("#rendered_cells").evaluate("e => e.scrollHeight - e.clientHeight") == 0
    view.press("p", "End")
    assert view.value("p") == 1


def test_figures_and_weights_download(view):
    view.set("n", 8)
    for panel in PANELS:
        name, data = view.download("PNG", panel)
        assert name == f"aba-{panel}.png" and Image.open(io.BytesIO(data)).width > 1500
        assert ElementTree.fromstring(view.download("SVG", panel)[1]).tag.endswith("svg")
    rows = csv.DictReader(view.download("CSV", "weights")[1].decode().splitlines())
    assert [80 * float(row["weight"]) for row in rows] == pytest.approx([7, -13, 9, -11, 11, -9, 13, -7])


def test_a_link_reopens_the_same_pictures(page, view):
    view.set("n", 33)
    view.set("a4", -1.25)
    view.click("New noise")
    pictures, link = view.pixels(), view.root.get_by_label("Link to these settings").input_value()
    view.page.wait_for_url(link)
    page.goto(link)
    assert View(page).ready().pixels() == pictures


@pytest.mark.slow
def test_in_a_frame_the_link_is_the_settings_alone(page, server):
    page.goto(f"{server.url}/?n=7")
    View(page).ready()
    page.evaluate("src => document.body.append(Object.assign(document.createElement('iframe'), { src }))", "/?n=33")
    expect(page.frame_locator("iframe").get_by_label("Link to these settings")).to_have_value(
        re.compile(r"^\?v=\d&n=33")
    )


def test_values_between_a_sliders_steps_survive_a_link(page, server):
    page.goto(f"{server.url}/?signal=6.23598e-5&sigma=1.5437e-5&drift=0,1.234e-5")
    view = View(page).ready()
    view.press("n", "ArrowRight")
    assert (view.headline[0], view.value("signal")) == ("6.23598e−5", 6.23598e-5)
    link = page.get_by_label("Link to these settings").input_value()
    assert "signal=6.23598e-05&drift=0,1.234e-05,0,0,0,0&sigma=1.5437e-05" in link


def test_a_bad_link_opens_the_defaults_with_a_notice(page, server):
    page.goto(f"{server.url}/?n=<b>x</b>")
    assert View(page).ready().value("n") == 12
    assert "n must be a number; got '<b>x</b>'" in page.locator(".aba-notice").inner_text()


@pytest.mark.slow
def test_the_dashboard_works_under_binders_prefix(page, binder):
    address = f"{binder.url}/voila/render/notebooks/dashboard.ipynb"
    page.goto(f"{address}?token=test&n=7&p=2")
    view = View(page).ready()
    view.press("n", "ArrowRight")
    assert "N = 8, p = 2" in view.caption("cost")
    link = page.get_by_label("Link to these settings").input_value()
    assert link.startswith(f"{address}?v=1&n=8") and "token" not in link


@pytest.mark.parametrize("width", [1366, pytest.param(390, marks=pytest.mark.slow)])
def test_the_first_screen_says_what_to_do_and_each_tab_has_its_own_line(page, server, width):
    page.set_viewport_size({"width": width, "height": 768})
    page.goto(server.url)
    view, line = View(page).ready(), page.locator(".aba-instruction:visible")
    expect(line).to_contain_text("Move the order p")
    expect(view.control("p")).to_be_in_viewport()
    assert all(panel.get_by_role("button").count() == 1 for panel in page.locator(".aba-panel:visible").all())
    view.set("p", 1)
    assert view.headline[2].startswith("0.7")
    analyser = open_analyser(page)
    assert "Drop the file" in analyser.text and "A good file" in analyser.text and not line.count()
    analyser.upload("run.csv", b"state,reading\n" + b"x,1\ny,2.1\nz,3\nx,1.1\ny,2\nz,3.2\n" * 2)
    expect(analyser.control("pair")).to_be_visible()
    assert not analyser.control("delimiter").is_visible() and not analyser.control("sigma").is_visible()
    page.get_by_role("tab", name="Explore").click()
    line.get_by_role("link").click()
    expect(page).to_have_title("1. Why drift biases a difference")
    View(page, "experiment").ready()


def test_an_enlarged_panel_enlarges_the_controls_and_the_numbers(page, server):
    page.goto(server.url)
    view = View(page).ready()
    parts = (view.control("n"), view.root.locator(".aba-headline strong").first)
    before = [part.bounding_box()["height"] for part in parts]
    view.enlarge("weights")
    assert all(part.bounding_box()["height"] > 1.25 * height for part, height in zip(parts, before, strict=True))
