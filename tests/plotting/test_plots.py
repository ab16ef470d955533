import pytest
from matplotlib.figure import Figure

from explorer import weights
from explorer.plotting.base import plain_ticks
from explorer.plotting.charts import ChartPlot
from explorer.plotting.explore import WeightsPlot
from explorer.wording.charts import Chart, Curve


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
