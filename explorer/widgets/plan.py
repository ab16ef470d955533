"""The Plan view: what is known beforehand in, N and p out."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np

from .. import validation
from ..analysis import Source
from ..closed_form import variance
from ..planning import Plan, summary
from ..planning.advice import USUAL_TOLERANCE
from ..planning.alternatives import compare_if_possible
from ..planning.experiment import MAX_READINGS as LONGEST_RUN
from ..planning.figures import figures, further_figures, longest_shown
from ..planning.options import QUANTITIES
from ..planning.pilot_file import PilotFile, read_pilot
from ..planning.planner import Planner
from ..planning.result import PlanFigures, run_sheet
from ..plotting.plan import PANELS
from ..reading import AmbiguousFileError
from ..teaching.captions import Brief
from ..teaching.course import notebook_folder
from ..teaching.settings import MAX_DEGREE, MAX_READINGS, Settings, nearest_length
from ..validation import PLANNED_ORDERS, Progress
from ..wording.audience import in_words
from ..wording.document import NOTE, WARNING, as_html
from ..wording.findings import Finding, gravest_first, sentence
from ..wording.findings.plans import extent
from ..wording.text import order_phrase
from . import plan_fields
from .board import Lead, Remark
from .controls import Fold, ShareLink, button, group, set_visible, size_sliders, text
from .file_controls import Upload
from .form import Form, Values, control_for
from .plan_fields import AUDIENCE, FIELDS, FROM_PILOT, IS_OWN, NO_SMOOTHING, SIZES, from_options

EXAMPLE = "simulated-pilot.csv"
# Its instrument settles, and its goal takes long enough for the zero to wander.
_EXAMPLES_GOAL: dict[str, Any] = {"target": 0.2, "target_for": "difference", "skip": 3, "unit": "µg", "time_unit": "s"}
_EXAMPLES_GOAL |= dict.fromkeys(["max_readings", "max_time", "per_visit", "warmup", "cycle", "n"])  # which it empties
_OF_AN_EXAMPLE = (("warmup_amplitude", "warmup_time"), ("unit",), ("target", "skip"))  # fields that go together
_LONGEST_SHEET = 200_000  # rows that a page offers for download
_FIRST_TARGET = 0.2  # of a pilot's noise, which takes a run of about a hundred readings
_FOLDED = {
    "More drift, visits, time unit": (
        *("curvature", "cycle_amplitude", "cycle_period", "tolerance", "drift", "noise", "per_visit", NO_SMOOTHING),
        *("time", "pattern"),
    ),
    "A budget, or η instead": ("max_readings", "max_time", "quantity"),
}
# A fold opens when one of these is filled in, so that nothing which a plan rests on is hidden.
_NEVER_HIDDEN = ("curvature", "cycle_amplitude", "drift", "per_visit", "pattern", "max_readings", "max_time")


def _as_remark(finding: Finding) -> tuple[Remark, Finding]:
    return Remark(sentence(finding, AUDIENCE), NOTE if finding.is_note else WARNING), finding


class PlanView(Form):
    """The planner, filled in with the arguments of `explorer.plan`, but `pilot` is a file. `.result` is its plan.

    The `tolerance` starts at 10 %, or, so as to give what `plan` gives, at 0 if a warm-up or a cycle is passed.

    >>> PlanView(sigma=1, target=0.2).result.n
    26
    """

    _style_class = "aba-view aba-form aba-staged aba-planner aba-one-screen"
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
        validation.one_of("target_for", target_for, QUANTITIES)
        if tolerance is None:
            tolerance = 0.0 if warmup or cycle else USUAL_TOLERANCE
        given: dict[str, Any] = {"sigma": sigma, "noise": noise, "interval": interval, "unit": unit}
        given |= {"drift": drift, "warmup": warmup, "cycle": cycle, "tolerance": tolerance}
        given |= {"target": target, "target_for": target_for, "max_readings": max_readings, "max_time": max_time}
        given |= {"skip": skip, "per_visit": per_visit}
        c = {name: control_for(words, is_switch=name == NO_SMOOTHING) for name, words in FIELDS.items()}
        for name, value in from_options(given).items():
            c[name].value = value
        c |= size_sliders(2, MAX_READINGS, 1, PLANNED_ORDERS[-1], lowest=(2, 1)) | {IS_OWN: ipywidgets.Checkbox()}
        c["n"].knee, c["n"].limits = None, [2, LONGEST_RUN]
        for name in SIZES:  # before the view's own observers, which draw
            c[name].observe(self._take_over, "value")
        self._source: Source | ValueError | None = None
        self._answers: dict[str, str] = {}
        self._pilot: tuple[str, PilotFile] | ValueError | None = None
        self._before_pilot: Values = {}
        self._filled: set[str] = set()
        self._planner: Planner | None = None
        self._units = {name: text("", "aba-unit") for name, words in FIELDS.items() if words.unit}
        self._rows = c | {name: ipywidgets.HBox([c[name], unit]) for name, unit in self._units.items()}
        self._link = ShareLink(self._open, self.notify)
        self._answer = text("", "aba-answer")  # which stays in sight on a narrow page
        super().__init__(PANELS, c, self._layout())
        notice, columns = self.children
        self.children = [notice, self._answer, columns]
        self._of_example = self._values() if unit else {}  # numbers without a unit may be meant for any instrument
        self.board.observe(self.refresh, "is_unfolded")
        with self.editing():
            if pilot is not None:
                self.load(Source.from_path(pilot))
            try:
                if query:
                    self._open(query)
            except ValueError as error:
                self.notify(f"This link could not be read, so these are the default settings. {error}")
        self._home = self._source, self._values()
        self.start()

    def _layout(self) -> list[ipywidgets.Widget]:
        def rows(*names: str) -> list[ipywidgets.Widget]:
            return [self._rows[name] for name in names]

        self._example = button("", self._toggle_example)
        self._back = button("Back to the recommended", lambda: self._set({IS_OWN: False}))
        reset = button("Reset", lambda: self._restore(*self._home))
        self._folds = {title: Fold(title, *rows(*names)) for title, names in _FOLDED.items()}
        more, budget = self._folds.values()
        return [
            group(
                text("Your instrument", "aba-heading"),
                *rows("unit", "sigma", "interval", "skip", "rate", "warmup_amplitude", "warmup_time"),
                more,
                Upload(self._take_pilot, invitation="Or drop a pilot: a record of one state", action=""),
                ipywidgets.HBox([self._example]),
                classes="aba-first",
            ),
            group(text("Your goal", "aba-heading"), *rows("target"), budget),
            group(text("Try your own", "aba-heading"), *rows(*SIZES), ipywidgets.HBox([self._back])),
            group(self._link, ipywidgets.HBox([reset])),
        ]

    def _take_over(self, _: object) -> None:
        """Makes N and p the user's own when they move a slider. Until then both follow the recommendation."""
        if not self.is_editing:
            self.fill({IS_OWN: True})

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        self._set(from_options(dict(zip(SIZES, key, strict=True))))

    def _follow(self, result: Plan) -> None:
        """Fits the sliders to a new plan."""
        length, order = (self.controls[name] for name in SIZES)
        with self.editing(), length.hold_sync():
            length.description = "Readings N" if result.per_visit == 1 else "Visits N"
            if result.recommended or not result.is_own:
                length.max = longest_shown(result.recommended or result)
            if not self.controls[IS_OWN].value:
                length.value, order.value = result.n, result.p

    def _values(self) -> Values:
        return {name: control.value for name, control in self.controls.items()}

    def _restore(self, source: Source | ValueError | None, values: Values) -> None:
        with self.editing():
            self.load(source)
        self._set(values)

    def _toggle_example(self) -> None:
        """Loads the simulated pilot with its goal. If there is a pilot, drops it and restores the earlier fields."""
        if self._pilot:
            self._of_example = self._home[1]
            self._restore(None, self._before_pilot)
            return
        self._before_pilot, self._of_example = self._values(), from_options(_EXAMPLES_GOAL)
        self.fill(self._of_example)
        self.load(Source.from_path(notebook_folder() / EXAMPLE))

    def _take_pilot(self, source: Source | ValueError) -> None:
        """Loads the user's pilot, and empties the fields that still hold an example's values."""
        values = self._values()
        if not self._pilot:
            self._before_pilot = values
        changes: Values = {}
        for names in _OF_AN_EXAMPLE:
            if all(values[name] == self._of_example.get(name) for name in names):
                changes |= dict.fromkeys(names, "")
        if isinstance(self._pilot, tuple) and values["unit"] == self._pilot[1].unit:
            changes["unit"] = ""  # it came with the last pilot
        self.fill(changes)
        self.load(source)

    def load(self, source: Source | ValueError | None, **answers: str) -> None:
        """Plan from this pilot, or from none. If there is no goal yet, it gets a first target."""
        self._source, self._answers, self._applied = source, answers, ()
        self._pilot = source if isinstance(source, ValueError) else None
        if isinstance(source, Source):
            try:
                record = read_pilot(source, **answers)
            except ValueError as error:
                self._pilot = error
            else:
                self._pilot = source.name, record
                self.fill(self._fields_from(record))
        self.notify("")
        self.refresh()

    def _fields_from(self, record: PilotFile) -> Values:
        """The unit and interval that a pilot gives, and a first target if there is no goal."""
        values = self.read()
        brought = {"unit": values["unit"] or record.unit}
        if interval := record.interval(values["time"]):
            brought["interval"] = f"{interval:.6g}"
        steps = np.diff(record.readings[~np.isnan(record.readings)])
        if steps.any() and not any(values[name] for name in ("target", "max_readings", "max_time")):
            sigma = steps.std() / math.sqrt(2)
            rounded = float(f"{_FIRST_TARGET * sigma:.1g}")
            brought["target"] = f"{rounded:g}"
        return brought

    def _open(self, query: str) -> None:
        """Applies a plan's link, or raises ValueError."""
        values = plan_fields.from_query(query)
        name, self._of_example = values.pop("pilot"), {}
        with self.editing():
            if not name:
                self.load(None)
            elif name == EXAMPLE:
                self.load(Source.from_path(notebook_folder() / name))
            elif name != self._pilot_name:
                self.load(ValueError(f"This plan rests on the pilot {name}, which a link cannot carry. Drop it here."))
        self._set(values)

    @property
    def _pilot_name(self) -> str:
        return self._pilot[0] if isinstance(self._pilot, tuple) else ""

    def read(self) -> dict[str, Any]:
        return super().read() | {"pilot": self._pilot, "is_unfolded": self.board.is_unfolded}

    def annotate(self, settings: dict[str, Any]) -> None:
        for name, unit in self._units.items():
            unit.say(FIELDS[name].unit.format(u=settings["unit"].strip()[:8], t=settings["time"]))
        for name in FROM_PILOT:
            set_visible(self._rows[name], not settings["pilot"])
        set_visible(self._rows[NO_SMOOTHING], settings["pilot"])
        self.controls["target"].description = f"{QUANTITIES[settings['quantity']]} to within"
        self._example.description = "Plan without the pilot" if settings["pilot"] else "Try a simulated pilot"
        self._back.disabled = not settings[IS_OWN]
        for title, names in _FOLDED.items():
            if any(settings[name] and name in _NEVER_HIDDEN and name not in self._filled for name in names):
                self._folds[title].button.expanded = True
        self._filled = {name for name in _NEVER_HIDDEN if settings[name]}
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
        """Shows why the pilot cannot be used, with a button for each answer if the reader has a question."""
        name = f"{self._source.name}: " if isinstance(self._source, Source) else ""
        if isinstance(error, AmbiguousFileError) and error.option in ("value", "decimal"):
            key = "column" if error.option == "value" else "decimal"
            answers = {c: partial(self.load, self._source, **self._answers | {key: c}) for c in error.choices}
            self.board.ask(name + error.question, answers)
        else:
            self.board.ask(f"{name}{error}", {})

    def as_controls(self, remedy: Mapping[str, Any], values: Values) -> Values:
        return from_options(remedy)

    def _planned(self, values: Values, progress: Progress) -> Plan:
        """The plan for these values. The planner is reused while only N and p change, so they need no search."""
        options = plan_fields.to_options(values, values["pilot"] and values["pilot"][1])
        if self._planner is None or self._planner.options != options:
            self._planner = Planner(options)
        n, p = (values[name] if values[IS_OWN] else None for name in SIZES)
        return self._planner.plan(n, p, progress)

    def outcome(self, values: Values, progress: Progress) -> PlanFigures:
        planner = self._planner
        try:
            return PlanFigures.of(self._planned(values, progress))
        finally:
            self._planner = planner

    def outcome_text(self, outcome: PlanFigures, result: Plan) -> str:
        run = f"{extent(outcome.n, outcome.per_visit)} at p = {outcome.p}"
        return f"{run}, which miss the target" if outcome.met is False else run

    def compute(self, values: Values, progress: Progress) -> None:
        if isinstance(values["pilot"], ValueError):
            self.board.publish(self._answer.say, "There is no plan yet. The reason is below the form.")
            self._refuse(values["pilot"])
            return
        try:
            result = self._planned(values, progress)
        except ValueError as error:
            self.board.publish(self._answer.say, in_words(error, AUDIENCE))
            raise ValueError(in_words(error, AUDIENCE)) from None
        self._show(result, values, progress)

    def _show(self, result: Plan, values: Values, progress: Progress) -> None:
        pattern, pilot_name = values["pattern"], values["pilot"][0] if values["pilot"] else ""

        def printable() -> tuple[str, bytes]:
            from ..reports.plan import report

            return "aba-plan.html", report(result, AUDIENCE, pattern, pilot_name)

        def sheet() -> tuple[str, bytes]:
            if result.readings > _LONGEST_SHEET:
                raise ValueError(
                    f"for a run sheet of over {_LONGEST_SHEET:,} rows, use aba-explorer plan --sheet FILE."
                )
            return "aba-run-sheet.csv", run_sheet(result, result.units)

        comparison = compare_if_possible(result, pattern)
        first = figures(result, comparison)
        shown = (further_figures(result) if values["is_unfolded"] else {}) | first
        lead = Lead(*summary.answer(result), summary.why(result), is_bad=result.met is False)
        briefs = {name: figure.brief for name, figure in first.items()}
        if pilot_name:
            briefs["pilot"] = f"{pilot_name}: {briefs['pilot']}"
        show = partial(
            self.board.show,
            {name: (figure.result, figure.caption) for name, figure in shown.items()},
            lead=lead,
            offers={"Run sheet": sheet, "Plan to print": printable},
            briefs={name: Brief(brief) for name, brief in briefs.items()},
            fold="After the run, and more figures",
            folded=[name for name in shown if name not in first],
            below=as_html(summary.details(result, comparison)) if values["is_unfolded"] else "",
        )
        self.board.publish(self._answer.say, f"{lead.words} {lead.value}")
        self.board.publish(self._follow, result)
        self.present(result, map(_as_remark, gravest_first(result.findings)), values, show, progress)
