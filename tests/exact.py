"""Answers in rational arithmetic, sharing no code with the package."""

from fractions import Fraction
from math import comb, lcm

import numpy as np


def solve(matrix, right):
    rows = [[Fraction(x) for x in (*row, b)] for row, b in zip(matrix, right, strict=True)]
    for i, pivot in enumerate(rows):
        pivot[:] = [x / pivot[i] for x in pivot]
        for row in rows:
            if row is not pivot and row[i]:
                row[:] = [x - row[i] * y for x, y in zip(row, pivot, strict=True)]
    return [row[-1] for row in rows]


def paper_weights(n, p):
    """W and V by the paper's own formulas."""
    a = [[(-1) ** j * comb(p, j - i) if j >= i else 0 for j in range(n)] for i in range(n - p)]
    w = solve([[sum(x * y for x, y in zip(r, s, strict=True)) for s in a] for r in a], [1] * (n - p))
    total = sum(w)
    w = [x / total for x in w]
    return w, [sum(w[i] * a[i][j] for i in range(n - p)) / 2**p for j in range(n)]


def weights(n, p):
    """V by the normal equations on plain powers, which is quick enough for long series."""
    sums = [sum(t**k for t in range(n)) for k in range(2 * p)]
    right = [sum((-1) ** t * t**k for t in range(n)) for k in range(p)]
    fitted = solve([sums[k : k + p] for k in range(p)], right)
    scale = lcm(*(c.denominator for c in fitted))
    integers = [int(c * scale) for c in fitted]
    r = [(-1) ** t * scale - sum(c * t**k for k, c in enumerate(integers)) for t in range(n)]
    norm = sum(r[0::2]) - sum(r[1::2])
    return [Fraction(x, norm) for x in r]


def floats(fractions):
    return np.array([float(x) for x in fractions])
