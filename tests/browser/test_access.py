"""The pages for readers with forced colours, a high zoom, a phone, a second screen or no storage."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from .driver import SCREEN, View, open_analyser, wait_until

ZOOMED = {"width": SCREEN["width"] // 2, "height": SCREEN["height"] // 2}  # what a zoom of 200 % leaves
PHONE = {"width": 390, "height": 664}
IS_UNCOVERED = """node => {
    const { left, top, width, height } = node.getBoundingClientRect();
    return [top + 2, top + height - 2].every((y) => node.contains(document.elementFromPoint(left + width / 2, y)));
}"""
BLOCK_STORAGE = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("Access is denied.", "SecurityError"); },
});"""


def contrast(part):
    """WCAG's ratio between the lightest and the darkest pixel of a screenshot."""
    rgb = np.asarray(Image.open(io.BytesIO(part.screenshot())).convert("RGB")) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    luminance = linear @ [0.2126, 0.7152, 0.0722]
    return (luminance.max() + 0.05) / (luminance.min() + 0.05)


def test_forced_dark_colours_leave_the_plots_and_sliders_readable(view):
    page, before = view.page, view.pixels()
    try:
        page.emulate_media(forced_colors="active", color_scheme="dark")
        wait_until(lambda: view.pixels()["weights"] != before["weights"])
        assert contrast(view.canvas("weights")) > 15  # its text is the only white in it
        assert contrast(view.root.locator(".aba-gauge text")) > 4.5
        assert contrast(view.control("n").locator("[type=range]")) > 3
    finally:
        page.emulate_media(forced_colors="none", color_scheme="light")
    wait_until(lambda: view.pixels() == before)


def test_a_browser_that_darkens_pages_leaves_the_plots_readable(view):
    browser = view.page.context.new_cdp_session(view.page)
    try:
        view.page.emulate_media(color_scheme="dark")
        browser.send("Emulation.setAutoDarkModeOverride", {"enabled": True})
        assert contrast(view.canvas("bias")) > 15  # which is black text, on no background of its own
    finally:
        browser.send("Emulation.setAutoDarkModeOverride")
        view.page.emulate_media(color_scheme="light")


def test_a_canvas_is_sharp_again_on_a_denser_screen(view):
    screen = view.page.context.new_cdp_session(view.page)
    for density, media in ((2, "screen"), (1, "null")):
        screen.send("Emulation.setDeviceMetricsOverride", SCREEN | {"deviceScaleFactor": density, "mobile": False})
        view.page.emulate_media(media=media)  # an emulated density reaches media queries only with another change
        wait_until(lambda d=density: view.canvas("readings").evaluate("c => c.width / c.clientWidth") == d)


def test_boxes_and_lists_show_the_focus(dashboard):
    dashboard.get_by_role("tab", name="Plan").click()
    planner = View(dashboard, "lengths").ready()
    for box in (planner.control("sigma").locator("input"), planner.control("n").locator("[type=text]")):
        box.click()
        expect(box).to_have_css("outline-style", "solid")
        expect(box).to_have_css("outline-offset", "-2px")  # or its widget's box would clip it
    planner.root.locator("input[type=file]").focus()
    expect(planner.root.locator(".aba-drop")).to_have_css("outline-style", "solid")


@pytest.mark.parametrize(("tab", "panel"), [("Explore", "variance"), ("Plan", "lengths")])
def test_the_focus_stays_clear_of_what_is_pinned_at_a_high_zoom(dashboard, tab, panel):
    dashboard.get_by_role("tab", name=tab).click()
    view = View(dashboard, panel).ready()
    with view.redrawn():
        dashboard.set_viewport_size(ZOOMED)
    stops = view.root.locator(":is(input:not([type=file]), select, button:enabled, canvas[tabindex]):visible")
    stops.first.focus()
    for key in ("Tab", "Shift+Tab"):
        for _ in range(stops.count() - 1):
            dashboard.keyboard.press(key)
            focused = dashboard.locator(":focus")
            if focused.get_attribute("type") != "file":  # which is hidden in its drop zone
                assert focused.evaluate(IS_UNCOVERED), focused.evaluate("node => node.outerHTML")


def test_a_phone_shows_the_drift_with_the_readings(view):
    with view.redrawn():
        view.page.set_viewport_size(PHONE)
    view.page.locator("#rendered_cells").evaluate("cells => cells.scrollTo(0, 0)")
    view.press("a1", "ArrowRight")
    for part in (view.canvas("readings"), *(view.control(name) for name in ("p", "a1", "a2"))):
        assert part.evaluate(IS_UNCOVERED)


def test_the_focus_outlives_the_upload_that_folds_away(dashboard):
    analyser = open_analyser(dashboard)
    analyser.try_example()
    expect(analyser.root.get_by_role("button", name="Another file", expanded=False)).to_be_focused()


def test_the_files_header_row_has_enough_contrast(dashboard):
    analyser = open_analyser(dashboard)
    analyser.try_example()
    analyser.root.get_by_role("button", name="Show the rows").click()
    assert contrast(analyser.root.locator("dialog .aba-marked button")) > 4.5
    dashboard.keyboard.press("Escape")


def test_an_older_browser_without_storage_opens_the_page_and_clears_the_answers(page, server):
    page.add_init_script(f"delete Promise.withResolvers; delete AbortSignal.any; {BLOCK_STORAGE}")
    page.goto(server.address(query="tab=Learn"))
    page.locator(".aba-keeping").wait_for()
    page.evaluate("addEventListener('aba-answers', ({ detail }) => (window.isCleared = detail.isCleared))")
    page.get_by_role("button", name="Clear them").click()
    assert page.evaluate("window.isCleared")
