"""Copies the shipped notebooks."""

import shutil
from pathlib import Path

from ..teaching.course import notebook_folder


def copy_notebooks(destination: Path) -> tuple[int, int]:
    """Copy every file that `destination` lacks. Returns how many were copied and how many were kept."""
    sources = [path for path in sorted(notebook_folder().iterdir()) if path.is_file()]
    destination.mkdir(parents=True, exist_ok=True)
    copied = 0
    for source in sources:
        try:
            with source.open("rb") as original, (destination / source.name).open("xb") as copy:
                shutil.copyfileobj(original, copy)
        except FileExistsError:
            continue
        copied += 1
    return copied, len(sources) - copied
