import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from explorer import diagnostics, estimate, simulate

from .test_estimator import statsmodels_fit


def test_the_f_test_agrees_with_statsmodels_and_ignores_an_offset():
    readings = simulate(20, drift=[1000, 2])
    fits = [statsmodels_fit(readings, list("AB") * 10, p, np.arange(20.0), "AB")[1] for p in (3, 1)]
    test = diagnostics.drift_test(estimate(readings))
    assert (test.f, test.probability) == pytest.approx(fits[0].compare_f_test(fits[1])[:2])
    still = estimate(simulate(20, drift=[1000]), sigma=1)
    assert diagnostics.drift_test(still).verdict.startswith("No significant drift")
    published = diagnostics.published_drift_test(still)
    assert (published.unfiltered, published.filtered) == pytest.approx((0, stats.chi2.sf(16 * still.s**2, 16)))


def test_the_result_settles_at_the_order_that_cancels_the_drift():
    result = estimate(simulate(21, drift=[0, 0, 50], sigma=0.01))
    assert diagnostics.settling_order(diagnostics.by_order(result)) == 3


def test_the_scatter_of_segments_estimates_the_variance():
    readings = simulate(9000, drift=[0, 100])
    parts = diagnostics.segments(estimate(readings, 2), 9)
    assert parts.signals[1] == pytest.approx(-estimate(readings[9:18], 2).signal)  # this segment starts in B
    assert parts.variance == pytest.approx(9 / 80, rel=0.15)


def test_outliers_are_flagged_and_clean_runs_seldom_are():
    readings = simulate(40, seed=1)
    readings[[5, 30]] += 1000, 9
    assert diagnostics.outliers(estimate(readings, exclude=[2])) == (5, 30)
    assert sum(bool(diagnostics.outliers(estimate(simulate(30, seed=seed)))) for seed in range(300)) < 9


def test_the_order_test_is_statsmodels_f_test():
    readings, i = simulate(30, drift=[1, 2, 3], sigma=0.3, seed=4), np.arange(30)
    lower, higher = (sm.OLS(readings, np.column_stack([(-1.0) ** i, np.vander(i / 30, p)])).fit() for p in (2, 4))
    test = diagnostics.order_test(estimate(readings, 2))
    assert (test.f, test.probability, test.dof[0]) == pytest.approx(higher.compare_f_test(lower))
    assert not test.passed and diagnostics.order_test(estimate(readings[:4], 2)) is None


def test_sound_short_runs_are_seldom_told_to_raise_p():
    orders = (diagnostics.by_order(estimate(simulate(7, drift=[0, 3], seed=seed))) for seed in range(300))
    assert sum(diagnostics.is_settled(results, 2) is False for results in orders) < 12
    readme = diagnostics.by_order(estimate([10.31, 9.92, 10.52, 10.09, 10.70, 10.32, 10.89]))
    assert diagnostics.settling_order(readme) == 2
