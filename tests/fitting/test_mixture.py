"""noise="auto": stated uncertainties against the scatter that actually occurs."""

import numpy as np
import pytest
from scipy.signal import lfilter

from explorer import estimate

from ..found import kinds
from ..shared_data import FOLDER, needs_shared_data

KINDS = ["white", "1/f", "random walk", "differenced", "AR(1), −0.5"]


def noise_runs(kind, runs, n):
    """Made without the package's own generator."""
    if kind == "GPS record":
        return np.loadtxt(FOLDER / "noise/gps-1pps.txt").reshape(-1, n)[:runs]
    white = np.random.default_rng(0).normal(size=(runs, 4 * n))
    if kind == "1/f":
        return np.fft.irfft(np.fft.rfft(white) / np.sqrt(np.arange(2 * n + 1).clip(1)))[:, :n]
    filters = {"random walk": ([1], [1, -1]), "differenced": ([1, -1], [1]), "AR(1), −0.5": ([1], [1, 0.5])}
    return lfilter(*filters.get(kind, ([1], [1])), white)[:, -n:]


def calibration(runs, noise):
    """Stated uncertainty over actual scatter, and the share of 95 % intervals that cover the truth."""
    results = [estimate(run + 2 * (-1.0) ** np.arange(len(run)), noise=noise) for run in runs]
    ratio = np.sqrt(
        np.mean([r.signal_uncertainty**2 for r in results]) / np.mean([(r.signal - 2) ** 2 for r in results])
    )
    return ratio, np.mean([low < 2 < high for low, high in (r.interval() for r in results)])


@pytest.mark.parametrize("kind", [*KINDS, pytest.param("GPS record", marks=needs_shared_data)])
@pytest.mark.slow
def test_auto_holds_at_a_hundred_readings(kind):
    ratio, coverage = calibration(noise_runs(kind, 1000, 100), "auto")
    assert 0.85 < ratio < 1.2 and coverage >= 0.92


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_auto_holds_in_long_runs(kind):
    ratio, coverage = calibration(noise_runs(kind, 400, 2000), "auto")
    assert 0.85 < ratio < 1.2 and coverage >= 0.92


def test_auto_stays_near_the_paper_for_short_white_runs():
    runs = noise_runs("white", 300, 20)
    ratios = [estimate(run, noise="auto").signal_uncertainty / estimate(run).signal_uncertainty for run in runs]
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("n", [4, 5, 30, 100_000])
def test_auto_weights_give_its_result_and_still_cancel_drift(n):
    readings = noise_runs("random walk", 1, n)[0]
    result = estimate(readings, 2, noise="auto")
    assert result.weights @ readings == pytest.approx(result.signal, abs=1e-9)
    assert estimate(readings + np.linspace(5, 90, n), 2, noise="auto").signal == pytest.approx(result.signal)


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_warns_when_the_noise_is_not_white(kind):
    rate = np.mean(["correlation" in kinds(estimate(run)) for run in noise_runs(kind, 300, 100)])
    assert rate < 0.03 if kind == "white" else rate > 0.9
