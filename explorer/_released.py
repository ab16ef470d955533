"""Functions of 0.1.0 whose successors take other arguments, or give findings in place of sentences."""

from collections.abc import Hashable, Iterable
from typing import Any

from numpy.typing import ArrayLike

from .fitting import arguments, assumptions
from .fitting.model import Fit
from .fitting.series import Series
from .wording.findings import sentences

is_exact = Series.is_exact


def build_series(
    readings: ArrayLike,
    states: Iterable[Hashable] | None,
    times: ArrayLike | None,
    pair: Any,
    sigma: Any,
    shapes: Any,
    exclude: Iterable[int],
    pattern: str | None = None,
    skip: int = 0,
    resolution: float | None = None,
) -> tuple[Series, tuple[int, int], list[str]]:
    given = arguments.Arguments(states, pattern, times, pair, sigma, shapes, exclude, skip, resolution)
    series, codes, findings = arguments.build_series(readings, given)
    return series, codes, list(sentences(findings))


def about_series(series: Series, average_visits: bool = False) -> Iterable[str]:
    return sentences(assumptions.about_series(series))


def about_fit(series: Series, fit: Fit, p: int, noise: str) -> Iterable[str]:
    return sentences(assumptions.about_fit(series, fit, p))
