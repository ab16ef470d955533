"""The covariance of the differences, and the coefficients of drift shapes."""

import numpy as np
import pytest
import statsmodels.api as sm

import explorer
from explorer import estimate
from explorer.analysis.export import as_dict

STATES = np.resize(list("SXSY"), 60)
WARMTH = np.sin(np.arange(60) / 3)
NOISE = np.random.default_rng(0).normal(size=60)
READINGS = 3.0 * (STATES == "X") + 7.0 * (STATES == "Y") + 2 * WARMTH + 0.1 * np.arange(60) + NOISE
DESIGN = np.column_stack([STATES == "S", STATES == "X", STATES == "Y", WARMTH, np.arange(60)]).astype(float)
PAIRS = np.array([[1, -1, 0, 0, 0], [1, 0, -1, 0, 0], [0, 1, -1, 0, 0]])  # S − X, S − Y, X − Y


def fitted(**options):
    return estimate(READINGS, 2, states=STATES, shapes={"warmth": WARMTH}, **options)


def test_white_noise_agrees_with_statsmodels():
    fit, result = sm.OLS(READINGS, DESIGN).fit(), fitted()
    assert result.covariance == pytest.approx(PAIRS @ fit.cov_params() @ PAIRS.T)
    warmth = result.coefficients["warmth"]
    assert (warmth.value, warmth.uncertainty) == pytest.approx((fit.params[3], fit.bse[3]))


def test_a_sigma_for_each_reading_agrees_with_statsmodels():
    sigma = np.linspace(1, 3, 60)
    fit, result = sm.WLS(READINGS, DESIGN, sigma**-2).fit(cov_type="fixed scale"), fitted(sigma=sigma)
    assert result.covariance == pytest.approx(PAIRS @ fit.cov_params() @ PAIRS.T)
    assert result.coefficients["warmth"].uncertainty == pytest.approx(fit.bse[3])


def test_a_redundant_shape_has_no_coefficient_and_leaves_the_others_theirs():
    result = estimate(READINGS, 2, states=STATES, shapes={"ramp": np.arange(60), "warmth": 1e6 + WARMTH})
    assert list(result.coefficients) == ["warmth"]
    assert result.coefficients["warmth"].value == pytest.approx(fitted().coefficients["warmth"].value)


@pytest.mark.parametrize("options", [{}, {"noise": "auto"}, {"noise": "by-state"}, {"resolution": 2}, {"sigma": 1}])
def test_the_diagonal_is_the_stated_uncertainties(options):
    result = fitted(**options)
    stated = [each.difference_uncertainty for each in result.differences]
    assert np.sqrt(result.covariance.diagonal()) == pytest.approx(stated)
    assert np.linalg.eigvalsh(result.covariance).min() > -1e-12


def test_rounding_is_shared_through_the_standard():
    result = estimate([5, 3, 4] * 4, 1, pattern="SXY", resolution=1)
    assert result.covariance_of(["XS", "YS"]) == pytest.approx(np.array([[2, 1], [1, 2]]) / 12)


@pytest.mark.parametrize("noise", ["auto", "by-state"])
def test_other_noise_gives_the_scatter_of_a_sum(noise):
    rng, states, sums, stated = np.random.default_rng(1), np.resize(list("SXY"), 90), [], []
    for _ in range(400):
        errors = rng.normal(size=90)
        readings = np.cumsum(errors) if noise == "auto" else errors * np.where(states == "S", 4, 1)
        result = estimate(readings, 2, states=states, noise=noise)
        sums.append(result.differences[0].difference + result.differences[1].difference)
        stated.append(result.covariance[:2, :2].sum())
    assert np.sqrt(np.mean(stated)) == pytest.approx(np.std(sums), rel=0.15)


def test_two_states_have_one_variance_and_the_json_has_it_too():
    analysis = explorer.analyse(explorer.analysis.Source("run.txt", "\n".join(map(str, READINGS)).encode()))
    assert as_dict(analysis)["covariance"] == [[pytest.approx(analysis.result.difference_uncertainty**2)]]


def test_very_many_states_are_asked_for_their_pairs():
    states = [label for k in range(1, 121) for label in (0, k)]
    result = estimate(np.resize(NOISE, 240), 2, states=states)
    with pytest.raises(ValueError, match="covariance_of"):
        result.covariance  # noqa: B018
    assert result.covariance_of([(1, 0), (2, 0)]).shape == (2, 2)
