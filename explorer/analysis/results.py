"""What the analysis of a run gives, and the interface that it shares with those of several runs."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import diagnostics
from ..assumptions.outliers import suspects
from ..estimator import Difference, Estimate
from ..reading import ReadOptions, Run
from ..reading.source import Source as Source
from ..wording.audience import COMMAND, Audience
from ..wording.document import Block, Check, Shown
from ..wording.findings import Finding, sentences
from ..wording.result_text import reported, reported_interval, value_text
from ..wording.saving import as_csv, write_new
from ..wording.text import counted
from . import checklist
from .options import OWN_S as OWN_S
from .options import FitOptions as FitOptions
from .options import command_line

_FEWEST_WITH_STANDARD = 4  # states


class ResultRow(NamedTuple):
    """One line of a table of results, and the analysis that it comes from."""

    labels: tuple[str, ...]
    result: Difference
    analysis: "AnyAnalysis"


class AnyAnalysis(Shown):
    """The interface of every analysis of files: of one run, of several that are combined, or of a table by label."""

    source: Source
    read_options: ReadOptions
    fit_options: FitOptions
    result: Any  # the one result that stands for it, or None
    findings: tuple[Finding, ...]
    audience: Audience  # whose names for the options its sentences use
    other_sources: tuple[Source, ...] = ()  # the files after the first

    def each_run(self) -> Iterator[tuple[tuple[str, ...], "Analysis"]]:
        """Every run that was fitted, with its labels."""
        raise NotImplementedError

    def without_findings(self) -> Iterable[Check]:
        """What each check says if it has no finding."""
        raise NotImplementedError

    @property
    def first_run(self) -> "Analysis":
        _, first = next(self.each_run())
        return first

    @property
    def unit(self) -> str:
        return self.first_run.unit

    @property
    def table(self) -> list[ResultRow]:
        """The results, if the answer is several."""
        return []

    @property
    def label_columns(self) -> tuple[str, ...]:
        """The names of the labels that each row of the table has."""
        return ()

    def _failures(self) -> Mapping[tuple[str, ...], str]:
        """For each combination of labels that has no row, the reason."""
        return {}

    @property
    def checks(self) -> tuple[Check, ...]:
        """Every check with its outcome, the warnings first."""
        return checklist.checklist(self.findings, self.without_findings(), self.audience, self.outcome_text)

    @property
    def outcome(self) -> Any:
        """What a remedy is said to give: a Difference, or the number of results by label."""
        return self.result.bare() if self.result else len(self.table)

    def outcome_text(self, outcome: Any) -> str:
        return counted(outcome, "result") if isinstance(outcome, int) else value_text(outcome, self.unit)

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.source, *self.other_sources

    @property
    def command(self) -> str:
        return command_line([source.name for source in self.sources], self.read_options, self.fit_options)

    @property
    def warnings(self) -> list[str]:
        return list(sentences(self.findings, self.audience))

    def as_csv(self) -> bytes:
        """The table of results, with the numbers unrounded and in the file's unit."""
        if not self.table:
            raise ValueError(
                f"There is a table only of the results of {self.audience.option('by')}, or of samples against a "
                "standard. Save this result as JSON or as a report."
            )
        value = "A/B" if self.fit_options.ratio else "A - B"
        header = [*self.label_columns, "state A", "state B", value, "standard uncertainty", "degrees of freedom"]
        header += ["95 % interval from", "95 % interval to", "unit", "warnings"]
        of_all = [each for each in self.findings if not each.runs and each.kind != "run-left-out"]
        rows = []
        for labels, result, own in self.table:
            figures = *reported(result), result.effective_dof, *reported_interval(result)
            warnings = " ".join(dict.fromkeys([*sentences(of_all, self.audience), *own.warnings]))
            rows.append([*labels, *result.pair, *figures, own.unit, warnings])
        rows += ([*labels, *[""] * (len(header) - len(labels) - 1), why] for labels, why in self._failures().items())
        return as_csv(header, rows)

    def save_table(self, path: "str | os.PathLike[str]") -> None:
        """Writes the table of results to a new CSV file."""
        write_new(path, self.as_csv())

    def _blocks(self, for_notebook: bool) -> list[Block]:
        from .summary import brief

        return brief(self, for_notebook)

    def __repr__(self) -> str:
        return str(self)


def against(result: Estimate, state: object) -> list[Difference]:
    """The differences of every other state from this one."""
    return [each if each.pair[1] == state else each.reversed() for each in result.differences if state in each.pair]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(AnyAnalysis):
    """The analysis of one run. `findings` are of the file and the fit; remedies are options of `explorer.analyse`."""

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
    outliers: tuple[int, ...]  # the indices of the suspect readings, unless something else explains them
    order_test: diagnostics.OrderTest | None = None
    audience: Audience = COMMAND
    findings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        if any(finding.kind == "outliers" for finding in self.findings):  # it may have become a note since the fit
            object.__setattr__(self, "outliers", suspects(self.findings))

    @property
    def reading_unit(self) -> str:
        return self.run.unit or self.fit_options.unit

    @property
    def unit(self) -> str:
        """The unit of the result. A ratio has none."""
        return "" if self.result.is_ratio else self.reading_unit

    @property
    def outlier_rows(self) -> list[int]:
        return self.run.rows[list(self.outliers)].tolist()

    @property
    def standard(self) -> Any:
        series = self.result.series
        return standard_state(dict(zip(series.labels, np.bincount(series.codes).tolist(), strict=True)))

    @property
    def table(self) -> list[ResultRow]:
        """Each sample against their standard, unless one pair was asked for."""
        if self.fit_options.pair is not None or self.standard is None:
            return []
        return [ResultRow((), each, self) for each in against(self.result, self.standard)]

    @property
    def settling(self) -> str:
        return checklist.settling(self.result, self.by_order, self.order_test, self.unit)

    def each_run(self) -> Iterator[tuple[tuple[str, ...], "Analysis"]]:
        yield (), self

    def without_findings(self) -> Iterator[Check]:
        yield from checklist.about_file(self.result, self.run)
        yield from checklist.about_assumptions(self.result, self.unit, has_plan=bool(self.fit_options.planned_s))
        yield checklist.about_order(self.result, self.by_order, self.order_test, self.unit)
        yield checklist.about_segments(self.result, self.segments, self.fit_options.segment_length, self.unit)


def standard_state(counts: Mapping[Any, int]) -> Any:
    """The standard: among four or more states, the one that is read at least twice as often as any other."""
    if len(counts) < _FEWEST_WITH_STANDARD:
        return None
    (first, most), (_, second) = Counter(counts).most_common(2)
    return first if most >= 2 * second else None
