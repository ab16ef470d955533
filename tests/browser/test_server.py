"""What a class does to a dashboard. Everything is on loopback, and every loop is bounded."""

import sys
import urllib.error
import urllib.request

import numpy as np
import pytest
from playwright.sync_api import expect

from explorer import cost, estimate, simulate
from explorer.teaching.examples import PRESETS
from explorer.widgets import PlanView
from explorer.wording.text import percent

from .driver import Server, View, explorer_server, free_port, open_analyser, wait_for_exit, wait_until


@pytest.mark.slow
def test_ten_visitors_get_their_own_answers_and_leave_no_kernels(page):
    with explorer_server() as server:
        pages = [page.context.new_page() for _ in range(10)]
        for i, tab in enumerate(pages):
            tab.goto(f"{server.url}/?n={20 + i}&p={i}&signal={i}&sigma=0&drift=", wait_until="commit")
        views = [View(tab).ready() for tab in pages]
        kernels = set(map(server.kernel_of, pages))
        assert len(kernels) == 10
        for i, view in enumerate(views):
            view.enter("n", 40 + i)
        for i, view in enumerate(views):
            sentence = f"N = {40 + i}, p = {i}, the estimate scatters {percent(cost(40 + i, i))}"
            expect(view.root.locator("[data-panel=cost]")).to_contain_text(sentence)
            assert view.headline == [str(i)] * 3
        for tab in pages:
            tab.close(run_before_unload=True)
        wait_for_exit(page, kernels)
        assert len(server.kernels()) <= 1  # the one kept warm
        assert "Reclaiming" not in server.log  # each page asked for it


@pytest.mark.parametrize(
    "path", ["/", "/voila/render/dashboard.ipynb", "/voila/static/voila.js", "/voila/api/contents"]
)
@pytest.mark.parametrize("name", ["rebound.invalid", "localhost.invalid:8866", "127.0.0.1.invalid"])
def test_a_foreign_host_name_is_refused(server, path, name):
    with pytest.raises(urllib.error.HTTPError) as refusal:
        urllib.request.urlopen(urllib.request.Request(server.url + path, headers={"Host": name}))
    assert refusal.value.code == 403 and b"only to 127.0.0.1 and localhost" in refusal.value.read()


def test_localhost_is_no_foreign_name(server):
    request = urllib.request.Request(f"{server.url}/voila/api/contents", headers={"Host": "localhost:8866"})
    assert urllib.request.urlopen(request).status == 200


@pytest.mark.slow
def test_a_long_monte_carlo_shows_progress_and_gives_way(view):
    view.set("n", 200)
    view.enter("trials", "1,000,000")
    expect(view.board.locator("progress")).to_be_visible()
    view.set("trials", "100")
    assert "Over 100 runs" in view.caption("variance")


CHANGES = {
    "Explore": {
        "n": [2, 3, 7, 30, 31, 199, 200, 999, "x"],
        "p": [0, 1, 2, 5, 10, -1],
        **{name: [-20, -0.5, 0, 1e-7, 3, 20] for name in ("signal", "sigma", "a0", "a1", "a3", "a5", "step")},
        "drift_per": ["per reading", "per run"],
        "noise": ["white", "1/f", "random walk"],
        "trials": ["100", "10,000", "1,000,000"],
        "preset": list(PRESETS),
    },
    "Plan": {
        "sigma": [1, 1, 1, 2, "1e-9", 0, "nan"],
        "target": [0.3, 0.02, 50, "", "0,5"],
        "drift": ["", "0, 1, 0.5", "1 1 1 1 1 1", "a", "1e300 1e300"],
        "skip": ["", "", 2, -1],
        "max_readings": [2, 3, 500, 500, 1.5],
        **{name: ["", "", 20, 1e4, -1] for name in ("warmup_amplitude", "cycle_amplitude")},
        **{name: [20, 1e-3, 1e9] for name in ("warmup_time", "cycle_period")},
        "n": [2, 9, 25, 4000, "x"],
        "p": [1, 2, 8, 9],
        "pattern": ["", "AAB", "ABC"],
        "noise": ["white", "1/f", "random walk"],
    },
    "Analyse": {
        "p": [
            "2 or 3, or a run sheet's",
            "automatic",
            "0: cancels nothing",
            "10: cancels drift up to degree 9",
        ],
        "noise": ["white", "auto: it may wander"],
        "sigma": ["", "", 0.1, -1],
        "exclude": ["", "2", "1-99999", "x"],
        "average_visits": [True, False],
        "decimal": ["automatic", "comma"],
    },
}
READINGS = simulate(30, drift=[3, 4])
GOOD_FILE = "\n".join(map(str, READINGS)).encode()
FILES = [
    GOOD_FILE,
    b"",
    b"\0\1\2" * 99,
    b"PK\3\4",
    b"1\n",
    b"5\n5\n5\n5\n5\n",
    b"a,b\n1.5,2.5\n3.5,4.5\n",
    b'"\n1\n2\n',
]


