"""Every notebook runs, and every number in a lesson's prose holds."""

import math
import re
import warnings
from contextlib import contextmanager
from dataclasses import replace
from itertools import zip_longest

import nbformat
import numpy as np
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from scipy import stats

from explorer import Settings, TargetOutOfReachError, cost, estimate, plan, variance, weights
from explorer import filter as paper
from explorer.analysis import Source, account, analyse
from explorer.planning.pilot_file import read_pilot
from explorer.plotting.charts import MatrixPlot
from explorer.reading import ReadOptions
from explorer.teaching import drift_bias, scene
from explorer.teaching.course import LESSONS, notebook_folder
from explorer.teaching.examples import per_reading
from explorer.widgets import ExplorerView, lessons
from explorer.widgets.explore import PANELS
from explorer.widgets.lessons import QUESTIONS
from explorer.widgets.lessons import lesson1_drift as lesson1
from explorer.widgets.lessons import lesson2_filter as lesson2
from explorer.widgets.lessons import lesson3_weights as lesson3
from explorer.widgets.lessons import lesson5_assumptions as lesson5
from explorer.widgets.lessons import lesson6_planning as lesson6
from explorer.widgets.lessons.lesson6_planning import BALANCE
from explorer.wording.document import as_html
from explorer.wording.text import number

from ..notebook_runner import run_notebook

FOLDER = notebook_folder()
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))


def cells(lesson):
    return nbformat.read(FOLDER / LESSONS[lesson - 1][0], 4).cells


def asked(lesson):
    return re.findall(r'"(\d\.\d)"\)', "".join(cell.source for cell in cells(lesson)))


def prose(lesson):
    texts = [cell.source for cell in cells(lesson) if cell.cell_type == "markdown"]
    return "\n".join([*texts, *(repr(QUESTIONS[name]) for name in asked(lesson))])


def says(lesson, *phrases):
    text = prose(lesson)
    assert [phrase for phrase in phrases if phrase not in text] == []


def right(name):
    (answer,) = (answer.given for answer in QUESTIONS[name].answers if answer.is_right)
    return answer


@contextmanager
def without_any_warning():
    with warnings.catch_warnings(action="error"):
        warnings.filterwarnings("ignore", "Deprecated in traitlets 4.1")  # the oldest ipywidgets draws it itself
        yield


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_clean_and_runs_with_the_explorer_in_it(path, capsys):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
    with without_any_warning():
        printed, views = run_notebook(path, without_tag="in-code")
    assert capsys.readouterr().err == "" and not any(view.board.error for view in views)
    *others, last = views
    assert [slot["name"] for slot in last.board.slots] == list(PANELS)
    assert not any(isinstance(view, ExplorerView) for view in others)
    if path.name[0].isdigit():  # it reads whole with its code hidden
        assert [slot["classes"] for slot in last.board.slots].count("aba-highlight") == 1
        assert printed == "" and "Run All" not in prose(int(path.name[:2]))


@pytest.mark.parametrize("lesson", range(1, len(LESSONS) + 1))
def test_a_lessons_code_runs_and_its_solution_prints_what_it_says(lesson, capsys, monkeypatch):
    names = {}
    with without_any_warning():
        run_notebook(FOLDER / LESSONS[lesson - 1][0], names)
    *_, exercise = (cell.source for cell in cells(lesson) if "in-code" in cell.metadata.get("tags", ()))
    code, said = re.search(r"```python\n(.*?)```.*?This prints `(.*?)`", exercise, re.DOTALL).groups()
    monkeypatch.chdir(FOLDER)
    exec(code, names)
    assert capsys.readouterr().out.strip() == said


def test_lessons_link_to_their_neighbours():
    names = [name for name, _, _ in LESSONS]
    assert names == [path.name for path in NOTEBOOKS if path.name[0].isdigit()]
    for i in range(len(names)):
        links = set(re.findall(r"\]\((.*?)\)", prose(i + 1)))
        assert {*names[max(i - 1, 0) : i], *names[i + 1 : i + 2]} <= links <= {path.name for path in NOTEBOOKS}


