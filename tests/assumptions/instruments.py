"""Simulated instruments with any mixture of faults, and a user who follows all advice. The benchmarks use them too."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from explorer import estimate, noise
from explorer.fitting.arguments import pattern_states

MOST_ROUNDS = 8


@dataclass(frozen=True)
class Instrument:
    """All sizes are in units of σ, and all times in readings."""

    pattern: str = "AB"
    n: int = 60
    signal: float = 2.0
    is_labelled: bool = True
    lag: float = 0.0  # the time constant with which it follows a switch
    smoothing: float = 0.0  # that of its filter, which smooths the noise too
    kick: float = 0.0  # a transient after each switch, whatever the signal; it fades in 1.5 readings
    shared: float = 0.0
    cycle: float = 0.0
    jump: float = 0.0
    warmup: float = 0.0
    warmup_speed: float = 4.0  # time constants in the run
    wave: float = 0.0  # a slow cycle, of one to two periods in the run
    walk: float = 0.0
    flicker: float = 0.0
    b_noise: float = 1.0
    outliers: int = 0
    stray: float = 0.0  # the amplitude of a drift that only the states after the first two have
    step: float = 0.0  # of the display
    options: tuple = ()  # that its user gives from the start

    def zero(self, rng):
        i = np.arange(self.n)
        zero = rng.uniform(50, 100) + self.warmup * np.exp(-self.warmup_speed * i / self.n)
        if self.wave:
            zero += self.wave * np.sin(2 * np.pi * (rng.uniform(1, 2) * i / self.n + rng.random()))
        if not self.step:  # a drift would sweep the rounding away
            zero += 3 * (i / self.n) ** 2
        zero += self.cycle * np.sin(2 * np.pi * (i / rng.uniform(8, self.n / 2 + 8) + rng.random()))
        zero += self.jump * (i >= rng.integers(self.n // 5, 4 * self.n // 5))
        zero += self.walk * np.cumsum(rng.normal(size=self.n))
        return zero + (self.flicker * noise.draw(rng, self.n, 1, "1/f")[:, 0] if self.flicker else 0)

    def run(self, rng):
        """The true η, and the arguments of `estimate`."""
        states = np.resize(pattern_states(self.pattern), self.n)
        signs = np.where(states == "A", 1.0, -1.0)
        switches = np.diff(signs, prepend=1) / 2
        signal = self.signal * rng.uniform(0.8, 1.2)
        memory = np.exp(-1 / self.lag) if self.lag else 0
        readings = self.zero(rng) + signal * (1 + lfilter([1 - memory], [1, -memory], signs - 1))
        readings += self.kick * lfilter([1], [1, -np.exp(-1 / 1.5)], switches)
        readings += self.shared * rng.normal(size=self.n)[np.cumsum(switches != 0)]
        readings += np.where(signs > 0, 1, self.b_noise) * rng.normal(size=self.n)
        readings += self.stray * ~np.isin(states, ["A", "B"]) * np.cos(5 * np.arange(self.n) / self.n)
        readings[rng.choice(self.n, self.outliers, replace=False)] += rng.choice([-15, 15], self.outliers)
        if self.smoothing:
            kept = np.exp(-1 / self.smoothing)
            readings = readings[0] + lfilter([1 - kept], [1, -kept], readings - readings[0])
        if self.step:
            readings = self.step * np.round(readings / self.step)
        return signal, {"readings": readings, "states": states if self.is_labelled else None, **dict(self.options)}


def follow_advice(arguments, *, one_by_one=False):
    """The result once every remedy has been applied, or only the first, again and again."""
    for _ in range(MOST_ROUNDS):
        result = estimate(**arguments)
        remedies = [finding.remedy for finding in result.findings if finding.remedy]
        if not remedies:
            break
        for remedy in remedies[: 1 if one_by_one else None]:
            arguments = arguments | remedy
    return result


def outcomes(instrument, runs, *, one_by_one=True):
    """The shares of runs that are warned at first; and in the end cover η, are told that they may not, or miss it.

    Then the root-mean-square error in the end, over that at first.
    """
    rng, counts, errors = np.random.default_rng(0), [], []
    for _ in range(runs):
        signal, arguments = instrument.run(rng)
        first = estimate(**arguments)
        result = follow_advice(arguments, one_by_one=one_by_one) if first.warnings else first
        low, high = result.interval()
        covers, is_told = low <= signal <= high, any(not finding.is_note for finding in result.findings)
        counts.append((bool(first.warnings), covers and not is_told, is_told, not covers and not is_told))
        errors.append((first.signal - signal, result.signal - signal))
    before, after = np.linalg.norm(errors, axis=0)
    return *np.mean(counts, axis=0), after / before


AUTO, AVERAGED = ("noise", "auto"), ("average_visits", True)
BRACKETED = ",".join(["A", "B", *(f"A,sample {k}" for k in range(29)), "A"])
SOUND = {
    "ABAB, N = 12": Instrument(n=12, is_labelled=False),
    "ABAB, N = 200, no signal": Instrument(n=200, signal=0, is_labelled=False),
    "ABAB, N = 24, auto": Instrument(n=24, is_labelled=False, options=(AUTO,)),
    "ABBA, N = 40": Instrument("ABBA", 40),
    "ABA, N = 90": Instrument("ABA", 90),
    "16 visits of 6": Instrument("6A6B", 96),
    "20 visits of 10, auto": Instrument("10A10B", 200, options=(AUTO,)),
    "12 visits of 15, τ = 1, 8 skipped": Instrument("15A15B", 180, 5, lag=1, options=(("skip", 8), AVERAGED)),
    "a filter of τ = 3, 6 visits of 60, 20 skipped": Instrument(
        "60A60B", 360, 5, smoothing=3, options=(("skip", 20), AVERAGED, ("sigma", 1))
    ),
    "ABAB, N = 25, p chosen": Instrument(n=25, is_labelled=False, options=(("p", "auto"),)),
    "ABCD, N = 40": Instrument("ABCD", 40),
    "a standard between 30 samples": Instrument(BRACKETED, 61),
    "ABAB, B ten times noisier, N = 200": Instrument(n=200, b_noise=10),
    "a random walk with its σ given, N = 100": Instrument(n=100, walk=0.3, options=(("sigma", 1.01),)),
}
FAULTY = {
    "a cycle of 3σ, N = 100": Instrument(n=100, signal=1, cycle=3, is_labelled=False),
    "a cycle of 2σ, no signal, N = 40": Instrument(n=40, signal=0, cycle=2, is_labelled=False),
    "a jump of 8σ, N = 60": Instrument(jump=8, is_labelled=False),
    "a cycle and outliers, N = 300": Instrument(n=300, cycle=4, outliers=3, is_labelled=False),
    "a warm-up of 200σ with σ given, N = 30": Instrument(n=30, warmup=200, options=(("sigma", 1),)),
    "a quick warm-up of 30σ, N = 24": Instrument(n=24, warmup=30, warmup_speed=10),
    "the same with σ given": Instrument(n=24, warmup=30, warmup_speed=10, options=(("sigma", 1),)),
    "a quick warm-up of 300σ and outliers, N = 80": Instrument(n=80, warmup=300, warmup_speed=10, outliers=2),
    "a wave of 10σ, N = 31": Instrument(n=31, wave=10),
    "a wave of 10σ, 16 visits of 5": Instrument("5A5B", 80, wave=10),
    "a wave of 10σ, a standard between 30 samples": Instrument(BRACKETED, 61, wave=10),
    "ABCD, C and D with a drift of their own, N = 40": Instrument("ABCD", 40, stray=30),
    "τ = 2.5, 12 visits of 10, 5 skipped": Instrument("10A10B", 120, 5, lag=2.5, options=(("skip", 5),)),
    "τ = 1, 8 visits of 12": Instrument("12A12B", 96, 10, lag=1),
    "τ = 4, 30 visits of 30, a walk": Instrument("30A30B", 900, 5, lag=4, walk=0.1),
    "τ = 0.7, ABBA, N = 80": Instrument("ABBA", 80, 5, lag=0.7),
    "τ = 1.5, 20 visits of 4": Instrument("4A4B", 80, 5, lag=1.5),
    "τ = 1.5, 16 visits of 16 that share σ": Instrument("16A16B", 256, 8, lag=1.5, shared=1),
    "τ = 1, unlabelled, 12 visits of 10": Instrument("10A10B", 120, 6, is_labelled=False, lag=1),
    "a kick of 6σ and outliers, 14 visits of 8": Instrument("8A8B", 112, kick=6, outliers=2),
    "outliers in 6 averaged visits of 40": Instrument("40A40B", 240, outliers=4, options=(AVERAGED, ("sigma", 1))),
    "a filter of τ = 2, 6 visits of 50": Instrument("50A50B", 300, 5, smoothing=2),
    "20 visits of 10 that share σ, auto": Instrument("10A10B", 200, shared=1, options=(AUTO,)),
    "unlabelled, 24 visits of 5 that share σ": Instrument("5A5B", 120, 3, is_labelled=False, shared=1),
    "1/f noise, 16 visits of 8": Instrument("8A8B", 128, flicker=1),
    "unlabelled ABBA with outliers, N = 64": Instrument("ABBA", 64, is_labelled=False, outliers=2),
    "ABA, B noisier, a walk, N = 90": Instrument("ABA", 90, b_noise=4, walk=0.5),
    "a display that flickers, N = 80": Instrument(n=80, signal=0.5, step=5, is_labelled=False),
    "a coarse display and τ = 1, 12 visits of 12": Instrument("12A12B", 144, 20, lag=1, step=5),
    "a coarse display, unlabelled ABBA, N = 48": Instrument("ABBA", 48, 12, is_labelled=False, step=5),
}
