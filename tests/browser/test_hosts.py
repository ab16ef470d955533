"""Pages that meet trouble, on our own server and under jupyter-server."""

import http.client
import urllib.request
from collections import Counter
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from .driver import (
    ROOT,
    View,
    binder_server,
    explorer_server,
    run_all_cells,
    skip_time_until,
    type_into,
    voila_server,
    wait_for_exit,
    wait_until,
    write_notebook,
)

pytestmark = pytest.mark.slow

LOST = "kernel behind this page has stopped"
POLL = "**/*no_track_activity*"  # the page asks the server how its kernel is
FAIL_WEBSOCKETS = """
    let failures = %s;
    window.WebSocket = class extends WebSocket {
        constructor(url, protocols) {
            super(failures-- > 0 ? url.replace("/channels", "/nowhere") : url, protocols);
            window.lastSocket = this;
        }
    };
"""
# Loses the page's next messages that hold one of the texts in `toLose`, as many of each as it says.
LOSE_MESSAGES = """
    Object.assign(window, { toLose: %s, lost: [] });
    window.WebSocket = class extends WebSocket {
        send(data) {
            const message = typeof data === "string" ? data : new TextDecoder().decode(data);
            const text = Object.keys(toLose).find((text) => toLose[text] > 0 && message.includes(text));
            if (!text) return super.send(data);
            toLose[text]--;
            lost.push(text);
        }
    };
"""
PING = '"type":"ping"'
# As on a busy machine, the output comes seconds after the kernel has said that the cell is done.
LATE_OUTPUT = """
import time
from IPython.display import display
from explorer.widgets import ExplorerView
kernel = get_ipython().kernel
def late(status, *arguments, **options):
    del kernel._publish_status
    time.sleep(6)
    display(ExplorerView(n=17))
    kernel._publish_status(status, *arguments, **options)
kernel._publish_status = late
"""


def test_output_that_comes_late_is_still_shown(page, binder):
    write_notebook(binder.folder / "late.ipynb", LATE_OUTPUT)
    page.goto(binder.address("late.ipynb"), wait_until="commit")
    expect(page.get_by_role("heading", name="late")).to_be_visible()
    assert View(page).ready().value("n") == 17
    assert page.locator("#aba-opening").count() == 0


@pytest.mark.parametrize("code", ["1 / 0", "import os; os._exit(1)"])
def test_a_page_that_fails_says_so(page, binder, code):
    write_notebook(binder.folder / "failing.ipynb", f"import explorer\n{code}")
    page.goto(binder.address("failing.ipynb"))
    expect(page.get_by_role("alert")).to_contain_text("This page could not open")


def test_other_peoples_notebooks_are_left_alone(page, binder):
    write_notebook(binder.folder / "other.ipynb", "print('theirs')")
    with urllib.request.urlopen(binder.address("other.ipynb")) as response:
        assert b"theirs" in (html := response.read()) and b"aba-opening" not in html


def test_the_address_cannot_choose_a_template(page, host):
    page.goto(host.address(query="template=classic"), wait_until="commit")
    View(page).ready()
    assert page.locator("body.jp-Notebook").count() == 1


def test_a_visitor_who_leaves_before_the_page_is_there_leaves_no_kernel(page, binder):
    write_notebook(binder.folder / "endless.ipynb", "import explorer, time; time.sleep(3600)")
    before, address = set(binder.kernels()), urlsplit(binder.address("endless.ipynb"))
    connection = http.client.HTTPConnection(address.netloc)
    connection.request("GET", f"{address.path}?{address.query}")
    kernels = wait_until(lambda: set(binder.kernels()) - before)
    connection.close()
    wait_for_exit(page, kernels)


def check_the_older_protocol(page, address):
    page.add_init_script(FAIL_WEBSOCKETS % 1)
    page.goto(address)
    view = View(page).ready()
    assert page.evaluate("lastSocket.protocol") == ""
    view.press("n", "ArrowRight")
    assert "N = 13," in view.caption("cost") and view.download("PNG", "cost")[1].startswith(b"\x89PNG")


def test_a_page_recovers_when_its_first_websocket_fails(page, host):
    check_the_older_protocol(page, host.address())