def test_every_question_is_asked_once_and_has_a_reason_for_every_answer():
    assert sorted(name for k in range(len(LESSONS)) for name in asked(k + 1)) == sorted(QUESTIONS)
    for name, question in QUESTIONS.items():
        assert all(len(answer.reason) > 20 for answer in question.answers) and right(name) is not None
        if question.tolerance:
            assert np.diff(sorted(answer.given for answer in question.answers)).min() > 2 * question.tolerance


def test_a_lesson_requires_just_the_questions_outside_its_folds():
    code = "".join(cell.source for k in range(1, len(LESSONS) + 1) for cell in cells(k))
    required = {name for name, question in QUESTIONS.items() if not question.is_optional}
    assert set(re.findall(r'task\("(\d\.\d)"\)', code)) == required
    assert sum(name < "6" for name in required) <= 11
    assert all(f'task("{name}")' in code for name in ("3.5", "one method", "4.3", "Figure 1"))  # the paper's pictures


def test_one_thing_has_one_name():
    pages = [*NOTEBOOKS, *(FOLDER.parent / "explorer/widgets/lessons").glob("*.py")]
    others = re.compile(r"quadratic|linear drift|swing|\[Dashboard", re.IGNORECASE)
    assert [path.name for path in pages if others.search(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize("lesson", range(1, len(LESSONS) + 1))
def test_text_that_is_held_back_has_something_above_it_that_lets_it_go(lesson):
    code = ""
    for cell in cells(lesson):
        code += cell.source if cell.cell_type == "code" else ""
        for kind, name in re.findall(r'class="aba-(after|inside)-(.*?)"', cell.source):
            call = "optional" if kind == "inside" else "(optional|task)"
            assert re.search(rf'{call}\(.*"{name.replace("-", " ")}"\)', code)
        assert cell.source.count("<div") == cell.source.count("</div>")


def test_lesson_1():
    def biases(slope, curvature):
        return lesson1.patterns("AB", slope, curvature)["pattern-bias"][0].curves[0].y

    assert right("1.1") == pytest.approx(1 + biases(0.6, 0)[0])
    _, aba, abba = biases(0, 0.04)
    says(1, f"ABA by {aba} and ABBA by {abba}", f"about {100 * cost(3, 2):.0f} %", "10,000 times")
    assert Settings().trials == 10_000 and 4 * weights(3, 2) == pytest.approx([1, -2, 1])
    for n in (12, 200):
        says(1, f"It is {number(drift_bias.leaks(per_reading(n, 2, 2, 0.6)).plain_bias)} in every pair")
    assert (
        drift_bias.leaks(per_reading(13, 2, 2, 0.6)).plain_bias
        == 0
        < drift_bias.leaks(per_reading(13, 2, 0, 0, 1)).plain_bias
    )
    assert drift_bias.leaks(Settings(12, 0, drift=(5,))).bias == 0 < drift_bias.leaks(Settings(13, 0, drift=(5,))).bias


def test_lesson_2_on_the_filter():
    for p in (1, 2, 3):
        says(2, f"| {p} | ({', '.join(map(number, 2**p * paper.coefficients(p)))})/{2**p} |")
    assert right("2.1") == np.dot([4, 11, 6], [1 / 4, -1 / 2, 1 / 4])
    assert lesson2.steps(1, 8, 0.6, 0, 0)["filtered"][0].curves[0].y == pytest.approx([0.7, 1.3] * 4)
    says(2, f"is {lesson2.naive_error_ratio(1000, 2):.2f} times")
    assert weights(4, 3) == pytest.approx(paper.coefficients(3))


def test_lesson_2_on_a_cycle():
    cycle = np.exp(2j * np.pi * np.arange(30) / 20)
    says(
        2,
        "from {:.3f} to {:.3f} of the cycle's size, against {:.3f}".format(
            *(abs(weights(30, p) @ cycle) for p in (3, 5, 0))
        ),
    )
    assert np.ptp(paper.filtered(cycle.real, 3)) / np.ptp(paper.filtered(cycle.real, 5)) == pytest.approx(40, rel=0.05)
    assert "size 0.0038 in Y. It shifts the estimate by at most 0.029" in lesson2.cycle(30, 3, 20)["response"][1]


def test_lesson_2_on_the_mean_of_y():
    bent, straight = lesson2.mean_of_y(2, 0.1), lesson2.mean_of_y(1, 0)
    assert bent["mean"][1].endswith("between 0.95 and 1.05. Their best mean is 1.15.")
    assert "outside the values" in bent["mean-weights"][1] and "η is exact" in straight["mean-weights"][1]
    says(2, "0.95 or 1.05", "best mean is 1.15")
    assert (paper.filtered_weights(9, 2)[1::2] < 0).all()
    assert paper.filtered_weights(30, 5).min() < -1 < 1 < paper.filtered_weights(30, 5).max()


@pytest.mark.parametrize(("n", "p"), [(12, 4), (30, 4), (8, 6), (5, 0)])
def test_the_diagonals_that_are_named_are_marked(n, p):
    matrix, caption = lesson2.filtering(n, p)["covariance"]
    plot = MatrixPlot(Figure().subplots())
    plot.draw(matrix)
    across, down = plot.ax.lines[0].get_data()
    assert f"the {len(set(across - down))} diagonal" in caption


def test_the_window_shows_the_numbers_of_its_question_with_the_line_between_two_as():
    chart, _ = lessons.task("2.1")._compute(window=1)["window"]
    assert [list(curve.texts) for curve in chart.curves if curve.texts] == [["× ¼", "× −½", "× ¼"], ["9", "4", "11"]]
    line, gap = (curve for curve in chart.curves if curve.look in ("dashed", "thin"))
    assert (list(line.x), list(line.y), list(gap.y[:2])) == ([1, 3], [9, 11], [4, 10])
    says(2, "multiplies 9, 4 and 11")


def test_the_steps_end_at_the_estimate():
    shown = lesson2.steps(3, 6, 0.6, 0.1, 0.5)
    readings = np.ravel(list(zip_longest(*(c.y for c in shown["window"][0].curves if c.look in "AB"), fillvalue=0)))[:9]
    assert shown["sum"][0].curves[1].y[-1] == pytest.approx(estimate(readings, 3).signal)
    assert shown["filtered"][0].curves[0].y[-1] == pytest.approx(-readings[5:] @ [1, -3, 3, -1] / 8)


def test_the_clouds_have_the_correlation_that_they_state():
    chart, caption = lesson2.clouds(2, 1)["filtered-cloud"]
    assert np.corrcoef(chart.curves[0].x, chart.curves[0].y)[0, 1] == pytest.approx(2 / 3, abs=0.08)
    assert "share 2 readings, and their correlation is 0.67" in caption


def test_no_weights_beat_v():
    def verdict(numbers, p=2):
        return [value for _, value in lesson3.score(np.array(numbers, float), p)[0]]

    assert verdict([2, -3, 2, -3, 2]) == ["2.06 %", "2.06 %", "A tie: you have found V"]
    assert verdict([1, -1, 1, -1, 1])[2] == "Cheaper, but they let an offset through"
    assert verdict([0] * 5)[2] == "They cancel the signal too"
    says(3, f"cost of {verdict([1, -2, 1, 0, 0])[0]}", f"cost of {verdict([1, -2, 2, -2, 1])[0]}")
    for amounts in np.random.default_rng(0).normal(size=(50, 3)):
        own, best, words = verdict(amounts @ paper.matrix(5, 2))
        assert float(own[:-2].replace("−", "-")) >= float(best[:-2]) and words.startswith("They cancel it")


def test_lesson_3():
    assert weights(9, 2)[:2] == pytest.approx([1 / 10, -1 / 8])
    assert paper.inversion_error(100, 2) < 1e-8 and paper.inversion_error(100, 6) > 1e-3
    assert scene.drift_curve(per_reading(5, 2, 1, 2, 1)).tolist() == [1, 4, 9, 16, 25]
    says(
        3,
        f"bias of {drift_bias.leaks(per_reading(5, 2, 1, 2, 1)).bias:.3f}",
        f"{stats.t.ppf(0.975, 5 - 3):.1f} for these runs at $N = 5$",
    )
    biases = [drift_bias.leaks(per_reading(n, p, 1, 4, 3)).bias for n, p in ((5, 2), (5, 3), (6, 2))]
    assert biases == [pytest.approx(right("3.2")), 0, 0]
    plain = [drift_bias.leaks(per_reading(n, 2, 0, 0.6)).plain_bias for n in (8, 9)]
    assert plain == [pytest.approx(-0.3), 0] and right("3.5") == "At zero"
    says(3, "At $N = 9$ and $p = 2$ the two sides agree")  # the text stays while the sliders move on
    assert lesson3.cancelling(9, 2, "a slope")["cancelling"][1].endswith("both have the same weights.")


@pytest.mark.parametrize("n", [3, 4, 12, 21])
def test_the_fit_that_is_shown_is_that_of_statsmodels(n):
    shown, i = lesson3.the_fit(n, 0.5), np.arange(n)
    readings, residuals = (
        np.array(
            [
                y
                for _, y in sorted(
                    point for c in chart.curves if c.look in "AB" for point in zip(c.x, c.y, strict=True)
                )
            ]
        )
        for chart, _ in shown.values()
    )
    fit = sm.OLS(readings, np.column_stack([(-1.0) ** i, i, i**0])).fit()
    assert residuals == pytest.approx(fit.resid, abs=1e-9) and f"leaves {n - 3}." in shown["fit-lines"][1]
    assert f"s = {number(math.sqrt(fit.scale), 2)}," in shown["left-over"][1] if n > 3 else not residuals.any()


@pytest.mark.parametrize("n", [5, 12, 21])
@pytest.mark.parametrize("bar", lesson3.BARS)
def test_the_bars_that_reach_the_truth_are_counted_and_are_as_many_as_student_says(n, bar):
    chart, caption = lesson3.intervals(100, bar, n)["intervals"]
    low, high, _ = np.concatenate([curve.y for curve in chart.curves if curve.look == "thin"]).reshape(-1, 3).T
    count = np.sum((low <= 1) & (high >= 1))
    assert len(low) == 100 and caption.startswith(f"{count} of 100 bars")
    share = 0.95 if bar == "95" else 2 * stats.t.cdf(float(bar), n - 3) - 1
    assert abs(count - 100 * share) < 2 * math.sqrt(100 * share * (1 - share))


def test_every_order_that_fails_on_a_record_gives_another_signal():
    for readings in lesson5.RECORDS.values():
        fits = [lesson5.judged(readings, p) for p in range(1, 6)]
        passing = next(fit.result for fit in fits if fit.order_test.passed)
        for failing in fits[: passing.p - 1]:
            assert abs(failing.result.signal - passing.signal) > 4 * passing.signal_uncertainty


def test_a_lost_row_flips_the_later_labels():
    chart, _ = lesson5.gaps(10, 0)["labels"]
    labels = {x: curve.texts[0] for curve in chart.curves if curve.texts for x in curve.x}
    assert "".join(labels.get(k, "-") for k in range(1, 21)) == "ABABABABA-BABABABABA"


def test_the_explorer_of_lesson_5_has_an_axis_that_fits_its_readings():
    assert scene.run(lesson5.BENDING).span[1] < 12


def test_lesson_4():
    says(4, f"is {100 * cost(8, 3):.2f} %", f"to {100 * cost(9, 3):.2f} %")
    says(4, f"{100 * cost(29, 3):.1f} % at $p = 3$", f"{100 * cost(29, 10):.1f} % even at $p = 10$")
    says(4, f"It adds {100 * (variance(19, 6) / variance(19, 2) - 1):.0f} %")
    assert weights(19, 2)[:2] == pytest.approx([1 / 20, -1 / 18]) and variance(19, 2) == pytest.approx(1 / 40 + 1 / 36)
    assert variance(9, 3) < variance(8, 3)
    assert cost(13, 2) < cost(13, 3) == cost(13, 4) < cost(13, 5)


def test_lesson_5():
    bending = per_reading(9, 2, 0, -1.25, 0.3125)
    says(5, f"lies {drift_bias.leaks(bending).bias:.3f} from")
    stated = [scene.run(replace(bending, sigma=sigma)).uncertainty for sigma in (0.2, 0.02)]
    assert bending == lesson5.BENDING and stated[1] == pytest.approx(stated[0], rel=0.05)
    fits = [[lesson5.judged(readings, p) for p in range(1, 6)] for readings in lesson5.RECORDS.values()]
    chosen = [next(fit.result for fit in orders if fit.order_test.passed) for orders in fits]
    says(5, "They are {}, {} and {}.".format(*(fit.p for fit in chosen)), "are 1.5, 0.8 and 1.2")
    for fit, truth in zip(chosen, (1.5, 0.8, 1.2), strict=True):
        assert fit.interval()[0] < truth < fit.interval()[1]
    for n in (20, 100):
        true, stated, abba = lesson5.noise_figures(n, "random-walk")
        says(5, f"{stated / true:.1f} times{' too large' * (n == 20)} at N = {n}")
    says(5, f"{100 * (abba / true - 1):.0f} % more under a random walk")
    true, _, abba = lesson5.noise_figures(100, "1/f")
    says(5, f"{100 * (abba / true - 1):.0f} % more under 1/f")
    assert lesson5.noise_figures(100, "white") == pytest.approx([1, 1, 1], abs=1e-3)
    told, deleted, _ = lesson5.assumptions(100, "white", 10, 0)["gaps"][0].curves
    assert abs(deleted.y) < 0.3 and told.y.tolist() == [1, 1]


def test_the_planning_notebook_on_a_finer_target():
    coarse, fine = plan(target=1, **BALANCE), plan(target=0.5, **BALANCE)
    says(6, f"needs {coarse.n} readings", f"chooses $p = {coarse.p}$")
    assert fine.n == right("6.1") and fine.p > coarse.p


def test_the_planning_notebook_on_the_other_orders():
    coarse = plan(target=1, **BALANCE)
    errors = {p: plan(target=1, n=coarse.n, p=p, **BALANCE).error for p in range(1, 9)}
    assert [p for p, error in errors.items() if error > 1] == [1, 2, 3, 8] and errors[2] == pytest.approx(errors[3])
    noise = {p: math.sqrt(variance(coarse.n, p)) for p in (5, 8)}
    says(6, f"order 8 has {100 * (noise[8] / noise[5] - 1):.0f} % more noise than order 5")
    says(6, f"miss the target by {100 * (errors[3] - 1):.0f} %")
    assert weights(coarse.n, 4) == pytest.approx(weights(coarse.n, 5))


def test_the_planning_notebook_on_a_cycle_in_step():
    for interval, n, p, bias in ((60, 26, 5, 3), (60, 100, 8, 3), (120, 26, 5, 0)):
        assert f"η = {bias} µg" in lesson6.in_step(interval, n, p)["in-step"][1]
    with pytest.raises(TargetOutOfReachError, match="Change the interval"):
        plan(target=1, cycle=(3, 120), **BALANCE)


def test_the_planning_notebook_on_the_pilot():
    pilot = read_pilot(Source.from_path(FOLDER / "simulated-pilot.csv")).readings
    assert plan(pilot=pilot, target=0.1).per_visit < plan(pilot=pilot, target=0.1, skip=3).per_visit - 3


def test_the_analysis_notebook():
    example = Source.from_path(FOLDER / "simulated-weighing.csv")
    note = f"a door slammed during row {analyse(example).outlier_rows[0]}."
    says(7, note, "120 µg")
    assert note in as_html(account.account(analyse(example)))
    mended = analyse(example, ReadOptions(exclude=(range(30, 31),), drift_column=("temperature",)))
    result = mended.result
    assert mended.order_test.passed
    says(7, f"about {1e6 * result.s:.0f} µg")
    assert math.prod(limit - 0.000120 for limit in result.difference_interval()) < 0
