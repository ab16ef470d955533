"""The one least-squares model: a level for each state, fitted beside the drift.

The paper's F_N^p is the coefficient of the ±1 sequence in this fit. The design is orthonormalised row by
row, each polynomial grown from the one before (Arnoldi), so no ill-conditioned matrix is ever inverted.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce

import numpy as np

from .. import closed_form
from ..validation import Array, Integers

# A row that keeps less of its length than this is a combination of the earlier ones.
_DEPENDENT = 1e-9
_PIECE = 16_384
_LONG_RUN = 100_000  # readings, from which the rows of an even design are not stored
_ROWS_FOR_ONE_SWEEP = 5  # beyond them, rounding has had rows to build up
SAFE_TO_SQUARE = 1e-140, 1e140
_READING_ROUNDING = 1e-15  # a few units in a float's last place
_SUM_ROUNDING = 1e-13  # what the fit's sums can add to that


class InseparableError(ValueError):
    """The readings cannot tell the signal from the drift."""


@dataclass(frozen=True)
class Design:
    """Orthonormal rows that span the model: first the drift, then the contrasts between states."""

    n: int
    drift_terms: int
    rows: Callable[[slice], Array]  # the rows over a stretch of the readings
    to_levels: Array  # coordinates along the contrast rows -> each state's level; the levels sum to zero
    scale: Array | None = None  # what each reading is multiplied by to give all the same noise
    redundant_shapes: tuple[int, ...] = ()
    to_coefficients: Sequence[Array] = ()  # coordinates along the rows from the first shape on -> each shape's factor

    @cached_property
    def basis(self) -> Array:
        return self.rows(slice(0, self.n))

    @property
    def dof(self) -> int:
        return self.n - self.drift_terms - self.to_levels.shape[1]

    def signal_coordinates(self, first: int = 0, second: int = 1) -> Array:
        """η of a pair of states, as a combination of the contrast rows."""
        return (self.to_levels[first] - self.to_levels[second]) / 2

    def unit_uncertainty(self, first: int = 0, second: int = 1) -> float:
        """The standard uncertainty of that η, for white noise of σ = 1."""
        return float(np.linalg.norm(self.signal_coordinates(first, second)))

    def weights(self, first: int = 0, second: int = 1) -> Array:
        return self.weights_of(self.signal_coordinates(first, second))

    def weights_of(self, amounts: Array) -> Array:
        """The weight of each reading in a combination of the last rows."""
        weights = np.empty(self.n)
        for piece in _pieces(self.n):
            weights[piece] = _combine(amounts, self.rows(piece)[-len(amounts) :])
        return weights if self.scale is None else weights * self.scale

    @cached_property
    def leverage(self) -> Array:
        return np.einsum("kn,kn->n", self.basis, self.basis)

    def residual(self, values: Array) -> Array:
        return values - self.basis.T @ (self.basis @ values)


def _pieces(n: int) -> list[slice]:
    """Slices of a run that are short enough to stay in the processor's cache."""
    if n <= _PIECE:
        return [slice(0, n)]
    return [slice(start, min(start + _PIECE, n)) for start in range(0, n, _PIECE)]


def _combine(amounts: Array, rows: Array) -> Array:
    return amounts[0] * rows[0] if len(rows) == 1 else amounts @ rows  # matmul is slow for a single row


def alternating(n: int) -> Integers:
    """The state codes of ABAB…"""
    codes = np.zeros(n, dtype=np.int8)
    codes[1::2] = 1
    return codes


def signs(n: int) -> Array:
    """s = +1, −1, +1, …"""
    return 1.0 - 2.0 * alternating(n)


def _orthonormalise(basis: Array, row: int) -> Array | None:
    """Orthonormalise one row in place. Returns its old coordinates, or None if it adds no direction."""
    vector, earlier = basis[row], basis[:row]
    coordinates = np.zeros(row + 1)
    original = length = math.sqrt(vector @ vector)
    for _ in range(2 if row else 0):
        overlap = earlier @ vector
        for piece in _pieces(len(vector)):
            vector[piece] -= _combine(overlap, earlier[:, piece])
        coordinates[:row] += overlap
        before, length = length, math.sqrt(vector @ vector)
        lost_much = length <= before / 2
        if not lost_much and row < _ROWS_FOR_ONE_SWEEP:
            break
    if length <= _DEPENDENT * original:
        return None
    vector *= 1 / length
    coordinates[row] = length
    return coordinates


