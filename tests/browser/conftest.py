import json
import os
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from . import driver

expect.set_options(timeout=1000 * driver.PATIENCE)


@pytest.fixture(scope="package", autouse=True)
def _kernels_on_unix_sockets(tmp_path_factory):
    """Keep the kernels of the Voilà servers from competing for TCP ports.

    Jupyter picks a kernel's ports seconds before the kernel binds them. If another kernel takes one meanwhile, the
    first dies and its page never opens. The installed command and jupyter-server are still tested over TCP.
    """
    with pytest.MonkeyPatch.context() as patch:
        if sys.platform == "linux":  # Windows has no such sockets, and macOS's temporary paths are too long for them
            folder = tmp_path_factory.mktemp("jupyter")
            (folder / "voila.json").write_text(json.dumps({"KernelManager": {"transport": "ipc"}}))
            patch.setenv("JUPYTER_CONFIG_PATH", str(folder))
        yield


@pytest.fixture(scope="package")
def browser():
    if not driver.chromium_path():
        reason = "Chromium is not installed; put it on PATH or name it in ABA_CHROMIUM"
        (pytest.fail if os.environ.get("ABA_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield driver.launch(playwright)


@contextmanager
def visit(browser, **options):
    context = browser.new_context(**{"viewport": driver.SCREEN} | options)
    context.set_default_timeout(1000 * driver.PATIENCE)
    errors = []
    context.on("weberror", lambda error: errors.append(error.error.stack))
    yield context.new_page()
    for tab in context.pages:
        tab.goto("about:blank")  # leaving is what tells Voilà to stop the kernel
    context.close()
    assert not [stack for stack in errors if "blob:" in stack]  # our scripts load from blobs


@pytest.fixture
def page(browser):
    with visit(browser) as opened:
        yield opened


@pytest.fixture
def phone(browser):
    with visit(browser, viewport={"width": 390, "height": 664}, has_touch=True, device_scale_factor=3) as opened:
        yield opened


@pytest.fixture(scope="package")
def server(browser):
    with driver.explorer_server() as running:
        yield running
        assert "A view failed" not in running.log


@pytest.fixture(scope="package")
def binder(browser):
    with driver.binder_server() as running:
        yield running


@pytest.fixture(params=["server", "binder"])
def host(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="package")
def _dashboard(browser, server):
    with visit(browser) as opened:
        opened.goto(server.url)
        yield driver.View(opened).ready()


@pytest.fixture
def dashboard(_dashboard):
    """One page for all the tests that only work its controls."""
    driver.resize(_dashboard.page, driver.SCREEN)
    _dashboard.page.get_by_role("tab", name="Explore").click()
    return _dashboard.page


@pytest.fixture
def view(dashboard):
    view = driver.View(dashboard)
    view.root.get_by_role("button", name="Reset").click()
    return view.settle()
