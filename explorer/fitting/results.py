"""What a fit gives: a difference or a ratio with its uncertainty, and the whole estimate."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from .. import validation
from ..validation import Array
from ..wording.document import TextTable, as_html, in_notebook
from ..wording.findings import Finding, as_blocks, sentences
from ..wording.result_text import distance_text, interval_text, quantity, size_text, value_text
from ..wording.text import degrees_of_freedom, number, order_phrase, plus_minus
from . import model
from .arguments import pair_codes
from .inference import coverage_factor, welch_satterthwaite
from .series import Series

# Beyond this, the matrices of noise="auto" and the covariance of all differences would take gigabytes.
MOST_STATES_FOR_MATRICES = 100
_NEGLIGIBLE = 1e-9  # a share of an uncertainty


@dataclass(frozen=True)
class Difference:
    """The first state of `pair` less the second. The uncertainty is a standard one, or NaN if there is none.

    If it `is_ratio`, the readings' logarithms were fitted, and the difference is ln(A/B).
    """

    pair: tuple[Hashable, Hashable]
    difference: float
    difference_uncertainty: float
    effective_dof: float  # of the uncertainty: infinite for a known σ
    is_ratio: bool = field(default=False, kw_only=True, repr=False)

    @property
    def signal(self) -> float:
        return self.difference / 2

    @property
    def signal_uncertainty(self) -> float:
        return self.difference_uncertainty / 2

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval of the signal η, by Student's t."""
        if not 0 < validation.finite("level", level) < 1:
            raise ValueError(f"level must lie between 0 and 1, such as 0.95; got {level!r}.")
        half = coverage_factor(self.effective_dof, level) * self.signal_uncertainty
        return self.signal - half, self.signal + half

    def difference_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval of A − B."""
        low, high = self.interval(level)
        return 2 * low, 2 * high

    @property
    def ratio(self) -> float:
        """A/B."""
        if not self.is_ratio:
            raise AttributeError("This result is a difference. For A/B, fit the readings with ratio=True.")
        return math.exp(self.difference)

    @property
    def ratio_uncertainty(self) -> float:
        return self.ratio * self.difference_uncertainty

    def ratio_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval of A/B, which reaches a little further above it than below."""
        low, high = self.ratio * np.exp(np.subtract(self.difference_interval(level), self.difference))
        return float(low), float(high)

    def with_figures(self, difference: float, uncertainty: float, dof: float) -> "Difference":
        """Another result for the same quantity."""
        return Difference(self.pair, difference, uncertainty, dof, is_ratio=self.is_ratio)

    def bare(self) -> "Difference":
        """The same figures as a plain Difference, without what a subclass adds."""
        return self.with_figures(self.difference, self.difference_uncertainty, self.effective_dof)

    def reversed(self) -> Self:
        """The second state less the first."""
        return replace(self, pair=self.pair[::-1], difference=-self.difference)

    def _facts(self) -> list[tuple[str, str]]:
        name = quantity(*self.pair, is_ratio=self.is_ratio)
        facts = [(name, value_text(self))]
        if self.is_ratio:
            facts.append((f"{name} − 1", distance_text(self)))
        else:
            facts.append(("η, half of that", plus_minus(self.signal, self.signal_uncertainty)))
        if self.difference_uncertainty > 0:
            facts.append((f"95 % interval of {name}", interval_text(self)))
        return facts

    def _repr_html_(self) -> str:
        findings = as_blocks(getattr(self, "findings", ()))
        return in_notebook(as_html([TextTable(("Result", "Value"), self._facts()), *findings]))


@dataclass(frozen=True)
class Coefficient:
    """How far the zero moves when a drift shape rises by 1. In a fit of a ratio, it is the gain's relative change."""

    value: float
    uncertainty: float


def turned_round(findings: Iterable[Finding]) -> dict[str, Any]:
    """The findings and warnings of a result that has been reversed, and so no longer has state B first."""
    kept = tuple(replace(f, outcome=f.outcome and f.outcome.reversed()) for f in findings if f.kind != "b-first")
    return {"findings": kept, "warnings": sentences(kept)}


