"""Each lesson's live figure."""

from collections.abc import Callable
from typing import Any

from ipywidgets import Dropdown, FloatSlider, IntSlider

from .. import lessons
from ..checks import Progress
from .board import Panel
from .view import View, colour_dropdown

_CHART, _MATRIX = "lessons:ChartPlot", "lessons:MatrixPlot"


class LessonFigure(View):
    """Shows `compute(**controls)`."""

    _style_class = "aba-view aba-lesson"

    def __init__(self, compute: Callable[..., lessons.Figures], panels: dict[str, Panel], **controls: Any) -> None:
        self._compute = compute
        self._highest_order = controls["p"].max if "p" in controls else None
        super().__init__(panels, controls, list(controls.values()))
        self.start()

    def read(self) -> dict[str, Any]:
        if self._highest_order is not None:
            self.controls["p"].max = min(self._highest_order, self.controls["n"].value - 1)
        return super().read()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        self.board.show(self._compute(**settings))


def _sizes(n: int, longest: int, p: int, highest: int) -> dict[str, IntSlider]:
    return {
        "n": IntSlider(n, min=2, max=longest, description="N readings"),
        "p": IntSlider(p, min=0, max=highest, description="p order"),
    }


def patterns_figure() -> LessonFigure:
    return LessonFigure(
        lessons.patterns,
        {"pattern": Panel("Twelve readings, no noise", _CHART), "pattern-bias": Panel("Each pattern's bias", _CHART)},
        pattern=Dropdown(options=lessons.PATTERNS, description="Pattern"),
        slope=FloatSlider(0.6, min=-1, max=1, step=0.1, description="Drift a step"),
        curvature=FloatSlider(0, min=-0.06, max=0.06, step=0.01, description="Curvature"),
    )


def filter_figure() -> LessonFigure:
    panels = {
        "coefficients": Panel("The coefficients", _CHART),
        "response": Panel("The frequency response", _CHART),
        "matrix": Panel("The matrix A", _MATRIX),
        "covariance": Panel("The covariance C, for σ = 1", _MATRIX),
    }
    return LessonFigure(lessons.filtering, panels, **_sizes(12, 30, 2, 6))


def weights_figure() -> LessonFigure:
    panels = {"best": Panel("Two ways to average Y", _CHART), "inversion": Panel("The printed formula's error", _CHART)}
    return LessonFigure(lessons.best_weights, panels, **_sizes(15, 120, 2, 8))


def cost_figure() -> LessonFigure:
    panels = {"mirror": Panel("The symmetry of W", _CHART), "staircase": Panel("Cost against order", _CHART)}
    return LessonFigure(lessons.symmetry, panels, **_sizes(12, 40, 2, 10))


def assumptions_figure() -> LessonFigure:
    return LessonFigure(
        lessons.assumptions,
        {"colour": Panel("Noise that is not white", _CHART), "gaps": Panel("A lost reading and a pause", _CHART)},
        n=IntSlider(100, min=8, max=200, step=4, description="N readings"),
        colour=colour_dropdown("Noise", "1/f"),
        lost=IntSlider(10, min=0, max=20, description="Lose no."),
        pause=FloatSlider(0, min=0, max=10, step=0.5, description="Pause after 7"),
    )
