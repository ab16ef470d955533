"""The card that shows a lesson's task: its question, a few controls, and their figures."""

from collections.abc import Callable
from typing import Any

from ...plotting.charts import ChartPlot
from ...plotting.plot import Panel
from ...validation import Progress
from ..controls import Slider, group
from ..prediction import Prediction
from ..view import View

HEIGHT = 280  # of a task's pictures, in pixels
ROW_HEIGHT = 200  # if they are in two rows
_BESIDE_FIGURES = ("headline", "lead", "hints", "film")  # arguments of `Board.show`


class LessonFigure(View):
    """Shows those of the figures from `compute(**controls)` that it has `panels` for.

    Beside its figures, `compute` may return a "headline", a "lead", "hints" or a "film" for the board.
    """

    _style_class = "aba-view aba-lesson aba-task"

    def __init__(self, compute: Callable[..., Any], panels: dict[str, Panel], **controls: Any) -> None:
        self._compute, self._names = compute, list(panels)
        self._question: Prediction | None = None
        self._start = {name: control.value for name, control in controls.items()}
        super().__init__(panels, controls, list(controls.values()))
        self.start()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        shown = self._compute(**settings)
        others = {name: shown[name] for name in _BESIDE_FIGURES if name in shown}
        self.board.show({name: shown[name] for name in self._names}, **others)

    def move_to(self, values: dict[str, Any]) -> None:
        self.fill({name: values[name] for name in values.keys() & self.controls.keys()})
        self.refresh()

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        """Moves the controls to the N and p of the point that was clicked."""
        self.move_to(dict(zip(("n", "p"), key, strict=True)))

    def pose(self, question: Prediction) -> None:
        """Put a question above the controls that answer it."""
        self._question = question
        self._column.children = [question, group(*self._column.children)]
        question.observe(self._follow_question, "is_told")

    def _follow_question(self, change: Any) -> None:
        """Moves the controls to the answer when that is told, and back to the start if the question is asked again."""
        question = change.owner
        if not question.is_told:
            self.move_to(self._start)
        elif not question.is_shown:
            self.move_to(self._start | question.answer_at)

    def annotate(self, settings: dict[str, Any]) -> None:
        if self._question:
            self._question.follow(settings)

    def display_still(self) -> None:
        if self._question:
            self._question.display_still()
        super().display_still()


Tasks = dict[str, Callable[[], LessonFigure]]  # for each task's name, what builds its card


def charts(
    compute: Callable[..., Any], titles: dict[str, Any], held: str = "", main: str = "", **controls: Any
) -> LessonFigure:
    """A card whose panels are charts, given by their titles. Any other plot is given as its Panel.

    The panel named by `held` would give the answer away, and is hidden until the student has made a prediction.
    Of two panels, the one named by `main` gets most of the width.
    """

    def panel(name: str, title: str) -> Panel:
        width = 1040 // (3 if len(titles) == 3 else 2)
        if main:
            width = 680 if name == main else 360
        height = HEIGHT if len(titles) < 4 else ROW_HEIGHT
        return Panel(title, ChartPlot, (width, height), classes="aba-held" if name == held else "")

    panels = {name: title if isinstance(title, Panel) else panel(name, title) for name, title in titles.items()}
    return LessonFigure(compute, panels, **controls)


def order_slider(p: int, lowest: int, highest: int) -> Slider:
    return Slider("Order p", p, lowest, highest)
