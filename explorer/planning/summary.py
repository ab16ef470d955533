"""A plan in words, for the page and the command line."""

import math
from collections.abc import Iterator

from ..validation import PLANNED_ORDERS
from ..wording.document import Block, Caution, Code, Heading, Table, as_html, brief_of, html_of
from ..wording.findings import as_blocks
from ..wording.findings.plans import extent, times_of
from ..wording.text import counted, degree_name, number, order_phrase, percent
from .advice import USUAL_TOLERANCE, error_if_times_are_off, uncertain_shapes
from .alternatives import Comparison, Scheme, compare, why_not_compared
from .drift import Power
from .errors import errors_by_order
from .pilot import Pilot
from .rehearsal import LONGEST_SHARE, chance_spread
from .result import Plan, TargetOutOfReachError
from .stated import FEW_DOF, to_state
from .units import Units as Units

_TIE = 1 + 1e-10
_JUST_OVER = 1.01  # times the target
_NOTABLE_BIAS = 3  # a bias above the noise divided by this is pointed out
_LAST_NAMED_ORDER = 6  # it cancels quintic drift, the highest degree with a name


def answer(result: Plan, units: Units, limit: str = "") -> str:
    """`limit` is that of a target out of reach."""
    if result.met is None:
        lead = "For the least error within the budget, take"
    elif result.met:
        lead = "Take"
    else:
        assert result.target is not None
        target = number(units.factor * result.target, 6, units.unit)
        lead = f"The target of {target} is out of reach. {limit} The best that can be had is"
    bias = f"at most {units.error(result.bias)} from drift, whose squares add" if result.bias else "none from drift"
    noise = "noise and wander" if result.experiment.has_wander else "noise"
    skip = result.experiment.skip
    if skip > 1:
        settling = f", dropping the first {skip} of each"
    elif skip == 1:
        settling = ", dropping the first reading of each"
    else:
        settling = ""
    return (
        f"{lead} {extent(result.n, result.per_visit)}, ABAB…{settling}, at order {order_phrase(result.p)}. That lasts "
        f"{units.duration(result.duration)}. The expected error of {units.both_errors(result.error)}, since "
        f"η = (A − B)/2. The first has {units.error(result.uncertainty)} from {noise} and {bias}. "
        f"The run leaves {counted(result.dof, 'degree of freedom', 'degrees of freedom')}."
    )


def _rehearsal(result: Plan, pilot: Pilot, units: Units) -> str:
    """What the plan's own weights gave on its pilot."""
    if math.isnan(result.rehearsed_error):
        needed = math.ceil(result.readings / LONGEST_SHARE)
        return f"The run is too long to rehearse on this pilot. That would take one of {needed:,} readings."
    return (
        f"Rehearsed on the pilot, where the truth is 0, the plan gives {units.name} an error of "
        f"{units.error(result.rehearsed_error)}, against the {units.error(result.error)} that it promises. The pilot "
        f"is {number(len(pilot) / result.readings, 2)} runs long, so chance alone moves that by about "
        f"{100 * chance_spread(pilot, result.readings):.0f} %."
    )


def _remedy(other: Plan, units: Units) -> str:
    return (
        f"Take a reading every {number(other.experiment.interval, 4, units.time)} instead, so that the cycle no longer "
        f"keeps step with the states. Then {extent(other.n, other.per_visit)} at p = {other.p} meet the target, in "
        f"{units.duration(other.duration)}."
    )


def opening(result: Plan, units: Units, missed: TargetOutOfReachError | None = None) -> list[Block]:
    """The answer, led by the remedy if there is one."""
    pilot = result.experiment.pilot
    rehearsed = [_rehearsal(result, pilot, units)] if pilot else []
    if missed is None:
        return [answer(result, units), *rehearsed]
    remedies = [_remedy(missed.remedy, units)] if missed.remedy else []
    return [*map(Caution, [*remedies, answer(result, units, missed.limit)]), *rehearsed]


def headline(result: Plan, units: Units, other: Plan | None = None) -> list[tuple[str, str]]:
    """`other` is the remedy for a target out of reach."""
    size = units.error(result.error)
    if result.met is False:
        size += ": target missed"
    error = (f"Error of {units.name}", size)
    if other:
        return [("A time per reading that works", number(other.experiment.interval, 4, units.time)), error]
    if result.experiment.has_visits:
        counts = [("Visits N", f"{result.n:,}"), ("Readings per visit", f"{result.per_visit:,}")]
    else:
        counts = [("Readings N", f"{result.n:,}")]
    return [
        *counts,
        ("Order p", str(result.p)),
        ("Duration", units.duration(result.duration)),
        error,
    ]


def afterwards(result: Plan, units: Units) -> list[Block]:
    stated, planned = (f"±{units.error(u)}" for u in (result.stated_uncertainty, to_state(result)))
    text = f"Analyse the run with this command. It will state about {stated} for {units.name}."
    if result.recipe.sigma:
        cause = "take in drift or slow noise that the estimate hardly feels"
        if result.stated_uncertainty < result.uncertainty:
            cause = "understate the noise at the switching frequency"
        text = f"Left to itself, the analysis would state about {stated} for {units.name}, since the residuals {cause}."
        if result.dof <= FEW_DOF:
            text = f"Left to itself, the analysis would state {'a very rough' if result.dof else 'no'} uncertainty."
        text += f" This command gives it σ, so that it states {planned}:"
    closing = "If you fill in the run sheet and analyse that, you need not give these options."
    if result.recipe.planned_s:
        closing += " The planned s tells the checks how large the residuals may be before they warn."
    if result.bias > result.uncertainty / _NOTABLE_BIAS and to_state(result) < result.error:
        closing += " That ± does not include the bias."
    return [Heading("After the run"), text, Code(result.command), closing]


