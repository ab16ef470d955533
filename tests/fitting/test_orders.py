"""An order that is chosen from the readings."""

import json

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer import estimate, simulate
from explorer.cli import main

from . import drifts

WARM_UP = simulate(24, seed=3) + 30 * np.exp(-np.arange(24) / 2.3)


@pytest.mark.parametrize("design", drifts.DESIGNS)
@pytest.mark.slow
def test_intervals_cover_and_are_nearly_the_narrowest(design):
    covers, widths, _ = drifts.performance(drifts.DESIGNS[design], 40)
    assert covers.mean() > 0.91  # three standard errors below 95 %; the benchmark measures it closely
    assert np.median(widths) < 1.1


@pytest.mark.parametrize("degree", range(2, 8))
def test_it_takes_one_order_more_than_a_polynomial_needs(degree):
    drift = 100 * np.polynomial.Legendre.basis(degree)(np.linspace(-1, 1, 61))
    assert estimate(simulate(61, seed=1) + drift, "auto").p == degree + 2


def test_the_result_is_that_of_its_order_and_says_that_it_was_chosen():
    chosen = estimate(WARM_UP, "auto")
    fixed = estimate(WARM_UP, chosen.p)
    assert chosen == fixed and chosen.is_order_chosen and not fixed.is_order_chosen
    assert "chosen" in str(chosen) and "chosen" in chosen._repr_html_() and "chosen" not in str(fixed)


@pytest.mark.parametrize(("n", "p"), [(2, 1), (3, 2), (4, 2), (5, 2), (6, 3)])
def test_a_short_run_keeps_its_degrees_of_freedom_but_cancels_a_slope(n, p):
    assert estimate(simulate(n), "auto").p == p


def test_it_stops_at_twelve_and_follows_a_cycle_that_the_next_orders_miss():
    assert estimate(simulate(61) + 30 * np.sin(np.arange(61) / 3.5), "auto").p == 12


def test_each_part_of_a_file_gets_its_own_order(tmp_path, capsys):
    frame = pd.DataFrame({"day": np.repeat([1, 2], 24), "reading": [*simulate(24, seed=3), *WARM_UP]})
    expected = [estimate(readings, "auto").p for readings in (frame.reading[:24], WARM_UP)]
    assert expected[0] < expected[1]
    for option in ("by", "group"):
        parts = explorer.analyse(frame, p="auto", **{option: "day"}).analyses.values()
        assert [part.result.p for part in parts] == expected
    frame.to_csv(path := tmp_path / "run.csv", index=False)
    assert main(["analyse", str(path), "--where", "day=2", "-p", "auto", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["p"], printed["is_order_chosen"]) == (expected[1], True) and "-p auto" in printed["command"]


def test_another_word_is_refused_with_the_right_one():
    with pytest.raises(ValueError, match='or "auto"'):
        estimate(WARM_UP, "best")