@pytest.mark.slow
def test_five_hundred_random_changes_leave_every_tab_right(page, server):
    page.goto(server.url)
    view = View(page).ready()
    earlier = len(server.log)  # other tests leave pages while they open, which Voilà logs as errors
    rng = np.random.default_rng(2010)
    page.get_by_role("tab", name="Plan").click()
    views = {"Explore": view, "Plan": View(page, "lengths").ready(), "Analyse": open_analyser(page)}
    for _ in range(50):
        tab = str(rng.choice(list(views)))
        page.get_by_role("tab", name="Learn").click()
        page.get_by_role("tab", name=tab).click()
        for _ in range(10):
            if tab == "Analyse" and rng.random() < 0.4:
                views[tab].choose_file("upload.csv", FILES[rng.integers(len(FILES))])
            else:
                name = str(rng.choice(list(CHANGES[tab])))
                views[tab].enter(name, CHANGES[tab][name][rng.integers(len(CHANGES[tab][name]))])
            assert "Something failed" not in views[tab].error

    page.get_by_role("tab", name="Plan").click()
    planner = views["Plan"].settle()
    fresh = PlanView(query=planner.root.get_by_label("Link to these settings").input_value().partition("?")[2])
    assert planner.error == fresh.board.error
    assert planner.answer == " ".join(fresh.board.content.get("lead", [])[:2])

    page.get_by_role("tab", name="Analyse").click()
    views["Analyse"].settle().upload("last.txt", GOOD_FILE)
    assert float(views["Analyse"].result.split()[0]) == pytest.approx(estimate(READINGS, "auto").difference, abs=0.01)

    page.get_by_role("tab", name="Explore").click()
    settings, pictures = view.settings, view.pixels()
    shown = [view.value(name) for name in ("n", "p", "signal", "sigma", "a1")]
    assert shown == pytest.approx([settings.n, settings.p, settings.signal, settings.sigma, settings.drift[1]])
    page.goto(f"{server.url}/?{settings.to_query()}")
    assert View(page).ready().pixels() == pictures
    assert "Traceback" not in server.log[earlier:]


@pytest.mark.slow
def test_beyond_the_cap_a_page_says_what_to_do_and_starts_no_kernel(page):
    with explorer_server("--max-pages", "2") as server:
        tabs = [page.context.new_page() for _ in range(4)]
        for tab in tabs:
            tab.evaluate("url => setTimeout(() => location.assign(url))", server.url)  # all at once
        for tab in tabs:
            tab.locator(".aba-board, h1:text('Too many pages')").first.wait_for()
        refused = [tab for tab in tabs if tab.get_by_text("a higher --max-pages").count()]
        assert len(refused) == 2 and len(server.kernels()) <= 3
        leaving = next(tab for tab in tabs if tab not in refused)
        kernel = server.kernel_of(leaving)
        leaving.goto("about:blank")
        wait_for_exit(page, [kernel])
        refused[0].reload()
        View(refused[0]).ready()


@pytest.mark.slow
def test_a_link_opens_in_a_kernel_that_was_started_before_it(page):
    with explorer_server() as server:
        (warm,) = wait_until(server.kernels)
        page.goto(f"{server.url}/?v=1&n=33&p=5&utm_source=';\\'")
        view = View(page).ready()
        assert (view.value("n"), view.value("p"), server.kernel_of(page)) == (33, 5, warm)
        server.wait_for_kernel_starts(2)
        assert len(server.kernels()) == 2


@pytest.mark.slow
def test_nothing_is_served_or_run_from_the_starting_folder(browser, tmp_path):
    for name in ("private.png", "private.csv", "private.ipynb"):
        (tmp_path / name).write_text("secret")
    (tmp_path / "voila.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    # This leaves the folder off the import path, as the installed command does.
    with explorer_server(cwd=tmp_path, PYTHONSAFEPATH="1") as server:
        for path in ("private.png", "voila/files/private.png", "voila/files/private.csv", "voila/render/private.ipynb"):
            with pytest.raises(urllib.error.HTTPError) as refusal:
                urllib.request.urlopen(f"{server.url}/{path}")
            assert refusal.value.code in (403, 404)
        assert b"private" not in urllib.request.urlopen(f"{server.url}/voila/api/contents").read()
    assert not (tmp_path / "ran").exists()


@pytest.mark.slow
def test_the_browser_is_given_the_address_itself(tmp_path):
    opened, program = tmp_path / "opened", tmp_path / "browser"
    program.write_text(f'#!/bin/sh\necho "$1" > {opened}\n')
    program.chmod(0o755)
    with Server(sys.executable, "-m", "explorer", "--port", str(free_port()), BROWSER=str(program)) as server:
        assert wait_until(lambda: opened.exists() and opened.read_text()) == f"{server.url}/\n"


@pytest.mark.slow
def test_scripts_keep_their_type_whatever_the_system_says():
    code = "import mimetypes, explorer.cli; mimetypes.add_type('text/plain', '.js'); explorer.cli.main()"
    with Server(sys.executable, "-c", code, "--port", str(free_port()), "--no-browser") as server:
        reply = urllib.request.urlopen(f"{server.url}/voila/static/voila.js")
        assert reply.headers.get_content_type() == "text/javascript"


@pytest.mark.slow
def test_ctrl_c_while_a_kernel_starts_stops_that_kernel_too():
    code = """
import signal, explorer.cli, jupyter_client.provisioning.local_provisioner as provisioner
launch = provisioner.launch_kernel
def launch_and_interrupt(*arguments, **options):
    kernel = launch(*arguments, **options)
    signal.raise_signal(signal.SIGINT)
    signal.raise_signal(signal.SIGINT)  # an impatient second one
    return kernel
provisioner.launch_kernel = launch_and_interrupt
explorer.cli.main()
"""
    with Server(sys.executable, "-c", code, "--port", str(free_port()), "--no-browser") as server:
        wait_until(lambda: server.process.poll() is not None)
        assert server.process.returncode == 0 and "Kernel shutdown" in server.log and "Traceback" not in server.log
