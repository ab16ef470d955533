"""A lesson exported to HTML. Read online, it loads the widgets, which then have no kernel."""

import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS
from explorer.widgets.lessons import QUESTIONS

from ..browser.driver import ROOT
from .hub import NODE_MODULES

# What the page would fetch from other hosts is handed to it from the installed packages.
SCRIPTS = {
    "**/require.min.js": NODE_MODULES / "requirejs/require.js",
    "**/embed-amd.js": NODE_MODULES / "@jupyter-widgets/html-manager/dist/embed-amd.js",
    "**/anywidget@*/**": Path(sys.prefix, "share/jupyter/nbextensions/anywidget/index.js"),
}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    options = ["--execute", "--to", "html", "--output-dir", folder, "--output", "lesson"]
    subprocess.run([sys.executable, "-m", "nbconvert", *options, ROOT / "notebooks" / LESSONS[0][0]], check=True)
    return folder / "lesson.html"


@pytest.mark.parametrize("is_online", [False, True])
def test_it_shows_the_stills_and_the_questions(page, exported, is_online):
    for address, path in SCRIPTS.items() if is_online else ():
        page.route(address, lambda route, _, path=path: route.fulfill(path=path))
    page.goto(exported.as_uri())
    expect(page.locator(".aba-board")).to_have_count(5 if is_online else 0)
    expect(page.locator(".aba-prediction")).to_have_count(3 if is_online else 0)
    stills = page.get_by_alt_text("A still picture").all()
    assert len(stills) == 5 and all(still.is_visible() for still in stills)
    text = page.inner_text("body")
    assert all(text.count(QUESTIONS[name].text) == 1 for name in ("1.1", "1.2", "1.3"))
    assert "An error that comes back" in text and "A pattern is fixed" in text  # which a live page holds back
    assert "kernel" not in text and not page.locator(".aba-view:visible").count()
