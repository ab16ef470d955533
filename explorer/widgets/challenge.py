"""The closing challenge: a pilot, a run, a statement, and then the truth. No step can be taken back."""

import math
import secrets
from typing import Any

import ipywidgets

from .. import closed_form, validation
from ..plotting.base import Panel
from ..plotting.charts import ChartPlot
from ..plotting.explore import RunPlot
from ..teaching import record, scene
from ..teaching.course import CHALLENGE
from ..teaching.instrument import BUDGET, SHORTEST_RUN, Attempt, Instrument, pilot_figures, review, truth_figure
from ..validation import Progress, parse_number
from ..wording.audience import Words
from ..wording.document import as_html
from ..wording.text import number, plus_minus
from .controls import Slider, group, text
from .film import Film
from .form import control_for
from .record import PANELS, order_slider
from .view import View

MAX_SEED = 99_999
_PANELS = {
    "pilot": Panel("The pilot", ChartPlot, (1052, 240)),
    "run": Panel("Your run", RunPlot, (820, 230), has_bench=True),
    "truth": Panel("The truth", ChartPlot, (1052, 190)),
    **{name: panel for name, panel in PANELS.items() if name != "fit"},
}
_FIELDS = {
    "signal": Words("η =", "half of A − B", placeholder="your value"),
    "uncertainty": Words("±", "one standard uncertainty", placeholder="its uncertainty"),
}
_PILOT, _RUN, _STATEMENT, _REVIEW = range(4)


def _estimates_so_far(run: scene.Run) -> list[tuple[str, str]]:
    """The headline while the run plays."""
    plain = "…" if math.isnan(run.plain) else number(run.plain)
    filtered = plus_minus(run.filtered, run.uncertainty) if run.uncertainty > 0 else "…"
    return [(f"η at p = {run.p}", filtered), ("Plain average", plain), ("Readings taken", str(run.taken))]


class Challenge(View):
    """The same `seed` is the same instrument for everyone. The noise is drawn afresh, unless `student` fixes it."""

    _style_class = "aba-view aba-lesson aba-staged"

    def __init__(self, seed: int = 1, student: int | None = None) -> None:
        self._student = secrets.randbits(32) if student is None else validation.whole("student", student, 0)
        self._stage = _PILOT
        self._stated = (math.nan, math.nan)
        c = {
            "seed": Slider("Instrument", validation.whole("seed", seed, 1, MAX_SEED), 1, 30, limits=[1, MAX_SEED]),
            "pilot": Slider("Readings", 20, 8, 60),
            "n": Slider("Readings N", SHORTEST_RUN, SHORTEST_RUN, BUDGET),
            "p": order_slider(),
        }
        self._fields = {name: control_for(words, is_switch=False) for name, words in _FIELDS.items()}
        for name, box in self._fields.items():
            box.continuous_update = True
            box.add_class(f"aba-control-{name}")
        own = ipywidgets.Button(description="An instrument of my own")
        own.on_click(lambda _: setattr(c["seed"], "value", 1 + secrets.randbelow(MAX_SEED)))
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
        button = ipywidgets.Button(description=action, button_style="success")
        button.on_click(lambda _: self._advance(stage))
        return group(text(f"{stage + 1}. {title}", "aba-heading"), *controls, ipywidgets.HBox([button]))

    def _restart(self, _: object) -> None:
        self._stage = _PILOT
        self.notify("")
        with self.editing():
            self.controls["n"].value = SHORTEST_RUN
            self.controls["p"].value = 1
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
        if self._stage == _REVIEW:
            self.board.mark_done(CHALLENGE)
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
        task = [
            ("Target for your ±", f"{number(instrument.target)} or less"),
            ("Readings left", str(left)),
        ]
        if stage == _PILOT:
            advice = "A pilot leaves the instrument in one state, to show its noise and drift. It spends readings too."
            self.board.show({}, headline=task, above=as_html([advice]))
        elif stage == _RUN:
            s, figures = pilot_figures(instrument.pilot(pilot))
            expected = ("Expected from noise, if σ = s", f"± {number(math.sqrt(closed_form.variance(n, p, s)), 2)}")
            advice = "Choose N, and a first guess of p. You can change p after the run, but not N."
            self.board.show(figures, headline=[*task, expected], above=as_html([advice]))
        else:
            readings = instrument.run(pilot, n)
            judged = record.judged(readings, p)
            figures = record.evidence(judged)
            del figures["fit"]
            run = scene.recorded_run(readings, p, instrument.zero[pilot : pilot + n] if stage == _REVIEW else None)
            figures["run"] = (
                run,
                f"The line is the zero that order {p} fits. If that is enough, it follows the readings.",
            )
            headline = [task[0], *record.headline(judged)]
            remarks: list[Any] = ["Play your run, and choose p from the evidence. Then state η with its uncertainty."]
            if stage == _REVIEW:
                attempt = Attempt(pilot, n, p, *settings["stated"])
                figures = truth_figure(instrument, attempt) | figures
                remarks = list(review(instrument, attempt))
                headline = [
                    ("The true η", number(instrument.signal, 6)),
                    ("You stated", plus_minus(*settings["stated"])),
                ]
            film = Film.of_readings(run, "run", lambda so_far: [headline[0], *_estimates_so_far(so_far)])
            self.board.show(figures, headline=headline, above=as_html(remarks), film=film)
