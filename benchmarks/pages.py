"""The dashboard in Chromium under Voilà, beside plain notebooks on a plain Voilà."""

import tempfile
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import sync_playwright

from tests.browser import driver

from .common import ms, row

BASELINES = {
    "slider": "import ipywidgets\nipywidgets.IntSlider()",
    "interact": """
import matplotlib.pyplot as plt
from ipywidgets import IntSlider, interact
from explorer import Settings
from explorer.teaching import scene
from explorer import weights
from explorer.widgets.explore import PANELS

@interact(n=IntSlider(12, min=2, max=200))
def show(n):
    s = Settings(n=n, p=min(3, n - 1))
    results = scene.run(s), weights(s.n, s.p), scene.leaks(s), scene.scatter(s), scene.costs(s)
    _, axes = plt.subplot_mosaic("aa;bc;de", figsize=(10.52, 5.5), height_ratios=[1, 2, 2])
    for panel, ax, result in zip(PANELS.values(), axes.values(), results):
        panel.plot(ax).draw(result)
    plt.show()
""",
}
# On every frame, notes what the pictures are, where they are, and when a key or the mouse was last used.
WATCH = """() => {
    const pictures = () => [...document.querySelectorAll(".aba-panel canvas, .jp-RenderedImage img")];
    window.frames_ = [];
    for (const type of ["keydown", "pointerup"]) addEventListener(type, (e) => (window.acted = e.timeStamp), true);
    (function look() {
        const shown = pictures().filter((p) => p.complete !== false);
        frames_.push({
            time: performance.now(),
            stamps: shown.map((p) => p.dataset.stamp ?? p.src.length + p.src.slice(-60)),
            places: shown.map((p) => p.getBoundingClientRect().top).join(),
        });
        requestAnimationFrame(look);
    })();
}"""
ALL_NEW = """async (old) => {
    for (;;) {
        const found = frames_.find((f) => f.stamps.length && f.stamps.every((stamp, i) => stamp !== old[i]));
        if (found) return (found.time - acted) / 1000;
        await new Promise((done) => setTimeout(done, 100));
    }
}"""
RESTART = "() => { frames_.splice(0, frames_.length - 1); return frames_[0].stamps; }"
FIRST_PICTURE = "canvas[data-stamp], .jp-RenderedImage img"


def _open(browser, url, selector):
    page = browser.new_page(viewport=driver.SCREEN)
    start = time.perf_counter()
    page.goto(url, wait_until="commit")
    page.wait_for_function("selector => document.querySelector(selector)", arg=selector)
    return page, time.perf_counter() - start


def _close(page):
    page.goto("about:blank")
    page.close()


def _key_presses(page, count=60):
    """From N = 12 upwards, so most values are new and the axes rescale on the way."""
    page.locator(".noUi-handle").first.focus()
    times = []
    for _ in range(count):
        old = page.evaluate(RESTART)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate(ALL_NEW, old))
    return sorted(times)


def _drag(page):
    """Two seconds along the slider. Returns redraws during and after it, lag, and frames blank or shifted."""
    box, track = (page.locator(name).first.bounding_box() for name in (".noUi-handle", ".noUi-base"))
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.evaluate(RESTART)
    page.mouse.move(x, y)
    page.mouse.down()
    start = time.perf_counter()
    while (done := (time.perf_counter() - start) / 2) < 1:
        page.mouse.move(x + done * (track["x"] + 0.95 * track["width"] - x), y)
    page.mouse.up()
    page.wait_for_timeout(4000)
    frames, released = page.evaluate("frames_"), page.evaluate("acted")
    redraws = [b["time"] for a, b in pairwise(frames) if b["stamps"] not in (a["stamps"], [])]
    after = sum(moment > released for moment in redraws)
    disturbed = sum(frame["places"] != frames[0]["places"] for frame in frames)
    return len(redraws) - after, after, max(redraws[-1] - released, 0) / 1000, disturbed


def _sliders(browser, ours, plain):
    results = []
    for url in (ours.url, f"{plain.url}/voila/render/interact.ipynb"):
        page, _ = _open(browser, url, FIRST_PICTURE)
        page.wait_for_timeout(1000)
        page.evaluate(WATCH)
        results.append((_key_presses(page), _drag(page)))
        _close(page)
    (keys, drag), (other_keys, other_drag) = results
    ratio = median(other_keys) / median(keys)
    own = f"{ms(median(keys))}; 9 in 10 within {ms(keys[len(keys) * 9 // 10 - 1])}"
    row(
        "Moving N",
        own,
        f"`interact`, {ms(median(other_keys))}",
        f"{ratio:.1f}× faster",
        "4×, aiming at 10×",
        ratio >= 4,
    )
    cells = [
        f"{d[0]} redraws during, {d[1]} after, final in {ms(d[2])}, {d[3]} frames disturbed" for d in (drag, other_drag)
    ]
    row("A two-second drag", *cells, "", "2 after, none disturbed", drag[0] > 2 and drag[1] <= 2 and not drag[3])


def _rest(server):
    """Until the next kernel is warm and the cores are quiet, as they are between one visitor's pages."""
    time.sleep(3)
    driver.wait_until(lambda: server.kernels() and psutil.cpu_percent(0.5) < 15)


def _opening(browser, ours, plain):
    pages = {
        "baseline": (plain.address("slider.ipynb"), ".noUi-handle"),
        "Opening the dashboard": (ours.url, FIRST_PICTURE),
        "Opening a lesson": (ours.address("01-drift.ipynb"), "[data-panel=cost] canvas[data-stamp]"),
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
        view.control(name).locator(".noUi-handle").press("ArrowRight" if forwards else "ArrowLeft")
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


def sliders():
    with _servers() as running:
        _sliders(*running)


def opening():
    with _servers() as running:
        _opening(*running)


def memory():
    with _servers() as (browser, ours, _):
        _memory(browser, ours)
