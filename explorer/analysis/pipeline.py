"""Reads a run, fits it and checks the fit."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, cycle, groupby
from pathlib import Path
from typing import Any

import numpy as np

from .. import diagnostics, validation
from ..estimator import Estimate, estimate
from ..reading import AmbiguousFileError, ReadOptions, Run, Table, read_run, read_table, source
from ..reading.labels import label_key
from ..reading.words import quoted
from ..validation import Integers, Progress
from ..wording.text import listed
from .command import command_line

_PHRASES = {
    "average_visits=True": "--average-visits",
    "with exclude.": "with --exclude.",
    "put NaN in its place": "give it an empty cell",
    "readings at row": "readings in row",
}


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    data: bytes

    @classmethod
    def from_path(cls, path: str | Path) -> "Source":
        path = Path(path)
        try:
            source.check_size(path.stat().st_size)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise ValueError(f"Cannot read {path}: {error.strerror}. Check the name and the folder.") from None

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass(frozen=True)
class FitOptions:
    """The arguments of `estimate` that do not come from the file, and two for the output."""

    p: int | None = None
    pair: Sequence[str] | None = None
    sigma: float | None = None
    noise: str = "white"
    average_visits: bool = False
    segment_length: int | None = None
    unit: str = ""
    skip: int | None = None
    resolution: float | None = None


def in_file_terms(message: str, rows: Integers) -> str:
    """The library speaks of indices and arguments, and the user of a file thinks in rows and flags."""

    def as_rows(indices: str) -> str:
        places = [int(index) for index in indices.split(", ")]  # a label may look like this too
        return ", ".join(map(str, dict.fromkeys(rows[places].tolist()))) if max(places) < len(rows) else indices

    message = re.sub(r"exclude=\[([\d, ]+)\]", lambda m: f"--exclude {as_rows(m[1]).replace(' ', '')}", message)
    message = re.sub(r"\b([Ii])ndex (\d+(?:, \d+)*)", lambda m: f"{'Rr'[m[1] == 'i']}ow {as_rows(m[2])}", message)
    message = re.sub(r'\b(pattern|skip|resolution|noise)="?([\w.+-]*\w)"?', r"--\1 \2", message)
    for python, flag in _PHRASES.items():
        message = message.replace(python, flag)
    return message


@dataclass(frozen=True, eq=False)
class Analysis:
    source: Source
    read_options: ReadOptions
    fit_options: FitOptions
    layout: str
    run: Run
    result: Estimate
    by_order: dict[int, diagnostics.AtOrder]
    drift_test: diagnostics.FTest | None
    published_drift_test: diagnostics.PublishedTest | None
    segments: diagnostics.Segments | None
    outliers: tuple[int, ...]
    order_test: diagnostics.OrderTest | None = None

    @property
    def unit(self) -> str:
        return self.run.unit or self.fit_options.unit

    @property
    def command(self) -> str:
        return command_line(self.source.name, self.read_options, self.fit_options)

    @property
    def outlier_rows(self) -> list[int]:
        return self.run.rows[list(self.outliers)].tolist()

    @property
    def warnings(self) -> list[str]:
        warnings = [*self.run.warnings, *(in_file_terms(text, self.run.rows) for text in self.result.warnings)]
        longest = 1 if self.result.series.sequence is None else self.result.series.visit_lengths().max()
        if longest > 2 and not any("--average-visits" in warning for warning in warnings):
            warnings.append(
                f"Visits are up to {longest:,} readings long. No shared error shows in them, but a small one would "
                "make this uncertainty too small. It is safer to fit their means, with --average-visits."
            )
        if self.fit_options.unit not in ("", self.unit):
            warnings.append(f"The file gives its unit as {self.unit}, so {self.fit_options.unit} is ignored.")
        return warnings


def standard_state(counts: Sequence[tuple[Any, int]]) -> Any:
    """Among four or more states, the one that is read at least twice as often as any other."""
    (first, most), (_, second), *rest = [*sorted(counts, key=lambda item: -item[1]), (None, 0), (None, 0)]
    return first if len(rest) >= 4 and most >= 2 * second else None


def _chosen_pair(pair: Sequence[str] | None, run: Run) -> list[str] | None:
    counts = Counter(filter(None, run.states or "AB"))
    if pair is not None:
        labels = {label_key(label): label for label in counts}
        return [labels.get(label_key(name), name) for name in pair]
    if (standard := standard_state(list(counts.items()))) and 1 in counts.values():
        return [next(label for label in counts if label != standard), standard]
    rare = [label for label in list(counts)[:2] if counts[label] == 1]
    if rare and len(counts) > 2 and max(counts.values()) > 2:
        question = f"State {quoted(rare[0])} occurs only once and may be a slip. Which two states are to be compared?"
        raise AmbiguousFileError(question, "pair", list(counts))
    return None


def _as_planned(fitting: FitOptions, run: Run) -> FitOptions:
    """A run sheet's options, where the user has given none."""
    if (planned := run.planned) is None:
        return fitting
    read = list(compress(run.states or cycle("AB"), np.isfinite(run.readings)))
    points = len(read if planned.per_visit == 1 else list(groupby(read))) - len(run.shapes)
    is_free = fitting.sigma is None and run.sigma is None and fitting.noise == "white"
    taken: dict[str, Any] = {
        "p": planned.p if fitting.p is None else None,
        "skip": planned.skip if fitting.skip is None else None,
        "average_visits": planned.per_visit > 1 and not fitting.average_visits,
        "sigma": planned.sigma if is_free else None,
    }
    if taken["p"] and planned.p >= points:
        taken["p"] = None
        run.warnings.append(f"The run sheet is for p = {planned.p}, which so few readings cannot bear.")
    taken = {name: value for name, value in taken.items() if value}
    phrases = {
        "p": "p = {}",
        "skip": "{} skipped in each visit",
        "average_visits": "visits averaged",
        "sigma": "σ = {}",
    }
    if taken:
        run.notes.append(f"As the run sheet plans: {listed([phrases[name].format(v) for name, v in taken.items()])}.")
    return replace(fitting, **taken)


