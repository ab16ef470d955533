"""The planner looks at a pilot before it believes it."""

import numpy as np
import pytest
from scipy import stats

from explorer import plan
from explorer.planning.figures import figures
from explorer.planning.pilot import Pilot

from .pilots import CASES, KINDS, Case, outcomes
from .records import SIMULATED

PILOTS, RUNS = 20, 5
WHITE = np.random.default_rng(0).normal(size=600)


def found(readings, **options):
    result = plan(pilot=readings, target=0.1, **options)
    return result, {finding.kind: finding for finding in result.findings if finding.kind in KINDS}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_each_fault_is_named_and_the_planned_runs_cover(name):
    case, kind = CASES[name]
    kinds, _, runs = outcomes(case, PILOTS, RUNS)
    if kind:
        assert np.mean([kind in own for own in kinds]) > 0.8
    else:
        assert np.mean([bool(own & KINDS) for own in kinds]) <= 0.1
    assert np.sum(~runs[:, 0] & ~runs[:, 1]) <= stats.binom.ppf(0.995, PILOTS * RUNS, 0.08)


@pytest.mark.parametrize("name", SIMULATED)
def test_sound_noise_of_any_kind_seldom_shows_an_event_or_a_warm_up(name):
    record = SIMULATED[name](np.random.default_rng(0))
    pilots = [Pilot.checked(part, 0) for part in record[:12000].reshape(40, 300)]
    assert sum(bool(p.events.spikes or p.events.steps or p.trend.warmup or p.display_step) for p in pilots) <= 2


def test_a_spike_and_a_step_are_placed_and_marked_and_cost_no_readings():
    readings = np.append([np.nan] * 3, WHITE)
    readings[103] += 40
    readings[403:] -= 25
    result, findings = found(readings)
    assert (findings["pilot-spikes"].indices, findings["pilot-steps"].indices) == ((103,), (403,))
    assert result.readings == pytest.approx(found(WHITE)[0].readings, rel=0.1)
    chart, caption, _ = figures(result, None)["pilot"]
    assert [list(curve.x) for curve in chart.curves[-2:]] == [[100], [400]] and "spike" in caption


def test_spikes_that_are_counted_as_noise_are_still_named():
    readings = WHITE + 20 * (np.arange(600) % 50 == 7)
    assert found(readings)[1]["spiky-pilot"].figures == {"count": 12}


def test_a_gap_in_a_steep_drift_is_no_step():
    readings = WHITE + 30 * np.arange(600)
    readings[200:205] = np.nan
    assert not found(readings)[1]


def test_a_warm_up_is_measured_and_planned_for():
    result, findings = found(WHITE + 50 * np.exp(-np.arange(600) / 40), interval=2)
    assert result.experiment.warmup == pytest.approx((50, 80), rel=0.05)
    assert findings["pilot-warm-up"].is_note


def test_smoothing_is_a_question_that_a_skip_answers():
    readings = Case(4000, smoothing=1).pilot(np.random.default_rng(0))
    finding = found(readings)[1]["smoothed-pilot"]
    assert finding.figures["time_constant"] == pytest.approx(1, rel=0.15)
    result, findings = found(readings, **finding.remedy)
    assert not findings and result.per_visit > 2 * finding.remedy["skip"]


@pytest.mark.parametrize(("sigma", "is_coarse"), [(0.2, True), (0.4, True), (0.7, False), (3, False)])
def test_a_display_is_coarse_below_half_a_step_of_noise(sigma, is_coarse):
    assert ("coarse-pilot" in found(np.round(0.3 + sigma * WHITE))[1]) == is_coarse


def test_a_visit_may_be_fixed():
    result = plan(sigma=1, target=0.1, skip=2, per_visit=6)
    # Each visit's mean is of four readings.
    assert result.per_visit == 6 and result.n == plan(sigma=0.5, target=0.1).n
    assert plan(sigma=1, target=0.1, per_visit=5).readings == 100
    assert found(WHITE, per_visit=12)[0].per_visit == 12
    with pytest.raises(ValueError, match="per_visit counts the skipped readings too"):
        plan(sigma=1, target=0.1, skip=6, per_visit=6)
    with pytest.raises(ValueError, match="at most 75 with this pilot"):
        found(WHITE, per_visit=100)
