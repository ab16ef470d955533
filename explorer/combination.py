"""Several runs of one difference: whether they agree, and their combined value."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from . import validation
from .assumptions.checks import lets_slope_through
from .fitting.inference import SIGNIFICANCE, chi2_tail, f_tail, welch_satterthwaite
from .fitting.results import Difference, Estimate, turned_round, with_resolution
from .validation import Array
from .wording.findings import Finding, sentences
from .wording.result_text import interval_sentence, interval_text, quantity, value_text
from .wording.text import chance, listed

BASES = ("pooled", "scatter")
ENOUGH_RUNS = 10  # fewer can differ enough to matter, and still pass the test
_LEVEL = 0.975  # the upper end of a 95 % interval
# Few runs can differ without failing a test, so their scatter is used well before that.
_SCATTER_BELOW = 0.15
_MUCH_WIDER = 1.5  # if the truth needs so much more room, a 95 % interval covers it only about 80 % of the time
_SURE_DOF = 30  # from which a run's own uncertainty can serve as its weight
_KNOWN_DOF = 1e9  # stands for the infinite freedom of a known σ, where that must be summed


@dataclass(frozen=True)
class Combined(Difference):
    """The combined value of several runs.

    `probability` is the p-value of their agreement (an F test), or NaN if they have no uncertainties.

    `basis` says where the uncertainty comes from: "pooled" from within the runs, or "scatter" between them.
    """

    runs: tuple[Difference, ...] = field(repr=False)
    probability: float
    basis: str
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...] = field(default=(), repr=False, compare=False)
    by_scatter: Difference | None = field(default=None, repr=False)  # what basis="scatter" gives, if this is not that
    unit: str = field(default="", repr=False)  # known only if the runs came from files

    @property
    def agree(self) -> bool:
        return not self.probability < SIGNIFICANCE

    @property
    def verdict(self) -> str:
        count = len(self.runs)
        if count == 1:
            return "There is only one run."
        noise = f"noise alone would scatter them this much with probability {chance(self.probability)}"
        if math.isnan(self.probability):
            found = "have no uncertainties to test their agreement by"
        elif not self.agree:
            found = f"disagree: {noise}"
        elif count < ENOUGH_RUNS:
            found = f"show no disagreement: {noise}. But they are too few to show that they agree"
        else:
            found = f"agree: {noise}"
        if self.basis == "pooled":
            source = "pools those within the runs"
        elif self.by_scatter:
            source = "is from the scatter between them, with more weight on the longer runs"
        else:
            source = "is from the scatter between them, but no smaller than the pooled one"
        return f"The {count} runs {found}. The uncertainty {source}."

    @property
    def wider(self) -> Difference | None:
        """The random-effects result, if the runs are few and its interval is much wider than this one."""
        return self.by_scatter if any(f.kind == "few-runs" and not f.runs for f in self.findings) else None

    def reversed(self) -> Self:
        runs, by_scatter = tuple(run.reversed() for run in self.runs), self.by_scatter and self.by_scatter.reversed()
        return replace(super().reversed(), runs=runs, by_scatter=by_scatter, **turned_round(self.findings))

    def _facts(self) -> list[tuple[str, str]]:
        wider = [("The same, if the runs may differ", interval_text(self.wider))] if self.wider else []
        return [*super()._facts(), *wider, ("Runs", self.verdict)]

    def __str__(self) -> str:
        name = quantity(*self.pair, is_ratio=self.is_ratio)
        intervals = f" {interval_sentence(name, self, self.unit, self.wider)}" if self.wider else ""
        warned = " See .warnings." if self.warnings else ""
        return f"{name} = {value_text(self, self.unit)}.{intervals} {self.verdict}{warned}"


def _as_result(run: Any) -> Any:
    """The result of an analysis, with its file's findings added. Anything else is returned as it is."""
    if isinstance(getattr(run, "result", None), Estimate | Combined):
        return replace(run.result, findings=run.findings, warnings=sentences(run.findings))
    return run


def _aligned(results: Iterable[Any]) -> tuple[list[Difference], str]:
    """Each result with its states in the order of the first, and their unit if any of them has one."""
    given = list(results) if isinstance(results, Iterable) else []
    runs = list(map(_as_result, given))
    if not runs or not all(isinstance(run, Difference) for run in runs):
        raise ValueError("combine takes a list of one or more results of estimate, or analyses with one result each.")
    pair = runs[0].pair
    if other := next((run for run in runs if set(run.pair) != set(pair)), None):
        raise ValueError(f"The runs must compare the same two states, but one has {pair} and another {other.pair}.")
    if len({run.is_ratio for run in runs}) > 1:
        raise ValueError("Some of these results are ratios and some are differences. Fit them all in one way.")
    units = sorted({getattr(run, "unit", "") for run in given} - {""})
    if len(units) > 1:
        raise ValueError(f"The runs are in different units, {listed(units)}. Convert them to one.")
    return [run if run.pair == pair else run.reversed() for run in runs], "".join(units)


