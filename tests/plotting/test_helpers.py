"""Each picture is one call, on the user's Axes and in the user's style."""

import io
import pickle
import subprocess
import sys
import threading
from types import SimpleNamespace

import ipywidgets
import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import explorer
from explorer.plotting.canvas import drawing
from explorer.teaching.course import notebook_folder

READINGS = explorer.simulate(21, drift=[3, 5], sigma=0.1)
CALLS = {
    "plot_weights": (8, 3),
    "plot_bias": (9, 2),
    "plot_variance": (5, 2),
    "plot_cost": (8, 3),
    "plot_fit": (explorer.estimate(READINGS),),
    "plot_residuals": (explorer.estimate(READINGS),),
    "plot_plan": (explorer.plan(sigma=5, target=1, warmup=(400, 15)),),
}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label() == label)
    return np.array(found.get_data(), float)


@pytest.fixture(params=CALLS)
def drawn(request):
    """A helper's picture in a dark style with large text, on Axes that held a title and a line, beside empty ones."""
    with matplotlib.style.context(["dark_background", {"font.size": 17, "lines.linewidth": 3}]):
        figure = Figure((16, 6), layout="constrained")
        other, ax = figure.subplots(1, 2)
        ax.set_title("Mine")
        (mine,) = ax.plot([5], [1], color="#1A1A1A", lw=1)
        before = dict(matplotlib.rcParams)
        returned = getattr(explorer, request.param)(*CALLS[request.param], ax=ax)
        figure.savefig(io.BytesIO())
        return SimpleNamespace(ax=ax, other=other, mine=mine, returned=returned, kept=matplotlib.rcParams == before)


def test_a_helper_leaves_what_is_the_users_as_it_was(drawn):
    ax, mine = drawn.ax, drawn.mine
    assert drawn.returned is ax and drawn.kept
    assert (ax.get_title(), mine.get_color(), mine.get_linewidth()) == ("Mine", "#1A1A1A", 1)
    assert ax.spines["top"].get_visible()


def test_a_helper_follows_the_users_style(drawn):
    ax = drawn.ax
    texts = [ax.xaxis.label, *ax.get_yticklabels()]
    if legend := ax.get_legend():
        texts += legend.get_texts()
    else:  # the list of checks, which is a table
        assert to_hex(ax.texts[3].get_color()) == "#ffffff"
    assert {(text.get_fontsize(), to_hex(text.get_color())) for text in texts} == {(17, "#ffffff")}
    assert all(to_hex(line.get_color()) != "#1a1a1a" for line in ax.lines if line is not drawn.mine)
    assert max(line.get_linewidth() for line in ax.lines) <= 5


def test_a_helper_takes_no_room_from_its_neighbour(drawn):
    width = drawn.ax.get_position().width
    assert width == pytest.approx(drawn.other.get_position().width) and width > 0.35


def test_a_view_that_draws_meanwhile_neither_lends_its_style_nor_takes_the_users():
    has_begun, may_end, sizes = threading.Event(), threading.Event(), []

    def draw_as_a_view_does():
        with drawing():
            has_begun.set()
            may_end.wait()
            sizes.append(Figure().text(0, 0, "ours").get_fontsize())

    with matplotlib.rc_context({"font.size": 17}):
        view = threading.Thread(target=draw_as_a_view_does)
        view.start()
        has_begun.wait()
        sizes.append(Figure().text(0, 0, "theirs").get_fontsize())
        with matplotlib.rc_context({"lines.linewidth": 3}):  # as plot_weights does, and it ends after the view
            explorer.plot_weights(8, 3, ax=Figure().subplots())
            may_end.set()
            view.join()
        assert sizes == [17, 10] and matplotlib.rcParams["font.size"] == 17


def test_pickled_settings_do_not_need_the_package():
    with drawing():
        pass
    loaded = pickle.loads(pickle.dumps(matplotlib.rcParams))
    assert type(loaded) is matplotlib.RcParams and loaded["font.size"] == matplotlib.rcParams["font.size"]


def test_the_pictures_hold_the_packages_numbers():
    assert line(explorer.plot_weights(8, 3), "A")[1] == pytest.approx([0.7, 0.9, 1.1, 1.3])
    assert line(explorer.plot_cost(3, 2, linear=True), "N = 3, p = 2")[:, 0] == pytest.approx([3, 6.066], abs=1e-3)
    assert len(explorer.plot_cost().get_legend().get_texts()) == 3
    result = explorer.estimate(READINGS, times=10 * np.arange(21), exclude=[2])
    assert line(explorer.plot_fit(result), "B") == pytest.approx(np.array([10 * np.arange(1, 21, 2), READINGS[1::2]]))
    assert line(explorer.plot_residuals(result), "B")[1] == pytest.approx(result.residuals[1::2])


