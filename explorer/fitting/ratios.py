"""A ratio is fitted as a difference of logarithms. Where the noise is not small, that needs a correction."""

from dataclasses import replace

import numpy as np

from .series import Series

_STEPS = 3  # after which the weights have settled, for a noise of up to a third of the reading
_WILD = 1.0  # a logarithm this far above the fit is an outlier's, which must not run away with the next step
_NOTABLE_BIAS = 0.2  # of the uncertainty


def linearised(series: Series, p: int, pair: tuple[int, int]) -> Series:
    """Gauss–Newton steps towards a fit of the readings themselves, as in a generalised linear model with a log link.

    A noisy reading's logarithm is too low on average, by half its relative variance, and a weight that is taken from
    the reading favours the high ones. So each logarithm is replaced by its tangent at the fitted level, and σ is taken
    relative to that level. Without σ the logarithms stay as they are, unless that would bias one state against another.
    """
    result = series
    for _ in range(_STEPS):
        fit = result.fit(p)
        excess = np.minimum(series.readings - result.readings + result.residuals_of(fit), _WILD)
        added = np.expm1(excess) - excess
        if series.sigma is None and result is series:
            biases = np.bincount(series.codes, added) / np.bincount(series.codes)
            uncertainty = 2 * fit.s * np.linalg.norm(fit.design.signal_coordinates(*pair))
            if not np.ptp(biases) > _NOTABLE_BIAS * uncertainty:
                break
        sigma = None if series.sigma is None else series.sigma * np.exp(excess)
        result = replace(series, readings=series.readings + added, linearisation=added, sigma=sigma)
    return result