def _step(run: Difference) -> float:
    return run.series.step(*run.series.codes_of(run.pair)) if isinstance(run, Estimate) else 0.0


def _are_alike(variances: Array, dofs: Array) -> bool:
    """Bartlett's test: whether these variances are consistent with one common noise."""
    freedom = len(dofs) - 1
    if not freedom:
        return True
    if not variances.all():
        return False
    statistic = dofs @ np.log(np.average(variances, weights=dofs) / variances)
    correction = 1 + ((1 / dofs).sum() - 1 / dofs.sum()) / (3 * freedom)
    return chi2_tail(freedom, statistic / correction) > SIGNIFICANCE


def _noise_variance(run: Difference, scale: float) -> float:
    """A run's variance in units of `scale`, without the display's rounding, which does not average over runs."""
    return (run.difference_uncertainty / scale) ** 2 - (_step(run) / scale) ** 2 / 6


def _noise_dof(run: Difference) -> float:
    return run.dof if isinstance(run, Estimate) and _step(run) else run.effective_dof


def _design_variances(runs: list[Difference]) -> Array:
    """Each run's variance for a noise of 1, which depends on its design alone."""
    estimates = [run for run in runs if isinstance(run, Estimate)]
    if len(estimates) < len(runs):
        return np.ones(len(runs))
    return np.array([run.weights @ run.weights for run in estimates])


def _within(runs: list[Difference], scale: float) -> tuple[Array, float, float]:
    """The runs' weights, the variance of their weighted mean, and its degrees of freedom.

    The weights follow from each run's design. A short run's own s would favour whichever was quiet by luck.
    """
    variances = np.maximum([_noise_variance(run, scale) for run in runs], 0)
    dofs = np.minimum([_noise_dof(run) for run in runs], _KNOWN_DOF)
    designs = _design_variances(runs)
    weights = _normalised(1 / designs)
    known = ~np.isnan(variances) & (dofs > 0)
    if not known.any():
        return weights, math.nan, 0
    noises = (variances / designs)[known]
    if not known.all() or _are_alike(noises, dofs[known]):
        pooled = float(np.average(noises, weights=dofs[known]))
        return weights, pooled / (1 / designs).sum(), float(dofs[known].sum())
    if dofs.min() >= _SURE_DOF and variances.all():
        weights = _normalised(1 / variances)
    parts = variances * weights**2
    return weights, float(parts.sum()), welch_satterthwaite(parts, dofs) if parts.any() else 0.0


def _normalised(weights: Array) -> Array:
    return weights / weights.sum()


def _scatter(values: Array, weights: Array) -> float:
    """The variance of the weighted mean, estimated from the scatter of the values."""
    return float(weights @ (values - weights @ values) ** 2) / (len(values) - 1)


def _evened_out(values: Array, weights: Array, variance: float) -> Array:
    """The random-effects weights, with DerSimonian and Laird's estimate of the variance between the runs."""
    excess = max(_scatter(values, weights) - variance, 0)
    between = excess * (len(values) - 1) / (1 - weights @ weights)
    return _normalised(1 / (variance / weights + between))


def _at_least_as_wide(own: Difference, other: Difference) -> Difference:
    """`own`, widened until neither its uncertainty nor its 95 % interval is below that of `other`."""
    from scipy.special import stdtridf, stdtrit

    if not other.difference_uncertainty > own.difference_uncertainty:
        return own
    reach = own.difference_uncertainty * float(stdtrit(own.effective_dof, _LEVEL))
    factor = reach / other.difference_uncertainty
    dof = other.effective_dof
    if factor > stdtrit(dof, _LEVEL):  # its own interval is the wider, and keeps its width
        dof = float(stdtridf(_LEVEL, factor))
    return own.with_figures(own.difference, other.difference_uncertainty, dof)


def _of_each_run(runs: list[Difference]) -> list[Finding]:
    return [
        replace(finding, runs=(number,), outcome=None)
        for number, run in enumerate(runs, 1)
        for finding in getattr(run, "findings", ())
        if finding.kind != "slope-passes"
    ]


