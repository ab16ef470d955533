"""Files to a result, with each remedy tried on the whole analysis."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .. import validation
from ..assumptions import remedies
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table
from ..validation import Progress
from ..wording.findings import Finding
from .options import command_line, python_call, with_remedy
from .parts import check_files
from .pipeline import FitOptions, Source, analyse_one
from .results import Analysis, AnyAnalysis
from .runs import Breakdown, Runs, analyse_several

# A larger analysis is not repeated for each remedy. Those of the fit have still been tried, on each run alone.
_MOST_ROWS_TRIED, _MOST_RUNS_TRIED = 50_000, 50


def _analysed(
    files: Sequence[Source],
    reading: ReadOptions,
    fitting: FitOptions,
    table_of: Callable[[Source], Table],
    progress: Progress,
) -> Analysis | Runs | Breakdown:
    if len(files) == 1 and not reading.group and not reading.by:
        return analyse_one(files[0], reading, fitting, table_of, progress)
    return analyse_several(files, reading, fitting, table_of, progress)


def _as_trial(analysis: AnyAnalysis) -> remedies.Attempt:
    return remedies.Attempt(analysis.outcome, analysis.findings, [run.result for _, run in analysis.each_run()])


def _with_whole_command(
    finding: Finding, files: Sequence[Source], reading: ReadOptions, fitting: FitOptions
) -> Finding:
    """Adds the whole command and call to a finding on columns of labels, whose remedy may change several options."""
    if finding.kind != "telling-column" or not finding.remedy:
        return finding
    names, options = [file.name for file in files], with_remedy(reading, fitting, finding.remedy)
    repeat = {"command": command_line(names, *options), "call": python_call(names, *options)}
    return replace(finding, figures={**finding.figures, "repeat": repeat})


def analyse_files(
    files: Sequence[Source],
    reading: ReadOptions,
    fitting: FitOptions,
    *,
    table_of: Callable[[Source], Table],
    progress: Progress = validation.no_progress,
) -> Analysis | Runs | Breakdown:
    """Analyses one run, or as many as there are files and labels in `group` and `by`. `table_of` reads a file."""
    check_files(files, reading)
    tables: dict[Source, Table] = {}

    def keeping_table(file: Source) -> Table:
        table = table_of(file)
        if len(table.rows) * len(files) <= _MOST_ROWS_TRIED:
            tables[file] = table
        return table

    analysis = _analysed(files, reading, fitting, keeping_table, progress)
    present = _as_trial(analysis)

    def retry(remedy: Mapping[str, Any]) -> remedies.Attempt | None:
        try:
            options = with_remedy(reading, fitting, remedy)
            other = _as_trial(_analysed(files, *options, tables.__getitem__, lambda _: progress(1)))
        except AmbiguousFileError:  # the remedy leads to a question for the user, so it is offered untried
            return None
        if len(other.estimates) < len(present.estimates):
            raise ValueError("The remedy leaves out whole runs.")
        return other

    can_retry = len(tables) == len(files) and len(present.estimates) <= _MOST_RUNS_TRIED
    findings = remedies.weighed(present, retry if can_retry else lambda _: None)
    return replace(analysis, findings=tuple(_with_whole_command(each, files, reading, fitting) for each in findings))


def _analyse_file(
    file: Any, reading: ReadOptions, fitting: FitOptions | None, table: Table | None, progress: Progress
) -> Any:
    def table_of(source: Source) -> Table:
        return table or read_table(source.data, reading, lambda done: progress(0.4 * done))

    return analyse_files([Source.of(file)], reading, fitting or FitOptions(), table_of=table_of, progress=progress)


def analyse(
    file: "Source | str | os.PathLike[str]",
    read_options: ReadOptions | None = None,
    fit_options: FitOptions | None = None,
    *,
    table: Table | None = None,
    progress: Progress = validation.no_progress,
) -> Analysis:
    """One run from a file. `explorer.analyse` does the same with keywords, and takes a DataFrame too.

    file: a path, or a Source.
    read_options, fit_options: how to read it and how to fit it; by default both are worked out from the file.
    table: the file as it was read before, which saves reading it again when only the options have changed.
    progress: a function that is called with the fraction done.

    Returns an Analysis, with the Estimate as `result`.

    >>> round(analyse(Source("run.txt", b"5\\n3\\n5.2\\n3.2\\n5.4")).result.difference, 6)
    2.1
    """
    reading = read_options or ReadOptions()
    if reading.group or reading.by:
        raise ValueError("A file of several runs or results is analysed by explorer.analyse.")
    return _analyse_file(file, reading, fit_options, table, progress)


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
    if read_options.by or not read_options.group:
        raise ValueError("analyse_runs needs a group, and no by. For any other options, use explorer.analyse.")
    return _analyse_file(file, read_options, fit_options, table, progress)
