import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import explorer
from explorer import noise


@pytest.mark.parametrize("colour", noise.COLOURS)
@pytest.mark.parametrize("n", [21, 600])
def test_monte_carlo_agrees_with_the_covariance(colour, n):
    v = explorer.weights(n, 2)
    predicted = 0.25 * v @ noise.covariance(n, colour) @ v
    estimates = explorer.monte_carlo(n, 2, trials=8000, signal=3, drift=[5, 40], sigma=0.5, noise=colour)
    assert 0.25 * noise.weighted_variance(v, colour) == pytest.approx(predicted, rel=1e-9)
    assert estimates.var() == pytest.approx(predicted, rel=4 * np.sqrt(2 / 8000))
    assert abs(estimates.mean() - 3) < 4 * np.sqrt(predicted / 8000)


@pytest.mark.parametrize(("colour", "slope"), [("white", 0), ("1/f", -1), ("random-walk", -2)])
def test_colours_have_their_spectrum_and_a_common_sigma(colour, slope):
    series = explorer.simulate(2**16, signal=0, sigma=2, noise=colour)
    assert np.sqrt(np.mean(np.diff(series) ** 2) / 2) == pytest.approx(2, rel=0.02)
    power = np.abs(np.fft.rfft(series * np.hanning(len(series))))[10:5000] ** 2
    assert np.polyfit(np.log(np.arange(10, 5000)), np.log(power), 1)[0] == pytest.approx(slope, abs=0.08)


def test_the_first_trial_is_the_simulated_run_put_through_the_estimator():
    options = {"signal": 2, "drift": [1, 2, 3, 4], "noise": "1/f", "seed": 7}
    result = explorer.estimate(explorer.simulate(15, **options), 2)
    assert_allclose(explorer.monte_carlo(15, 2, **options)[0], result.signal)


def test_a_seed_fixes_the_noise_and_a_longer_run_extends_it():
    assert_array_equal(explorer.simulate(10, seed=3), explorer.simulate(50, seed=3)[:10])
    assert not np.allclose(explorer.simulate(10, seed=3), explorer.simulate(10, seed=4))
    assert len(np.unique(explorer.monte_carlo(4, 1, trials=30_001))) == 30_001


@pytest.mark.parametrize("bad", [{"sigma": -1}, {"noise": "pink"}, {"drift": [np.inf]}, {"seed": -1}, {"trials": 0}])
def test_bad_input_names_the_field(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        explorer.monte_carlo(5, 2, **bad)
