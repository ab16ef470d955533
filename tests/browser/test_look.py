"""One look on every page, and none forced on a host."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from explorer.plotting import base
from explorer.teaching.course import LESSONS

from .driver import ROOT, View, write_notebook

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


def test_the_first_screen_has_few_words(page, server):
    page.add_init_script(NOTE_PAINTED_TEXT)
    page.goto(server.url)
    View(page).ready()
    options = page.locator("select:visible option:not(:checked)").all_text_contents()
    text = page.inner_text("#rendered_cells") + " " + page.evaluate("[...painted.values()].flat().join(' ')")

    def count(words):
        return len(re.findall(r"[A-Za-z][a-zA-Z’']+", words))

    assert 100 < count(text) - count(" ".join(options)) <= 180


@pytest.mark.parametrize("theme", ["light", "dark"])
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
    assert page.locator(".aba-prediction button").first.evaluate(STYLE, BUTTON) == button
    assert page.locator("summary").first.evaluate(STYLE, FOLD) == fold
    assert page.locator(".jp-RenderedMarkdown p a").first.evaluate(STYLE, ["color"]) == button[:1]
    text = page.locator(".jp-RenderedMarkdown").first.bounding_box()
    assert text["x"] == pytest.approx(page.viewport_size["width"] - text["x"] - text["width"], abs=16)

    page.locator(".aba-masthead").get_by_role("link", name="Plan").click()
    assert View(page, "map").ready().root.get_by_role("button", name="Run sheet").evaluate(STYLE, BUTTON) == button


def test_the_pages_and_the_plots_have_the_same_colours():
    look = Path(ROOT, "explorer/wording/look.css").read_text(encoding="utf-8")
    light = {name: value.upper() for name, value in re.findall(r"--([\w-]+): light-dark\((#\w+)", look)}
    states = [style["color"] for style in base.STATE_STYLES[:2]]
    assert [light[name] for name in ("state-a", "state-b", "accent", "bad")] == [*states, base.GREEN, base.RED]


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
