import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from explorer.plotting.charts import ChartPlot
from explorer.widgets import ExplorerView, lessons
from explorer.widgets.later import Later
from explorer.widgets.lessons import QUESTIONS, TASKS

FIGURES = [name for name in vars(lessons) if name.endswith("_figure")] + ["WeightsGame", "RecordFigure"]


@pytest.mark.parametrize("name", [*FIGURES, *TASKS])
def test_both_ends_of_a_lessons_sliders_are_safe(name):
    figure = lessons.task(name) if name in TASKS else getattr(lessons, name)()
    for end in ("max", "min"):
        for control in figure.controls.values():
            control.value = getattr(control, end, control.value)
            figure.board.wait()
            assert figure.board.error == "" and figure.board.content["pictures"]


def test_without_a_kernel_a_question_shows_without_its_answer():
    text = repr(lessons.predict("averaging"))
    assert "200 readings" in text and "(It grows)" in text and "every pair" not in text


def test_an_unknown_focus_or_highlight_is_named():
    with pytest.raises(ValueError, match="highlight must be one of"):
        ExplorerView(highlight="n")
    with pytest.raises(ValueError, match="focus cannot name noize"):
        ExplorerView(focus=["noize"])


def test_a_released_name_still_asks_its_question():
    assert lessons.predict("zigzag").question == lessons.predict("2.2").question


def test_the_choices_that_a_browser_may_have_kept_are_still_offered_and_judged_alike():
    released = Path(__file__).parents[1] / "released/answers-v1/choices.txt"
    for name, choices in json.loads(released.read_text(encoding="utf-8")).items():
        assert [[answer.given, answer.is_right] for answer in QUESTIONS[name].answers] == choices


def test_a_lecturers_own_question_is_checked():
    question = lessons.ask("How many?", {4: "That is too few.", 5: "Yes."}, right=5, tolerance=0.5).question
    assert [answer["given"] for answer in question["answers"] if answer["is_right"]] == [5]
    with pytest.raises(ValueError, match="right must be one of the answers: Yes, No"):
        lessons.ask("Is it?", {"Yes": "…", "No": "…"}, right="yes")
    with pytest.raises(ValueError, match="each answer must be a finite number"):
        lessons.ask("Is it?", {"Yes": "…"}, right="Yes", tolerance=1)


# The controls' values that each question tells the student to set.
TOLD = {
    "1.1": {"slope": 0.6},
    "1.2": {"curvature": 0.04},
    "1.3": {"n": 200},
    "2.1": {"window": 2},
    "2.2": {"p": 1},
    "2.3": {"p": 2},
    "2.4": {"p": 5},
    "3.1": {"v2": -3, "v4": -3},
    "3.2": {"slope": 4, "bend": 3},
    "3.3": {"n": 3},
    "3.4": {"runs": 100},
    "3.5": {"n": 9},
    "4.1": {"n": 9},
    "4.2": {"p": 4},
    "4.3": {"p": 6},
    "5.1": {"sigma": 0.02},
    "5.2": {"p": 3},
    "5.3": {"colour": "random-walk"},
    "5.4": {"lost": 10},
    "6.1": {"target": 0.5},
    "6.2": {"interval": 120},
    "7.1": {"without_row": True},
    "7.2": {"with_temperature": True},
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_figure_shows_its_answer_only_once_the_student_has_done_as_told(name):
    view = lessons.task(name)
    for control, value in TOLD[name].items():
        assert not view._question.is_shown
        view.controls[control].value = value
    assert view._question.is_shown


@pytest.mark.parametrize("name", QUESTIONS)
def test_an_answer_that_is_told_moves_the_figure_to_it_and_asking_again_moves_it_back(name):
    view = lessons.task(name)
    start = view.read()
    view._question.is_told = True
    assert view._question.is_shown
    view._question.is_told = False
    assert view.read() == start and not view._question.is_shown


def test_the_three_ways_are_one_method():
    view = lessons.task("one method")
    for values in itertools.product(*map(_ends, view.controls.values())):
        assert (
            len({value for _, value in view._compute(**dict(zip(view.controls, values, strict=True)))["headline"]}) == 1
        )


def test_a_cell_that_is_run_later_shows_its_widget_or_its_failure():
    names = {"lessons": lessons}
    good, bad = Later("figure = lessons.task('1.3')\nfigure", names), Later("1 / 0", names)
    assert "figure" not in names
    for later in (good, bad):
        later._placeholder._handle_custom_msg({}, [])
    assert good.children == (names["figure"],) and "ZeroDivisionError" in bad.children[0].value


def _ends(control):
    if hasattr(control, "options"):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    return [control.min, control.max] if hasattr(control, "max") else [False, True]


# These have plots of their own, or axes that follow the run.
UNFIXED = ("the experiment", "3.1", "3.5", "4.3", "Figure 1", "why that order", "a pilot", "Allan deviation")


@pytest.mark.parametrize("name", [name for name in TASKS if name not in UNFIXED])
def test_a_tasks_axes_hold_still_and_keep_the_truth_in_view(name):
    view, limits = lessons.task(name), {}
    assert len(view.board.slots) <= 3 and len(view.controls) <= 4
    for values in itertools.product(*map(_ends, view.controls.values())):
        shown = view._compute(**dict(zip(view.controls, values, strict=True)))
        for slot in view.board.slots:
            chart, _ = shown[slot["name"]]
            plot = ChartPlot(Figure().subplots())
            plot.draw(chart)
            now = (*plot.ax.get_xlim(), *plot.ax.get_ylim())
            assert now == pytest.approx(limits.setdefault(slot["name"], now)), (slot["name"], values)
            left, right, bottom, top = now
            for curve in chart.curves:
                if curve.label == "true η" or (curve.look in ("dots", "crosses", "here", "bars") and np.size(curve.x)):
                    assert left <= np.min(curve.x) and np.max(curve.x) <= right, (slot["name"], values)
                    assert bottom <= np.min(curve.y) and np.max(curve.y) <= top, (slot["name"], values)
