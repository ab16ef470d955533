"""What the experimenter knows beforehand: the noise, the pace and the drift."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import validation
from ..noise import check_colour
from ..wording.text import degree_name

MAX_READINGS = 10_000_000
MAX_DEGREE = 12


@dataclass(frozen=True)
class Power:
    """The drift size·i^degree at reading i = 0, 1, …"""

    name: str
    size: float
    degree: int


@dataclass(frozen=True)
class Exponential:
    """The drift size·exp(rate·i). A cycle's rate is imaginary, so that |V·z| is its worst phase."""

    name: str
    size: float
    rate: complex


@dataclass(frozen=True)
class Experiment:
    sigma: float
    noise: str
    interval: float
    drift: tuple[float, ...]
    warmup: tuple[float, float] | None
    cycle: tuple[float, float] | None

    @classmethod
    def checked(
        cls,
        sigma: float,
        noise: str,
        interval: float,
        drift: ArrayLike,
        warmup: Sequence[float] | None,
        cycle: Sequence[float] | None,
    ) -> "Experiment":
        coefficients = tuple(validation.vector("drift", drift, empty=True).tolist())
        if len(coefficients) > MAX_DEGREE + 1:
            raise ValueError(f"drift can have at most {MAX_DEGREE + 1} coefficients; got {len(coefficients)}.")
        experiment = cls(
            validation.positive("sigma", sigma),
            check_colour(noise),
            validation.positive("interval", interval),
            coefficients,
            _amplitude_and_time("warmup", "time constant", warmup),
            _amplitude_and_time("cycle", "period", cycle),
        )
        for term in experiment.terms:
            if term.size > 1e100:
                raise ValueError(f"The {term.name} is over 1e100 times sigma. Check the units of drift and interval.")
        return experiment

    @property
    def cycle_frequency(self) -> float:
        """Cycles a reading, folded into 0 … ½ as the readings see it. The states switch at ½."""
        return abs(math.remainder(self.interval, self.cycle[1])) / self.cycle[1] if self.cycle else 0.0

    @property
    def terms(self) -> list[Power | Exponential]:
        """The drift's non-zero terms, in units of σ and of readings, so that no physical scale is special."""
        terms: list[Power | Exponential] = [
            Power(f"{degree_name(k)} drift", math.prod([abs(a) / self.sigma, *[self.interval] * k]), k)
            for k, a in enumerate(self.drift)
        ]
        if self.warmup:
            rate = -min(self.interval / self.warmup[1], 1e3)  # beyond that, it is over within one reading anyway
            terms.append(Exponential("warm-up", self.warmup[0] / self.sigma, rate))
        if self.cycle:
            terms.append(Exponential("cycle", self.cycle[0] / self.sigma, 2j * math.pi * self.cycle_frequency))
        return [term for term in terms if term.size]


def sampled(term: Power | Exponential, n: int) -> np.ndarray:
    index = np.arange(float(n))
    return term.size * (index**term.degree if isinstance(term, Power) else np.exp(term.rate * index))


def _amplitude_and_time(name: str, time_name: str, pair: Sequence[float] | None) -> tuple[float, float] | None:
    if pair is None:
        return None
    if np.shape(pair) != (2,):
        raise ValueError(f"{name} must be two numbers, its amplitude and its {time_name}; got {pair!r}.")
    return validation.positive(f"{name} amplitude", pair[0], or_zero=True), validation.positive(
        f"{name} {time_name}", pair[1]
    )