@dataclass(frozen=True)
class Estimate(Difference):
    """The result of `estimate`, which shows itself in a notebook.

    signal, signal_uncertainty, interval(level): η, its standard uncertainty, and its confidence interval.
    difference, difference_uncertainty, difference_interval(level): the same for A − B, whose states are `pair`.
    ratio, ratio_uncertainty, ratio_interval(level): the same for A/B, if it was asked for.
    differences, covariance: the result for every pair of states, and the covariance matrix of those.
    coefficients: for each drift shape by name, its `value` and `uncertainty`.
    n, p, dof: the readings used, the order, and the degrees of freedom that are left.
    is_order_chosen: whether that order was chosen from the readings, with p="auto".
    s: the noise of a reading, as the residuals show it; given a σ for each, that of the most precise one.
    weights, residuals: an entry for every reading given, 0 and NaN where it is missing. The weights are those of η.
    findings, warnings: what the checks found, as data and as sentences.

    With visits averaged, n, weights and residuals are of the visits' means.

    >>> from explorer import estimate
    >>> result = estimate([5.0, 3.1, 5.2, 3.3, 5.4])
    >>> round(result.difference, 6), result.dof
    (2.0, 2)
    """

    n: int
    p: int
    dof: int
    s: float
    noise: str
    warnings: tuple[str, ...]
    differences: tuple[Difference, ...]  # of every pair of states
    weights: Array = field(repr=False, compare=False)
    residuals: Array = field(repr=False, compare=False)
    levels: Array = field(repr=False, compare=False)  # each state's distance from the drifting zero
    series: Series = field(repr=False, compare=False)
    fit: model.Fit = field(repr=False, compare=False)
    outliers: tuple[int, ...] = field(default=(), repr=False)  # the indices of suspect readings
    findings: tuple[Finding, ...] = field(default=(), repr=False, compare=False)
    coefficients: Mapping[str, Coefficient] = field(default_factory=dict, repr=False, compare=False)
    level_covariance: Array | None = field(default=None, repr=False, compare=False)  # only of three or more states
    is_order_chosen: bool = field(default=False, repr=False, compare=False)
    tests_made: frozenset[str] = field(default=frozenset(), repr=False, compare=False)  # on the residuals

    @property
    def covariance(self) -> Array:
        """The covariance matrix of `differences`, in their order."""
        if len(self.levels) > MOST_STATES_FOR_MATRICES:
            raise ValueError(
                f"The {len(self.differences):,} differences of so many states are too many for one matrix. Name the "
                "pairs that you need, with covariance_of."
            )
        return self.covariance_of(each.pair for each in self.differences)

    def covariance_of(self, pairs: Iterable[Sequence[Hashable]]) -> Array:
        """The covariance matrix of these differences, each of which is a pair's first state less its second.

        >>> from explorer import estimate
        >>> result = estimate([5.0, 3.1, 4.0, 5.2, 3.3, 4.1, 5.4, 3.4, 4.4], 1, pattern="SXY", sigma=3**0.5)
        >>> result.covariance_of([("X", "S"), ("Y", "S")]).round(9).tolist()
        [[2.0, 1.0], [1.0, 2.0]]
        """
        labels = list(self.series.labels)
        codes = np.array([pair_codes(pair, labels) for pair in pairs], int).reshape(-1, 2)
        contrasts = np.eye(len(labels))[codes[:, 0]] - np.eye(len(labels))[codes[:, 1]]
        of_levels = np.eye(len(labels)) if self.level_covariance is None else self.level_covariance
        matrix = contrasts @ of_levels @ contrasts.T
        # The matrix gives the correlations. The sizes are those stated, which noise="auto" refines one by one.
        stated = {frozenset(each.pair): each.difference_uncertainty for each in self.differences}
        sizes = np.array([stated[frozenset((labels[first], labels[second]))] for first, second in codes])
        own = np.sqrt(matrix.diagonal())
        factors = sizes / np.where(own > 0, own, 1)
        return matrix * np.outer(factors, factors)

    def reversed(self) -> Self:
        return replace(super().reversed(), weights=-self.weights, **turned_round(self.findings))

    def _facts(self) -> list[tuple[str, str]]:
        fit = f"N = {self.n:,}, {order_phrase(self.p, self.is_order_chosen)}"
        s = size_text(self.s, "", is_ratio=True) if self.is_ratio else number(self.s)
        return [*super()._facts(), ("Fit", fit), ("s", f"{s}, on {degrees_of_freedom(self.dof)}")]

    def __str__(self) -> str:
        name = quantity(*self.pair, is_ratio=self.is_ratio)
        if self.is_ratio:
            values = f"{value_text(self)}, {name} − 1 = {distance_text(self)}"
        else:
            value, signal = (
                plus_minus(self.difference / k, self.difference_uncertainty / k, plain_from=1e-5) for k in (1, 2)
            )
            values = f"{value}, η = {signal}"
        warned = "; see .warnings" if self.warnings else ""
        return (
            f"{name} = {values}; N = {self.n}, {order_phrase(self.p, self.is_order_chosen, by_degree=True)}, "
            f"{degrees_of_freedom(self.dof)}{warned}"
        )


def with_resolution(result: Difference, step: float) -> Difference:
    """Adds the display's rounding to the uncertainty, as a rectangular distribution of ± half a step in each state."""
    own = result.difference_uncertainty
    if not step or math.isnan(own):
        return result
    rounding = step / math.sqrt(6)
    total = math.hypot(own, rounding)
    dof = math.inf
    if own > _NEGLIGIBLE * total:
        dof = welch_satterthwaite([(own / total) ** 2, (rounding / total) ** 2], [result.effective_dof, math.inf])
    return result.with_figures(result.difference, total, dof)
