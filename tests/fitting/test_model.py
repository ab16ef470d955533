"""The least-squares model's weights, against exact fractions."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import explorer
from explorer import filter as paper

from .. import exact
from ..exact import floats

SMALL = [(n, p) for n in range(1, 25) for p in range(min(n, 21))]
LARGE = [(30, 3), (100, 6), (101, 20), (200, 11), (1000, 3), (9999, 2), (10_000, 20), (51, 50), (70, 50), (100_001, 4)]


@pytest.mark.parametrize("cases", [SMALL, *[[case] for case in LARGE]], ids=["small", *map(str, LARGE)])
def test_weights_and_variance_match_exact_fractions(cases):
    for n, p in cases:
        true = floats(exact.weights(n, p))
        v = explorer.weights(n, p)
        assert np.abs(v - true).max() < 1e-12 * np.abs(true).max(), (n, p)
        assert v[0] > 0
        assert explorer.variance(n, p, 3) == pytest.approx(9 * true @ true, rel=1e-12)


@pytest.mark.parametrize(("n", "p"), [(100_000, 0), (100_001, 1), (100_000, 3), (131_073, 20), (100_000, 50)])
def test_long_runs_agree_with_the_general_design(n, p):
    readings = explorer.simulate(n, drift=[3, 2])
    quick, general = explorer.estimate(readings, p), explorer.estimate(readings, p, times=np.arange(n))
    assert (quick.signal, quick.signal_uncertainty) == pytest.approx(
        (general.signal, general.signal_uncertainty), rel=1e-12
    )
    assert_allclose(quick.weights, general.weights, rtol=1e-12)
    assert_allclose(quick.residuals, general.residuals, atol=1e-11)


@pytest.mark.parametrize("function", [explorer.weights, explorer.variance, explorer.cost, paper.matrix])
@pytest.mark.parametrize(
    ("n", "p", "message"),
    [
        (5, 5, "0 to 4"),
        (5, -1, "from 0 to 50"),
        (5, 1.5, "whole number"),
        (5, True, "whole number"),
        (100, 51, "from 0 to 50"),
        (math.inf, 1, "whole number 1 or greater"),
        (0, 0, "1 or greater"),
        ("8", 3, "whole number"),
    ],
)
def test_bad_sizes_say_what_is_allowed(function, n, p, message):
    with pytest.raises(ValueError, match=message):
        function(n, p)