def _fill_centred(x: Array, times: Array | None) -> None:
    """The times, scaled to run from −1 to 1."""
    first, span = (0, len(x) - 1) if times is None else (times.min(), np.ptp(times))
    for piece in _pieces(len(x)):
        elapsed = np.arange(float(piece.start), piece.stop) if times is None else times[piece] - first
        x[piece] = elapsed * (2 / (span or 1)) - 1


def _stored_rows(basis: Array, piece: slice) -> Array:
    return basis[:, piece]


def build_design(
    codes: Integers,
    p: int,
    *,
    states: int = 2,
    times: Array | None = None,
    shapes: Sequence[Array] = (),
    scale: Array | None = None,
) -> Design:
    """The design for readings in states `codes` (0 … states − 1), beside polynomials of degree below p."""
    n = len(codes)
    basis = np.empty((p + len(shapes) + states - 1, n))
    unit = 1.0 if scale is None else scale
    x = basis[-1]  # borrowed until its own turn comes, which spares a long run an array
    _fill_centred(x, times)
    if p:
        basis[0] = 1 / math.sqrt(n) if scale is None else scale / np.linalg.norm(scale)
    for row in range(1, p):
        np.multiply(x, basis[row - 1], out=basis[row])
        if _orthonormalise(basis, row) is None:
            raise InseparableError(f"Order p = {p} needs {p} distinct times; there are {row}. Lower p.")

    # Each column of the triangle is a shape or a state, in the coordinates of the rows that follow the polynomials.
    triangle = np.zeros((len(basis) - p, len(basis) - p))
    row, redundant = p, []
    for index, shape in enumerate(shapes):
        centred = shape - shape[0] if p else shape
        size = np.abs(centred).max() or 1
        basis[row] = centred / size * unit
        coordinates = _orthonormalise(basis, row)
        if coordinates is None:
            redundant.append(index)
        else:
            triangle[: row - p + 1, row - p] = size * coordinates[p:]
            row += 1

    last = (codes == states - 1).view(np.int8)
    for state in range(states - 1):
        basis[row + state] = (codes == state).view(np.int8) - last
        if scale is not None:
            basis[row + state] *= scale
        coordinates = _orthonormalise(basis, row + state)
        if coordinates is None:
            raise InseparableError(
                f"The signal cannot be separated from the drift: at p = {p}, the drift terms can imitate "
                "this order of states exactly. Lower p, drop a drift shape, or switch state more often."
            )
        triangle[: row + state - p + 1, row + state - p] = coordinates[p:]
    basis, kept = basis[: row + states - 1], row - p
    inverse = np.linalg.inv(triangle[: len(basis) - p, : len(basis) - p])
    to_levels = np.concatenate([inverse[kept:, kept:], -inverse[kept:, kept:].sum(0, keepdims=True)])
    return Design(n, row, partial(_stored_rows, basis), to_levels, scale, tuple(redundant), list(inverse[:kept]))


def cell_design(cells: Integers, p: int, times: Array, shapes: Sequence[Array]) -> Design:
    """The design of a one-way analysis of covariance: a level for each of the cells 0, 1, 2, … beside the drift.

    It has no contrasts, so the drift may imitate some of the levels. It is quick for many cells too, since their rows
    are orthogonal as they stand.
    """
    counts, x = np.bincount(cells), np.empty(len(cells))
    _fill_centred(x, times)
    terms = [*np.polynomial.legendre.legvander(x, p - 1).T[1:], *(shape - shape[0] for shape in shapes)]
    basis, row = np.zeros((len(counts) + len(terms), len(cells))), len(counts)
    basis[cells, np.arange(len(cells))] = counts[cells] ** -0.5
    for term in terms:
        basis[row] = term / (np.abs(term).max() or 1)
        if _orthonormalise(basis, row) is not None:
            row += 1
    return Design(len(cells), row, partial(_stored_rows, basis[:row]), np.empty((1, 0)))


