import os
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from . import driver

expect.set_options(timeout=1000 * driver.PATIENCE)


@pytest.fixture(scope="package")
def browser():
    if not driver.chromium_path():
        reason = "Chromium is not installed; put it on PATH or name it in ABA_CHROMIUM"
        (pytest.fail if os.environ.get("ABA_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield driver.launch(playwright)


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport=driver.SCREEN)
    context.set_default_timeout(1000 * driver.PATIENCE)
    errors = []
    context.on("weberror", lambda error: errors.append(error.error.stack))
    yield context.new_page()
    for tab in context.pages:
        tab.goto("about:blank")  # leaving is what tells Voilà to stop the kernel
    context.close()
    assert not [stack for stack in errors if "blob:" in stack]  # our scripts load from blobs


@pytest.fixture(scope="package")
def server(browser):
    with driver.explorer_server() as running:
        yield running
        assert "A view failed" not in running.log


@pytest.fixture(scope="package")
def binder(browser):
    """The checkout, served as Binder serves it: by jupyter-server, under a URL prefix, with a token."""
    with driver.Server(
        sys.executable,
        *(
            "-m",
            "jupyterlab",
            "--no-browser",
            "--allow-root",
            "--ip=127.0.0.1",
            f"--port={driver.free_port()}",
        ),
        *(
            "--ServerApp.base_url=/user/visitor/",
            "--IdentityProvider.token=test",
            "--ServerApp.answer_yes=True",
        ),
        "--LabApp.news_url=None",
        cwd=driver.ROOT,
    ) as running:
        running.url += "/user/visitor"
        yield running


@pytest.fixture
def view(page, server):
    page.goto(server.url)
    return driver.View(page).ready()
