"""The challenge is fair, and its review names what went wrong."""

import numpy as np
import pytest

from explorer import estimate
from explorer.diagnostics import order_test
from explorer.teaching.instrument import BUDGET, Entry, Instrument, review
from explorer.widgets.lessons.lesson8_challenge import pilot_figures

PILOT = 30


def by_the_recipe(instrument):
    s, _ = pilot_figures(instrument.pilot(PILOT))
    n = min(int(1.5 * (s / instrument.target) ** 2), BUDGET - PILOT)
    fits = (estimate(instrument.run(PILOT, n), p) for p in range(2, 9))
    return next(fit for fit in fits if fit.p == 8 or order_test(fit).passed)


def test_the_recipe_works_and_the_plain_average_does_not():
    outcomes = []
    for instrument in map(Instrument.from_seed, range(1, 301)):
        fit = by_the_recipe(instrument)
        low, high = fit.interval()
        plain = estimate(instrument.run(PILOT, 60), 1).signal
        missed = abs(plain - instrument.signal) > 2 * instrument.target
        outcomes.append((low < instrument.signal < high, fit.signal_uncertainty <= instrument.target, missed))
    covered, met, plain_missed = np.mean(outcomes, axis=0)
    assert 0.91 < covered < 0.98 and met > 0.8 and plain_missed > 0.7


@pytest.mark.parametrize(
    ("p", "factors", "words"),
    [
        (4, (1, 1), ()),
        (4, (2, 1), ("Far from the truth", "You stated A − B")),
        (4, (1, 0.5), ("can defend",)),
        (1, (1, 1), ("Too low an order", "The target is missed")),
    ],
)
def test_the_review(p, factors, words):
    instrument = Instrument.from_seed(1, student=1)
    fit = estimate(instrument.run(PILOT, 70), p)
    attempt = Entry(PILOT, 70, p, fit.signal * factors[0], fit.signal_uncertainty * factors[1])
    cautions = " ".join(f"{mark.title} {mark.text}" for mark in review(instrument, attempt) if not mark.is_good)
    assert all(word in cautions for word in words) and bool(cautions) == bool(words)


def test_the_interval_of_a_statement_is_the_fits_own():
    fit = estimate(Instrument.from_seed(1).run(PILOT, 14), 4)
    assert Entry(PILOT, 14, 4, fit.signal, fit.signal_uncertainty).interval == pytest.approx(fit.interval())


@pytest.mark.parametrize("number", [1, 12])
def test_a_class_shares_an_instrument_but_not_its_error(number):
    class_ = [Instrument.from_seed(number, student) for student in range(200)]
    assert len({(own.signal, own.target, own.zero.tobytes()) for own in class_}) == 1
    intervals = np.array([by_the_recipe(own).interval() for own in class_])
    assert 0.89 < np.mean((intervals[:, 0] < class_[0].signal) & (class_[0].signal < intervals[:, 1])) < 0.99