class _EvenRows:
    """The rows of evenly spaced ABAB…, made as needed from their recurrence and their overlaps with s."""

    def __init__(self, n: int, p: int) -> None:
        length = np.array([float(n)])
        self.n, self.p = n, p
        self.couplings = closed_form.couplings(length, p)[:, 0] * (n - 1)
        self.overlaps = np.zeros(p)
        for j in range(1 - n % 2, p, 2):  # the others vanish by symmetry
            self.overlaps[j] = (-1) ** j * closed_form.signal_overlap(length, j)[0]
        self.size = math.sqrt(closed_form.variance(n, p))
        self.signs = signs(_PIECE)  # every piece starts in state A

    def __call__(self, piece: slice) -> Array:
        n, p = self.n, self.p
        x = np.arange(piece.start - (n - 1) / 2, piece.stop - (n - 1) / 2)
        rows = np.empty((p + 1, len(x)))
        rows[0] = 1 / math.sqrt(n)
        for j in range(1, p):
            np.multiply(x, rows[j - 1], out=rows[j])
            if j > 1:
                rows[j] -= self.couplings[j - 2] * rows[j - 2]
            rows[j] *= 1 / self.couplings[j - 1]
        pattern = self.signs[: len(x)] if len(x) <= _PIECE else signs(len(x))
        np.multiply(pattern - _combine(self.overlaps, rows[:p]), self.size, out=rows[p])
        return rows


def even_design(n: int, p: int) -> Design:
    """The design of evenly spaced ABAB… Only long runs use the recurrence, which loses digits as p nears N."""
    if n < _LONG_RUN:
        return build_design(alternating(n), p)
    rows = _EvenRows(n, p)
    return Design(n, p, rows, np.array([[rows.size], [-rows.size]]))


@dataclass(frozen=True)
class Fit:
    design: Design
    coordinates: Array
    residuals: Array  # multiplied by the design's scale
    norm: float  # of the residuals

    @property
    def s(self) -> float:
        return self.norm / math.sqrt(self.design.dof) if self.design.dof else math.nan

    @property
    def s_bound(self) -> float:
        return upper_bound(self.s, self.design.dof)

    @property
    def levels(self) -> Array:
        return self.design.to_levels @ self.coordinates[self.design.drift_terms :]

    @cached_property
    def _fitted_size(self) -> float:
        return float(np.abs(self.coordinates).max()) / math.sqrt(self.design.n)

    def is_exact(self, reading: float) -> bool:
        """Whether the residuals are only floating-point rounding, for readings of this size."""
        return bool(self.s <= _READING_ROUNDING * abs(reading) + _SUM_ROUNDING * self._fitted_size)


def upper_bound(s: float, dof: float) -> float:
    """An upper confidence bound on s, about two standard errors above it, for comparing fits with few dof."""
    return s * math.exp(1.5 / math.sqrt(dof))


def _norm(values: Array) -> float:
    with np.errstate(over="ignore"):
        norm = math.sqrt(values @ values)
    if SAFE_TO_SQUARE[0] < norm < math.inf:
        return norm
    size = float(np.abs(values).max()) or 1.0  # the squares left floating point's range
    return size * float(np.linalg.norm(values / size))


def fit(design: Design, readings: Array, *, has_offset: bool) -> Fit:
    # Real readings look like 10000000.1268: the digits that matter survive only if the constant goes first.
    residuals = readings - (readings[0] if has_offset else 0.0)
    if design.scale is not None:
        residuals *= design.scale
    pieces = _pieces(design.n)
    coordinates = reduce(np.add, (design.rows(piece) @ residuals[piece] for piece in pieces))
    for piece in pieces:
        residuals[piece] -= _combine(coordinates, design.rows(piece))
    return Fit(design, coordinates, residuals, _norm(residuals))
