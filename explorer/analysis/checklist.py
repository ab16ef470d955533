"""Every check of an analysis with its outcome. A finding takes the place of what its check would otherwise say."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..assumptions.outliers import LEAST_DOF
from ..combination import ENOUGH_RUNS, Combined
from ..diagnostics import AtOrder, OrderTest, Segments, is_settled, settling_order
from ..estimator import Estimate
from ..reading import Run
from ..wording.audience import Audience
from ..wording.document import IMPOSSIBLE, NOTE, OUTCOMES, PASSED, WARNING, Check
from ..wording.findings import Finding, advice, sentence, titles, with_runs
from ..wording.result_text import interval_sentence, pair_name, size_text, value_text
from ..wording.text import chance, degrees_of_freedom, listed, number, quoted

_CLEAR_SIGNAL = 3  # standard uncertainties; wrong labels would have mixed a signal away
_SEGMENT_ALARMS = 0.01  # the share of sound runs whose segments are said to differ
_NEEDS_SCATTER = "That takes readings to spare, which show some noise."
_VITAL = {"order", "outliers", "noise"}  # without these checks, the absence of a warning says little
_WITH_OTHERS = {"telling-column", "few-runs"}  # whose advice names other options after the remedy
_COUNTS = ("One thing needs", "Two things need", "Three things need")
_MOST_RUNS = 3  # that are named


def _about_states(result: Estimate, run: Run) -> Check:
    is_assumed = run.states is None or run.pattern is not None
    size, doubt = abs(result.difference), result.difference_uncertainty
    if not size > _CLEAR_SIGNAL * doubt or (is_assumed and "states" not in result.tests_made):
        why = "That takes a clear difference between A and B, and readings to spare. Make sure of their order yourself."
        return Check("states", IMPOSSIBLE, "The readings cannot confirm the states.", why)
    found = f"A and B differ by over {_CLEAR_SIGNAL} times the uncertainty."
    if is_assumed:
        found += " No other order of the states, and no lost row, fits better."
    return Check("states", PASSED, "The readings follow the states.", found)


def about_file(result: Estimate, run: Run) -> Iterator[Check]:
    yield Check("rows", PASSED, "Every row could be read.", "The whole account lists the rows that hold no reading.")
    yield _about_states(result, run)
    if run.times is None:
        why = "The readings are taken as evenly spaced. A pause between two of them would let some drift through."
        yield Check("times", IMPOSSIBLE, "There are no times to check.", why)
    else:
        yield Check("times", PASSED, "The times are in order.", "The drift is fitted against them.")
    if not (unused := run.columns.get("not used")):
        yield Check("columns", PASSED, "Every column is used.", "So none can hold labels or a drift that is missed.")
    elif run.planned or "outliers" not in result.tests_made:
        why = "A run sheet's are not." if run.planned else _NEEDS_SCATTER
        yield Check("columns", IMPOSSIBLE, "The unused columns were not tested.", why)
    else:
        how = f"Not used: {listed(unused)}. Labels are always tried, and measured values if the residuals wander."
        yield Check("columns", PASSED, "No unused column matters.", how)


def about_assumptions(result: Estimate, unit: str, has_plan: bool) -> Iterator[Check]:
    s = f"The residuals have the size s = {size_text(result.s, unit, result.is_ratio)}."
    noise = "The noise looks white.", f"{s} Neighbouring ones are no more correlated than chance allows."
    if has_plan:
        noise = "The noise is as the plan allows.", s
    elif result.series.sigma is not None:
        noise = "The given σ is not too small.", s
    elif result.noise == "auto":
        noise = "The noise's colour is allowed for.", s
    rounding = "The display is fine enough.", "The noise or the drift averages its rounding away."
    if result.series.resolution:
        rounding = "The display's rounding is allowed for.", "It is part of the uncertainty."
    passed = {
        "outliers": ("No reading stands out.", "Each is judged against a fit without it."),
        "noise": noise,
        "visits": ("No settling is seen.", "The early readings of a visit agree with its late ones."),
        "rounding": rounding,
    }
    masked = f"{_NEEDS_SCATTER} A coarse display or wrong states would also hide it."
    impossible = {
        "outliers": ("Outliers could not be looked for.", masked),
        "noise": ("The noise could not be tested.", masked),
        "visits": ("Settling could not be tested.", "That takes several readings after each switch, with some noise."),
        "rounding": ("Rounding could not be tested.", _NEEDS_SCATTER),
    }
    for name, words in passed.items():
        yield Check(name, PASSED, *words) if name in result.tests_made else Check(name, IMPOSSIBLE, *impossible[name])


def settling(result: Estimate, results: Mapping[int, AtOrder], test: OrderTest | None, unit: str) -> str:
    """Says what the `results` at each order show, in agreement with the order test and the findings."""
    used = result.p
    is_enough = is_settled(results, used)
    if is_enough is None:
        return "No higher order can be tried on these readings."
    if test and not test.passed:
        shift = max(abs(other.difference - result.difference) for p, other in results.items() if p > used)
        moved = f"they move the result by up to {size_text(shift, unit, result.is_ratio)}"
        if is_enough and shift <= result.difference_uncertainty:
            return f"Higher orders fit better, but {moved}, which is within its uncertainty. So p = {used} will do."
        return f"Higher orders fit better than p = {used}, and {moved}."
    if not is_enough:
        return f"The next orders add nothing significant, but still higher ones fit better than p = {used}."
    settled = settling_order(results)
    text = f"The result settles at p = {settled}: higher orders add nothing significant."
    if any(finding.kind == "correlation" and finding.figures["correlation"] > 0 for finding in result.findings):
        text += " What is left in the residuals is therefore too quick for a polynomial, as wander or a cycle is."
    if result.is_order_chosen and settled != used:
        text += f" The automatic choice is p = {used}, which keeps a margin for drift that is too small to show."
    return text


def about_order(result: Estimate, results: Mapping[int, AtOrder], test: OrderTest | None, unit: str) -> Check:
    if test is None:
        return Check("order", IMPOSSIBLE, "The order could not be tested.", _NEEDS_SCATTER)
    if test.passed and result.dof < LEAST_DOF:
        why = "The order test passes, but with so few readings it would miss most drift."
        return Check("order", IMPOSSIBLE, "The order could hardly be tested.", why)
    details = f"{test.verdict} {settling(result, results, test, unit)}"
    if test.passed and is_settled(results, result.p):
        return Check("order", PASSED, "The order is high enough.", details)
    return Check("order", NOTE, "A higher order fits better.", details)


def about_segments(result: Estimate, parts: Segments | None, length: int | None, unit: str) -> Check:
    """Checks that the run's segments agree. `length` is that of a segment, if the user has given it."""
    untested = Check("agreement", IMPOSSIBLE, "The run's segments could not be compared.")
    if parts is None and length:
        return replace(untested, details=f"Fewer than two segments of {length:,} can be fitted. Try another length.")
    if parts is None or (parts.dof <= 1 and not length):
        return replace(untested, details="The run is too short to cut into enough segments.")
    whole = result.with_figures(2 * parts.signal, 2 * parts.signal_uncertainty, parts.dof)
    name = pair_name(result)
    details = (
        f"Cut into {len(parts.signals):,} segments of {parts.length:,}, each fitted alone, the run gives "
        f"{name} = {value_text(whole, unit)}, with the uncertainty from the segments' scatter, on "
        f"{degrees_of_freedom(parts.dof)}. {interval_sentence(name, whole, unit)}"
    )
    if math.isnan(parts.probability):
        return replace(untested, details=details)
    details += f" Noise alone would scatter them this much with probability {chance(parts.probability)}."
    if parts.probability < _SEGMENT_ALARMS:
        why = "The difference seems to change during the run. If it is the gain that drifts, find the ratio instead."
        return Check("agreement", NOTE, "The run's segments differ more than noise explains.", f"{why} {details}", why)
    return Check("agreement", PASSED, "The run's segments agree.", details)


