"""What the commands write to standard error: findings and progress."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..validation import Progress
from ..wording.audience import COMMAND
from ..wording.findings import Finding, sentence


def tell(findings: Iterable[Finding]) -> None:
    for finding in findings:
        print(f"{'note' if finding.is_note else 'warning'}: {sentence(finding, COMMAND)}", file=sys.stderr)


@contextmanager
def terminal_progress(label: str) -> Iterator[Progress]:
    """Reports on standard error, but only once the work has proved slow."""
    live, shown = sys.stderr.isatty(), False
    due = time.monotonic() + (1 if live else 3)

    def progress(fraction: float) -> None:
        nonlocal due, shown
        if time.monotonic() > due:
            due, shown = time.monotonic() + (0.2 if live else 3), True
            print(f"{label}: {fraction:4.0%}", end="\r" if live else "\n", file=sys.stderr, flush=True)

    try:
        yield progress
    finally:
        if live and shown:
            print(" " * (len(label) + 6), end="\r", file=sys.stderr)
