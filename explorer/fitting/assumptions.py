"""The warnings that come with an estimate: signs that its uncertainty may not hold, and what to do about them.

They name readings as "index 5" and options as in Python, which `analysis` turns into rows and flags.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from ..wording.text import listed, number
from . import order, rounding, visits
from .by_state import StateNoise
from .model import Fit, InseparableError, neighbour_correlation
from .outliers import find_outliers
from .series import Series

is_exact = Series.is_exact  # a released name
_LOST_ROW = "If a reading was lost there, put NaN in its place, or label the states."
_STATE_ALARMS = 0.01


def about_series(series: Series) -> Iterator[str]:
    if series.sequence is not None:
        counts = np.bincount(series.codes)
        is_bracketing = len(counts) > 3 and (counts > 1).sum() == 1
        if counts.min() == 1 and counts.max() > 2 and not is_bracketing:
            once = [label for label, count in zip(series.labels, counts, strict=True) if count == 1]
            yield f"Read only once: state {listed(once)}. Check the labels for a slip."
    if series.times is None:
        return
    steps = np.diff(series.times)
    if (backwards := steps < 0).any():
        yield f"The times go backwards after index {series.indices[backwards.argmax()]}. Check them."
    elif len(series.pattern) == 2 and steps.size:
        steps = steps / np.diff(series.indices)
        typical = np.median(steps[:10_000])
        if (gaps := steps > 1.75 * typical).any() and np.mean(np.abs(steps - typical) < 0.2 * typical) > 0.7:
            yield f"The times jump after index {listed(series.indices[:-1][gaps].tolist())}. {_LOST_ROW}"


def _about_order(series: Series, fit: Fit, p: int) -> Iterator[str]:
    if not series.pattern:
        return
    if isinstance(other := order.doubt(series, fit, p), order.OtherOrder):
        yield (
            f"The order of states {other.pattern} fits these readings far better than the one assumed, so this "
            f'result may mean nothing. If that was the order, give pattern="{other.pattern}".'
        )
    elif other is not None:
        yield f"The states seem to change places near index {other}. {_LOST_ROW}"


def _about_settling(series: Series, fit: Fit, pair: tuple[int, int], is_averaged: bool) -> Iterator[str]:
    if series.sequence is not None and (found := visits.readings_to_skip(series, fit, pair, is_averaged=is_averaged)):
        skip, ends = found
        yield (
            "The first readings of a visit differ from the later ones, as if the instrument were still settling "
            f"after the switch, and that biases the result. Drop them with skip={skip}."
            + " It may not have settled even then: longer visits would show."
            * (not ends)
        )


def _about_sharing(series: Series, fit: Fit) -> Iterator[str]:
    if series.sequence is not None and (factor := visits.shared_error(series, fit)):
        finding = (
            f"The readings of a visit share an error, so this uncertainty is about {number(factor, 2)} times too small."
        )
        if math.isnan(factor):
            finding = "There are too few visits to tell if the readings of each share an error, as they often do."
        yield f"{finding} Fit the visits' means, with average_visits=True."


def _about_states(series: Series, fit: Fit, pair: tuple[int, int]) -> Iterator[str]:
    """Only an unbalanced design suffers."""
    if series.sequence is None and series.positions is None:
        return
    counts = np.bincount(series.codes)
    if len(counts) == 2 and counts.max() < 1.15 * counts.min():
        return
    noise = StateNoise.of(fit, series.codes)
    factor = math.sqrt(noise.result(*pair)[0]) / float(np.linalg.norm(fit.design.signal_coordinates(*pair)))
    state = int(np.nan_to_num(noise.variances).argmax())
    if abs(factor - 1) > 0.08 and noise.chance(state) < _STATE_ALARMS / (len(counts) - 1) / (1 if factor > 1 else 5):
        yield (
            f"State {series.labels[state]} is noisier than the rest, so the uncertainty should be about "
            f'{number(factor, 2)} times this one. Give each state its own s, with noise="by-state".'
        )


def _about_colour(series: Series, fit: Fit) -> Iterator[str]:
    correlation, sigma, dof = neighbour_correlation(fit), series.known_sigma, fit.design.dof
    is_correlated = abs(correlation) > max(0.1, 2.6 / math.sqrt(dof))  # white noise does so 1 time in 100
    if is_correlated and correlation > 0 and sigma:
        yield (
            f"Slow drift or wander is left in the residuals, which are {number(fit.s / sigma, 2)} times the given σ. "
            "The uncertainty holds if σ was chosen to allow for that, as a plan's is; otherwise try a higher p."
        )
        return
    if is_correlated:
        cause = "drift is left over or the noise is not white" if correlation > 0 else "the noise is not white"
        yield (
            f"Neighbouring residuals are correlated ({number(correlation, 2)}): {cause}, and this uncertainty may be "
            f'off. Try {"a higher p, or " * (correlation > 0)}allowing for any colour of noise, with noise="auto"'
            f"{' and no σ' * bool(sigma)}."
        )


def _about_sigma(series: Series, fit: Fit) -> Iterator[str]:
    if sigma := series.known_sigma:
        from scipy.special import chdtrc

        ratio, dof = min(fit.s / sigma, 1e100), fit.design.dof
        # Slow residuals are no proof, so it is those of neighbours' differences that count.
        quick = ratio * math.sqrt(min(max(1 - neighbour_correlation(fit), 0), 1))
        if quick > 1.1 + 0.4 * (quick < 0.8 * ratio) and chdtrc(dof, dof * quick**2) < 0.01:
            yield f"The residuals are {number(ratio, 2)} times the given σ: this uncertainty is too small."


def about_outliers(series: Series, places: Sequence[int]) -> str:
    indices = series.input_indices()[list(places)].tolist()
    what = "readings at" if series.origins is None else "visits that start at"
    remedy = f"exclude={indices}" if len(indices) <= 20 and series.origins is None else "exclude"
    return (
        f"Suspected outliers: the {what} index {listed(indices, 20)}. They are still in the result; if you know why "
        f"they are wrong, leave them out with {remedy}."
    )


def about_fit(series: Series, fit: Fit, p: int, noise: str) -> Iterator[str]:
    """What follows from the fit's form, whatever its residuals look like."""
    dof, has_scale = fit.design.dof, series.sigma is not None or series.resolution
    for index in fit.design.redundant_shapes:
        yield f"The drift shape {list(series.shapes)[index]} adds nothing to the other drift terms, and is ignored."
    if p == 0:
        yield "p = 0 cancels nothing: any offset or drift goes into the result and its uncertainty."
    if np.abs(fit.coordinates).max() > 1e30 and (overloads := np.abs(np.abs(series.readings) - 9.905e37) < 1e35).any():
        yield f"Index {series.input_indices()[overloads.argmax()]} holds 9.9e37, an instrument's sign of overload."
    if dof == 0 and series.sigma is None:
        yield "No degrees of freedom are left, so there is no uncertainty. Lower p, add readings, or give σ."
    elif dof and series.is_exact(fit) and not has_scale:
        step = rounding.last_place(series.readings[:1000])
        yield (
            "The readings fit exactly, so their scatter says nothing of the uncertainty. Give σ, or the step of the "
            f"display{f', such as resolution={step:g}' if step else ' as the resolution'}."
        )
    elif dof and noise == "auto" and dof < 40:
        yield "A run this short says little about the noise's colour, so the uncertainty leans towards white."


