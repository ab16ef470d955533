"""The Analyse view: a file in, A − B out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np

from .. import validation
from ..analysis import Analysis, Breakdown, FitOptions, Runs, Source
from ..analysis.account import account, how_to_repeat
from ..analysis.export import as_dict
from ..analysis.figures import figure_results
from ..analysis.from_files import analyse_files
from ..analysis.option_words import COLUMNS, MAIN, SECTIONS, WORDS
from ..analysis.options import FIELDS, from_typed, takes_several
from ..analysis.results import AnyAnalysis
from ..analysis.summary import Summary, fitted, summarise
from ..plotting.analysis import PANELS
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table
from ..reading.options import as_ranges, row_ranges, written_ranges
from ..teaching.captions import Brief
from ..teaching.course import notebook_folder
from ..teaching.settings import MAX_READINGS, Settings, nearest_length
from ..validation import AUTO_ORDER, Progress
from ..wording.audience import Page, as_typed, in_words
from ..wording.document import Block, Check, Folded, Headline, TextTable, as_html
from ..wording.findings import Finding
from ..wording.findings.titles import CONDITIONS
from ..wording.result_text import interval_text, pair_name, value_text
from ..wording.saving import as_json
from ..wording.text import counted, listed, number
from .board import Lead, Remark
from .controls import Fold, button, group, set_visible, text
from .file_controls import OPTIONS, FileTable, Upload
from .form import Form, Values, control_for

EXAMPLE = "simulated-weighing.csv"
_SECOND = "second_state"  # the pair has two controls
# Most files need none of these, so each stays folded until one of its fields is wanted.
_FOLDED = {title: list(section) for title, section in SECTIONS.items() if title not in (COLUMNS, MAIN)}
_OTHER_FILE = "Another file"
_LEAST_PLAIN_RATIO = 0.5  # a ratio further than this from 1 is not also given as its distance from 1
_INTRODUCTION: list[Block] = [
    Headline("Drop the file of a finished run. You get A − B with its uncertainty, and checks on both."),
    "A good file has one reading to a row, in the order in which they were taken, like this simulated one:",
    TextTable(
        ["time", "state", "reading [g]", "temperature [C]"],
        [
            ["09:00:00", "reference", "100.000266", "20.5"],
            ["09:01:10", "test", "100.000145", "20.6"],
            ["09:02:05", "reference", "100.000280", "20.7"],
            ["09:03:00", "test", "100.000173", "20.8"],
        ],
    ),
    "Only the readings are needed: a bare column of numbers is taken as A, B, A, B, … The page asks when it cannot be "
    "sure of a column. Several files at once are several runs. Nothing is written to disk.",
]


def _controls() -> dict[str, Any]:
    names = (name for name in WORDS if name not in SECTIONS[COLUMNS])
    own = {name: control_for(WORDS[name], is_switch=FIELDS[name].default is False) for name in names}
    second = control_for(replace(WORDS["pair"], label="State B"), is_switch=False)
    return {"columns": FileTable(), **own, _SECOND: second}


def _options(values: Values, audience: Page) -> tuple[ReadOptions, FitOptions]:
    """The options of the analysis that the controls' values stand for."""
    typed = dict(values["columns"])
    for name in FIELDS.keys() & values.keys():
        if takes_several(name):
            typed[name] = [item.strip() for item in values[name].split(";")]
        elif isinstance(FIELDS[name].default, str) and not WORDS[name].choices:
            typed[name] = values[name].strip()
        else:
            typed[name] = values[name]
    pair = [values[name] for name in ("pair", _SECOND) if values[name]]
    if len(pair) == 1:
        raise ValueError("Choose both “State A” and “State B”, or neither.")
    return from_typed(typed | {"pair": pair or None}, audience)


