"""The weights, the closed forms and the paper's matrices, against exact fractions and published numbers."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import explorer
from explorer import closed_form
from explorer import filter as paper

from . import exact

SMALL = [(n, p) for n in range(1, 25) for p in range(min(n, 21))]
LARGE = [(30, 3), (100, 6), (101, 20), (200, 11), (1000, 3), (9999, 2), (10_000, 20), (51, 50), (70, 50), (100_001, 4)]


def floats(fractions):
    return np.array([float(x) for x in fractions])


@pytest.mark.parametrize("cases", [SMALL, *[[case] for case in LARGE]], ids=["small", *map(str, LARGE)])
def test_weights_and_variance_match_exact_fractions(cases):
    for n, p in cases:
        true = floats(exact.weights(n, p))
        v = explorer.weights(n, p)
        assert np.abs(v - true).max() < 1e-12 * np.abs(true).max(), (n, p)
        assert v[0] > 0
        assert explorer.variance(n, p, 3) == pytest.approx(9 * true @ true, rel=1e-12)


@pytest.mark.parametrize(("n", "p"), [(1, 0), (4, 0), (2, 1), (5, 2), (8, 3), (13, 4), (12, 11), (40, 10)])
def test_the_papers_route_gives_the_same_estimator(n, p):
    w, v = map(floats, exact.paper_weights(n, p))
    a = paper.matrix(n, p)
    assert_allclose(paper.filtered_weights(n, p), w, rtol=1e-14, atol=1e-300)
    assert_allclose(explorer.weights(n, p), v, atol=1e-14)
    assert_allclose(paper.covariance(n, p, 2), 4 * a @ a.T, atol=1e-14)
    readings = np.random.default_rng(n).normal(size=n)
    assert_allclose(paper.filtered(readings, p), a @ readings, atol=1e-14)


@pytest.mark.parametrize("p", range(5))
def test_s_squared_is_the_papers_quadratic_form(p):
    readings = np.random.default_rng(p).normal(size=12)
    deviation = paper.filtered(readings, p) - explorer.estimate(readings, p).signal
    expected = deviation @ np.linalg.solve(paper.covariance(12, p), deviation) / (12 - p - 1)
    assert paper.residual_variance(readings, p) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("p", range(8))
def test_coefficients_solve_their_equations_and_give_the_response(p):
    assert_allclose(np.linalg.solve(*paper.coefficient_equations(p)), paper.coefficients(p), atol=1e-12)
    gain = np.abs(np.fft.rfft(paper.coefficients(p), 64))
    assert_allclose(paper.frequency_response(p, np.fft.rfftfreq(64)), gain, atol=1e-14)


@pytest.mark.parametrize(("n", "p"), [(100_000, 0), (100_001, 1), (100_000, 3), (131_073, 20), (100_000, 50)])
def test_long_runs_agree_with_the_general_design(n, p):
    readings = explorer.simulate(n, drift=[3, 2])
    quick, general = explorer.estimate(readings, p), explorer.estimate(readings, p, times=np.arange(n))
    assert (quick.signal, quick.signal_uncertainty) == pytest.approx(
        (general.signal, general.signal_uncertainty), rel=1e-12
    )
    assert_allclose(quick.weights, general.weights, rtol=1e-12)
    assert_allclose(quick.residuals, general.residuals, atol=1e-11)


def test_published_costs():
    table = {
        2: [6.066, 11.803, 2.062, 4.583, 1.036, 2.470, 0.623, 1.550],
        3: [11.803, 16.927, 4.583, 7.165, 2.470, 4.058, 1.550],
        4: [16.927, 21.514, 7.165, 9.687, 4.058, 5.697],
    }
    for p, row in table.items():
        assert [round(100 * explorer.cost(n, p), 3) for n in range(p + 1, 11)] == row


def test_cost_keeps_its_digits_at_a_billion_readings():
    assert explorer.cost(1e9, 3) == pytest.approx(1.5e-18, rel=1e-12, abs=0)
    assert explorer.cost(10**9 + 1, 2) == pytest.approx(0.5 / (10**9 + 1) ** 2, rel=1e-12, abs=0)


@pytest.mark.parametrize(("n", "p"), [(2, 0), (2, 1), (3, 0), (5, 2), (8, 2), (11, 10), (200, 10), (199, 10)])
def test_leaks_are_exact_however_small(n, p):
    v = exact.weights(n, p)
    true = [sum(w * Fraction(t, n - 1) ** k for t, w in enumerate(v)) for k in range(13)]
    assert_allclose(closed_form.leaks(n, p, 12), floats(true), rtol=1e-12, atol=0)


def test_direct_inversion_fails_where_the_projection_does_not():
    assert paper.inversion_error(10, 2) < 1e-12
    assert paper.inversion_error(100, 6) > 1e-3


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
