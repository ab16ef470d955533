"""Predict, try, and only then be told; and find one's place again."""

import io
import json

import pypdf
import pytest
from playwright.sync_api import expect

from explorer.widgets.lessons import QUESTIONS

from . import driver
from .driver import ROOT, View

pytestmark = pytest.mark.slow

KEY = "aba-explorer-answers"
EXPLANATION = "An error that comes back the same in every run"
COLOUR = "question => getComputedStyle(question.querySelector('[role=status] b')).color"


@pytest.fixture
def open_lesson(page, server):
    def opened(number, *panels):
        driver.open_lesson(page, server, number)
        return [View(page, panel) for panel in panels]

    return opened


def marks(page, server):
    page.goto(server.address(query="tab=Learn"))
    page.get_by_role("button", name="Clear them").wait_for()
    return page.locator(".aba-progress-mark").all_inner_texts()


def test_the_ways_to_answer_a_question(page, open_lesson):
    typed, chosen = open_lesson(1, "estimate", "histogram")
    check_what_is_not_a_prediction_is_not_taken(typed, chosen)
    typed.ask_again()
    check_one_can_ask_outright_and_right_and_wrong_look_different(typed, chosen)
    chosen.ask_again()
    typed.ask_again()
    check_being_told_moves_the_figure_and_one_question_can_be_asked_again(page, typed, chosen)


def check_what_is_not_a_prediction_is_not_taken(typed, chosen):
    typed.predict("most")
    expect(typed.question).to_contain_text("Type a number")
    typed.be_told()
    chosen.question.get_by_role("button", name="Commit").click()
    expect(chosen.question).to_contain_text("Choose one first")


def check_one_can_ask_outright_and_right_and_wrong_look_different(*tasks):
    looks = set()
    for task, answer, verdict in zip(tasks, ("0.7", "It grows"), ("✓ Right.", "✗ Not so."), strict=True):
        task.predict(answer)
        task.question.get_by_role("button", name="Just tell me").click()
        expect(task.question).to_contain_text(verdict)
        looks.add(task.question.evaluate(COLOUR))
    assert len(looks) == 2


def check_being_told_moves_the_figure_and_one_question_can_be_asked_again(page, first, second):
    for task in (first, second):
        task.be_told()
    assert first.value("slope") == 0.6 and "means is 0.7," in first.caption("estimate")
    first.click("Ask again")
    assert first.value("slope") == 0 and "The answer" not in first.root.inner_text()
    assert list(json.loads(page.evaluate("key => localStorage[key]", KEY))["answers"]) == ["1.3"]


def test_answers_survive_a_reload_and_one_button_clears_them(page, server, open_lesson):
    told, trying = open_lesson(1, "estimate", "histogram")
    told.predict("0.7")
    told.set("slope", 0.6)
    expect(told.question).to_contain_text("Right.")
    trying.predict("It grows")
    open_lesson(1)
    expect(told.question).to_contain_text("Right.")
    expect(told.root.locator("[data-panel=estimate] figcaption")).to_contain_text("means is 0.7,")
    expect(trying.question).to_contain_text("It growsCommit to thisNow find out.")
    expect(page.get_by_text(EXPLANATION)).to_be_visible()

    other = page.context.new_page()
    assert marks(other, server) == ["1 of 2", *[""] * 7]
    other.get_by_role("button", name="Clear them").click()
    expect(other.locator(".aba-progress-mark").first).to_be_empty()
    expect(told.question.get_by_role("textbox")).to_have_value("")
    expect(page.get_by_text(EXPLANATION)).to_be_hidden()


def test_the_page_to_hand_in_has_the_students_own_answers_on_one_sheet(page, server):
    answers = {name: {"given": str(q.answers[-1].given), "is_told": True} for name, q in QUESTIONS.items()}
    answers |= {"1.1": {"given": "7/10", "is_told": True}, "2.1": {"given": "<b>3", "is_told": False}}
    answers["challenge"] = {"given": "The 95 % interval holds the truth.", "is_told": True}
    store(page, server, json.dumps({"version": 1, "answers": answers}))
    marks(page, server)
    assert page.locator(".aba-learn a.aba-card:visible svg").count() == 9
    with page.expect_popup() as opened:
        page.get_by_role("button", name="hand in").click()
    text = opened.value.inner_text("body")
    assert all(words in text for words in ("✓ 7/10", "✗ It grows", "<b>3 (not yet checked)", "holds the truth."))
    assert len(pypdf.PdfReader(io.BytesIO(opened.value.pdf(format="Letter"))).pages) == 1


def store(page, server, text):
    page.goto(f"{server.url}/no-such-page")
    page.evaluate("([key, text]) => localStorage.setItem(key, text)", [KEY, text])


def test_answers_that_were_kept_in_version_1_open_whole(page, server, open_lesson):
    store(page, server, (ROOT / "tests/released/answers-v1/stored.txt").read_text(encoding="utf-8"))
    assert marks(page, server) == ["✓ Done", "0 of 2", *[""] * 5, "✓ Done"]
    wrong, right = open_lesson(1, "estimate", "histogram")
    expect(wrong.question).to_contain_text("Not so. The step of 0.6")
    expect(right.question).to_contain_text("Right.")
    (trying,) = open_lesson(2, "window")
    trying.press("window", "ArrowRight")
    expect(trying.question).to_contain_text("Right.")


@pytest.mark.parametrize(("stored", "version"), [("{not json", 1), ('{"version": 2, "answers": []}', 2)])
def test_a_store_that_cannot_be_read_does_no_harm_and_a_later_one_is_kept(page, server, open_lesson, stored, version):
    store(page, server, stored)
    (task,) = open_lesson(1, "estimate")
    task.predict("1")
    expect(task.question).to_contain_text("Now find out.")
    assert json.loads(page.evaluate("key => localStorage[key]", KEY))["version"] == version
