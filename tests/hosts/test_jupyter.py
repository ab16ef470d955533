"""The dashboard and a lesson on the hosts that classes use, with the versions that Binder starts from."""

import re
from importlib.metadata import version
from pathlib import Path

import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS

from ..browser.conftest import visit
from ..browser.driver import View, binder_server, check_keys_stay_in_the_view, open_analyser, run_all_cells
from .hub import USERS, Hub, log_in

LESSON = LESSONS[0][0]
TALL = {"width": 1500, "height": 7000}  # a notebook draws only the cells in sight


def check_pictures_follow(page):
    view = View(page).ready()
    before = view.pixels()
    view.set("n", 25)
    assert view.error == "" and "N = 25," in view.caption("cost")
    assert all(pixels != before[panel] for panel, pixels in view.pixels().items())
    return view


def copied_link(view):
    return view.root.get_by_label("Link to these settings").input_value()


def test_the_environment_has_binders_versions():
    pins = re.findall(r"^(\S+)==(\S+)", Path(__file__).with_name("requirements.txt").read_text(), re.MULTILINE)
    assert pins and [(name, version(name)) for name, _ in pins] == pins


def test_jupyter_server(page):
    with binder_server() as binder:
        for _ in range(3):  # the first drawing races with the page's loading
            page.goto(binder.address())
            view = check_pictures_follow(page)
        assert copied_link(view).startswith(f"{binder.url}/voila/render/notebooks/dashboard.ipynb?v=2&n=25")
        view.set("trials", "1,000,000")  # which outlasts the request that asked for it
        assert "Over 1,000,000 runs" in view.caption("variance")
        analyser = open_analyser(page)
        analyser.try_example()
        assert analyser.role("time").input_value() == "time"
        page.goto(binder.address(LESSON))
        check_pictures_follow(page)
        assert "Traceback" not in binder.log


@pytest.mark.parametrize(("application", "route"), [("notebook", "notebooks"), ("jupyterlab", "lab/tree")])
@pytest.mark.parametrize("name", ["dashboard.ipynb", LESSON])
def test_in_a_notebook(page, application, route, name):
    page.set_viewport_size(TALL)
    with binder_server(application) as server:
        page.goto(f"{server.url}/{route}/notebooks/{name}?token=test")
        run_all_cells(page, page.locator(".jp-NotebookPanel"))
        view = check_pictures_follow(page)
        check_keys_stay_in_the_view(page, view)
        assert copied_link(view).startswith(f"{server.url}/voila/render/notebooks/dashboard.ipynb?")
        expect(page.locator("[class^=aba-still]").last).to_be_hidden()


def wait_for_polls(page, count):
    for _ in range(count):
        with page.expect_response(re.compile("no_track_activity")) as poll:
            pass
        assert poll.value.status == 200


def test_jupyterhub_with_two_users(browser, page, tmp_path):
    lecturer, student = USERS
    with Hub(tmp_path) as hub, visit(browser) as second:
        log_in(page, hub.address(), lecturer)
        view = check_pictures_follow(page)
        wait_for_polls(page, 3)
        expect(page.locator(".aba-lost")).to_be_empty()
        link = copied_link(view)
        assert link.startswith(hub.address(query="v=2&n=25"))
        page.wait_for_url(re.compile(f"/user/{lecturer}/.*n=25"))

        log_in(second, link, student)
        assert View(second).ready().pixels() == view.pixels() and f"/user/{student}/" in second.url
        second.goto(hub.address(LESSON))
        check_pictures_follow(second)

        second.set_viewport_size(TALL)
        second.goto(f"{hub.url}/hub/user-redirect/lab/tree/notebooks/dashboard.ipynb")
        run_all_cells(second, second.locator(".jp-NotebookPanel"))
        assert copied_link(check_pictures_follow(second)) == link

        home = page.context.new_page()
        home.goto(f"{hub.url}/hub/home")
        home.get_by_text("Stop My Server").click()
        expect(page.locator(".aba-lost")).to_contain_text("The server behind this page has stopped")
