"""A file of several runs: each analysed alone, and then all combined."""

import os
from dataclasses import dataclass, replace

from .. import validation
from ..audience import COMMAND, Audience
from ..combination import Combined, combine
from ..findings import Finding
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table, selection
from ..reading.options import FileError
from ..validation import Progress
from ..wording.findings import sentences
from ..wording.text import listed, quoted
from .command import command_line
from .pipeline import Analysis, FitOptions, ShowsItself, Source, analyse

MAX_RUNS = 2000


@dataclass(frozen=True, eq=False, repr=False)
class Runs(ShowsItself):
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
    def command(self) -> str:
        return command_line(self.source.name, self.read_options, self.fit_options)

    @property
    def unit(self) -> str:
        return next(iter(self.analyses.values())).unit

    @property
    def warnings(self) -> list[str]:
        return list(sentences(self.findings, self.audience))


def _findings(combined: Combined, analyses: dict[str, Analysis], errors: dict[str, ValueError]) -> tuple[Finding, ...]:
    """One that several runs share is given once."""
    of_all = [finding for finding in combined.findings if not finding.runs]
    left_out = [Finding("run-left-out", {"run": label, "error": error}) for label, error in errors.items()]
    of_each: dict[str, Finding] = {}
    for label, analysis in analyses.items():
        for finding in analysis.findings:
            if finding.kind == "b-first":  # the first run settles the sign for all
                of_all.append(finding)
                continue
            key = repr(finding)
            earlier = of_each.get(key, finding)
            of_each[key] = replace(earlier, runs=(*earlier.runs, label))
    return (*of_all, *left_out, *of_each.values())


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
    file = Source.of(file)
    fitting = fit_options or FitOptions()
    table = selection.where(table or read_table(file.data, read_options), read_options.where)
    parts = selection.split(table, read_options.group, MAX_RUNS)
    analyses: dict[str, Analysis] = {}
    errors: dict[str, ValueError] = {}
    each = replace(fitting, basis="")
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
            errors[label] = error.with_traceback(None)  # which would keep the run's table alive
        else:  # a later run may begin in the other state
            each = replace(each, pair=tuple(map(str, analyses[label].result.pair)))
    if not analyses:
        label, first_error = next(iter(errors.items()))
        raise FileError(f"No run gives a result. For {quoted(label)}: ", first_error)
    units = {analysis.unit for analysis in analyses.values()}
    if len(units) > 1:
        raise ValueError(f"The runs are in different units, {listed(sorted(units))}. Convert them to one.")
    combined = combine((analysis.result for analysis in analyses.values()), fitting.basis or None)
    failed = {label: str(error) for label, error in errors.items()}
    return Runs(file, read_options, fitting, analyses, failed, combined, _findings(combined, analyses, errors))
