import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from explorer import estimate, simulate, weights
from explorer.analysis.figures import Agreement
from explorer.plotting import analysis
from explorer.plotting.canvas import Canvas
from explorer.plotting.charts import ChartPlot
from explorer.plotting.explore import WeightsPlot
from explorer.plotting.look import RED, plain_ticks
from explorer.plotting.tables import ChecksPlot
from explorer.teaching import drift_bias
from explorer.teaching.examples import OPENING, PRESETS
from explorer.teaching.pictures import PAPER_FORMULA
from explorer.widgets.explore import PANELS
from explorer.wording.charts import Chart, Curve

from .results import explorer_results


def test_a_plot_works_on_a_plain_axes():
    plot = WeightsPlot(Figure().subplots())
    plot.draw(weights(8, 3))
    assert plot.states.markers[1].get_ydata() == pytest.approx([-1.3, -1.1, -0.9, -0.7])


def test_a_repainted_chart_forgets_the_limits_of_the_last():
    plot = ChartPlot(Figure().subplots())
    for top in (100.0, 1.0):
        plot.draw(Chart("x", "y", [Curve("band", [1, 2], []), Curve("A", [1, 2], [0.0, top])]))
    assert plot.ax.get_ylim() == pytest.approx((-0.12, 1.12))


@pytest.mark.parametrize(
    ("limits", "labels"),
    [
        ((-2e7, 2e7), ["−2e7", "0", "2e7"]),
        ((9_999_999, 10_000_001), ["9999999", "10000000", "10000001"]),
    ],
)
def test_ticks_are_short_unless_their_digits_differ(limits, labels):
    ax = Figure().subplots()
    ax.set_ylim(limits)
    plain_ticks(ax.yaxis, 2)
    assert [label.get_text() for label in ax.get_yticklabels()] == labels


def test_the_explorers_axes_change_together_and_seldom_as_n_moves():
    plots = {name: panel.plot(Figure().subplots()) for name, panel in PANELS.items()}
    frames = {
        n: [plots[name].frame(result) for name, result in explorer_results(replace(OPENING, n=n)).items()]
        for n in range(12, 90)
    }
    assert [n for n in range(12, 89) if frames[n] != frames[n + 1]] == [13, 20, 30, 50, 80]


def checks(settings, size):
    plot = ChecksPlot(Figure(size, dpi=100).add_axes((0, 0, 1, 1)))
    plot.draw(drift_bias.leaks(settings))
    rows = ([cell.get_text() for cell in cells] for cells in plot.cells[1:])
    return {name: results for name, *results in rows if name}


def test_the_checks_give_each_error_with_its_sign():
    """The weights (1, −2, 1)/4 make 2/4 of 0, 1, 4, and 6/4 of 0, 1, 8."""
    rows = checks(replace(OPENING, n=3, p=2, drift=(0, 1, -2)), (2.4, 2))
    assert rows["offset"] == rows["slope"] == ["cancelled", "cancelled"]
    assert (rows["bend"][1], rows["cubic"][1], rows["your drift"][1]) == ("+0.5", "+1.5", "−1")
    assert rows["signal"] == ["kept", "kept"]


@pytest.mark.parametrize("n", [12, 61, 200])
@pytest.mark.parametrize("p", range(11))
@pytest.mark.parametrize("size", [(2.4, 2), (7, 3.4)])
def test_the_checks_always_show_the_first_drift_that_gets_through(n, p, size):
    settings = replace(OPENING, n=n, p=p)
    first = drift_bias.first_leaking_degree(settings)
    failing = [name for name, (_, filtered) in checks(settings, size).items() if filtered != "cancelled"]
    assert failing[0] == (["offset", "slope", "bend", "cubic"][first] if first < 4 else f"degree {first}")


