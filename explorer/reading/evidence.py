"""Holds the reader's guesses against the readings: it asks where they show that it matters, and else warns."""

import math
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ..findings import Finding
from ..fitting import order
from ..fitting.arguments import Arguments, build_series, pattern_states
from ..fitting.model import Fit
from ..fitting.nested import nested_test
from ..validation import Array
from . import words
from .columns import Column
from .labels import are_in_turn, as_states
from .numbers import parse_numbers
from .options import NO_COLUMN, AmbiguousFileError, ReadOptions
from .run import Run
from .table import Table

Labels = Sequence[Hashable]
_STRETCHES, _STRETCH = 20, 200  # the sample of a long run
_CHANCE = 1e-3  # of asking without need


def states_from_gaps(run: Run, table: Table) -> list[str | None] | None:
    """A and B in turn, changing at each long pause."""
    if run.times is None or not (steps := np.nan_to_num(np.diff(run.times))).size:
        return None
    pauses = steps > 2 * max(float(np.median(steps)), float(steps.mean()) / 4)
    return ["AB"[k] for k in np.cumsum(np.append(0, pauses)) % 2] if 0 < pauses.sum() < len(steps) / 2 + 1 else None


def states_from_comments(run: Run, table: Table) -> list[str | None] | None:
    """The last comment above each reading."""
    texts_by_row = {row: why.text for row, why in sorted(table.skipped.items()) if why.kind in ("comment", "above")}
    comments = {row: re.sub(r"^\W+", "", text) for row, text in texts_by_row.items()}
    if not any(row > run.rows[0] for row in comments):
        return None
    texts = ["", *comments.values()]
    return as_states([texts[k] for k in np.searchsorted(list(comments), run.rows)], "the comments")[0]


UNWRITTEN_STATES = {"gaps": states_from_gaps, "comments": states_from_comments}


@dataclass(frozen=True)
class _Sample:
    """Some of a run's readings, to be fitted under one reading of the file or another."""

    run: Run
    places: np.ndarray
    p: int

    @classmethod
    def of(cls, run: Run) -> "_Sample":
        places = np.arange(len(run.rows))
        if len(places) > _STRETCHES * _STRETCH:
            starts = np.linspace(0, len(places) - _STRETCH, _STRETCHES).astype(int)
            places = np.unique(starts[:, None] + np.arange(_STRETCH))
        return cls(run, places, 2 if len(places) < 20 else 3)

    def take(self, values: Sequence) -> list:
        return [values[i] for i in self.places.tolist()]

    def fit(self, labels: Labels, times: Array | None = None) -> Fit | None:
        clock = self.places if self.run.times is None else self.run.times[self.places]
        with suppress(ValueError):
            readings = self.run.readings[self.places]
            shapes = {name: shape[self.places] for name, shape in self.run.shapes.items()}
            series = build_series(readings, Arguments(labels, times=clock if times is None else times, shapes=shapes))[
                0
            ]
            fit = series.fit(self.p)
            return Fit(fit.design, fit.coordinates, fit.residuals, 0.0) if series.is_exact(fit) else fit
        return None


def _chance(rival: Fit | None, own: Fit | None) -> float:
    """That the rival fits so much better by luck."""
    if not rival or not own or rival.design.dof < 1 or rival.design.n < 0.8 * own.design.n or not rival.s < own.s:
        return 1.0
    extra, dof = max(own.design.dof - rival.design.dof, 1), rival.design.dof
    ratio = (own.s / max(rival.s, 1e-15 * own.s)) ** 2 * (dof + extra) / dof
    return nested_test(ratio, extra, dof)[1]


def _is_far_better(rival: Fit | None, own: Fit | None) -> bool:
    """A clear signal in the present states speaks for them, unless the rival leaves much less."""
    if not rival or not own or _chance(rival, own) > _CHANCE:
        return False
    return rival.s < own.s / 2 or float(np.linalg.norm(own.coordinates[own.design.drift_terms :])) < 4 * own.s


def _other_pattern(run: Run, p: int) -> str:
    with suppress(ValueError):
        times = None if run.times is None else run.times[:50_000]
        series = build_series(run.readings[:50_000], Arguments(times=times))[0]
        if (fit := series.fit(p)).design.dof > 3 and not series.is_exact(fit):
            found = order.doubt(series, fit, p)
            return found.pattern if isinstance(found, order.OtherOrder) and found.chance < _CHANCE else ""
    return ""


def _question_states(sample: _Sample, own: Fit | None, table: Table, columns: dict[str, Labels], current: str) -> None:
    """`current` is the column that the states come from, if any."""
    run, fits = sample.run, {name: sample.fit(labels) for name, labels in columns.items()}
    pattern = "" if current else _other_pattern(run, sample.p)
    for name, find in () if current else UNWRITTEN_STATES.items():
        if name not in table.names and (states := find(run, table)):
            fits[name] = sample.fit(sample.take(states))
    better = {name: fit for name, fit in fits.items() if fit and _is_far_better(fit, own)}
    # The simplest that no other beats, and a real column before the gaps and comments.
    unbeaten = [name for name, fit in better.items() if all(_chance(other, fit) > _CHANCE for other in better.values())]
    best = min(unbeaten, key=lambda name: (name not in columns, -better[name].design.dof, better[name].s), default=None)
    if pattern:
        cycle = pattern_states(pattern)
        repeated = sample.fit([cycle[i % len(cycle)] for i in sample.places.tolist()])
        if best is None or (best not in columns and _chance(better[best], repeated) > _CHANCE):
            question = f"The readings fit the order of states {pattern} far better than ABAB. In which were they taken?"
            raise AmbiguousFileError(question, "pattern", [pattern, "AB"])
    if best:
        rival = f"column {best}" if best in columns else f"the blocks between the {best}"
        question = f"The readings follow {rival} far better than {current or 'ABAB'}. Where are the states?"
        raise AmbiguousFileError(
            question, "state", list(dict.fromkeys([best, *filter(None, [current]), *fits, NO_COLUMN]))
        )


