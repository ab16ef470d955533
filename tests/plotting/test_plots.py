from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from explorer import weights
from explorer.plotting.base import plain_ticks
from explorer.plotting.charts import ChartPlot
from explorer.plotting.explore import LeaksPlot, WeightsPlot
from explorer.teaching import scene
from explorer.teaching.settings import OPENING
from explorer.widgets.explore import PANELS
from explorer.wording.charts import Chart, Curve
from explorer.wording.text import number


def test_a_plot_works_on_a_plain_axes():
    plot = WeightsPlot(Figure().subplots())
    plot.draw(weights(8, 3))
    assert plot.markers[1].get_ydata() == pytest.approx([-1.3, -1.1, -0.9, -0.7])


def test_a_repainted_chart_forgets_the_limits_of_the_last():
    plot = ChartPlot(Figure().subplots())
    for top in (100.0, 1.0):
        plot.draw(Chart("x", "y", [Curve("band", [1, 2], []), Curve("A", [1, 2], [0.0, top])]))
    assert plot.ax.get_ylim() == pytest.approx((-0.05, 1.05))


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
    plots = [panel.plot(Figure().subplots()) for panel in PANELS.values()]
    makers = (scene.run, scene.weights, scene.leaks, scene.scatter, scene.costs)
    frames = {
        n: [plot.frame(make(replace(OPENING, n=n))) for plot, make in zip(plots, makers, strict=True)]
        for n in range(12, 90)
    }
    assert [n for n in range(12, 89) if frames[n] != frames[n + 1]] == [13, 20, 30, 50, 80]


@pytest.mark.parametrize("n", [5, 12, 61, 200])
@pytest.mark.parametrize("p", [0, 2, 3])
@pytest.mark.parametrize("width", [2.8, 9])
def test_each_number_of_the_bias_panel_stands_at_its_own_mark(n, p, width):
    plot = LeaksPlot(Figure((width, 1.7), dpi=100).add_axes((0, 0, 1, 1)))
    leaks = scene.leaks(replace(OPENING, n=n, p=p))
    plot.draw(leaks)
    values = [*leaks.filtered, leaks.signal_gain, leaks.bias]
    labels = [label for label in plot.labels if label.get_visible()]
    assert len(labels) >= 2
    for label in labels:
        x, y = label.get_position()
        value = values[np.abs(plot.positions - x).argmin()]
        _, distance = np.diff(plot.ax.transData.transform([(x, y), (x, np.log10(abs(value)))]), axis=0)[0]
        assert label.get_text() == number(value, 2) and abs(distance) < 15
