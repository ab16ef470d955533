"""A pandas DataFrame as a table. pandas is never imported, since only its users have one to give."""

from typing import Any

import numpy as np

from ..findings import Finding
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


def _is_plain(index: Any) -> bool:
    return bool(index.nlevels == 1 and index.name is None and index.dtype.kind in "iu")


def _counts_rows(index: Any) -> bool:
    """As the default index does, even after some rows have been dropped."""
    if not (_is_plain(index) and index.is_monotonic_increasing and index.is_unique):
        return False
    return bool(index[0] >= 0 and index[-1] - index[0] < _MOST_SPARSE * len(index))


def _refuse_if_reordered(frame: Any) -> None:
    """Sorting by state or by value loses the order of the readings, unless their times show it."""
    index = frame.index
    has_times = any(column.dtype.kind in "mM" for _, column in frame.items())
    if _is_plain(index) and index.is_unique and not index.is_monotonic_increasing and not has_times:
        raise ValueError(
            "The DataFrame's rows are not in the order of its index, so the order of the readings is unclear. Give "
            "frame.sort_index() if the index has that order, or frame.reset_index(drop=True) if the rows have it."
        )


def _by_position(frame: Any) -> Any:
    """With any index that says something, such as one of times, as a column."""
    index = frame.index
    if index.nlevels == 1 and index.name is None:
        frame = frame.rename_axis("time" if index.dtype.kind in "fmM" else "index")
    return frame.reset_index(drop=_is_plain(index), allow_duplicates=True)


def frame_table(frame: Any) -> Table:
    """Rows go by a plain index of rising whole numbers, or else by their positions from 0."""
    if frame.ndim == 1:
        frame = frame.to_frame("reading" if frame.name is None else frame.name)
    if frame.empty:
        raise ValueError("The DataFrame is empty. Give it one reading to a row.")
    _refuse_if_reordered(frame)
    findings = []
    if not _counts_rows(frame.index):
        if _is_plain(frame.index):
            findings.append(Finding("rows-by-position", is_note=True))
        frame = _by_position(frame)
    rows = frame.index.tolist()
    names = list(map(str, frame.columns))
    names = [name if names.count(name) == 1 else f"{name} (column {j})" for j, name in enumerate(names, 1)]
    return Table(
        description="a DataFrame",
        names=names,
        is_named=[True] * len(names),
        decimal_hint="point",
        columns=[_cells(frame.iloc[:, j]) for j in range(len(names))],
        rows=rows,
        # From an even row on, since a frame that starts at an odd one may have lost its first A.
        blank_rows=np.setdiff1d(np.arange(rows[0] - rows[0] % 2, rows[-1]), rows).tolist(),
        findings=findings,
        rows_count_readings=True,
    )
