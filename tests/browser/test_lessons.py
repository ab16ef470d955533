"""Each lesson's tasks, done as its text says, with the page held against the text."""

import io
import re

import pypdf
import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS
from explorer.teaching.instrument import Instrument

from .driver import View, open_lesson, wait_until


@pytest.fixture
def lesson(page, server):
    def opened(number, *panels):
        """With every optional figure unfolded."""
        open_lesson(page, server, number)
        for fold in page.locator(".aba-optional > .aba-fold button").all():
            fold.click()
        return [View(page, panel).ready() for panel in panels]

    return opened


def test_lesson_1(lesson):
    slope, bend, explorer = lesson(1, "estimate", "block-bias", "variance")
    slope.predict("1")
    slope.set("slope", 0.6)
    longer = View(slope.page, "histogram").ready()
    longer.predict("It shrinks")
    assert "means is 0.7," in slope.caption("estimate")
    bend.set("curvature", 0.04)
    assert "0.02 for ABA, and 0.04 for ABBA" in bend.caption("block-bias")
    longer.press("n", "End")
    assert "200 readings. They scatter by 0.014 around 0.7," in longer.caption("histogram")
    for name, value, bias in (("a2", 0, "−0.65"), ("n", 13, "0"), ("a2", 0.1, "0.217")):
        explorer.set(name, value)
        assert f"biases η by 0, and the plain average by {bias}. " in explorer.caption("bias")


def tasks_with_their_answers(page):
    """Each task in turn, once it has been told its answer, which is when its card is longest."""
    for fold in page.locator(".aba-optional").all():
        fold.locator("canvas[data-stamp]").first.wait_for(state="attached")
    for task in page.locator(".aba-task").all():
        view = View(page, root=task).ready()
        if view.question.count():
            view.be_told()
        yield view


def fits_the_screen(view):
    box, screen = view.root.bounding_box(), view.page.viewport_size
    return box["height"] <= screen["height"] and box["x"] + box["width"] <= screen["width"]


@pytest.mark.parametrize("number", range(1, 8))
def test_a_task_is_one_card_on_one_screen_also_when_projected_and_on_a_phone(page, lesson, number):
    lesson(number)
    expect(page.locator(".aba-strip [aria-current]")).to_contain_text(str(number))
    assert page.locator("[data-goes-on]").count() <= 1
    views = list(tasks_with_their_answers(page))
    edge = page.locator(".jp-RenderedMarkdown h1").bounding_box()["x"]
    assert views and all(fits_the_screen(view) and view.root.bounding_box()["x"] == edge for view in views)
    for view in views:
        title = view.root.locator("h3").first
        small = title.bounding_box()["height"]
        view.enlarge(view.root.locator("figure").first.get_attribute("data-panel"))
        assert fits_the_screen(view) and title.bounding_box()["height"] > 1.25 * small
        page.keyboard.press("Escape")
        view.settle()
    page.set_viewport_size({"width": 390, "height": 844})
    assert all(fits_the_screen(view.settle()) for view in views)
    page.locator("mjx-container").first.wait_for(state="attached")
    for summary in page.locator("summary:visible").all():
        summary.click()
    assert page.locator("mjx-container[display]").evaluate_all(
        "all => all.every(e => e.scrollWidth <= e.clientWidth + 1)"
    )


def test_lesson_2(page, lesson):
    window, zigzag, clouds, mean, response = lesson(2, "window", "zigzag", "filtered-cloud", "mean", "cycle")
    window.press("window", "End")
    assert window.caption("window") == "The sum is (1 × 15 − 2 × 10 + 1 × 17)/4 = 3."
    zigzag.set("p", 1)
    assert "zigzag between 0.7 and 1.3" in zigzag.caption("zigzag")
    clouds.set("p", 2)
    assert "1.63 times" in clouds.caption("filtered-cloud")
    clouds.set("apart", 3)
    assert "correlation is 0." in clouds.caption("filtered-cloud")
    mean.set("bend", 0.1)
    assert "mean is 1.15" in mean.caption("mean") and "adds up" in mean.caption("mean-weights")
    for name, value, words in (("p", 5, "at most 0.027"), ("period", 2, "estimate by at most 1,")):
        response.set(name, value)
        assert words in response.caption("response")
    assert "the 5 diagonals" in View(page, "covariance").ready().caption("covariance")


