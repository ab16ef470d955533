"""The bench plays a run. The page's clock is the test's, so that nothing here depends on the machine's speed."""

import re

import pytest
from playwright.sync_api import expect

from explorer import estimate
from explorer.teaching import scene
from explorer.teaching.course import LESSONS
from explorer.teaching.examples import OPENING
from explorer.wording.text import plus_minus

from .driver import View, wait_until

READINGS = scene.run(OPENING).readings


class Bench:
    def __init__(self, view):
        self.view, self.page = view, view.page
        self.card = view.root.locator(".aba-bench")
        self.play, self.step = self.card.get_by_role("button").all()
        self.caption, self.display = self.card.locator("p"), self.card.locator(".aba-display")

    def start(self):
        """Stops the clock, presses Play, and waits for the film."""
        self.page.clock.install()
        self.page.clock.pause_at(self.page.evaluate("Date.now()") / 1000 + 60)
        self.play.click()
        wait_until(lambda: self.page.clock.run_for(1) or self.caption.inner_text() == "The run begins.")

    def after(self, milliseconds):
        """The readings taken by then, or None if the run is over."""
        self.page.clock.run_for(milliseconds)
        count = re.match(r"Reading (\d+)", self.caption.inner_text())
        return count and int(count[1])

    def moving_masses(self):
        return self.card.evaluate("card => card.getAnimations({ subtree: true }).length")


@pytest.fixture
def open_bench(page, server):
    def opened(query=""):
        page.goto(server.address(query=query))
        return Bench(View(page).ready())

    return opened


def test_steps_take_one_reading_each_and_the_estimates_follow(view):
    bench, at_rest = Bench(view), (view.pixels(), view.headline)
    assert not view.page.evaluate("document.getAnimations().length")
    pictures = set()
    for taken in range(1, 12):
        bench.step.press("Enter")
        expect(bench.caption).to_contain_text(f"Reading {taken} of 12.")
        expect(bench.card.get_by_role("img")).to_have_accessible_name(re.compile(f"mass {'BA'[taken % 2]} on"))
        assert float(bench.display.text_content()) == pytest.approx(READINGS[taken - 1], abs=0.005)
        if taken <= 3:
            assert view.headline[2] == "…"
        elif taken > 4:
            result = estimate(READINGS[:taken], 3)
            assert view.headline[2] == plus_minus(result.signal, result.signal_uncertainty)
        assert f"Reading {taken} of 12." in view.said("result")
        pictures.add(view.pixels()["readings"])
    bench.step.press("Space")
    expect(bench.caption).to_have_text("The zero has drifted by 6.6.")
    assert len(pictures) == 11 and (view.pixels(), view.headline) == at_rest


@pytest.mark.parametrize("n", [12, 200])
@pytest.mark.slow
def test_a_run_plays_within_ten_seconds_and_without_the_kernel(open_bench, server, n):
    bench = open_bench(f"n={n}")
    at_rest, kernel = bench.view.pixels(), server.kernel_of(bench.page)
    bench.start()
    kernel.suspend()
    try:
        assert bench.after(4820) == n // 2
        assert bench.after(5000) is None
    finally:
        kernel.resume()
    assert bench.play.inner_text() == "Play" and bench.view.pixels() == at_rest


def test_a_pause_holds_its_place_even_when_the_panel_is_enlarged(open_bench):
    bench = open_bench()
    bench.start()
    assert bench.after(2500) == 3
    bench.play.click()
    assert bench.after(5000) == 3
    bench.page.clock.resume()
    bench.view.enlarge("readings")
    expect(bench.caption).to_contain_text("Reading 3 of")
    bench.step.click()
    expect(bench.caption).to_contain_text("Reading 4 of")


def test_a_slider_takes_over_before_the_kernel_has_answered(open_bench, server):
    bench = open_bench()
    bench.start()
    assert bench.after(2500) == 3
    kernel = server.kernel_of(bench.page)
    kernel.suspend()
    try:
        bench.view.control("p").locator("[type=range]").press("ArrowLeft")
        assert bench.play.inner_text() == "Play" and bench.after(2000) is None
    finally:
        kernel.resume()


@pytest.mark.slow
def test_with_reduced_motion_nothing_glides_and_pictures_are_few(open_bench, page):
    page.emulate_media(reduced_motion="reduce")
    bench = open_bench("n=200")
    bench.start()
    seen = set()
    for _ in range(50):
        seen.add(bench.after(200))
        assert not bench.moving_masses()
    assert None in seen and 10 < len(seen) <= 21


@pytest.mark.slow
def test_lesson_1_opens_with_it_on_a_phone_too(phone, server):
    phone.goto(server.address(LESSONS[0][0]))
    bench = Bench(View(phone, "experiment").ready())
    expect(bench.card).to_be_in_viewport(ratio=1)
    bench.step.tap()
    expect(bench.caption).to_contain_text("Reading 1 of 12.")
