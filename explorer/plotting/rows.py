"""A short list, with or without bars."""

import numpy as np
from matplotlib.lines import Line2D

from ..wording.charts import Rows
from .base import INK, PALE, RED, Plot
from .charts import COLOURS, COLUMN_WIDTH

_MOST_ROWS, _ROW_HEIGHT = 8, 34  # and in pixels, at the most
_NAME_ROOM, _VALUE_ROOM = 88, 44  # pixels beside the bars


class RowsPlot(Plot[Rows]):
    """A short list, with a bar in each row or with none. It is a plot so that it is enlarged and saved as one."""

    margins = (2, 4, 4, 4)

    def build(self) -> None:
        self.ax.set(xlim=(0, 1), ylim=(0, 1))
        self.ax.set_axis_off()
        self._rules = self.line(color=PALE, lw=0.6)
        self._bars: list[Line2D] = [
            self.line(color=COLOURS[part], solid_capstyle="butt") for part in ("error", "noise")
        ]
        self._cells = [(self.label(color=INK), self.label()) for _ in range(_MOST_ROWS)]

    def frame(self, result: Rows) -> None:
        return None

    def set_frame(self, frame: None) -> None:
        pass

    def update(self, result: Rows) -> None:
        step = min(1 / len(result.rows), _ROW_HEIGHT / self.height)
        middles = 1 - step * (np.arange(len(result.rows)) + 0.5)
        has_bars = result.rows[0].bar is not None
        start, pixel = _NAME_ROOM / self.width, 1 / self.width
        ends = start + (1 - start - _VALUE_ROOM * pixel) * np.minimum([row.bar or (0, 0) for row in result.rows], 1)
        for name, value in self._cells:
            name.set_text("")
            value.set_text("")
        for row, (name, value), middle, end in zip(result.rows, self._cells, middles, ends[:, 1], strict=False):
            baseline, weight = middle - 4 / self.height, "bold" if row.is_marked else "normal"
            if row.bar:
                name.set(text=row.name, position=(start - 6 * pixel, baseline), ha="right", weight=weight)
                text = f"→ {row.value}" if row.bar[1] > 1 else row.value
                value.set(text=text, position=(end + 4 * pixel, baseline), ha="left", color=INK, weight=weight)
            else:
                name.set(text=row.name, position=(0, baseline), ha="left")
                value.set(text=row.value, position=(1, baseline), ha="right", weight=weight)
                value.set_color(RED if row.is_marked else INK)
        gaps = np.full(len(middles), np.nan)
        self._rules.set_visible(not has_bars)
        self._rules.set_data(np.tile([0, 1, np.nan], len(middles)), np.repeat(middles - step / 2, 3))
        for bar, (left, right) in zip(self._bars, (ends.T, (np.full(len(ends), start), ends[:, 0])), strict=True):
            bar.set(visible=has_bars, linewidth=round(COLUMN_WIDTH * step * self.height))
            bar.set_data(np.column_stack([left, right, gaps]).ravel(), np.repeat(middles, 3))
