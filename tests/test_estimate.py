import math

import numpy as np
import pytest

from explorer import estimate


@pytest.mark.parametrize(("n", "p"), [(2, 1), (3, 2), (4, 3), (9, 2), (10, 3)])
def test_default_order(n, p):
    assert estimate(np.arange(n)).p == p


def test_no_degrees_of_freedom_gives_a_warning_and_no_uncertainty():
    result = estimate([11, 10, 13], 2)
    assert (result.signal, result.difference) == pytest.approx((1, 2))
    assert math.isnan(result.signal_uncertainty) and "degrees of freedom" in result.warnings[0]


@pytest.mark.parametrize(
    ("readings", "message"),
    [
        ([], "empty"),
        ([[1, 2], [3, 4]], "one-dimensional"),
        ([1, math.inf, 2], "index 1"),
        (["a"], "real numbers"),
    ],
)
def test_bad_readings_are_refused(readings, message):
    with pytest.raises(ValueError, match=message):
        estimate(readings)
