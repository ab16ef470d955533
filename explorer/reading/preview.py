"""A file's first rows, to show beside a question."""

from ..wording.document import Table as Grid
from ..wording.text import quoted
from .table import Table

_ABOVE = 3  # rows shown above the header, or above the data if there is none
_WIDEST = 18  # characters of a cell


def first_rows(table: Table) -> Grid:
    """Under their columns' numbers, with the header's row marked."""
    top_row = table.header_row or table.rows[0]
    start = max(top_row - 1 - _ABOVE, 0)
    width = len(table.names)
    cells = []
    for number, row in enumerate(table.head[start:], start + 1):
        shown = [quoted(cell, _WIDEST)[1:-1] for cell in row]  # without the quotation marks
        padding = [""] * (width - len(row))
        cells.append([str(number), *shown, *padding])
    titles = ["row", *(f"col {j}" for j in range(1, width + 1))]
    marked = table.header_row - 1 - start if table.header_row else None
    return Grid(titles, cells, marked)
