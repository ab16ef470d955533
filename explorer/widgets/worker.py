"""Runs a view's jobs one at a time, off the kernel's thread, and drops those that are out of date.

A job never touches a widget. It publishes each change, which is then made on the kernel's own thread: ipykernel 7.0
fails on a message from another thread, and Colab is reported to drop it.
"""

import asyncio
import contextvars
import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from ..validation import Progress

Job = Callable[[Progress], None]
Action = Callable[[], object]
_QUIET_SECONDS = 0.2  # before progress is first shown, and between reports


class _SupersededError(Exception):
    """Ends a job that a newer one has replaced."""


class Worker:
    """One background thread. Jobs are numbered from 1: `submitted` is the newest, and `started` the last to begin."""

    def __init__(self, on_progress: Callable[[float | None], None], on_error: Callable[[Exception], None]) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._on_progress, self._on_error = on_progress, on_error
        self.submitted = self.started = 0
        self._future: Future[None] | None = None
        self._changes: deque[Action] = deque()
        self._news = threading.Condition()  # signals a published change, or a job's end
        self._changing = threading.RLock()  # JupyterLab may give widgets' messages a kernel thread of their own
        self._wake_kernel: Action | None = None

    def submit(self, job: Job, patience: float) -> None:
        """Replace whatever is waiting or running with `job`, and wait up to `patience` seconds for it.

        The browser sends a slider's next value only once the kernel is idle, so the wait is what keeps
        values from queueing. A job that outlasts it carries on while the page goes back to answering.
        """
        self.submitted += 1
        self.follow(self._run, job, self.submitted)
        self.wait(patience)

    def follow(self, chore: Callable[..., object], *arguments: object) -> None:
        """Call `chore` on the thread after whatever is waiting or running, without replacing it."""
        with suppress(RuntimeError):  # a script has no event loop; its changes are made when it waits
            loop = asyncio.get_running_loop()
            # The context tells ipykernel which request a message answers.
            self._wake_kernel = partial(
                loop.call_soon_threadsafe, self._make_changes, context=contextvars.copy_context()
            )
        self._future = self._thread.submit(self._guarded, partial(chore, *arguments))
        self._future.add_done_callback(self._announce)

    def publish(self, change: Callable[..., object], *arguments: object) -> None:
        """Have the kernel's thread call `change`, which may touch widgets, after those published before it."""
        self._changes.append(partial(change, *arguments))
        self._announce()
        if self._wake_kernel:
            with suppress(RuntimeError):  # the kernel is shutting down
                self._wake_kernel()

    def wait(self, patience: float | None = None) -> None:
        """Make the jobs' changes as they come, until all is done or `patience` seconds have passed."""
        deadline = None if patience is None else time.monotonic() + patience
        while self.is_working:
            remaining = None if deadline is None else deadline - time.monotonic()
            if remaining is not None and remaining <= 0:
                return
            with self._news:
                self._news.wait_for(lambda: self._changes or not self.is_working, remaining)
            self._make_changes()

    @property
    def is_working(self) -> bool:
        is_computing = self._future is not None and not self._future.done()
        return is_computing or bool(self._changes)

    def _announce(self, _: object = None) -> None:
        with self._news:
            self._news.notify_all()

    def _make_changes(self) -> None:
        with self._changing:
            while self._changes:
                self._guarded(self._changes.popleft())

    def _run(self, job: Job, number: int) -> None:
        self.started = number
        reported = time.monotonic()

        def progress(fraction: float) -> None:
            nonlocal reported
            if number != self.submitted:
                raise _SupersededError
            if time.monotonic() - reported > _QUIET_SECONDS:
                reported = time.monotonic()
                self.publish(self._on_progress, fraction)

        try:
            progress(0)
            job(progress)
        finally:
            self.publish(self._on_progress, None)

    def _guarded(self, work: Action) -> None:
        try:
            work()
        except _SupersededError:
            pass
        except Exception as error:  # Voilà hides tracebacks, so every failure has to reach the page
            if not isinstance(error, ValueError):
                logging.getLogger(__name__).exception("A view failed")
            self._on_error(error)
