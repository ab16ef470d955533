"""One visit to each lesson: its spoilers, length and layout, and then its tasks, done as its text says."""

import io
import re

import pypdf
import pytest
from playwright.sync_api import expect

from explorer.teaching.course import LESSONS
from explorer.teaching.instrument import Instrument

from .driver import SCREEN, View, open_lesson, resize, wait_for_formulas, wait_until

PHONE = {"width": 390, "height": 844}
EXPLANATION = "An error that comes back the same in every run"  # of lesson 1's first question
OPTIONAL_TEXT = "That is no mistake."  # of an optional task in lesson 2
# What must not be in sight when a lesson opens.
SPOILERS = {
    1: [EXPLANATION],
    2: [OPTIONAL_TEXT],
    3: ["one long ABA", "2, −3"],
    4: ["is free", "double steps", "close whenever"],
    5: ["p = 2 fails", "Raise p until"],
    7: ["temperature fitted", "was logged beside", "If you know why"],
}
# The five lessons on the method open with at most 2,900 words in sight. These are their shares.
MOST_WORDS = {1: 520, 2: 540, 3: 770, 4: 515, 5: 555}
FEWEST_WORDS = 300  # with fewer, some of the text is missing


@pytest.fixture
def lesson(page, server):
    def visit(number, *panels):
        """Open a lesson and check what all lessons must meet. Returns the views that hold `panels`.

        Every question is then unanswered, and every optional figure unfolded.
        """
        open_lesson(page, server, number)
        wait_for_formulas(page)
        check_nothing_gives_an_answer_away(page, number)
        if number in MOST_WORDS:
            check_the_number_of_words(page, number)
        unfold_optional_figures(page)
        check_the_layout(page, number)
        return [View(page, panel).ready() for panel in panels]

    return visit


def check_nothing_gives_an_answer_away(page, number):
    text = page.inner_text("body")
    assert [words for words in SPOILERS.get(number, []) if words in text] == []
    assert not page.locator(".aba-held:visible").count()


def check_the_number_of_words(page, number):
    words = len(page.inner_text("#rendered_cells").split())
    assert FEWEST_WORDS < words <= MOST_WORDS[number]


def unfold_optional_figures(page):
    for fold in page.locator(".aba-optional > .aba-fold button").all():
        fold.click()
    for figure in page.locator(".aba-optional").all():
        figure.locator("canvas[data-stamp]").first.wait_for(state="attached")


def check_the_layout(page, number):
    """A card is longest once its answer is told, so the questions are answered first and taken back afterwards."""
    expect(page.locator(".aba-strip [aria-current]")).to_contain_text(str(number))
    assert page.locator("[data-goes-on]").count() <= 1
    tasks = [View(page, root=card) for card in page.locator(".aba-task").all()]
    assert tasks or number == len(LESSONS)  # the challenge has none
    for task in tasks:
        if task.ready().question.count():
            task.be_told()
    check_each_task_is_one_card_on_one_screen(page, tasks)
    check_each_task_fits_when_projected(page, tasks)
    check_tasks_and_formulas_fit_a_phone(page, tasks)
    for task in reversed(tasks):  # an open question may hide the tasks after it
        if task.settle().question.count():
            task.ask_again()


def fits_the_screen(view):
    box, screen = view.root.bounding_box(), view.page.viewport_size
    return box["height"] <= screen["height"] and box["x"] + box["width"] <= screen["width"]


def check_each_task_is_one_card_on_one_screen(page, tasks):
    edge = page.locator(".jp-RenderedMarkdown h1").bounding_box()["x"]
    for task in tasks:
        assert fits_the_screen(task) and task.root.bounding_box()["x"] == edge, task.root


def check_each_task_fits_when_projected(page, tasks):
    for task in tasks:
        title = task.root.locator("h2").first
        small = title.bounding_box()["height"]
        task.enlarge(task.root.locator("figure").first.get_attribute("data-panel"))
        assert fits_the_screen(task) and title.bounding_box()["height"] > 1.25 * small, task.root
        page.keyboard.press("Escape")
        task.settle()


def check_tasks_and_formulas_fit_a_phone(page, tasks):
    resize(page, PHONE)
    for task in tasks:
        assert fits_the_screen(task.settle()), task.root
    page.locator("mjx-container").first.wait_for(state="attached")
    for summary in page.locator("summary:visible").all():
        summary.click()
    assert page.locator("mjx-container[display]").evaluate_all(
        "all => all.every(e => e.scrollWidth <= e.clientWidth + 1)"
    )
    resize(page, SCREEN)


def test_the_lessons_shares_add_up_to_2900_words():
    assert sum(MOST_WORDS.values()) <= 2900


def check_the_answer_waits_until_the_figure_shows_it(page, task):
    expect(task.root.locator("figcaption").first).to_be_hidden()
    task.predict("0,4")
    expect(task.question).to_contain_text("Set the slope to 0.6.")
    task.set("slope", 0.5)
    assert "The answer" not in task.root.inner_text() and EXPLANATION not in page.inner_text("body")
    task.set("slope", 0.6)
    expect(task.question.get_by_role("status")).to_contain_text("only half of A − B.The answer: 0.7.")
    expect(page.get_by_text(EXPLANATION)).to_be_visible()


def test_lesson_1(page, lesson):
    slope, bend, explorer = lesson(1, "estimate", "block-bias", "variance")
    check_the_answer_waits_until_the_figure_shows_it(page, slope)
    longer = View(page, "histogram").ready()
    longer.predict("It shrinks")
    assert "means is 0.7," in slope.caption("estimate")
    bend.set("curvature", 0.04)
    assert "0.02 for ABA, and 0.04 for ABBA" in bend.caption("block-bias")
    longer.press("n", "End")
    assert "200 readings. They scatter by 0.014 around 0.7," in longer.caption("histogram")
    for name, value, bias in (("a2", 0, "−0.65"), ("n", 13, "0"), ("a2", 0.1, "0.217")):
        explorer.set(name, value)
        assert f"biases η by 0, and the plain average by {bias}. " in explorer.caption("bias")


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
    expect(page.get_by_text(OPTIONAL_TEXT)).to_be_visible()
    page.get_by_role("button", name="Optional: the best mean of Y").click()
    expect(page.get_by_text(OPTIONAL_TEXT)).to_be_hidden()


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
    check_the_count_of_intervals_that_cover(page)


def check_the_count_of_intervals_that_cover(page):
    fit, runs = View(page, "left-over").ready(), View(page, "intervals").ready()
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
@pytest.mark.slow
def test_a_page_prints_whole(phone, server, notebook, query, last_words):
    """From a phone, on whose screen every page is too long."""
    phone.goto(server.address(notebook, query))
    phone.get_by_text(last_words).last.wait_for()
    wait_until(lambda: not phone.locator(".aba-later, .aba-board[aria-busy=true]").count())
    sheets = pypdf.PdfReader(io.BytesIO(phone.pdf(format="A5"))).pages
    assert last_words in re.sub(r"\s+", " ", " ".join(sheet.extract_text() for sheet in sheets))
