"""Each fault draws a warning that names a remedy which works, and sound runs seldom draw any."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from explorer import diagnostics, estimate, simulate
from explorer.fitting.arguments import pattern_states

from ..found import found, kinds
from . import faults
from .faults import FAULTS, outcomes


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.slow
def test_few_runs_miss_unwarned_and_few_sound_ones_are_warned(name):
    faulty, sound, words = FAULTS[name]
    missed, silently, _, named = outcomes(faulty, 200, words)
    assert missed > 0.08 >= silently and named > 0.6
    assert outcomes(sound, 300)[2] <= 0.07


@pytest.mark.parametrize("name", [name for name in FAULTS if "lost" not in name])
@pytest.mark.slow
def test_the_remedy_works(name):
    rng, covered = np.random.default_rng(1), []
    for _ in range(200):
        signal, arguments = FAULTS[name][0](rng)
        findings = [finding for finding in estimate(**arguments).findings if finding.kind != "outliers"]
        if any(finding.kind == "blocks-or-cycle" for finding in findings):  # a question, which offers no remedy
            continue
        options = {name: value for finding in findings for name, value in finding.remedy.items()}
        low, high = estimate(**arguments | options).interval()
        covered.append(low <= signal <= high)
    assert np.mean(covered) > 0.89 and len(covered) > 160


@pytest.mark.parametrize("pattern", ["AABB", "ABB", "ABBABAAB", "AAABBB", "40A40B", "ABC", "ABCD"])
@pytest.mark.parametrize("n", [240, 6000])
def test_other_orders_are_named_in_short_and_long_runs(pattern, n):
    levels = [{"A": 2, "B": -1, "C": 6, "D": 1}[state] for state in pattern.replace("40A40B", "A" * 40 + "B" * 40)]
    readings = simulate(n, signal=0, drift=[4, 9]) + np.resize(levels, n)
    assert found(estimate(readings), "pattern").remedy == {"pattern": pattern}
    assert "pattern" not in kinds(estimate(readings, pattern=pattern))


@pytest.mark.parametrize(("pattern", "n", "signal"), [("AB", 50, 3), ("ABBA", 50, 3), ("AB", 100_000, 0.1)])
def test_a_lost_row_is_placed(pattern, n, signal):
    readings = np.delete(faults.unlabelled(np.random.default_rng(0), pattern, n, signal)[1]["readings"], n // 3)
    (place,) = found(estimate(readings, pattern=pattern), "lost-row").indices
    assert place == pytest.approx(n // 3, abs=2 + n / 100)


@pytest.mark.parametrize(("n", "lost"), [(45, 4), (45, 9), (45, 41), (400, 3), (400, 10)])
@pytest.mark.parametrize("p", [None, "auto"])
def test_a_row_lost_near_an_end_is_not_taken_for_outliers(n, lost, p):
    """To exclude those at the start would turn the sign round, and leave no warning."""
    results = [estimate(np.delete(simulate(n, signal=4, drift=[0, 9], seed=seed), lost), p) for seed in range(20)]
    assert sum("lost-row" in kinds(result) and not result.outliers for result in results) >= 19


@pytest.mark.parametrize(("pattern", "visit"), [("ABC", 1), ("ABAC", 1), ("3A3B", 3), ("4A4B4C", 4)])
@pytest.mark.parametrize("slip", ["lost", "repeated"])
@pytest.mark.parametrize("place", [4, 11])
def test_a_visit_that_is_lost_or_repeated_is_placed_in_any_pattern(pattern, visit, slip, place):
    levels = np.resize([{"A": 40, "B": -25, "C": 9}[state] for state in pattern_states(pattern)], 24 * visit)
    start, end = place * visit, (place + 1) * visit
    levels = np.append(levels[:start], levels[end:]) if slip == "lost" else np.append(levels[:end], levels[start:])
    result = estimate(levels + simulate(len(levels), signal=0, drift=[0, 9]), pattern=pattern)
    (index,) = found(result, "lost-row").indices
    assert start - visit <= index <= end + visit and not result.outliers


@pytest.mark.parametrize("seed", range(4))
def test_short_coarse_runs_with_slips_and_spikes_still_give_a_result(seed):
    """Without their outliers, such runs may fit exactly, or have no degree of freedom left."""
    rng = np.random.default_rng(seed)
    for _ in range(150):
        pattern, n = str(rng.choice(["AB", "ABBA", "ABC", "3A3B"])), int(rng.integers(10, 40))
        levels = np.resize([{"A": 1, "B": -1, "C": 0}[state] for state in pattern_states(pattern)], n)
        readings = rng.choice([0, 1, 30]) * levels + rng.choice([0, 0.2, 1]) * rng.normal(size=n)
        readings[rng.choice(n, rng.integers(3), replace=False)] += 50
        readings = np.delete(readings, rng.choice(n, rng.integers(2))).round(rng.choice([0, 6]))
        assert np.isfinite(estimate(readings, [None, "auto"][rng.integers(2)], pattern=pattern).difference)


def test_visits_that_share_an_error_are_seldom_taken_for_a_lost_one():
    rng = np.random.default_rng(0)
    runs = (rng.normal(size=160) + np.repeat(rng.normal(0, 2, 16), 10) for _ in range(100))
    assert sum("lost-row" in kinds(estimate(readings, pattern="10A10B")) for readings in runs) <= 3


def test_spikes_do_not_hide_a_lost_row():
    spikes = np.zeros(45)
    spikes[[2, 21, 27]] = -16, 18, 14
    results = [estimate(np.delete(simulate(45, signal=3, seed=seed) + spikes, 11)) for seed in range(20)]
    assert all("lost-row" in kinds(result) for result in results)


@pytest.mark.parametrize("places", [(0,), (1,), (44,), (0, 44), (0, 1)])
def test_spikes_at_the_ends_are_not_taken_for_a_lost_row(places):
    spikes = np.zeros(45)
    spikes[list(places)] = -20
    results = [estimate(simulate(45, signal=4, seed=seed) + spikes) for seed in range(20)]
    assert all("lost-row" not in kinds(result) and set(places) <= set(result.outliers) for result in results)


def is_called_drift(result):
    test = diagnostics.drift_test(result)
    return test.probability < 0.05 and not test.may_wander


def test_wandering_noise_is_seldom_taken_for_another_order_or_called_drift():
    results = [estimate(simulate(60, signal=0, noise="1/f", seed=seed)) for seed in range(100)]
    assert sum("pattern" in kinds(result) for result in results) < 15
    assert sum(map(is_called_drift, results)) < 12
    drifting = (estimate(simulate(30, drift=[0, 12], seed=seed)) for seed in range(30))
    assert all(map(is_called_drift, drifting))


def test_pattern_and_skip_are_labels_and_exclusions():
    readings, states = simulate(30, signal=0, drift=[1, 5]), np.resize(list("AAABBB"), 30)
    expected = estimate(readings, 3, states=states, exclude=range(0, 30, 3))
    for pattern in ("aaabbb", "3A 3B", "A,A,A,B,B,B"):
        assert estimate(readings, 3, pattern=pattern, skip=1) == expected


def test_each_states_own_s_is_welchs_test():
    readings, is_b = simulate(30) * np.resize([1, 5, 1], 30), np.resize([False, True, False], 30)
    result = estimate(readings, 1, pattern="ABA", noise="by-state")
    t, _, dof = sm.stats.ttest_ind(readings[~is_b], readings[is_b], usevar="unequal")
    assert (result.difference / result.difference_uncertainty, result.effective_dof) == pytest.approx((t, dof))


def test_two_outliers_do_not_hide_each_other():
    rng, both_found = np.random.default_rng(0), 0
    for seed in range(100):
        readings, places = simulate(20, drift=[0, 5], seed=seed), np.sort(rng.choice(20, 2, replace=False))
        readings[places] += 30 * rng.choice([-1, 1], 2)
        both_found += estimate(readings).outliers == tuple(places)
    assert both_found >= 93


@pytest.mark.parametrize(("n", "place"), [(3, 1), (20, 0), (20, 7), (5000, 99)])
def test_an_overload_is_named(n, place):
    readings = simulate(n)
    readings[place] = 9.9e37
    assert found(estimate(readings), "overload").indices == (place,)


@pytest.mark.parametrize("readings", [[0, 0.3] * 500, [10.1, 10, 10.3, 10.2, 10.5], [1e7 + 0.1, 1e7] * 50_001])
def test_exact_readings_are_called_so_and_printed_plainly(readings):
    result = estimate(readings)
    assert kinds(result) == ["exact"]
    assert re.match(r"A − B = −?0\.\d+ ± 0,", str(result)) and len(str(result).split(",")[0]) < 26


def test_a_series_time_index_is_used_and_another_uneven_one_is_questioned():
    seconds = np.cumsum(np.random.default_rng(0).integers(5, 9, 20))
    readings = simulate(20, sigma=0.01) + seconds
    stamped = pd.Series(readings, pd.Timestamp(2025, 1, 1) + pd.to_timedelta(seconds, "s"))
    assert estimate(stamped).signal_uncertainty == pytest.approx(estimate(readings, times=seconds).signal_uncertainty)
    assert "uneven-index" in kinds(estimate(pd.Series(readings, seconds)))
    assert found(estimate(pd.Series(simulate(20)).drop(1)), "uneven-index").figures == {"is_labelled": False}
    assert estimate(pd.Series(simulate(20))).warnings == ()


def test_masks_small_integers_and_untidy_labels():
    readings, times = simulate(8, drift=[0, 9]), np.array([-30, -20, -11, 0, 9, 20, 25, 32]) * 1000
    assert estimate(readings, times=times.astype(np.int16)) == estimate(readings, times=times)
    mask, expected = np.arange(8) == 5, estimate(readings, times=times, exclude=[5])
    for exclude in (mask, mask.astype(int).tolist()):
        assert estimate(readings, times=np.ma.masked_array(times, mask), exclude=exclude) == expected
    with pytest.raises(ValueError, match="no value at index 5"):
        estimate(readings, times=np.ma.masked_array(times, mask))
    assert estimate(readings, states=["A ", "B", " A", "B"] * 2).signal == pytest.approx(estimate(readings).signal)
    assert "spellings" in kinds(estimate(readings, 1, states="ABaBABAB"))


def test_a_result_shows_itself_as_a_table_in_which_labels_stay_text():
    html = estimate(simulate(6), states=["<b>", "x"] * 3)._repr_html_()
    assert "<table>" in html and "&lt;b&gt; − x" in html and "<b>" not in html
