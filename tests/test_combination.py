import math

import numpy as np
import pytest
import statsmodels.api as sm

from explorer import combine, estimate, simulate, variance
from explorer.estimator import estimate_series


def coverage(runs, n, trials, spread, noise_ratio):
    """`spread` is that of the runs' true values, in their own uncertainties."""
    rng, template, covered = np.random.default_rng(0), estimate(simulate(n)), 0
    signs, u = (-1.0) ** np.arange(n), math.sqrt(variance(n, template.p))
    for _ in range(trials):
        results = []
        for sigma in np.geomspace(1, noise_ratio, runs):
            template.series.readings[:] = (1 + spread * u * rng.normal()) * signs + sigma * rng.normal(size=n)
            results.append(estimate_series(template.series, template.p, (0, 1), "white"))  # quicker without the checks
        low, high = combine(results).interval()
        covered += low < 1 < high
    return covered / trials


@pytest.mark.parametrize(("runs", "spread", "noise_ratio"), [(8, 0, 1), (8, 3, 1), (4, 0, 3)])
@pytest.mark.simulation
def test_the_interval_covers(runs, spread, noise_ratio):
    assert 0.93 < coverage(runs, 5, 1000, spread, noise_ratio) < 0.975


def test_runs_that_agree_give_one_fit_with_a_drift_for_each():
    records = [simulate(n, drift=[k, 3], seed=k) for k, n in enumerate((7, 12, 21), 1)]
    result, runs = combine(estimate(record, 2) for record in records), np.repeat(range(3), (7, 12, 21))
    i = np.concatenate([np.arange(len(record)) for record in records])
    fit = sm.OLS(
        np.concatenate(records), np.column_stack([(-1.0) ** i, *(i**k * (runs == r) for r in range(3) for k in (0, 1))])
    ).fit()
    assert (result.agree, result.basis, result.effective_dof) == (True, "pooled", 31)
    assert result.signal == pytest.approx(fit.params[0]) and result.signal_uncertainty == pytest.approx(
        fit.bse[0], rel=0.05
    )


def test_runs_that_disagree_give_their_scatter():
    results = [estimate(simulate(9, signal=signal, sigma=1e-3, seed=signal)) for signal in (1, 2, 6)]
    result = combine(results)
    assert (result.signal, result.signal_uncertainty) == pytest.approx((3, math.sqrt(7 / 3)), rel=1e-3)
    assert (result.agree, result.effective_dof) == (False, 2) and "disagree" in result.warnings[0]


def test_known_sigmas_blocks_without_freedom_and_reversed_pairs():
    known = combine([estimate([2, 0], sigma=1), estimate([0, 3], states="BA", sigma=2)])
    assert (known.difference, known.difference_uncertainty) == pytest.approx((2.2, math.sqrt(1.6)))
    blocks = combine(estimate([a, 0, a]) for a in (1, 2, 3))
    assert (blocks.difference, blocks.difference_uncertainty) == pytest.approx((2, 1 / math.sqrt(3)))
    assert combine([known]).difference_uncertainty == known.difference_uncertainty


def test_rounding_does_not_average_over_runs():
    result = combine(estimate([5, 3] * 4, resolution=1) for _ in range(9))
    assert result.difference_uncertainty == pytest.approx(1 / math.sqrt(6))


@pytest.mark.parametrize("results", [[], [1.0], 5, [estimate([1, 0]), estimate([1, 0], states="AC")]])
def test_bad_input(results):
    with pytest.raises(ValueError, match=r"combine takes|same two states"):
        combine(results)
