"""A plan beside the classic patterns, on the same number of readings, drift and noise."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import count, pairwise

import numpy as np

from .. import closed_form, noise
from ..fitting import model
from ..validation import Array
from ..wording.audience import Option, OptionError
from .drift_terms import Exponential, Term, cases, sampled
from .experiment import Experiment
from .result import Plan

MAX_COMPARED = 2_000_000
MAX_PATTERN = 64
_LEAST_SPARE = 1e-9  # of 1 − leverage; below this, the fit cannot do without the reading
_COST_DUST = 1e-14  # a smaller cost is rounding error
_PATTERNS = {"Plain AB average": "AB", "ABA blocks": "ABA", "ABBA blocks": "ABBA", "ABBABAAB blocks": "ABBABAAB"}


@dataclass(frozen=True)
class Scheme:
    """One way to spend the readings. Errors are of η; `order` is the lowest degree of drift that leaks."""

    name: str
    readings: int
    order: int
    cost: float
    bias: float
    uncertainty: float
    error: float
    state_changes: int
    error_if_lost: float  # after losing the worst single reading; infinite if no result is left


@dataclass(frozen=True)
class Comparison:
    recommended: Scheme
    others: tuple[Scheme, ...]
    too_long: tuple[str, ...]  # patterns of which not one block fits
    error_if_drift_triples: float
    naive_uncertainty: float  # the standard error that overlapping triplets seem to have; NaN if there is one

    def named(self, name: str) -> Scheme | None:
        return next((scheme for scheme in self.others if scheme.name == name), None)


def check_pattern(pattern: str) -> str:
    letters = "".join(pattern.upper().split())
    if letters and (set(letters) != {"A", "B"} or len(letters) > MAX_PATTERN):
        raise OptionError(
            Option("pattern"), f" must be up to {MAX_PATTERN} letters, both A and B and no others; got {pattern!r}."
        )
    return letters


def _filter_without_worst_reading(result: Plan) -> float:
    """The worst error after losing one reading, by the leave-one-out formula V' = V − V_i·M_i/M_ii, with M = 1 − H."""
    experiment, n = result.experiment, result.n
    p = min(result.p, n - 2)
    if p == 0:
        return math.inf
    design = model.even_design(n, p)
    v = design.weights()
    q = design.basis
    spare = 1 - design.leverage
    if spare.min() < _LEAST_SPARE:
        return math.inf
    shift = v / spare
    bias = np.zeros(n)
    for term in experiment.terms:
        if isinstance(term, Exponential) or term.degree >= p:
            shapes = (sampled(case, np.arange(float(n))) for case in cases(term, n))
            bias += reduce(np.maximum, (np.abs(v @ z - shift * design.residual(z)) for z in shapes))
    if experiment.noise == "white":
        variance = v @ v + shift * v
    else:
        spread = np.array([noise.apply_covariance(row, experiment.noise) for row in q])
        diagonal = noise.reading_variances(n, experiment.noise) + (q * (q @ spread.T @ q - 2 * spread)).sum(axis=0)
        spread_v = design.signal_coordinates() @ spread[p:]
        variance = v @ spread_v - 2 * shift * design.residual(spread_v) + shift**2 * diagonal
    return experiment.sigma * float(np.hypot(bias, np.sqrt(variance)).max())


@lru_cache(maxsize=64)
def _kernel(pattern: str) -> tuple[Fraction, ...]:
    return tuple(Fraction(1 if state == "A" else -1, 2 * pattern.count(state)) for state in pattern)


@lru_cache(maxsize=512)
def _moment(pattern: str, degree: int) -> float:
    return float(sum(weight * i**degree for i, weight in enumerate(_kernel(pattern))))


@dataclass(frozen=True)
class _Windows:
    """The mean of one short kernel applied again and again: block after block, or overlapping."""

    pattern: str
    count: int
    overlapping: bool

    @property
    def kernel(self) -> tuple[Fraction, ...]:
        return _kernel(self.pattern)

    @property
    def stride(self) -> int:
        return 1 if self.overlapping else len(self.pattern)

    @property
    def readings(self) -> int:
        return (self.count - 1) * self.stride + len(self.pattern)

    @property
    def signs(self) -> Array:
        return model.signs(self.count) if self.overlapping else np.ones(self.count)

    def weights(self) -> Array:
        total = np.zeros(self.readings)
        signs = self.signs
        for i, weight in enumerate(self.kernel):
            total[i :: self.stride][: self.count] += float(weight) * signs
        return total / self.count

    def each(self, values: Array) -> Array:
        """Every window's own result."""
        return self.signs * sum(float(w) * values[i :: self.stride][: self.count] for i, w in enumerate(self.kernel))

    def each_bias(self, term: Term) -> np.ndarray:
        starts = np.arange(float(self.count)) * self.stride
        if isinstance(term, Exponential):
            gain = sum(float(weight) * np.expm1(term.rate * i) for i, weight in enumerate(self.kernel))
            return term.size * gain * self.signs * np.exp(term.rate * starts)
        # By the kernel's exact moments, so that what it cancels leaves no rounding dust.
        coefficients = [math.comb(term.degree, m) * _moment(self.pattern, m) for m in range(term.degree + 1)]
        return term.size * self.signs * np.polyval(coefficients, starts)

    def spoiled(self, values: np.ndarray) -> np.ndarray:
        """For each reading that could be lost, the sum of `values` over the windows that hold it."""
        return np.convolve(values, np.ones(len(self.pattern))) if self.overlapping else values

    def variance_of_mean(self, count: int, colour: str) -> float:
        return noise.weighted_variance(_Windows(self.pattern, count, self.overlapping).weights(), colour)


