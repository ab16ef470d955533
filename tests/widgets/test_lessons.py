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