def test_the_bias_lists_a_drift_only_if_one_is_given():
    def words(**settings):
        return [text.get_text() for text in explorer.plot_bias(9, 2, **settings).texts]

    assert "your drift" not in words() and "your drift" in words(drift=[0, 5, 2])


def in_one_column(plot, result):
    """On a figure as wide as a journal's column."""
    figure = Figure((3.4, 2.6), layout="constrained")
    ax = plot(result, ax=figure.subplots())
    figure.draw_without_rendering()
    return ax


@pytest.mark.parametrize(
    ("plot", "result"),
    [
        (explorer.plot_fit, explorer.analyse(notebook_folder() / "simulated-weighing.csv", exclude=[12, 30])),
        (explorer.plot_fit, explorer.estimate(READINGS[::-1])),
        (explorer.plot_residuals, explorer.estimate(READINGS)),
        (explorer.plot_plan, CALLS["plot_plan"][0]),
    ],
)
def test_on_a_narrow_figure_the_legend_fits_and_covers_no_marker(plot, result):
    ax = in_one_column(plot, result)
    box = ax.get_legend().get_window_extent()
    assert ax.bbox.x0 <= box.x0 and box.x1 <= ax.bbox.x1
    for marked in (line for line in ax.lines if line.get_linestyle() == "None"):
        assert not box.count_contains(ax.transData.transform(marked.get_xydata()))


def test_an_excluded_reading_beyond_the_axis_is_pointed_to(tmp_path):
    readings = READINGS + 50 * (np.arange(21) == 4)
    np.savetxt(tmp_path / "run.txt", readings)
    ax = in_one_column(explorer.plot_fit, explorer.analyse(tmp_path / "run.txt", exclude=[5, 8]))
    assert line(ax, "excluded")[:, 0] == pytest.approx([8, readings[7]])
    assert [text.get_text().strip() for text in ax.texts] == [f"excluded: {readings[4]:.10g}"]


def test_the_means_of_visits_are_called_that():
    result = explorer.estimate(np.repeat(READINGS, 3), pattern="3A3B", average_visits=True)
    assert explorer.plot_fit(result).get_ylabel() == "visit’s mean"


def test_the_variance_lies_on_the_papers_curve_only_where_that_holds():
    ax = explorer.plot_variance(5, 2, trials=100_000)
    n, curve = line(ax, "σ²N/(N²−1)")
    assert curve == pytest.approx(n**2 / (n**2 - 1))
    n, exact = line(ax, "exact, p = 2")
    assert np.isclose(exact, n**2 / (n**2 - 1), rtol=1e-12).tolist() == (n % 2 == 1).tolist()
    low, _, high = line(ax, "Monte Carlo")[1]
    assert 1 < low < 25 / 24 < high


def test_a_helper_works_under_interact_and_in_a_plain_script(tmp_path):
    widget = ipywidgets.interactive(explorer.plot_weights, n=(4, 30), p=(0, 3), ax=ipywidgets.fixed(None))
    widget.children[0].value = 6
    assert len(line(widget.result, "A")[0]) == 3
    code = "import explorer, sys; explorer.plot_cost().figure.savefig('cost.png'); print('ipywidgets' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip() == "False"
    assert (tmp_path / "cost.png").stat().st_size > 10_000


def test_what_cannot_be_plotted_is_named_and_leaves_no_empty_figure():
    for call, words in [
        (lambda: explorer.plot_weights(3, 5), "less than N"),
        (lambda: explorer.plot_fit(READINGS), "result of `estimate` or `analyse`"),
        (lambda: explorer.plot_plan(26), "what `plan` returned"),
        (lambda: explorer.plot_cost(ax=Figure().subplots(2)), "one matplotlib Axes"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
    assert not pyplot.get_fignums()


def test_a_combination_is_drawn_as_its_runs_beside_the_combined_value():
    runs = [explorer.estimate(explorer.simulate(9, seed=seed)) for seed in range(3)]
    combined = explorer.combine(runs)
    ax = explorer.plot_fit(combined, ax=Figure().subplots())
    (bars,) = ax.containers
    assert bars.lines[0].get_ydata() == pytest.approx([run.difference for run in runs])
    assert ax.lines[-1].get_ydata()[0] == pytest.approx(combined.difference)
