"""The closing challenge: a simulated instrument with secrets, and the review of a result stated for it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..diagnostics import order_test
from ..estimator import estimate
from ..filter import weights
from ..fitting.model import signs
from ..validation import PLANNED_ORDERS, Array
from ..wording.charts import Chart, Curve, state_curves
from ..wording.document import Block, Caution
from ..wording.text import counted, number, plus_minus

BUDGET = 160
SHORTEST_RUN = 12
_EXPECTED_MISS = 2  # uncertainties; a sound result is within this about 19 times in 20
_LEAST_STATED, _MOST_STATED = 0.8, 1.25  # between these shares of the fit's uncertainty, a statement agrees with it
_SAFE_MARGIN = 1.3  # times the readings needed; a longer run that misses the target is blamed on drift
_WASTEFUL_MARGIN = 2  # times the readings needed


@dataclass(frozen=True, eq=False)
class Instrument:
    """Its zero and its noise run on through the pilot and then the run."""

    signal: float
    sigma: float
    target: float
    drift_name: str
    zero: Array
    noise: Array

    @classmethod
    def from_seed(cls, seed: int, student: int = 0) -> "Instrument":
        """The `seed` fixes everything but the noise, which is each `student`'s own."""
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
        """Left in state A."""
        return (self.zero + self.noise)[:length] + self.signal

    def run(self, start: int, n: int) -> Array:
        return (self.zero + self.noise)[start : start + n] + self.signal * signs(n)


def pilot_figures(readings: Array) -> tuple[float, dict[str, tuple[Any, str]]]:
    """s about a cubic trend, and the pictures."""
    numbers = np.arange(1, len(readings) + 1)
    trend = np.polynomial.Polynomial.fit(numbers, readings, 3)(numbers)
    dof = len(readings) - 4
    s = float(np.linalg.norm(readings - trend)) / math.sqrt(dof)
    return s, {
        "pilot": (
            Chart(
                "reading number",
                "reading",
                [Curve("A", numbers, readings, "A"), Curve("line", numbers, trend, "trend")],
            ),
            f"The instrument was left in state A. Around the trend it scatters by s = {number(s, 2)}, which "
            f"{len(readings)} readings fix to about {100 / math.sqrt(2 * dof):.0f} %.",
        )
    }


@dataclass(frozen=True)
class Attempt:
    pilot: int
    n: int
    p: int
    signal: float
    uncertainty: float


def _truth(instrument: Instrument, attempt: Attempt) -> Block:
    off = abs(attempt.signal - instrument.signal) / attempt.uncertainty
    text = f"Your value is {off:.2f} times your uncertainty from the truth"
    if off <= _EXPECTED_MISS:
        return f"Good: {text.lower()}. A sound result is beyond 1 about one time in three, and seldom beyond 2."
    return Caution(f"{text}. A sound result is beyond 2 about one time in twenty, and beyond 3 very seldom.")


def _statement(instrument: Instrument, attempt: Attempt) -> Block:
    fit = estimate(instrument.run(attempt.pilot, attempt.n), attempt.p)
    u = fit.signal_uncertainty
    own = plus_minus(fit.signal, u)
    if abs(attempt.signal - fit.signal) > u / 2:
        is_doubled = abs(attempt.signal - fit.difference) < u
        advice = "You stated A − B, which is 2η." if is_doubled else "State that."
        return Caution(f"Your fit gave η = {own}. {advice}")
    if not _LEAST_STATED < attempt.uncertainty / u < _MOST_STATED:
        return Caution(f"Your fit gave {own}. Its standard uncertainty is what these readings can defend.")
    return "Good: you stated what your fit supports."


def _order(instrument: Instrument, attempt: Attempt) -> Block:
    n, p = attempt.n, attempt.p
    zero = instrument.zero[attempt.pilot : attempt.pilot + n]
    bias = float(weights(n, p) @ zero)
    scatter = instrument.sigma * float(np.linalg.norm(weights(n, p)))
    text = f"At p = {p} the drift biased η by {number(round(bias, 9), 2)}, beside noise of {number(scatter, 2)}."
    tests = (order_test(estimate(instrument.run(attempt.pilot, n), order)) for order in PLANNED_ORDERS)
    passing = [test.p for test in tests if test and test.passed]
    lowest = f" The lowest order that passes the order test is {passing[0]}." if passing else ""
    if abs(bias) > scatter / 2:
        return Caution(f"{text} That matters: the order is too low.{lowest}")
    if p not in passing:
        return Caution(f"{text} That is small, but you could not have known: this order fails the order test.{lowest}")
    if passing[0] < p:
        text += lowest
    return f"Good: this order passes the order test. {text}"


def _budget(instrument: Instrument, attempt: Attempt) -> Block:
    needed = math.ceil((instrument.sigma / instrument.target) ** 2)
    text = f"With σ = {number(instrument.sigma)} that takes about (σ/target)² = {needed} readings; you ran {attempt.n}."
    fitted = estimate(instrument.run(attempt.pilot, attempt.n), attempt.p).signal_uncertainty
    if max(attempt.uncertainty, fitted) > instrument.target:
        is_short = attempt.n < _SAFE_MARGIN * needed
        cause = "Plan with a margin." if is_short else "Drift left in the residuals inflates s."
        return Caution(f"Your uncertainty misses the target of {number(instrument.target)}. {text} {cause}")
    if attempt.n > _WASTEFUL_MARGIN * needed:
        return Caution(f"Your uncertainty meets the target, but you spent readings freely. {text}")
    spare = counted(BUDGET - attempt.pilot - attempt.n, "reading")
    return f"Good: your uncertainty meets the target of {number(instrument.target)}, with {spare} to spare. {text}"


def review(instrument: Instrument, attempt: Attempt) -> Iterator[Block]:
    for remark in (_truth, _statement, _order, _budget):
        yield remark(instrument, attempt)


def truth_figure(instrument: Instrument, attempt: Attempt) -> dict[str, tuple[Any, str]]:
    zero = instrument.zero[attempt.pilot : attempt.pilot + attempt.n]
    curves = state_curves(instrument.run(attempt.pilot, attempt.n) - zero)
    curves.append(Curve("dashed", [1, attempt.n], [instrument.signal] * 2, "±η"))
    curves.append(Curve("dashed", [1, attempt.n], [-instrument.signal] * 2))
    caption = f"The zero was a slope and {instrument.drift_name}. Without it, only η and the noise are left."
    return {"truth": (Chart("reading number", "reading − true zero", curves), caption)}
