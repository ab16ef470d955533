"""The explorer's numbers, and the sentences about them."""

import numpy as np
import pytest

from explorer import Settings, weights
from explorer.teaching import captions, scene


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
