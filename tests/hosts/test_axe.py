"""axe-core, with all of its default rules, on each tab and on a lesson."""

import pytest

from explorer.teaching.course import LESSONS

from ..browser.driver import View, explorer_server, open_analyser
from .hub import NODE_MODULES


@pytest.fixture(scope="module")
def server():
    with explorer_server() as running:
        yield running


def violations(page):
    page.mouse.move(0, 0)
    page.add_script_tag(path=NODE_MODULES / "axe-core/axe.min.js")
    found = page.evaluate("axe.run({ resultTypes: ['violations'] })")["violations"]
    return [(rule["id"], node["html"]) for rule in found for node in rule["nodes"]]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_tabs(page, server, theme):
    page.goto(server.address(query=f"theme={theme}"))
    View(page).ready()
    assert violations(page) == []
    page.get_by_role("tab", name="Learn").click()
    page.get_by_role("button", name="Clear them").wait_for()
    assert violations(page) == []
    page.get_by_role("tab", name="Plan").click()
    View(page, "lengths").ready()
    assert violations(page) == []
    analyser = open_analyser(page)
    assert violations(page) == []
    analyser.try_example()
    assert violations(page) == []
    analyser.root.get_by_role("button", name="Show the rows").click()
    assert violations(page) == []


def test_a_lesson(page, server):
    page.goto(server.address(LESSONS[0][0]))
    View(page).ready()
    assert violations(page) == []
    View(page, "pattern").be_told()
    assert violations(page) == []