def analyse(
    file: Source,
    read_options: ReadOptions | None = None,
    fit_options: FitOptions | None = None,
    *,
    table: Table | None = None,
    progress: Progress = validation.no_progress,
) -> Analysis:
    """`table` saves reading the file again when only the options have changed."""
    reading, fitting = read_options or ReadOptions(), fit_options or FitOptions()
    if reading.group:
        raise ValueError("A file of several runs is analysed by analyse_runs.")
    if reading.sigma_column and fitting.sigma is not None:
        raise ValueError("Give either one σ for all readings or a column of them, not both.")
    table = table or read_table(file.data, reading, lambda done: progress(0.4 * done))
    run, layout = read_run(table, reading), table.description
    del table
    progress(0.6)
    fitting = _as_planned(fitting, run)
    result = estimate(
        run.readings,
        fitting.p,
        states=None if run.pattern else run.states,
        pattern=run.pattern,
        times=run.times,
        pair=_chosen_pair(fitting.pair, run),
        sigma=fitting.sigma if run.sigma is None else run.sigma,
        noise=fitting.noise,
        shapes=run.shapes,
        average_visits=fitting.average_visits,
        skip=fitting.skip or 0,
        resolution=fitting.resolution,
    )
    return Analysis(
        file,
        reading,
        fitting,
        layout,
        run,
        result,
        diagnostics.by_order(result, lambda done: progress(0.65 + 0.3 * done)),
        diagnostics.drift_test(result),
        diagnostics.published_drift_test(result),
        diagnostics.segments(result, fitting.segment_length),
        result.outliers,
        diagnostics.order_test(result),
    )
