"""Released functions that the package no longer calls, or whose successors differ."""

from collections.abc import Hashable, Iterable
from typing import Any

from numpy.typing import ArrayLike

from .assumptions import checks
from .closed_form import cost_index
from .fitting import arguments
from .fitting.model import Fit
from .fitting.series import Series
from .teaching.scene import SimulatedRun, lost_readings
from .teaching.settings import Settings
from .wording.document import TextTable
from .wording.findings import sentences
from .wording.text import subscript

is_exact = Series.is_exact
Run = SimulatedRun
Table = TextTable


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
    return sentences(checks.about_series(series))


def about_fit(series: Series, fit: Fit, p: int, noise: str) -> Iterable[str]:
    return sentences(checks.about_fit(series, fit, p))


def variance_formula(settings: Settings) -> str:
    """The formula for the estimate's variance that holds for these settings."""
    if settings.noise != "white":
        return "V·Σ·Vᵀ"
    if lost_readings(settings):
        return "σ²·ΣV²"
    k = cost_index(settings.n, settings.p)
    if k < 1:
        return "σ²/N"
    if k == 1:
        return "σ²N/(N²−1)"
    return f"σ²·g{subscript(k)}(N)/N"
