"""The Analyse view: a file in, A − B out."""

import math
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets

from .. import validation
from ..analysis import Analysis, FitOptions, Runs, Source, analyse, analyse_runs, summary
from ..analysis.figures import figure_results
from ..plotting.analysis import PANELS
from ..reading import AmbiguousFileError, ReadOptions, Table, read_table
from ..reading.options import CHOICES, NO_COLUMN, row_ranges
from ..teaching.course import notebook_folder
from ..teaching.settings import MAX_ORDER, MAX_READINGS, Settings, nearest_length
from ..validation import Progress
from ..wording.document import Caution, as_html, as_json
from ..wording.text import cancelled, number
from .controls import group, text
from .form import Form, field, parse_number
from .upload import Upload

EXAMPLE = "simulated-weighing.csv"
_AUTOMATIC = "automatic"
_COLUMN_CONTROLS = {
    "value": ("Reading", _AUTOMATIC),
    "second_value": ("Side by side with", "nothing"),
    "state": ("State", _AUTOMATIC),
    "time": ("Time", _AUTOMATIC),
    "clock": ("Clock, if apart", "none"),
    "sigma_column": ("σ column", "none"),
    "group": ("Runs", "one"),
}
_OTHER_CHOICES = {
    "pair": "State A",
    "second_state": "State B",
    "decimal": "Decimal mark",
    "date_order": "Date order",
    "blank_lines": "Blank lines",
    "sheet": "Sheet",
}
_INTRODUCTION = [
    "Drop the file of a finished run on this page, paste its readings, or try the simulated example.",
    "A bare column of numbers is taken as A, B, A, B, … Columns of states and times are found by themselves, and "
    "the page asks when it cannot be sure. The file stays in memory and is never written to disk.",
]


def _dropdown(label: str, unset: str = _AUTOMATIC, choices: Sequence[str] = ()) -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(options=[(unset, ""), *((choice, choice) for choice in choices)], description=label)


def _controls() -> dict[str, Any]:
    orders = [(f"{p}: cancels {cancelled(p)}", str(p)) for p in range(MAX_ORDER + 1)]
    return {
        **{name: _dropdown(*labels) for name, labels in _COLUMN_CONTROLS.items()},
        **{name: _dropdown(label, choices=CHOICES.get(name, ())) for name, label in _OTHER_CHOICES.items()},
        "p": ipywidgets.Dropdown(options=[(_AUTOMATIC, ""), *orders], description="Order p"),
        "noise": ipywidgets.Dropdown(
            options=[("white", "white"), ("auto: any colour", "auto"), ("by-state: an s for each", "by-state")],
            description="Noise",
        ),
        "sigma": field("Known σ"),
        "pattern": field("Pattern", None, "such as ABBA"),
        "skip": field("Skip a visit's first"),
        "resolution": field("Resolution"),
        "exclude": field("Exclude rows", None, "such as 4, 7-9"),
        "unit": field("Unit to print"),
        "average_visits": ipywidgets.Checkbox(description="Average the visits", indent=False),
        "drift_column": ipywidgets.SelectMultiple(description="Drift shapes", rows=5),
    }


def _options(values: dict[str, Any]) -> tuple[ReadOptions, FitOptions]:
    def given(*names: str) -> tuple[str, ...]:
        return tuple(values[name] for name in names if values[name])

    reading = ReadOptions(
        value=given("value", "second_value"),
        time=given("time", "clock"),
        exclude=row_ranges(values["exclude"]),
        **{
            name: values[name]
            for name in ("state", "sigma_column", "drift_column", "sheet", "group", "pattern", *CHOICES)
        },
    )
    pair, sigma = given("pair", "second_state"), values["sigma"].strip()
    if len(pair) == 1:
        raise ValueError("Choose both “State A” and “State B”, or neither.")
    return reading, FitOptions(
        p=int(values["p"]) if values["p"] else None,
        pair=pair or None,
        sigma=validation.positive("“Known σ”", parse_number("“Known σ”", sigma)) if sigma else None,
        skip=validation.whole("“Skip”", parse_number("“Skip”", values["skip"]), 0) if values["skip"].strip() else None,
        resolution=parse_number("“Resolution”", values["resolution"]) if values["resolution"].strip() else None,
        noise=values["noise"],
        average_visits=values["average_visits"],
        unit=values["unit"].strip(),
    )


def _first(analysis: Analysis | Runs) -> Analysis:
    return next(iter(analysis.analyses.values())) if isinstance(analysis, Runs) else analysis


