import pytest

from explorer.widgets import lessons as live


@pytest.mark.parametrize("name", ["patterns", "filter", "weights", "cost", "assumptions"])
def test_both_ends_of_a_lessons_sliders_are_safe(name):
    figure = getattr(live, f"{name}_figure")()
    for end in ("max", "min"):
        for control in figure.controls.values():
            control.value = getattr(control, end, control.value)
            figure.board.wait()
            assert figure.board.error == "" and figure.board.content["pictures"]
