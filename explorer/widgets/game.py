"""Beat the weights."""

from typing import Any

import ipywidgets
import numpy as np

from ..plotting.base import Panel
from ..plotting.charts import ChartPlot
from ..teaching.game import LARGEST, score
from ..validation import Progress
from .controls import Slider, size_sliders, text
from .view import View

_LONGEST = 7
_PANELS = {
    "own": Panel("Your weights", ChartPlot, (520, 210)),
    "own-leaks": Panel("What they let through", ChartPlot, (520, 210), is_held=True),
}


class WeightsGame(View):
    _style_class = "aba-view aba-lesson aba-game"

    def __init__(self) -> None:
        sizes = size_sliders(5, _LONGEST, 2, 3, lowest=(3, 1))
        reveal = ipywidgets.Checkbox(description="Give up, and show V", indent=False)
        self._numbers = {
            f"v{k}": Slider(f"No. {k} ({'BA'[k % 2]})", 2 * (-1) ** (k + 1), -LARGEST, LARGEST, 0.5, limits=[-99, 99])
            for k in range(1, _LONGEST + 1)
        }
        layout = [*sizes.values(), text("Your numbers", "aba-heading"), *self._numbers.values(), reveal]
        super().__init__(_PANELS, sizes | self._numbers | {"reveal": reveal}, layout)
        self.start()

    def use_spot(self, panel: str, key: Any, value: float | None) -> None:
        if value is not None:
            self._numbers[f"v{key}"].value = min(max(round(2 * value) / 2, -LARGEST), LARGEST)

    def annotate(self, settings: dict[str, Any]) -> None:
        for k, slider in enumerate(self._numbers.values()):
            slider.layout.display = None if k < settings["n"] else "none"

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        numbers = np.array([settings[name] for name in self._numbers][: settings["n"]], float)
        headline, figures = score(numbers, settings["p"], reveal=settings["reveal"])
        self.board.show(figures, headline=headline, hints={"own": "Drag the points, or use the sliders."})
