"""The lessons' tasks: for each, the few panels and sliders that it is about."""

from collections.abc import Callable
from functools import partial
from typing import Any

import traitlets
from ipywidgets import Checkbox, Dropdown

from ..plotting.base import Panel
from ..plotting.charts import ChartPlot, MatrixPlot
from ..plotting.cost import CostPlot, LinearCostPlot
from ..plotting.explore import RunPlot
from ..teaching import balance, captions, figures, filtering, record, scene, tasks, uncertainty
from ..teaching.settings import Settings
from ..validation import Progress
from .controls import Slider, colour_dropdown, length_slider, size_sliders
from .film import Film
from .game import WeightsGame
from .view import View

_HEIGHT = 240
_MATRICES = ("matrix", "covariance")  # the panels that hold no chart
NOISE_TITLES = {"trace": "The noise", "spectrum": "Its spectrum"}


class LessonFigure(View):
    """Shows those of the pictures from `compute(**controls)` that it has `panels` for."""

    _style_class = "aba-view aba-lesson"

    def __init__(self, compute: Callable[..., Any], panels: dict[str, Panel], **controls: Any) -> None:
        self._compute, self._names = compute, list(panels)
        super().__init__(panels, controls, list(controls.values()))
        self.start()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        shown = self._compute(**settings)
        self.board.show({name: shown[name] for name in self._names})


def charts(
    compute: Callable[..., Any], titles: dict[str, str], held: str = "", main: str = "", **controls: Any
) -> LessonFigure:
    """The panel that is `held` would give the answer away. The `main` one of two gets most of their room."""
    widths = {name: 680 if name == main else 360 for name in titles} if main else dict.fromkeys(titles, 520)
    plots: dict[str, Any] = {name: MatrixPlot if name in _MATRICES else ChartPlot for name in titles}
    panels = {name: Panel(titles[name], plots[name], (widths[name], _HEIGHT), is_held=name == held) for name in titles}
    return LessonFigure(compute, panels, **controls)


def _order(p: int, lowest: int, highest: int) -> Slider:
    return Slider("Order p", p, lowest, highest)


def _bend() -> Slider:
    return Slider("Bend", 0, 0, 0.1, 0.05)


def pattern_dropdown() -> Dropdown:
    return Dropdown(options=figures.PATTERNS, description="Pattern")


def gap_sliders(lost: int) -> dict[str, Any]:
    return {"lost": Slider("Lose no.", lost, 0, 20), "pause": Slider("Pause after 7", 0, 0, 10, 0.5)}


def swing_charts(compute: Callable[..., Any], **sizes: Any) -> LessonFigure:
    titles = {"swing": "A zero that swings", "response": "How much of each swing gets through"}
    return charts(compute, titles, **sizes, period=Slider("Period", filtering.SLOW_PERIOD, 2, 60, 0.5, knee=20))


def _every_step() -> LessonFigure:
    titles = {
        "window": "1. The window slides along the readings",
        "filtered": "2. Each place gives one value of Y",
        "shares": "3. The best mean of Y gives each reading a weight",
        "sum": "4. The sum is the estimate",
    }
    order, window = _order(2, 1, 4), Slider("Window at", 1, 1, filtering.STEP_READINGS - 1)
    traitlets.dlink((order, "value"), (window, "ceiling"), lambda p: filtering.STEP_READINGS - p)
    return charts(
        filtering.steps,
        titles,
        window=window,
        p=order,
        slope=Slider("Slope", 0.6, -1, 1, 0.1),
        bend=Slider("Bend", 0, -0.2, 0.2, 0.05),
        sigma=Slider("Noise σ", 0, 0, 1, 0.1),
    )


class _Figure1(View):
    _style_class = "aba-view aba-lesson"

    def __init__(self) -> None:
        panel = Panel("The cost against N", CostPlot, (1052, 300), other=("Linear axes", LinearCostPlot))
        controls = size_sliders(20, 30, 3, 4, lowest=(3, 2))
        super().__init__({"figure-1": panel}, controls, list(controls.values()))
        self.start()

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        with self.editing():
            self.controls["n"].value, self.controls["p"].value = key
        self.refresh()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        costs = scene.costs(Settings(**settings))
        self.board.show({"figure-1": (costs, captions.costs(costs))})