def _numbers(sample: _Sample, cells: list[str]) -> Array:
    with suppress(ValueError):
        return parse_numbers(cells, sample.places.tolist(), "").values
    return np.full(len(cells), math.nan)


def _about_time(sample: _Sample, own: Fit | None, states: Labels, column: Column, cells: list[str]) -> Finding | None:
    run, is_named = sample.run, column.is_named(words.TIME_LIKE)
    if run.times is not None:
        has_ties = is_named and column.kind == "number" and (np.diff(run.times[sample.places]) == 0).any()
        remedy = {"time": [*run.columns.get("time", ()), column.name]}
        return Finding("shared-times", {"column": column.name}, remedy) if has_ties else None
    if column.kind != "number":
        return Finding("unreadable-times", {"column": column.name}) if is_named else None
    times = _numbers(sample, cells)
    steps = (np.diff(times) / np.diff(sample.places))[~np.isnan(np.diff(times))]
    if len(steps) < 4 or steps.min() < 0 or np.ptp(steps) <= 0.05 * steps.mean() or not (is_named or steps.min() > 0):
        return None
    rival = sample.fit(states, times)
    if rival and own and _chance(rival, own) < _CHANCE and rival.s < own.s / 2:
        question = f"The drift follows column {column.name} far better than the rows' order. Is that the time?"
        raise AmbiguousFileError(question, "time", [column.name, NO_COLUMN])
    return Finding("rising-column", {"column": column.name}, {"time": [column.name]})


def _about_labels(
    sample: _Sample, own: Fit | None, states: Labels, column: Column, labels: Labels, is_guess: bool
) -> Finding | None:
    both = sample.fit(list(zip(states, labels, strict=True)))
    if both and own and _chance(both, own) < _CHANCE and both.s < 0.7 * own.s:
        return Finding("telling-column", {"column": column.name})
    if is_guess and (column.kind == "text" or are_in_turn(labels)):
        figures = {"column": column.name, "labels": [str(label) for label in dict.fromkeys(labels) if label]}
        return Finding("unused-labels", figures, {"state": column.name})
    return None


def _are_simultaneous(states: Labels, stamps: Sequence) -> bool:
    """Whether each time has one row of each state."""
    return len(set(stamps)) > 2 and len(set(zip(states, stamps, strict=True))) == len(states) == len(set(stamps)) * len(
        set(states)
    )


def cross_check(run: Run, table: Table, unused: list[Column], options: ReadOptions) -> list[Finding]:
    """Warnings about what the reading of the file leaves out. Raises AmbiguousFileError if that seems wrong."""
    sample, source = _Sample.of(run), run.columns.get("state", [""])[0]
    states = ["AB"[i % 2] for i in sample.places.tolist()] if run.states is None else sample.take(run.states)
    own, rows = sample.fit(states), np.searchsorted(table.rows, run.rows[sample.places]).clip(max=len(table.rows) - 1)
    is_guess = not (options.state or options.pattern or len(run.columns["reading"]) > 1)
    varying, labels = {}, dict[str, Labels]()
    for column in unused:
        cells = [table.columns[column.index][i] for i in rows.tolist()]
        if len(set(compress(cells, ~np.isnan(run.readings[sample.places])))) > 1:
            varying[column] = cells
            found = as_states(cells, column.name)[0] if column.kind != "moment" else []
            count, is_text = len(set(found)), column.kind == "text" and not column.is_named(words.TIME_LIKE)
            is_new = len(set(zip(found, states, strict=False))) > count or count != len(set(states))
            if count > 1 and is_new and (is_text or count <= min(50, len(cells) / 2)):
                labels[column.name] = found
    if is_guess:
        _question_states(sample, own, table, labels, source)
        texts = [column.name for column in varying if column.name in labels and column.kind == "text"]
        if texts and not source and not (own and own.design.dof > 2):
            question = "The readings are too few to show whether the states simply alternate. Where are they?"
            raise AmbiguousFileError(question, "state", [*labels, NO_COLUMN])
    warnings = []
    for column, cells in varying.items():
        if NO_COLUMN not in options.time:
            warnings.append(_about_time(sample, own, states, column, cells))
        if column.name in labels:
            warnings.append(_about_labels(sample, own, states, column, labels[column.name], is_guess))
    clocks = [cells for column, cells in varying.items() if column.is_named(words.TIME_LIKE)]
    clocks += [] if run.times is None else [run.times[sample.places].tolist()]
    if source and not options.state and any(_are_simultaneous(states, stamps) for stamps in clocks):
        warnings.append(
            Finding("simultaneous", {"column": source}, {"where": [*options.where, f"{source}={states[0]}"]})
        )
    return list(filter(None, warnings))
