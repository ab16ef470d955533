"""The explorer's numbers, and the sentences about them."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm

from explorer import Settings, estimate, weights
from explorer.noise import covariance
from explorer.teaching import captions, cost_bands, drift_bias, many_runs, pictures, scene
from explorer.teaching.examples import OPENING, PRESETS


def caption(settings):
    return captions.scatter(settings, many_runs.scatter(settings))


def test_the_appendix_formula_is_said_to_hold_exactly_when_it_does():
    for n in range(2, 15):
        for p in range(min(n, 11)):
            holds = np.isclose(weights(n, p) @ weights(n, p), n / (n * n - 1), rtol=1e-12, atol=0)
            assert ("σ²N/(N²−1) gives" in caption(Settings(n, p, trials=100))) == holds
    assert "σ²N/(N²−1) is for white noise" in caption(Settings(9, 2, noise="1/f"))
    assert "σ²N/(N²−1) is for complete runs" in caption(Settings(9, 2, lost=(4,)))


@pytest.mark.parametrize("noise", ["white", "1/f", "random-walk"])
@pytest.mark.parametrize("lost", [(), (2, 7, 40)])
def test_the_exact_variance_at_every_length_is_that_of_the_estimate(noise, lost):
    exact = many_runs.scatter(Settings(51, 3, noise=noise, lost=lost, trials=100)).exact
    assert {5, 6, 51, 199} <= set(exact) and min(exact) == (5 if lost else 4)
    for n, ratio in exact.items():
        v = estimate(np.zeros(n), 3, exclude=[number - 1 for number in lost if number <= n]).weights
        assert ratio == pytest.approx(n * v @ covariance(n, noise) @ v)


def test_dust_reads_as_zero_and_a_tiny_leak_does_not():
    assert drift_bias.leaks(Settings(8, 1, drift=(7, 0.1 + 0.2, -0.3))).bias == 0
    assert drift_bias.leaks(Settings(199, 4, drift=(20, 20, 20, 20, 1e-12))).bias > 0


def test_the_cost_caption_gives_the_right_advice():
    assert "upper edge, and order 4 would cost no more" in captions.costs(cost_bands.costs(Settings(9, 3)))
    assert "With one reading more, the cost falls to 1.55 %" in captions.costs(cost_bands.costs(Settings(9, 3)))
    assert "one reading more" not in captions.costs(cost_bands.costs(Settings(8, 3)))


def test_no_caption_names_a_setting_beyond_the_sliders():
    last = Settings(200, 10)
    text = captions.costs(cost_bands.costs(last)) + captions.order_note(last)
    assert "one reading more" not in text and "11" not in text


@pytest.mark.parametrize(
    ("changes", "verdict", "is_bad"),
    [
        ({}, "No bias. The drift is cancelled.", False),
        ({"p": 1}, "Biased by −0.3 on average. Order 1 is the plain average.", True),
        ({"p": 1, "n": 13}, "No bias. But leftover drift widens the ±.", False),
        ({"p": 1, "drift": (0, 0.002)}, "Almost no bias: −0.001,", False),
        ({"p": 1, "drift": (0, 0.002), "sigma": 0}, "Biased by −0.001 on average.", True),
        ({"outliers": ((1, 10),)}, "Biased by +0.65, if every run has your outliers.", True),
        ({"p": 2, "n": 13}, "No bias. At odd N, order 2 is the plain average.", False),
        ({"n": 13}, "No bias. At odd N, plain cancels a slope too.", False),
        ({"drift": (), "noise": "1/f"}, "No bias. What wanders is noise, not drift.", False),
        ({"cycle": (0.5, 2)}, "Biased by +0.5 on average. The ± does not show it.", True),
        ({"drift": ()}, "No bias. There is no drift to cancel.", False),
    ],
)
def test_the_verdict_names_a_bias_and_says_whether_it_matters(changes, verdict, is_bad):
    s = replace(OPENING, **changes)
    brief = captions.verdict(s, drift_bias.leaks(s))
    assert f"{brief.verdict} {brief.text}".startswith(verdict) and brief.is_bad == is_bad


@pytest.mark.parametrize("p", range(5))
@pytest.mark.parametrize("lost", [(), (1, 6)])
def test_the_run_so_far_is_the_least_squares_fit_of_its_first_readings(p, lost):
    whole = scene.run(Settings(14, p, lost=lost, cycle=(1, 9)))
    estimated = []
    for taken in range(15):
        run = scene.so_far(whole, taken)
        i = np.flatnonzero(whole.used[:taken])
        design = np.column_stack([(-1.0) ** i, np.vander(i, p)])
        if len(i) <= p or np.linalg.matrix_rank(design) <= p:
            assert np.isnan(run.filtered) and np.isnan(run.fitted).all()
        elif not np.isnan(run.filtered):
            signal, *zero = np.linalg.lstsq(design, whole.readings[i])[0]
            assert run.filtered == pytest.approx(signal)
            assert run.fitted[i] == pytest.approx(design[:, 1:] @ zero)
            assert np.isnan(np.delete(run.fitted, i)).all()
            estimated.append(taken)
    assert set(range(p + 1 + len(lost), 15)) <= set(estimated)


def test_points_lie_on_the_edges_of_their_band():
    band = cost_bands.band(3)
    for n, cost in zip(band.n, band.cost, strict=True):
        edge = band.lower if (n - 3) % 2 else band.upper
        assert np.exp(np.interp(np.log(n), np.log(band.smooth_n), np.log(edge))) == pytest.approx(cost, rel=1e-3)


@pytest.mark.parametrize("n", [2, 12, 200])
def test_a_drift_per_reading_biases_the_plain_average_alike_at_every_even_n(n):
    assert drift_bias.leaks(replace(OPENING, n=n, p=1)).plain_bias == pytest.approx(-0.6 / 2)
    assert drift_bias.leaks(Settings(n, 1, drift=(0, 6))).plain_bias == pytest.approx(-3 / (n - 1))


def test_writing_the_drift_the_other_way_keeps_its_curve():
    other = Settings().with_drift_per("reading")
    assert scene.drift_curve(other) == pytest.approx(scene.drift_curve(Settings()), rel=1e-5)


def test_the_shapes_are_what_their_names_say():
    shapes = {"warmup": (8, 1 / np.log(2)), "cycle": (2, 4), "step": (3, 2)}
    curves = [scene.drift_curve(Settings(4, 1, drift=(), **{name: value})) for name, value in shapes.items()]
    assert np.array(curves) == pytest.approx(np.array([[8, 4, 2, 1], [2, 0, -2, 0], [0, 0, 3, 3]]), abs=1e-14)


def test_the_plain_average_is_half_the_difference_of_the_means():
    run = scene.run(Settings(3, 2))
    first, second, third = run.readings
    assert run.plain == pytest.approx(((first + third) / 2 - second) / 2)


def test_lost_readings_and_outliers_give_what_the_library_gives():
    rng = np.random.default_rng(5)
    for _ in range(30):
        n = int(rng.integers(14, 60))
        lost, moved = np.split(rng.choice(n, 4, replace=False) + 1, [3])
        s = Settings(n, rng.integers(5), lost=lost, outliers=[(moved[0], 7)], cycle=(2, 9), noise="1/f")
        run, quiet = scene.run(s), scene.run(replace(s, sigma=0))
        result = estimate(run.readings, s.p, exclude=lost - 1)
        assert (run.filtered, run.uncertainty) == pytest.approx((result.signal, result.signal_uncertainty))
        assert scene.weights(s) == pytest.approx(result.weights)
        assert (drift_bias.leaks(s).bias, drift_bias.leaks(s).plain_bias) == pytest.approx(
            (quiet.filtered - 1, quiet.plain - 1)
        )
        predicted = s.sigma**2 * result.weights @ covariance(n, "1/f") @ result.weights
        assert many_runs.scatter(replace(s, trials=100)).predicted_variance == pytest.approx(predicted)


@pytest.mark.parametrize("changes", [{}, {"p": 1, "drift": (0, 0.03, 0.004), "n": 41}, {"noise": "1/f", "lost": (3,)}])
def test_the_coverage_is_that_of_statsmodels_intervals(changes):
    s = replace(OPENING, **changes)
    run, i = scene.run(replace(s, sigma=0)), np.arange(s.n)
    design = np.column_stack([(-1.0) ** i, np.vander(i / s.n, s.p)])[run.used]
    runs = np.random.default_rng(2).multivariate_normal(run.readings, s.sigma**2 * covariance(s.n, s.noise), 1500)
    low, high = np.transpose([sm.OLS(u[run.used], design).fit().conf_int()[0] for u in runs])
    covered = np.mean((low < 1) & (high > 1))
    assert many_runs.scatter(s).coverage == pytest.approx(
        covered, abs=3.5 * np.sqrt(covered * (1 - covered) / 1500) + 1e-3
    )


@pytest.mark.parametrize(
    ("n", "p", "lost", "words", "free"),
    [
        (12, 2, (), "offset, slope and bend", "bend"),
        (13, 2, (), "offset and slope", ""),
        (12, 2, (4,), "offset and slope", ""),
    ],
)
def test_every_panel_says_the_same_of_what_is_cancelled(n, p, lost, words, free):
    s = Settings(n, p, lost=lost)
    assert f" {words}." in captions.leaks(s, drift_bias.leaks(s))
    assert captions.order_note(s).endswith(f"the {free} cancels too." if free else f" {words}.")


def test_under_coloured_noise_the_cost_is_said_to_be_for_white():
    assert "That is for white noise" in captions.costs(cost_bands.costs(Settings(100)), "1/f")


def test_the_note_on_coloured_noise_says_why_it_seems_to_beat_white():
    white, *coloured = (
        many_runs.scatter(Settings(40, noise=noise)).variance for noise in ("white", "1/f", "random-walk")
    )
    assert max(coloured) < white and "scatters less" in captions.noise_note(Settings(noise="1/f"))


def test_no_order_is_promised_to_help_against_a_cycle_of_period_2():
    assert captions.readings_brief(replace(OPENING, cycle=(1, 2))).text.startswith("No order can follow")
    assert "too stiff" in captions.readings_brief(replace(OPENING, cycle=(3, 8))).text


def test_it_is_said_wherever_the_filter_is_the_plain_average():
    for n in range(2, 12):
        for p in range(min(n, 5)):
            s, i = replace(OPENING, n=n, p=p, trials=100), np.arange(n)
            plain = np.where(i % 2, -0.5 / (n // 2), 0.5 / (n - n // 2))
            said = captions.verdict(s, drift_bias.leaks(s)).text.endswith("is the plain average.")
            assert said == np.allclose(weights(n, p), plain)


def test_the_examples_share_one_unit_and_only_the_two_classics_are_the_plain_average():
    assert {s.drift_per for s in PRESETS.values()} == {"reading"}
    same = [
        name
        for name, s in PRESETS.items()
        if abs(drift_bias.leaks(s).bias - drift_bias.leaks(s).plain_bias) < s.sigma / 4
    ]
    assert same == ["The paper's example", "ABA"]


@pytest.mark.parametrize("row", [0, 1, 2, 3, 4, drift_bias.SIGNAL, drift_bias.OWN])
@pytest.mark.parametrize("lost", [(), (4,)])
def test_the_running_sums_end_at_what_a_fit_makes_of_the_row(row, lost):
    s, i = replace(OPENING, drift=(2, 0.6, 0, 0.01), lost=lost), np.arange(12)
    values = (
        {drift_bias.SIGNAL: (-1.0) ** i, drift_bias.OWN: 2 + 0.6 * i + 0.01 * i**3}[row]
        if isinstance(row, str)
        else i**row
    )
    grid, _ = pictures.cancelling(s, row)
    used = ~np.isin(i + 1, lost)
    for chart, p in zip(grid.rows[-1], (1, 3), strict=True):
        expected = sm.OLS(values[used], np.column_stack([(-1.0) ** i, np.vander(i, p)])[used]).fit().params[0]
        steps, end = (next(curve for curve in chart.curves if curve.look == look) for look in ("thin", "end"))
        assert [steps.y[-1], end.y[0]] == pytest.approx([expected] * 2, abs=1e-9)
        assert (end.meaning == "error") == (row != drift_bias.SIGNAL and abs(expected) > 1e-9)


@pytest.mark.parametrize(("p", "noise"), [(2, "white"), (5, "white"), (3, "random-walk")])
def test_the_variance_is_simulated_at_every_length_in_view(p, noise):
    s = Settings(25, p, noise=noise)
    simulated = many_runs.simulated_variances(s, 30)
    exact = [weights(n, p) @ covariance(n, noise) @ weights(n, p) for n in simulated]
    assert list(simulated) == list(range(p + 1, 31))
    assert list(simulated.values()) == pytest.approx(exact, rel=4 * np.sqrt(2 / s.trials))
    assert simulated != many_runs.simulated_variances(replace(s, seed=2), 30)
    # Another length, σ or drift needs no new simulation.
    assert simulated is many_runs.simulated_variances(replace(s, n=26, sigma=3, drift=(1,)), 30)
