"""Lesson 8, the challenge: a pilot, a run, a statement, and then the truth. No step can be taken back."""

import math
import secrets
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import ipywidgets
import numpy as np

from ... import closed_form, validation
from ...estimator import estimate
from ...plotting.charts import ChartPlot
from ...plotting.explore import RunPlot
from ...plotting.plot import Panel
from ...teaching import scene
from ...teaching.course import CHALLENGE
from ...teaching.instrument import BUDGET, SHORTEST_RUN, Entry, Instrument, Mark, review
from ...teaching.pictures import marked_intervals
from ...validation import PLANNED_ORDERS, Array, Progress, parse_number
from ...wording.audience import Words
from ...wording.charts import Chart, Curve, Figures, state_curves
from ...wording.document import as_html
from ...wording.text import number, plus_minus, rounded
from ..board import Lead
from ..controls import Slider, button, group, text
from ..film import Film
from ..form import control_for
from ..view import View
from . import lesson5_assumptions as record
from .card import order_slider

MAX_SEED = 99_999
_PANELS = {
    "pilot": Panel("The pilot", ChartPlot, (1052, 240)),
    "class": Panel("Twenty students on this instrument", ChartPlot, (600, 230)),
    "truth": Panel("Your readings, without the drift", ChartPlot, (440, 230)),
    "run": Panel("Your run", RunPlot, (820, 190), has_bench=True),
    **{name: replace(panel, size=(345, 150)) for name, panel in record.EVIDENCE.items() if name != "fit"},
}
_CLASS_SIZE = 20
_FIELDS = {
    "signal": Words("η =", "half of A − B", placeholder="your value"),
    "uncertainty": Words("±", "one standard uncertainty", placeholder="its uncertainty"),
}
_PILOT, _RUN, _STATEMENT, _REVIEW = range(4)


def pilot_figures(readings: Array) -> tuple[float, Figures]:
    """The pilot's residual standard deviation s about a cubic trend, and its figure."""
    numbers = np.arange(1, len(readings) + 1)
    trend = np.polynomial.Polynomial.fit(numbers, readings, 3)(numbers)
    dof = len(readings) - 4
    s = float(np.linalg.norm(readings - trend)) / math.sqrt(dof)
    curves = [Curve("A", numbers, readings, "A"), Curve("line", numbers, trend, "trend")]
    caption = (
        f"The instrument was left in state A. Around the trend it scatters by s = {number(s, 2)}, which "
        f"{len(readings)} readings fix to about {100 / math.sqrt(2 * dof):.0f} %."
    )
    return s, {"pilot": (Chart("reading number", "reading", curves), caption)}


def truth_figure(instrument: Instrument, run: scene.SimulatedRun) -> Figures:
    curves, span = state_curves(run.readings - run.drift), [1, run.taken]
    curves += [Curve("dashed", span, [instrument.signal] * 2, "±η"), Curve("dashed", span, [-instrument.signal] * 2)]
    caption = f"The zero was a slope and {instrument.drift_name}. Without it, only η and the noise are left."
    return {"truth": (Chart("reading number", "reading − true zero", curves), caption)}


def class_figure(seed: int, entry: Entry) -> Figures:
    """The student's 95 % interval, beside those of others who take the same N and p but have noise of their own."""
    others = [Instrument.from_seed(seed, student) for student in range(1, _CLASS_SIZE)]
    intervals = [estimate(other.run(entry.pilot, entry.n), entry.p).interval() for other in others]
    (low, high), truth = np.transpose([entry.interval, *intervals]), others[0].signal
    places, covers, span = np.arange(1, _CLASS_SIZE + 1), (low <= truth) & (truth <= high), (-1, _CLASS_SIZE + 3)
    curves = [Curve("band", [0.5, 1.5], [], meaning="plain"), Curve("dashed", span[::-1], [truth] * 2, "true η")]
    curves += marked_intervals(places, (low + high) / 2, (low, high), covers)
    curves.append(Curve("pin", [1], high[:1], "you", meaning="own"))
    caption = (
        f"The others are simulated, with your N and p. Of these {_CLASS_SIZE} intervals, {covers.sum()} hold the "
        "truth. About 19 should."
    )
    return {"class": (Chart("student", "95 % interval of η", curves, x_limits=span, last_tick=_CLASS_SIZE), caption)}


def _as_card(mark: Mark) -> str:
    look, sign = ("aba-good", "✓") if mark.is_good else ("aba-doubtful", "!")
    return f'<div class="aba-card {look}"><h3>{sign} {escape(mark.title)}</h3><p>{escape(mark.text)}</p></div>'


def _estimates_so_far(run: scene.SimulatedRun) -> list[tuple[str, str]]:
    """The headline while the run plays."""
    plain = "…" if math.isnan(run.plain) else number(run.plain)
    filtered = plus_minus(run.filtered, run.uncertainty) if run.uncertainty > 0 else "…"
    return [(f"η at p = {run.p}", filtered), ("Plain average", plain), ("Readings taken", str(run.taken))]