def test_lesson_3(page, lesson):
    cancelling, game, ways, terms = lesson(3, "cancelling", "own", "windows", "terms")
    assert "ends at −0.3 in the plain average, and at 0 at p = 2." in cancelling.caption("cancelling")
    cancelling.press("n", "ArrowRight")
    assert cancelling.caption("cancelling").endswith("Here both have the same weights.")
    before = ways.headline
    ways.press("p", "Home")
    assert len(set(ways.headline)) == 1 and ways.headline != before
    game.predict("None of these")
    game.set("v2", -3)
    (_, top), (_, low) = game.find("own", ": 2"), game.find("own", ": −3", "ArrowRight")
    x, y = game.find("own", "number 4: −2", *["ArrowRight"] * 3)
    with game.redrawn():
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x, y + (low - top) / 5, steps=4)
        page.mouse.up()
    assert game.headline == ["2.06 %", "2.06 %", "A tie: you have found V"]
    expect(game.question).to_contain_text("Right.")
    game.set("n", 6)
    assert game.control("v6").is_visible() and not game.control("v7").is_visible()
    for name, value, bias in (("slope", 4, "0.833"), ("bend", 3, "2.5"), ("n", 6, "0")):
        terms.set(name, value)
        assert terms.caption("terms").endswith(f"the slope 0, and the bend {bias}.")


def test_lesson_3_counts_the_intervals_that_cover(lesson):
    fit, runs = lesson(3, "left-over", "intervals")
    fit.press("n", "Home")
    assert fit.caption("left-over").startswith("Nothing is left over")
    runs.press("runs", "End")
    counts = [int(runs.caption("intervals").split()[0])]
    for name, value in (("bar", "± 2 uncertainties"), ("n", 5), ("bar", "95 % interval")):
        runs.set(name, value)
        counts.append(int(runs.caption("intervals").split()[0]))
    assert counts == pytest.approx([67, 94, 82, 95], abs=5) and "± 4.3 uncertainties" in runs.caption("intervals")


def test_lesson_4(lesson):
    falling, ninth, staircase = lesson(4, "falling", "uncertainty", "staircase")
    assert falling.caption("falling").endswith("lie on the curve.")
    falling.set("p", 6)
    assert "4.1 % above" in falling.caption("falling")
    figure = View(staircase.page, "figure-1")
    expect(figure.canvas("figure-1")).to_be_hidden()  # it would give the answer away
    staircase.predict("Nothing")
    staircase.set("p", 4)
    assert "at p = 4 is 1.85 %" in staircase.caption("staircase")
    figure.ready()
    ninth.press("n", "ArrowRight")
    assert "the cost is 4.06 %" in ninth.caption("cost-so-far")
    figure.set("n", 9)
    assert "With one reading more, the cost falls to 1.55 %." in figure.caption("figure-1")
    figure.find("figure-1", "N = 3, p = 2")
    with figure.redrawn():
        figure.canvas("figure-1").press("Home")
        figure.canvas("figure-1").press("Enter")
    assert "At N = 3, p = 2," in figure.caption("figure-1")


def test_lesson_5(lesson):
    quieter, record, noise, gaps = lesson(5, "histogram", "by-order", "stated", "gaps")
    for name, value, centre in (("sigma", 0.02, "1.469"), ("p", 3, "1")):
        quieter.set(name, value)
        assert f"around {centre}, and the truth is 1" in quieter.caption("histogram")
    assert record.caption("by-order").endswith("p = 2 fails.")
    record.set("p", 3)
    assert record.caption("by-order").endswith("p = 3 passes.")
    noise.set("colour", "random walk")
    gaps.set("lost", 10)
    assert "3.85 times the true" in noise.caption("stated") and "gives η = −0.0616." in gaps.caption("gaps")


