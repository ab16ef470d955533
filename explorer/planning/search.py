"""A branch-and-bound search for N, p and the visit's length, since the error is not monotonic in N."""

import heapq
import math
from dataclasses import dataclass, replace

import numpy as np

from .. import validation
from ..noise import spectrum
from ..validation import PLANNED_ORDERS, Array, Progress
from ..wording.audience import Option, OptionError
from .drift_terms import Exponential
from .error_model import at_length, bias_and_noise, biases_and_noise, errors_by_order
from .experiment import MAX_READINGS, Experiment
from .options import PlanOptions

ROUNDING = 1 + 1e-14  # an error within this ratio of the target meets it exactly
_ROUGH_BELOW = 128  # the errors of shorter runs are not smooth enough to be bounded
_PIECES = 16
_FIRST_STRETCH = 64  # the N below this are tried by themselves, before all others
_LEAST_GAIN = 1e-12  # a stretch is searched only if it could lower the best error by this share
_FLOOR_SLACK = 1e-9  # a floor within this share above the target may still meet it
_LARGE_BUDGET = 100_000  # readings; from here on, visit lengths are tried in coarser steps
_BROKEN_PROMISE = 1.08  # times the error; if a rehearsal shows more, the search is made again with its wander
_NEARLY_BEST = 1.1  # times the least error for the time spent
_FEW_VISITS = 100  # with fewer, it is worth stretching them to use the readings left over


@dataclass(frozen=True)
class Goal:
    """The target and the budget. `n` and `p` are the user's own, if given; a search keeps to `p`, and has no `n`."""

    target: float | None = None  # for η
    max_readings: int | None = None
    max_time: float | None = None
    n: int | None = None
    p: int | None = None

    @classmethod
    def checked(cls, given: PlanOptions, factor: int) -> "Goal":
        """Checks the options. Their target is for `factor` times η."""
        return cls(
            None if given.target is None else validation.positive(Option("target"), given.target) / factor,
            None if given.max_readings is None else validation.whole(Option("max_readings"), given.max_readings, 2),
            None if given.max_time is None else validation.positive(Option("max_time"), given.max_time),
        )

    @property
    def has_budget(self) -> bool:
        return bool(self.max_readings or self.max_time)

    def most_readings(self, interval: float) -> int:
        most: float = MAX_READINGS
        if self.max_readings:
            most = min(most, self.max_readings)
        if self.max_time:
            most = min(most, self.max_time / interval * ROUNDING)
        return int(most)


@dataclass(frozen=True)
class Choice:
    """A run of n visits at order p, with its errors of η in the readings' unit."""

    experiment: Experiment
    n: int
    p: int
    bias: float
    uncertainty: float
    error: float
    met: bool | None

    @property
    def readings(self) -> int:
        return self.n * self.experiment.per_visit

    @property
    def rank(self) -> tuple[float, float]:
        readings = self.readings if self.met else math.inf
        return readings, self.error


def _floors(experiment: Experiment, rows: slice, edges: Array) -> Array:
    """Lower bounds on the error between each pair of edges. They hold since each smooth part is least at an edge."""
    biases, scatter = biases_and_noise(experiment, np.concatenate([edges, edges + 1]))

    def least(values: Array) -> Array:
        values = np.minimum(*np.split(values, 2, axis=-1))
        return np.minimum(values[..., 1:], values[..., :-1])

    biases = least(biases)
    for bias, term in zip(biases, experiment.terms, strict=True):
        if isinstance(term, Exponential):
            bias[:, ~term.is_smooth(edges[1:])] = 0.0
    floors = np.hypot(biases.sum(axis=0), least(scatter))[rows].min(axis=0)
    return np.where(edges[:-1] >= _ROUGH_BELOW, floors, 0.0)


def _length(experiment: Experiment, rows: slice, target: float, most: int, progress: Progress, bar: float) -> int:
    """The smallest N that meets the target or, failing that, the N of least error. Errors are in units of σ.

    `rows` are those of the orders that may be used. No trouble is taken over errors above `bar`.
    """
    longest = 128 if experiment.tolerance else 2048  # a longer stretch is split, not tried in full
    least_error, best_n = math.inf, 0
    done = 0
    # A heap of (floor, start, stop). Those that may meet the target have it as their floor, and so go first, in order.
    stretches = [(target, 2, min(most + 1, _FIRST_STRETCH)), (target, _FIRST_STRETCH, most + 1)]
    while stretches:
        floor, start, stop = heapq.heappop(stretches)
        if floor > target and floor >= min(least_error * (1 - _LEAST_GAIN), bar):
            break
        if stop - start > longest:
            edges = np.unique(np.geomspace(start, stop, _PIECES + 1).round())
            for floor, left, right in zip(_floors(experiment, rows, edges).tolist(), edges, edges[1:], strict=False):
                cannot_meet = floor > target * (1 + _FLOOR_SLACK)
                heapq.heappush(stretches, (floor if cannot_meet else target, int(left), int(right)))
        elif stop > start:
            errors = np.hypot(*bias_and_noise(experiment, np.arange(float(start), stop)))[rows].min(axis=0)
            meets = errors <= target * ROUNDING
            if meets.any():
                return start + int(meets.argmax())
            error = float(errors.min())
            n = start + int((errors <= error * ROUNDING).argmax())
            least_error, best_n = min((least_error, best_n), (error, n))
            done += stop - start
            progress(done / most)
    return best_n


