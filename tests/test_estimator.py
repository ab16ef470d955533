import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from explorer import estimate, simulate

from .found import found, kinds


@pytest.mark.parametrize(("n", "p"), [(2, 1), (3, 2), (4, 3), (9, 2), (10, 3)])
def test_default_order(n, p):
    assert estimate(np.arange(n)).p == p


def test_no_degrees_of_freedom_gives_a_warning_and_no_uncertainty():
    result = estimate([11, 10, 13], 2)
    assert (result.signal, result.difference) == pytest.approx((1, 2))
    assert math.isnan(result.signal_uncertainty) and kinds(result) == ["no-freedom"]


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


def statsmodels_fit(readings, states, p, times, pair, shapes=(), sigma=1.0):
    """The difference, its uncertainty and the fit, with a level for each state."""
    used = ~np.isnan(readings)
    labels = list(dict.fromkeys(states))
    x = (times - times.mean()) / np.ptp(times)
    columns = np.column_stack([*(np.equal(states, label) for label in labels), *(x**k for k in range(1, p)), *shapes])
    fit = sm.WLS(readings[used], columns[used].astype(float), (np.ones(len(x)) / sigma**2)[used]).fit()
    contrast = np.zeros(columns.shape[1])
    contrast[[labels.index(label) for label in pair]] = 1, -1
    return fit.t_test(contrast), fit


@pytest.mark.parametrize("seed", range(20))
def test_any_design_agrees_with_statsmodels(seed):
    rng = np.random.default_rng(seed)
    n, p = rng.integers(30, 80), rng.integers(1, 6)
    states = rng.choice(list("wxyz")[: 2 + seed % 3], n)
    times, temperature = np.cumsum(rng.uniform(1, 100, n)), 293 + rng.normal(size=n)
    readings = rng.normal(size=n) + temperature
    readings[rng.choice(n, 3)] = np.nan
    options = {"states": states, "times": 1.7e9 + times, "pair": "xw", "shapes": {"T": temperature}}
    result = estimate(readings, p, **options)
    test, fit = statsmodels_fit(readings, states, p, times, "xw", [temperature - 293])
    assert (result.difference, result.difference_uncertainty) == pytest.approx((test.effect[0], test.sd.item()))
    assert result.difference_interval(0.9) == pytest.approx(test.conf_int(0.1)[0])
    assert (result.dof, result.s**2) == pytest.approx((fit.df_resid, fit.scale))
    assert result.weights @ np.nan_to_num(readings) == pytest.approx(result.signal)
    assert result.residuals[~np.isnan(readings)] == pytest.approx(fit.resid, abs=1e-7)

    sigma = rng.uniform(0.5, 3, n)
    result = estimate(readings, p, sigma=sigma, **options)
    test, fit = statsmodels_fit(readings, states, p, times, "xw", [temperature - 293], sigma)
    uncertainty = test.sd.item() / np.sqrt(fit.scale)
    assert (result.difference, result.difference_uncertainty) == pytest.approx((test.effect[0], uncertainty))
    assert result.difference_interval()[1] == pytest.approx(result.difference + 1.959964 * uncertainty)


def test_a_missing_or_excluded_reading_keeps_its_place():
    readings = simulate(11, drift=[3, 50], sigma=0)
    assert estimate(readings, 2, exclude=[0, 3]).signal == pytest.approx(1)
    assert estimate(
        np.ma.masked_array(readings + 99 * (np.arange(11) == 4), np.arange(11) == 4)
    ).signal == pytest.approx(1)


def test_all_kinds_of_times_agree():
    seconds = np.array([0, 60, 130, 3500, 3700, 7300, 7400])
    readings = simulate(7) + seconds / 100
    stamps = np.datetime64("2025-03-30T00:00:00") + seconds
    zoned = pd.Series(stamps).dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin")  # the clocks change here
    kinds = [stamps, stamps.tolist(), stamps.astype(str), stamps.astype("M8[ns]").astype(np.int64), zoned]
    for times in [*kinds, list(zoned.dt.to_pydatetime()), stamps - stamps[0]]:
        assert estimate(readings, times=times).signal == pytest.approx(estimate(readings, times=seconds).signal)


@pytest.mark.parametrize(("offset", "scale"), [(2.0**33, 1), (0, 1e-200), (0, 1e200)])
def test_offset_and_scale_cost_no_digits(offset, scale):
    readings = np.round(1024 * simulate(30)) / 1024
    plain, moved = estimate(readings), estimate(offset + scale * readings)
    assert (moved.signal / scale, moved.s / scale) == pytest.approx((plain.signal, plain.s), rel=1e-13)


def test_b_first_is_said_and_pair_turns_it_round():
    readings = [1, 3.1, 3, 1, 1.1, 3]
    assert estimate(readings, 1, states="BAABBA").pair == ("B", "A")
    assert "b-first" in kinds(estimate(readings, 1, states="BAABBA"))
    assert estimate(readings, 1, states="BAABBA", pair="AB").difference == pytest.approx(2)


def test_the_default_order_drops_until_the_pattern_allows_it():
    assert estimate([1, 0, 0, 1], states="ABBA").p == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"states": "AAAAAA"}, "two states"),
        ({"exclude": [1, 3, 5]}, "B is never read"),
        ({"p": 6}, "Too few readings"),
        ({"p": 2, "times": [0, 1, 0, 1, 0, 1]}, "cannot be separated"),
        ({"p": 2, "times": [5] * 6}, "distinct times"),
        ({"shapes": {"switch": [1, 0] * 3}}, "cannot be separated"),
        ({"states": "ABA"}, "one entry for each"),
        ({"pair": "AC"}, "out of A, B"),
        ({"times": [0, 1, 2, np.nan, 4, 5]}, "index 3"),
        ({"sigma": [1, 1, 0, 1, 1, 1]}, "greater than 0"),
        ({"sigma": 1, "noise": "auto"}, "give no sigma"),
        ({"exclude": [6]}, "from 0 to 5"),
    ],
)
def test_impossible_designs_are_refused_with_the_reason(options, message):
    with pytest.raises(ValueError, match=message):
        estimate(simulate(6), **options)


def test_a_redundant_shape_is_ignored_aloud():
    result = estimate(simulate(9), shapes={"ramp": np.arange(9)})
    assert result.difference_uncertainty == pytest.approx(estimate(simulate(9)).difference_uncertainty)
    assert found(result, "redundant-shape").figures["name"] == "ramp"


def test_visits_are_averaged_and_a_lost_visit_does_not_join_its_neighbours():
    readings, states = np.random.default_rng(0).normal(size=(9, 4)), np.repeat(list("ABABABABA"), 4)
    readings[3] = np.nan
    readings += 3 * np.random.default_rng(1).normal(size=(9, 1))
    assert "shared-error" in kinds(estimate(readings.ravel(), states=states))
    result, expected = estimate(readings.ravel(), states=states, average_visits=True), estimate(readings.mean(axis=1))
    assert (result.n, result.signal, result.s) == pytest.approx((8, expected.signal, expected.s))
