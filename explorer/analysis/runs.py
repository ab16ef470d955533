"""A file that is split by its labels: into runs that are combined, into results that stay apart, or both."""

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import validation
from ..audience import COMMAND, Audience
from ..combination import Combined, combine
from ..findings import Finding
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table, selection
from ..reading.assemble import choose_roles, read_with_roles
from ..reading.dependence import UnusedColumns
from ..reading.labels import label_key
from ..reading.options import FileError
from ..validation import Progress
from ..wording.document import as_csv, write_new
from ..wording.findings import sentences
from ..wording.text import listed, quoted
from .pipeline import Analysis, FitOptions, Outcome, Source, about_columns, analyse, check_options, fit_run, states_of

MAX_RUNS = 2000
Labels = tuple[str, ...]  # one from each column of `by`


@dataclass(frozen=True, eq=False, repr=False)
class Runs(Outcome):
    """`failed` says, by label, why a run gave no result."""

    source: Source
    read_options: ReadOptions
    fit_options: FitOptions
    analyses: dict[str, Analysis]
    failed: dict[str, str]
    result: Combined
    findings: tuple[Finding, ...] = ()
    audience: Audience = COMMAND

    @property
    def unit(self) -> str:
        return next(iter(self.analyses.values())).unit


@dataclass(frozen=True, eq=False, repr=False)
class Breakdown(Outcome):
    """A result for each combination of the labels in `columns`. `failed` says why a combination has none."""

    source: Source
    read_options: ReadOptions
    fit_options: FitOptions
    columns: Labels
    analyses: dict[Labels, Analysis | Runs]
    failed: dict[Labels, str]
    findings: tuple[Finding, ...] = ()
    audience: Audience = COMMAND

    def as_csv(self) -> bytes:
        """A row for each combination, with the numbers unrounded and in the file's unit."""
        header = [*self.columns, "state A", "state B", "A - B", "standard uncertainty", "degrees of freedom"]
        header += ["95 % interval from", "95 % interval to", "unit", "warnings"]
        of_all = sentences((finding for finding in self.findings if not finding.runs), self.audience)
        rows = []
        for labels, analysis in self.analyses.items():
            result = analysis.result
            figures = result.difference, result.difference_uncertainty, result.effective_dof
            warnings = " ".join([*of_all, *analysis.warnings])
            rows.append([*labels, *result.pair, *figures, *result.difference_interval(), analysis.unit, warnings])
        rows += ([*labels, *[""] * (len(header) - len(labels) - 1), why] for labels, why in self.failed.items())
        return as_csv(header, rows)

    def save_table(self, path: "str | os.PathLike[str]") -> None:
        """Writes the table of results to a new CSV file."""
        write_new(Path(path), self.as_csv())


@dataclass(frozen=True, eq=False)
class _Part:
    """A run of the file, with the labels of the result that it belongs to, and what became of it."""

    labels: Labels
    run: str
    outcome: Analysis | ValueError


def _rows_to_exclude(ranges: Sequence[range], table: Table) -> tuple[range, ...]:
    return tuple(rows for rows in ranges if any(row in rows for row in table.rows))


def _earlier_pair(pairs: Sequence[Sequence[str]], states: Sequence[str]) -> Sequence[str] | None:
    """Results that compare the same two states do so in the same direction, whichever of them was read first."""
    keys = set(map(label_key, states))
    return next((pair for pair in pairs if keys.issuperset(map(label_key, pair))), None)


def _analyse_parts(
    file: Source, table: Table, reading: ReadOptions, fitting: FitOptions, progress: Progress
) -> tuple[list[_Part], list[Finding]]:
    """Each part alone, in roles that are chosen for them all. Then what the unused columns show in all together."""
    names = [*reading.by, *filter(None, [reading.group])]
    table, indices = selection.split(selection.where(table, reading.where), names, MAX_RUNS)
    if absent := set(reading.exclude) - set(_rows_to_exclude(reading.exclude, table)):
        row = min(rows.start for rows in absent)
        raise ValueError(
            f"Row {row} holds no reading to exclude; they are in rows {table.rows[0]} to {table.rows[-1]}."
        )
    roles = choose_roles(table, reading, fitting.pair_labels, runs=list(indices.values()))
    parts = []
    pairs: dict[Labels, tuple[str, ...]] = {}  # of each result, as its first run settled it
    for done, (key, rows) in enumerate(indices.items()):
        progress(done / len(indices))
        labels, own_table = key[: len(reading.by)], table.select(rows)
        own = replace(reading, group="", by=(), where=(), exclude=_rows_to_exclude(reading.exclude, own_table))
        pair = pairs.get(labels, fitting.pair_labels)
        outcome: Analysis | ValueError
        try:
            run = read_with_roles(own_table, own, roles, pair)
            chosen = pair or _earlier_pair(list(dict.fromkeys(pairs.values())), list(states_of(run)))
            outcome = fit_run(file, own, replace(fitting, basis="", pair=chosen), table.description, run)
            pairs[labels] = tuple(map(str, outcome.result.pair))
        except AmbiguousFileError:
            raise
        except ValueError as error:
            outcome = error.with_traceback(None)  # which would keep the run's table alive
        parts.append(_Part(labels, key[-1] if reading.group else "", outcome))
    fitted = {part: part.outcome for part in parts if isinstance(part.outcome, Analysis)}
    if not fitted:
        raise FileError(f"No run gives a result. For {quoted(', '.join(next(iter(indices))))}: ", parts[0].outcome)
    runs, results = [analysis.run for analysis in fitted.values()], [part.labels for part in fitted]
    return parts, about_columns(UnusedColumns(table, roles.unused, reading, runs, results), list(fitted.values()))


