"""Reads a run from a file as it was saved: bytes → rows → table → readings, states and times."""

from .assemble import read_run
from .loading import read_table
from .options import AmbiguousFileError, ReadOptions
from .run import Run
from .table import Table

__all__ = ["AmbiguousFileError", "ReadOptions", "Run", "Table", "read_run", "read_table"]
