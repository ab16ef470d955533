"""Each lesson's tasks, done as its text says, with the page held against the text."""

import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS
from explorer.teaching.instrument import Instrument

from .driver import View, type_into


@pytest.fixture
def lesson(page, server):
    def opened(number, *panels):
        page.goto(server.address(LESSONS[number - 1][0]))
        return [View(page, panel).ready() for panel in panels]

    return opened


def test_a_prediction_is_committed_before_its_answer_shows(page, lesson):
    lesson(1, "variance")
    typed, chosen, _ = page.locator(".aba-prediction").all()
    typed.get_by_role("button").click()
    expect(typed).to_contain_text("Type a number")
    assert "0.7" not in typed.inner_text()
    type_into(typed.get_by_role("textbox"), "0,4")
    typed.get_by_role("textbox").press("Enter")
    expect(typed.get_by_role("status")).to_contain_text("only half of A − B.The answer: 0.7.")
    expect(typed.get_by_role("textbox")).to_be_disabled()
    chosen.get_by_label("ABBA more").check()
    chosen.get_by_role("button").click()
    expect(chosen.get_by_role("status")).to_contain_text("Right.")


def test_lesson_1(lesson):
    patterns, explorer = lesson(1, "pattern", "variance")
    patterns.set("slope", 0.6)
    assert "means is 0.7;" in patterns.caption("pattern")
    patterns.set("curvature", 0.04)
    assert "ABA 0.02, ABBA 0.04" in patterns.caption("pattern-bias")
    for name, value, bias in (("n", 200, "−0.3"), ("n", 13, "0"), ("a2", 0.1, "0.217")):
        explorer.set(name, value)
        assert explorer.caption("bias").endswith(f"plain average by {bias}.")


def test_lesson_2(page, lesson):
    steps, clouds, response, explorer = lesson(2, "window", "filtered-cloud", "swing", "variance")
    steps.press("window", "End")
    assert steps.value("window") == 7 and "the sum is 1. That is the estimate" in steps.caption("sum")
    steps.set("p", 1)
    assert steps.caption("filtered") == "Y no. 7 = (1 × 7.6 − 1 × 6.2)/2 = 0.7."
    clouds.set("p", 2)
    assert "1.63 times" in clouds.caption("filtered-cloud")
    clouds.set("apart", 3)
    assert "correlation is 0." in clouds.caption("filtered-cloud")
    for name, value, words in (("p", 3, "up to 0.029"), ("p", 5, "up to 0.027"), ("period", 2, "up to 1 in")):
        response.set(name, value)
        assert words in response.caption("response")
    before = explorer.headline[2]
    for name, moves in (("a1", False), ("a2", False), ("a3", True)):
        explorer.set(name, 2)
        assert (explorer.headline[2] != before) == moves
    page.get_by_role("button", name="Optional: the two matrices").click()
    assert "the 5 diagonals" in View(page, "covariance").ready().caption("covariance")


def test_lesson_3(page, lesson):
    game, explorer = lesson(3, "own", "variance")
    game.set("v2", -3)
    (_, top), (_, low) = game.find("own", ": 2"), game.find("own", ": −3", "ArrowRight")
    x, y = game.find("own", "number 4: −2", *["ArrowRight"] * 3)
    with game.redrawn():
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x, y + (low - top) / 5, steps=4)
        page.mouse.up()
    assert game.headline == ["2.06 %", "2.06 %", "A tie: you have found V"]
    game.set("n", 6)
    assert game.control("v6").is_visible() and not game.control("v7").is_visible()
    for name, value, bias in (("a1", 4, "0.833"), ("a2", 3, "2.5"), ("n", 6, "0")):
        explorer.set(name, value)
        assert f"biases η by {bias}," in explorer.caption("bias")


def test_lesson_4(lesson):
    explorer, staircase = lesson(4, "variance", "staircase")
    for n, cost in ((8, "2.47 %"), (9, "4.06 %")):
        explorer.set("n", n)
        assert f"is {cost} above" in explorer.caption("cost")
    staircase.set("n", 13)
    for p in (3, 4):
        staircase.set("p", p)
        assert "Here it is 1.85 %, and the weights cancel drift up to cubic" in staircase.caption("staircase")


def test_lesson_5(lesson):
    explorer, record, noise = lesson(5, "variance", "squares", "gaps")
    for name, value, bias in (("sigma", 0.02, "0.469"), ("p", 3, "0")):
        explorer.set(name, value)
        assert f"biases η by {bias}," in explorer.caption("bias")
    for p, verdict in ((2, "failed"), (3, "passed")):
        record.set("p", p)
        assert record.headline[2].startswith(verdict)
    noise.set("colour", "random walk")
    noise.set("lost", 10)
    assert "3.85 times the true" in noise.caption("colour") and noise.caption("gaps").endswith(", 1, 1.")


def test_lesson_6(lesson):
    planner, explorer = lesson(6, "map", "variance")
    assert "biases η by 0.00352," in explorer.caption("bias")
    explorer.set("p", 3)
    assert "biases η by 0.305," in explorer.caption("bias")
    planner.set("target", 0.5)
    assert planner.headline[:2] == ["101", "8"] and "N = 101, p = 8" in explorer.caption("cost")
    for name, value in {"target": 1, "cycle_amplitude": 3, "cycle_period": 120}.items():
        planner.set(name, value)
    assert planner.headline[0] == "120 s"
    planner.click("Try a simulated pilot")
    for name, value in {"warmup_amplitude": "", "cycle_amplitude": "", "target": 0.1}.items():
        planner.set(name, value)
    before = int(planner.headline[1])
    planner.set("skip", 3)
    assert int(planner.headline[1]) > before and "a visit's mean" in explorer.root.inner_text()


def test_lesson_7(lesson):
    analyser, explorer = lesson(7, "fit", "variance")
    assert "a door slammed during row 30." in analyser.text and "the readings in row 30" in analyser.text
    analyser.set("exclude", 30)
    analyser.set_role("temperature [C]", "drift shape")
    assert "No drift is seen beyond p = 3" in analyser.text and "N = 40, p = 3" in explorer.caption("cost")


def test_the_challenge_shows_the_truth_last(page, lesson):
    lesson(8, "variance")
    challenge, truth = View(page, "pilot").settle(), Instrument.from_seed(7).signal
    challenge.set("seed", 7)
    challenge.click("Take the pilot")
    assert challenge.headline[1] == "140" and not challenge.control("pilot").is_visible()
    challenge.set("n", 75)
    challenge.click("Run it")
    while not challenge.headline[-1].startswith("passed"):
        challenge.press("p", "ArrowRight")
    challenge.root.get_by_role("button", name="State it").click()
    expect(challenge.root.locator(".aba-notice").first).to_contain_text("must be a number")
    assert "true" not in challenge.text.lower()
    for name, value in zip(("signal", "uncertainty"), challenge.headline[1].split(" ± "), strict=True):
        challenge.enter(name, value)
    challenge.click("State it, and see the truth")
    assert float(challenge.headline[0].replace("−", "-")) == truth
    assert "you stated what your fit supports" in challenge.text
    challenge.click("Next instrument")
    assert challenge.value("seed") == 8 and challenge.headline[1] == "160"