def _lead(analysis: AnyAnalysis, told: Summary) -> Lead:
    verdict: dict[str, Any] = {"verdict": told.verdict, "is_sound": told.is_sound, "basis": told.compared}
    if table := analysis.table:
        what = f"against {table[0].result.pair[1]}"
        if analysis.label_columns:
            what = f"by {' and '.join(analysis.label_columns)}"
        return Lead(f"{counted(len(table), 'result')} {what}", "", "Each ± is one standard uncertainty.", **verdict)
    result, unit, (_, (name, value)) = analysis.result, analysis.unit, told.headline
    facts = [f"95 % interval {interval_text(result, unit)}"]
    if wider := getattr(result, "wider", None):
        facts[0] += f", or {interval_text(wider, unit)} if the runs may differ"
    if not result.is_ratio or abs(result.ratio - 1) < _LEAST_PLAIN_RATIO:
        facts.append(f"{name if result.is_ratio else 'η'} = {value}")
    why = "; ".join([*facts, fitted(analysis)])
    return Lead(f"{pair_name(result)} =", value_text(result, unit), f"{why}.", **verdict)


def _as_remark(check: Check) -> tuple[Remark, Finding | None]:
    finding = check.finding
    condition = CONDITIONS.get(finding.kind, "") if finding and finding.remedy else ""
    return Remark(f"{check.summary} {condition}".strip(), check.outcome, details=check.details), finding


