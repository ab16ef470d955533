"""The explorer view: sliders, a strip of readings and the method's four pictures."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ..estimator import weights
from ..plotting.base import Panel
from ..plotting.cost import CostPlot
from ..plotting.explore import LeaksPlot, RunPlot, WeightsPlot
from ..plotting.scatter import ScatterPlot
from ..teaching import captions, scene
from ..teaching.settings import MAX_DEGREE, MAX_ORDER, MAX_READINGS, PRESETS, Settings
from ..validation import Progress
from ..wording.text import number, order_phrase, polynomial, power, subscript
from .board import STATIC
from .view import View, colour_dropdown, group, size_sliders, text

PANELS = {
    "readings": Panel("Simulated readings over their drifting zero", RunPlot, (1052, 84)),
    "weights": Panel("1. Weights: what each reading counts for", WeightsPlot, table=captions.weights_table),
    "bias": Panel("2. Bias: what cancels and what leaks", LeaksPlot),
    "variance": Panel("3. Variance: Monte Carlo against the formula", ScatterPlot),
    "cost": Panel("4. Cost: the price of the filter (the paper's Figure 1)", CostPlot),
}
_TRIALS = (100, 1_000, 10_000, 100_000, 1_000_000)
_QUICK_TRIALS = 20_000
_DRIFT = [f"a{k}" for k in range(MAX_DEGREE + 1)]
_REACH = {"signal": 5, "sigma": 2, **dict.fromkeys(_DRIFT, 20)}
_STEP = {"signal": 0.1, "sigma": 0.01, **dict.fromkeys(_DRIFT, 0.5)}
_FINE_STEP = 0.001
_CUSTOM = "Your own settings"


class _ShareLink(anywidget.AnyWidget):
    _esm = (STATIC / "share.js").read_text(encoding="utf-8")
    query = traitlets.Unicode().tag(sync=True)


def _controls() -> dict[str, Any]:
    amplitude = partial(ipywidgets.FloatSlider, readout_format=".4")
    return {
        **size_sliders(2, MAX_READINGS, 0, MAX_ORDER),
        "signal": amplitude(description="η signal"),
        **{
            name: amplitude(description=f"a{subscript(k)} " + (f"· {power('x', k)}" if k else "offset"))
            for k, name in enumerate(_DRIFT)
        },
        "sigma": amplitude(description="σ noise"),
        "noise": colour_dropdown("Colour"),
        "trials": ipywidgets.Dropdown(description="Trials"),
    }


class ExplorerView(View):
    """The explorer. `ExplorerView(n=9, p=2)` is short for `ExplorerView(Settings(n=9, p=2))`.

    Assign to `.settings` to move the controls. Reset returns to `.home`. `message` is shown above the view.
    """

    def __init__(self, settings: Settings | None = None, *, message: str = "", **changes: Any) -> None:
        self.home = self._settings = replace(settings or Settings(), **changes)
        self._kept: dict[str, tuple[object, Any]] = {}
        self._preset = ipywidgets.Dropdown(
            options=[*PRESETS, _CUSTOM], description="Preset", _dom_classes=["aba-control-preset"]
        )
        self._order, self._units = text("", "aba-hint"), text("", "aba-hint")
        self._formula = text("", "aba-formula")
        self._link = _ShareLink()
        new_noise, reset = ipywidgets.Button(description="New noise"), ipywidgets.Button(description="Reset")
        c = _controls()
        layout = [
            group(
                self._preset,
                text("Experiment", "aba-heading"),
                c["n"],
                c["p"],
                self._order,
                c["signal"],
                self._units,
            ),
            group(
                text("Drift, as x runs from 0 to 1", "aba-heading"),
                *(c[name] for name in _DRIFT),
                self._formula,
            ),
            group(
                text("Noise", "aba-heading"),
                c["sigma"],
                c["noise"],
                c["trials"],
                ipywidgets.HBox([new_noise, reset]),
                self._link,
            ),
        ]
        super().__init__(PANELS, c, layout)
        self.notify(message)
        self._preset.observe(self._choose_preset, "value")
        new_noise.on_click(lambda _: self._change(replace(self._settings, seed=(self._settings.seed + 1) % 2**32)))
        reset.on_click(lambda _: self._change(self.home))
        self._link.on_msg(lambda _, message, __: self._open_link(message["query"]))
        self._set_controls(self.home)
        self.start()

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

    def _open_link(self, query: str) -> None:
        try:
            self._change(Settings.from_query(query))
        except ValueError as error:
            self.notify(f"That link could not be read, so nothing has changed. {error}")
        else:
            self.notify("")

    def _choose_preset(self, change: Any) -> None:
        if not self.is_editing and change.new in PRESETS:
            self._change(PRESETS[change.new])

    def _set_controls(self, settings: Settings) -> None:
        self._settings, c = settings, self.controls
        self._unit = settings.unit
        with self.editing():
            c["n"].value = settings.n
            c["p"].value, c["noise"].value = settings.p, settings.noise
            c["trials"].options = [(f"{count:,}", count) for count in sorted({*_TRIALS, settings.trials})]
            c["trials"].value = settings.trials
            for name, value in _amplitudes(settings).items():
                position = value / self._unit
                reach = _REACH[name] if abs(position) <= _REACH[name] else math.ceil(2 * abs(position))
                # The browser snaps a slider to its steps, so a value between them needs finer ones.
                is_on_step = abs(math.remainder(position, _STEP[name])) < 1e-9
                with c[name].hold_sync():
                    c[name].step = _STEP[name] if is_on_step else _FINE_STEP
                    c[name].max = reach
                    c[name].min, c[name].value = (0 if name == "sigma" else -reach), position
        self._units.value = "" if self._unit == 1 else f"η, σ and the drift are set in units of {number(self._unit)}."

    def _amplitude(self, name: str) -> float:
        position, value = self.controls[name].value, _amplitudes(self._settings)[name]
        if abs(position - value / self._unit) <= 0.51 * _FINE_STEP:
            return value  # untouched: keep every digit that the link or the caller gave
        return float(f"{position * self._unit:.12g}") if abs(position * self._unit) >= 1e-100 else 0.0

    def read(self) -> Settings:
        c = self.controls
        self._settings = settings = replace(
            self._settings,
            **{name: c[name].value for name in ("n", "p", "noise", "trials")},
            signal=self._amplitude("signal"),
            sigma=self._amplitude("sigma"),
            drift=tuple(map(self._amplitude, _DRIFT)),
        )
        names = (name for name, preset in PRESETS.items() if replace(settings, seed=preset.seed) == preset)
        self._preset.value = next(names, _CUSTOM)
        self._order.value = order_phrase(settings.p)
        self._formula.value = escape(f"z(x) = {polynomial(settings.drift)}")
        return settings

    def _keep(self, name: str, key: object, compute: Callable[[], Any]) -> Any:
        """The same object for as long as `key` holds, which tells the board not to draw it again."""
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = key, compute()
        return self._kept[name][1]

    def draw(self, settings: Settings, progress: Progress) -> None:
        s = settings
        run = self._keep("run", replace(s, trials=100), lambda: scene.run(s))
        v = self._keep("weights", (s.n, s.p), lambda: weights(s.n, s.p))
        leaks = self._keep("leaks", (s.n, s.p, s.drift), lambda: scene.leaks(s))
        costs = self._keep("costs", (s.n, s.p), lambda: scene.costs(s))
        results = {
            "readings": (run, captions.READINGS),
            "weights": (v, captions.weights(s, v)),
            "bias": (leaks, captions.leaks(s, leaks)),
            "cost": (costs, captions.costs(costs)),
        }
        show = partial(self.board.show, headline=captions.headline(s, run), note=captions.settings_note(s))
        if s.trials > _QUICK_TRIALS:
            show(results)
            self._link.query = s.to_query()
        scatter = self._keep("scatter", s, lambda: scene.scatter(s, progress))
        show(results | {"variance": (scatter, captions.scatter(s, scatter))})
        self._link.query = s.to_query()  # last, so that it does not hold up the pictures


def _amplitudes(settings: Settings) -> dict[str, float]:
    return {
        "signal": settings.signal,
        "sigma": settings.sigma,
        **dict(zip(_DRIFT, settings.drift, strict=True)),
    }
