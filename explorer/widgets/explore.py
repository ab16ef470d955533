"""The explorer view: sliders, the experiment with its readings and its result, and the method's four panels."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from .. import validation
from ..plotting.charts import ChartPlot, GridPlot
from ..plotting.cost import CostPlot, LinearCostPlot
from ..plotting.explore import EditableRunPlot, WeightsPlot
from ..plotting.plot import Panel
from ..plotting.scatter import HistogramPlot, VariancePlot
from ..plotting.tables import ChecksPlot
from ..teaching import captions, cost_bands, drift_bias, many_runs, pictures, scene
from ..teaching.examples import EXAMPLES, PRESETS
from ..teaching.settings import DRIFT_PER, LARGEST, MAX_DEGREE, MAX_ORDER, MAX_READINGS, SHAPES, Settings, highest_order
from ..validation import Progress
from ..wording.text import term_name
from .controls import Fold, ShareLink, Slider, button, colour_dropdown, group, length_slider, size_sliders, text
from .film import Film
from .view import View


class _SmallChartPlot(ChartPlot):
    margins = WeightsPlot.margins[0] + 12, *WeightsPlot.margins[1:]


PANELS = {
    "readings": Panel("The readings", EditableRunPlot, (490, 236), has_bench=True),
    "result": Panel("The result: η, half of A − B", HistogramPlot, (360, 192), has_headline=True),
    "weights": Panel("1. Each reading’s weight", WeightsPlot, (265, 200), table=captions.weights_table),
    "bias": Panel("2. Which drifts cancel", ChecksPlot, (265, 200)),
    "cancelling": Panel("The chosen row, reading by reading", GridPlot, (640, 360), detail_of="bias"),
    "variance": Panel("3. The result’s variance", _SmallChartPlot, (265, 200)),
    "ratio": Panel("The same, divided by σ²/N", VariancePlot, (400, 200), detail_of="variance"),
    "cost": Panel("4. The cost in extra noise", CostPlot, (265, 200), other=("Linear axes", LinearCostPlot)),
}
_MAIN_PANELS = [name for name, panel in PANELS.items() if not panel.detail_of]
_TRIALS = (100, 1_000, 10_000, 100_000, 1_000_000)
_QUICK_TRIALS = 20_000  # with more simulated runs, the other panels are shown without waiting for them
_DRIFT = [f"a{k}" for k in range(MAX_DEGREE + 1)]
# The end of each amplitude's track and its step, in the settings' unit.
_TRACKS = {"signal": (5, 0.1), "sigma": (2, 0.01), **dict.fromkeys([*_DRIFT, *SHAPES], (20, 0.5))}
_CUSTOM = "Your own settings"


def _controls() -> dict[str, Any]:
    def amplitude(label: str, lowest: float = -LARGEST) -> Slider:
        return Slider(label, 0, 0, 1, 0.1, limits=[lowest, LARGEST])

    terms = [term_name(k).capitalize() for k in range(len(_DRIFT))]
    return {
        **size_sliders(2, MAX_READINGS, 0, MAX_ORDER),
        "signal": amplitude("Signal η"),
        "drift_per": ipywidgets.Dropdown(options=[(f"per {per}", per) for per in DRIFT_PER], description="Drift is"),
        **dict(zip(_DRIFT, map(amplitude, terms), strict=True)),
        "warmup": amplitude("Warm-up"),
        "warmup_time": Slider("It fades in", 5, 0.5, 50, 0.5, limits=[0.01, 1e6]),
        "cycle": amplitude("Cycle"),
        "cycle_time": Slider("Its period", 20, 2, 100, 0.5, limits=[0.01, 1e6], knee=20),
        "step": amplitude("Sudden step"),
        "step_time": length_slider("It comes after", 5, 1, MAX_READINGS - 1),
        "sigma": amplitude("Noise σ", 0),
        "noise": colour_dropdown("Noise is"),
        "trials": ipywidgets.Dropdown(description="Runs"),
    }


def _arranged(first: Sequence[str], highlight: str | None) -> dict[str, Panel]:
    """The panels, with those in `first` leading in a row of their own."""
    panels = {name: replace(PANELS[name], size=(1060 // len(first), 290)) for name in first}
    panels |= {name: panel for name, panel in PANELS.items() if name not in first}
    if highlight is not None:
        name = validation.one_of("highlight", highlight, _MAIN_PANELS)
        panels[name] = replace(panels[name], classes="aba-highlight")
    return panels


def _control_values(s: Settings) -> dict[str, Any]:
    shapes = {name + part: getattr(s, name)[i] for name in SHAPES for i, part in enumerate(("", "_time"))}
    named = {name: getattr(s, name) for name in ("n", "p", "signal", "drift_per", "sigma", "noise", "trials")}
    return named | dict(zip(_DRIFT, s.drift, strict=True)) | shapes


class ExplorerView(View):
    """The explorer. `ExplorerView(n=9, p=2)` is short for `ExplorerView(Settings(n=9, p=2))`.

    Assign to `.settings` to move the controls. Reset returns to `.home`. `message` is shown above the view.
    `focus` names panels to show first and largest, and controls to show beside N and p; the others are folded away.
    `highlight` names a panel to draw the eye to, in its usual place.

    >>> ExplorerView(n=9, p=2).settings.n
    9
    """

    _style_class = "aba-view aba-explorer aba-one-screen"

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        message: str = "",
        focus: Sequence[str] = (),
        highlight: str | None = None,
        **changes: Any,
    ) -> None:
        if settings is None:
            settings = Settings()
        self.home = self._settings = replace(settings, **changes)
        self._row: int | str = drift_bias.OWN  # of the bias panel
        self._example_note = text("", "aba-hint", "aba-order")
        self._kept: dict[str, tuple[object, Any]] = {}
        self._preset = ipywidgets.Dropdown(options=[*PRESETS, _CUSTOM], description="Example")
        self._preset.add_class("aba-control-preset")
        self._notes = {
            captions.order_note: text("", "aba-hint", "aba-order"),
            captions.drift_note: text("", "aba-hint"),
            captions.noise_note: text("", "aba-hint"),
        }
        self._link = ShareLink(lambda query: self._change(Settings.from_query(query)), self.notify)
        c = _controls()
        if unknown := set(focus) - {*_MAIN_PANELS, *c}:
            raise ValueError(
                f"focus cannot name {', '.join(sorted(unknown))}. It takes: {', '.join([*_MAIN_PANELS, *c])}."
            )
        panels = _arranged([name for name in focus if name in PANELS], highlight)
        super().__init__(panels, c, self._layout(c, focus))
        self.board.observe(self._show_or_drop_detail, "enlarged")
        self.notify(message)
        self._preset.observe(self._choose_preset, "value")
        self._set_controls(self.home)
        self.start()

    def _layout(self, c: dict[str, Any], focus: Sequence[str]) -> list[ipywidgets.Widget]:
        """The column of controls. With a `focus`, all but N, p and those that it names are in one fold."""
        order_note, drift_note, noise_note = self._notes.values()
        new_noise = button("New noise", lambda: self._edit(seed=(self._settings.seed + 1) % 2**32))
        reset = button("Reset", lambda: self._change(self.home))

        def others(*names: str) -> list[Any]:
            return [c[name] for name in names if name not in focus]

        shapes = others(*(name + part for name in SHAPES for part in ("", "_time")))
        hint = text("These three have a size, and a time that is counted in readings.", "aba-hint")
        self._fold = Fold(
            "More settings",
            *others("signal", "noise"),
            noise_note,
            *others("trials", "drift_per", "a0", *_DRIFT[3:]),
            drift_note,
            hint,
            *shapes,
        )
        drift = group(text("The drift and the noise", "aba-heading"), *others("a1", "a2"))
        layout = [drift, group(*others("sigma"), self._preset, self._example_note), self._fold]
        if focus:
            chosen = [c[name] for name in focus if name in c.keys() - {"n", "p"}]
            layout = [group(*chosen), Fold("All other controls", *layout)]
        layout[0].add_class("aba-second")  # on a phone it stays in view, as the first does
        return [
            group(text("The method", "aba-heading"), c["n"], c["p"], order_note, classes="aba-first"),
            *layout[:-1],
            group(ipywidgets.HBox([new_noise, reset]), self._link),
            layout[-1],  # the fold comes last, so that opening it moves nothing else
        ]

    @property
    def settings(self) -> Settings:
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._change(settings)
        self.board.wait()

    def _change(self, settings: Settings) -> None:
        self._set_controls(settings)
        self.refresh()

    def _edit(self, **changes: Any) -> None:
        """Change settings that have no control. `read` lowers p if they leave too few readings for it."""
        self._settings = replace(self._settings, p=0, **changes)
        self.refresh()

    def _show_or_drop_detail(self, change: Any) -> None:
        if {change.old, change.new} & {panel.detail_of for panel in PANELS.values() if panel.detail_of}:
            self.refresh()

    def _choose_preset(self, change: Any) -> None:
        if not self.is_editing and change.new in PRESETS:
            self._change(PRESETS[change.new])

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        """Chooses N and p or a row of the bias table, or else moves, restores or loses a reading."""
        s = self._settings
        if panel == "cost":
            self.fill(dict(zip(("n", "p"), key, strict=True)))
            self.refresh()
        elif panel == "bias":
            self._row, self.board.enlarged = key, "bias"
            self.refresh()
        elif value is not None and key <= s.n:
            run = scene.run(s)
            amount = float(f"{value - run.readings[key - 1] + run.offsets[key - 1]:.3g}")
            self._edit(outliers=(*s.outliers, (key, amount)))
        elif key in s.lost or key in dict(s.outliers):
            self._edit(lost=tuple(set(s.lost) - {key}), outliers=(*s.outliers, (key, 0)))
        elif highest_order(s.n, (*s.lost, key)) < 0:
            self.board.tell(panel, f"Reading {key} is the last of its state, so it cannot be lost.")
        else:
            self._edit(lost=(*s.lost, key))

    def _set_tracks(self, settings: Settings) -> None:
        """Scales each amplitude's slider to the unit of the settings."""
        for name, (end, step) in _TRACKS.items():
            unit = settings.unit
            if name in _DRIFT and settings.drift_per == "reading":
                unit /= 10 ** _DRIFT.index(name)
            slider = self.controls[name]
            with slider.hold_sync():
                if name == "a1":
                    slider.description = f"Slope, per {settings.drift_per}"
                slider.max, slider.step = (float(f"{value * unit:.12g}") for value in (end, step))
                slider.min = 0 if name == "sigma" else -slider.max

    def _set_controls(self, settings: Settings) -> None:
        self._settings = settings
        values = _control_values(settings)
        with self.editing():
            self.controls["trials"].options = [(f"{count:,}", count) for count in sorted({*_TRIALS, settings.trials})]
            self._set_tracks(settings)
            self.fill(values)
        if settings.noise != "white" or any(values[name] for name in (*_DRIFT[3:], *SHAPES)):
            self._fold.button.expanded = True

    def read(self) -> Settings:
        drift_per = self.controls["drift_per"].value
        if drift_per != self._settings.drift_per:
            wanted = self.controls["p"].value
            self._set_controls(self._settings.with_drift_per(drift_per))
            self.controls["p"].value = wanted
        n = self.controls["n"].value
        lost = self._settings.lost
        if highest_order(n, lost) < 0:  # so short a run can spare none
            lost = tuple(number for number in lost if number > n)
        self.controls["p"].ceiling = highest_order(n, lost)
        values = super().read()
        drift = tuple(values.pop(name) for name in _DRIFT)
        shapes: dict[str, Any] = {name: (values.pop(name), values.pop(f"{name}_time")) for name in SHAPES}
        self._settings = settings = replace(self._settings, **values, **shapes, drift=drift, lost=lost)
        return settings

    def annotate(self, settings: Settings) -> None:
        names = (name for name, preset in PRESETS.items() if vars(settings) | {"seed": preset.seed} == vars(preset))
        self._preset.value = next(names, _CUSTOM)
        _, sentence = EXAMPLES.get(self._preset.value, (None, ""))
        self._example_note.say(sentence)
        for write, note in self._notes.items():
            note.say(write(settings))
        self._link.query = settings.to_query()

    def _keep(self, name: str, key: object, compute: Callable[[], Any]) -> Any:
        """Caches `compute()` while `key` is unchanged. The board does not redraw a result that is the same object."""
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = key, compute()
        return self._kept[name][1]

    def draw(self, settings: Settings, progress: Progress) -> None:
        s = settings
        v = scene.weights(s)
        run = self._keep("run", vars(s) | {"trials": 0}, lambda: scene.run(s))
        of_drift = vars(s) | dict.fromkeys(("signal", "sigma", "seed"))
        leaks = self._keep("leaks", (of_drift, drift_bias.bias_matters(s)), lambda: drift_bias.leaks(s))
        costs = self._keep("costs", (s.n, s.p, s.lost), lambda: cost_bands.costs(s))
        results: dict[str, tuple[Any, str]] = {
            "readings": (run, captions.readings(s)),
            "weights": (v, captions.weights(s, v)),
            "bias": (leaks, captions.leaks(s, leaks)),
            "cost": (costs, captions.costs(costs, s.noise)),
        }
        if self.board.enlarged == "bias":
            row = self._row
            if (row == drift_bias.OWN and not leaks.has_drift) or (isinstance(row, int) and row >= len(leaks.filtered)):
                row = 1  # the chosen row has gone from the table, so the slope's stands in
            results["bias"] = replace(leaks, chosen=row), captions.leaks(s, leaks)
            results["cancelling"] = pictures.cancelling(s, row)
        briefs = {
            "readings": captions.readings_brief(s),
            "weights": captions.WEIGHTS_BRIEF,
            "bias": captions.LEAKS_BRIEF,
            "cost": captions.costs_brief(costs, s.noise),
        }
        headline = partial(captions.headline, s)
        show = partial(
            self.board.show,
            headline=headline(run),
            note=captions.settings_note(s),
            hints={
                "readings": captions.readings_hint(s),
                "bias": "Click a row to see it added up.",
                "cost": captions.COST_HINT,
            },
        )
        if s.trials > _QUICK_TRIALS:
            show(results, briefs=briefs, film=Film.of_readings(run, "readings", headline))
        scatter = self._keep("scatter", s, lambda: many_runs.scatter(s, progress))
        results["result"] = (scatter, run), captions.result(s, scatter)
        own = scatter.variance / s.sigma**2 if scatter.has_noise else 0.0
        falling = self._keep("falling", (s.n, s.p, s.lost, round(own, 9)), lambda: pictures.falling_variance(s, own))
        results["variance"] = falling, captions.scatter(s, scatter)
        if self.board.enlarged == "variance":
            results |= {"variance": (falling, captions.falling(s)), "ratio": (scatter, captions.scatter(s, scatter))}
        briefs |= {"result": captions.verdict(s, leaks), "variance": captions.falling_brief(s, scatter)}

        def playing(so_far: scene.SimulatedRun) -> dict[str, tuple[Any, str]]:
            outcome = (scatter, so_far), captions.result_so_far(so_far)
            return {"readings": (so_far, captions.FITTED_SO_FAR), "result": outcome}

        show(results, briefs=briefs, film=Film(run, playing, headline))