class AnalyseView(Form):
    """The analysis page, opened on the path `file` if one is given. `.result` is the Analysis that it shows.

    `p` is the order at which every file starts: by default the paper's, or "auto" as on the Analyse tab.

    >>> AnalyseView(notebook_folder() / "simulated-weighing.csv").result.outlier_rows
    [30]
    """

    _style_class = "aba-view aba-form aba-one-screen aba-analyser"
    result: Analysis | Runs | Breakdown | None
    _analysed: Sequence[Source] = ()  # the last files that gave a result
    _folded_for: Sequence[Source] = ()  # the last files for which the upload was folded away

    def __init__(self, file: str | Path | None = None, *, p: int | str | None = None) -> None:
        self._files: tuple[Source | ValueError, ...] = () if file is None else (Source.from_path(file),)
        self._tables: dict[Source, tuple[tuple[Any, ...], Table]] = {}  # each with the options that it was read by
        c = _controls()
        c["p"].value = validation.one_of("p", as_typed(p), WORDS["p"].choices or ())
        self._defaults = {name: control.value for name, control in c.items()}
        example = button("Try the simulated example", lambda: self.load(Source.from_path(notebook_folder() / EXAMPLE)))

        def section(title: str) -> Iterator[Any]:
            for name in SECTIONS[title]:
                yield from (c[name], c[_SECOND]) if name == "pair" else (c[name],)

        self._folds = {title: Fold(title, *section(title)) for title in _FOLDED}
        self._upload = Fold(_OTHER_FILE, Upload(self.load, multiple=True), ipywidgets.HBox([example]))
        self._upload.button.expanded = True
        set_visible(self._upload.button, False)  # until there is a first file
        layout = [
            group(text("Your file", "aba-heading"), c["columns"], self._upload, classes="aba-first"),
            group(text(MAIN, "aba-heading"), *section(MAIN)),
            *self._folds.values(),
        ]
        super().__init__(PANELS, c, layout)
        self.start()

    def load(self, source: Source | ValueError, *others: Source) -> None:
        """Show another file, or several. Choices made for the last one, such as rows to exclude, do not carry over."""
        self.fill(self._defaults)
        for name in ("pair", _SECOND, "sheet"):
            self._offer(name, ())
        self._files, self._tables, self._applied = (source, *others), {}, ()
        self.refresh()

    def read(self) -> dict[str, Any]:
        return super().read() | {"files": self._files}

    def _unfold(self, *wanted: str) -> None:
        """Opens the folds that hold these controls."""
        for title, names in _FOLDED.items():
            if set(wanted) & set(names):
                self._folds[title].button.expanded = True

    def annotate(self, settings: dict[str, Any]) -> None:
        self._unfold(*(name for name, default in self._defaults.items() if settings[name] != default))
        has_several = len(settings["files"]) > 1
        set_visible(self.controls["exclude"], not has_several)
        set_visible(self.controls["exclude_in"], has_several)
        if settings["columns"].get("group") or has_several:
            self._unfold("basis")

    def _offer(self, name: str, choices: Sequence[str]) -> None:
        """Lists `choices` in a dropdown, after its first entry."""
        control = self.controls[name]
        options = (control.options[0], *((choice, choice) for choice in choices))
        if options != tuple(control.options):
            with self.editing():
                control.options = options

    def _read_table(self, options: ReadOptions, progress: Progress, file: Source) -> Table:
        """The file's table, which is cached until an option that shapes it changes."""
        key, tables = (options.sheet, options.decimal, options.delimiter, options.header_row), self._tables
        if file not in tables or tables[file][0] != key:
            tables[file] = key, read_table(file.data, options, lambda done: progress(0.4 * done))
        return tables[file][1]

    def _offer_states(self, labels: Sequence[str]) -> None:
        for name in ("pair", _SECOND):
            self.board.publish(self._offer, name, labels)
        if len(labels) > 2:
            self.board.publish(self._unfold, "pair")

    def _show_card(
        self, files: Sequence[Source], analysis: AnyAnalysis | None = None, asked: Sequence[str] = ()
    ) -> None:
        """Updates the file's card. It keeps the last table that was read, so that a wrong click can be undone."""
        _, table = self._tables.get(files[0], (None, None)) if files else (None, None)
        extent, found = "", {}
        if analysis:
            count = sum(int(np.isfinite(each.run.readings).sum()) for _, each in analysis.each_run())
            extent, found = counted(count, "reading"), analysis.first_run.run.columns
        title = listed([file.name for file in files], 2)
        self.board.publish(self.controls["columns"].show, title, table, extent, found, asked)
        self.board.publish(self._fold_upload, files, analysis is not None)

    def _fold_upload(self, files: Sequence[Source], has_result: bool) -> None:
        """Folds the upload away when new files first give a result. After that it stays as the user leaves it."""
        if has_result and files is not self._folded_for:
            self._folded_for = files
            set_visible(self._upload.button, True)
            self._upload.button.expanded = False

    @property
    def audience(self) -> Page:
        """What the findings call each option on this page."""
        fields = {name: f"“{c.description}”" for name, c in self.controls.items() if name != "columns"}
        roles = {option: f"the role “{role}”" for role, option in OPTIONS.items()}
        others = {"pair": "“State A” and “State B”", "header_row": "a click on a row's number, under “Show the rows”"}
        return Page(fields | roles | others, roles)

    def as_controls(self, remedy: Mapping[str, Any], values: Values) -> Values:
        changes: Values = {}
        for name, value in remedy.items():
            if name in OPTIONS.values():
                columns = (values | changes)["columns"]
                changes["columns"] = columns | {name: tuple(value) if isinstance(value, list) else value}
            elif name == "exclude":
                already = row_ranges(values["exclude"])
                new = [row for row in value if not any(row in rows for rows in already)]
                changes[name] = written_ranges([*already, *as_ranges(new)])
            elif name == "pair":
                changes["pair"], changes[_SECOND] = value
            else:
                changes[name] = value if isinstance(value, bool) else as_typed(value, "; ")
        return changes

    def outcome(self, values: Values, progress: Progress) -> Any:
        return self._analyse(values, progress).outcome

    def outcome_text(self, outcome: Any, result: AnyAnalysis) -> str:
        return result.outcome_text(outcome)

    def _analyse(self, values: Values, progress: Progress) -> Analysis | Runs | Breakdown:
        reading, fitting = _options(values, self.audience)
        table_of = partial(self._read_table, reading, progress)
        return analyse_files(values["files"], reading, fitting, table_of=table_of, progress=progress)

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        """Excludes the rows behind a point, or restores them."""
        control, (first, last) = self.controls["exclude"], key
        with suppress(ValueError):  # what is typed there cannot be read, and the page says so
            ranges = row_ranges(control.value)
            if any(first in rows for rows in ranges):
                parts = ((range(r.start, min(r.stop, first)), range(max(r.start, last + 1), r.stop)) for r in ranges)
                control.value = written_ranges(chain.from_iterable(parts))
            else:
                control.value = written_ranges([*ranges, range(first, last + 1)])

    def _analyse_as_planned(self, values: Values, progress: Progress) -> tuple[Any, Values]:
        """The analysis, and the values that it used: a new run sheet's own order p replaces the automatic one."""
        analysis = self._analyse(values, progress)
        planned = analysis.first_run.run.planned
        is_new, self._analysed = self._analysed is not values["files"], values["files"]
        if not (is_new and planned and planned.p and values["p"] == AUTO_ORDER):
            return analysis, values
        self.board.publish(self.fill, {"p": ""})
        return self._analyse(values | {"p": ""}, progress), values | {"p": ""}

    def compute(self, values: dict[str, Any], progress: Progress) -> None:
        source = next(iter(values["files"]), None)
        name = f"{source.name}: " if isinstance(source, Source) and len(values["files"]) == 1 else ""
        if not isinstance(source, Source):
            self._show_card(())
            if source:
                raise source
            self.board.show({}, above=as_html(_INTRODUCTION))
            return
        try:
            analysis, values = self._analyse_as_planned(values, progress)
        except AmbiguousFileError as error:
            self._show_card(values["files"], asked=error.choices)
            self._ask(name, error)
        except ValueError as error:
            self._show_card(values["files"])
            raise ValueError(name + in_words(error, self.audience)) from None
        else:
            self._show_card(values["files"], analysis)
            labels = (label for _, run in analysis.each_run() for label in run.result.series.labels)
            self._offer_states(list(dict.fromkeys(map(str, labels))))
            self._show(analysis, values, progress)

    def _ask(self, name: str, error: AmbiguousFileError) -> None:
        """Puts the reader's question to the user, with a button for each answer where that is possible."""
        question, option = name + error.question, error.option
        if option == "pair":
            self._offer_states(error.choices)
            self.board.ask(f"{question} Choose them under “State A” and “State B”.", {})
        elif option in OPTIONS.values():
            answers = {choice: partial(self.controls["columns"].choose, option, choice) for choice in error.choices}
            self.board.ask(f"{question} Choose here, or give the columns their roles on the file's card.", answers)
        else:
            if option == "sheet":
                self.board.publish(self._offer, "sheet", error.choices)
            self.board.publish(self._unfold, option)
            control = self.controls[option]
            answers = {choice: partial(setattr, control, "value", choice) for choice in error.choices}
            self.board.ask(f"{question} Choose here, or under “{control.description}”.", answers)

    def _show(self, analysis: Analysis | Runs | Breakdown, values: Values, progress: Progress) -> None:
        stem, told = Path(analysis.source.name).stem, summarise(replace(analysis, audience=self.audience))

        def html_report() -> tuple[str, bytes]:
            from ..reports.analysis import report

            return f"{stem}-report.html", report(analysis)

        offers = {
            "Report": html_report,
            "JSON": lambda: (f"{stem}-result.json", as_json(as_dict(analysis)).encode()),
        }
        if analysis.table:
            offers["CSV"] = lambda: (f"{stem}-results.csv", analysis.as_csv())
        folds = [
            Folded("Repeat this in Python or on the command line", how_to_repeat(analysis)),
            Folded("The whole account", [*told.answer, *account(analysis)]),
        ]
        show = partial(
            self.board.show,
            figure_results(analysis),
            briefs={
                "fit": Brief("Click a reading to leave it out, or to restore it."),
                "orders": Brief("Each bar is ± one uncertainty."),
            },
            lead=_lead(analysis, told),
            above=as_html([*told.table, *told.note]),
            below=as_html(folds),
            offers=offers,
        )
        self.present(analysis, map(_as_remark, told.checks), values, show, progress)

    def explorer_settings(self, whole: AnyAnalysis) -> tuple[Settings, str]:
        analysis = whole.first_run
        result = analysis.result
        n = nearest_length(result.n)
        s = 0.0 if math.isnan(result.s) else result.s
        signal, sigma = (number(value, 3, analysis.unit) for value in (result.signal, s))
        notes = [
            f"These are new, simulated readings, and not the data above. They take that fit's N = {result.n:,} and "
            f"p = {result.p}, its η = {signal} as if it were the truth, and its s = {sigma} as σ."
        ]
        if result.is_ratio:
            notes.append("They are the readings' logarithms, so η is half of ln(A/B).")
        if analysis.unit:
            notes.append(f"The numbers below are in {analysis.unit}.")
        if n < result.n:
            notes.append(f"The slider ends at {MAX_READINGS}, so N is {n} here.")
        return Settings(n, result.p, result.signal, (), s), " ".join(notes)
