"""Each tab, worked by the keyboard alone: no click, and no focus set from outside."""

import pytest
from playwright.sync_api import expect

from explorer import plan
from explorer.teaching.course import LESSONS

from .driver import View

MOST_STOPS = 150


def tab_to(target, key="Tab"):
    target.wait_for(state="attached")
    for _ in range(MOST_STOPS):
        if target.evaluate("node => node === document.activeElement"):
            return
        target.page.keyboard.press(key)
    pytest.fail(f"{key} never reaches {target}")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def type_at(box, text, then="Enter"):
    tab_to(box)  # which selects what the box holds
    box.page.keyboard.type(text)
    box.page.keyboard.press(then)


@pytest.fixture
def open_tab(page, server):
    def opened(place):
        page.goto(server.url)
        View(page).ready()
        tab_to(page.get_by_role("tab", name="Explore"))
        press(page, *["ArrowRight"] * place, "Enter")

    return opened


def test_explore(page, open_tab):
    open_tab(0)
    view = View(page)
    with view.redrawn():
        type_at(view.control("n").get_by_role("textbox"), "31")
    with view.redrawn():
        type_at(view.control("p").get_by_role("textbox"), "10", then="Tab")
    assert "N = 31, p = 10" in view.caption("cost")
    tab_to(view.control("n").get_by_role("textbox"), "Shift+Tab")
    with view.redrawn():
        press(page, "3", "Enter")
    with view.redrawn():  # the kernel lets p back up while its box is being typed in
        press(page, "ControlOrMeta+a", "3", "1", "Tab", "Tab")
    with view.redrawn():
        press(page, "6", "Enter")
    assert "N = 31, p = 6" in view.caption("cost")
    tab_to(view.root.get_by_role("button", name="More settings"))
    press(page, "Space")
    expect(view.control("a3")).to_be_visible()

    tab_to(view.canvas("readings"))
    with view.redrawn():
        press(page, "Home", "Enter")
    assert view.settings.lost == (1,)
    tab_to(view.root.get_by_role("button", name="save “1. Each"))
    with page.expect_download() as download:
        press(page, "Enter", "Escape", "Enter", "Tab", "Tab", "Tab", "Enter")
    assert download.value.suggested_filename == "aba-weights.svg"

    tab_to(view.root.get_by_role("button", name="save “4. The cost"))
    with view.redrawn():
        press(page, "Space", "Tab", "Space")
    box = view.control("n").get_by_role("textbox")
    tab_to(box, "Shift+Tab")
    press(page, "7", "Escape")  # takes the typing back, and no more
    assert view.value("n") == 31 and view.root.locator("figure:visible").count() == 1
    with view.redrawn():
        press(page, "Shift+Tab", "Escape")
    assert view.root.locator("figure:visible").count() == 6


def test_plan(page, open_tab):
    open_tab(2)
    view = View(page, "lengths").ready()
    with view.redrawn():
        type_at(view.control("target").get_by_role("textbox"), "1")
    assert view.value("n") == plan(sigma=5, target=0.5, interval=60, warmup=(400, 900), tolerance=0.1).n
    tab_to(view.root.get_by_role("button", name="Run sheet"))
    with page.expect_download() as download:
        press(page, "Enter")
    assert download.value.suggested_filename == "aba-run-sheet.csv"


def test_analyse(page, open_tab):
    # Playwright does not wait until Chromium intercepts the dialog, so a key pressed at once may open the real one.
    with page.expect_file_chooser() as chooser:
        open_tab(3)
        tab_to(page.locator("input[type=file]"))
        press(page, "Space")
    view = View(page, "fit")
    with view.redrawn():
        chooser.value.set_files(
            {"name": "two.csv", "mimeType": "text/csv", "buffer": b"x,y\n5.5,7.5\n3.5,1.5\n5.5,7.5"}
        )
    tab_to(view.root.get_by_role("button", name="y", exact=True))
    with view.redrawn():
        press(page, "Enter")
    assert view.result.startswith("6")

    tab_to(view.root.get_by_role("button", name="Another file"), "Shift+Tab")
    press(page, "Enter")
    tab_to(view.root.get_by_role("button", name="Try the simulated example"))
    with view.redrawn():
        press(page, "Enter")
    tab_to(view.root.get_by_role("button", name="Rows to leave out"))
    press(page, "Enter")
    with view.redrawn():
        type_at(view.control("exclude").get_by_role("textbox"), "30")
    tab_to(view.role("temperature [C]"), "Shift+Tab")
    with view.redrawn():
        press(page, "d")
    assert view.result == "120.5 ± 1.6 µg"


@pytest.mark.slow
def test_learn(page, open_tab):
    open_tab(1)
    tab_to(page.get_by_role("link", name=LESSONS[0][1]))
    press(page, "Enter")
    expect(page).to_have_title(LESSONS[0][1])
    View(page).ready()
    figure, longer = View(page, "pattern"), View(page, "histogram")
    tab_to(page.get_by_role("button", name="Step").first)
    press(page, "Enter")
    expect(page.locator(".aba-bench p").first).to_contain_text("Reading 1 of 12")
    type_at(figure.question.get_by_role("textbox"), "0.7")
    with figure.redrawn():
        press(page, "Tab", "Tab", "End")  # the slider that answers the question comes after “Just tell me”
    assert "means is 0.7," in figure.caption("estimate")
    expect(figure.question.get_by_role("status")).to_contain_text("Right.")
    tab_to(longer.question.get_by_role("radio").first)
    press(page, "Space", "Enter", "Tab", "Enter")
    expect(longer.question.get_by_role("status")).to_contain_text("Not so.")