@pytest.mark.parametrize(
    ("changes", "red"),
    [
        ({}, []),
        ({"p": 1}, ["slope", "your drift"]),
        ({"p": 1, "n": 13}, []),
        ({"p": 1, "drift": (0, 0.002)}, []),
        ({"drift": (2, 0.6, 0.1, 0.01)}, ["cubic", "your drift"]),
        ({"cycle": (1, 7)}, ["your drift"]),
    ],
)
def test_red_is_only_for_a_bias_that_the_present_drift_causes(changes, red):
    plot = ChecksPlot(Figure().subplots())
    plot.draw(drift_bias.leaks(replace(OPENING, **changes)))
    assert [name.get_text() for name, _, result in plot.cells if name.get_text() and result.get_color() == RED] == red


def written_boxes(drawing):
    """The left, top, right and bottom of each moving text, in pixels."""
    for kind, *details in json.loads(drawing):
        if kind == "text":
            _, text, (x, y), room, _, size, *_ = details
            yield text, (x / 10, y / 10 - 0.75 * size, x / 10 + 0.9 * room, y / 10)


@pytest.mark.parametrize(
    ("name", "size"),
    [("readings", (470, 240)), ("result", (335, 195)), ("variance", (237, 200)), ("ratio", (237, 200))],
)
def test_names_stay_in_their_panel_and_off_each_other(name, size):
    canvas = Canvas(PANELS[name].plot, size)
    grid = (replace(OPENING, n=n, p=p, trials=1000) for n in (2, 5, 12, 13, 30, 200) for p in (0, 1, 3, 10) if p < n)
    for settings in [*PRESETS.values(), *grid]:
        boxes = dict(written_boxes(canvas.render(explorer_results(settings)[name])[1]))
        assert len(boxes) >= (2 if name == "variance" else 3)
        for text, (left, top, right, bottom) in boxes.items():
            assert left >= 0 and top >= 0 and right <= size[0] and bottom <= size[1], (text, settings)
        for (one, a), (other, b) in itertools.combinations(boxes.items(), 2):
            assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1], (one, other, settings)


@pytest.mark.parametrize(("height", "is_backed"), [(0.5, False), (1, True)])
def test_only_the_name_of_a_ring_at_the_top_edge_may_hide_what_is_under_it(height, is_backed):
    curves = [Curve("cloud", *np.random.default_rng(0).random((2, 2000))), Curve("here", [0.1], [height], "its name")]
    _, moving = Canvas(ChartPlot, (300, 200)).render(Chart("x", "y", curves, (0, 1), x_limits=(0, 1)))
    fills = [details[0][0] for kind, *details in json.loads(moving) if kind == "path"]
    assert "its name" in dict(written_boxes(moving)) and any(fill.startswith("#ffffff") for fill in fills) == is_backed


@pytest.mark.parametrize(("n", "p"), [(2, 0), (12, 3), (31, 3), (51, 10), (200, 10)])
def test_the_formula_keeps_clear_of_its_curve(n, p):
    canvas = Canvas(PANELS["variance"].plot, (237, 200))
    _, moving = canvas.render(explorer_results(replace(OPENING, n=n, p=p, trials=1000))["variance"])
    left, _, _, bottom = dict(written_boxes(moving))[PAPER_FORMULA]
    steps = next(details[1] for kind, *details in json.loads(moving) if kind == "path")
    x, y = np.cumsum(np.reshape(steps, (-1, 2)), axis=0)[::-1].T / 10
    assert 14 < left - np.interp(bottom, y, x) < 25


@pytest.mark.parametrize("width", [330, 620, 1050])
@pytest.mark.parametrize("count", [3, 40, 150])
def test_every_row_of_a_plot_by_label_is_named_in_a_line_of_its_own(width, count):
    labels = [f"a rather long name of a filter, no. {k}" for k in range(count)]
    bars = Agreement(dict.fromkeys(labels, estimate(simulate(9))), None, "A − B", "")
    panel = analysis.PANELS["results"]
    frame, _ = Canvas(panel.plot, (width, panel.size_for(bars)[1])).render(bars)
    boxes = [(text, box) for text, box in written_boxes(frame) if text.startswith("a rather")]
    assert [text.rpartition(" ")[2] for text, _ in boxes] == list(map(str, range(count)))
    assert all(above[3] < below[1] for (_, above), (_, below) in itertools.pairwise(boxes))
