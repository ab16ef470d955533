"""The F test of a fit against one with more terms."""

SIGNIFICANCE = 0.05  # the customary level, for the tests whose verdict is reported


def nested_test(ratio: float, extra: int, dof: int) -> tuple[float, float]:
    """F, and the chance that `extra` more terms would shrink the squared residuals by `ratio` through luck alone.

    `dof` is what the fit with more terms has left.

    >>> f, chance = nested_test(4.0, 2, 2)
    >>> f, round(chance, 12)
    (3.0, 0.25)
    """
    from scipy.special import fdtrc

    f = max(ratio - 1, 0) * dof / extra
    return f, float(fdtrc(extra, dof, f))