class _Experiment(View):
    """The bench and its readings, with nothing else."""

    _style_class = "aba-view aba-lesson aba-experiment"

    def __init__(self) -> None:
        panel = Panel("The readings", RunPlot, (600, 210), has_bench=True, has_headline=True)
        controls = {"slope": Slider("Slope", -0.4, -1, 1, 0.1), "sigma": Slider("Noise σ", 0.1, 0, 1, 0.05)}
        super().__init__({"experiment": panel}, controls, list(controls.values()))
        self.start()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        s = Settings(drift=(8, settings["slope"]), drift_per="reading", sigma=settings["sigma"])
        run = scene.run(s)
        caption = "Apart from noise, A lies above the zero and B below it. That distance is the number that we want."
        film = Film.of_readings(run, "experiment", partial(captions.headline, s))
        self.board.show({"experiment": (run, caption)}, headline=film.headline(run), film=film)


TASKS: dict[str, Callable[[], View]] = {
    "the experiment": _Experiment,
    "1.1": lambda: charts(
        partial(figures.patterns, curvature=0),
        {"pattern": "Twelve readings without noise", "estimate": "Their plain average"},
        main="pattern",
        slope=Slider("Slope", 0, 0, 0.6, 0.1),
        pattern=pattern_dropdown(),
    ),
    "1.2": lambda: charts(
        partial(figures.patterns, pattern="ABBA", slope=0),
        {"pattern": "Three blocks of ABBA", "block-bias": "The bias of each pattern"},
        curvature=Slider("Bend", 0, 0, 0.05, 0.01),
    ),
    "1.3": lambda: charts(
        tasks.longer_run,
        {"histogram": "The plain average over many runs"},
        held="histogram",
        n=Slider("Readings N", 12, 4, 200, 2),
    ),
    "2.1": lambda: charts(
        partial(filtering.steps, p=2, slope=1, bend=0, sigma=0, signal=3, offset=6),
        {"window": "The window slides along the readings", "filtered": "Its results, Y"},
        main="window",
        window=Slider("Window at", 1, 1, filtering.STEP_READINGS - 2),
    ),
    "2.2": lambda: charts(tasks.mean_of_y, {"zigzag": "The filtered values"}, p=_order(2, 1, 3), bend=_bend()),
    "2.3": lambda: charts(
        filtering.clouds,
        {"readings-cloud": "The noise in two readings", "filtered-cloud": "The noise in two values of Y"},
        p=_order(0, 0, 4),
        apart=Slider("Apart by", 1, 1, 5),
    ),
    "mean of Y": lambda: charts(
        tasks.mean_of_y,
        {"mean": "The filtered values and their best mean", "mean-weights": "The weight of each value"},
        p=_order(2, 1, 3),
        bend=_bend(),
    ),
    "2.4": lambda: swing_charts(partial(filtering.swing, n=30), p=_order(3, 1, 6)),
    "3.1": WeightsGame,
    "3.2": lambda: charts(
        tasks.each_term,
        {"zero": "The drifting zero", "terms": "The bias from each part of it"},
        slope=Slider("Slope", 2, 0, 4, 0.5),
        bend=Slider("Bend", 1, 0, 3, 0.5),
        p=_order(2, 2, 3),
        n=Slider("Readings N", 5, 5, 6),
    ),
    "3.3": lambda: charts(
        uncertainty.the_fit,
        {"fit-lines": "The readings and their fit", "left-over": "The residuals"},
        main="fit-lines",
        n=Slider("Readings N", 12, 3, uncertainty.MOST_READINGS),
        sigma=Slider("Noise σ", 0.5, 0.1, 0.7, 0.1),
    ),
    "3.4": lambda: charts(
        uncertainty.intervals,
        {"intervals": "Run after run, each with its bar"},
        runs=Slider("Runs", 1, 1, uncertainty.MOST_RUNS),
        bar=Dropdown(options=[(label, key) for key, label in uncertainty.BARS.items()], description="Each bar is"),
        n=Slider("Readings N", 12, 5, uncertainty.MOST_READINGS),
    ),
    "4.1": lambda: charts(
        tasks.one_more_reading,
        {"cost-so-far": "The cost", "uncertainty": "The uncertainty"},
        n=Slider("Readings N", 8, 4, 16),
    ),
    "Figure 1": _Figure1,
    "4.2": lambda: charts(tasks.one_more_order, {"staircase": "The cost against the order"}, p=_order(3, 1, 8)),
    "5.1": lambda: charts(
        tasks.quieter,
        {"bending": "One run", "histogram": "The estimate over many runs"},
        sigma=Slider("Noise σ", 0.2, 0.02, 0.2, 0.02),
        p=_order(2, 2, 3),
    ),
    "5.2": lambda: charts(
        tasks.choice_of_order,
        {"what-is-left": "The residuals", "by-order": "The result at each order"},
        name=Dropdown(options=[(f"no. {k}", name) for k, name in enumerate(record.RECORDS, 1)], description="Record"),
        p=_order(2, 1, 6),
    ),
    "kinds of noise": lambda: charts(tasks.kinds_of_noise, NOISE_TITLES, colour=colour_dropdown("Noise")),
    "5.3": lambda: charts(
        tasks.stated_and_true,
        {"stated": "The true and the stated uncertainty"},
        colour=colour_dropdown("Noise"),
        n=Slider("Readings N", 100, 8, tasks.LONGEST_NOISE, 4),
    ),
    "5.4": lambda: charts(
        figures.gaps,
        {"labels": "The labels that a bare list gets", "gaps": "Three ways to analyse it"},
        main="labels",
        **gap_sliders(0),
    ),
    "6.1": lambda: charts(
        balance.for_a_target, {"target": "The error against N"}, target=Slider("Target in µg", 1, 0.5, 2, 0.1)
    ),
    "why that order": lambda: charts(balance.each_order, {"orders": "The error at each order"}, p=_order(5, 3, 8)),
    "6.2": lambda: charts(
        balance.in_step,
        {"in-step": "The swing, and when it is read"},
        n=length_slider("Readings N", 26, 14, 100),
        p=_order(5, 1, 8),
        interval=Slider("Seconds", 60, 60, 130, 5),
    ),
    "pilot": lambda: charts(
        balance.from_a_pilot,
        {"allan": "The pilot's Allan deviation", "visits": "The error against the length of a visit"},
        skip=Slider("Settling", 0, 0, 5),
    ),
    "7.1": lambda: charts(
        partial(balance.weighing, with_temperature=False, p=3, limits=(-35, 85)),
        {"leftover": "The residuals"},
        without_row=Checkbox(description=f"Leave out row {balance.DOOR_SLAM}", indent=False),
    ),
    "7.2": lambda: charts(
        partial(balance.weighing, without_row=True, limits=(-25, 25)),
        {"leftover": "The residuals", "temperature": "What else was logged"},
        held="temperature",
        p=_order(3, 3, 5),
        with_temperature=Checkbox(description="Fit the temperature too", indent=False, _dom_classes=["aba-held"]),
    ),
}
# The larger figures of the optional folds, which have no question.
OPTIONAL: dict[str, Callable[[], View]] = {
    "every step": _every_step,
    "the matrices": lambda: charts(
        filtering.filtering,
        {
            "coefficients": "The coefficients",
            "response": "The response to each frequency",
            "matrix": "The filter as a matrix, H",
            "covariance": "The covariance K of Y, for σ = 1",
        },
        **size_sliders(12, 30, 2, 6),
    ),
    "the best weights": lambda: charts(
        figures.best_weights,
        {"best": "Two ways to average Y", "inversion": "The printed formula's error"},
        **size_sliders(15, 120, 2, 8),
    ),
    "the weights of Y": lambda: charts(
        figures.symmetry,
        {"mirror": "W, the best weights for Y", "staircase": "Cost against order"},
        **size_sliders(12, 40, 2, 10),
    ),
}