def _about_slope(runs: list[Difference], weights: Array) -> list[Finding]:
    """Finds a steady drift that biases the mean. Runs that each let one through may cancel it, as AB and BA do."""
    places = [k for k, run in enumerate(runs) if any(f.kind == "slope-passes" for f in getattr(run, "findings", ()))]
    estimates = [run for k in places if isinstance(run := runs[k], Estimate)]
    is_passed = len(estimates) < len(places) or lets_slope_through(estimates, weights[places])
    return [Finding("slope-passes", {"count": len(places)})] if is_passed else []


def combine(results: Iterable[Any], basis: str | None = None) -> Combined:
    """One value from the results of several runs that compare the same two states.

    results: what `estimate` or `analyse` returned for each run.
    basis: "pooled" takes the runs to measure one value, and pools the scatter within them. "scatter" allows them to
        differ: it gives Student's t interval of their plain mean, and never a narrower one than "pooled". By default
        the runs are pooled unless they scatter more than they should.

    Returns a result with the values and intervals of an Estimate, and `agree`, `probability` and `verdict`.

    >>> from explorer import estimate, simulate
    >>> print(combine(estimate(simulate(5, sigma=0.1, seed=seed)) for seed in range(20)))  # doctest: +ELLIPSIS
    A − B = 1.986 ± 0.020. The 20 runs agree: ...
    """
    if basis is not None:
        validation.one_of("basis", basis, BASES)
    runs, unit = _aligned(results)
    first, freedom = runs[0], len(runs) - 1
    findings = _of_each_run(runs)
    if not freedom:
        if basis == "scatter":
            raise ValueError("One run has no scatter between runs. Give two or more, or pool them.")
        findings += _about_slope(runs, np.ones(1))
        own = first.pair, first.difference, first.difference_uncertainty, first.effective_dof
        warned = sentences(findings), tuple(findings)
        return Combined(*own, (first,), 1.0, "pooled", *warned, unit=unit, is_ratio=first.is_ratio)

    # Relative to the first run, and scaled, so that no square leaves floating point's range.
    values = np.array([run.difference - first.difference for run in runs])
    scale = float(np.nanmax([*np.abs(values), *(run.difference_uncertainty for run in runs)])) or 1.0
    values /= scale
    step = max(map(_step, runs))

    def mean(weights: Array, variance: float, dof: float) -> Difference:
        value = first.difference + scale * float(weights @ values)
        return first.with_figures(value, scale * math.sqrt(variance), dof if dof < _KNOWN_DOF else math.inf)

    weights, variance, dof = _within(runs, scale)
    pooled = mean(weights, variance, dof)
    equal = np.full(len(runs), 1 / len(runs))
    plain = _at_least_as_wide(mean(equal, _scatter(values, equal), freedom), pooled)
    # The F test of the scatter between the runs against that within them.
    probability = f_tail(freedom, dof, _scatter(values, weights) / variance) if variance > 0 else math.nan
    if basis == "scatter":
        chosen, weights = plain, equal
    elif basis == "pooled" or probability >= _SCATTER_BELOW:
        chosen = pooled
    else:
        if variance > 0:
            weights = _evened_out(values, weights, variance)
        chosen = mean(weights, float(np.fmax(_scatter(values, weights), variance)), freedom)
    result, by_scatter = with_resolution(chosen, step), with_resolution(plain, step)
    findings = _about_slope(runs, weights) + findings
    remedy, outcome = ({}, None) if basis == "scatter" else ({"basis": "scatter"}, by_scatter)
    if probability < SIGNIFICANCE:
        figures = {"count": len(runs), "signs_differ": len({run.difference > 0 for run in runs}) > 1}
        findings.insert(0, Finding("runs-disagree", figures, remedy, outcome=outcome))
    if basis is None and np.ptp(by_scatter.interval()) > _MUCH_WIDER * np.ptp(result.interval()) > 0:
        factor = float(np.ptp(by_scatter.interval()) / np.ptp(result.interval()))
        few = Finding("few-runs", {"count": len(runs), "factor": factor}, remedy, is_note=True, outcome=outcome)
        findings.append(few)
    return Combined(
        **vars(result),
        runs=tuple(runs),
        probability=probability,
        basis="pooled" if chosen is pooled else "scatter",
        warnings=sentences(findings),
        findings=tuple(findings),
        by_scatter=None if chosen is plain else by_scatter,
        unit=unit,
    )
