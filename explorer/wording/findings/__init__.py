"""Findings, as `data` and in words. Each kind has an entry in the WORDINGS of the file for its subject."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ..audience import PYTHON, Audience
from ..document import Caution, Note
from ..text import by_number, listed, quoted
from . import estimates, files, plans
from .data import Finding, Reason
from .phrases import Phrases
from .titles import CAUSES, action

__all__ = ["Finding", "Reason", "action", "as_blocks", "as_dicts", "gravest_first", "sentence", "sentences"]
WORDINGS = estimates.WORDINGS | files.WORDINGS | plans.WORDINGS
_MOST_RUNS = 5


def _words(finding: Finding, audience: Audience) -> tuple[str, str]:
    """A finding's two sentences: what was found, and then its cause or its advice, which may be empty."""
    wording, say = WORDINGS[finding.kind], Phrases(finding, audience)
    written = wording(say, **finding.figures) if callable(wording) else wording
    found, then = (written, "") if isinstance(written, str) else written
    if not callable(wording):
        found, then = say.fill(found), say.fill(then)
    if finding.cause:
        cause = CAUSES.get(finding.cause, "the subject of an earlier warning")
        then = f"The likely cause is {cause}, since this goes away with the remedy for that."
    elif then and not finding.remedy:
        then = "No option mends that in this run."
    return found, then


def advice(finding: Finding, audience: Audience) -> str:
    """The text under a finding's title in the checklist: the advice if it has a remedy, and else all its words."""
    found, then = _words(finding, audience)
    return then if then and finding.remedy else f"{found} {then}".rstrip()


def with_runs(finding: Finding, text: str) -> str:
    if finding.runs and isinstance(finding.runs[0], tuple):
        parts = [quoted(", ".join(labels)) for labels in finding.runs if isinstance(labels, tuple)]
        return f"For {listed(parts, _MOST_RUNS)}: {text}"
    if finding.runs:
        names = [quoted(run) if isinstance(run, str) else run for run in finding.runs]
        return f"{by_number('Run', names, _MOST_RUNS)}: {text}"
    return text


def sentence(finding: Finding, audience: Audience = PYTHON) -> str:
    return with_runs(finding, " ".join(_words(finding, audience)).rstrip())


def sentences(findings: Iterable[Finding], audience: Audience = PYTHON) -> tuple[str, ...]:
    return tuple(sentence(finding, audience) for finding in findings)


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: finding.is_note)


def as_blocks(findings: Iterable[Finding], audience: Audience = PYTHON) -> list[Caution | Note]:
    return [(Note if each.is_note else Caution)(sentence(each, audience)) for each in gravest_first(findings)]


def as_dicts(findings: Iterable[Finding]) -> list[dict[str, Any]]:
    return [asdict(finding) for finding in findings]
