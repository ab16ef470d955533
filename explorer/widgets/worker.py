"""Runs a view's jobs one at a time, off the kernel's thread, and drops those that are out of date."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

from ..validation import Progress

Job = Callable[[Progress], None]
_QUIET_SECONDS = 0.2  # before progress is first shown, and between reports


class _SupersededError(Exception):
    pass


class Worker:
    def __init__(self, on_progress: Callable[[float | None], None], on_error: Callable[[Exception], None]) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._on_progress, self._on_error = on_progress, on_error
        self._latest = object()
        self._future: Future[None] | None = None

    def submit(self, job: Job, patience: float) -> None:
        """Replace whatever is waiting or running with `job`, and wait up to `patience` seconds for it.

        The browser sends a slider's next value only once the kernel is idle, so the wait is what keeps
        values from queueing. A job that outlasts it carries on while the page goes back to answering.
        """
        self._latest = ticket = object()
        self._future = self._thread.submit(self._run, job, ticket)
        wait([self._future], patience)

    def follow(self, chore: Callable[[], None]) -> None:
        """Do a short `chore` after whatever is waiting or running, without replacing it."""
        self._future = self._thread.submit(self._guarded, chore)

    def wait(self) -> None:
        if self._future:
            self._future.result()

    @property
    def is_working(self) -> bool:
        return self._future is not None and not self._future.done()

    def _run(self, job: Job, ticket: object) -> None:
        reported = time.monotonic()

        def progress(fraction: float) -> None:
            nonlocal reported
            if ticket is not self._latest:
                raise _SupersededError
            if time.monotonic() - reported > _QUIET_SECONDS:
                reported = time.monotonic()
                self._on_progress(fraction)

        def run() -> None:
            progress(0)
            job(progress)

        self._guarded(run)
        self._on_progress(None)

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            work()
        except _SupersededError:
            pass
        except Exception as error:  # Voilà hides tracebacks, so every failure has to reach the page
            if not isinstance(error, ValueError):
                logging.getLogger(__name__).exception("A view failed")
            self._on_error(error)
