"""A/B, from a fit of the logarithms."""

import io
import json
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import explorer
from explorer import combine, estimate
from explorer.cli import main
from explorer.wording.result_text import distance_text, value_text


def drifting_gain(n=21, ratio=1.25, noise=1e-3, seed=0):
    """ABAB… of about 80 and 100, whose gain falls by a third."""
    rng, i = np.random.default_rng(seed), np.arange(n)
    return 80 * ratio ** (1 - i % 2) * np.exp(-0.4 * i / n) * (1 + noise * rng.normal(size=n))


def test_it_is_the_least_squares_fit_of_the_logarithms():
    readings, i = drifting_gain(), np.arange(21)
    fit = sm.OLS(np.log(readings), np.column_stack([1 - i % 2, np.ones(21), i])).fit()
    result = estimate(readings, ratio=True)
    assert (result.difference, result.difference_uncertainty) == pytest.approx((fit.params[0], fit.bse[0]))
    assert result.ratio_interval(0.9) == pytest.approx(np.exp(fit.conf_int(0.1)[0]))
    assert result.ratio_uncertainty == pytest.approx(result.ratio * fit.bse[0])


def test_the_interval_covers():
    intervals = (estimate(drifting_gain(9, noise=0.02, seed=seed), ratio=True).ratio_interval() for seed in range(1000))
    assert 0.93 < np.mean([low < 1.25 < high for low, high in intervals]) < 0.97


def test_a_ratio_known_to_a_part_in_a_trillion_keeps_its_digits():
    readings = [29656842.1234, 29624576.6541, 29656842.1235, 29624576.6543, 29656842.1237]
    a, b = sum(map(Fraction, readings[::2])) / 3, sum(map(Fraction, readings[1::2])) / 2
    result = estimate(readings, ratio=True)
    assert result.ratio == pytest.approx(float(a / b), abs=1e-15)
    assert value_text(result).startswith(f"{float(a / b):.13f} ± ")


@pytest.mark.parametrize(
    ("ratio", "noise", "unit"), [(1.25, 1e-3, "%"), (0.97, 1e-5, "‰"), (1.00002, 1e-6, "ppm"), (1 + 3e-8, 1e-9, "ppb")]
)
def test_the_distance_from_one_has_a_fitting_unit(ratio, noise, unit):
    assert distance_text(estimate(drifting_gain(ratio=ratio, noise=noise), ratio=True)).endswith(f" {unit}")


def test_sigma_and_resolution_are_converted():
    readings = [100.0, 50.0] * 4
    assert estimate(readings, 1, sigma=2, ratio=True).difference_uncertainty == pytest.approx(math.hypot(0.01, 0.02))
    rounded = estimate(readings, 1, resolution=1, ratio=True)
    assert rounded.difference_uncertainty == pytest.approx(math.hypot(1 / 100, 1 / 50) / math.sqrt(12))
    assert combine([rounded, rounded]).difference_uncertainty == pytest.approx(rounded.difference_uncertainty)


def test_a_coarse_display_is_found_in_the_readings_own_unit():
    readings = np.round(np.resize([100.45, 50.1], 150) + np.random.default_rng(0).normal(0, 0.15, 150))
    assert estimate(readings, ratio=True).findings[0].remedy == {"resolution": 1.0}


def test_visits_times_and_a_reversed_pair():
    readings, times = np.repeat(drifting_gain(12), 3) * np.resize([0.5, 1, 1], 36), np.arange(36) ** 1.1
    options = {"pattern": "3A3B", "skip": 1, "average_visits": True, "times": times, "pair": "BA"}
    assert estimate(readings, ratio=True, **options).difference == pytest.approx(
        estimate(np.log(readings), **options).difference
    )


def test_runs_of_ratios_are_combined_as_ratios():
    runs = [estimate(drifting_gain(seed=seed), ratio=True) for seed in range(12)]
    combined = combine(runs)
    assert combined.ratio == pytest.approx(1.25, abs=5e-4) and str(combined).startswith("A/B = 1.2")
    assert combined.by_scatter.is_ratio and combined.reversed().ratio == pytest.approx(1 / combined.ratio)
    with pytest.raises(ValueError, match="ratios and some are differences"):
        combine([runs[0], estimate(drifting_gain())])


def test_a_difference_has_no_ratio():
    with pytest.raises(AttributeError, match="ratio=True"):
        estimate(drifting_gain()).ratio_interval()


def test_a_reading_that_is_not_positive_is_named_unless_it_is_left_out(tmp_path, capsys):
    readings = np.where(np.arange(21) == 4, -0.5, drifting_gain())
    with pytest.raises(ValueError, match=r"Index 4 holds −0\.5.*Subtract any offset"):
        estimate(readings, ratio=True)
    assert estimate(readings, ratio=True, exclude=[4]).n == 20
    np.savetxt(file := tmp_path / "run.txt", readings)
    assert (
        main(["analyse", str(file), "--ratio"]) == 2 and "Row 5 holds −0.5, but with --ratio" in capsys.readouterr().err
    )


def test_a_files_ratio_has_no_unit(tmp_path, capsys):
    pd.DataFrame({"reading [mV]": drifting_gain()}).to_csv(file := tmp_path / "run.csv", index=False)
    assert main(["analyse", str(file), "--ratio", "--json", "--report", str(tmp_path / "report.html")]) == 0
    printed, expected = json.loads(capsys.readouterr().out), estimate(drifting_gain(), ratio=True)
    assert (printed["ratio"], printed["unit"]) == (pytest.approx(expected.ratio), "")
    assert printed["ratio_interval"] == pytest.approx(expected.ratio_interval())


def test_a_table_of_ratios():
    readings = np.concatenate([drifting_gain(20), drifting_gain(20, ratio=3)])
    breakdown = explorer.analyse(
        pd.DataFrame({"filter": np.repeat(["B", "V"], 20), "reading": readings}), by="filter", ratio=True
    )
    saved = pd.read_csv(io.BytesIO(breakdown.as_csv()))
    assert saved["A/B"].tolist() == pytest.approx([1.25, 3], rel=2e-3)


@pytest.mark.parametrize("sigma", [1, None])
@pytest.mark.parametrize("n", [201, 2001])
def test_a_weak_noisy_state_biases_nothing_and_shows_no_outliers(n, sigma):
    rng = np.random.default_rng(0)
    results = [estimate(np.resize([100.0, 10], n) + rng.normal(size=n), ratio=True, sigma=sigma) for _ in range(400)]
    assert np.mean([low < 10 < high for low, high in (result.ratio_interval() for result in results)]) > 0.92
    assert np.mean([bool(result.findings) for result in results]) < 0.05


def test_with_sigma_it_is_the_generalised_linear_model_with_a_log_link():
    i = np.arange(201)
    readings = np.resize([100.0, 10], 201) * np.exp(-i / 400) + np.random.default_rng(0).normal(size=201)
    family = sm.families.Gaussian(sm.families.links.Log())
    fit = sm.GLM(readings, np.column_stack([1 - i % 2, np.ones(201), i]), family).fit(scale=1.0)
    result = estimate(readings, ratio=True, sigma=1)
    assert (result.difference, result.difference_uncertainty) == pytest.approx((fit.params[0], fit.bse[0]), rel=1e-4)
    assert result.series.as_read == pytest.approx(readings)
