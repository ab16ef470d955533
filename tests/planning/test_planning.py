import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from explorer import TargetOutOfReachError, monte_carlo, noise, plan, weights
from explorer.planning import compare
from explorer.planning.error_model import bias_and_noise
from explorer.planning.experiment import Experiment
from explorer.planning.options import PlanOptions
from explorer.planning.summary import details

from ..found import found


def direct(v, sigma, drift=(), interval=1.0, noise="white", warmup=None, cycle=None, covariance=noise.covariance):
    """Bias and noise of any weights, straight from the rule."""
    t = np.arange(len(v)) * interval
    bias = sum(abs(a * v @ t**k) for k, a in enumerate(drift))
    if warmup:
        bias += abs(warmup[0] * v @ np.exp(-t / warmup[1]))
    if cycle:
        phase = 2 * np.pi * t / cycle[1]
        bias += cycle[0] * math.hypot(v @ np.cos(phase), v @ np.sin(phase))
    return bias, sigma * math.sqrt(v @ covariance(len(v), noise) @ v)


def random_experiment(rng):
    def sometimes(value):
        return value if rng.random() < 0.5 else None

    return {
        "sigma": 1.0,
        "interval": 10 ** rng.uniform(-0.5, 0.5),
        "noise": str(rng.choice(list(noise.COLOURS))),
        "drift": [rng.normal() * 8.0**-k for k in range(rng.integers(7))],
        "warmup": sometimes((10 ** rng.uniform(0, 2), 10 ** rng.uniform(-1, 3))),
        "cycle": sometimes((10 ** rng.uniform(-1, 1.5), 10 ** rng.uniform(-0.5, 3))),
    }


@pytest.mark.parametrize(
    ("target", "drift", "expected"),
    [
        (0.1, [], (100, 1, 0.1)),
        (0.1, [5, 0.2], (101, 2, 0.0995086)),
        (0.37, [0, 1, 0.5], (8, 3, 0.3622844)),
        (0.37, [0, 0.01, 0.001], (8, 1, 0.3536556)),
    ],
)
@pytest.mark.parametrize(("scale", "interval"), [(1, 1), (1e-9, 3 * 86400), (1e200, 1e-6)])
def test_reference_plans_at_any_physical_scale(target, drift, expected, scale, interval):
    drift = [a * scale / interval**k for k, a in enumerate(drift)]
    result = plan(sigma=scale, target=target * scale, drift=drift, interval=interval)
    assert (result.n, result.p, round(result.error / scale, 7)) == expected


@pytest.mark.parametrize("seed", range(30))
def test_the_search_agrees_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    experiment, target = random_experiment(rng), rng.uniform(0.1, 0.6)
    errors = {
        (n, p): math.hypot(*direct(weights(n, p), **experiment)) for n in range(2, 61) for p in range(1, min(n, 9))
    }
    least = min(errors.values())
    assert plan(max_readings=60, **experiment).error == pytest.approx(least, rel=1e-7)
    if least > target:
        with pytest.raises(TargetOutOfReachError) as caught:
            plan(target=target, max_readings=60, **experiment)
        assert caught.value.best.error == pytest.approx(least, rel=1e-7) and caught.value.best.met is False
        return
    n = min(n for (n, _), error in errors.items() if error <= target)
    there = {p: error for (m, p), error in errors.items() if m == n}
    p = max(p for p, error in there.items() if error < min(there.values()) * (1 + 1e-10))
    result = plan(target=target, **experiment)
    assert (result.n, result.p, result.error) == (n, p, pytest.approx(there[p], rel=1e-7))


@pytest.mark.parametrize("n", [129, 130, 1001, 100_000])
@pytest.mark.parametrize("colour", ["1/f", "random-walk"])
@pytest.mark.parametrize("span", [0.01, 3.99, 4.01, 30, 5000])
def test_closed_forms_hold_for_long_runs(n, colour, span):
    experiment = Experiment.checked(
        PlanOptions(sigma=1, noise=colour, interval=1, drift=(), warmup=(1, n / span), cycle=(1, 2 * np.pi * n / span))
    )
    bias, scatter = bias_and_noise(experiment, np.array([float(n)]))
    for p in (1, 4, 7, 8):
        v, t = weights(n, p), np.arange(n) * span / n
        assert_allclose(bias[p - 1], abs(v @ np.exp(-t)) + abs(v @ np.exp(1j * t)), rtol=1e-6, atol=1e-14)
        assert_allclose(scatter[p - 1] ** 2, noise.weighted_variance(v, colour), rtol=1e-9)


