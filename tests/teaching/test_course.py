"""Every notebook runs, and every number in a lesson's prose holds."""

import math
import re
import warnings

import nbformat
import numpy as np
import pytest

from explorer import Settings, TargetOutOfReachError, cost, plan, variance, weights
from explorer import filter as paper
from explorer.analysis import Source, analyse
from explorer.reading import ReadOptions
from explorer.teaching import figures, scene
from explorer.teaching.course import LESSONS, notebook_folder
from explorer.widgets import ExplorerView

from ..notebook_runner import run_notebook

FOLDER = notebook_folder()
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))


def prose(number):
    cells = nbformat.read(FOLDER / LESSONS[number - 1][0], 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def says(number, *phrases):
    text = prose(number)
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_clean_and_runs_with_the_explorer_in_it(path, capsys):
    assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
    with warnings.catch_warnings(action="error"):
        _, views = run_notebook(path)
    assert capsys.readouterr().err == ""
    assert any(isinstance(view, ExplorerView) for view in views)
    assert not any(view.board.error for view in views)


def test_lessons_link_to_their_neighbours():
    names = [name for name, _, _ in LESSONS]
    assert names == [path.name for path in NOTEBOOKS if path.name[0].isdigit()]
    for i in range(len(names)):
        links = set(re.findall(r"\]\((.*?)\)", prose(i + 1)))
        assert {*names[max(i - 1, 0) : i], *names[i + 1 : i + 2]} <= links <= {path.name for path in NOTEBOOKS}


def test_lesson_1():
    def biases(slope, curvature):
        return figures.patterns("AB", slope, curvature)["pattern-bias"][0].curves[0].y

    _, aba, abba = biases(0, 0.04)
    says(1, f"= +{biases(-1, 0)[0]}$", f"{aba} for ABA and {abba} for", f"approx {100 * cost(3, 2):.0f}\\,")
    biased = {round(1 + scene.leaks(Settings(12, p, drift=(0, 11))).bias, 9) for p in (0, 1)}
    says(1, f"d/2 = {biased.pop()}$", f"about {100 * cost(12, 2):.0f} %")
    assert not biased


def test_lesson_2():
    says(2, f"{tuple((16 * paper.coefficients(4)).astype(int).tolist())}/16")
    says(2, f"so {np.count_nonzero(paper.covariance(30, 4)[12])} diagonals")
    says(2, f"approx {figures.naive_error_ratio(1000, 2):.2f}$")
    assert weights(4, 3) == pytest.approx(paper.coefficients(3))


def test_lesson_3():
    assert weights(9, 2)[:2] == pytest.approx([1 / 10, -1 / 8])
    assert paper.inversion_error(100, 2) < 1e-8 and paper.inversion_error(100, 6) > 1e-3
    biases = [scene.leaks(Settings(n, p, drift=(1, 8, 16))).bias for n, p in ((5, 2), (5, 3), (6, 2))]
    assert biases == [pytest.approx(5 / 6), 0, 0]
    says(3, "= 5/6$", f"differ by {100 * (5 * variance(5, 2) - 1):.0f} %")
    for trials in (1000, 10_000):
        scatter = scene.scatter(Settings(5, 2, trials=trials))
        says(3, f"±{50 * np.ptp(scatter.variance_interval) / scatter.variance:.0f} %")


def test_lesson_4():
    says(4, f"is {100 * cost(8, 3):.2f} %", f"to {100 * cost(9, 3):.2f} %")
    says(4, f"{100 * cost(31, 3):.1f} % at $p = 3$", f"{100 * cost(31, 10):.1f} % at $p = 10$")
    assert variance(9, 3) < variance(8, 3)
    assert (cost(12, 2), cost(13, 1), cost(13, 3)) == (cost(12, 3), cost(13, 2), cost(13, 4))


def test_lesson_5():
    says(5, f"stays at {scene.leaks(Settings(9, 2, drift=(0, -10, 20))).bias:.3f}")
    for n in (20, 100):
        true, stated, abba = figures.noise_figures(n, "random-walk")
        says(5, f"{stated / true:.1f} times at $N = {n}$")
    says(5, f"{100 * (abba / true - 1):.0f} % more under a random walk")
    true, _, abba = figures.noise_figures(100, "1/f")
    says(5, f"{100 * (abba / true - 1):.0f} % more under 1/f")
    assert figures.noise_figures(100, "white") == pytest.approx([1, 1, 1], abs=1e-3)
    deleted, _, told = figures.assumptions(100, "white", 10, 0)["gaps"][0].curves[0].y
    assert abs(deleted) < 0.3 and told == 1


def test_the_planning_notebook():
    balance = {"sigma": 5, "interval": 60, "drift": (0, 0.02), "warmup": (400, 900)}
    coarse, fine = plan(target=1, **balance), plan(target=0.5, **balance)
    assert 3.5 < fine.n / coarse.n < 4.5 and fine.p > coarse.p
    with pytest.raises(TargetOutOfReachError, match="cycle"):
        plan(target=1, cycle=(3, 120), **balance)


def test_the_analysis_notebook():
    example = Source.from_path(FOLDER / "simulated-weighing.csv")
    says(7, f"It is row {analyse(example).outlier_rows[0]}.", "0.000120 g")
    result = analyse(example, ReadOptions(exclude=(range(30, 31),), drift_column=("temperature",))).result
    says(7, f"about {result.s:.6f} g")
    assert math.prod(limit - 0.000120 for limit in result.difference_interval()) < 0
