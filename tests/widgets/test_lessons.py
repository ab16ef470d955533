import pytest

from explorer.widgets import ExplorerView, lessons

FIGURES = [name for name in vars(lessons) if name.endswith("_figure")] + ["WeightsGame", "RecordFigure"]


@pytest.mark.parametrize("name", FIGURES)
def test_both_ends_of_a_lessons_sliders_are_safe(name):
    figure = getattr(lessons, name)()
    for end in ("max", "min"):
        for control in figure.controls.values():
            control.value = getattr(control, end, control.value)
            figure.board.wait()
            assert figure.board.error == "" and figure.board.content["pictures"]


def test_without_a_kernel_a_question_shows_without_its_answer():
    text = repr(lessons.predict("averaging"))
    assert "200 readings" in text and "(It grows)" in text and "every pair" not in text


def test_an_unknown_focus_is_named():
    with pytest.raises(ValueError, match="focus cannot name noize"):
        ExplorerView(focus=["noize"])


def test_a_released_name_still_asks_its_question():
    assert lessons.predict("zigzag").question == lessons.predict("2.2").question


def test_a_lecturers_own_question_is_checked():
    question = lessons.ask("How many?", {4: "That is too few.", 5: "Yes."}, right=5, tolerance=0.5).question
    assert [answer["given"] for answer in question["answers"] if answer["is_right"]] == [5]
    with pytest.raises(ValueError, match="right must be one of the answers: Yes, No"):
        lessons.ask("Is it?", {"Yes": "…", "No": "…"}, right="yes")
    with pytest.raises(ValueError, match="each answer must be a finite number"):
        lessons.ask("Is it?", {"Yes": "…"}, right="Yes", tolerance=1)