class Challenge(View):
    """The challenge's view. A `seed` is the same instrument for everyone, with new noise unless `student` fixes it."""

    _style_class = "aba-view aba-lesson aba-staged"

    def __init__(self, seed: int = 1, student: int | None = None) -> None:
        self._student = secrets.randbits(32) if student is None else validation.whole("student", student, 0)
        self._stage = _PILOT
        self._stated = (math.nan, math.nan)
        c = {
            "seed": Slider("Instrument", validation.whole("seed", seed, 1, MAX_SEED), 1, 30, limits=[1, MAX_SEED]),
            "pilot": Slider("Readings", 20, 8, 60),
            "n": Slider("Readings N", SHORTEST_RUN, SHORTEST_RUN, BUDGET),
            "p": order_slider(1, 1, PLANNED_ORDERS[-1]),
        }
        self._fields = {name: control_for(words, is_switch=False) for name, words in _FIELDS.items()}
        for name, box in self._fields.items():
            box.continuous_update = True
            box.add_class(f"aba-control-{name}")
        own = button("An instrument of my own", lambda: setattr(c["seed"], "value", 1 + secrets.randbelow(MAX_SEED)))
        self._steps = [
            self._step(_PILOT, "The pilot", "Take the pilot", c["pilot"]),
            self._step(_RUN, "The run", "Run it", c["n"], c["p"]),
            self._step(_STATEMENT, "The result", "State it, and see the truth", c["p"], *self._fields.values()),
            self._step(_REVIEW, "The review", "Next instrument"),
        ]
        self._current = group()
        c["seed"].observe(self._restart, "value")
        super().__init__(_PANELS, c, [group(c["seed"], ipywidgets.HBox([own])), self._current])
        self.start()

    def _step(self, stage: int, title: str, action: str, *controls: ipywidgets.Widget) -> ipywidgets.Widget:
        advance = button(action, lambda: self._advance(stage))
        advance.button_style = "success"
        return group(text(f"{stage + 1}. {title}", "aba-heading"), *controls, ipywidgets.HBox([advance]))

    def _restart(self, _: object) -> None:
        self._stage = _PILOT
        self.notify("")
        self.fill({"n": SHORTEST_RUN, "p": 1})
        for box in self._fields.values():
            box.value = ""

    def _advance(self, stage: int) -> None:
        if stage != self._stage:  # a double click takes one step
            return
        if self._stage == _REVIEW:
            self.controls["seed"].value = self.controls["seed"].value % MAX_SEED + 1
            return
        if self._stage == _STATEMENT:
            try:
                signal, uncertainty = (parse_number(f"“{b.description}”", b.value) for b in self._fields.values())
                self._stated = signal, validation.positive("“±”", uncertainty)
            except ValueError as error:
                self.notify(str(error))
                return
        self.notify("")
        self._stage += 1
        self.refresh()

    def read(self) -> dict[str, Any]:
        self.controls["n"].max = BUDGET - self.controls["pilot"].value
        return super().read() | {"stage": self._stage, "stated": self._stated}

    def annotate(self, settings: dict[str, Any]) -> None:
        self._current.children = [self._steps[settings["stage"]]]

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        instrument = Instrument.from_seed(settings["seed"], self._student)
        stage = settings["stage"]
        pilot, n, p = (settings[name] for name in ("pilot", "n", "p"))
        left = BUDGET
        if stage > _PILOT:
            left -= pilot
        if stage > _RUN:
            left -= n
        task = [("Target for your ±", f"{number(instrument.target)} or less"), ("Readings left", str(left))]
        if stage == _PILOT:
            advice = "A pilot leaves the instrument in one state, to show its noise and drift. It spends readings too."
            self.board.show({}, headline=task, above=as_html([advice]))
        elif stage == _RUN:
            s, figures = pilot_figures(instrument.pilot(pilot))
            expected = ("Expected from noise, if σ = s", f"± {number(math.sqrt(closed_form.variance(n, p, s)), 2)}")
            advice = "Choose N, and a first guess of p. You can change p after the run, but not N."
            self.board.show(figures, headline=[*task, expected], above=as_html([advice]))
        elif stage == _STATEMENT:
            readings = instrument.run(pilot, n)
            judged, run = record.judged(readings, p), scene.recorded_run(readings, p)
            figures = record.evidence(judged)
            del figures["fit"]
            figures["run"] = run, f"The line is the zero that order {p} fits. If p is enough, it follows the readings."
            advice = "Play your run, and choose p from the evidence. Then state η with its uncertainty."
            film = Film.of_readings(run, "run", lambda so_far: [task[0], *_estimates_so_far(so_far)])
            self.board.show(figures, headline=[task[0], *record.headline(judged)], above=as_html([advice]), film=film)
        else:
            self._show_finale(settings["seed"], instrument, Entry(pilot, n, p, *settings["stated"]))

    def _show_finale(self, seed: int, instrument: Instrument, entry: Entry) -> None:
        marks, is_covered = review(instrument, entry), entry.covers(instrument.signal)
        verdict = "holds" if is_covered else "misses"
        stated, truth = plus_minus(entry.signal, entry.uncertainty), f"η = {number(instrument.signal, 6)}"
        interval = rounded(entry.interval, entry.uncertainty, " to ")
        why = f"You stated {stated}, so your 95 % interval is {interval}."
        zero = instrument.zero[entry.pilot : entry.pilot + entry.n]
        run = scene.recorded_run(instrument.run(entry.pilot, entry.n), entry.p, zero)
        figures = class_figure(seed, entry) | truth_figure(instrument, run)
        self.board.show(
            figures | {"run": (run, "Play your run once more, now with the true zero in sight.")},
            lead=Lead(f"Your interval {verdict} the truth:", truth, why, is_bad=not is_covered),
            above=f'<div class="aba-marks">{"".join(map(_as_card, marks))}</div>',
            film=Film.of_readings(run, "run", lambda _: []),
        )
        outcome = (
            f"Instrument {seed}, N = {entry.n}, p = {entry.p}: η = {stated}. The 95 % interval, {interval}, "
            f"{verdict} the truth, {truth}. {' '.join(f'{mark.title}.' for mark in marks)}"
        )
        self.board.publish(partial(self.board.mark_done, CHALLENGE, outcome))