def about_agreement(combined: Combined) -> Check:
    if len(combined.runs) < ENOUGH_RUNS or math.isnan(combined.probability):
        return Check("agreement", IMPOSSIBLE, "These runs cannot show that they agree.", combined.verdict)
    return Check("agreement", PASSED, "The runs agree.", combined.verdict)


def merged(parts: Mapping[str, Iterable[Check]]) -> list[Check]:
    """The checks of several named parts as one list. A check has passed only if it has in every part."""
    by_name: dict[str, dict[str, Check]] = {}
    for part, checks in parts.items():
        for check in checks:
            by_name.setdefault(check.name, {})[part] = check
    found = []
    for own in by_name.values():
        gravest = min(own.values(), key=lambda check: (check.outcome == PASSED, OUTCOMES.index(check.outcome)))
        alike = {part: check for part, check in own.items() if check.outcome == gravest.outcome}
        details = gravest.details
        if any(check.details != details for check in alike.values()):
            details = listed([f"{quoted(part)}: {check.details}" for part, check in alike.items()], _MOST_RUNS, " ")
        where = f"For {listed(list(map(quoted, alike)), _MOST_RUNS)}: " if len(alike) < len(own) else ""
        found.append(replace(gravest, summary=where + gravest.summary, details=details))
    return found


def _as_check(finding: Finding, audience: Audience, outcome_text: Callable[[Any], str]) -> Check:
    summary = titles.title(finding)
    if finding.cause:
        summary = f"{summary.removesuffix('.')}, probably for a reason above."
    remedy = "" if finding.is_note and not finding.remedy else advice(finding, audience)
    if finding.outcome:
        which = f"With {audience.options(finding.remedy)}, you get" if finding.kind in _WITH_OTHERS else "That gives"
        remedy += f" {which} {outcome_text(finding.outcome)}."
    outcome = NOTE if finding.is_note else WARNING
    name = titles.CHECK_OF[finding.kind]
    return Check(name, outcome, with_runs(finding, summary), sentence(finding, audience), remedy, finding)


def checklist(
    findings: Sequence[Finding],
    without_findings: Iterable[Check],
    audience: Audience,
    outcome_text: Callable[[Any], str],
) -> tuple[Check, ...]:
    """Every check with its outcome. The warnings come first, in the order in which they are best dealt with."""
    found = [_as_check(finding, audience, outcome_text) for finding in findings]
    rest = [check for check in without_findings if all(check.name != other.name for other in found)]
    rest.sort(key=lambda check: titles.CHECKS.index(check.name))
    return tuple(sorted([*found, *rest], key=lambda check: OUTCOMES.index(check.outcome)))


def verdict(checks: Sequence[Check]) -> tuple[str, bool]:
    """Whether to trust the result, in a sentence and as a truth value."""
    if count := sum(check.outcome == WARNING for check in checks):
        things = _COUNTS[count - 1] if count <= len(_COUNTS) else f"{number(count)} things need"
        return f"{things} a look before you use it.", False
    if any(check.name == "agreement" and check.outcome == NOTE and not check.finding for check in checks):
        return "There is no warning, but the difference may not hold still.", False
    if any(check.name in _VITAL and check.outcome == IMPOSSIBLE for check in checks):
        return "There is no warning, but this run allows too few checks to be sure.", False
    return "The checks found nothing wrong.", True
