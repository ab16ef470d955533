import math

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from explorer import combine, estimate, simulate, variance
from explorer.estimator import estimate_series

from .found import kinds


def coverage(lengths, trials, spread=0, noise_ratio=1):
    """How often the default, the pooled and the scatter's intervals cover η, for runs of these lengths.

    `spread` is that of the runs' true values, in the uncertainty of the shortest run.
    """
    rng, templates, covered = np.random.default_rng(0), [estimate(simulate(n)) for n in lengths], []
    u = math.sqrt(variance(min(lengths), templates[int(np.argmin(lengths))].p))
    for _ in range(trials):
        results = []
        for n, template, sigma in zip(lengths, templates, np.geomspace(1, noise_ratio, len(lengths)), strict=True):
            signal = 1 + spread * u * rng.normal()
            template.series.readings[:] = signal * (-1.0) ** np.arange(n) + sigma * rng.normal(size=n)
            results.append(estimate_series(template.series, template.p, (0, 1), "white"))  # quicker without the checks
        intervals = (combine(results, basis).interval() for basis in (None, "pooled", "scatter"))
        covered.append([low < 1 < high for low, high in intervals])
    return np.mean(covered, axis=0)


@pytest.mark.parametrize(("runs", "spread", "noise_ratio"), [(8, 0, 1), (8, 3, 1), (4, 0, 3)])
def test_the_interval_covers(runs, spread, noise_ratio):
    assert 0.93 < coverage([5] * runs, 1000, spread, noise_ratio)[0] < 0.975


@pytest.mark.parametrize("lengths", [(9, 201), (9, 21, 201), (9, 9, 15, 21, 41, 401)])
def test_the_scatter_covers_where_unlike_runs_mislead_the_default(lengths):
    default, _, scatter = coverage(lengths, 600, spread=1)
    assert default < 0.9 and scatter >= 0.93


def test_the_scatter_is_students_interval_of_the_plain_mean_and_never_narrower_than_the_pooled_one():
    rng = np.random.default_rng(3)
    for spread in [0, 0.01, 0.3, 3] * 25:
        lengths = rng.integers(5, 80, rng.integers(2, 7))
        runs = [estimate(simulate(n, signal=1 + spread * rng.normal(), seed=rng.integers(1e9))) for n in lengths]
        values = [run.signal for run in runs]
        plain = np.ptp(stats.t.interval(0.95, len(runs) - 1, scale=stats.sem(values)))
        scatter, pooled = combine(runs, "scatter"), combine(runs, "pooled")
        assert (scatter.basis, pooled.basis) == ("scatter", "pooled")
        assert scatter.signal == pytest.approx(np.mean(values))
        assert np.ptp(scatter.interval()) == pytest.approx(max(plain, np.ptp(pooled.interval())), rel=1e-6)


def test_few_runs_are_not_said_to_agree():
    runs = [estimate(simulate(21, seed=seed)) for seed in range(20)]
    few, many = combine(runs[:3]), combine(runs)
    assert few.basis == "pooled" and few.by_scatter.interval() == combine(runs[:3], "scatter").interval()
    assert "too few to show that they agree" in few.verdict
    assert "The 20 runs agree" in many.verdict and "basis" not in many.verdict
    with pytest.raises(ValueError, match="One run has no scatter"):
        combine(runs[:1], "scatter")
    with pytest.raises(ValueError, match=r"basis.*pooled"):
        combine(runs, "mean")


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
    assert (result.agree, result.effective_dof) == (False, 2) and kinds(result) == ["runs-disagree"]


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


def test_a_run_that_is_turned_round_takes_its_weights_along_and_drops_its_warning():
    readings = simulate(9, signal=-1)
    combined = combine([estimate(simulate(9, seed=1)), estimate(readings, states="BABABABAB")], "pooled")
    turned = combined.runs[1]
    assert turned.weights @ readings == pytest.approx(turned.signal) and turned.signal > 0
    assert not turned.warnings and not combined.warnings


def test_a_few_runs_are_a_finding_until_a_basis_is_given():
    runs = [estimate(simulate(21, signal=signal, sigma=0.1, seed=1)) for signal in (1, 1.02)]
    combined = combine(runs)
    (finding,) = combined.findings
    assert (finding.kind, finding.remedy, combined.agree) == ("few-runs", {"basis": "scatter"}, True)
    assert combined.difference_uncertainty == combine(runs, "pooled").difference_uncertainty
    assert not combine(runs, "pooled").findings and not combine(runs, "scatter").findings
    assert "if the runs may differ" in str(combined).partition("The 2 runs")[0]
