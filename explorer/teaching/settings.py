"""The explorer view's settings, and the checks on them."""

import math
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any

import numpy as np

from .. import validation
from ..fitting import model
from ..noise import check_colour
from . import link

MAX_READINGS = 200
MAX_ORDER = 10
MAX_DEGREE = 5
DRIFT_PER = ("reading", "run")
SHAPES = ("warmup", "cycle", "step")
LARGEST = 1e100  # squares of the amplitudes must stay within floating point
_SMALLEST_PLAIN, _LARGEST_PLAIN = 0.01, 20  # amplitudes that the sliders can show in a unit of 1


@lru_cache(maxsize=16)
def run_design(n: int, p: int, lost: tuple[int, ...] = ()) -> tuple[model.Design, np.ndarray]:
    """The design matrix of ABAB… without the readings whose numbers are `lost`, and a mask of those that it uses."""
    used = np.ones(n, bool)
    used[[number - 1 for number in lost if number <= n]] = False
    times = None if used.all() else np.flatnonzero(used).astype(float)
    return model.build_design(model.alternating(n)[used], p, times=times), used


def highest_order(n: int, lost: tuple[int, ...] = ()) -> int:
    """The highest p that can be fitted to the remaining readings, or −1 if a state has none left."""
    remaining = set(range(1, n + 1)).difference(lost) if lost else range(1, n + 1)
    highest = min(MAX_ORDER, len(remaining) - 1)
    if len(remaining) == n:
        return highest
    for p in range(highest, 0, -1):
        with suppress(model.InseparableError):
            run_design(n, p, lost)
            return p
    return -1


def _amplitude(name: str, value: Any) -> float:
    value = validation.finite(name, value)
    if value and not 1 / LARGEST <= abs(value) <= LARGEST:
        raise ValueError(f"{name} must be 0, or between 1e-100 and 1e100 in size; got {value!r}.")
    return value


def _nearest_amplitude(value: float) -> float:
    """The nearest value that `_amplitude` accepts."""
    size = min(abs(value), LARGEST) if abs(value) >= 1 / LARGEST else 0.0
    return math.copysign(size, value)


def _pair(name: str, value: Any, meaning: str) -> Any:
    if np.shape(value) != (2,):
        raise ValueError(f"{name} must be two numbers, {meaning}; got {value!r}.")
    return value


def _shape(name: str, value: Any) -> tuple[float, float]:
    size, readings = _pair(name, value, "a size and a number of readings")
    what = f"The number of readings in {name}"
    return _amplitude(name, size), _amplitude(what, validation.positive(what, readings))


def _reading_number(name: str, value: Any) -> int:
    return validation.whole(f"Each reading's number in {name}", value, 1, MAX_READINGS)


@dataclass(frozen=True)
class Settings:
    """Everything that the explorer view shows follows from these values.

    n, p: the number of readings, up to 200, and the order, up to 10.
    signal, sigma, noise, trials, seed: as for `monte_carlo`.
    drift: a_0, a_1, … of z = Σ a_k·x^k.
    drift_per: with "run", x goes from 0 to 1 over the run; with "reading", it counts 0, 1, 2, …
    warmup, cycle, step: more drift, each as its size and, in readings, its time constant, its period, or the
        reading that it follows. The cycle is at its crest at the first reading.
    lost: the numbers, from 1, of readings that are left out.
    outliers: pairs of a reading's number and the amount by which it is off.

    >>> Settings.from_query(Settings(n=9, p=2, lost=(4,)).to_query()).lost
    (4,)
    """

    n: int = 12
    p: int = 3
    signal: float = 1.0
    drift: tuple[float, ...] = (2.0, 8.0, -3.0)
    sigma: float = 0.2
    noise: str = "white"
    trials: int = 10_000
    seed: int = 1
    drift_per: str = "run"
    warmup: tuple[float, float] = (0.0, 5.0)
    cycle: tuple[float, float] = (0.0, 20.0)
    step: tuple[float, float] = (0.0, 5.0)
    lost: tuple[int, ...] = ()
    outliers: tuple[tuple[int, float], ...] = ()

    def __post_init__(self) -> None:
        n = validation.whole("N", self.n, 2, MAX_READINGS)
        drift = validation.vector("drift", self.drift, empty=True).tolist()
        if len(drift) > MAX_DEGREE + 1:
            raise ValueError(f"drift can have at most {MAX_DEGREE + 1} coefficients; got {len(drift)}.")
        lost = tuple(sorted({_reading_number("lost", k) for k in validation.vector("lost", self.lost, empty=True)}))
        highest = highest_order(n, lost)
        if highest < 0:
            raise ValueError("lost must leave a reading of each state.")
        outliers = dict(_pair("Each of outliers", item, "a reading's number and an amount") for item in self.outliers)
        checked = {
            "n": n,
            "p": validation.whole("p", self.p, 0, highest),
            "signal": _amplitude("signal", self.signal),
            "drift": (*(_amplitude("drift", a) for a in drift), *[0.0] * (MAX_DEGREE + 1 - len(drift))),
            "sigma": _amplitude("sigma", validation.positive("sigma", self.sigma, or_zero=True)),
            "noise": check_colour(self.noise),
            "trials": validation.whole("trials", self.trials, 100, 1_000_000),
            "seed": validation.whole("seed", self.seed, 0, 2**32 - 1),
            "drift_per": validation.one_of("drift_per", self.drift_per, DRIFT_PER),
            **{name: _shape(name, getattr(self, name)) for name in SHAPES},
            "lost": lost,
            "outliers": tuple(
                sorted((_reading_number("outliers", k), _amplitude("outliers", a)) for k, a in outliers.items() if a)
            ),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def last_x(self) -> int:
        return self.n - 1 if self.drift_per == "reading" else 1

    def with_drift_per(self, drift_per: str) -> "Settings":
        """Settings with the same drift at this N, to six digits, whose coefficients are per reading or per run."""
        ratio = self.last_x / replace(self, drift_per=drift_per).last_x
        drift = (float(f"{a * ratio**k:.6g}") for k, a in enumerate(self.drift))
        return replace(self, drift_per=drift_per, drift=tuple(map(_nearest_amplitude, drift)))

    @property
    def unit(self) -> float:
        """The power of ten in which sliders can show these amplitudes: 1 unless they are far from it."""
        size = self.sigma or max(map(abs, (self.signal, *self.drift)))
        if size == 0 or _SMALLEST_PLAIN <= size <= _LARGEST_PLAIN:
            return 1.0
        return 10.0 ** math.floor(math.log10(size))

    def to_query(self) -> str:
        """The query string of a link. It names every setting of its version, so it outlives any change of defaults."""
        return link.write_query(vars(self), _DEFAULTS)

    @classmethod
    def from_query(cls, query: str) -> "Settings":
        """The settings in a link's query string; ValueError says what is wrong with a bad one."""
        return cls(**link.read_query(query, _DEFAULTS))


_DEFAULTS = {field.name: field.default for field in fields(Settings)}


def nearest_length(n: int) -> int:
    """Caps N at the longest run that the explorer can show, keeping it odd or even."""
    return min(n, MAX_READINGS - n % 2)
