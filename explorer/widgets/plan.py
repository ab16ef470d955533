"""The Plan view: what is known beforehand in, N and p out."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets

from .. import validation
from ..analysis import Source
from ..closed_form import variance
from ..noise import COLOURS
from ..planning import Plan, TargetOutOfReachError, plan, summary
from ..planning.advice import USUAL_TOLERANCE
from ..planning.alternatives import check_pattern
from ..planning.figures import figure_results
from ..planning.record import PilotFile, read_pilot
from ..planning.result import run_sheet
from ..planning.units import QUANTITIES, SECONDS, Units
from ..plotting.plan import PANELS
from ..reading import AmbiguousFileError
from ..teaching.course import notebook_folder
from ..teaching.settings import MAX_DEGREE, MAX_READINGS, Settings, nearest_length
from ..validation import Progress
from ..wording.audience import Page, as_typed, in_words
from ..wording.document import as_html
from ..wording.findings import as_blocks
from ..wording.findings.plans import extent
from ..wording.text import order_phrase
from . import plan_fields
from .board import Remark
from .controls import Fold, colour_dropdown, group, text
from .form import Form, Values, field
from .plan_fields import FIELDS, NO_SMOOTHING, POLYNOMIAL
from .share import ShareLink
from .upload import Upload

EXAMPLE = "simulated-pilot.csv"
_LONGEST_SHEET = 200_000
_FROM_PILOT = ("sigma", "noise", "hint", *POLYNOMIAL)
_WARM_UP = ("warmup_amplitude", "warmup_time")


def _units(values: Values) -> Units:
    return Units(values["unit"].strip(), values["time"], values["quantity"])


def _planned(values: Values, progress: Progress) -> tuple[Plan, TargetOutOfReachError | None]:
    """The plan, or else the best that can be had and why it misses."""
    pilot = values["pilot"][1].readings if values["pilot"] else None
    given = plan_fields.arguments(values, _units(values), has_pilot=pilot is not None)
    try:
        return plan(**given, pilot=pilot, progress=progress), None
    except TargetOutOfReachError as error:
        return error.best, error


class PlanView(Form):
    """The planner, filled in with the arguments of `explorer.plan`, but `pilot` is a file. `.result` is its plan.

    The `tolerance` starts at 10 %, or, so as to give what `plan` gives, at 0 if a warm-up or a cycle is passed.

    >>> PlanView(sigma=1, target=0.2).result.n
    26
    """

    _style_class = "aba-view aba-form aba-staged"
    result: Plan | None
    children: Any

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
        per_visit: int | None = None,
        target_for: str = "signal",
    ) -> None:
        if tolerance is None:
            tolerance = 0.0 if warmup or cycle else USUAL_TOLERANCE
        offset, rate, curvature, *higher = *drift, 0, 0, 0
        is_simple = not (offset or any(higher))
        given: dict[str, Any] = {"sigma": sigma, "interval": interval, "skip": skip, "target": target, "unit": unit}
        given |= {"max_readings": max_readings, "max_time": max_time, "per_visit": per_visit}
        given |= {"tolerance": f"{100 * tolerance:g}"}
        given |= {"rate": rate, "curvature": curvature} if is_simple else {"drift": ", ".join(map(str, drift))}
        given |= dict(zip(("warmup_amplitude", "warmup_time"), warmup or (), strict=False))
        given |= dict(zip(("cycle_amplitude", "cycle_period"), cycle or (), strict=False))
        c = {name: field(label, given.get(name)) for name, (label, _) in FIELDS.items()}
        c["pattern"].placeholder, c["unit"].placeholder = "such as AABB", "such as µg"
        c["per_visit"].placeholder = "the best"
        c |= {
            "noise": colour_dropdown("Noise", noise),
            "quantity": ipywidgets.Dropdown(
                options=[("A − B", "difference"), ("η = (A − B)/2", "signal")],
                value=validation.one_of("target_for", target_for, QUANTITIES),
                description="You want",
            ),
            NO_SMOOTHING: ipywidgets.Checkbox(description="The instrument does not smooth", indent=False),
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
            lambda _: self._take_pilot(None if self._pilot else Source.from_path(notebook_folder() / EXAMPLE))
        )
        self._answer = text("", "aba-answer")  # which stays in sight on a narrow page
        super().__init__(PANELS, c, self._layout())
        notice, columns = self.children
        self.children = [notice, self._answer, columns]
        if pilot is not None:
            with self.editing():
                self.load(Source.from_path(pilot))
        if query:
            try:
                with self.editing():
                    self._open(query)
            except ValueError as error:
                self.notify(f"This link could not be read, so these are the default settings. {error}")
        self._home = self._source, {name: control.value for name, control in c.items()}
        self.start()

    def _reset(self, _: object) -> None:
        source, values = self._home
        with self.editing():
            self.load(source)
        self._set(values)

    def _layout(self) -> list[ipywidgets.Widget]:
        def rows(*names: str) -> list[ipywidgets.Widget]:
            return [self._rows[name] for name in names]

        reset = ipywidgets.Button(description="Reset")
        reset.on_click(self._reset)
        self._rows["hint"] = text("The zero moves by steady drift × t + bend × t².", "aba-hint")
        upload = Upload(self._take_pilot, invitation="Drop a pilot: a record of one state", action="")
        polynomial = text("a₀, a₁, a₂, … of a₀ + a₁t + a₂t² + …, added to the drift above.", "aba-hint")
        visit = text("A visit is a stretch in one state, its settling included.", "aba-hint")
        self._more = Fold(
            "Polynomial, visits, patterns", *rows("drift"), polynomial, *rows("per_visit"), visit, *rows("pattern")
        )
        self._shapes = Fold("A cycle, and times that may be off", *rows("cycle_amplitude", "cycle_period", "tolerance"))
        return [
            group(upload, ipywidgets.HBox([self._example])),
            group(
                text("Goal: a target, a budget, or both", "aba-heading"),
                *rows("quantity", "target", "max_readings", "max_time"),
            ),
            group(
                text("Instrument", "aba-heading"),
                *rows("unit", "time", "sigma", "noise", "interval", "skip"),
                text("Settling is the readings lost after each switch.", "aba-hint"),
                *rows(NO_SMOOTHING),
            ),
            group(
                text("Drift: rough sizes", "aba-heading"),
                *rows(*_WARM_UP, "rate", "curvature", "hint"),
                self._shapes,
                self._more,
            ),
            group(text("Press Enter after typing.", "aba-hint"), ipywidgets.HBox([reset]), self._link),
        ]

    def _take_pilot(self, source: Source | ValueError | None) -> None:
        """The warm-up and the unit that the page opened with are not this instrument's, unless they were changed."""
        _, opening = self._home
        with self.editing():
            if isinstance(self._pilot, tuple) and self.controls["unit"].value == self._pilot[1].unit:
                self.controls["unit"].value = ""  # it came with the last pilot
            for names in (_WARM_UP, ("unit",)):
                if source and all(self.controls[name].value == opening[name] for name in names):
                    for name in names:
                        self.controls[name].value = ""
        self.load(source)

    def load(self, source: Source | ValueError | None, **answers: str) -> None:
        """Plan from this pilot, or from none."""
        self._source, self._answers, self._applied = source, answers, ()
        self._pilot = source if isinstance(source, ValueError) else None
        if isinstance(source, Source):
            try:
                record = read_pilot(source, **answers)
            except ValueError as error:
                self._pilot = error
            else:
                self._pilot = source.name, record
                with self.editing():
                    self.controls["unit"].value = self.controls["unit"].value or record.unit
                    if interval := record.interval(self.controls["time"].value):
                        self.controls["interval"].value = f"{interval:.6g}"
        self.notify("")
        self.refresh()

    def _open(self, query: str) -> None:
        choices = {"noise": list(COLOURS), "quantity": list(QUANTITIES), "time": list(SECONDS)}
        values = plan_fields.from_query(query, choices)
        with self.editing():
            name = values.pop("pilot")
            if not name:
                self.load(None)
            elif name == EXAMPLE:
                self.load(Source.from_path(notebook_folder() / name))
            elif name != self._pilot_name:
                self.load(ValueError(f"This plan rests on the pilot {name}, which a link cannot carry. Drop it here."))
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
        self._rows[NO_SMOOTHING].layout.display = None if settings["pilot"] else "none"
        self._example.description = "Plan without the pilot" if settings["pilot"] else "Try a simulated pilot"
        for fold, names in (
            (self._shapes, ("cycle_amplitude",)),
            (self._more, ("drift", "pattern", "per_visit")),
        ):
            fold.button.expanded |= any(settings[name] for name in names)
        self._link.query = plan_fields.to_query(settings | {"pilot": self._pilot_name})

    def explorer_settings(self, result: Plan) -> tuple[Settings, str]:
        experiment = result.experiment
        n, step = nearest_length(result.n), experiment.interval * result.per_visit
        drift = [a * ((n - 1) * step) ** k for k, a in enumerate(experiment.drift[: MAX_DEGREE + 1])]
        notes = [f"Set to the plan above: N = {result.n:,}, {order_phrase(result.p)}."]
        sigma, noise = experiment.sigma, experiment.noise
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
            self.board.ask(name + error.question, answers)
        else:
            self.board.ask(f"{name}{error}", {})

    @property
    def audience(self) -> Page:
        return plan_fields.AUDIENCE

    def as_controls(self, remedy: Mapping[str, Any], values: Values) -> Values:
        changes: Values = {}
        for name, value in remedy.items():
            if name not in FIELDS:
                return {}
            if name == "drift":
                changes |= {"drift": as_typed(value, ", "), "rate": "", "curvature": ""}
            else:
                changes[name] = f"{100 * value:g}" if name == "tolerance" else as_typed(value)
        return changes

    def outcome(self, values: Values, progress: Progress) -> Plan:
        return _planned(values, progress)[0]

    def outcome_text(self, outcome: Any, result: Plan) -> str:
        if outcome.met is False:
            return "the target is out of reach"
        return f"{extent(outcome.n, outcome.per_visit)} at p = {outcome.p}"

    def _say(self, answer: str) -> None:
        self.board.publish(partial(setattr, self._answer, "value", escape(answer)))

    def compute(self, values: Values, progress: Progress) -> None:
        if isinstance(values["pilot"], ValueError):
            self._say("There is no plan yet. The reason is below the form.")
            self._refuse(values["pilot"])
            return
        try:
            pattern = check_pattern(values["pattern"])
            result, missed = _planned(values, progress)
        except ValueError as error:
            self._say(in_words(error, self.audience))
            raise ValueError(in_words(error, self.audience)) from None
        units = _units(values)
        name, record = values["pilot"] or ("", None)
        findings = list(result.findings)
        if record:
            findings = record.findings_with(findings, result.experiment.interval, units)
            units = replace(units, unit=record.unit or units.unit)
        opening = summary.opening(result, units, missed)

        def printable() -> tuple[str, bytes]:
            from ..reports.plan import report

            return "aba-plan.html", report(result, units, [*opening, *as_blocks(findings, self.audience)], name)

        offers = {"Run sheet (CSV)": lambda: ("aba-run-sheet.csv", run_sheet(result, units)), "Plan (HTML)": printable}
        notes = [f"From the pilot {name}."] if name else []
        if result.readings > _LONGEST_SHEET:
            del offers["Run sheet (CSV)"]
            notes.append(f"For a run sheet of over {_LONGEST_SHEET:,} rows, use aba-explorer plan --sheet FILE.")
        terms = [
            Remark(f"The plan allows for {words}.", "note", "Clear it", act=partial(self._set, {field_name: ""}))
            for field_name, words in plan_fields.terms_in_force(values, units, has_pilot=bool(record)).items()
        ]
        headline = summary.headline(result, units, missed.remedy if missed else None)
        figures, below = figure_results(result, units), as_html(summary.details(result, units, pattern))

        def show(remarks: list[Remark]) -> None:
            above = as_html([*opening, *notes])
            self.board.show(
                figures, headline=headline, above=above, below=below, offers=offers, remarks=remarks + terms
            )

        self._say(" · ".join(f"{label}: {value}" for label, value in headline))
        self.present(result, findings, values, show, progress)
