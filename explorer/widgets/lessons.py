"""Each lesson's live figure."""

from collections.abc import Callable
from typing import Any

from ipywidgets import Dropdown

from ..plotting.base import Panel
from ..plotting.charts import ChartPlot, MatrixPlot
from ..teaching import figures
from ..validation import Progress
from .controls import Slider, colour_dropdown, size_sliders
from .view import View


class LessonFigure(View):
    """Shows `compute(**controls)`."""

    _style_class = "aba-view aba-lesson"

    def __init__(self, compute: Callable[..., figures.Figures], panels: dict[str, Panel], **controls: Any) -> None:
        self._compute = compute
        super().__init__(panels, controls, list(controls.values()))
        self.start()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        self.board.show(self._compute(**settings))


def patterns_figure() -> LessonFigure:
    return LessonFigure(
        figures.patterns,
        {
            "pattern": Panel("Twelve readings, no noise", ChartPlot),
            "pattern-bias": Panel("Each pattern's bias", ChartPlot),
        },
        pattern=Dropdown(options=figures.PATTERNS, description="Pattern"),
        slope=Slider("Drift a step", 0.6, -1, 1, 0.1),
        curvature=Slider("Curvature", 0, -0.06, 0.06, 0.01),
    )


def filter_figure() -> LessonFigure:
    panels = {
        "coefficients": Panel("The coefficients", ChartPlot),
        "response": Panel("The frequency response", ChartPlot),
        "matrix": Panel("The matrix A", MatrixPlot),
        "covariance": Panel("The covariance C, for σ = 1", MatrixPlot),
    }
    return LessonFigure(figures.filtering, panels, **size_sliders(12, 30, 2, 6))


def weights_figure() -> LessonFigure:
    panels = {
        "best": Panel("Two ways to average Y", ChartPlot),
        "inversion": Panel("The printed formula's error", ChartPlot),
    }
    return LessonFigure(figures.best_weights, panels, **size_sliders(15, 120, 2, 8))


def cost_figure() -> LessonFigure:
    panels = {"mirror": Panel("The symmetry of W", ChartPlot), "staircase": Panel("Cost against order", ChartPlot)}
    return LessonFigure(figures.symmetry, panels, **size_sliders(12, 40, 2, 10))


def assumptions_figure() -> LessonFigure:
    return LessonFigure(
        figures.assumptions,
        {"colour": Panel("Noise that is not white", ChartPlot), "gaps": Panel("A lost reading and a pause", ChartPlot)},
        n=Slider("N readings", 100, 8, 200, 4),
        colour=colour_dropdown("Noise", "1/f"),
        lost=Slider("Lose no.", 10, 0, 20),
        pause=Slider("Pause after 7", 0, 0, 10, 0.5),
    )
