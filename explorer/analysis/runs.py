"""Files that are split by their labels, or are several: runs that are combined, results that stay apart, or both."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..assumptions.drift_tests import drift_left_in_runs
from ..combination import Combined, combine
from ..estimator import Estimate
from ..reading import ReadOptions, Table
from ..validation import Progress
from ..wording.audience import COMMAND, Audience
from ..wording.document import Check
from ..wording.findings import Finding
from . import checklist
from .parts import Labels, Part, analyse_parts
from .pipeline import FitOptions, Source, check_options
from .results import Analysis, AnyAnalysis, ResultRow


@dataclass(frozen=True, eq=False, repr=False)
class Runs(AnyAnalysis):
    """Several runs of one quantity, and their combination. `failed` says, by label, why a run gave no result."""

    source: Source
    read_options: ReadOptions
    fit_options: FitOptions
    analyses: dict[str, Analysis]
    failed: dict[str, str]
    result: Combined
    findings: tuple[Finding, ...] = ()
    audience: Audience = COMMAND
    other_sources: tuple[Source, ...] = ()

    @property
    def unit(self) -> str:
        return self.result.unit

    def each_run(self) -> Iterator[tuple[Labels, Analysis]]:
        return (((label,), run) for label, run in self.analyses.items())

    def without_findings(self) -> list[Check]:
        of_runs = checklist.merged({label: run.without_findings() for label, run in self.analyses.items()})
        return [*(check for check in of_runs if check.name != "agreement"), checklist.about_agreement(self.result)]


@dataclass(frozen=True, eq=False, repr=False)
class Breakdown(AnyAnalysis):
    """A result for each combination of the labels in `columns`. `failed` says why a combination has none."""

    source: Source
    read_options: ReadOptions
    fit_options: FitOptions
    columns: Labels
    analyses: dict[Labels, Analysis | Runs]
    failed: dict[Labels, str]
    findings: tuple[Finding, ...] = ()
    audience: Audience = COMMAND
    other_sources: tuple[Source, ...] = ()
    result = None

    @property
    def table(self) -> list[ResultRow]:
        return [ResultRow(labels, each.result, each) for labels, each in self.analyses.items()]

    @property
    def label_columns(self) -> Labels:
        return self.columns

    def _failures(self) -> dict[Labels, str]:
        return self.failed

    def each_run(self) -> Iterator[tuple[Labels, Analysis]]:
        for labels, part in self.analyses.items():
            yield from (((*labels, *own), run) for own, run in part.each_run())

    def without_findings(self) -> list[Check]:
        return checklist.merged({", ".join(labels): each.without_findings() for labels, each in self.analyses.items()})


def _merged(findings: Iterable[tuple[str | Labels, Finding]]) -> list[Finding]:
    """The findings of several parts, each with its part's name. One that several share is given once."""
    merged: dict[str, Finding] = {}
    for name, finding in findings:
        names: list[str | Labels]
        if isinstance(name, tuple):
            names = [(*name, str(run)) for run in finding.runs] or [name]
        else:  # the first run settles the sign for all
            names = [name] if name and finding.kind != "b-first" else []
        alone = replace(finding, runs=(), outcome=None)  # one part's outcome does not hold for the whole
        merged[repr(alone)] = replace(alone, runs=(*merged.get(repr(alone), alone).runs, *names))
    return list(merged.values())


def _about_common_drift(results: Sequence[Estimate]) -> Iterator[Finding]:
    """Tests the runs together for drift that is left, unless one shows it alone or their noise may wander."""
    is_told = any(finding.kind == "drift-left" for result in results for finding in result.findings)
    runs = [(each.series, each.p) for each in results if each.p and each.noise != "auto" and each.series.sigma is None]
    if not is_told and (found := drift_left_in_runs(runs)):
        yield Finding("drift-left", {"shift": found.shift, "factor": found.factor}, {"p": found.p})


def _combined(files: Sequence[Source], reading: ReadOptions, fitting: FitOptions, parts: Sequence[Part]) -> Runs:
    analyses = {part.run: part.outcome for part in parts if isinstance(part.outcome, Analysis)}
    errors = {part.run: part.outcome for part in parts if isinstance(part.outcome, ValueError)}
    combined = combine(analyses.values(), fitting.basis or None)
    # Runs that are too short for an uncertainty of their own, such as single pairs, get one from their scatter.
    # Whether a slope passes is likewise judged for all runs together.
    mended = {"slope-passes"} if math.isnan(combined.difference_uncertainty) else {"slope-passes", "no-freedom"}
    findings = (
        *(finding for finding in combined.findings if not finding.runs),
        *_about_common_drift([analysis.result for analysis in analyses.values()]),
        *(Finding("run-left-out", {"run": label, "error": error}) for label, error in errors.items()),
        *_merged((label, f) for label, each in analyses.items() for f in each.findings if f.kind not in mended),
    )
    failed = {label: str(error) for label, error in errors.items()}
    return Runs(files[0], reading, fitting, analyses, failed, combined, findings, other_sources=tuple(files[1:]))


def _broken_down(
    files: Sequence[Source], reading: ReadOptions, fitting: FitOptions, parts: Sequence[Part]
) -> Breakdown:
    runs = defaultdict(list)
    for part in parts:
        runs[part.labels].append(part)
    analyses: dict[Labels, Analysis | Runs] = {}
    errors = {}
    for labels, own in runs.items():
        fitted = [part.outcome for part in own if isinstance(part.outcome, Analysis)]
        # The options that would give this result alone.
        sign = "+=" if any(part.has_empty_labels for part in own) else "="
        where = (*reading.where, *(f"{name}{sign}{label}" for name, label in zip(reading.by, labels, strict=True)))
        excluded = tuple(rows for rows in reading.exclude if any(rows in a.read_options.exclude for a in fitted))
        alone = replace(reading, by=(), where=where, exclude=excluded)
        if not fitted:
            errors[labels] = own[0].outcome
        elif reading.group or len(files) > 1:
            analyses[labels] = _combined(files, alone, fitting, own)
        else:
            analyses[labels] = replace(fitted[0], read_options=alone)
    findings = (
        *(Finding("run-left-out", {"run": labels, "error": error}) for labels, error in errors.items()),
        *_merged((labels, finding) for labels, analysis in analyses.items() for finding in analysis.findings),
    )
    failed = {labels: str(error) for labels, error in errors.items()}
    columns = parts[0].columns
    return Breakdown(files[0], reading, fitting, columns, analyses, failed, findings, other_sources=tuple(files[1:]))


def analyse_several(
    files: Sequence[Source],
    reading: ReadOptions,
    fitting: FitOptions,
    table_of: Callable[[Source], Table],
    progress: Progress,
) -> Runs | Breakdown:
    """Analyses as many runs as there are files and labels in `group` and `by`."""
    check_options(reading, fitting, has_runs=bool(reading.group) or len(files) > 1)
    parts, of_columns = analyse_parts(files, reading, fitting, table_of, progress)
    whole = (_broken_down if reading.by else _combined)(files, reading, fitting, parts)
    return replace(whole, findings=(*_merged(of_columns), *whole.findings))
