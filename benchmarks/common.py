"""Timing, peak memory, and the rows of the results table."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import psutil


def row(what: str, ours: str, baseline: str, verdict: str, target: str, met: bool) -> None:
    print(f"| {what} | {ours} | {baseline} | {verdict} | {target} | {'yes' if met else '**no**'} |", flush=True)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.0f} ms"


@contextmanager
def last_release():
    """A folder with the package of 0.4.0, from git. Python that is started there imports that one."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["git", "archive", "91fce8b", "explorer", "notebooks"]
        archive = subprocess.run(command, cwd=Path(__file__).parents[1], check=True, capture_output=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield folder


def medians(*calls: Callable[[], object], repeats: int) -> list[float]:
    """Each call's median time. The calls take turns, so that a busy machine slows them alike."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(repeats + 1):
        for call, record in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            record.append(time.perf_counter() - start)
    return [median(record[1:]) for record in times]


def python(*arguments: str, folder: str | Path | None = None) -> str:
    """A package in `folder` takes the place of the one that is installed."""
    return subprocess.run(
        [sys.executable, *arguments], cwd=folder, check=True, capture_output=True, encoding="utf-8"
    ).stdout


def peak_megabytes(code: str) -> float:
    """The peak resident memory of a new process that runs `code`, sampled every millisecond."""
    process, peak = psutil.Popen([sys.executable, "-c", code]), 0
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.001)
    assert process.returncode == 0
    return peak / 1e6
