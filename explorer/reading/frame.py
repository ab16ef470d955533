"""A pandas DataFrame as a table. pandas is never imported, since only its users have one to give."""

from typing import Any

import numpy as np

from .table import Table

_MOST_SPARSE = 10  # an index may span this many times its length, and still count the rows


def is_frame(data: Any) -> bool:
    """A Series counts too."""
    return hasattr(data, "iloc") and hasattr(data, "index")


def _cells(column: Any) -> list[str]:
    if column.dtype.kind == "m":
        column = column.dt.total_seconds()
    cells = column.astype(object).where(column.notna(), "")
    return [cell.isoformat() if hasattr(cell, "isoformat") else str(cell) for cell in cells]


def _counts_rows(index: Any) -> bool:
    """As the default index does, even after some rows have been dropped."""
    is_plain = index.name is None and index.dtype.kind in "iu" and index.is_monotonic_increasing and index.is_unique
    return bool(is_plain and index[0] >= 0 and index[-1] - index[0] < _MOST_SPARSE * len(index))


def frame_table(frame: Any) -> Table:
    """Rows go by a plain index of whole numbers, or else by their positions from 0, and the index becomes a column."""
    if frame.ndim == 1:
        frame = frame.to_frame("reading" if frame.name is None else frame.name)
    if frame.empty:
        raise ValueError("The DataFrame is empty. Give it one reading to a row.")
    if not _counts_rows(frame.index):
        if frame.index.nlevels == 1 and frame.index.name is None:
            is_order = frame.index.dtype.kind in "iu"  # as sorting or joining leaves it, which says nothing
            name = "time" if frame.index.dtype.kind in "fmM" else "index"
            frame = frame.reset_index(drop=True) if is_order else frame.rename_axis(name)
        if not _counts_rows(frame.index):
            frame = frame.reset_index(allow_duplicates=True)
    rows = frame.index.tolist()
    names = list(map(str, frame.columns))
    names = [name if names.count(name) == 1 else f"{name} (column {j})" for j, name in enumerate(names, 1)]
    columns = [_cells(frame.iloc[:, j]) for j in range(len(names))]
    dropped = np.setdiff1d(np.arange(rows[0], rows[-1]), rows).tolist()
    return Table("a DataFrame", names, [True] * len(names), "point", columns, rows, blank_rows=dropped)
