"""Findings, as `data` and in words. Each kind has one function, named after it, in the file for its subject."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ..audience import PYTHON, Audience
from ..document import Caution, Note
from ..text import listed, quoted
from . import estimates, files, plans  # noqa: F401 (importing them fills WRITERS)
from .actions import CAUSES, action
from .data import Finding, Reason
from .phrases import WRITERS, Phrases

__all__ = ["Finding", "Reason", "action", "as_blocks", "as_dicts", "gravest_first", "sentence", "sentences"]
_MOST_RUNS = 5


def _words(finding: Finding, audience: Audience) -> tuple[str, str]:
    """What was found, and then its cause or the advice, if that is not part of it."""
    written = WRITERS[finding.kind](Phrases(finding, audience), **finding.figures)
    found, then = (written, "") if isinstance(written, str) else written
    if finding.cause:
        cause = CAUSES.get(finding.cause, "the subject of an earlier warning")
        then = f"The likely cause is {cause}, since this goes away with the remedy for that."
    elif then and not finding.remedy:
        then = "No option mends that in this run."
    return found, then


def advice(finding: Finding, audience: Audience) -> str:
    """What follows a finding's title, for a reader who must act on it."""
    found, then = _words(finding, audience)
    return then if then and finding.remedy else f"{found} {then}".rstrip()


def with_runs(finding: Finding, text: str) -> str:
    if finding.runs and isinstance(finding.runs[0], tuple):
        parts = [quoted(", ".join(labels)) for labels in finding.runs if isinstance(labels, tuple)]
        return f"For {listed(parts, _MOST_RUNS)}: {text}"
    if finding.runs:
        names = [quoted(run) if isinstance(run, str) else run for run in finding.runs]
        return f"Run {listed(names, _MOST_RUNS)}: {text}"
    return text


def sentence(finding: Finding, audience: Audience = PYTHON) -> str:
    return with_runs(finding, " ".join(_words(finding, audience)).rstrip())


def sentences(findings: Iterable[Finding], audience: Audience = PYTHON) -> tuple[str, ...]:
    return tuple(sentence(finding, audience) for finding in findings)


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: finding.is_note)


def as_blocks(findings: Iterable[Finding], audience: Audience = PYTHON) -> list[Caution | Note]:
    blocks: list[Caution | Note] = []
    for finding in gravest_first(findings):
        text = sentence(finding, audience)
        blocks.append(Note(text) if finding.is_note else Caution(text))
    return blocks


def as_dicts(findings: Iterable[Finding]) -> list[dict[str, Any]]:
    return [asdict(finding) for finding in findings]
