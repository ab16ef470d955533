"""A file of several runs: each analysed alone, and then all combined."""

from collections import defaultdict
from dataclasses import dataclass, replace

from .. import validation
from ..combination import Combined, combine
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table
from ..reading.roles import label_key
from ..reading.words import quoted, tidy
from ..validation import Progress
from ..wording.text import counted, listed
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


def _split(table: Table, name: str) -> dict[str, Table]:
    """An empty cell continues the run above it."""
    j, labels, indices, key = table.find(name), dict[str, str](), defaultdict(list), ""
    for i, cell in enumerate(table.columns[j]):
        key = label_key(cell) or key
        labels.setdefault(key, tidy(cell))
        indices[key].append(i)
    if len(labels) > MAX_RUNS:
        raise ValueError(
            f"Column {name} splits the file into {counted(len(labels), 'run')}; at most {MAX_RUNS:,} can be."
        )
    return {labels[key]: table.select(rows, without=[j]) for key, rows in indices.items()}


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
    parts = _split(table or read_table(file.data, read_options), read_options.group)
    analyses, failed, each = dict[str, Analysis](), dict[str, str](), fitting
    for done, (label, part) in enumerate(parts.items()):
        progress(done / len(parts))
        own_rows = tuple(rows for rows in read_options.exclude if any(row in rows for row in part.rows))
        try:
            analyses[label] = analyse(file, replace(read_options, group="", exclude=own_rows), each, table=part)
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
