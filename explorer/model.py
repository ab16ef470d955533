"""The one least-squares model: a level for each state, fitted beside the drift.

The paper's F_N^p is the coefficient of the ±1 sequence in this fit. The design is orthonormalised row by
row, each polynomial grown from the one before (Arnoldi), so no ill-conditioned matrix is ever inverted.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .checks import Array, Integers

# A row that keeps less of its length than this is a combination of the earlier ones.
_DEPENDENT = 1e-9


class InseparableError(ValueError):
    """The readings cannot tell the signal from the drift."""


@dataclass(frozen=True)
class Design:
    """Orthonormal rows that span the model: first the drift, then the contrasts between states."""

    basis: Array
    to_levels: Array  # coordinates along the contrast rows -> each state's level; the levels sum to zero
    scale: Array | None  # what each reading is multiplied by to give all the same noise
    redundant_shapes: tuple[int, ...]

    @property
    def drift_terms(self) -> int:
        return len(self.basis) - self.to_levels.shape[1]

    @property
    def dof(self) -> int:
        return self.basis.shape[1] - len(self.basis)

    def signal_coordinates(self, first: int = 0, second: int = 1) -> Array:
        """η of a pair of states, as a combination of the contrast rows."""
        return (self.to_levels[first] - self.to_levels[second]) / 2

    def weights(self, first: int = 0, second: int = 1) -> Array:
        weights = np.dot(self.signal_coordinates(first, second), self.basis[self.drift_terms :])
        return weights if self.scale is None else weights * self.scale

    def leverage(self) -> Array:
        return np.einsum("kn,kn->n", self.basis, self.basis)

    def residual(self, values: Array) -> Array:
        return values - self.basis.T @ (self.basis @ values)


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
    original = length = float(np.linalg.norm(vector))
    for _ in range(2 if row else 0):
        overlap = earlier @ vector
        vector -= np.dot(overlap, earlier)
        coordinates[:row] += overlap
        before, length = length, float(np.linalg.norm(vector))
        # Rounding needs a second sweep only after heavy cancellation, or once it has had rows to build up.
        if length > before / 2 and row < 5:
            break
    if length <= _DEPENDENT * original:
        return None
    vector *= 1 / length
    coordinates[row] = length
    return coordinates


def _centred(times: Array | None, n: int) -> Array:
    if times is None:
        return np.linspace(-1, 1, n)
    shifted = times - times.min()
    return shifted * (2 / (shifted.max() or 1)) - 1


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
    x = _centred(times, n)
    for row in range(p):
        if row:
            np.multiply(x, basis[row - 1], out=basis[row])
        else:
            basis[0] = unit
        if _orthonormalise(basis, row) is None:
            raise InseparableError(f"Order p = {p} needs {p} distinct times; there are {row}. Lower p.")
    del x

    row, redundant = p, []
    for index, shape in enumerate(shapes):
        centred = shape - shape[0] if p else shape
        basis[row] = centred / (np.abs(centred).max() or 1) * unit
        if _orthonormalise(basis, row) is None:
            redundant.append(index)
        else:
            row += 1

    triangle = np.zeros((states - 1, states - 1))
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
        triangle[: state + 1, state] = coordinates[row:]
    inverse = np.linalg.inv(triangle)
    return Design(basis[: row + states - 1], np.vstack([inverse, -inverse.sum(0)]), scale, tuple(redundant))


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
    def levels(self) -> Array:
        return self.design.to_levels @ self.coordinates[self.design.drift_terms :]


def _norm(values: Array) -> float:
    with np.errstate(over="ignore"):
        norm = math.sqrt(values @ values)
    if 1e-140 < norm < math.inf:
        return norm
    size = float(np.abs(values).max()) or 1.0  # the squares left floating point's range
    return size * float(np.linalg.norm(values / size))


def fit(design: Design, readings: Array, *, has_offset: bool) -> Fit:
    # Real readings look like 10000000.1268: the digits that matter survive only if the constant goes first.
    residuals = readings - (readings[0] if has_offset else 0.0)
    if design.scale is not None:
        residuals *= design.scale
    coordinates = design.basis @ residuals
    residuals -= np.dot(coordinates, design.basis)
    return Fit(design, coordinates, residuals, _norm(residuals))
