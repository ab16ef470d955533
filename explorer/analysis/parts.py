"""Cuts files into runs by their labels, and analyses each run alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..reading import AmbiguousFileError, ReadOptions, Table
from ..reading.assemble import choose_roles, read_with_roles
from ..reading.labels import label_key
from ..reading.options import FileError, as_ranges, nothing_to_exclude, row_ranges, written_ranges
from ..reading.table import rows_where, split_by
from ..reading.unused_columns import UnusedColumns
from ..validation import AUTO_ORDER, Progress
from ..wording.audience import Option
from ..wording.findings import Finding
from ..wording.text import listed, quoted
from .pipeline import FitOptions, Source, about_columns, fit_run, states_of
from .results import Analysis

MAX_RUNS = 2000
Labels = tuple[str, ...]  # one from each column of `by`


@dataclass(frozen=True, eq=False)
class Part:
    """A run, with the labels of the result that it belongs to, and what became of it."""

    columns: Labels  # the names of those of `by`
    labels: Labels
    run: str
    outcome: Analysis | ValueError
    has_empty_labels: bool  # whether any of its label cells is empty, and so continues the one above


def check_files(files: Sequence[Source], reading: ReadOptions) -> None:
    if not files:
        raise ValueError("There is no file to analyse. Give one or more.")
    names = [file.name for file in files]
    if len(files) > 1 and len(set(names)) + len({file.data for file in files}) < 2 * len(files):
        raise ValueError(f"Two of {listed(names)} have the same name or the same content. Give each run once.")
    if len(files) > 1 and reading.exclude:
        example = Option("exclude_in", f"{names[0]}:{written_ranges(reading.exclude)}")
        raise FileError("With several files, say which of them holds the rows to exclude, as in ", example, ".")
    for entry in reading.exclude_in:
        if len(files) == 1 or entry.rpartition(":")[0] not in names:
            raise FileError(
                Option("exclude_in"), f" takes FILE:ROWS, for one of several files; got {entry!r} for {listed(names)}."
            )


def _rows_in(ranges: Sequence[range], table: Table) -> tuple[range, ...]:
    return tuple(rows for rows in ranges if any(row in rows for row in table.rows))


def _check_pair(pair: Sequence[str], states: Sequence[str]) -> None:
    if len(states) > 1 and not set(map(label_key, pair)) <= set(map(label_key, states)):
        found = f"It holds {listed(states)}, and not both of {listed(pair)}."
        raise FileError(f"{found} To let each part compare its own pair, split the file with ", Option("by"), " alone.")


class _Cutter:
    """Cuts each file into runs and fits them. It keeps the order of each pair of states the same in all of them."""

    def __init__(self, reading: ReadOptions, fitting: FitOptions, has_several_files: bool) -> None:
        self.reading, self.fitting, self.has_several_files = reading, fitting, has_several_files
        self.parts: list[Part] = []
        self.of_columns: list[tuple[str, Finding]] = []  # each with its file's name, if there are several
        self._pairs: dict[Labels, tuple[str, ...]] = {}

    def _excluded(self, file: Source, table: Table) -> tuple[range, ...]:
        entries = (entry.rpartition(":") for entry in self.reading.exclude_in)
        ranges = self.reading.exclude + row_ranges(" ".join(rows for name, _, rows in entries if name == file.name))
        if absent := set(ranges) - set(_rows_in(ranges, table)):
            raise nothing_to_exclude(min(rows.start for rows in absent), table.rows[0], table.rows[-1])
        return ranges

    def _for_all_runs(self, finding: Finding, file: Source) -> Finding:
        """Rewrites the remedy of one run's finding so that it can be applied to the whole analysis."""
        if finding.kind == "drift-left" and finding.remedy:
            return replace(finding, remedy={"p": AUTO_ORDER}, outcome=None)
        if "exclude" not in finding.remedy:
            return finding
        order = {"p": finding.remedy["p"]} if "p" in finding.remedy else {}
        if self.has_several_files:
            entry = f"{file.name}:{written_ranges(as_ranges(finding.remedy['exclude']))}"
            return replace(finding, remedy={"exclude_in": [*self.reading.exclude_in, entry], **order})
        rows = {*finding.remedy["exclude"], *(row for rows in self.reading.exclude for row in rows)}
        return replace(finding, remedy={"exclude": sorted(rows), **order})

    def _earlier_pair(self, states: Sequence[str]) -> tuple[str, ...] | None:
        """The pair of an earlier result that has two of these states, so that this one takes the same direction."""
        keys = set(map(label_key, states))
        return next((pair for pair in dict.fromkeys(self._pairs.values()) if keys >= set(map(label_key, pair))), None)

    def add(self, file: Source, table: Table, progress: Progress) -> None:
        """Analyses one file's runs. Its columns get their roles once, and the unused ones are tested on all runs."""
        reading, file_name = self.reading, file.name if self.has_several_files else ""
        names = [*reading.by, *filter(None, [reading.group])]
        table, indices = split_by(rows_where(table, reading.where), names, MAX_RUNS)
        excluded = self._excluded(file, table)
        roles = choose_roles(table, reading, self.fitting.pair_labels, runs=list(indices.values()))
        columns = tuple(table.names[table.find(name)] for name in reading.by)
        fitted, results = [], []
        for done, (key, rows) in enumerate(indices.items()):
            progress(done / len(indices))
            labels, own_table = key[: len(reading.by)], table.select(rows)
            own = replace(reading, group="", by=(), where=(), exclude=_rows_in(excluded, own_table), exclude_in=())
            pair = self._pairs.get(labels, self.fitting.pair_labels)
            name = ", ".join(filter(None, [file_name, *key[len(labels) :]]))
            are_empty = any(not cell.strip() for column in columns for cell in own_table.columns[table.find(column)])
            try:
                run = read_with_roles(own_table, own, roles, pair)
                states = list(states_of(run))
                _check_pair(pair, states)
                fitting = replace(self.fitting, basis="", note="", pair=pair or self._earlier_pair(states))
                analysis = fit_run(file, own, fitting, table.description, run)
            except AmbiguousFileError:
                raise
            except ValueError as error:
                # Its traceback would keep the table alive.
                self.parts.append(Part(columns, labels, name, error.with_traceback(None), are_empty))
                continue
            self._pairs[labels] = tuple(map(str, analysis.result.pair))
            findings = tuple(self._for_all_runs(finding, file) for finding in analysis.findings)
            self.parts.append(Part(columns, labels, name, replace(analysis, findings=findings), are_empty))
            fitted.append(analysis)
            results.append(labels)
        if fitted:
            unused = UnusedColumns(table, roles.unused, reading, [analysis.run for analysis in fitted], results)
            self.of_columns += ((file_name, finding) for finding in about_columns(unused, fitted))


def analyse_parts(
    files: Sequence[Source],
    reading: ReadOptions,
    fitting: FitOptions,
    table_of: Callable[[Source], Table],
    progress: Progress,
) -> tuple[list[Part], list[tuple[str, Finding]]]:
    """The runs, and what the unused columns show. A run that gives no result is kept, with the reason."""
    cutter = _Cutter(reading, fitting, has_several_files=len(files) > 1)

    def report(done: int, share: float) -> None:
        progress((done + share) / len(files))

    for done, file in enumerate(files):
        prefix = f"{file.name}: " if len(files) > 1 else ""
        try:
            cutter.add(file, table_of(file), partial(report, done))
        except AmbiguousFileError as error:
            raise AmbiguousFileError(prefix + error.question, error.option, error.choices) from None
        except ValueError as error:
            raise FileError(prefix, error) from None
    first = cutter.parts[0]
    if not any(isinstance(part.outcome, Analysis) for part in cutter.parts):
        name = ", ".join(filter(None, [*first.labels, first.run]))
        raise FileError(f"No run gives a result. For {quoted(name)}: ", first.outcome)
    return cutter.parts, cutter.of_columns
