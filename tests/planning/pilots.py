"""Pilots with faults, each followed by the run that it leads to. The benchmarks use them too."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from explorer import plan

from ..assumptions.instruments import follow_advice

SIGNAL = 3.0
KINDS = {"smoothed-pilot", "coarse-pilot", "pilot-spikes", "pilot-steps", "pilot-warm-up", "spiky-pilot"}


@dataclass(frozen=True)
class Case:
    """Sizes are in units of the noise before any filter, and times in readings."""

    length: int = 1000
    skip: int = 0
    smoothing: float = 0.0
    step: float = 0.0  # of the display
    warmup: float = 0.0
    spike: float = 0.0  # in the pilot alone, as is the jump
    jump: float = 0.0
    target: float = 0.1

    def record(self, rng, levels):
        memory = np.exp(-1 / self.smoothing) if self.smoothing else 0
        inputs = np.append(np.full(50, levels[0]), levels) + rng.normal(size=len(levels) + 50)
        readings = lfilter([1 - memory], [1, -memory], inputs)[50:] + rng.uniform(0, 100)
        readings += self.warmup * np.exp(-np.arange(len(levels)) / (self.length / 12))
        return self.step * np.round(readings / self.step) if self.step else readings

    def pilot(self, rng):
        readings, place = self.record(rng, np.zeros(self.length)), rng.integers(20, self.length - 20)
        readings[place] += self.spike
        readings[place:] += self.jump
        return readings


def planned(case, rng):
    """The plan once its remedies are applied, and the findings that it began with."""
    arguments = {"pilot": case.pilot(rng), "skip": case.skip, "target": case.target}
    result = first = plan(**arguments)
    for finding in first.findings:
        if finding.remedy:
            result = plan(**arguments | finding.remedy)
    return result, {finding.kind for finding in first.findings}


def outcomes(case, count, runs=5):
    """The kinds found in each pilot, each plan's readings, and for each run whether it covers η and is warned."""
    rng, kinds, readings, results = np.random.default_rng(0), [], [], []
    while len(kinds) < count:
        try:
            result, found = planned(case, rng)
        except ValueError:  # a coarse display that never moved
            continue
        kinds.append(found)
        readings.append(result.readings)
        recipe = result.recipe
        options = {"p": recipe.p, "sigma": recipe.sigma, "skip": recipe.skip, "average_visits": recipe.per_visit > 1}
        options["planned_s"] = recipe.planned_s
        for _ in range(runs):
            signal = SIGNAL * rng.uniform(0.5, 1.5)
            is_b = np.arange(result.readings) // result.per_visit % 2
            run = case.record(rng, signal * (1 - 2.0 * is_b))
            estimate = follow_advice({"readings": run, "states": is_b, **options})
            low, high = estimate.interval()
            results.append((low <= signal <= high, bool(estimate.warnings)))
    return kinds, readings, np.array(results)


CASES = {
    "white": (Case(), ""),
    "white, 200 readings, 3 skipped": (Case(200, skip=3), ""),
    "smoothed, τ = 0.5": (Case(2000, smoothing=0.5), "smoothed-pilot"),
    "smoothed, τ = 1": (Case(smoothing=1), "smoothed-pilot"),
    "smoothed, τ = 2": (Case(smoothing=2), "smoothed-pilot"),
    "noise of 0.2 display steps": (Case(step=5), "coarse-pilot"),
    "smoothed, τ = 3, in display steps of σ": (Case(smoothing=3, step=1), "smoothed-pilot"),
    "a spike of 40σ": (Case(spike=40), "pilot-spikes"),
    "a step of 20σ": (Case(jump=20, skip=2), "pilot-steps"),
    "a warm-up of 50σ": (Case(warmup=50, skip=2), "pilot-warm-up"),
    "a warm-up of 50σ, a spike and τ = 1": (Case(600, warmup=50, spike=20, smoothing=1), "pilot-warm-up"),
}
