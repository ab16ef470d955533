"""The dashboard in Chromium under Voilà, beside plain notebooks on a plain Voilà."""

import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import sync_playwright

from tests.browser import driver

from .common import last_release, ms, row

BASELINES = {
    "slider": "import ipywidgets\nipywidgets.IntSlider()",
    "label": """
from ipywidgets import IntSlider, Label, VBox
slider, label = IntSlider(12, min=2, max=200), Label("12", _dom_classes=["answer"])
slider.observe(lambda change: setattr(label, "value", str(change.new)), "value")
VBox([slider, label])
""",
}
# Notes when a key or the mouse was last used, each answer that follows, and the bytes that have arrived.
# With `delay`, messages take that many milliseconds longer there and back.
WATCH = """(delay => {
    Object.assign(window, { answers: [], received: 0 });
    for (const type of ["keydown", "pointerup"]) addEventListener(type, (e) => (window.acted = e.timeStamp), true);
    const later = (act) => (delay ? setTimeout(act, delay / 2) : act());
    window.WebSocket = class extends WebSocket {
        send(data) { later(() => super.send(data)); }
        set onmessage(receive) {
            super.onmessage = (event) => later(() => {
                received += event.data.byteLength ?? new Blob([event.data]).size;
                receive(event);
            });
        }
    };
    window.watch = (node) => {
        const watcher = new MutationObserver(() => {
            document.body.offsetHeight; // the answer includes laying the page out
            answers.push(performance.now());
            window.answered?.();
        });
        watcher.observe(node, node.matches("canvas") ? { attributeFilter: ["data-stamp"] } : { childList: true });
    };
})(%d)"""
ANSWER = """async () => {
    if (!(answers.at(-1) > acted)) await new Promise((done) => (window.answered = done));
    const seconds = (answers.find((time) => time > acted) - acted) / 1000;
    await new Promise((done) => setTimeout(done, 150));
    return [seconds, received];
}"""
FIRST_PICTURE = "canvas[data-stamp]"
FIRST_TASK = "[data-panel=experiment] [data-stamp], [data-panel=what-is-left] [data-stamp]"
# The slider, and the last thing that its move changes.
OURS = (".aba-control-n [type=range]", "[data-panel=cost] canvas[data-stamp]")
PLAN = (".aba-planner .aba-control-n [type=range]", "[data-panel=schemes] canvas[data-stamp]")
BARE = (".noUi-handle", ".answer")


def _open(browser, url, selector):
    page = browser.new_page(viewport=driver.SCREEN)
    start = time.perf_counter()
    page.goto(url, wait_until="commit")
    page.wait_for_function("selector => document.querySelector(selector)", arg=selector)
    return page, time.perf_counter() - start


def _close(page):
    page.goto("about:blank")
    page.close()


def _watched(browser, url, selectors, delay=0):
    page = browser.new_page(viewport=driver.SCREEN)
    page.add_init_script(WATCH % delay)
    page.goto(url)
    page.locator(selectors[1]).evaluate("node => watch(node)")
    page.locator(selectors[0]).focus()
    page.wait_for_timeout(2000)
    return page


def _key_presses(pages, keys):
    """Each page's times and bytes, for these keys. They take turns, so that a busy machine slows them alike."""
    records = [[] for _ in pages]
    for key in keys:
        for page, record in zip(pages, records, strict=True):
            before = page.evaluate("received")
            page.keyboard.press(key)
            seconds, after = page.evaluate(ANSWER)
            record.append((seconds, after - before))
    return [tuple(zip(*record, strict=True)) for record in records]


def _drag(page):
    """One second along the slider, ending in mid-move. Returns the time from release to the last picture."""
    track = page.locator(OURS[0]).bounding_box()
    y = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + 0.1 * track["width"], y)
    page.mouse.down()
    start = time.perf_counter()
    while (done := time.perf_counter() - start) < 1:
        page.mouse.move(track["x"] + (0.1 + 0.7 * done) * track["width"], y)
    page.mouse.up()
    view = driver.View(page).settle()
    assert f"N = {view.value('n'):.0f}," in view.caption("cost")
    return max(page.evaluate("answers.at(-1) - acted"), 0) / 1000


