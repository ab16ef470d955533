"""Tries each finding's remedy before it is offered. That decides the findings' order, and which are mere symptoms."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..wording.findings import Finding, gravest_first

_COST_OF_TERM = 0.25  # times ln N. BIC charges 0.5, but s is already corrected for the degrees of freedom.
_FAR_MORE = 2  # times the scatter
_MOST_TRIALS = 6  # a file of many runs can have a remedy for each
# A remedy is no help if it brings one of these: it would cost the signal, the uncertainty or a run.
_HARMS = {"follows-signal", "no-freedom", "state-without-s", "run-left-out"}
# These are read from the residuals, where one fault can pass for another. No other finding is ever demoted.
_SYMPTOMS = {
    *("outliers", "drift-left", "telling-shape", "other-states", "times-backwards", "runs-disagree"),
    *("correlation", "shared-error", "noisier-state", "sigma-too-small"),
    *("pattern", "settling", "unsettled", "long-visits"),
}


@dataclass(frozen=True)
class Attempt:
    """The work repeated with a remedy: its `outcome` for the user, the `findings` that are left, and its Estimates."""

    outcome: Any
    findings: Sequence[Finding]
    estimates: Sequence[Any] = ()

    def left_of(self, finding: Finding) -> list[Finding]:
        """The findings that repeat this one: of its kind, about its column, and in any of its runs or outliers."""
        return [
            other
            for other in self.findings
            if (other.kind, other.figures.get("column")) == (finding.kind, finding.figures.get("column"))
            and (not other.runs or not finding.runs or set(other.runs) & set(finding.runs))
            and (finding.kind != "outliers" or set(other.indices) & set(finding.indices))
        ]

    def explains(self, finding: Finding) -> bool:
        """Whether the finding is a symptom that is gone, or is left only as a test that can no longer be made."""
        is_symptom = finding.kind in _SYMPTOMS and not finding.figures.get("follows_states")
        return is_symptom and not _is_untested(finding) and all(_is_untested(other) for other in self.left_of(finding))

    @property
    def log_s(self) -> float:
        """The logarithm of the pooled s of the points that were fitted."""
        fitted = [each for each in self.estimates if each.s > 0]
        dof = sum(each.dof for each in fitted)
        return sum(each.dof * math.log(each.s) for each in fitted) / dof if dof else math.nan

    def unexplained(self, finding: Finding) -> float:
        """A score like the Bayesian information criterion: ln s, plus a penalty for terms and excluded readings.

        Any fit improves with more terms, or without its worst readings. A reading that is singled out costs the most,
        since it could have been any of them.
        """
        fitted = [each for each in self.estimates if each.s > 0]
        n, dof = sum(each.n for each in fitted), sum(each.dof for each in fitted)
        if not dof:
            return -math.inf
        log_s = sum(each.dof * math.log(each.s * math.sqrt(each.series.readings_per_point)) for each in fitted)
        return (log_s + (_COST_OF_TERM * (n - dof) + len(finding.indices)) * math.log(n)) / dof


def _harms(findings: Iterable[Finding]) -> set[str]:
    return {finding.kind for finding in findings} & _HARMS


def _is_untested(finding: Finding) -> bool:
    """Whether the readings were too few for the finding's test, which a figure of NaN marks."""
    return any(isinstance(figure, float) and math.isnan(figure) for figure in finding.figures.values())


def _helps(finding: Finding, trial: Attempt, present: Attempt) -> bool:
    """Whether a remedy helps: its finding is gone, or asks for something else, such as a longer skip."""
    is_stuck = any(other.remedy == finding.remedy for other in trial.left_of(finding))
    # Means that scatter more than their readings did are too few for the order that the drift needs.
    has_lost_drift = "average_visits" in finding.remedy and trial.log_s - present.log_s > math.log(_FAR_MORE)
    return not is_stuck and not has_lost_drift and _harms(trial.findings) <= _harms(present.findings)


def _most_telling(tried: Sequence[tuple[Finding, Attempt]]) -> int:
    """The index of the likeliest cause: a finding that no other remedy explains, and whose own scores best."""
    scores = [trial.unexplained(finding) for finding, trial in tried]

    def is_explained(place: int) -> bool:
        finding, own = tried[place]
        return any(
            trial.explains(finding) and (score < scores[place] or not own.explains(rival))
            for (rival, trial), score in zip(tried, scores, strict=True)
            if rival is not finding
        )

    def rank(place: int) -> tuple[bool, bool, float]:
        _, trial = tried[place]
        return bool(_harms(trial.findings)), is_explained(place), scores[place]

    return min(range(len(tried)), key=rank)


def _as_symptom(finding: Finding, cause: Finding) -> Finding:
    return replace(finding, remedy={}, outcome=None, is_note=True, cause=cause.kind)


def _ranked(tried: list[tuple[Finding, Attempt]], others: list[Finding]) -> list[Finding]:
    """Orders the warnings greedily, and turns each finding that an earlier one's remedy removes into a note."""
    causes: list[Finding] = []
    while tried:
        cause, trial = tried.pop(_most_telling(tried))
        causes.append(cause)
        settled = {earlier.kind for earlier in causes}

        def is_symptom(finding: Finding, trial: Attempt = trial, settled: set[str] = settled) -> bool:
            return trial.explains(finding) and not {finding.kind, finding.cause} & settled

        others = [_as_symptom(each, cause) if is_symptom(each) else each for each in others]
        others += [_as_symptom(each, cause) for each, _ in tried if is_symptom(each)]
        tried = [(each, own) for each, own in tried if not is_symptom(each)]
    return [*causes, *gravest_first(others)]


def _at_the_same_order(trial: Attempt | None, present: Attempt) -> Attempt | None:
    """Restores the findings of slow residuals that vanished only because the automatic order rose after a remedy."""
    if trial is None or not any(each.is_order_chosen for each in present.estimates):
        return trial
    if sum(each.p for each in trial.estimates) <= sum(each.p + 1 for each in present.estimates):
        return trial
    hidden = [replace(each, remedy={}) for each in present.findings if each.kind in ("telling-shape", "correlation")]
    return replace(trial, findings=[*trial.findings, *hidden])


def weighed(present: Attempt, retry: Callable[[Mapping[str, Any]], Attempt | None]) -> tuple[Finding, ...]:
    """The present findings in order of importance, each with its remedy's outcome, and without one that is no help.

    `retry` repeats the work with a remedy. It raises ValueError if that leaves no result, and returns None if the
    outcome cannot be told, in which case the remedy is offered as it stands.
    """
    trials: dict[str, Attempt | None] = {}
    tried, others = [], []
    for finding in present.findings:
        key = repr(finding.remedy)
        try:
            if finding.remedy and key not in trials and len(trials) < _MOST_TRIALS:
                trials[key] = _at_the_same_order(retry(finding.remedy), present)
        except ValueError:
            trials[key] = present  # a remedy that leaves no result counts as changing nothing
        trial = trials.get(key)
        if trial is None:
            others.append(finding)
        elif not _helps(finding, trial, present):
            others.append(replace(finding, remedy={}, outcome=None))
        elif finding.is_note:
            others.append(replace(finding, outcome=trial.outcome))
        else:
            tried.append((replace(finding, outcome=trial.outcome), trial))
    return tuple(_ranked(tried, others))