def _merged(findings: Mapping[Any, Sequence[Finding]], excluded: Sequence[range]) -> Iterator[Finding]:
    """The findings of several parts, by name. One that several share is given once."""
    merged: dict[str, Finding] = {}
    for name, own in findings.items():
        for finding in own:
            if "exclude" in finding.remedy:  # it must keep the rows that are excluded from the other parts
                rows = {*finding.remedy["exclude"], *(row for each in excluded for row in each)}
                finding = replace(finding, remedy={"exclude": sorted(rows)})
            names: list[str | Labels]
            if isinstance(name, tuple):
                names = [(*name, str(run)) for run in finding.runs] or [name]
            else:
                names = [] if finding.kind == "b-first" else [name]  # the first run settles the sign for all
            key = repr(replace(finding, runs=()))
            merged[key] = replace(finding, runs=(*merged.get(key, replace(finding, runs=())).runs, *names))
    yield from merged.values()


def _combined(file: Source, reading: ReadOptions, fitting: FitOptions, parts: Sequence[_Part]) -> Runs:
    analyses = {part.run: part.outcome for part in parts if isinstance(part.outcome, Analysis)}
    errors = {part.run: part.outcome for part in parts if isinstance(part.outcome, ValueError)}
    units = {analysis.unit for analysis in analyses.values()}
    if len(units) > 1:
        raise ValueError(f"The runs are in different units, {listed(sorted(units))}. Convert them to one.")
    combined = combine((analysis.result for analysis in analyses.values()), fitting.basis or None)
    # Runs that are too short for an uncertainty of their own, such as single pairs, get one from their scatter.
    mended = () if math.isnan(combined.difference_uncertainty) else ("no-freedom",)
    of_each = {label: [f for f in analysis.findings if f.kind not in mended] for label, analysis in analyses.items()}
    findings = (
        *(finding for finding in combined.findings if not finding.runs),
        *(Finding("run-left-out", {"run": label, "error": error}) for label, error in errors.items()),
        *_merged(of_each, reading.exclude),
    )
    failed = {label: str(error) for label, error in errors.items()}
    return Runs(file, reading, fitting, analyses, failed, combined, findings)


def _broken_down(
    file: Source, columns: Labels, reading: ReadOptions, fitting: FitOptions, parts: Sequence[_Part]
) -> Breakdown:
    runs = defaultdict(list)
    for part in parts:
        runs[part.labels].append(part)
    analyses: dict[Labels, Analysis | Runs] = {}
    errors = {}
    for labels, own in runs.items():
        fitted = [part.outcome for part in own if isinstance(part.outcome, Analysis)]
        # The options that would give this result alone.
        where = (*reading.where, *map("{}={}".format, columns, labels))
        excluded = tuple(dict.fromkeys(rows for analysis in fitted for rows in analysis.read_options.exclude))
        alone = replace(reading, by=(), where=where, exclude=excluded)
        if not fitted:
            errors[labels] = own[0].outcome
        elif reading.group:
            analyses[labels] = _combined(file, alone, fitting, own)
        else:
            analyses[labels] = replace(fitted[0], read_options=alone)
    findings = (
        *(Finding("run-left-out", {"run": labels, "error": error}) for labels, error in errors.items()),
        *_merged({labels: analysis.findings for labels, analysis in analyses.items()}, reading.exclude),
    )
    failed = {labels: str(error) for labels, error in errors.items()}
    return Breakdown(file, reading, fitting, columns, analyses, failed, findings)


def analyse_file(
    file: Source,
    reading: ReadOptions,
    fitting: FitOptions,
    *,
    table: Table | None = None,
    progress: Progress = validation.no_progress,
) -> Analysis | Runs | Breakdown:
    """As one run, or split as the options `group` and `by` say. The arguments are those of `analyse`."""
    if not reading.group and not reading.by:
        return analyse(file, reading, fitting, table=table, progress=progress)
    check_options(reading, fitting, has_runs=bool(reading.group))
    table = table or read_table(file.data, reading)
    parts, of_columns = _analyse_parts(file, table, reading, fitting, progress)
    columns = tuple(table.names[table.find(name)] for name in reading.by)
    whole = (
        _broken_down(file, columns, reading, fitting, parts) if columns else _combined(file, reading, fitting, parts)
    )
    return replace(whole, findings=(*of_columns, *whole.findings))


def analyse_runs(
    file: "Source | str | os.PathLike[str]",
    read_options: ReadOptions,
    fit_options: FitOptions | None = None,
    *,
    table: Table | None = None,
    progress: Progress = validation.no_progress,
) -> Runs:
    """Several runs from one file, each analysed alone, and then all combined.

    file, fit_options, table, progress: as for `analyse`.
    read_options: its `group` names the column that tells the runs apart.

    Returns Runs, with each run's Analysis in `analyses` and their combination as `result`.

    >>> rows = [f"{i // 5},{'AB'[i % 5 % 2]},{u}" for i, u in enumerate([5, 3, 5.1, 3.2, 5, 8, 6, 8.1, 6.2, 8.4])]
    >>> file = Source("runs.csv", "\\n".join(["day,state,reading", *rows]).encode())
    >>> list(analyse_runs(file, ReadOptions(group="day")).analyses)
    ['0', '1']
    """
    runs = analyse_file(Source.of(file), read_options, fit_options or FitOptions(), table=table, progress=progress)
    if not isinstance(runs, Runs):
        raise ValueError("analyse_runs needs a group, and no by. For any other options, use explorer.analyse.")
    return runs
