"""`explorer.analyse`: the command's analysis as one call."""

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..reading import ReadOptions, Table, read_table
from ..reading.frame import frame_table, is_frame
from ..wording.audience import PYTHON, OptionError
from ..wording.text import listed
from .from_files import analyse_files
from .options import FRAME, as_options
from .pipeline import FitOptions, Source
from .results import Analysis
from .runs import Breakdown, Runs

_ONLY_FOR_FILES = ("sheet", "header_row", "delimiter")


def _checked(given: dict[str, Any]) -> tuple[ReadOptions, FitOptions]:
    """The options from keywords. It refuses arrays of values, which are easily given here in place of `estimate`."""
    if hasattr(given.get("exclude"), "dtype") and given["exclude"].dtype.kind == "b":
        raise ValueError("exclude takes rows, and not a mask. For a DataFrame, give frame.index[mask].")
    if hasattr(given.get("drift_column"), "dtype") and given["drift_column"].dtype.kind == "f":
        raise ValueError("drift_column takes the name of a column. Add these values to the data as a column first.")
    if given.get("pair") is not None:
        given["pair"] = tuple(map(str, given["pair"]))
    return as_options(given)


def _frame_as_file(frame: Any, name: str, reading: ReadOptions) -> tuple[Source, Table]:
    if not is_frame(frame):
        library = type(frame).__module__.partition(".")[0]
        remedy = "Convert it with its to_pandas()" if hasattr(frame, "to_pandas") else "For arrays, use estimate"
        kind = f"{library}.{type(frame).__name__}".removeprefix("builtins.")
        raise ValueError(f"analyse takes a file's path or a pandas DataFrame, or a list of them; got {kind}. {remedy}.")
    if misplaced := [name for name in _ONLY_FOR_FILES if getattr(reading, name) not in ("", None)]:
        raise ValueError(f"A DataFrame has no use for {listed(misplaced)}. Leave that out, or give the file's path.")
    table = frame_table(frame)
    cells = "\n".join(map("\t".join, table.columns))  # only for their checksum
    return Source(name, cells.encode(errors="replace")), table


def _analyse(data: Any, reading: ReadOptions, fitting: FitOptions) -> Analysis | Runs | Breakdown:
    items = list(data) if isinstance(data, list | tuple | Iterator) else [data]
    files, tables = [], {}
    for number, item in enumerate(items, 1):
        if isinstance(item, str | os.PathLike | Source):
            files.append(Source.of(item, items))
        else:
            file, table = _frame_as_file(item, f"{FRAME} ({number})" if len(items) > 1 else FRAME, reading)
            files.append(file)
            tables[file] = table
    return analyse_files(files, reading, fitting, table_of=lambda f: tables.pop(f, None) or read_table(f.data, reading))


def _for_python(analysis: Any) -> Any:
    """The analysis and each of its parts, set to name options as Python's keywords."""
    if isinstance(analysis, Analysis):
        return replace(analysis, audience=PYTHON)
    return replace(analysis, audience=PYTHON, analyses={key: _for_python(a) for key, a in analysis.analyses.items()})


def analyse(data: Any, **options: Any) -> Analysis | Runs | Breakdown:
    """Reads a run, fits it and checks the fit, as `aba-explorer analyse` does.

    data: the path of a text file or a workbook, or a pandas DataFrame. A list of them is several runs.
    options: the command's, with underscores for dashes. Whatever is left out is worked out from the data.
        value, state, time: the columns of the readings, the states and the times, by name or by number from 1.
        drift_column, sigma_column: columns of other drift shapes to cancel, and of each reading's known σ.
        exclude: rows to leave out, such as [4, 7] or "4, 7-9". A file's rows count from 1, header included, and a
            DataFrame's go by its index. With several files, give exclude_in=["monday.csv:4,7"] instead.
        where, group, basis: a condition such as "day=2" that selects rows; a column that tells runs apart; and
            "pooled" or "scatter", for combining those runs.
        by: one or more columns of labels, for a result for each combination of them.
        p, pair, pattern, skip, average_visits, sigma, noise, resolution, ratio, planned_s: as for `estimate`.
        note: your own words, such as why a row is excluded, for the summary and the report.
        unit, segment_length: the readings' unit, and the length of the segments that check the uncertainty.
        sheet, header_row, delimiter, decimal, date_order, blank_lines, labels: how to read the file.

    Returns an Analysis, which shows itself in a notebook. Its `result` is an Estimate, and its `findings` and
    `warnings` are those of both the file and the fit. With several runs it returns Runs, whose `result` combines them.
    With `by` it returns a Breakdown, whose `analyses` has a result for each tuple of labels.
    Raises AmbiguousFileError, which names the option to give, if the data can be read in more than one way.

    >>> import pandas as pd
    >>> log = pd.DataFrame({"valve": ["open", "shut"] * 3, "flow": [5.1, 3.0, 5.2, 3.3, 5.5, 3.4]})
    >>> round(analyse(log, p=2, state="valve").result.difference, 3)
    2.133
    """
    try:
        return _for_python(_analyse(data, *_checked(options)))
    except OptionError as error:
        error.audience = PYTHON
        raise
