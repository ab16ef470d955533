"""The closed forms, against exact fractions and published numbers."""

from fractions import Fraction

import pytest
from numpy.testing import assert_allclose

import explorer
from explorer import closed_form

from . import exact
from .exact import floats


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


@pytest.mark.parametrize("degree", [-1, 1.5, "2"])
def test_leaks_refuses_a_degree_that_is_none(degree):
    with pytest.raises(ValueError, match="The degree must be a whole number"):
        closed_form.leaks(5, 2, degree)
