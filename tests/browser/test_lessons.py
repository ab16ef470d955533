"""Each lesson's tasks, done as its text says, with the page held against the text."""

import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS
from explorer.teaching.instrument import Instrument

from .driver import View


@pytest.fixture
def lesson(page, server):
    def opened(number, *panels):
        """With every optional figure unfolded."""
        page.goto(server.address(LESSONS[number - 1][0]))
        View(page).ready()
        for fold in page.locator(".aba-optional > .aba-fold button").all():
            fold.click()
        return [View(page, panel).ready() for panel in panels]

    return opened


def test_lesson_1(lesson):
    slope, bend, explorer = lesson(1, "estimate", "block-bias", "variance")
    longer = View(slope.page, "histogram")
    longer.predict("It shrinks")
    slope.set("slope", 0.6)
    assert "means is 0.7," in slope.caption("estimate")
    bend.set("curvature", 0.04)
    assert "0.02 for ABA, and 0.04 for ABBA" in bend.caption("block-bias")
    longer.press("n", "End")
    assert "200 readings. They scatter by 0.014 around 0.7," in longer.caption("histogram")
    for name, value, bias in (("a2", 0, "−0.65"), ("n", 13, "0"), ("a2", 0.1, "0.217")):
        explorer.set(name, value)
        assert explorer.caption("bias").endswith(f"biases η by 0, and the plain average by {bias}.")


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
@pytest.mark.parametrize("number", range(1, 8))
def test_a_question_its_sliders_and_its_picture_share_one_screen(page, lesson, size, number):
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    lesson(number, "variance")
    for fold in page.locator(".aba-optional").all():
        fold.locator("canvas[data-stamp]").first.wait_for(state="attached")
    tasks = page.locator(".aba-task").all()
    assert tasks
    for task in tasks:
        task.locator("canvas[data-stamp]").first.wait_for(state="attached")
        question, picture = (task.locator(part).first.bounding_box() for part in (".aba-prediction", "canvas"))
        assert picture["y"] + picture["height"] - question["y"] < size[1]
    page.locator("mjx-container").first.wait_for(state="attached")
    for summary in page.locator("summary:visible").all():
        summary.click()
    assert page.locator("mjx-container[display]").evaluate_all(
        "all => all.every(e => e.scrollWidth <= e.clientWidth + 1)"
    )


def test_lesson_2(page, lesson):
    window, zigzag, clouds, mean, response = lesson(2, "window", "zigzag", "filtered-cloud", "mean", "swing")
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
    game, terms = lesson(3, "own", "terms")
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
    ninth, staircase = lesson(4, "uncertainty", "staircase")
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
    target, swing, pilot, planner, explorer = lesson(6, "target", "in-step", "allan", "lengths", "variance")
    target.set("target", 0.5)
    assert "takes 101 readings, at p = 8" in target.caption("target")
    swing.set("interval", 120)
    assert "η = 0 µg" in swing.caption("in-step")
    pilot.set("skip", 3)
    assert "18 visits of 10 readings" in pilot.caption("visits")
    before = planner.text
    planner.set("target", 1)
    assert planner.answer.startswith("101 readings at p = 8") and "N = 101, p = 8" in explorer.settle().caption("cost")
    planner.click("Try a simulated pilot")
    planner.click("Reset")
    assert planner.text == before


def test_lesson_7(lesson):
    outlier, temperature = lesson(7, "leftover", "temperature")
    outlier.set("without_row", True)
    temperature.predict("One order more")
    temperature.set("with_temperature", True)
    assert "120.8 ± 2.7 µg" in outlier.caption("leftover") and "120.5 ± 1.6 µg" in temperature.caption("leftover")
    analyser = View(outlier.page, "fit").ready()
    assert "a door slammed during row 30." in analyser.text and "The reading in row 30" in analyser.text
    analyser.set("exclude", 30)
    analyser.set_role("temperature [C]", "drift shape")
    assert "No drift is seen beyond p = 3" in analyser.text and analyser.headline[0] == "120.5 ± 1.6 µg"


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
    assert float(challenge.headline[0].replace("−", "-")) == truth
    assert "you stated what your fit supports" in challenge.text
    assert "challenge" in page.evaluate("localStorage['aba-explorer-answers']")
    challenge.click("Next instrument")
    assert challenge.value("seed") == 8 and challenge.headline[1] == "160"
