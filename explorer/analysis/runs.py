"""A file of several runs: each analysed alone, and then all combined."""

from collections import defaultdict
from dataclasses import dataclass, replace

from .. import validation
from ..combination import Combined, combine
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table, selection
from ..reading.words import quoted
from ..validation import Progress
from ..wording.text import listed
from .command import command_line
from .pipeline import Analysis, FitOptions, Source, analyse

MAX_RUNS = 2000


@dataclass(frozen=True, eq=False)
class Runs:
    """`failed` says, by label, why a run gave no result."""

    source: Source
    read_options: ReadOptions
    fit_options: FitOptions
    analyses: dict[str, Analysis]
    failed: dict[str, str]
    result: Combined

    @property
    def command(self) -> str:
        return command_line(self.source.name, self.read_options, self.fit_options)

    @property
    def unit(self) -> str:
        return next(iter(self.analyses.values())).unit

    @property
    def warnings(self) -> list[str]:
        """One that several runs share is given once."""
        labels = defaultdict(list)
        for label, analysis in self.analyses.items():
            for warning in analysis.warnings:
                labels[warning].append(label)
        return [
            *self.result.warnings[: not self.result.agree],
            *(f"Run {quoted(label)} is left out. {reason}" for label, reason in self.failed.items()),
            *(f"Run {listed(list(map(quoted, names)), 5)}: {warning}" for warning, names in labels.items()),
        ]


def analyse_runs(
    file: Source,
    read_options: ReadOptions,
    fit_options: FitOptions | None = None,
    *,
    table: Table | None = None,
    progress: Progress = validation.no_progress,
) -> Runs:
    """`read_options.group` names the column that tells the runs apart."""
    fitting = fit_options or FitOptions()
    table = selection.where(table or read_table(file.data, read_options), read_options.where)
    parts = selection.split(table, read_options.group, MAX_RUNS)
    analyses, failed, each = dict[str, Analysis](), dict[str, str](), fitting
    for done, (label, part) in enumerate(parts.items()):
        progress(done / len(parts))
        own_rows = tuple(rows for rows in read_options.exclude if any(row in rows for row in part.rows))
        try:
            analyses[label] = analyse(
                file, replace(read_options, group="", where=(), exclude=own_rows), each, table=part
            )
        except AmbiguousFileError:
            raise
        except ValueError as error:
            failed[label] = str(error)
        else:  # a later run may begin in the other state
            each = replace(each, pair=tuple(map(str, analyses[label].result.pair)))
    if not analyses:
        label, reason = next(iter(failed.items()))
        raise ValueError(f"No run gives a result. For {quoted(label)}: {reason}")
    if len(units := {analysis.unit for analysis in analyses.values()}) > 1:
        raise ValueError(f"The runs are in different units, {listed(sorted(units))}. Convert them to one.")
    return Runs(file, read_options, fitting, analyses, failed, combine(a.result for a in analyses.values()))
