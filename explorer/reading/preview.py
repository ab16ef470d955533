"""A file's first rows, to show beside a question."""

from ..wording.document import Table as Grid
from .table import Table
from .words import quoted

_ABOVE, _WIDEST = 3, 18


def first_rows(table: Table) -> Grid:
    """Under their columns' numbers, with the header's row marked."""
    start = max((table.header_row or table.rows[0]) - 1 - _ABOVE, 0)
    width, rows = len(table.names), list(enumerate(table.head, 1))[start:]
    cells = [
        [str(number), *(quoted(cell, _WIDEST)[1:-1] for cell in row), *[""] * (width - len(row))]
        for number, row in rows
    ]
    marked = table.header_row - 1 - start if table.header_row else None
    return Grid(["row", *(f"col {j}" for j in range(1, width + 1))], cells, marked)
