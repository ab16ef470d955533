"""One look on every page, and none forced on a host."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from explorer.plotting.look import GREEN, RED, STATE_STYLES
from explorer.teaching.course import LESSONS

from .driver import ROOT, View, open_analyser, write_notebook

STYLE = "(node, names) => names.map((name) => getComputedStyle(node)[name])"
BUTTON = ["color", "backgroundColor", "borderTopColor", "borderRadius", "fontSize", "fontFamily"]
FOLD = ["color", "fontWeight", "fontFamily"]
# Notes each text that a plot paints, once for each place.
NOTE_PAINTED_TEXT = """
    const paint = CanvasRenderingContext2D.prototype.fillText;
    window.painted = new Map();
    const clear = CanvasRenderingContext2D.prototype.clearRect;
    CanvasRenderingContext2D.prototype.clearRect = function (...box) {
        painted.set(this, []);
        clear.apply(this, box);
    };
    CanvasRenderingContext2D.prototype.fillText = function (...all) {
        painted.get(this).push(all[0]);
        paint.apply(this, all);
    };
"""


def words_in_view(page):
    """With those that the plots have painted, if the page was opened with NOTE_PAINTED_TEXT."""
    options = page.locator("select:visible option:not(:checked)").all_text_contents()
    seen = (
        "[...painted].filter(([{ canvas }]) => !canvas.isConnected || canvas.offsetWidth).flatMap(([, texts]) => texts)"
    )
    text = page.inner_text("#rendered_cells") + " " + " ".join(page.evaluate(seen))

    def count(words):
        return len(re.findall(r"[A-Za-z][a-zA-Z’']+", words))

    return count(text) - count(" ".join(options))


def test_the_first_screen_has_few_words(page, server):
    page.add_init_script(NOTE_PAINTED_TEXT)
    page.goto(server.url)
    View(page).ready()
    assert 100 < words_in_view(page) <= 180


def test_the_plan_is_one_screen_of_few_words(page, server):
    page.add_init_script(NOTE_PAINTED_TEXT)
    page.goto(server.address(query="tab=Plan"))
    planner = View(page, "lengths").ready()

    def check(*panels):
        assert 100 < words_in_view(page) <= 230
        for panel in ("lengths", "orders", "what-if", *panels):
            expect(planner.root.locator(f"[data-panel={panel}]")).to_be_in_viewport(ratio=1)
        for name in ("Run sheet", "Reset", "After the run"):
            expect(planner.root.get_by_role("button", name=name)).to_be_in_viewport(ratio=1)

    check("drift", "schemes")
    planner.set("n", 25)
    planner.set("p", 2)
    check("drift", "schemes")
    planner.click("Try a simulated pilot")
    check("pilot", "rehearsal")


def test_an_analysis_is_one_screen_of_few_words(page, server):
    page.add_init_script(NOTE_PAINTED_TEXT)
    page.goto(server.address(query="tab=Analyse"))
    analyser = open_analyser(page)
    page.evaluate("painted.clear()")  # of what Explore has drawn
    analyser.try_example()
    assert 100 < words_in_view(page) <= 230
    for part in (".aba-lead", ".aba-remarks", ".aba-file", "[data-panel=fit]", "[data-panel=orders]"):
        expect(analyser.root.locator(part)).to_be_in_viewport(ratio=1)
    assert page.locator("#rendered_cells").evaluate("e => e.scrollHeight <= e.clientHeight")


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.slow
def test_a_lesson_has_the_dashboards_header_buttons_and_folds(page, server, theme):
    page.goto(server.address(query=f"theme={theme}"))
    view = View(page).ready()
    brand = page.locator(".aba-brand").bounding_box()
    tab = page.get_by_role("tab", name="Explore").bounding_box()
    button = view.root.get_by_role("button", name="Reset").evaluate(STYLE, BUTTON)
    fold = view.root.get_by_role("button", name="More settings").evaluate(STYLE, FOLD)

    page.get_by_role("link", name="Start the course").click()
    expect(page).to_have_title(LESSONS[0][1])
    View(page).ready()
    assert page.locator(".aba-brand").bounding_box() == brand
    link = page.locator(".aba-masthead").get_by_role("link", name="Explore", exact=True).bounding_box()
    assert (link["x"], link["y"], link["height"]) == (tab["x"], tab["y"], tab["height"])
    assert page.locator(".aba-tell").first.evaluate(STYLE, BUTTON) == button
    assert page.locator("summary").first.evaluate(STYLE, FOLD) == fold
    assert page.locator(".jp-RenderedMarkdown p a").first.evaluate(STYLE, ["color"]) == button[:1]
    card = page.locator(".aba-task").first.bounding_box()
    assert card["x"] == pytest.approx(page.viewport_size["width"] - card["x"] - card["width"], abs=16)

    page.locator(".aba-masthead").get_by_role("link", name="Plan").click()
    assert (
        View(page, "lengths").ready().root.get_by_role("button", name="Plan to print").evaluate(STYLE, BUTTON) == button
    )


def test_the_pages_and_the_plots_have_the_same_colours():
    look = Path(ROOT, "explorer/wording/look.css").read_text(encoding="utf-8")
    light = {name: value.upper() for name, value in re.findall(r"--([\w-]+): var\(--light, (#\w+)", look)}
    states = [style["color"] for style in STATE_STYLES[:2]]
    assert [light[name] for name in ("state-a", "state-b", "accent", "bad")] == [*states, GREEN, RED]


@pytest.mark.slow
def test_a_view_leaves_the_rest_of_a_users_page_alone(page, binder):
    theirs = "<details class='theirs'><summary>Mine</summary></details><a class='theirs' href='#'>link</a>"
    own = f"import explorer, ipywidgets, IPython\ndisplay(IPython.display.Markdown({theirs!r}), ipywidgets.Button())"
    looks = []
    for name, more in (("without", ()), ("with", ("explorer.widgets.ExplorerView()",))):
        write_notebook(binder.folder / f"{name}.ipynb", own, *more)
        page.goto(binder.address(f"{name}.ipynb"))
        if more:
            View(page).ready()
        parts = (
            page.locator(part).first for part in ("details.theirs", "summary", "a.theirs", ".widget-button", "body")
        )
        looks.append([part.evaluate(STYLE, [*BUTTON, "borderLeft", "padding", "maxWidth"]) for part in parts])
    assert looks[0] == looks[1] and not page.locator(".aba-masthead").count()
