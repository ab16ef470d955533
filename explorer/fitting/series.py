"""A run's readings with their states, times and weights: ready to fit at any order."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..validation import Array, Integers
from . import model

_STRETCHES, _STRETCH = 20, 200
_FEWEST_BRACKETED = 3  # samples for each standard or blank


def sample_places(count: int) -> Integers:
    """The indices of a sample: all of a short run, and stretches from all over a long one."""
    if count <= _STRETCHES * _STRETCH:
        return np.arange(count)
    starts = np.linspace(0, count - _STRETCH, _STRETCHES).astype(int)
    return np.unique(starts[:, None] + np.arange(_STRETCH))


def runs_one_way(times: Array) -> bool:
    return bool((times[1:] >= times[:-1]).all() or (times[1:] <= times[:-1]).all())


def _is_changed(values: Integers) -> np.ndarray:
    """Whether each value is the first, or differs from the one before it."""
    is_changed = np.ones(len(values), bool)
    is_changed[1:] = values[1:] != values[:-1]
    return is_changed


def _is_new_visit(sequence: Integers) -> np.ndarray:
    known, is_new = np.flatnonzero(sequence >= 0), np.zeros(len(sequence), bool)
    is_new[known] = _is_changed(sequence[known])
    return is_new


def places_in_visits(sequence: Integers) -> Integers:
    """Each reading's place in its visit: 0 for the first after a switch, 1 for the next, and so on."""
    index = np.arange(len(sequence))
    starts = np.where(_is_new_visit(sequence), index, 0)
    return index - np.maximum.accumulate(starts)