@pytest.mark.parametrize("colour", noise.COLOURS)
def test_the_predicted_error_is_the_simulated_one(colour):
    result = plan(sigma=1, target=0.3, drift=[0, 0.05], noise=colour, max_readings=12)
    estimates = monte_carlo(result.n, result.p, signal=0, drift=[0, 0.05 * (result.n - 1)], noise=colour, trials=40_000)
    assert np.sqrt(np.mean(estimates**2)) == pytest.approx(result.error, rel=0.012)


def test_a_million_readings():
    result = plan(sigma=1, target=0.001, drift=[3, 1, 1e-3])
    assert (result.n, result.p) == (1_000_001, 4)  # odd N, so cancelling the quadratic needs p = 3, and 4 is free


def test_a_cycle_at_the_switching_frequency_is_out_of_reach_and_the_suggested_interval_works():
    with pytest.raises(TargetOutOfReachError, match="The cycle limits it") as caught:
        plan(sigma=1, target=0.1, interval=300, cycle=(2, 600))
    assert caught.value.best.bias == pytest.approx(2)
    assert found(caught.value.best, "cycle-in-step").remedy == {"interval": 600}
    assert plan(sigma=1, target=0.1, interval=600, cycle=(2, 600)).n == 100


def test_a_time_budget_counts_whole_readings():
    assert plan(sigma=1, interval=0.1, max_time=1.2).n == 12
    with pytest.raises(TargetOutOfReachError, match=r"Noise limits it.*12 readings.*about 100"):
        plan(sigma=1, target=0.1, interval=0.1, max_time=1.2)


@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf])
@pytest.mark.parametrize("name", ["sigma", "target", "interval", "max_readings", "max_time", "warmup", "cycle"])
def test_bad_input_names_the_field(name, bad):
    with pytest.raises(ValueError, match=name):
        plan(**{"sigma": 1, "target": 1, name: (1, bad) if name in ("warmup", "cycle") else bad})


@pytest.mark.parametrize("seed", range(8))
def test_alternatives_and_lost_readings_agree_with_brute_force(seed):
    experiment = random_experiment(np.random.default_rng(seed))
    result = plan(max_readings=20 + seed, **experiment)
    comparison, n = compare(result, "abaab"), result.n
    s, powers = (-1.0) ** np.arange(n), np.polynomial.legendre.legvander(np.linspace(-1, 1, n), result.p - 1)
    refits = [np.linalg.pinv(np.column_stack([s, powers]) * (np.arange(n) != i)[:, None])[0] for i in range(n)]
    worst = max(math.hypot(*direct(v, **experiment)) for v in refits)
    assert comparison.recommended.error_if_lost == pytest.approx(worst, rel=1e-6)

    kernels = [[2, -2], [1, -2, 1], [1, -1, -1, 1], np.array([1, -1, -1, 1, -1, 1, 1, -1]) / 2]
    kernels += [[2 / 3, -1, 2 / 3, 2 / 3, -1], [1, -2, 1]]
    for scheme, kernel in zip(comparison.others, kernels, strict=True):
        overlap = scheme is comparison.others[-1]
        starts = range(0, n - len(kernel) + 1, 1 if overlap else len(kernel))
        rows = np.array([np.pad(kernel, (i, n - i - len(kernel))) * (s[i] if overlap else 1) / 4 for i in starts])
        assert (scheme.bias, scheme.uncertainty) == pytest.approx(direct(rows.mean(0), **experiment), abs=1e-9)
        assert scheme.order == next(k for k in range(9) if abs(rows.mean(0) @ np.arange(n) ** k) > 1e-8)
        worst = max(math.hypot(*direct(rows[rows[:, i] == 0].mean(0), **experiment)) for i in range(n))
        assert scheme.error_if_lost == pytest.approx(worst)


def test_the_papers_costs_and_the_naive_standard_error():
    comparison = compare(plan(sigma=1, max_readings=120))
    assert [(round(s.cost, 2), s.state_changes) for s in comparison.others[:3]] == [(0, 119), (0.06, 80), (0, 60)]
    readings = np.random.default_rng(0).normal(size=(4000, 120))
    triplets = np.diff(readings, 2) / 4 * (-1) ** np.arange(118)
    assert np.sqrt(triplets.var(axis=1, ddof=1).mean() / 118) == pytest.approx(comparison.naive_uncertainty, rel=0.01)
    assert triplets.mean(axis=1).std() == pytest.approx(comparison.others[-1].uncertainty, rel=0.04)


def test_it_says_when_abba_wins_and_only_then():
    for drift, wins in (([0, 1], True), ([0, 1, 1], False)):
        result = plan(sigma=1, max_readings=8, drift=drift)
        assert ("ABBA wins" in str(details(result, compare(result)))) == wins
