"""The warnings that come with an estimate: signs that its uncertainty may not hold."""

import math
from collections.abc import Iterator

import numpy as np

from ..wording.text import listed, number
from .model import Fit
from .series import Series


def about_series(series: Series, average_visits: bool) -> Iterator[str]:
    if series.sequence is not None:
        longest = np.diff(series.visit_starts(), append=len(series)).max()
        if longest > 2 and not average_visits:
            yield (
                f"Visits to a state are up to {longest:,} readings long. Readings in one visit share its error, so "
                "this uncertainty may be several times too small. Fit their means (--average-visits)."
            )
        counts = np.bincount(series.codes)
        if counts.min() == 1 and counts.max() > 2:
            once = [label for label, count in zip(series.labels, counts, strict=True) if count == 1]
            yield f"Read only once: state {listed(once)}. Check the labels for a slip."
    if series.times is not None and (backwards := np.diff(series.times) < 0).any():
        yield f"The times go backwards after reading {series.indices[backwards.argmax()] + 1:,}. Check them."


def is_exact(series: Series, fit: Fit) -> bool:
    """Whether the residuals are mere rounding."""
    size = abs(series.readings[0]) + np.abs(fit.coordinates).max() / math.sqrt(len(series))
    return bool(fit.s <= 1e-15 * size)


def _neighbour_correlation(fit: Fit) -> float:
    """That of the residuals, less what the fit itself puts into white noise."""
    residuals = fit.residuals
    if not 1e-140 < fit.norm < 1e140:
        return _neighbour_correlation(Fit(fit.design, fit.coordinates, residuals / fit.norm, 1.0))
    expected = -sum(row[1:] @ row[:-1] for row in fit.design.basis) / fit.design.dof if len(residuals) < 10_000 else 0
    return float(residuals[1:] @ residuals[:-1] / fit.norm**2 - expected)


def about_fit(series: Series, fit: Fit, p: int, noise: str) -> Iterator[str]:
    dof, sigma = fit.design.dof, series.known_sigma
    for index in fit.design.redundant_shapes:
        yield f"The drift shape {list(series.shapes)[index]} adds nothing to the other drift terms, and is ignored."
    if p == 0:
        yield "p = 0 cancels nothing: any offset or drift goes into the result and its uncertainty."
    if dof == 0:
        if sigma is None:
            yield "No degrees of freedom are left, so there is no uncertainty. Lower p, add readings, or give σ."
    elif is_exact(series, fit):
        if sigma is None:
            yield "The readings fit exactly, so their scatter says nothing of the uncertainty. Give σ."
    elif noise == "auto":
        if dof < 40:
            yield "A run this short says little about the noise's colour, so the uncertainty leans towards white."
    else:
        correlation = _neighbour_correlation(fit)
        if abs(correlation) > max(0.1, 2.6 / math.sqrt(dof)):  # white noise does this about 1 time in 100
            cause = "drift is left over or the noise is not white" if correlation > 0 else "the noise is not white"
            remedy = "a higher p, or " if correlation > 0 else ""
            yield (
                f"Neighbouring residuals are correlated ({number(correlation, 2)}): {cause}, and this uncertainty "
                f"may be off. Try {remedy}allowing for any colour of noise (--noise auto)."
            )
        if sigma and fit.s > 1.1 * sigma:
            from scipy.special import chdtrc

            if chdtrc(dof, dof * min(fit.s / sigma, 1e100) ** 2) < 0.01:
                yield f"The residuals are {number(fit.s / sigma, 2)} times the given σ: this uncertainty is too small."
