"""What the experimenter knows beforehand: the noise, the pace and the drift."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from .. import validation
from ..noise import check_colour, spectrum
from ..wording.audience import Option, OptionError
from ..wording.text import term_name
from .drift_terms import Exponential, Power, Term
from .options import PlanOptions
from .pilot import Pilot

MAX_READINGS = 10_000_000
MAX_DEGREE = 12
MAX_SKIP = 10_000
MAX_PER_VISIT = 20 * MAX_SKIP
MAX_TOLERANCE = 0.5
_LARGEST_TERM = 1e100  # times σ; its square must stay within floating point


@dataclass(frozen=True)
class Experiment:
    """The checked inputs. With a `pilot`, `sigma` is its Allan deviation at one reading, and `drift` has its trend."""

    sigma: float
    noise: str
    interval: float
    drift: tuple[float, ...]
    warmup: tuple[float, float] | None
    cycle: tuple[float, float] | None
    tolerance: float = 0.0
    skip: int = 0
    per_visit: int = 1
    pilot: Pilot | None = field(default=None, repr=False, compare=False)
    is_visit_fixed: bool = False  # whether `per_visit` is the user's choice
    has_wander: bool = False  # whether the errors include the slow wander that a rehearsal on the pilot shows

    @classmethod
    def checked(cls, given: PlanOptions) -> "Experiment":
        sigma, noise, pilot, tolerance = given.sigma, given.noise, given.pilot, given.tolerance
        coefficients = tuple(validation.vector("drift", given.drift, empty=True).tolist())
        if len(coefficients) > MAX_DEGREE + 1:
            raise OptionError(
                Option("drift"), f" can have at most {MAX_DEGREE + 1} coefficients; got {len(coefficients)}."
            )
        if validation.positive(Option("tolerance"), tolerance, or_zero=True) > MAX_TOLERANCE:
            raise ValueError(f"tolerance is a fraction of at most {MAX_TOLERANCE}, so 0.1 for 10 %; got {tolerance!r}.")
        interval = validation.positive(Option("interval"), 1 if given.interval is None else given.interval)
        skip, per_visit = validation.whole(Option("skip"), given.skip, 0, MAX_SKIP), given.per_visit
        if (pilot is None) == (sigma is None) or (pilot is not None and noise != "white"):
            raise OptionError(
                "Give either ", Option("sigma"), ", with the kind of noise, or a pilot, which shows both."
            )
        warming = _amplitude_and_time("warmup", "time constant", given.warmup)
        swinging = _amplitude_and_time("cycle", "period", given.cycle)
        record = None
        if pilot is not None:
            record = Pilot.checked(pilot, skip, seeks_cycle=swinging is None, may_smooth=not given.no_smoothing)
            coefficients = _with_trend(coefficients, record.trend.coefficients, interval)
            if record.trend.warmup and warming is None:
                size, readings = record.trend.warmup
                warming = size, readings * interval
            if record.trend.cycle:
                size, readings, doubt = record.trend.cycle
                swinging, tolerance = (size, readings * interval), max(tolerance, doubt)
        experiment = cls(
            sigma=record.sigma if record else validation.positive(Option("sigma"), sigma),
            noise=check_colour(noise),
            interval=interval,
            drift=coefficients,
            warmup=warming,
            cycle=swinging,
            tolerance=float(tolerance),
            skip=skip,
            per_visit=skip + 1 if per_visit is None else _visit_length(per_visit, skip, record),
            pilot=record,
            is_visit_fixed=per_visit is not None,
        )
        for term in experiment.terms:
            if term.size > _LARGEST_TERM:
                raise ValueError(f"The {term.name} is over 1e100 times σ. Check the units of the drift and the times.")
        return experiment

    @property
    def has_visits(self) -> bool:
        """Whether a visit may be longer than one reading."""
        return self.per_visit > 1 or self.pilot is not None

    @property
    def cycle_frequency(self) -> float:
        """The cycle's aliased frequency, from 0 to ½ cycles a reading. The states switch at ½."""
        return abs(math.remainder(self.interval, self.cycle[1])) / self.cycle[1] if self.cycle else 0.0

    @property
    def terms(self) -> list[Term]:
        """The drift's non-zero terms, in units of σ and of visits, so that no physical scale is special."""
        kept = range(self.skip, self.per_visit)
        sizes = [math.prod([abs(a) / self.sigma, *[self.interval] * k]) for k, a in enumerate(self.drift)]
        if self.per_visit > 1:  # the mean of (m·i + r)^k over the kept r
            moments = [float(np.mean(np.arange(float(kept.start), kept.stop) ** k)) for k in range(len(sizes))]
            sizes = [
                self.per_visit**j * sum(sizes[k] * math.comb(k, j) * moments[k - j] for k in range(j, len(sizes)))
                for j in range(len(sizes))
            ]
        terms: list[Term] = [Power(term_name(k, is_noun=True), size, k) for k, size in enumerate(sizes)]
        if self.warmup:
            rate = -min(self.interval / self.warmup[1], 1e3)  # beyond that, it is over within one reading anyway
            terms.append(Exponential("warm-up", self.warmup[0] / self.sigma, rate, self.tolerance, kept))
        if self.cycle:
            # A tolerance is a share of the true frequency, not of its alias.
            frequency = min(self.interval / self.cycle[1], 1e6) if self.tolerance else self.cycle_frequency
            terms.append(
                Exponential("cycle", self.cycle[0] / self.sigma, 2j * math.pi * frequency, self.tolerance, kept)
            )
        return [term for term in terms if term.size]

    def noise_shares(self) -> tuple[float, float]:
        """The covariance of the visits' means, as a multiple of that of white noise plus a multiple of that of `noise`.

        That is exact for a random walk. For 1/f noise it is exact in long runs, and close in short ones.
        """
        m = self.per_visit
        count = m - self.skip
        if self.pilot:
            return (self.pilot.visit_sigma(m, self.skip) / self.pilot.sigma) ** 2, 0.0
        if self.noise == "white":
            return 1 / count, 0.0
        if m == 1:
            return 0.0, 1.0
        harmonics = np.arange(0.5, m) / m
        gains = np.sin(np.pi * harmonics * count) / (count * np.sin(np.pi * harmonics))
        coloured = m if self.noise == "random-walk" else 1
        power = float(gains**2 @ spectrum(harmonics, self.noise)) / m
        return power - coloured * float(spectrum(np.array(0.5), self.noise)), coloured