@dataclass(frozen=True, eq=False)
class Series:
    """The readings in use, with their states, times and weights. `positions` places them in the whole sequence."""

    length: int
    positions: Integers | None  # None when every reading is used
    readings: Array
    codes: Integers
    labels: tuple[Hashable, ...]
    sequence: Integers | None  # the state of every reading, used or not; None for ABAB…
    times: Array | None  # None for evenly spaced readings without gaps
    shapes: Mapping[str, Array]
    sigma: float | Array | None
    origins: Integers | None = None  # for visit means: the index of each visit's first reading
    pattern: tuple[int, ...] = ()  # the states that were assumed to repeat, if the readings had no labels
    resolution: float = 0.0
    excluded: tuple[int, ...] = ()  # the indices of the readings that the caller left out
    with_skipped: "Series | None" = None  # the same, with the readings that were skipped after each switch
    reference: float | None = None  # for a ratio: `readings` are then ln(reading/reference), and `sigma` is relative
    linearisation: Array | None = None  # for a ratio: what `estimator.linearised` has added to each logarithm
    readings_per_point: float = 1.0  # on average, for visit means

    def __len__(self) -> int:
        return len(self.readings)

    def codes_of(self, pair: tuple[Hashable, Hashable]) -> tuple[int, int]:
        return self.labels.index(pair[0]), self.labels.index(pair[1])

    @cached_property
    def _alternates(self) -> bool:
        return self.sequence is None or np.array_equal(self.codes, model.alternating(len(self)))

    def design(self, p: int) -> model.Design:
        if self.times is None and not self.shapes and not isinstance(self.sigma, np.ndarray) and self._alternates:
            return model.even_design(self.length, p)
        scale = self.sigma.min() / self.sigma if isinstance(self.sigma, np.ndarray) else None
        shapes = list(self.shapes.values())
        return model.build_design(self.codes, p, states=len(self.labels), times=self.times, shapes=shapes, scale=scale)

    def fit(self, p: int) -> model.Fit:
        n = len(self)
        extra = len(self.labels) - 1 + len(self.shapes)
        if p + extra > n:
            allowed = f"p can be 0 to {n - extra}" if n >= extra else "no order is possible"
            raise model.InseparableError(
                f"Too few readings to separate signal from drift: p = {p} needs {p + extra}, and with N = {n}, "
                f"{allowed}."
            )
        fit = model.fit(self.design(p), self.readings, has_offset=p > 0)
        self._leftovers[p] = 0.0 if self.is_exact(fit) else fit.norm, fit.design.dof
        return fit

    @cached_property
    def _leftovers(self) -> dict[int, tuple[float, int]]:
        return {}

    def leftover(self, p: int) -> tuple[float, int]:
        """The residuals' norm and degrees of freedom at this order. They are cached."""
        if p not in self._leftovers:
            self.fit(p)
        return self._leftovers[p]

    def is_exact(self, fit: model.Fit) -> bool:
        return fit.is_exact(1.0 if self.is_ratio else self.readings[0])  # a logarithm rounds as a number near 1 does

    @property
    def is_ratio(self) -> bool:
        return self.reference is not None

    def in_own_unit(self, values: Array) -> Array:
        """Values on the scale of the fit, as the instrument would show them."""
        return values if self.reference is None else self.reference * np.exp(values)

    @property
    def as_read(self) -> Array:
        return self.in_own_unit(self.readings if self.linearisation is None else self.readings - self.linearisation)

    def residuals_of(self, fit: model.Fit) -> Array:
        """A fit's residuals on the scale of the readings, with any weighting undone."""
        return fit.residuals if fit.design.scale is None else fit.residuals / fit.design.scale

    @cached_property
    def steps(self) -> Array:
        """The display's step in each state, on the scale of the fit."""
        if not self.is_ratio:
            return np.full(len(self.labels), self.resolution)
        return self.resolution * np.bincount(self.codes, 1 / self.as_read) / np.bincount(self.codes)

    def step(self, first: int, second: int) -> float:
        """The one step that would round the difference of these states as much as theirs do."""
        return math.hypot(self.steps[first], self.steps[second]) / math.sqrt(2)

    @property
    def has_more_states(self) -> bool:
        """Whether the run has states besides the two that are compared."""
        return len(self.labels) > 2

    @property
    def has_bracketed_samples(self) -> bool:
        """Whether most states are read only once, as samples are between standards and blanks."""
        once = int(np.sum(np.bincount(self.codes) == 1))
        return once >= _FEWEST_BRACKETED * (len(self.labels) - once) > 0

    @property
    def repeated(self) -> np.ndarray | slice:
        """Selects the readings whose state is read more than once. The others have a leverage of 1, and no residual."""
        return np.bincount(self.codes)[self.codes] > 1 if self.has_more_states else slice(None)

    @property
    def known_sigma(self) -> float | None:
        """The given noise of a reading, or of the most precise one if each has its own. None if it is not given."""
        return None if self.sigma is None else float(np.min(self.sigma))

    @property
    def indices(self) -> Integers:
        return np.arange(self.length) if self.positions is None else self.positions

    @property
    def clock(self) -> Array:
        return np.arange(float(self.length)) if self.times is None else self.times

    def spread(self, values: Array, fill: float) -> Array:
        """Puts values of the readings in use back in their places in the whole sequence, with `fill` in the gaps."""
        if self.positions is None:
            return values
        whole = np.full(self.length, fill)
        whole[self.positions] = values
        return whole

    def _taken(self, take: Any, **changes: Any) -> "Series":
        shapes = {name: take(shape) for name, shape in self.shapes.items()}
        sigma = take(self.sigma) if isinstance(self.sigma, np.ndarray) else self.sigma
        changes.setdefault("linearisation", None if self.linearisation is None else take(self.linearisation))
        taken = {"readings": take(self.readings), "times": take(self.clock), "shapes": shapes, "sigma": sigma}
        return replace(self, **(taken | changes))

    def subset(self, keep: Any) -> "Series":
        return self._taken(lambda values: values[keep], codes=self.codes[keep], positions=self.indices[keep])

    def sampled(self) -> "Series":
        """A sample of a long run, if that holds every state, and else the whole run."""
        places = sample_places(len(self))
        is_whole = len(places) == len(self) or len(np.unique(self.codes[places])) < len(self.labels)
        return self if is_whole else self.subset(places)

    def of_states(self, codes: Sequence[int]) -> "Series":
        """The readings of these states alone, which are numbered afresh in this order."""
        own = self.subset(np.isin(self.codes, codes))
        renumbered = np.zeros(len(self.labels), np.int16)
        renumbered[list(codes)] = range(len(codes))
        return replace(own, codes=renumbered[own.codes], labels=tuple(self.labels[code] for code in codes))

    def without(self, indices: Sequence[int]) -> "Series":
        is_kept = np.ones(self.length, bool)
        is_kept[list(indices)] = False
        rest = self.subset(is_kept[self.indices])
        return rest if self.with_skipped is None else replace(rest, with_skipped=self.with_skipped.without(indices))

    @cached_property
    def _visits(self) -> Integers:
        """The number of the visit at each place in the sequence, so a lost visit does not join its neighbours."""
        return np.arange(self.length) if self.sequence is None else np.cumsum(_is_new_visit(self.sequence)) - 1

    @cached_property
    def visit_starts(self) -> Integers:
        """Where each visit begins, among the readings in use."""
        return np.flatnonzero(_is_changed(self._visits[self.indices]))

    def visit_lengths(self) -> Integers:
        return np.append(self.visit_starts[1:], len(self)) - self.visit_starts

    def visit_numbers(self) -> Integers:
        """The number of each reading's visit, counted among those in use."""
        return np.repeat(np.arange(len(self.visit_starts)), self.visit_lengths())

    def places(self) -> Integers:
        """Each reading's place in its visit."""
        return np.zeros(len(self), int) if self.sequence is None else places_in_visits(self.sequence)[self.indices]

    def input_indices(self) -> Integers:
        return self.indices if self.origins is None else self.origins[self.indices]

    def indices_in_visits(self, visits: Sequence[int]) -> Integers:
        """The indices of the readings in these visits, which are counted among those in use."""
        return self.indices[np.isin(self.visit_numbers(), visits)]

    def visit_means(self) -> "Series":
        """The series of the visits' means. Given σ for each reading, they are weighted by 1/σ²."""
        starts, visits = self.visit_starts, self._visits
        positions, origins = visits[self.indices[starts]], np.zeros(visits[-1] + 1, int)
        origins[positions] = self.indices[starts]
        weights = np.ones(len(self))
        if self.sigma is not None:
            weights *= (np.min(self.sigma) / self.sigma) ** 2
        totals = np.add.reduceat(weights, starts)
        return self._taken(
            lambda values: values[0] + np.add.reduceat(weights * (values - values[0]), starts) / totals,
            codes=self.codes[starts],
            length=len(origins),
            positions=positions,
            sequence=None,
            origins=origins,
            pattern=(),
            with_skipped=None,
            readings_per_point=len(self) / len(starts),
            sigma=None if self.sigma is None else np.min(self.sigma) / np.sqrt(totals),
        )
