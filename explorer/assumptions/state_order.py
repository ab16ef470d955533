"""Tests of an assumed order of states: does another order fit better, or has a lost row put it out of step?"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

import numpy as np

from ..fitting import model
from ..fitting.arguments import pattern_states
from ..fitting.inference import (
    autocorrelation,
    f_tail,
    independent_share,
    neighbour_correlation,
    nested_test,
    share_under_wander,
)
from ..fitting.series import Series
from ..validation import Array
from .outliers import find_outliers

LEAST_DOF = 3
_MOST_SPLITS = 4000  # a longer run is searched in stretches
# Twice the log of the likelihood ratio. With no signal overall, a split anywhere may gain by chance, and not just one
# near an end, so more is asked.
_EVIDENCE, _EVIDENCE_WITHOUT_SIGNAL = 7.5, 10.5
_EVIDENCE_FOR_A_STATE = 4  # beyond the second, since each gives chance one more level to fit
_MOST_STATES = 12  # the search takes memory for each
_SUSPICIOUS = 0.5  # of the evidence that is asked; outliers may be masking the rest
_CLEAR_SIGNAL_SQUARED = 6  # the square of the signal over its uncertainty
# Each order's share of the false alarms. Those of the blocks and of all but AB, the usual assumption, add up to 1.
_ORDERS = {"AB": 0.25, "ABBA": 0.25, "AABB": 0.15, "ABA": 0.2, "AAB": 0.04, "ABB": 0.04, "ABBABAAB": 0.03}
_BLOCKS = 0.29
_SHORTEST_BLOCK, _LONGEST_BLOCK = 3, 128
_LONGEST_SPELT_OUT = 5  # AAAAABBBBB, but 6A6B
_WINDOW = 2520  # a multiple of most short periods
_FALSE_ALARMS = 0.022
_BEYOND_DOUBT = 1e-6
_MORE_STATES_ALARMS = 1e-4
# The log of the odds for blocks against a cycle or a step. Those two have more freedom, and so a start of about 2.
_BLOCKS_WIN, _BLOCKS_LOSE = -2, -7
_BLOCKS_WIN_OVER_SIGNAL = 5
_CLEAR_SIGNAL = 4  # standard uncertainties
_STEPS_TRIED = 200
_LEAST_DISTINCT = 0.05  # the share of an order that the fit must leave, for it to be told from the drift
_TINY = 1e-30  # keeps a divisor from being zero


@dataclass(frozen=True)
class LostRow:
    index: int  # from which the states seem to be out of step
    shift: int  # the places by which they must move on in their pattern
    gain: float  # the share of the run's squared residuals that putting it right explains


@lru_cache(maxsize=8)
def _contrasts_and_shifts(pattern: tuple[int, ...]) -> tuple[Array, list[int]]:
    """Orthonormal contrasts between the states over one cycle, and its shifts by a row or a visit, lost or repeated."""
    indicators = np.equal.outer(pattern, np.arange(1, max(pattern) + 1))
    contrasts, _ = np.linalg.qr(indicators - indicators.mean(axis=0))
    lengths = {1, *(len(list(visit)) for _, visit in groupby(pattern))}
    return contrasts.T, sorted({*lengths, *(len(pattern) - length for length in lengths)})


def _running_sums(series: Series, fit: model.Fit, contrast: Array, width: int, shifts: list[int]) -> Array:
    """The sum of reading × contrast after each stretch of `width` readings, with the contrast moved on by each shift.

    The readings are without their drift, and in units of the residuals' norm.
    """
    residuals = series.spread(fit.residuals, 0.0)[: series.length // width * width].reshape(-1, width)
    levels, period = fit.levels[list(series.pattern)] / fit.norm, len(contrast)
    levels -= levels.sum() / period
    sums = []
    for shift in shifts:
        moved = np.concatenate([contrast[shift:], contrast[:shift]])
        if width == 1:
            phases = np.arange(len(residuals)) % period
            parts = (residuals[:, 0] / fit.norm + levels[phases]) * moved[phases]
        else:
            parts = residuals @ np.resize(moved, width) / fit.norm + (levels @ moved) * width / period
        sums.append(np.cumsum(parts))
    return np.array(sums)


def back_in_step(series: Series, index: int, shift: int) -> Series:
    """The series with its states moved on by `shift` places, from this index on."""
    places = np.where(series.indices >= index, series.indices + shift, series.indices)
    codes = np.array(series.pattern, np.int16)[places % len(series.pattern)]
    return replace(series, codes=codes, sequence=codes)


def find_lost_row(series: Series, fit: model.Fit, p: int) -> LostRow | None:
    """The likelihood-ratio test for a change point in the states' phase. Returns the most likely one, if it passes."""
    dof, states, period = fit.design.dof, len(series.labels), len(series.pattern)
    has_scatter = dof >= LEAST_DOF and not series.is_exact(fit)
    if not has_scatter or fit.design.scale is not None or not max(series.pattern) < states <= _MOST_STATES:
        return None
    contrasts, shifts = _contrasts_and_shifts(series.pattern)
    cycles, width = series.length / period, max(series.length // (_MOST_SPLITS * period) * period, 1)
    sums = np.array([_running_sums(series, fit, contrast, width, [0, *shifts]) for contrast in contrasts])
    own, others = sums[:, :1], sums[:, 1:]
    # Each contrast lowers the squared residuals by (Σ reading × contrast)²/Σ contrast². If the states are out of step
    # after a split, that sum is the one with their own contrast up to the split, and with the moved one after it.
    # The gain is how much more that explains than the own contrasts do throughout.
    explained = float((own[..., -1] ** 2).sum()) / cycles
    gains = ((own + others[..., -1:] - others) ** 2).sum(axis=0) / cycles - explained
    which, split = np.unravel_index(gains.argmax(), gains.shape)
    has_signal = explained * dof >= _CLEAR_SIGNAL_SQUARED * len(contrasts)
    evidence = (_EVIDENCE if has_signal else _EVIDENCE_WITHOUT_SIGNAL) + _EVIDENCE_FOR_A_STATE * (states - 2)
    if shifts[which] not in (1, period - 1):  # the readings of a visit may share an error, so each visit counts as one
        dof = max(dof - len(series) + len(series.visit_starts), LEAST_DOF)
    # Twice the log of the likelihood ratio is −(dof − 1)·ln(1 − gain), which is solved here for the gain.
    least_gain = -math.expm1(-evidence / (dof - 1))
    if gains[which, split] < _SUSPICIOUS * least_gain:
        return None
    index = min(int(split + 1) * width, series.length - 1)
    with suppress(model.InseparableError):
        # The search held the drift still, so the best split is fitted afresh before it is believed.
        in_step = back_in_step(series, index, shifts[which])
        mended = in_step.fit(p)
        gain = 1 - (mended.norm / fit.norm) ** 2
        # Anticorrelated noise can pass for a swap too. It is to a quick pattern what wander is to a slow one.
        anticorrelation = -neighbour_correlation(mended) - 1 / math.sqrt(len(series)) if mended.norm else 0.0
        if min(gain * independent_share(anticorrelation), gains[which, split]) > least_gain:
            return LostRow(index, shifts[which], gain)
        spikes, _ = find_outliers(in_step, mended, p)
        if spikes:  # a lost row and outliers each hide the other
            rest = series.without(series.indices[spikes].tolist())
            return find_lost_row(rest, rest.fit(p), p)
    return None


@dataclass(frozen=True)
class OtherOrder:
    pattern: str
    chance: float  # the p-value, corrected for the number of orders that were tried
    gain: float  # the share of the run's squared residuals that it explains
    may_be_drift: bool = False  # a cycle or a step of the zero would fit about as well


def _block_name(length: int) -> str:
    return "A" * length + "B" * length if length <= _LONGEST_SPELT_OUT else f"{length}A{length}B"


@lru_cache(maxsize=4)
def _candidates(length: int) -> tuple[list[str], Array, Array]:
    """The orders of states to try: their names, their sequences of signs, and their shares of the false alarms."""
    blocks = np.arange(_SHORTEST_BLOCK, min(length // 2, _LONGEST_BLOCK) + 1)
    rows = [np.resize([1.0 if state == "A" else -1.0 for state in name], length) for name in _ORDERS]
    rows += [1.0 - 2 * (np.arange(length) // k % 2) for k in blocks]
    names = [*_ORDERS, *map(_block_name, blocks.tolist())]
    shares = [*_ORDERS.values(), *(_BLOCKS / blocks / (1 / blocks).sum())]
    return names, np.array(rows), np.array(shares)


def _colour_discount(rest: Array, dof: int, is_block: bool) -> float:
    """The factor on F for coloured residuals: slow noise can pass for blocks, and anticorrelated for a quick order."""
    correlation, standard_error = autocorrelation(rest), 1 / math.sqrt(dof)
    if is_block and correlation > standard_error / 2:
        return share_under_wander(correlation)
    if correlation < -2 * standard_error:
        return max(1 + correlation, 0.01)
    return 1.0


def _best_order(
    residuals: Array, rows: Array, own_gain: float, dof: int, length: int, looks: int = 1
) -> OtherOrder | None:
    """The F test of the most likely other order as one more term, with a weighted Bonferroni correction.

    `rows` are the candidates, less what the fit has already taken from them. Returns the order if it passes.
    """
    names, _, shares = _candidates(length)
    sizes = np.einsum("kn,kn->k", rows, rows)
    total = float(residuals @ residuals)
    amounts = rows @ residuals / np.maximum(sizes, _LEAST_DISTINCT * len(residuals))
    gains = amounts**2 * sizes
    log_likelihoods = dof / 2 * np.log(total / np.maximum(total - gains, _TINY * total))
    best = int(np.argmax(log_likelihoods + np.log(shares)))
    gain, is_block = float(gains[best]), best >= len(_ORDERS)

    rest = residuals - amounts[best] * rows[best]
    left = max(float(rest @ rest), _TINY * total)
    f = gain * (dof - 1) / left * _colour_discount(rest, dof, is_block)
    chance = looks * f_tail(1, dof - 1, f) / shares[best]
    if chance >= _FALSE_ALARMS:
        return None
    # A real signal in the assumed order speaks for it, unless what it leaves repeats beyond all doubt.
    repeats = chance < _BEYOND_DOUBT and gain > left and not is_block
    return OtherOrder(names[best], chance, gain) if gain > own_gain or repeats else None


def _with_more_states(series: Series, p: int, found: OtherOrder) -> OtherOrder:
    """Replaces a two-state order by three or four states in turn, if a nested F test prefers those."""
    period = len(found.pattern)
    if period not in (3, 4):
        return found
    head = series.subset(slice(_WINDOW))
    places = head.indices % period
    codes = np.array([state == "B" for state in found.pattern], np.int8)
    with suppress(model.InseparableError):
        two = replace(head, codes=codes[places]).fit(p)
        more = replace(head, codes=places.astype(np.int8), labels=tuple(range(period))).fit(p)
        if more.design.dof and two.norm > more.norm and not head.is_exact(two):
            ratio = (two.norm / max(more.norm, 1e-15 * two.norm)) ** 2
            _, chance = nested_test(ratio, period - 2, more.design.dof)
            if chance < _MORE_STATES_ALARMS:
                return replace(found, pattern="ABCD"[:period])
    return found


def _least_left(residuals: Array, design: model.Design, shapes: Array) -> float:
    """The least residual sum of squares that any set of shapes leaves. `shapes` is indexed (set, shape, reading)."""
    flat = design.residual(shapes.reshape(-1, len(residuals)).T).T.reshape(shapes.shape)
    overlaps = flat @ residuals
    amounts = np.linalg.pinv(flat @ flat.transpose(0, 2, 1), hermitian=True) @ overlaps[..., None]
    return max(float(residuals @ residuals - (amounts[..., 0] * overlaps).sum(axis=1).max()), _TINY)


def _against_drift(series: Series, p: int, found: OtherOrder) -> OtherOrder | None:
    """The likelihood-ratio test of blocks of states against a cycle or one step of the zero, which look alike."""
    cycle = np.array([1.0 if state == "A" else -1.0 for state in pattern_states(found.pattern)])
    head = series.subset(slice(_WINDOW))
    fit, places = head.fit(p), head.indices
    design, residuals = fit.design, fit.residuals / fit.norm
    scale = np.ones(len(head)) if design.scale is None else design.scale
    blocks = cycle[places % len(cycle)] * scale
    # Any cycle that the blocks could be mistaken for is within a turn or so of them, over the run.
    phases = 2 * np.pi * np.outer(1 / len(cycle) + np.linspace(-1.5, 1.5, 31) / len(head), places)
    sines = np.stack([np.sin(phases), np.cos(phases)], axis=1) * scale
    edges = places[np.unique(np.linspace(1, len(head) - 1, _STEPS_TRIED).astype(int))]
    steps = np.where(places >= edges[:, None, None], scale, 0.0)
    by_blocks = _least_left(residuals, design, blocks[None, None])
    by_drift = min(_least_left(residuals, design, sines), _least_left(residuals, design, steps))
    log_odds = design.dof / 2 * math.log(by_drift / by_blocks)

    # If the blocks were the states, the assumed order would show no signal beside them.
    both = replace(head, shapes={**head.shapes, "": blocks / scale}).fit(p)
    if abs(both.coordinates[-1]) > _CLEAR_SIGNAL * both.s:
        return found if log_odds > _BLOCKS_WIN_OVER_SIGNAL else None
    if log_odds < _BLOCKS_LOSE:
        return None
    is_one_step = len(cycle) >= series.length - 1
    return replace(found, may_be_drift=log_odds < _BLOCKS_WIN or is_one_step)


def _in_a_short_run(series: Series, fit: model.Fit, own_gain: float) -> OtherOrder | None:
    design = fit.design
    rows = _candidates(series.length)[1][:, series.indices]
    if design.scale is not None:
        rows = rows * design.scale
    return _best_order(fit.residuals / fit.norm, design.residual(rows.T).T, own_gain, design.dof, series.length)


def _in_a_long_run(series: Series, fit: model.Fit, own_gain: float) -> OtherOrder | None:
    """Searches the sum of all windows, which keeps a weak pattern, and the first window, which keeps any period."""
    count = series.length // _WINDOW
    windows = series.spread(fit.residuals, 0.0)[: count * _WINDOW].reshape(count, _WINDOW)
    rows = _candidates(_WINDOW)[1]
    looks = [(windows.sum(axis=0) / math.sqrt(count), own_gain), (windows[0], own_gain / count)]
    found = [
        _best_order(window / fit.norm, rows, gain, _WINDOW - 1, _WINDOW, len(looks))
        for window, gain in looks
        if window.any()
    ]
    return min(filter(None, found), key=lambda order: order.chance, default=None)


def _other_order(series: Series, fit: model.Fit, p: int) -> OtherOrder | None:
    if fit.design.dof <= 1 or series.has_more_states:
        return None
    own_gain = float((fit.coordinates[-1] / fit.norm) ** 2)
    search = _in_a_short_run if series.length <= _WINDOW else _in_a_long_run
    found = search(series, fit, own_gain)
    if found is None:
        return None
    if found.pattern in _ORDERS:
        return _with_more_states(series, p, found)
    with suppress(model.InseparableError):
        return _against_drift(series, p, found)
    return None


def doubt(series: Series, fit: model.Fit, p: int) -> OtherOrder | LostRow | None:
    """Finds another order of the states, or a lost row, whichever explains more of the residuals."""
    found = [_other_order(series, fit, p), find_lost_row(series, fit, p)]
    return max(filter(None, found), key=lambda cause: cause.gain, default=None)
