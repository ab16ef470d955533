"""A user who applies every remedy ends with an interval that covers η, or is told that the run cannot give one."""

import numpy as np
import pytest
from scipy import stats

from explorer import estimate, simulate

from .instruments import AUTO, FAULTY, SOUND, Instrument, follow_advice, outcomes

RUNS = 150


def most_by_chance(share):
    """What so few runs may show if the true share is this. The benchmark measures it closely."""
    return stats.binom.ppf(0.995, RUNS, share) / RUNS


def findings_of(instrument, runs=100):
    rng = np.random.default_rng(1)
    return [{f.kind: f for f in estimate(**instrument.run(rng)[1]).findings} for _ in range(runs)]


def share(kind, found):
    return np.mean([kind in findings for findings in found])


@pytest.mark.parametrize("name", SOUND | FAULTY)
@pytest.mark.slow
def test_following_all_advice_seldom_ends_in_a_silent_miss(name):
    warned, _, _, silent, _ = outcomes((SOUND | FAULTY)[name], RUNS, one_by_one=False)
    assert silent <= most_by_chance(0.08)
    assert warned <= most_by_chance(0.07) if name in SOUND else warned > 0.8


@pytest.mark.parametrize("zero", [{"cycle": 3}, {"jump": 8}])
@pytest.mark.parametrize("signal", [0, 1])
def test_a_cycle_or_a_step_of_the_zero_is_not_taken_for_blocks(zero, signal):
    assert share("pattern", findings_of(Instrument(n=100, signal=signal, is_labelled=False, **zero))) <= 0.02


def test_skipped_readings_still_show_a_lag_that_outlasts_the_skip():
    found = findings_of(FAULTY["τ = 2.5, 12 visits of 10, 5 skipped"])
    assert all({"settling", "unsettled"} & set(findings) for findings in found)
    assert all(not findings["unsettled"].remedy for findings in found if "unsettled" in findings)


@pytest.mark.parametrize("lag", [0.5, 1, 2, 4])
def test_the_skip_that_is_offered_is_enough_and_not_much_more(lag):
    """A switch of 2η leaves 2η·exp(−(k + 1)/τ) in reading k of a visit."""
    instrument = Instrument("40A40B", 640, signal=20, lag=lag)
    left = 40 * np.exp(-np.arange(1, 41) / lag)
    needed = next(k for k in range(40) if left[k:].mean() <= 0.3 / np.sqrt(16 * (40 - k)))
    offered = [findings["settling"].remedy["skip"] for findings in findings_of(instrument, 15)]
    assert needed <= np.median(offered) <= 1.5 * needed


def test_allowing_for_colour_does_not_hide_an_error_that_visits_share():
    assert share("shared-error", findings_of(Instrument("10A10B", 200, shared=1, options=(AUTO,)), 30)) > 0.9


def test_a_display_that_flickers_between_two_values_has_a_step_and_no_outliers():
    readings = np.full(60, 50.0)
    readings[[7, 22, 23, 41]] += 0.1
    (finding,) = estimate(readings).findings
    assert finding.kind == "resolution" and finding.remedy["resolution"] == pytest.approx(0.1)
    assert follow_advice({"readings": readings}).difference_uncertainty > 0.1 / 6**0.5


def test_a_short_run_of_any_colour_and_wander_beside_a_given_sigma_draw_no_warning():
    assert not estimate(simulate(21, seed=1), noise="auto").warnings
    assert share("drift-left", findings_of(SOUND["a random walk with its σ given, N = 100"])) < 0.05
