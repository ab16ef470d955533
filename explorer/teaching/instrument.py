"""The closing challenge: a simulated instrument with secrets, and the review of a result stated for it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..diagnostics import order_test
from ..estimator import Estimate, estimate
from ..filter import weights
from ..fitting.inference import coverage_factor
from ..fitting.model import signs
from ..validation import PLANNED_ORDERS, Array
from ..wording.text import number, plus_minus

BUDGET = 160
SHORTEST_RUN = 12
_LEAST_STATED, _MOST_STATED = 0.8, 1.25  # between these shares of the fit's uncertainty, a statement agrees with it
_SAFE_MARGIN = 1.3  # times the readings needed; a longer run that misses the target is blamed on drift
_WASTEFUL_MARGIN = 2  # times the readings needed


@dataclass(frozen=True, eq=False)
class Instrument:
    """A simulated instrument. Its `zero` and `noise` cover the whole budget: first the pilot, and then the run."""

    signal: float
    sigma: float
    target: float
    drift_name: str
    zero: Array
    noise: Array

    @classmethod
    def from_seed(cls, seed: int, student: int = 0) -> "Instrument":
        """Draws a random instrument. The `seed` fixes everything but the noise, which is each `student`'s own."""
        rng = np.random.default_rng([seed, 2010])
        t = np.arange(BUDGET)

        def either_sign(low: float, high: float) -> float:
            return float(rng.choice([-1, 1]) * rng.uniform(low, high))

        sigma = float(f"{math.exp(rng.uniform(-1, 1)):.2g}")
        shapes = {
            "a bend": either_sign(0.006, 0.012) * t**2,
            "a warm-up": either_sign(80, 140) * np.exp(-t / rng.uniform(25, 45)),
            "a slow cycle": 12 * np.cos(2 * np.pi * (t / rng.uniform(80, 130) + rng.random())),
        }
        name = list(shapes)[rng.integers(len(shapes))]
        slope = math.copysign(rng.uniform(0.6, 1.2), shapes[name][-1] - shapes[name][0])  # or the two might cancel
        zero = sigma * (rng.uniform(20, 60) + slope * t + shapes[name])
        target = float(f"{sigma / math.sqrt(rng.uniform(30, 65)):.2g}")
        signal = round(sigma * either_sign(1, 4), 2)
        noise = sigma * np.random.default_rng([seed, 2010, 1 + student]).normal(size=BUDGET)
        return cls(signal, sigma, target, name, zero, noise)

    def pilot(self, length: int) -> Array:
        """The first readings, all taken in state A."""
        return (self.zero + self.noise)[:length] + self.signal

    def run(self, start: int, n: int) -> Array:
        return (self.zero + self.noise)[start : start + n] + self.signal * signs(n)


@dataclass(frozen=True)
class Entry:
    """What a student hands in: the lengths of the pilot and the run, the order, and the result that they state."""

    pilot: int
    n: int
    p: int
    signal: float
    uncertainty: float

    @property
    def interval(self) -> tuple[float, float]:
        """The 95 % interval that goes with what was stated, by Student's t."""
        reach = coverage_factor(self.n - self.p - 1) * self.uncertainty
        return self.signal - reach, self.signal + reach

    def covers(self, truth: float) -> bool:
        low, high = self.interval
        return low <= truth <= high


class Mark(NamedTuple):
    """One point of the review."""

    title: str
    text: str
    is_good: bool = False


def _truth(instrument: Instrument, entry: Entry) -> Mark:
    off = abs(entry.signal - instrument.signal) / entry.uncertainty
    text = f"Your value is {off:.2f} times your uncertainty from the truth."
    if entry.covers(instrument.signal):
        return Mark("Close to the truth", f"{text} A sound result is beyond 1 about one time in three.", is_good=True)
    return Mark("Far from the truth", f"{text} A sound result is beyond 2 one time in twenty, and seldom beyond 3.")


def _statement(entry: Entry, fit: Estimate) -> Mark:
    u = fit.signal_uncertainty
    own = f"Your fit gave η = {plus_minus(fit.signal, u)}."
    if abs(entry.signal - fit.signal) > u / 2:
        is_doubled = abs(entry.signal - fit.difference) < u
        return Mark("Not the fit's value", f"{own} {'You stated A − B, which is 2η.' if is_doubled else 'State that.'}")
    if not _LEAST_STATED < entry.uncertainty / u < _MOST_STATED:
        return Mark("Not the fit's ±", f"{own} Its standard uncertainty is what these readings can defend.")
    return Mark("An honest statement", f"{own} You stated what it supports.", is_good=True)


def _order(instrument: Instrument, entry: Entry) -> Mark:
    n, p = entry.n, entry.p
    zero = instrument.zero[entry.pilot : entry.pilot + n]
    bias = float(weights(n, p) @ zero)
    scatter = instrument.sigma * float(np.linalg.norm(weights(n, p)))
    text = f"At p = {p} the drift biased η by {number(round(bias, 9), 2)}, beside noise of {number(scatter, 2)}."
    tests = (order_test(estimate(instrument.run(entry.pilot, n), order)) for order in PLANNED_ORDERS)
    passing = [test.p for test in tests if test and test.passed]
    lowest = f" The lowest order that passes the order test is {passing[0]}." if passing else ""
    if abs(bias) > scatter / 2:
        return Mark("Too low an order", f"{text}{lowest}")
    if p not in passing:
        return Mark("The order fails its test", f"{text} That is small, but you could not have known.{lowest}")
    return Mark("The order passes its test", text + lowest if passing[0] < p else text, is_good=True)


def _budget(instrument: Instrument, entry: Entry, fit: Estimate) -> Mark:
    needed = math.ceil((instrument.sigma / instrument.target) ** 2)
    text = (
        f"With σ = {number(instrument.sigma)}, the target of {number(instrument.target)} takes about "
        f"(σ/target)² = {needed} readings. You ran {entry.n}."
    )
    if max(entry.uncertainty, fit.signal_uncertainty) > instrument.target:
        is_short = entry.n < _SAFE_MARGIN * needed
        cause = "Plan with a margin." if is_short else "Drift left in the residuals inflates s."
        return Mark("The target is missed", f"{text} {cause}")
    if entry.n > _WASTEFUL_MARGIN * needed:
        return Mark("The target is met, at a price", text)
    return Mark("The target is met", text, is_good=True)


def review(instrument: Instrument, entry: Entry) -> list[Mark]:
    fit = estimate(instrument.run(entry.pilot, entry.n), entry.p)
    return [
        _truth(instrument, entry),
        _statement(entry, fit),
        _order(instrument, entry),
        _budget(instrument, entry, fit),
    ]
