"""A plan is tried on its own pilot, and holds on the instrument that the pilot came from."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from explorer import estimate, noise, plan, weights
from explorer.planning.figures import figures
from explorer.planning.options import Units
from explorer.planning.pilot import Pilot

from .pilots import Case
from .records import SIMULATED, true_scatter
from .wandering import ZEROS, trials

K = np.arange(20_000)


def torsion_balance(amplitude, seed):
    return amplitude * np.sin(2 * np.pi * K / 72) + 3 * np.random.default_rng(seed).standard_normal(len(K))


def kinds(result):
    return {finding.kind: finding for finding in result.findings}


@pytest.mark.parametrize("amplitude", [100, 40])
@pytest.mark.parametrize("seed", range(3))
def test_a_cycle_is_named_and_the_promise_holds(amplitude, seed):
    record = torsion_balance(amplitude, seed)
    result = plan(pilot=record[:300], target=0.3)
    cycle = kinds(result)["pilot-cycle"].figures
    assert (cycle["size"], cycle["readings"]) == pytest.approx((amplitude, 72), rel=0.02)
    assert "smoothed-pilot" not in kinds(result)
    assert true_scatter(record, result.n, result.p, result.per_visit, 0) < 1.15 * result.error


def test_runs_that_are_analysed_as_planned_cover():
    record = torsion_balance(100, 0)
    result = plan(pilot=record[:300], target=0.3)
    signs = np.repeat((-1.0) ** np.arange(result.n), result.per_visit)
    runs = record[: len(record) // len(signs) * len(signs)].reshape(-1, len(signs))
    intervals = np.array([estimate(run + 5 * signs, **result.options).interval() for run in runs])
    covered = np.sum((intervals[:, 0] < 5) & (intervals[:, 1] > 5))
    assert covered >= stats.binom.ppf(0.005, len(runs), 0.95)


def test_the_rehearsal_is_the_plans_weights_at_every_start():
    pilot = np.random.default_rng(0).normal(size=400) + 1e6
    result = plan(pilot=pilot, target=0.2, skip=1, per_visit=3)
    visits = np.lib.stride_tricks.sliding_window_view(pilot - 1e6, result.readings).reshape(-1, result.n, 3)
    estimates = visits[:, :, 1:].mean(axis=2) @ weights(result.n, result.p)
    assert result.rehearsed_error == pytest.approx(np.sqrt(np.mean(estimates**2)))
    chart = figures(replace(result, units=Units(quantity="difference")), None)["rehearsal"].result
    assert chart.curves[0].y == pytest.approx(2 * estimates, abs=1e-8)


def test_a_run_that_is_too_long_to_rehearse_says_so():
    result = plan(pilot=np.random.default_rng(0).normal(size=100), target=0.1)
    assert np.isnan(result.rehearsed_error) and "rehearsal" not in figures(result, None)
    assert "too long to rehearse" in " ".join(str(result).split())


def test_what_the_search_cannot_allow_for_fails_the_rehearsal():
    """The pilot's cycle keeps step with the states, and the user's own cycle takes its place."""
    pilot = np.random.default_rng(0).normal(size=3000) + 0.4 * (-1.0) ** np.arange(3000)
    assert "failed-rehearsal" in kinds(plan(pilot=pilot, target=0.1, per_visit=1, cycle=(0.1, 50)))


@pytest.mark.parametrize("name", ["two cycles", "wander", "two cycles and wander"])
@pytest.mark.slow
def test_nine_plans_in_ten_are_within_a_factor_1_3_of_their_promise(name):
    ratios, _ = trials(ZEROS[name], 12, seed=1).T
    assert np.sum(ratios > 1.3) <= 1


@pytest.mark.parametrize("name", SIMULATED)
def test_noise_alone_seldom_shows_a_cycle(name):
    record = SIMULATED[name](np.random.default_rng(1))
    assert sum(bool(Pilot.checked(part, 0).trend.cycle) for part in record[:12000].reshape(40, 300)) <= 1


def test_plans_for_white_noise_keep_the_length_that_sigma_gives():
    rng = np.random.default_rng(0)
    results = [plan(pilot=rng.normal(size=1000), target=0.1) for _ in range(20)]
    assert np.mean([result.readings for result in results]) == pytest.approx(100, rel=0.05)
    assert not any("failed-rehearsal" in kinds(result) for result in results)


def test_wandering_noise_asks_for_a_short_skip_and_no_is_an_answer():
    pilot = noise.draw(np.random.default_rng(0), 2000, 1, "1/f")[:, 0]
    asked = plan(pilot=pilot, target=0.1)
    answered = plan(pilot=pilot, target=0.1, no_smoothing=True)
    assert kinds(asked)["smoothed-pilot"].remedy["skip"] <= 6
    assert "smoothed-pilot" not in kinds(answered) and answered.readings == asked.readings


@pytest.mark.parametrize("after", [0.3, 0.6])
def test_noise_that_is_added_after_a_filter_does_not_shorten_it(after):
    rng = np.random.default_rng(0)
    pilot = Case(3000, smoothing=2).pilot(rng) + after * rng.normal(size=3000)  # the filter's own noise is 0.5
    assert Pilot.checked(pilot, 0).smoothing_time == pytest.approx(2, rel=0.25)


@pytest.mark.parametrize("time_constant", [1, 2, 4])
def test_a_real_filter_is_still_measured_behind_a_cycle(time_constant):
    pilot = Case(3000, smoothing=time_constant).pilot(np.random.default_rng(0)) + 20 * np.sin(K[:3000] / 11)
    assert Pilot.checked(pilot, 0).smoothing_time == pytest.approx(time_constant, rel=0.2)