def _has_scatter(series: Series, fit: Fit) -> bool:
    return fit.design.dof > 0 and not series.is_exact(fit)


def _about_noise(series: Series, fit: Fit, pair: tuple[int, int], noise: str) -> list[str]:
    """The most telling reason that the uncertainty may be wrong."""
    if noise == "auto" or not _has_scatter(series, fit):
        return []
    is_pooled = noise == "white" and series.sigma is None
    found = [*_about_sharing(series, fit), *(_about_states(series, fit, pair) if is_pooled else ())]
    return [*_about_sigma(series, fit), *found] or list(_about_colour(series, fit))


def about_residuals(
    whole: Series, series: Series, fit: Fit, p: int, pair: tuple[int, int], noise: str
) -> tuple[list[str], list[int]]:
    """Warnings, and the places of outliers. `series` is `whole`, or the means of its visits."""
    is_averaged = whole is not series
    whole_fit = whole.fit(p) if is_averaged else fit

    def about_readings() -> list[str]:
        """Faults that bias the result, and that averaging the visits would hide."""
        if not p or not _has_scatter(whole, whole_fit):
            return []
        return [*_about_order(whole, whole_fit, p), *_about_settling(whole, whole_fit, pair, is_averaged)]

    if p and _has_scatter(whole, whole_fit) and (step := rounding.coarse_step(whole, whole_fit, pair)):
        coarse = (
            f"The readings come in steps of {number(step, 4)}, and the noise is too small to average that rounding "
            f"away, so this uncertainty may be far too small. Allow for it with resolution={step:.4g}."
        )
        return [*[coarse] * (not whole.resolution), *about_readings()], []
    outliers = find_outliers(series, fit if p else series.fit(1), max(p, 1)) if fit.design.dof > 2 else []
    if outliers:  # they would pass for other faults, or hide them
        with suppress(InseparableError):
            clean = series.subset(np.delete(np.arange(len(series)), outliers))
            fit = clean.fit(p)
            whole, whole_fit, series = (whole, whole_fit, clean) if is_averaged else (clean, fit, clean)
    return about_readings() or _about_noise(series, fit, pair, noise), outliers