def _more(ratio: float) -> str:
    """Two errors to two digits would often look the same."""
    return (
        f"{number(100 * (ratio - 1), 2)} % more error" if round(ratio) == 1 else f"{number(ratio, 2)} times the error"
    )


def reason(result: Plan, units: Units) -> str:
    """Why this order: what its neighbours would give from the same readings."""
    errors = errors_by_order(result.experiment, result.n)
    own = errors[result.p - 1]
    others = [p for p in PLANNED_ORDERS if errors[p - 1] not in (own, math.inf)]
    lower = [p for p in others if p < result.p]
    higher = [p for p in others if p > result.p]
    nearest = lower[-1:] + higher[:1]
    listed = " and ".join(f"p = {p} would give {_more(errors[p - 1] / own)}" for p in nearest)
    rivals = f" At this N, {listed}." if nearest else ""
    return f"Too low an order leaks drift, and too high an order amplifies noise.{rivals}"


def _safety(result: Plan, comparison: Comparison | None, units: Units) -> Iterator[str]:
    def outcome(error: float) -> str:
        if error == math.inf:
            return "no result is left"
        text = f"the error of {units.name} is {units.error(error)}"
        if not result.met or not result.target:
            return text
        if error <= result.target * _TIE:
            return f"{text}, within the target"
        if error < _JUST_OVER * result.target:
            return f"{text}, just over the target"
        return f"{text}, over the target"

    experiment = result.experiment
    bias = result.bias
    also = ""
    if times := times_of(uncertain_shapes(experiment)):
        error = error_if_times_are_off(experiment, result.n, result.p)
        bias = math.sqrt(max((error - result.uncertainty) * (error + result.uncertainty), 0))
        also = " as well"
        yield f"If {times} is {percent(max(experiment.tolerance, USUAL_TOLERANCE))} off, {outcome(error)}."
    if any(not isinstance(term, Power) or term.degree for term in experiment.terms):
        yield f"If the drift is three times larger{also}, {outcome(math.hypot(3 * bias, result.uncertainty))}."
    else:
        yield "No drift was given, so this plan allows for none."
    if not experiment.skip:
        yield "The plan assumes that the instrument follows a switch at once. If it lags, η will come out too small."
    if comparison:
        yield f"If the worst single reading is lost, {outcome(comparison.recommended.error_if_lost)}."


def _row(scheme: Scheme, units: Units) -> list[str]:
    degree = scheme.order - 1
    return [
        scheme.name,
        f"{scheme.readings:,}",
        f"{degree} ({degree_name(degree)})" if scheme.order <= _LAST_NAMED_ORDER else str(degree),
        percent(scheme.cost),
        units.error(scheme.bias),
        units.error(scheme.error),
        f"{scheme.state_changes:,}",
        units.error(scheme.error_if_lost),
    ]


def _verdicts(comparison: Comparison, units: Units) -> Iterator[str]:
    ours = comparison.recommended
    abba = comparison.named("ABBA blocks")
    if abba and abba.error * _TIE < ours.error:
        yield (
            f"ABBA wins here: its error is {number(100 * (1 - abba.error / ours.error), 2)} % smaller, with fewer "
            "state changes. "
            "In return it fixes the order in advance, and loses a whole block with one reading."
        )
    elif abba and abba.error <= ours.error * _TIE:
        yield "ABBA ties on error here, and wins on state changes."
    best = min(comparison.others, key=lambda scheme: scheme.error)
    if best.error * _TIE < min(ours.error, abba.error if abba else math.inf):
        yield f"The scheme with the least error of all, {units.error(best.error)}, is {best.name}."
    if not math.isnan(comparison.naive_uncertainty):
        naive, true = comparison.naive_uncertainty, comparison.others[-1].uncertainty
        yield (
            f"Overlapping triplets share readings. From noise alone, a spreadsheet's standard error of their mean "
            f"would be about {units.error(naive)}; the truth is {units.error(true)}, {true / naive:.2f} times that."
        )
    if comparison.too_long:
        yield f"The run is too short for these schemes: {'; '.join(comparison.too_long)}."


def safety(result: Plan, units: Units, comparison: Comparison | None = None) -> list[Block]:
    return [*afterwards(result, units), Heading("How safe it is"), *_safety(result, comparison, units)]


def details(result: Plan, units: Units, pattern: str = "") -> list[Block]:
    if why_not := why_not_compared(result):
        blocks = safety(result, units)
        if pattern or not result.experiment.has_visits:
            blocks.append(why_not)
        return blocks
    comparison = compare(result, pattern)
    header = [
        "Scheme",
        "Readings",
        "Cancels up to degree",
        "Cost",
        "Bias",
        "Total error",
        "State changes",
        "If one is lost",
    ]
    return [
        *safety(result, units, comparison),
        Heading(f"The alternatives on the same budget, drift and noise (errors of {units.name})"),
        Table(header, [_row(scheme, units) for scheme in (comparison.recommended, *comparison.others)], marked=0),
        *_verdicts(comparison, units),
    ]


@brief_of.register
def _brief(result: Plan) -> list[Block]:
    return [*opening(result, result.units), *as_blocks(result.findings)]


@html_of.register
def _with_facts(result: Plan) -> str:
    facts = Table(("Plan", "Value"), headline(result, result.units))
    return as_html([facts, *_brief(result), "Analyse the run with:", Code(result.recipe.call)])
