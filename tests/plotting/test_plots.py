import pytest
from matplotlib.figure import Figure

from explorer import weights
from explorer.plotting.explore import WeightsPlot


def test_a_plot_works_on_a_plain_axes():
    plot = WeightsPlot(Figure().subplots())
    plot.draw(weights(8, 3))
    assert plot.markers[1].get_ydata() == pytest.approx([-1.3, -1.1, -0.9, -0.7])
