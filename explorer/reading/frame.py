"""A pandas DataFrame as a table. pandas is never imported, since only its users have one to give."""

from typing import Any

import numpy as np

from ..wording.findings import Finding
from . import vocabulary
from .numbers import is_number
from .table import Table

_MOST_SPARSE = 10  # an index may span this many times its length, and still count the rows


def is_frame(data: Any) -> bool:
    """Whether it is a pandas DataFrame or Series."""
    return hasattr(data, "iloc") and hasattr(data, "index")


def _cells(column: Any) -> list[str]:
    if column.dtype.kind == "m":
        column = column.dt.total_seconds()
    cells = column.astype(object).where(column.notna(), "")
    return [cell.isoformat() if hasattr(cell, "isoformat") else str(cell) for cell in cells]


def _is_plain(index: Any) -> bool:
    return bool(index.nlevels == 1 and index.name is None and index.dtype.kind in "iu")


def _counts_rows(index: Any) -> bool:
    """Whether the index numbers the rows, as the default one does even after some have been dropped."""
    if not (_is_plain(index) and index.is_monotonic_increasing and index.is_unique):
        return False
    return bool(index[0] >= 0 and index[-1] - index[0] < _MOST_SPARSE * len(index))


def _is_sorted(column: Any) -> bool:
    return bool(column.nunique() > 1 and (column.is_monotonic_increasing or column.is_monotonic_decreasing))


def _is_reordered(frame: Any) -> bool:
    """Whether the rows have left the order of the index, as they do when they are sorted by state or by value."""
    index = frame.index
    if not index.is_unique or index.is_monotonic_increasing:
        return False
    if _is_plain(index):
        return True
    # Any other index may hold names, which have no order. It takes a sorted column to show that the rows were moved.
    columns = [column for name, column in frame.items() if not vocabulary.is_named(str(name), vocabulary.COUNTER)]
    if index.dtype.kind == "O":  # names are seldom in order, so only a sorted measurement counts
        columns = [column for column in columns if column.dtype.kind == "f"]
    return any(map(_is_sorted, columns))


def _holds_numbers(column: Any) -> bool:
    """Whether a column is stored as numbers. Beside them there may be words, for the readings that failed."""
    if column.dtype.kind != "O":
        return bool(column.dtype.kind in "iufm")
    return not any(isinstance(cell, str) and is_number(cell) for cell in column)


def _by_position(frame: Any) -> Any:
    """The frame with its rows numbered from 0. An index that says something, such as times, becomes a column."""
    index = frame.index
    if index.nlevels == 1 and index.name is None:
        frame = frame.rename_axis("time" if index.dtype.kind in "fmM" else "index")
    return frame.reset_index(drop=_is_plain(index), allow_duplicates=True)


def frame_table(frame: Any) -> Table:
    """The frame as a table. Its rows go by a plain index of rising integers, or else by their positions from 0."""
    if frame.ndim == 1:
        frame = frame.to_frame("reading" if frame.name is None else frame.name)
    if frame.empty:
        raise ValueError("The DataFrame is empty. Give it one reading to a row.")
    is_reordered = _is_reordered(frame)
    findings = []
    if not _counts_rows(frame.index):
        if _is_plain(frame.index):
            findings.append(Finding("rows-by-position", is_note=True))
        frame = _by_position(frame)
    rows = frame.index.tolist()
    names = vocabulary.told_apart(list(map(str, frame.columns)))
    return Table(
        description="a DataFrame",
        names=names,
        is_named=[True] * len(names),
        decimal_hint=".",
        columns=[_cells(frame.iloc[:, j]) for j in range(len(names))],
        rows=rows,
        # From an even row on, since a frame that starts at an odd one may have lost its first A.
        blank_rows=np.setdiff1d(np.arange(rows[0] - rows[0] % 2, rows[-1]), rows).tolist(),
        findings=findings,
        rows_count_readings=True,
        is_reordered=is_reordered,
        numeric=frozenset(j for j in range(len(names)) if _holds_numbers(frame.iloc[:, j])),
    )
