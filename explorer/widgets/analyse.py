"""The Analyse view: a file in, A − B out."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import ipywidgets

from ..analysis import Analysis, Breakdown, FitOptions, Runs, Source, summary
from ..analysis.export import as_dict
from ..analysis.figures import figure_results
from ..analysis.files import analyse_files, outcome_of
from ..analysis.option_words import COLUMNS, MAIN, SECTIONS, WORDS
from ..analysis.options import FIELDS, from_typed, takes_several
from ..analysis.runs import each_run
from ..plotting.analysis import PANELS
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table
from ..reading.options import as_ranges, row_ranges, written_ranges
from ..teaching.course import notebook_folder
from ..teaching.settings import MAX_READINGS, Settings, nearest_length
from ..validation import Progress
from ..wording.audience import Page, as_typed, in_words
from ..wording.document import as_html, as_json
from ..wording.results import value_text
from ..wording.text import counted, number
from .controls import Fold, group, text
from .form import Form, Values, control_for
from .table import OPTIONS, FileTable
from .upload import Upload

EXAMPLE = "simulated-weighing.csv"
_SECOND = "second_state"  # the pair has two controls
# Most files need none of these, so each stays folded until one of its fields is wanted.
_FOLDED = {title: list(section) for title, section in SECTIONS.items() if title not in (COLUMNS, MAIN)}
_INTRODUCTION = [
    "Choose a file, paste its readings, or try the simulated example. Several files at once are several runs.",
    "A bare column of numbers is taken as A, B, A, B, … Columns of states and times are found by themselves, and "
    "the page asks when it cannot be sure. The file stays in memory and is never written to disk.",
]


def _controls() -> dict[str, Any]:
    names = (name for name in WORDS if name not in SECTIONS[COLUMNS])
    own = {name: control_for(WORDS[name], is_switch=FIELDS[name].type is bool) for name in names}
    second = control_for(replace(WORDS["pair"], label="State B"), is_switch=False)
    return {"columns": FileTable(), **own, _SECOND: second}


def _options(values: Values, audience: Page) -> tuple[ReadOptions, FitOptions]:
    typed = dict(values["columns"])
    for name in FIELDS.keys() & values.keys():
        if takes_several(name):
            typed[name] = [item.strip() for item in values[name].split(";")]
        else:
            typed[name] = values[name].strip() if FIELDS[name].type is str and not WORDS[name].choices else values[name]
    pair = [values[name] for name in ("pair", _SECOND) if values[name]]
    if len(pair) == 1:
        raise ValueError("Choose both “State A” and “State B”, or neither.")
    return from_typed(typed | {"pair": pair or None}, audience)


def _first(analysis: Analysis | Runs | Breakdown) -> Analysis:
    _, first = next(each_run(analysis))
    return first


class AnalyseView(Form):
    """The analysis page, opened on the path `file` if one is given. `.result` is the Analysis that it shows.

    >>> AnalyseView(notebook_folder() / "simulated-weighing.csv").result.outlier_rows
    [30]
    """

    _style_class = "aba-view aba-form aba-staged"
    result: Analysis | Runs | Breakdown | None

    def __init__(self, file: str | Path | None = None) -> None:
        self._files: tuple[Source | ValueError, ...] = () if file is None else (Source.from_path(file),)
        self._tables: dict[Source, tuple[tuple[Any, ...], Table]] = {}  # each with the options that it was read by
        c = _controls()
        self._defaults = {name: control.value for name, control in c.items()}
        example = ipywidgets.Button(description="Try the simulated example")
        example.on_click(lambda _: self.load(Source.from_path(notebook_folder() / EXAMPLE)))

        def section(title: str) -> Iterator[Any]:
            for name in SECTIONS[title]:
                yield from (c[name], c[_SECOND]) if name == "pair" else (c[name],)

        self._folds = {title: Fold(title, *section(title)) for title in _FOLDED}
        layout = [
            group(
                Upload(self.load, multiple=True),
                ipywidgets.HBox([example]),
            ),
            group(text(MAIN, "aba-heading"), *section(MAIN)),
            *self._folds.values(),
        ]
        super().__init__(PANELS, c, layout, top=c["columns"])
        self.start()

    def load(self, source: Source | ValueError, *others: Source) -> None:
        """Show another file, or several. Choices made for the last one, such as rows to exclude, do not carry over."""
        with self.editing():
            for name, value in self._defaults.items():
                self.controls[name].value = value
            for name in ("pair", _SECOND, "sheet"):
                self._offer(name, ())
        self._files, self._tables, self._applied = (source, *others), {}, ()
        self.refresh()

    def read(self) -> dict[str, Any]:
        return super().read() | {"files": self._files}

    def _unfold(self, *wanted: str) -> None:
        for title, names in _FOLDED.items():
            if set(wanted) & set(names):
                self._folds[title].button.expanded = True

    def annotate(self, settings: dict[str, Any]) -> None:
        self._unfold(*(name for name, default in self._defaults.items() if settings[name] != default))
        has_several = len(settings["files"]) > 1
        self.controls["exclude"].layout.display = "none" if has_several else None
        self.controls["exclude_in"].layout.display = None if has_several else "none"
        if settings["columns"].get("group") or has_several:
            self._unfold("basis")

    def _offer(self, name: str, choices: Sequence[str]) -> None:
        control = self.controls[name]
        options = (control.options[0], *((choice, choice) for choice in choices))
        if options != tuple(control.options):
            with self.editing():
                control.options = options

    def _read_table(self, options: ReadOptions, progress: Progress, file: Source) -> Table:
        key, tables = (options.sheet, options.decimal, options.delimiter, options.header_row), self._tables
        if file not in tables or tables[file][0] != key:
            tables[file] = key, read_table(file.data, options, lambda done: progress(0.4 * done))
        return tables[file][1]

    def _offer_states(self, labels: Sequence[str]) -> None:
        for name in ("pair", _SECOND):
            self.board.publish(partial(self._offer, name, labels))
        if len(labels) > 2:
            self.board.publish(partial(self._unfold, "pair"))

    def _show_table(self, table: Table | None, found: dict[str, list[str]], asked: Sequence[str] = ()) -> None:
        self.board.publish(partial(self.controls["columns"].show, table, found, asked))

    @property
    def audience(self) -> Page:
        fields = {name: f"“{c.description}”" for name, c in self.controls.items() if name != "columns"}
        roles = {option: f"the role “{role}”" for role, option in OPTIONS.items()}
        others = {"pair": "“State A” and “State B”", "header_row": "a click on a row's number"}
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
        return outcome_of(self._analyse(values, progress))

    def outcome_text(self, outcome: Any, result: Analysis | Runs | Breakdown) -> str:
        return counted(outcome, "result") if isinstance(outcome, int) else value_text(outcome, _first(result).unit)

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

    def compute(self, values: dict[str, Any], progress: Progress) -> None:
        source = next(iter(values["files"]), None)
        name = f"{source.name}: " if isinstance(source, Source) and len(values["files"]) == 1 else ""
        if not isinstance(source, Source):
            self._show_table(None, {})
            if source:
                raise source
            self.board.show({}, above=as_html(_INTRODUCTION))
            return
        try:
            analysis = self._analyse(values, progress)
        except AmbiguousFileError as error:
            self._show_table(self._table_of(source), {}, error.choices)
            self._ask(name, error)
        except ValueError as error:
            self._show_table(self._table_of(source), {})
            raise ValueError(name + in_words(error, self.audience)) from None
        else:
            self._show_table(self._table_of(source), _first(analysis).run.columns)
            labels = (label for _, run in each_run(analysis) for label in run.result.series.labels)
            self._offer_states(list(dict.fromkeys(map(str, labels))))
            self.present(analysis, analysis.findings, values, self._showing(analysis), progress)

    def _table_of(self, source: Source) -> Table | None:
        """If the file cannot be read as now asked, its last table stays, so that a wrong click can be mended."""
        _, table = self._tables.get(source, (None, None))
        return table

    def _ask(self, name: str, error: AmbiguousFileError) -> None:
        question, option = name + error.question, error.option
        if option == "pair":
            self._offer_states(error.choices)
            self.board.ask(f"{question} Choose them under “State A” and “State B”.", {})
        elif option in OPTIONS.values():
            answers = {choice: partial(self.controls["columns"].choose, option, choice) for choice in error.choices}
            self.board.ask(f"{question} Choose here, or give the columns their roles in the table.", answers)
        else:
            if option == "sheet":
                self.board.publish(partial(self._offer, "sheet", error.choices))
            self.board.publish(partial(self._unfold, option))
            control = self.controls[option]
            answers = {choice: partial(setattr, control, "value", choice) for choice in error.choices}
            self.board.ask(f"{question} Choose here, or under “{control.description}”.", answers)

    def _showing(self, analysis: Analysis | Runs | Breakdown) -> Callable[..., None]:
        stem = Path(analysis.source.name).stem

        def html_report() -> tuple[str, bytes]:
            from ..reports.analysis import report

            return f"{stem}-report.html", report(analysis)

        offers = {
            "Report (HTML)": html_report,
            "Result (JSON)": lambda: (f"{stem}-result.json", as_json(as_dict(analysis)).encode()),
        }
        if isinstance(analysis, Breakdown):
            offers["Table (CSV)"] = lambda: (f"{stem}-results.csv", analysis.as_csv())
        return partial(
            self.board.show,
            figure_results(analysis),
            hints={"fit": "Click a reading to exclude it, or to restore it."},
            headline=summary.headline(analysis),
            # The note goes below, or a click on "Report" that ends its typing would find the button moved away.
            above=as_html(summary.answer_as_paragraph(analysis, self.audience)),
            below=as_html([*summary.note(analysis), *summary.details(analysis)]),
            offers=offers,
        )

    def explorer_settings(self, analysis: Analysis | Runs | Breakdown) -> tuple[Settings, str]:
        analysis = _first(analysis)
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