def test_it_does_so_under_a_plain_voila_too(page):
    with voila_server(ROOT / "notebooks") as plain:
        check_the_older_protocol(page, plain.address())


def test_a_page_that_never_gets_a_websocket_says_so(page, server):
    page.clock.install()
    page.add_init_script(FAIL_WEBSOCKETS % "Infinity")
    page.goto(server.url)
    skip_time_until(page, page.get_by_role("alert"))
    expect(page.get_by_role("alert")).to_contain_text("no connection to its Python kernel")


def test_a_view_whose_first_messages_are_lost_sends_them_again(page, server):
    page.goto(server.url)
    expected = View(page).ready().pixels()
    losses = {'"type":"ready"': 1, '"type":"layout"': 1, PING: 2}
    page.add_init_script(LOSE_MESSAGES % losses)
    page.goto(server.url)
    assert View(page).ready().pixels() == expected
    assert Counter(page.evaluate("lost")) == losses
    expect(page.locator(".aba-lost")).to_be_empty()


def test_a_sliders_move_that_is_lost_is_sent_again(page, server):
    page.add_init_script(LOSE_MESSAGES % {})
    page.goto(server.url)
    view = View(page).ready()
    losses = {'"value":13': 1, PING: 1}
    page.evaluate("losses => { toLose = losses }", losses)
    view.press("n", "ArrowRight")
    assert "N = 13," in view.caption("cost") and Counter(page.evaluate("lost")) == losses


def test_a_view_that_gets_no_answer_stops_asking_and_says_what_to_do(page, binder):
    page.clock.install()
    page.add_init_script(LOSE_MESSAGES % {PING: 1000})
    page.goto(f"{binder.url}/lab/tree/notebooks/dashboard.ipynb?token=test&reset")
    run_all_cells(page, page.locator(".jp-NotebookPanel"))
    advice = page.locator(".aba-lost")
    expect(advice).to_contain_text("restart the kernel and run all cells")
    asked = page.evaluate("lost.length")
    page.clock.fast_forward("10:00")
    assert page.evaluate("lost.length") == asked >= 4

    page.evaluate("toLose = {}")
    view = View(page)
    view.enter("n", 13)
    assert "N = 13," in view.settle().caption("cost")
    expect(advice).to_be_empty()


def test_a_page_whose_server_has_gone_says_what_to_do_and_hands_over_its_settings(page, view):
    page.clock.install()
    with binder_server() as binder:
        page.goto(binder.address(query="n=33&p=5"))
        View(page).ready()
    skip_time_until(page, page.locator(".aba-lost", has_text="reloading will not bring it back"))
    with view.redrawn():
        box = view.root.get_by_label("Link to these settings")
        type_into(box, page.get_by_label("Your settings").input_value())
        box.press("Enter")
    assert (view.value("n"), view.value("p")) == (33, 5)


def test_an_abandoned_page_loses_its_kernel_and_says_so(page):
    with explorer_server("--idle-minutes", "0.2") as server:
        page.goto(f"{server.url}/?n=33")
        page.locator("#jupyter-config-data").wait_for(state="attached")
        kernel = server.kernel_of(page)
        expect(page.get_by_text(LOST)).to_be_visible()
        wait_for_exit(page, [kernel])
        page.reload()
        assert View(page).ready().value("n") == 33


def test_a_page_whose_kernel_dies_says_so(page):
    page.clock.install()
    with explorer_server() as server:
        page.goto(server.url)
        view = View(page).ready()
        server.kernel_of(page).kill()
        view.control("n").locator("[type=range]").press("ArrowRight")
        skip_time_until(page, page.get_by_text(LOST))
        expect(page.get_by_text(LOST)).to_be_in_viewport()
        page.locator(".jupyter-widgets-disconnected").first.wait_for(state="attached")
        expect(page.get_by_text(LOST)).to_be_in_viewport()


def test_a_refused_poll_is_no_sign_that_the_server_has_gone(page, server):
    page.clock.install()
    page.route(POLL, lambda route: route.fulfill(status=403, body="no"))
    page.goto(server.url)
    View(page).ready()
    for _ in range(3):  # two failed polls would be taken for a sign
        with page.expect_response(POLL):
            page.clock.fast_forward(5000)
    assert not any(page.get_by_role("alert").all_inner_texts())