def test_lesson_6(lesson):
    target, cycle, pilot, planner, explorer = lesson(6, "target", "in-step", "settling", "lengths", "variance")
    target.set("target", 0.5)
    assert target.answer.startswith("101 readings at p = 8")
    cycle.set("interval", 120)
    assert "η = 0 µg" in cycle.caption("in-step")
    pilot.set("skip", 3)
    assert pilot.answer.startswith("18 visits of 10 readings")
    before = planner.text
    planner.set("target", 1)
    assert planner.answer.startswith("101 readings at p = 8") and "N = 101, p = 8" in explorer.settle().caption("cost")
    planner.click("Try a simulated pilot")
    planner.click("Reset")
    assert planner.text == before


def test_lesson_7(lesson):
    (outlier,) = lesson(7, "leftover")
    temperature = View(outlier.page, "temperature").ready()
    outlier.set("without_row", True)
    temperature.predict("One order more")
    temperature.set("with_temperature", True)
    assert "120.8 ± 2.7 µg" in outlier.caption("leftover") and "120.5 ± 1.6 µg" in temperature.caption("leftover")
    analyser = View(outlier.page, "fit").ready()
    assert "a door slammed during row 30." in analyser.account and "Row 30 lies far" in analyser.text
    analyser.set("exclude", 30)
    analyser.set_role("temperature [C]", "drift shape")
    assert "The checks found nothing wrong." in analyser.text and analyser.result == "120.5 ± 1.6 µg"


def test_the_challenge_shows_the_truth_last(page, lesson):
    lesson(8, "variance")
    challenge, truth = View(page, "pilot").settle(), Instrument.from_seed(7).signal
    challenge.set("seed", 7)
    challenge.click("Take the pilot")
    assert challenge.headline[1] == "140" and not challenge.control("pilot").is_visible()
    challenge.set("n", 75)
    challenge.click("Run it")
    while not challenge.headline[-1].startswith("passed") and challenge.value("p") < 8:
        challenge.press("p", "ArrowRight")
    challenge.root.get_by_role("button", name="Step").click()
    expect(challenge.root.locator(".aba-bench p")).to_have_text("Reading 1 of 75.")
    challenge.root.get_by_role("button", name="State it").click()
    expect(challenge.root.locator(".aba-notice").first).to_contain_text("must be a number")
    assert "true" not in challenge.text.lower().replace("true zero: a secret", "")
    challenge.root.locator("[data-panel=run] .aba-picture").click()  # which ends the play
    for name, value in zip(("signal", "uncertainty"), challenge.headline[1].split(" ± "), strict=True):
        challenge.enter(name, value)
    challenge.click("State it, and see the truth")
    assert float(challenge.answer.split("η = ")[1].replace("−", "-")) == truth
    assert "your 95 % interval is" in challenge.why and "An honest statement" in challenge.text
    assert "Instrument 7, N = 75" in page.evaluate("localStorage['aba-explorer-answers']")
    challenge.click("Next instrument")
    assert challenge.value("seed") == 8 and challenge.headline[1] == "160"


@pytest.mark.parametrize(
    ("notebook", "query", "last_words"),
    [
        (LESSONS[2][0], "", "Lesson 4"),
        ("paper.ipynb", "", "More settings"),
        ("dashboard.ipynb", "", "Your N and p"),
        ("dashboard.ipynb", "tab=Plan", "After the run"),
        ("dashboard.ipynb", "tab=Learn", "step by step"),
    ],
)
def test_a_page_prints_whole(phone, server, notebook, query, last_words):
    """From a phone, on whose screen every page is too long."""
    phone.goto(server.address(notebook, query))
    phone.get_by_text(last_words).last.wait_for()
    wait_until(lambda: not phone.locator(".aba-later, .aba-board[aria-busy=true]").count())
    sheets = pypdf.PdfReader(io.BytesIO(phone.pdf(format="A5"))).pages
    assert last_words in re.sub(r"\s+", " ", " ".join(sheet.extract_text() for sheet in sheets))
