"""Several runs of one difference: whether they agree, and their combined value."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from .estimator import Difference, Estimate, with_resolution
from .validation import Array
from .wording.text import counted, number, plus_minus

SIGNIFICANCE = 0.05
# Few runs can differ without failing a test, so their scatter is used well before that.
_SCATTER_BELOW = 0.15
_SURE_DOF = 30  # from which a run's own uncertainty can serve as its weight


@dataclass(frozen=True)
class Combined(Difference):
    """`probability` is that of the runs scattering this much if they measure one value; NaN without uncertainties.

    `basis` says where the uncertainty comes from: "pooled" from within the runs, or "scatter" between them.
    """

    runs: tuple[Difference, ...] = field(repr=False)
    probability: float
    basis: str
    warnings: tuple[str, ...]

    @property
    def agree(self) -> bool:
        return not self.probability < SIGNIFICANCE

    @property
    def verdict(self) -> str:
        if len(self.runs) == 1:
            return "There is only one run."
        source = "pools the scatter within them" if self.basis == "pooled" else "is from the scatter between them"
        if math.isnan(self.probability):
            return (
                f"The {len(self.runs)} runs have no uncertainties to test their agreement by. The uncertainty {source}."
            )
        chance = "below 0.001" if self.probability < 0.001 else number(self.probability, 2)
        return (
            f"The {len(self.runs)} runs {'agree' if self.agree else 'disagree'}: noise alone would scatter them this "
            f"much with probability {chance}. The uncertainty {source}."
        )

    def _facts(self) -> list[tuple[str, str]]:
        return [*super()._facts(), ("Runs", self.verdict)]

    def __str__(self) -> str:
        value = plus_minus(self.difference, self.difference_uncertainty)
        return f"{self.pair[0]} − {self.pair[1]} = {value}. {self.verdict}"


def _aligned(results: Iterable[Difference]) -> list[Difference]:
    runs = list(results) if isinstance(results, Iterable) else []
    if not runs or not all(isinstance(run, Difference) for run in runs):
        raise ValueError("combine takes a list of one or more results of estimate.")
    pair = runs[0].pair
    if other := next((run for run in runs if set(run.pair) != set(pair)), None):
        raise ValueError(f"The runs must compare the same two states, but one has {pair} and another {other.pair}.")
    return [run if run.pair == pair else replace(run, pair=pair, difference=-run.difference) for run in runs]


def _step(run: Difference) -> float:
    return run.series.resolution if isinstance(run, Estimate) else 0.0


def _are_alike(squares: Array, dofs: Array) -> bool:
    """Bartlett's test of one noise for all."""
    from scipy.special import chdtrc

    if len(dofs) < 2 or not squares.all():
        return len(dofs) < 2
    statistic = dofs @ np.log(np.average(squares, weights=dofs) / squares)
    return bool(
        chdtrc(len(dofs) - 1, statistic / (1 + ((1 / dofs).sum() - 1 / dofs.sum()) / (3 * len(dofs) - 3))) > 0.05
    )


def _within(runs: list[Difference], scale: float) -> tuple[Array, float, float]:
    """Relative variances for the weights, the variance of the weighted mean, and its degrees of freedom.

    The weights follow from each run's design. A short run's own s would favour whichever was quiet by luck.
    """
    totals = np.array([(run.difference_uncertainty / scale) ** 2 for run in runs])
    squares = np.maximum(totals - [(_step(run) / scale) ** 2 / 6 for run in runs], 0)
    dofs = np.array([getattr(run, "dof" if _step(run) else "effective_dof") for run in runs], float)
    designs = np.array([run.weights @ run.weights if isinstance(run, Estimate) else 1.0 for run in runs])
    if not all(isinstance(run, Estimate) for run in runs):
        designs[:] = 1
    known = ~np.isnan(squares) & (dofs > 0)
    if not known.any():
        return designs, math.nan, 0
    dofs = np.minimum(dofs, 1e9)
    noises = (squares / designs)[known]
    pooled, is_alike = float(np.average(noises, weights=dofs[known])), _are_alike(noises, dofs[known])
    if is_alike or not known.all():
        return designs, pooled / (1 / designs).sum(), float(dofs[known].sum())
    if dofs.min() >= _SURE_DOF and squares.all():
        designs = squares
    parts = squares / (designs * (1 / designs).sum()) ** 2
    return designs, float(parts.sum()), float(parts.sum() ** 2 / max((parts**2 / dofs).sum(), 1e-300))


def combine(results: Iterable[Difference]) -> Combined:
    """One value from the results of several runs that compare the same two states.

    >>> from explorer import estimate, simulate
    >>> print(combine(estimate(simulate(5, sigma=0.1, seed=seed)) for seed in range(20)))  # doctest: +ELLIPSIS
    A − B = 1.986 ± 0.020. The 20 runs agree: ...
    """
    from scipy.special import fdtrc

    runs = _aligned(results)
    first, freedom = runs[0], len(runs) - 1
    warnings = [f"Run {k}: {text}" for k, run in enumerate(runs, 1) for text in getattr(run, "warnings", ())]
    if not freedom:
        own = first.pair, first.difference, first.difference_uncertainty, first.effective_dof
        return Combined(*own, (first,), 1.0, "pooled", tuple(warnings))
    values = np.array([run.difference - first.difference for run in runs])
    scale = float(np.nanmax([*np.abs(values), *(run.difference_uncertainty for run in runs)])) or 1.0
    values /= scale
    designs, variance, dof = _within(runs, scale)
    weights = 1 / designs / (1 / designs).sum()
    scatter = float(weights @ (values - weights @ values) ** 2) / freedom
    probability = float(fdtrc(freedom, dof, scatter / variance)) if variance > 0 else math.nan
    basis = "pooled" if probability >= _SCATTER_BELOW else "scatter"
    if basis == "scatter":
        if variance > 0:  # DerSimonian and Laird's variance between runs evens out the weights
            between = max(scatter - variance, 0) * freedom / (1 - weights @ weights)
            weights = 1 / (variance / weights + between)
            weights /= weights.sum()
        variance, dof = float(np.fmax(weights @ (values - weights @ values) ** 2 / freedom, variance)), freedom
    value, dof = first.difference + scale * float(weights @ values), dof if dof < 1e9 else math.inf
    mean = with_resolution(Difference(first.pair, value, scale * math.sqrt(variance), dof), max(map(_step, runs)))
    if probability < SIGNIFICANCE:
        warnings.insert(
            0, f"The {counted(len(runs), 'run')} disagree by more than their noise explains. Look for a cause."
        )
    return Combined(**vars(mean), runs=tuple(runs), probability=probability, basis=basis, warnings=tuple(warnings))