def _visit_length(per_visit: int, skip: int, pilot: Pilot | None) -> int:
    name = Option("per_visit")
    length = validation.whole(name, per_visit, 1, MAX_PER_VISIT)
    if length <= skip:
        raise OptionError(name, f" counts the skipped readings too, so it must be more than {skip}; got {length}.")
    if pilot and length > pilot.longest_visit:
        raise OptionError(
            name, f" can be at most {pilot.longest_visit:,} with this pilot; got {length:,}. Record a longer pilot."
        )
    return length


def _with_trend(drift: Sequence[float], trend: Sequence[float], interval: float) -> tuple[float, ...]:
    """The drift given, plus a pilot's trend against the reading's index. Their sizes add, so neither can cancel."""
    total = []
    for k, (given, seen) in enumerate(zip_longest(drift, trend, fillvalue=0.0)):
        if given:
            seen = math.copysign(seen, given)
        total.append(given + seen / interval**k)
    return tuple(total)


def checked_amplitude(name: str, value: float) -> float:
    if validation.finite(name, value) < 0:
        raise ValueError(f"{name} must be 0 or greater; got {value!r}. Give its size: the plan allows for either sign.")
    return float(value)


def _amplitude_and_time(name: str, time_name: str, pair: Sequence[float] | None) -> tuple[float, float] | None:
    if pair is None:
        return None
    if np.shape(pair) != (2,):
        raise ValueError(f"{name} must be two numbers, its amplitude and its {time_name}; got {pair!r}.")
    return checked_amplitude(f"{name} amplitude", pair[0]), validation.positive(f"{name} {time_name}", pair[1])
