"""The explorer's settings, numbers and sentences, without a browser."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from explorer import Settings, captions, scene, weights
from explorer.plotting.explore import WeightsPlot
from explorer.settings import PRESETS
from explorer.widgets import ExplorerView


def random_settings(rng):
    n = int(rng.choice([2, 3, rng.integers(4, 30), rng.integers(30, 201)]))
    scale = 10.0 ** rng.choice([-80, -9, 0, 0, 0, 12])
    return Settings(
        n=n,
        p=rng.integers(min(n, 11)),
        signal=scale * rng.normal(),
        drift=scale * 20 * rng.normal(size=6) * rng.integers(2, size=6),
        sigma=scale * rng.choice([0, 1e-15, 0.01, 2]),
        noise=str(rng.choice(["white", "1/f", "random-walk"])),
        trials=rng.choice([100, 777]),
        seed=rng.integers(2**32),
    )


def test_a_version_1_link_opens_whole():
    link = "v=1&n=21&p=4&signal=-0.5&drift=1,2,0,0,0,-3.5&sigma=1e-09&noise=1/f&trials=1000&seed=8"
    assert Settings.from_query(link) == Settings(21, 4, -0.5, (1, 2, 0, 0, 0, -3.5), 1e-9, "1/f", 1000, 8)


@pytest.mark.parametrize(
    "query",
    ["n=1", "n=3&p=3", "n=nan", "sigma=-1", "signal=1e300", "v=2", "junk", "n=5&n=6", "drift=1,2,3,4,5,6,7"],
)
def test_bad_links_are_refused(query):
    with pytest.raises(ValueError, match=r"\w+ \w+"):
        Settings.from_query(query)


def test_any_settings_survive_the_link_and_the_controls_and_draw_the_same_pictures():
    view, rng = ExplorerView(), np.random.default_rng(1)
    for settings in [*PRESETS.values(), *(random_settings(rng) for _ in range(30))]:
        view.settings = Settings.from_query(settings.to_query())
        assert (view.settings, view.board.error) == (settings, "")
    assert view.board.content == ExplorerView(settings).board.content
    assert view.board.file("bias", "svg") == view.board.file("bias", "svg")


def test_a_failure_is_shown_and_takes_the_old_numbers_away(monkeypatch):
    view = ExplorerView()
    monkeypatch.setattr(scene, "costs", lambda _: 1 / 0)
    view.settings = Settings(n=20)
    assert "ZeroDivisionError" in view.board.error and "pictures" not in view.board.content


def test_the_appendix_formula_is_named_exactly_when_it_holds():
    for n in range(2, 15):
        for p in range(min(n, 11)):
            holds = np.isclose(weights(n, p) @ weights(n, p), n / (n * n - 1), rtol=1e-12, atol=0)
            assert (captions.variance_formula(Settings(n, p)) == "σ²N/(N²−1)") == holds
    assert captions.variance_formula(Settings(9, 2, noise="1/f")) == "V·Σ·Vᵀ"


def test_dust_reads_as_zero_and_a_tiny_leak_does_not():
    assert scene.leaks(Settings(8, 1, drift=(7, 0.1 + 0.2, -0.3))).bias == 0
    assert scene.leaks(Settings(199, 4, drift=(20, 20, 20, 20, 1e-12))).bias > 0


def test_the_cost_caption_gives_the_right_advice():
    assert "p = 4, is free" in captions.costs(scene.costs(Settings(9, 3)))
    assert "One reading fewer costs 2.47 %" in captions.costs(scene.costs(Settings(9, 3)))
    assert "One reading" not in captions.costs(scene.costs(Settings(8, 3)))


def test_points_lie_on_the_edges_of_their_band():
    band = scene.band(3)
    for n, cost in zip(band.n, band.cost, strict=True):
        edge = band.lower if (n - 3) % 2 else band.upper
        assert np.exp(np.interp(np.log(n), np.log(band.smooth_n), np.log(edge))) == pytest.approx(cost, rel=1e-3)


def test_a_plot_works_on_a_plain_axes():
    plot = WeightsPlot(Figure().subplots())
    plot.draw(weights(8, 3))
    assert plot.markers[1].get_ydata() == pytest.approx([-1.3, -1.1, -0.9, -0.7])