def _windowed_scheme(name: str, windows: _Windows, experiment: Experiment) -> Scheme:
    v = windows.weights()
    total = windows.count
    sigma = experiment.sigma
    spread = noise.apply_covariance(v, experiment.noise)
    variance = float(v @ spread)
    lost = windows.spoiled(np.ones(total))
    bias = 0.0
    bias_left = np.zeros(len(lost))
    for term in experiment.terms:
        each_case = [windows.each_bias(case) for case in cases(term, windows.readings)]
        bias += max(abs(each.sum()) for each in each_case) / total
        bias_left += np.max([np.abs(each.sum() - windows.spoiled(each)) for each in each_case], axis=0)
    error_if_lost = math.inf
    if lost.max() < total:
        own = np.array([k * k * windows.variance_of_mean(k, experiment.noise) for k in range(1, int(lost.max()) + 1)])
        left = total**2 * variance - 2 * total * windows.spoiled(windows.each(spread)) + own[lost.astype(int) - 1]
        error_if_lost = sigma * float((np.hypot(bias_left, np.sqrt(left)) / (total - lost)).max())

    pattern, n = windows.pattern, windows.readings
    order = next(degree for degree in count() if _moment(pattern, degree))
    if windows.overlapping:
        if total % 2 == 0:
            order += 1  # ABA and BAB leak equally and oppositely
        changes = n - 1
        cost = math.sqrt(n * v @ v) - 1
    else:
        changes = total * sum(1 for a, b in pairwise(pattern) if a != b)
        if pattern[0] != pattern[-1]:
            changes += total - 1  # from each block to the next
        cost = math.sqrt(len(pattern) * sum(weight**2 for weight in windows.kernel)) - 1
    if cost <= _COST_DUST:
        cost = 0.0
    bias = sigma * float(bias)
    uncertainty = sigma * math.sqrt(variance)
    return Scheme(name, n, order, cost, bias, uncertainty, math.hypot(bias, uncertainty), changes, error_if_lost)


def why_not_compared(result: Plan) -> str:
    experiment = result.experiment
    if experiment.has_visits:
        return "Lost readings and other patterns are worked out only without a pilot, and for one reading to a visit."
    most = MAX_COMPARED
    if experiment.tolerance and (experiment.cycle or experiment.warmup):
        most //= 40  # each variant of the term is worked out in turn
    if result.n > most:
        return f"Lost readings and other patterns are worked out only up to {most:,} readings."
    return ""


def compare(result: Plan, pattern: str = "") -> Comparison:
    """How safe a plan is, and what the same readings would give in other patterns, `pattern` among them.

    A block's result is the mean of its A readings less the mean of its B readings. Readings left over after
    the last whole block are not taken, and a lost reading takes its block or its triplets with it.

    result: what `plan` returned, for one reading to a visit and without a pilot.
    pattern: a block of your own, such as "AABB".

    Returns a Comparison, with the plan as `recommended`, and each other scheme under `named(name)`.

    >>> from explorer import plan
    >>> compare(plan(sigma=1, target=0.37, drift=[0, 1, 0.5])).named("ABBA blocks").bias
    0.5
    """
    experiment, n, p = result.experiment, result.n, result.p
    pattern = check_pattern(pattern)
    if reason := why_not_compared(result):
        raise ValueError(reason)
    patterns = dict(_PATTERNS)
    if pattern:
        patterns[f"Your pattern, {pattern}"] = pattern
    schemes = {name: _Windows(letters, n // len(letters), False) for name, letters in patterns.items()}
    triplets = _Windows("ABA", n - 2, True)
    schemes["Overlapping ABA triplets"] = triplets
    others = tuple(_windowed_scheme(name, w, experiment) for name, w in schemes.items() if w.count)
    naive = math.nan
    if triplets.count > 1:
        scatter = triplets.variance_of_mean(1, experiment.noise) - (others[-1].uncertainty / experiment.sigma) ** 2
        naive = experiment.sigma * math.sqrt(scatter / (triplets.count - 1))
    recommended = Scheme(
        f"ABAB, filtered at p = {p}",
        n,
        closed_form.first_leaking_degree(n, p),
        closed_form.cost(n, p),
        result.bias,
        result.uncertainty,
        result.error,
        n - 1,
        _filter_without_worst_reading(result),
    )
    too_long = tuple(name for name, windows in schemes.items() if not windows.count)
    return Comparison(recommended, others, too_long, math.hypot(3 * result.bias, result.uncertainty), naive)


def compare_if_possible(result: Plan, pattern: str = "") -> Comparison | None:
    return None if why_not_compared(result) else compare(result, pattern)
