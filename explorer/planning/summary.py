"""A plan in words: the answer, why, and then the rest. The page, the command and the report keep to that order."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..validation import PLANNED_ORDERS
from ..wording.audience import PYTHON, Audience
from ..wording.document import Block, Code, Heading, Headline, TextTable
from ..wording.findings import as_blocks
from ..wording.findings.plans import extent, times_of
from ..wording.text import cancelled, degrees_of_freedom, number, order_phrase, percent, term_name
from .advice import USUAL_TOLERANCE, error_if_times_are_off, leaking_term, uncertain_shapes
from .after_run import FEW_DOF, to_state
from .alternatives import Comparison, Scheme, why_not_compared
from .drift_terms import Power
from .error_model import errors_by_order
from .options import Units as Units
from .pilot import Pilot
from .rehearsal import LONGEST_SHARE, chance_spread
from .result import Plan

_COLUMNS = "Scheme", "Readings", "Cancels up to", "Cost", "Bias", "Total error", "State changes", "If one is lost"
_TIE = 1 + 1e-10
_NOTABLE_BIAS = 3  # a bias above the noise divided by this is pointed out


def _run(result: Plan) -> str:
    return f"{extent(result.n, result.per_visit)} at p = {result.p}"


def answer(result: Plan) -> tuple[str, str]:
    """The headline: its words, and the error that ends it."""
    return f"{_run(result)} give {result.units.name} to", f"± {result.units.error(result.error, result.target)}"


def _why_missed(result: Plan) -> str:
    """Why the target is missed, with the nearest order that would meet it on the same readings, if there is one."""
    assert result.target
    errors = errors_by_order(result.experiment, result.n)
    meeting = [p for p in PLANNED_ORDERS if errors[p - 1] <= result.target * _TIE]
    cure = f"; p = {min(meeting, key=lambda p: abs(p - result.p))} would meet it" if meeting else ""
    if result.bias > result.uncertainty or result.uncertainty <= result.target:
        return f"the {leaking_term(result)} leaks in{cure}"
    return f"so high an order adds noise{cure}" if meeting else "it is too short to average the noise away"


def _beside_recommended(result: Plan, best: Plan) -> str:
    units = result.units
    gives = f"{_run(best)} give ± {units.error(best.error, best.target)}, in {units.duration(best.duration)}"
    if result.met:
        return f"That meets your target, in {units.duration(result.duration)}. Recommended: {gives}."
    if result.met is None:
        return f"That lasts {units.duration(result.duration)}. Best within your budget: {gives}."
    lead = "Recommended" if best.met else "No run meets it. At best"
    return f"That misses your target, because {_why_missed(result)}. {lead}: {gives}."


def why(result: Plan) -> str:
    """The sentence under the headline, which says why this is the answer."""
    units, lasts = result.units, f"lasts {result.units.duration(result.duration)}"
    if result.recommended:
        return _beside_recommended(result, result.recommended)
    if other := result.other_pace:
        return (
            "Your target is out of reach, because the cycle keeps step with the states. With a reading every "
            f"{number(other.experiment.interval, 4, units.time)}, {_run(other)} meet it, in "
            f"{units.duration(other.duration)}."
        )
    if result.limit:
        return f"Your target is out of reach, and this run, which {lasts}, is the best. {result.limit}"
    if result.is_own:
        source = f"the {leaking_term(result)}, which leaks in" if result.bias > result.uncertainty else "noise"
        return f"That {lasts}, and most of its error is from {source}."
    best = "the shortest run that meets your target" if result.met else "the least error within your budget"
    return f"That is {best}: it {lasts}, and p = {result.p} cancels {cancelled(result.p)}."


def _account(result: Plan) -> str:
    units, skip = result.units, result.experiment.skip
    bias = f"at most {units.error(result.bias)} from drift, whose squares add" if result.bias else "none from drift"
    noise = "noise and wander" if result.experiment.has_wander else "noise"
    settling = f", dropping the first {skip if skip > 1 else 'reading'} of each" if skip else ""
    return (
        f"Take {extent(result.n, result.per_visit)}, ABAB…{settling}, at order {order_phrase(result.p)}. The expected "
        f"error of {units.both_errors(result.error)}, since η = (A − B)/2. The first has "
        f"{units.error(result.uncertainty)} from {noise} and {bias}. The run leaves "
        f"{degrees_of_freedom(result.dof)}."
    )


def rehearsal(result: Plan, pilot: Pilot) -> str:
    """Says what error the plan gave when it was rehearsed on its pilot."""
    units = result.units
    if math.isnan(result.rehearsed_error):
        needed = math.ceil(result.readings / LONGEST_SHARE)
        return f"The run is too long to rehearse on this pilot. That would take one of {needed:,} readings."
    return (
        f"Rehearsed on the pilot, where the truth is 0, the plan gives {units.name} an error of "
        f"{units.error(result.rehearsed_error)}, against the {units.error(result.error)} that it promises. The pilot "
        f"is {number(len(pilot) / result.readings, 2)} runs long, so chance alone moves that by about "
        f"{100 * chance_spread(pilot, result.readings):.0f} %."
    )


def _afterwards(result: Plan) -> list[Block]:
    units = result.units
    to_give = to_state(result, result.stated_uncertainty)
    stated, planned = (f"±{units.error(u)}" for u in (result.stated_uncertainty, to_give))
    text = f"Analyse the run with this command. It will state about {stated} for {units.name}."
    if result.recipe.sigma:
        cause = "take in drift or slow noise that the estimate hardly feels"
        if result.stated_uncertainty < result.uncertainty:
            cause = "understate the noise at the switching frequency"
        elif result.stated_uncertainty < to_give:
            cause = "do not show all of the bias"
        text = f"Left to itself, the analysis would state about {stated} for {units.name}, since the residuals {cause}."
        if result.dof <= FEW_DOF:
            text = f"Left to itself, the analysis would state {'a very rough' if result.dof else 'no'} uncertainty."
        text += f" This command gives it σ, so that it states {planned}:"
    closing = "If you fill in the run sheet and analyse that, you need not give these options."
    if result.bias > result.uncertainty / _NOTABLE_BIAS:
        closing += f" That ± {'does not include' if to_give < result.error else 'includes'} the bias."
    if result.recipe.planned_s:
        closing += " The planned s tells the checks how large the residuals may be before they warn."
    return [Heading("After the run"), text, Code(result.command), closing]


def _more(ratio: float) -> str:
    """A ratio of errors in words, since the two errors themselves would often round to the same digits."""
    if round(ratio) != 1:
        return f"{number(ratio, 2)} times the error"
    return f"{number(100 * abs(ratio - 1), 2)} % {'more' if ratio > 1 else 'less'} error"


def reason(result: Plan) -> str:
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


class WhatIf(NamedTuple):
    condition: str
    outcome: str  # in a word or two
    is_over: bool  # the target
    sentence: str


def what_ifs(result: Plan, comparison: Comparison | None) -> Iterator[WhatIf]:
    def what_if(condition: str, error: float, also: str = "") -> WhatIf:
        size = result.units.error(error, result.target)
        is_over = error == math.inf or error > (result.target or math.inf) * _TIE
        outcome = "no result is left" if error == math.inf else f"the error of {result.units.name} is {size}"
        if result.met and error < math.inf:
            outcome += ", over the target" if is_over else ", within the target"
        return WhatIf(condition, size, is_over, f"If {condition}{also}, {outcome}.")

    experiment, bias, also = result.experiment, result.bias, ""
    if times := times_of(uncertain_shapes(experiment)):
        error = error_if_times_are_off(experiment, result.n, result.p)
        bias, also = math.sqrt(max((error - result.uncertainty) * (error + result.uncertainty), 0)), " as well"
        yield what_if(f"{times} is {percent(max(experiment.tolerance, USUAL_TOLERANCE))} off", error)
    if any(not isinstance(term, Power) or term.degree for term in experiment.terms):
        yield what_if("the drift is three times larger", math.hypot(3 * bias, result.uncertainty), also)
    else:
        yield WhatIf("there is drift", "enter its size", True, "No drift was given, so this plan allows for none.")
    yield what_if("the noise is a fifth larger", math.hypot(result.bias, 1.2 * result.uncertainty))
    if comparison:
        yield what_if("the worst reading is lost", comparison.recommended.error_if_lost)
    if not experiment.skip:
        lag = "The plan assumes that the instrument follows a switch at once. If it lags, η will come out too small."
        yield WhatIf("the instrument lags", "enter its settling", False, lag)


def _row(scheme: Scheme, units: Units) -> list[str]:
    return [
        scheme.name,
        f"{scheme.readings:,}",
        term_name(scheme.order - 1),
        percent(scheme.cost),
        units.error(scheme.bias),
        units.error(scheme.error),
        f"{scheme.state_changes:,}",
        units.error(scheme.error_if_lost),
    ]


def verdicts(comparison: Comparison, units: Units) -> Iterator[str]:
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


def _alternatives(result: Plan, comparison: Comparison | None) -> list[Block]:
    if comparison is None:
        return [why_not_compared(result)]
    units = result.units
    return [
        Heading(f"The alternatives on the same budget, drift and noise (errors of {units.name})"),
        TextTable(_COLUMNS, [_row(scheme, units) for scheme in (comparison.recommended, *comparison.others)], marked=0),
        *verdicts(comparison, units),
    ]


def opening(result: Plan, audience: Audience | None) -> list[Block]:
    """The answer and why, and for an `audience` the findings."""
    return [
        Headline(" ".join(answer(result))),
        why(result),
        *(as_blocks(result.findings, audience) if audience else ()),
    ]


def the_run(result: Plan) -> list[Block]:
    pilot = result.experiment.pilot
    return [_account(result), *([rehearsal(result, pilot)] if pilot else []), reason(result)]


def details(result: Plan, comparison: Comparison | None) -> list[Block]:
    """All that follows the opening."""
    return [
        Heading("The run"),
        *the_run(result),
        *_afterwards(result),
        Heading("What if"),
        *(case.sentence for case in what_ifs(result, comparison)),
        *_alternatives(result, comparison),
    ]


def brief(result: Plan, for_notebook: bool) -> list[Block]:
    """What a plan shows of itself in Python."""
    call: list[Block] = ["Analyse the run with:", Code(result.recipe.call)] if for_notebook else []
    return [*opening(result, PYTHON), *the_run(result), *call]