def evaluate(experiment: Experiment, n: int, p: int | None, target: float | None) -> Choice:
    """The run of this length, at order `p` or else at the order of least error."""
    biases, scatter = at_length(experiment, n)
    bias = biases.sum(axis=0)
    errors = np.hypot(bias, scatter)
    # A free order is the very same number, and the higher is taken.
    row = p - 1 if p else int(np.flatnonzero(errors == errors.min())[-1])
    met = None if target is None else bool(errors[row] <= target / experiment.sigma * ROUNDING)
    bound, uncertainty, error = (experiment.sigma * float(part[row]) for part in (bias, scatter, errors))
    return Choice(experiment, n, PLANNED_ORDERS[row], bound, uncertainty, error, met)


def _best_run(experiment: Experiment, goal: Goal, most: int, progress: Progress, bar: float = math.inf) -> Choice:
    rows = slice(goal.p - 1, goal.p) if goal.p else slice(None)
    target, longest = (goal.target or 0.0) / experiment.sigma, most // experiment.per_visit
    n = _length(experiment, rows, target, longest, progress, bar / experiment.sigma)
    return evaluate(experiment, n, goal.p, goal.target)


def visit_lengths(experiment: Experiment, most: int, fewest_visits: int = 2) -> list[int]:
    """The visit lengths to try: every short one, and longer ones in steps, each also stretched to use the budget."""
    skip, pilot = experiment.skip, experiment.pilot
    longest = min(most // fewest_visits, pilot.longest_visit if pilot else max(10_000, 20 * skip))
    growth = 1.12 if pilot or most < _LARGE_BUDGET else 1.4
    steps = math.ceil(math.log(longest - skip, growth)) + 1
    lengths = {skip + int(kept) for kept in (*range(1, 25), *np.geomspace(1, longest - skip, steps).round())}
    lengths = {m for m in lengths if m <= longest}
    stretched = {min(most // (most // m), longest) for m in lengths if most < _FEW_VISITS * m}
    return sorted(lengths | stretched)


def _best_visits(experiment: Experiment, goal: Goal, most: int, progress: Progress) -> int:
    target, fewest = goal.target, (goal.p or 1) + 1

    def with_margin(m: int) -> Experiment:
        """Raises σ by two standard errors, since the least of many estimates is biased low."""
        margin = 1 + 2 * experiment.pilot.doubt(m) if experiment.pilot else 1
        return replace(experiment, per_visit=m, sigma=experiment.sigma * margin)

    def least_power(m: int) -> float:
        """A lower bound on the variance of any run with visits of m readings, times its number of readings."""
        white, coloured = with_margin(m).noise_shares()
        return m * with_margin(m).sigma ** 2 * (white + coloured * float(spectrum(np.array(0.5), experiment.noise)))

    lengths = visit_lengths(experiment, most, fewest)
    best: Choice | None = None
    tried: set[int] = set()
    while powers := {m: least_power(m) for m in lengths if m not in tried}:
        for done, m in enumerate(sorted(powers, key=powers.__getitem__)):
            progress(done / len(powers))
            # To win, a run must fit in `room` readings and have an error within `bar`.
            if best is None:
                room, bar = most, math.inf
            elif best.met:
                assert target is not None
                room, bar = best.readings, target
            else:
                room, bar = most, best.error
            if fewest * m > room or powers[m] / room > bar**2 * ROUNDING:
                continue
            choice = _best_run(with_margin(m), goal, room, validation.no_progress, 0.999 * bar)
            if best is None or choice.rank < best.rank:
                best = choice
        assert best
        tried |= set(powers)
        # Then between the best one's neighbours.
        ordered = sorted(tried)
        place = ordered.index(best.experiment.per_visit)
        neighbours = ordered[max(place - 2, 0) : place + 3]
        lengths = np.linspace(neighbours[0], neighbours[-1], 12).astype(int).tolist()
        if best.met and best.readings > fewest * (experiment.skip + 1):  # and those that would just save a reading
            lengths += visit_lengths(experiment, best.readings - 1, fewest)
    assert best
    return best.experiment.per_visit


def choose(experiment: Experiment, goal: Goal, progress: Progress = validation.no_progress) -> Choice:
    most = goal.most_readings(experiment.interval)
    fewest = ((goal.p or 1) + 1) * (experiment.per_visit if experiment.is_visit_fixed else experiment.skip + 1)
    if most < fewest:
        least: float
        if most == goal.max_readings:
            name, least = "max_readings", fewest
        else:
            name, least = "max_time", fewest * experiment.interval
        needed = f"{goal.p + 1} visits for that order" if goal.p else "a visit to each state"
        raise OptionError(Option(name), f" must allow {needed}, so at least {least:g}; got {getattr(goal, name):g}.")
    if experiment.has_visits and not experiment.is_visit_fixed:
        experiment = replace(experiment, per_visit=_best_visits(experiment, goal, most, progress))
    choice = _best_run(experiment, goal, most, progress)
    return choose(replace(experiment, has_wander=True), goal, progress) if breaks_promise(choice) else choice


def breaks_promise(choice: Choice) -> bool:
    """Whether the pilot's slow wander, which the choice leaves out, would add much to its error."""
    experiment = choice.experiment
    if not experiment.pilot or experiment.has_wander:
        return False
    rehearsed = errors_by_order(replace(experiment, has_wander=True), choice.n)[choice.p - 1]
    return bool(rehearsed > _BROKEN_PROMISE * choice.error)


def with_efficient_visit(experiment: Experiment, n: int, p: int | None) -> Experiment:
    """Chooses the visit without a goal: the shortest that gives nearly the least error for the time that it takes."""
    if not experiment.has_visits or experiment.is_visit_fixed:
        return experiment
    lengths = visit_lengths(experiment, max(MAX_READINGS, n * (experiment.skip + 1)), n)
    costs = np.sqrt(lengths) * [evaluate(replace(experiment, per_visit=m), n, p, None).error for m in lengths]
    return replace(experiment, per_visit=lengths[int(np.argmax(costs <= _NEARLY_BEST * costs.min()))])
