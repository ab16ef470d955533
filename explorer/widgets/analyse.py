"""The Analyse view: a file in, A − B out."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import ipywidgets

from .. import validation
from ..analysis import Analysis, Breakdown, FitOptions, Runs, Source, summary
from ..analysis.export import as_dict
from ..analysis.figures import figure_results
from ..analysis.pipeline import OWN_S
from ..analysis.runs import analyse_files
from ..audience import Page, in_words
from ..combination import BASES
from ..fitting.series import PAIR
from ..plotting.analysis import PANELS
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table
from ..reading.delimiters import BY_NAME
from ..reading.options import CHOICES, as_ranges, row_ranges, written_ranges
from ..teaching.course import notebook_folder
from ..teaching.settings import MAX_ORDER, MAX_READINGS, Settings, nearest_length
from ..validation import Progress
from ..wording.document import as_html, as_json
from ..wording.results import value_text
from ..wording.text import cancelled, counted, number
from .controls import Fold, group, text
from .form import Form, Values, as_typed, field, parse_number
from .table import OPTIONS, FileTable
from .upload import Upload

EXAMPLE = "simulated-weighing.csv"
_AUTOMATIC = "automatic"
_CHOICES = {"delimiter": tuple(BY_NAME), **CHOICES}
_OTHER_CHOICES = {
    "pair": "State A",
    "second_state": "State B",
    "labels": "Labels",
    "delimiter": "Delimiter",
    "decimal": "Decimal mark",
    "date_order": "Date order",
    "blank_lines": "Blank lines",
    "sheet": "Sheet",
}
# Most files need none of these, so each group stays folded until one of its fields is wanted.
_FOLDED = {
    "Noise and uncertainty": ("noise", "sigma", "resolution", "basis"),
    "States and visits": ("pair", "second_state", "pattern", "skip", "average_visits"),
    "How to read the file": ("where", "exclude_in", *_CHOICES, "sheet", "unit"),
}
_INTRODUCTION = [
    "Choose a file, paste its readings, or try the simulated example. Several files at once are several runs.",
    "A bare column of numbers is taken as A, B, A, B, … Columns of states and times are found by themselves, and "
    "the page asks when it cannot be sure. The file stays in memory and is never written to disk.",
]


def _dropdown(label: str, choices: Sequence[str] = ()) -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(options=[(_AUTOMATIC, ""), *((choice, choice) for choice in choices)], description=label)


def _controls() -> dict[str, Any]:
    orders = [(f"{p}: cancels {cancelled(p)}", str(p)) for p in range(MAX_ORDER + 1)]
    return {
        "columns": FileTable(),
        **{name: _dropdown(label, choices=_CHOICES.get(name, ())) for name, label in _OTHER_CHOICES.items()},
        "p": ipywidgets.Dropdown(options=[(_AUTOMATIC, ""), *orders], description="Order p"),
        "ratio": ipywidgets.Dropdown(
            options=[("difference A − B", False), ("ratio A/B", True)], description="Find the"
        ),
        "note": field("Your note", None, "such as why a row is out"),
        "exclude_in": field("Exclude in a file", None, "FILE:ROWS; …"),
        "noise": ipywidgets.Dropdown(
            options=[("white", "white"), ("auto: it may wander", "auto"), ("by-state: A and B differ", "by-state")],
            description="Noise",
        ),
        "sigma": field("Known σ", None, "if you know it"),
        "basis": _dropdown("Several runs", BASES),
        "pattern": field("Pattern", None, "such as ABBA"),
        "skip": field("Skip per visit"),
        "resolution": field("Resolution"),
        "exclude": field("Exclude rows", None, "such as 4, 7-9"),
        "unit": field("Unit to print"),
        "average_visits": ipywidgets.Checkbox(description="Average the visits", indent=False),
        "where": field("Only rows where", None, "COL=VALUE; …"),
    }


def _sigma(text: str) -> float | str | None:
    if text.casefold() == OWN_S:
        return OWN_S
    return validation.positive("“Known σ”", parse_number("“Known σ”", text)) if text else None


def _options(values: dict[str, Any]) -> tuple[ReadOptions, FitOptions]:
    def given(*names: str) -> tuple[str, ...]:
        return tuple(values[name] for name in names if values[name])

    def items(name: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, values[name].split(";"))))

    reading = ReadOptions(
        **values["columns"],
        **{name: values[name].strip() for name in ("pattern", *_CHOICES)},
        sheet=values["sheet"],
        exclude=row_ranges(values["exclude"]),
        where=items("where"),
        exclude_in=items("exclude_in"),
    )
    pair, sigma = given("pair", "second_state"), values["sigma"].strip()
    if len(pair) == 1:
        raise ValueError("Choose both “State A” and “State B”, or neither.")
    skip, resolution = values["skip"].strip(), values["resolution"].strip()
    return reading, FitOptions(
        p=int(values["p"]) if values["p"] else None,
        pair=pair or None,
        sigma=_sigma(sigma),
        basis=values["basis"],
        skip=validation.whole("“Skip per visit”", parse_number("“Skip per visit”", skip), 0) if skip else None,
        resolution=parse_number("“Resolution”", resolution) if resolution else None,
        noise=values["noise"],
        average_visits=values["average_visits"],
        unit=values["unit"].strip(),
        ratio=values["ratio"],
        note=values["note"].strip(),
    )


def _first(analysis: Analysis | Runs | Breakdown) -> Analysis:
    _, first = next(summary.each_run(analysis))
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
        self._folds = {title: Fold(title, *(c[name] for name in names)) for title, names in _FOLDED.items()}
        layout = [
            group(
                Upload(self.load, multiple=True),
                ipywidgets.HBox([example]),
            ),
            group(text("The fit", "aba-heading"), c["ratio"], c["p"], c["exclude"], c["note"]),
            *self._folds.values(),
        ]
        super().__init__(PANELS, c, layout, top=c["columns"])
        self.start()

    def load(self, source: Source | ValueError, *others: Source) -> None:
        """Show another file, or several. Choices made for the last one, such as rows to exclude, do not carry over."""
        with self.editing():
            for name, value in self._defaults.items():
                self.controls[name].value = value
            for name in ("pair", "second_state", "sheet"):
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
        if settings["columns"].get("group") or len(settings["files"]) > 1:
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
        for name in ("pair", "second_state"):
            self.board.publish(partial(self._offer, name, labels))
        if len(labels) > PAIR:
            self.board.publish(partial(self._unfold, "pair"))

    def _show_table(self, table: Table | None, found: dict[str, list[str]], asked: Sequence[str] = ()) -> None:
        self.board.publish(partial(self.controls["columns"].show, table, found, asked))

    @property
    def audience(self) -> Page:
        fields = {name: f"“{c.description}”" for name, c in self.controls.items() if name != "columns"}
        roles = {option: f"the role “{role}”" for role, option in OPTIONS.items()}
        return Page(fields | roles | {"header_row": "a click on a row's number"}, roles)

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
                changes["pair"], changes["second_state"] = value
            elif name in ("where", "exclude_in"):
                changes[name] = "; ".join(value)
            else:
                changes[name] = value if isinstance(value, bool) else as_typed(value)
        return changes

    def outcome(self, values: Values, progress: Progress) -> str:
        analysis = self._analyse(values, progress)
        if isinstance(analysis, Breakdown):
            return counted(len(analysis.analyses), "result")
        return value_text(analysis.result, analysis.unit)

    def _analyse(self, values: Values, progress: Progress) -> Analysis | Runs | Breakdown:
        reading, fitting = _options(values)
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
            labels = (label for _, run in summary.each_run(analysis) for label in run.result.series.labels)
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
            above=as_html(summary.answer_as_paragraph(analysis, self.audience)),
            below=as_html(summary.details(analysis)),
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