class AnalyseView(Form):
    """The analysis page, opened on `file` if one is given. `.result` is the Analysis that it shows."""

    _style_class = "aba-view aba-form aba-staged"
    result: Analysis | Runs | None

    def __init__(self, file: str | Path | None = None) -> None:
        self._source: Source | ValueError | None = None if file is None else Source.from_path(file)
        self._table: tuple[object, Table] | None = None
        c = _controls()
        self._defaults = {name: control.value for name, control in c.items()}
        example = ipywidgets.Button(description="Try the simulated example")
        example.on_click(lambda _: self.load(Source.from_path(notebook_folder() / EXAMPLE)))
        fit = (
            "p",
            "noise",
            "sigma",
            "pair",
            "second_state",
            "exclude",
            "pattern",
            "skip",
            "average_visits",
            "resolution",
        )
        layout = [
            group(Upload(self.load), ipywidgets.HBox([example])),
            group(text("The fit", "aba-heading"), *(c[name] for name in fit)),
            group(text("Columns", "aba-heading"), *(c[name] for name in (*_COLUMN_CONTROLS, "drift_column"))),
            group(text("The file", "aba-heading"), *(c[name] for name in (*CHOICES, "sheet", "unit"))),
        ]
        super().__init__(PANELS, c, layout)
        self.start()

    def load(self, source: Source | ValueError) -> None:
        """Show another file. Choices made for the last one, such as rows to exclude, do not carry over."""
        with self.editing():
            for name, value in self._defaults.items():
                self.controls[name].value = value
            for name in (*_COLUMN_CONTROLS, "drift_column", "pair", "second_state", "sheet"):
                self._offer(name, ())
        self._source = source
        self.refresh()

    def read(self) -> dict[str, Any]:
        return super().read() | {"source": self._source}

    def _offer(self, name: str, choices: Sequence[str]) -> None:
        control = self.controls[name]
        options = (*control.options[: name != "drift_column"], *((choice, choice) for choice in choices))
        if options != tuple(control.options):
            with self.editing():
                control.options = options

    def _read_table(self, source: Source, options: ReadOptions, progress: Progress) -> Table:
        key = source, options.sheet, options.decimal
        if self._table is None or self._table[0] != key:
            self._table = None
            self._table = key, read_table(source.data, options, lambda done: progress(0.4 * done))
        table = self._table[1]
        for name in (*_COLUMN_CONTROLS, "drift_column"):
            self._offer(name, [*table.names, *[NO_COLUMN] * (name in ("state", "time"))])
        return table

    def _offer_states(self, labels: Sequence[str]) -> None:
        for name in ("pair", "second_state"):
            self._offer(name, labels)

    def _in_page_terms(self, message: str) -> str:
        """Messages name the command line's options; here the same choices are controls."""

        def control(match: re.Match[str]) -> str:
            found = self.controls.get(match[1].replace("-", "_"))
            return f"“{found.description}”{f' = {match[2]}' if match[2] else ''}" if found else match[0]

        return re.sub(r"--([a-z-]+)(?: (missing|skip|auto|by-state|\d[\w.,+-]*\w|\d|[A-D]{3,})\b)?", control, message)

    def compute(self, values: dict[str, Any], progress: Progress) -> None:
        source = values["source"]
        if source is None:
            self.board.show({}, above=as_html(_INTRODUCTION))
            return
        if isinstance(source, ValueError):
            raise source
        try:
            reading, fitting = _options(values)
            table = self._read_table(source, reading, progress)
            analysis = (analyse_runs if reading.group else analyse)(
                source, reading, fitting, table=table, progress=progress
            )
        except AmbiguousFileError as error:
            self._ask(source, error)
            return
        except ValueError as error:
            raise ValueError(f"{source.name}: {self._in_page_terms(str(error))}") from None
        self._offer_states(list(map(str, _first(analysis).result.series.labels)))
        self._show(analysis)
        self.result = analysis

    def _ask(self, source: Source, error: AmbiguousFileError) -> None:
        if error.option == "sheet":
            self._offer("sheet", error.choices)
        elif error.option == "pair":
            self._offer_states(error.choices)
            self.board.ask(f"{source.name}: {error.question} Choose them under “State A” and “State B”.", {})
            return
        control = self.controls[error.option]
        where = "“Reading” and “Side by side with”" if error.option == "value" else f"“{control.description}”"
        answers = {choice: partial(setattr, control, "value", choice) for choice in error.choices}
        self.board.ask(f"{source.name}: {error.question} Choose here, or under {where}.", answers)

    def _show(self, analysis: Analysis | Runs) -> None:
        stem = Path(analysis.source.name).stem

        def html_report() -> tuple[str, bytes]:
            from ..reports.analysis import report

            return f"{stem}-report.html", report(analysis)

        cautions = [Caution(self._in_page_terms(warning)) for warning in analysis.warnings]
        self.board.show(
            figure_results(analysis),
            headline=summary.headline(analysis),
            above=as_html([" ".join(map(str, summary.answer(analysis))), *cautions]),
            below=as_html(summary.details(analysis)),
            offers={
                "Report (HTML)": html_report,
                "Result (JSON)": lambda: (f"{stem}-result.json", as_json(summary.as_dict(analysis)).encode()),
            },
        )

    def explorer_settings(self) -> tuple[Settings, str]:
        assert self.result
        result = _first(self.result).result
        n = nearest_length(result.n)
        s = 0.0 if math.isnan(result.s) else result.s
        message = f"Set to the data above: N = {result.n:,}, p = {result.p}, σ = s = {number(s)}, and their η."
        if n < result.n:
            message += f" The slider ends at {MAX_READINGS}, so N is {n} here."
        return Settings(
            n, result.p, result.signal, (), s
        ), f"{message} Add drift to see what this order would let through."
