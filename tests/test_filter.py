"""The paper's matrices, against exact fractions and the fit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import explorer
from explorer import filter as paper

from . import exact
from .exact import floats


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


def test_direct_inversion_fails_where_the_projection_does_not():
    assert paper.inversion_error(10, 2) < 1e-12
    assert paper.inversion_error(100, 6) > 1e-3


@pytest.mark.parametrize("p", [0, 1, 3])
def test_s_squared_is_that_of_the_estimate_with_a_gap_too(p):
    readings = np.where(np.arange(15) == 4, np.nan, explorer.simulate(15, drift=[2, 9]))
    assert explorer.filter.residual_variance(readings, p) == pytest.approx(explorer.estimate(readings, p).s ** 2)
