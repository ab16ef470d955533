"""The Plan view: what is known beforehand in, N and p out."""

import math
from collections.abc import Sequence
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets

from ..analysis import Source
from ..analysis.pilot import PilotFile, read_pilot
from ..closed_form import variance
from ..noise import COLOURS
from ..planning import Plan, TargetOutOfReachError, plan, summary
from ..planning.advice import USUAL_TOLERANCE
from ..planning.alternatives import check_pattern
from ..planning.figures import figure_results
from ..planning.sheet import run_sheet
from ..planning.summary import QUANTITIES, SECONDS, Units
from ..plotting.plan import PANELS
from ..reading import AmbiguousFileError
from ..teaching.course import notebook_folder
from ..teaching.settings import MAX_DEGREE, MAX_READINGS, Settings, nearest_length
from ..validation import Progress
from ..wording.document import Caution, as_html
from ..wording.text import order_phrase
from . import plan_fields
from .controls import Fold, colour_dropdown, group, text
from .form import Form, field
from .plan_fields import FIELDS
from .share import ShareLink
from .upload import Upload

EXAMPLE = "simulated-pilot.csv"
_LONGEST_SHEET = 200_000
_FROM_PILOT = ("sigma", "noise", "rate", "curvature", "hint", "drift")


class PlanView(Form):
    """The planner, filled in with the arguments of `explorer.plan`, but `pilot` is a file. `.result` is its plan.

    The `tolerance` starts at 10 %, or, so as to give what `plan` gives, at 0 if a warm-up or a cycle is passed.
    """

    _style_class = "aba-view aba-form aba-staged"
    result: Plan | None

    def __init__(
        self,
        *,
        sigma: float = 1.0,
        target: float | None = 0.2,
        drift: Sequence[float] = (0, 0.05, 0.001, 2e-7),
        interval: float = 10.0,
        noise: str = "white",
        warmup: Sequence[float] | None = None,
        cycle: Sequence[float] | None = None,
        max_readings: int | None = None,
        max_time: float | None = None,
        unit: str = "",
        pilot: str | Path | None = None,
        skip: int = 0,
        tolerance: float | None = None,
        query: str = "",
    ) -> None:
        if tolerance is None:
            tolerance = 0.0 if warmup or cycle else USUAL_TOLERANCE
        offset, rate, curvature, *higher = *drift, 0, 0, 0
        is_simple = not (offset or any(higher))
        given: dict[str, Any] = {"sigma": sigma, "interval": interval, "skip": skip, "target": target, "unit": unit}
        given |= {"max_readings": max_readings, "max_time": max_time, "tolerance": f"{100 * tolerance:g}"}
        given |= {"rate": rate, "curvature": curvature} if is_simple else {"drift": ", ".join(map(str, drift))}
        given |= dict(zip(("warmup_amplitude", "warmup_time"), warmup or (), strict=False))
        given |= dict(zip(("cycle_amplitude", "cycle_period"), cycle or (), strict=False))
        c = {name: field(label, given.get(name)) for name, (label, _) in FIELDS.items()}
        c["pattern"].placeholder, c["unit"].placeholder = "such as AABB", "such as µg"
        c |= {
            "noise": colour_dropdown("Noise", noise),
            "quantity": ipywidgets.Dropdown(options=[(v, k) for k, v in QUANTITIES.items()], description="Error of"),
            "time": ipywidgets.Dropdown(options=list(SECONDS), description="Times are in"),
        }
        self._source: Source | ValueError | None = None
        self._answers: dict[str, str] = {}
        self._pilot: tuple[str, PilotFile] | ValueError | None = None
        self._units = {name: text("", "aba-unit") for name in FIELDS}
        self._rows = c | {name: ipywidgets.HBox([c[name], self._units[name]]) for name in FIELDS if FIELDS[name][1]}
        self._link = ShareLink(self._open, self.notify)
        self._example = ipywidgets.Button(description="Try a simulated pilot")
        self._example.on_click(
            lambda _: self.load(None if self._pilot else Source.from_path(notebook_folder() / EXAMPLE))
        )
        super().__init__(PANELS, c, self._layout())
        if pilot is not None:
            with self.editing():
                self.load(Source.from_path(pilot))
        if query:
            try:
                with self.editing():
                    self._open(query)
            except ValueError as error:
                self.notify(f"This link could not be read, so these are the default settings. {error}")
        self.start()

    def _layout(self) -> list[ipywidgets.Widget]:
        def rows(*names: str) -> list[ipywidgets.Widget]:
            return [self._rows[name] for name in names]

        self._rows["hint"] = text("The zero moves by steady drift × t + curvature × t².", "aba-hint")
        upload = Upload(self.load, invitation="Drop a pilot: a record of one state", action="")
        polynomial = text("a₀, a₁, a₂, … of a₀ + a₁t + a₂t² + …, added to the drift above.", "aba-hint")
        shapes = ("warmup_amplitude", "warmup_time", "cycle_amplitude", "cycle_period", "tolerance")
        self._more = Fold("Polynomial, other patterns", *rows("drift"), polynomial, *rows("pattern"))
        self._shapes = Fold("Warm-up and cycle", *rows(*shapes))
        return [
            group(upload, ipywidgets.HBox([self._example])),
            group(text("Instrument", "aba-heading"), *rows("unit", "time", "sigma", "noise", "interval", "skip")),
            group(
                text("Goal: a target, a budget, or both", "aba-heading"),
                *rows("target", "quantity", "max_readings", "max_time"),
            ),
            group(
                text("Drift: rough sizes", "aba-heading"), *rows("rate", "curvature", "hint"), self._shapes, self._more
            ),
            group(
                text("Press Enter after typing.", "aba-hint"),
                self._link,
            ),
        ]

    def load(self, source: Source | ValueError | None, **answers: str) -> None:
        """Plan from this pilot, or from none."""
        self._pilot, self._source, self._answers = source if isinstance(source, ValueError) else None, source, answers
        if isinstance(source, Source):
            try:
                self._pilot = source.name, (record := read_pilot(source, **answers))
            except ValueError as error:
                self._pilot = error
            else:
                with self.editing():
                    self.controls["unit"].value = record.unit or self.controls["unit"].value
                    if record.seconds:
                        self.controls["interval"].value = f"{record.seconds / SECONDS[self.controls['time'].value]:.6g}"
        self.notify("")
        self.refresh()

    def _open(self, query: str) -> None:
        choices = {"noise": list(COLOURS), "quantity": list(QUANTITIES), "time": list(SECONDS)}
        values = plan_fields.from_query(query, choices)
        with self.editing():
            name = values.pop("pilot")
            if name in ("", EXAMPLE) or name != self._pilot_name:
                missing = ValueError(f"This plan rests on the pilot {name}, which a link cannot carry. Drop it here.")
                self.load(Source.from_path(notebook_folder() / name) if name == EXAMPLE else missing if name else None)
            for key, value in values.items():
                self.controls[key].value = value
        self.refresh()

    @property
    def _pilot_name(self) -> str:
        return self._pilot[0] if isinstance(self._pilot, tuple) else ""

    def read(self) -> dict[str, Any]:
        return super().read() | {"pilot": self._pilot}

    def annotate(self, settings: dict[str, Any]) -> None:
        for name, (_, unit) in FIELDS.items():
            self._units[name].value = escape(unit.format(u=settings["unit"].strip()[:8], t=settings["time"]))
        for name in _FROM_PILOT:
            self._rows[name].layout.display = "none" if settings["pilot"] else None
        self._example.description = "Plan without the pilot" if settings["pilot"] else "Try a simulated pilot"
        for fold, names in (
            (self._shapes, ("warmup_amplitude", "cycle_amplitude")),
            (self._more, ("drift", "pattern")),
        ):
            fold.button.expanded |= any(settings[name] for name in names)
        self._link.query = plan_fields.to_query(settings | {"pilot": self._pilot_name})

    def explorer_settings(self, result: Plan) -> tuple[Settings, str]:
        experiment = result.experiment
        n, step = nearest_length(result.n), experiment.interval * result.per_visit
        drift = [a * ((n - 1) * step) ** k for k, a in enumerate(experiment.drift[: MAX_DEGREE + 1])]
        notes, sigma, noise = (
            [f"Set to the plan above: N = {result.n:,}, {order_phrase(result.p)}."],
            experiment.sigma,
            experiment.noise,
        )
        if experiment.has_visits:
            sigma, noise = result.uncertainty / math.sqrt(variance(result.n, result.p)), "white"
            notes.append("Each point stands for a visit's mean, with white noise that scatters the estimate as much.")
        if n < result.n:
            notes.append(f"The slider ends at {MAX_READINGS}, so this shows the first {n} readings.")
        if any(experiment.drift[MAX_DEGREE + 1 :]):
            notes.append(f"The polynomial is shown only up to degree {MAX_DEGREE}.")
        given = {"warmup": experiment.warmup, "cycle": experiment.cycle}
        shapes: dict[str, Any] = {name: (pair[0], pair[1] / step) for name, pair in given.items() if pair}
        if shapes or sum(map(bool, drift)) > 1:
            notes.append("Here the drift has one sign and phase, so its bias can be less than the plan's bound.")
        settings = Settings(n, result.p, sigma, tuple(drift), sigma, noise, **shapes)
        return settings, " ".join(notes)

    def _refuse(self, error: ValueError) -> None:
        name = f"{self._source.name}: " if isinstance(self._source, Source) else ""
        if isinstance(error, AmbiguousFileError) and error.option in ("value", "decimal"):
            key = "column" if error.option == "value" else "decimal"
            answers = {c: partial(self.load, self._source, **self._answers | {key: c}) for c in error.choices}
            self.board.ask(name + error.question.partition(" If they")[0], answers)
        else:
            self.board.ask(f"{name}{error}", {})

    def compute(self, values: dict[str, Any], progress: Progress) -> None:
        if isinstance(values["pilot"], ValueError):
            self._refuse(values["pilot"])
            return
        units, missed = Units(values["unit"].strip(), values["time"], values["quantity"]), None
        name, record = values["pilot"] or ("", None)
        try:
            pattern = check_pattern(values["pattern"])
            given = plan_fields.arguments(values, units, has_pilot=record is not None)
            result = plan(**given, pilot=record and record.readings, progress=progress)
        except TargetOutOfReachError as error:
            result, missed = error.best, error
        except ValueError as error:
            raise ValueError(plan_fields.in_page_terms(str(error))) from None
        cautions = [*(record.warnings_at(given["interval"] * SECONDS[units.time]) if record else ()), *result.warnings]
        blocks = [*summary.opening(result, units, missed), *map(Caution, cautions)]

        def printable() -> tuple[str, bytes]:
            from ..reports.plan import report

            return "aba-plan.html", report(result, units, blocks, name)

        offers = {"Run sheet (CSV)": lambda: ("aba-run-sheet.csv", run_sheet(result, units)), "Plan (HTML)": printable}
        notes = [f"From the pilot {name}."] * bool(name)
        if result.readings > _LONGEST_SHEET:
            del offers["Run sheet (CSV)"]
            notes.append(f"For a run sheet of over {_LONGEST_SHEET:,} rows, use aba-explorer plan --sheet FILE.")
        self.board.show(
            figure_results(result, units),
            headline=summary.headline(result, units, missed.remedy if missed else None),
            above=as_html([*blocks, *notes]),
            below=as_html(summary.details(result, units, pattern)),
            offers=offers,
        )
        self.result = result