def _sliders(browser, ours, plain):
    addresses = ((ours.url, OURS), (plain.address("label.ipynb"), BARE))
    pages = [_watched(browser, *address) for address in addresses]
    _rest(ours)
    (times, sizes), (bare_times, bare_sizes) = _key_presses(pages, ["ArrowRight"] * 60)
    bare_time = median(bare_times)
    for name, time_taken, target in (
        ("Moving N", median(times), "3×, aim 2×"),
        ("Nine moves of N in ten", sorted(times)[len(times) * 9 // 10 - 1], "3×"),
    ):
        ratio = time_taken / bare_time
        row(name, ms(time_taken), f"bare slider, {ms(bare_time)}", f"{ratio:.1f}× the time", target, ratio <= 3)
    own, bare = (f"{median(record) / 1000:.1f} kB" for record in (sizes, bare_sizes))
    row("Sent for a move of N", own, f"bare slider, {bare}", "", "15 kB", median(sizes) <= 15_000)
    for page in pages:
        _close(page)

    pages = [_watched(browser, *address, delay=100) for address in addresses]
    _rest(ours)
    trip = median(_key_presses(pages[1:], ["ArrowRight"] * 10)[0][0])
    lags = [_drag(pages[0]) for _ in range(7)]
    own, trips = f"{ms(median(lags))}; at worst {ms(max(lags))}", median(lags) / trip
    row("A drag's end, 100 ms away", own, f"bare slider, {ms(trip)}", f"{trips:.1f} round trips", "2", trips <= 2)
    for page in pages:
        _close(page)


def _plan_sliders(browser, ours):
    """N starts at 26, and its track ends at 52. The keys go up and down, so that every press is a move."""
    pages = [_watched(browser, ours.url, OURS), _watched(browser, ours.address(query="tab=Plan"), PLAN)]
    _rest(ours)
    for name, keys in (
        ("n", ["ArrowRight"] * 25 + ["ArrowLeft"] * 35),
        ("p", (["ArrowRight"] * 3 + ["ArrowLeft"] * 5 + ["ArrowRight"] * 2) * 6),
    ):
        for page in pages:
            page.locator(f".aba-control-{name} [type=range]:visible").focus()
        if name == "n":
            pages[0].keyboard.press("PageUp")  # so that it has as far to go down
            driver.View(pages[0]).settle()
        explore, plan = (median(times) for times, _ in _key_presses(pages, keys))
        verdict, met = f"{plan / explore:.2f}× the time", plan <= 1.5 * explore
        row(
            f"Moving {name.replace('n', 'N')} on the Plan tab",
            ms(plan),
            f"on Explore, {ms(explore)}",
            verdict,
            "1.5×",
            met,
        )
    for page in pages:
        _close(page)


def _rest(server):
    """Until the next kernel is warm and the cores are quiet, as they are between one visitor's pages."""
    time.sleep(3)
    driver.wait_until(lambda: server.kernels() and psutil.cpu_percent(0.5) < 15)


def _opening(browser, ours, plain):
    pages = {
        "baseline": (plain.address("slider.ipynb"), ".noUi-handle"),
        "Opening the dashboard": (ours.url, FIRST_PICTURE),
        "Opening lesson 1": (ours.address("01-drift.ipynb"), FIRST_TASK),
        "Opening lesson 5, the longest": (ours.address("05-assumptions.ipynb"), FIRST_TASK),
        "Showing the title": (ours.url, "#aba-opening h1"),
    }
    times = {name: [] for name in pages}
    for _ in range(6):
        for name, (url, selector) in pages.items():
            _rest(ours)
            page, seconds = _open(browser, url, selector)
            times[name].append(seconds)
            page.wait_for_selector(".jupyter-widgets")
            _close(page)
    other = median(times.pop("baseline")[1:])
    for name, record in times.items():
        own = median(record[1:])
        row(name, ms(own), f"one slider, {ms(other)}", f"{own / other:.2f}× the time", "1×", own <= other)


def _memory(browser, ours):
    page, _ = _open(browser, ours.url, FIRST_PICTURE)
    view, kernel, sizes = driver.View(page).ready(), ours.kernel_of(page), []
    for move in range(1000):
        painted = view.board.get_attribute("data-painted")
        name, span = ("p", 5) if move % 100 >= 90 else ("n", 180)
        forwards = (move // 100 * 90 + move % 100) // span % 2 == 0 if name == "n" else move % 10 < 5
        view.control(name).locator("[type=range]").press("ArrowRight" if forwards else "ArrowLeft")
        page.wait_for_function("old => document.querySelector('.aba-board').dataset.painted != old", arg=painted)
        sizes.append(kernel.memory_info().rss / 1e6)
    _close(page)
    growth = max(sizes[900:]) - max(sizes[400:500])
    own = f"{sizes[0]:.0f} MB at first, {max(sizes):.0f} MB at most"
    row(
        "A kernel over 1,000 moves",
        own,
        "",
        f"{growth:+.1f} MB in the last 500",
        "250 MB, flat",
        max(sizes) < 250 and growth < 3,
    )


@contextmanager
def _servers():
    """A browser, our server, and a plain Voilà that serves the baselines."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        for name, code in BASELINES.items():
            driver.write_notebook(Path(folder, f"{name}.ipynb"), code)
        with driver.explorer_server() as ours, driver.voila_server(folder) as plain:
            yield driver.launch(playwright), ours, plain


def sliders_against_release():
    """Explore's variance is simulated at every N, which must not slow a move."""
    keys = {"n": ["ArrowRight"] * 60, "p": (["ArrowRight"] * 5 + ["ArrowLeft"] * 5) * 6}
    with (
        _servers() as (browser, ours, _),
        last_release() as folder,
        driver.explorer_server(cwd=folder, PYTHONPATH=folder) as released,
    ):
        for name, presses in keys.items():
            pages = [_watched(browser, s.url, (f".aba-control-{name} [type=range]", OURS[1])) for s in (ours, released)]
            assert [page.locator("[data-panel=ratio]").count() for page in pages] == [1, 0]
            _rest(ours)
            now, then = (median(times) for times, _ in _key_presses(pages, presses))
            what, verdict = f"Moving {name.replace('n', 'N')}", f"{now / then:.2f}× the time"
            row(what, ms(now), f"0.4.0, {ms(then)}", verdict, "1×", now <= then)
            for page in pages:
                _close(page)


def sliders():
    with _servers() as running:
        _sliders(*running)


def plan_sliders():
    with _servers() as (browser, ours, _):
        _plan_sliders(browser, ours)


def opening():
    with _servers() as running:
        _opening(*running)


def memory():
    with _servers() as (browser, ours, _):
        _memory(browser, ours)
