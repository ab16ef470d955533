"""Files that are split by their labels, or are several: runs that are combined, results that stay apart, or both."""

import math
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..assumptions.drift import drift_left_in_runs
from ..combination import Combined, combine
from ..estimator import Estimate
from ..reading import ReadOptions, Table
from ..validation import Progress
from ..wording.audience import COMMAND, Audience
from ..wording.document import as_csv, write_new
from ..wording.findings import Finding, sentences
from ..wording.results import reported, reported_interval
from .parts import Labels, Part, analyse_parts
from .pipeline import Analysis, FitOptions, Outcome, Source, check_options


class _OfFiles(Outcome):
    other_sources: tuple[Source, ...]  # the files after the first

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.source, *self.other_sources


@dataclass(frozen=True, eq=False, repr=False)
class Runs(_OfFiles):
    """`failed` says, by label, why a run gave no result."""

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


@dataclass(frozen=True, eq=False, repr=False)
class Breakdown(_OfFiles):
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

    def as_csv(self) -> bytes:
        """A row for each combination, with the numbers unrounded and in the file's unit."""
        value = "A/B" if self.fit_options.ratio else "A - B"
        header = [*self.columns, "state A", "state B", value, "standard uncertainty", "degrees of freedom"]
        header += ["95 % interval from", "95 % interval to", "unit", "warnings"]
        of_all = sentences((f for f in self.findings if not f.runs and f.kind != "run-left-out"), self.audience)
        rows = []
        for labels, analysis in self.analyses.items():
            result = analysis.result
            figures = *reported(result), result.effective_dof, *reported_interval(result)
            warnings = " ".join([*of_all, *analysis.warnings])
            rows.append([*labels, *result.pair, *figures, analysis.unit, warnings])
        rows += ([*labels, *[""] * (len(header) - len(labels) - 1), why] for labels, why in self.failed.items())
        return as_csv(header, rows)

    def save_table(self, path: "str | os.PathLike[str]") -> None:
        """Writes the table of results to a new CSV file."""
        write_new(Path(path), self.as_csv())


def _merged(findings: Iterable[tuple[str | Labels, Finding]]) -> list[Finding]:
    """The findings of several parts, each with its part's name. One that several share is given once."""
    merged: dict[str, Finding] = {}
    for name, finding in findings:
        names: list[str | Labels]
        if isinstance(name, tuple):
            names = [(*name, str(run)) for run in finding.runs] or [name]
        else:  # the first run settles the sign for all
            names = [name] if name and finding.kind != "b-first" else []
        alone = replace(finding, runs=(), outcome=None)  # that of one part is not the whole's
        merged[repr(alone)] = replace(alone, runs=(*merged.get(repr(alone), alone).runs, *names))
    return list(merged.values())


def _about_common_drift(results: Sequence[Estimate]) -> Iterator[Finding]:
    """Only where no run has told of it alone, and its noise is not allowed to wander."""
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
        where = (*reading.where, *map("{}={}".format, reading.by, labels))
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
    """As many runs as there are files and labels in `group` and `by`."""
    check_options(reading, fitting, has_runs=bool(reading.group) or len(files) > 1)
    parts, of_columns = analyse_parts(files, reading, fitting, table_of, progress)
    whole = (_broken_down if reading.by else _combined)(files, reading, fitting, parts)
    return replace(whole, findings=(*_merged(of_columns), *whole.findings))


def each_run(analysis: Analysis | Runs | Breakdown) -> Iterator[tuple[tuple[str, ...], Analysis]]:
    """Every run that was fitted, with its labels."""
    if isinstance(analysis, Analysis):
        yield (), analysis
        return
    for key, part in analysis.analyses.items():
        for labels, run in each_run(part):
            yield (*([key] if isinstance(key, str) else key), *labels), run
