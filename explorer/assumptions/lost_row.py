"""Among readings without labels, a lost row puts all the later states one place out of step."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..fitting import model
from ..fitting.correlation import independent_share, neighbour_correlation
from ..fitting.series import Series
from ..validation import Array

LEAST_DOF = 3
_MOST_SPLITS = 4000  # a longer run is searched in stretches
# Twice the log of the likelihood ratio. With no signal overall, a split anywhere may gain by chance, and not just one
# near an end, so more is asked.
_EVIDENCE, _EVIDENCE_WITHOUT_SIGNAL = 7.5, 10.5
_CLEAR_SIGNAL = 6  # the square of the signal over its uncertainty


@dataclass(frozen=True)
class LostRow:
    index: int  # from which the states seem to be out of step
    gain: float  # the share of the run's squared residuals that putting it right explains


def _running_sums(series: Series, fit: model.Fit, signs: Array, width: int, shifts: list[int]) -> Array:
    """The sum of reading × sign after each stretch of `width` readings, with the signs moved on by each shift.

    The readings are without their drift, and in units of the residuals' norm.
    """
    residuals = series.spread(fit.residuals, 0.0)[: series.length // width * width].reshape(-1, width)
    signal = float(fit.levels[0] - fit.levels[1]) / 2 / fit.norm
    sums = []
    for shift in shifts:
        moved = np.concatenate([signs[shift:], signs[:shift]])
        if width == 1:
            phases = np.arange(len(residuals)) % len(signs)
            parts = (residuals[:, 0] / fit.norm + signal * signs[phases]) * moved[phases]
        else:
            parts = residuals @ np.resize(moved, width) / fit.norm + signal * (signs @ moved) * width / len(signs)
        sums.append(np.cumsum(parts))
    return np.array(sums)


def _refitted(series: Series, p: int, index: int, shift: int) -> model.Fit:
    places = np.where(series.indices >= index, series.indices + shift, series.indices)
    codes = np.array(series.pattern, np.int16)[places % len(series.pattern)]
    return replace(series, codes=codes, sequence=codes).fit(p)


def find_lost_row(series: Series, fit: model.Fit, p: int) -> LostRow | None:
    """The likelihood-ratio test for a change point in the states' phase. Returns the most likely one, if it passes."""
    dof = fit.design.dof
    if dof < LEAST_DOF or series.has_more_states or fit.design.scale is not None:
        return None
    period = len(series.pattern)
    signs = 1.0 - 2 * np.array(series.pattern)
    signs -= signs.mean()
    size = series.length * float(signs @ signs) / period
    width = max(series.length // (_MOST_SPLITS * period) * period, 1)
    shifts = sorted({1, period - 1})  # a row too few, and a row too many
    sums = _running_sums(series, fit, signs, width, [0, *shifts])
    own, others = sums[0], sums[1:]
    # Fitting a pattern of signs lowers the squared residuals by (Σ reading × sign)²/Σ sign². If the states are out of
    # step after a split, that sum is the one with their own signs up to the split, and with the moved signs after it.
    # The gain is how much more that explains than the own signs do throughout.
    mended_sums = own + (others[:, -1:] - others)
    gains = (mended_sums**2 - own[-1] ** 2) / size
    which, split = np.unravel_index(gains.argmax(), gains.shape)

    has_signal = own[-1] ** 2 / size * dof >= _CLEAR_SIGNAL
    evidence = _EVIDENCE if has_signal else _EVIDENCE_WITHOUT_SIGNAL
    # Twice the log of the likelihood ratio is −(dof − 1)·ln(1 − gain), which is solved here for the gain.
    least_gain = -math.expm1(-evidence / (dof - 1))
    if gains[which, split] < least_gain:
        return None
    index = min(int(split + 1) * width, series.length - 1)
    with suppress(model.InseparableError):
        # The search held the drift still, so the best split is fitted afresh before it is believed.
        mended = _refitted(series, p, index, shifts[which])
        gain = 1 - (mended.norm / fit.norm) ** 2
        # Anticorrelated noise can pass for a swap too. It is to a quick pattern what wander is to a slow one.
        anticorrelation = -neighbour_correlation(mended) - 1 / math.sqrt(len(series)) if mended.norm else 0.0
        if gain * independent_share(anticorrelation) > least_gain:
            return LostRow(index, gain)
    return None
