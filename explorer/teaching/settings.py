"""The explorer view's settings, its presets, and the link that stores them."""

import math
from dataclasses import dataclass, fields
from typing import Any
from urllib.parse import parse_qsl, urlencode

from .. import validation
from ..noise import check_colour

MAX_READINGS = 200
MAX_ORDER = 10
MAX_DEGREE = 5
LINK_VERSION = "1"
_LARGEST = 1e100  # squares of the amplitudes must stay within floating point
_FOREIGN_KEYS = ("token", "theme", "template", "fbclid", "gclid")  # added by servers and mail programs


@dataclass(frozen=True)
class Settings:
    """Everything that the explorer view shows follows from these values.

    `drift` holds a_0, a_1, … of z = Σ a_k·x^k, where x runs from 0 to 1 over the run.
    """

    n: int = 12
    p: int = 3
    signal: float = 1.0
    drift: tuple[float, ...] = (2.0, 8.0, -3.0)
    sigma: float = 0.2
    noise: str = "white"
    trials: int = 10_000
    seed: int = 1

    def __post_init__(self) -> None:
        n = validation.whole("N", self.n, 2, MAX_READINGS)
        drift = validation.vector("drift", self.drift, empty=True).tolist()
        if len(drift) > MAX_DEGREE + 1:
            raise ValueError(f"drift can have at most {MAX_DEGREE + 1} coefficients; got {len(drift)}.")
        checked = {
            "n": n,
            "p": validation.whole("p", self.p, 0, min(MAX_ORDER, n - 1)),
            "signal": validation.finite("signal", self.signal),
            "drift": (*drift, *[0.0] * (MAX_DEGREE + 1 - len(drift))),
            "sigma": validation.positive("sigma", self.sigma, or_zero=True),
            "noise": check_colour(self.noise),
            "trials": validation.whole("trials", self.trials, 100, 1_000_000),
            "seed": validation.whole("seed", self.seed, 0, 2**32 - 1),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if any(a and not 1 / _LARGEST <= abs(a) <= _LARGEST for a in (self.signal, self.sigma, *drift)):
            raise ValueError("signal, sigma and drift must each be 0, or between 1e-100 and 1e100 in size.")

    @property
    def unit(self) -> float:
        """The power of ten in which sliders can show these amplitudes: 1 unless they are far from it."""
        size = self.sigma or max(map(abs, (self.signal, *self.drift))) or 1.0
        return 1.0 if 0.01 <= size <= 20 else 10.0 ** math.floor(math.log10(size))

    def to_query(self) -> str:
        """The query string of a link. It names every setting, so it outlives any change of defaults."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values["drift"] = ",".join(repr(a).removesuffix(".0") for a in self.drift)
        return urlencode({"v": LINK_VERSION, **values}, safe=",/")

    @classmethod
    def from_query(cls, query: str) -> "Settings":
        """The settings in a link's query string; ValueError says what is wrong with a bad one."""
        values: dict[str, Any] = {}
        for key, text in parse_qsl(query, keep_blank_values=True):
            if key in _FOREIGN_KEYS or key.startswith("utm_"):
                continue
            if key in values:
                raise ValueError(f"{key} is given twice.")
            values[key] = _parse(key, text)
        if values.pop("v", LINK_VERSION) != LINK_VERSION:
            raise ValueError("It was made by another version; upgrade aba-explorer to open it.")
        return cls(**values)


def nearest_length(n: int) -> int:
    """N if the explorer can show it, or else the longest run that it can with N's parity."""
    return min(n, MAX_READINGS - n % 2)


def _parse(key: str, text: str) -> Any:
    if key in ("v", "noise"):
        return text
    if key not in {field.name for field in fields(Settings)}:
        raise ValueError(f"There is no setting called {key[:40]!r}.")
    try:
        return tuple(map(float, text.split(",") if text else ())) if key == "drift" else float(text)
    except ValueError:
        raise ValueError(f"{key} must be a number; got {text[:40]!r}.") from None


PRESETS = {
    "Curved drift, cancelled": Settings(),
    "The appendix's example": Settings(n=5, p=2, drift=(1, 8, 16)),  # the readings 1, 4, 9, 16, 25
    "ABA": Settings(n=3, p=2, drift=(2, 6)),
    "Drift that the order misses": Settings(n=9, p=2, drift=(0, -10, 20)),
    "No filter": Settings(n=12, p=0, drift=(0, 8)),
    "1/f noise": Settings(n=100, p=3, drift=(), sigma=1, noise="1/f"),
}
