"""Checks on an order of states that was assumed: does another fit better, or has a lost row shifted it?"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..validation import Array
from . import model
from .nested import nested_test
from .series import Series

# Each order's share of the false alarms. Those of the blocks and of all but AB, the usual assumption, add up to 1.
_ORDERS = {"AB": 0.25, "ABBA": 0.25, "AABB": 0.15, "ABA": 0.2, "AAB": 0.04, "ABB": 0.04, "ABBABAAB": 0.03}
_BLOCKS, _LONGEST_BLOCK = 0.29, 128
_WINDOW = 2520  # a multiple of most short periods
_FALSE_ALARMS = 0.022
_SHIFT_EVIDENCE = 7.5  # twice the log of the likelihood ratio
_MOST_SPLITS = 4000


@dataclass(frozen=True)
class OtherOrder:
    pattern: str
    chance: float  # that the assumed order would favour any other this much
    gain: float  # the share of the run's squared residuals that it explains


@lru_cache(maxsize=4)
def _candidates(length: int) -> tuple[list[str], Array, Array]:
    """Their names, their signs, and their shares."""
    blocks = np.arange(3, min(length // 2, _LONGEST_BLOCK) + 1)
    rows = [np.resize([1.0 if state == "A" else -1.0 for state in name], length) for name in _ORDERS]
    rows += [1.0 - 2 * (np.arange(length) // k % 2) for k in blocks]
    names = [*_ORDERS, *("A" * k + "B" * k if k < 6 else f"{k}A{k}B" for k in blocks)]
    shares = [*_ORDERS.values(), *(_BLOCKS / blocks / (1 / blocks).sum())]
    return names, np.array(rows), np.array(shares)


def _best_order(
    residuals: Array, rows: Array, own_gain: float, dof: int, length: int, looks: int = 1
) -> OtherOrder | None:
    """`rows` are the candidates, less what the fit has already taken from them."""
    from scipy.special import fdtrc

    names, _, shares = _candidates(length)
    sizes, total = np.einsum("kn,kn->k", rows, rows), float(residuals @ residuals)
    amounts = rows @ residuals / np.maximum(sizes, 0.05 * len(residuals))
    gains = amounts**2 * sizes
    best = int(np.argmax(dof * np.log(total / np.maximum(total - gains, 1e-30 * total)) / 2 + np.log(shares)))
    rest = residuals - amounts[best] * rows[best]
    left = max(float(rest @ rest), 1e-30 * total)
    f = gains[best] * (dof - 1) / left
    # Slow noise can pass for long blocks, and anticorrelated noise for a quick order. Both show in what is left.
    likeness = float(np.clip(rest[1:] @ rest[:-1] / left, -0.99, 0.99))
    if best >= len(_ORDERS) and likeness > 0.5 / math.sqrt(dof):
        f *= ((1 - likeness) / (1 + likeness)) ** 2
    elif likeness < -2 / math.sqrt(dof):
        f *= 1 + likeness
    chance = looks * float(fdtrc(1, dof - 1, f)) / shares[best]
    # A real signal in the assumed order speaks for it, unless what it leaves repeats beyond all doubt.
    is_rival = gains[best] > own_gain or (chance < 1e-6 and gains[best] > left and best < len(_ORDERS))
    return OtherOrder(names[best], chance, float(gains[best])) if is_rival and chance < _FALSE_ALARMS else None


def _with_more_states(series: Series, p: int, found: OtherOrder) -> OtherOrder:
    """Three or four states in turn also repeat every three or four readings."""
    period = len(found.pattern)
    if period in (3, 4):
        head = series.subset(slice(_WINDOW))
        places = head.indices % period
        with suppress(model.InseparableError):
            two = replace(head, codes=np.array([state == "B" for state in found.pattern], np.int8)[places]).fit(p)
            more = replace(head, codes=places.astype(np.int8), labels=tuple(range(period))).fit(p)
            if (dof := more.design.dof) and two.norm > more.norm and not head.is_exact(two):
                ratio = (two.norm / max(more.norm, 1e-15 * two.norm)) ** 2
                if nested_test(ratio, period - 2, dof)[1] < 1e-4:
                    return replace(found, pattern="ABCD"[:period])
    return found


def _other_order(series: Series, fit: model.Fit, p: int) -> OtherOrder | None:
    design, own_gain = fit.design, float((fit.coordinates[-1] / fit.norm) ** 2)
    if design.dof < 2 or len(series.labels) > 2:
        return None
    if series.length <= _WINDOW:
        rows = _candidates(series.length)[1][:, series.indices] * (1 if design.scale is None else design.scale)
        found = _best_order(fit.residuals / fit.norm, design.residual(rows.T).T, own_gain, design.dof, series.length)
    else:  # laying the windows over each other keeps a weak pattern; the first alone keeps any period
        residuals, count = series.spread(fit.residuals, 0.0), series.length // _WINDOW
        windows, rows = residuals[: count * _WINDOW].reshape(count, _WINDOW), _candidates(_WINDOW)[1]
        parts = (windows.sum(axis=0) / math.sqrt(count), own_gain), (windows[0], own_gain / count)
        tried = (_best_order(part / fit.norm, rows, own, _WINDOW - 1, _WINDOW, 2) for part, own in parts if part.any())
        found = min(filter(None, tried), key=lambda order: order.chance, default=None)
    return found and _with_more_states(series, p, found)


def _shifted_at(series: Series, fit: model.Fit, p: int) -> tuple[int, float] | None:
    """The index from which the states seem to be one place out of step, and the gain in putting that right."""
    if fit.design.dof < 3 or len(series.labels) > 2 or fit.design.scale is not None:
        return None
    period = len(series.pattern)
    signs = 1.0 - 2 * np.array(series.pattern)
    signs -= signs.mean()
    width = 1 if series.length < _MOST_SPLITS * period else series.length // (_MOST_SPLITS * period) * period
    residuals = series.spread(fit.residuals, 0.0)[: series.length // width * width].reshape(-1, width)
    signal, size = float(fit.levels[0] - fit.levels[1]) / 2 / fit.norm, series.length * float(signs @ signs) / period

    def running(shift: int) -> Array:
        """The sum of reading × sign so far, with the signs moved on by `shift`."""
        moved = np.roll(signs, -shift)
        if width == 1:
            parts = (residuals[:, 0] / fit.norm + signal * np.resize(signs, len(residuals))) * np.resize(
                moved, len(residuals)
            )
        else:
            parts = residuals @ np.resize(moved, width) / fit.norm + signal * (signs @ moved) * width / period
        return np.cumsum(parts)

    own, shifts = running(0), sorted({1, period - 1})
    others = np.array([running(shift) for shift in shifts])
    gains = ((own + others[:, -1:] - others) ** 2 - own[-1] ** 2) / size
    which, split = np.unravel_index(gains.argmax(), gains.shape)
    # With no signal overall, a split anywhere may gain by chance, and not just one near an end.
    is_null = own[-1] ** 2 / size * fit.design.dof < 6
    least = -math.expm1(-(_SHIFT_EVIDENCE + 3 * is_null) / (fit.design.dof - 1))
    if gains[which, split] < least:
        return None
    index = min(int(split + 1) * width, series.length - 1)
    places = series.indices + shifts[which] * (series.indices >= index)
    codes = np.array(series.pattern, np.int8)[places % period]
    with suppress(model.InseparableError):
        mended = replace(series, codes=codes, sequence=codes).fit(p)
        likeness = min(model.neighbour_correlation(mended) + 1 / math.sqrt(len(series)), 0) if mended.norm else 0
        gain = 1 - (mended.norm / fit.norm) ** 2
        if gain * (1 + likeness) / (1 - likeness) > least:  # anticorrelated noise can pass for a swap too
            return index, gain
    return None


def doubt(series: Series, fit: model.Fit, p: int) -> OtherOrder | int | None:
    """Another order of the states, or the index of a lost row, whichever explains more."""
    other, shift = _other_order(series, fit, p), _shifted_at(series, fit, p)
    return shift[0] if shift and not (other and other.gain >= shift[1]) else other
