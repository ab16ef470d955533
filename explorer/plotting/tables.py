"""Tables: what the weights make of each kind of drift, and the planner's short lists.

They are plots so that they can be enlarged, saved and pointed at as the other panels are.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..teaching.drift_bias import OWN, SIGNAL, Leaks
from ..teaching.settings import MAX_ORDER
from ..wording.charts import Rows
from ..wording.text import number, signed, term_name
from .charts import COLUMN_WIDTH
from .look import FONT_SIZE, GREEN, GREY, INK, PALE, RED, font_size
from .plot import Plot, Spot

_ROW_HEIGHT = 20  # pixels, at the least
_NARROW = 300  # pixels; so small a panel has only the fewest rows, to be taken in at a glance
_MOST_ROWS = MAX_ORDER + 5  # the degrees from 0 to two above the highest order, the signal and the chosen drift
_FEWEST_TERMS = 5  # the three with plain names, a stretch of cancelled degrees, and the first that gets through
_WIDEST = 420  # pixels; the eye would lose its row in a wider table
_COLUMNS = (0.0, 0.67, 1.0)  # of its width: where the names begin, and where the two columns of results end
_CANCELLED, _KEPT = "cancelled", "kept"
_LONGEST_LIST, _TALLEST_ROW = 8, 34  # in rows, and in pixels
_NAME_ROOM, _VALUE_ROOM = 88, 44  # pixels beside the bars


class _Check(NamedTuple):
    name: str
    plain: str
    filtered: str
    key: int | str | None = None
    is_cause: bool = False  # of a bias that the present drift has


def _error(value: float, digits: int) -> str:
    return signed(value, digits) if value else _CANCELLED


def _term_rows(leaks: Leaks, room: int, digits: int) -> list[_Check]:
    """A row for each degree of drift. If not all fit, cancelled ones share a row, so that the first error is seen."""
    causes = np.flatnonzero(leaks.filtered[: len(leaks.drift)] * leaks.drift) if leaks.matters else ()
    rows = [
        _Check(term_name(degree), _error(plain, digits), _error(filtered, digits), degree, degree in causes)
        for degree, (plain, filtered) in enumerate(zip(leaks.plain.tolist(), leaks.filtered.tolist(), strict=True))
    ]
    first = next(degree for degree, row in enumerate(rows) if row.filtered != _CANCELLED)
    if first >= room:
        start = room - 2
        rows[start:first] = [_Check(f"degree {start}–{first - 1}", "…", _CANCELLED, first - 1)]
    return rows[:room]


class ChecksPlot(Plot[Leaks]):
    """The bias that each degree of drift leaves in the plain average and in the filtered estimate."""

    margins = (2, 4, 4, 4)

    def build(self) -> None:
        self.ax.set(xlim=(0, 1), ylim=(0, 1))
        self.ax.set_axis_off()
        self.chosen = self.line(color=GREEN, alpha=0.14, solid_capstyle="butt", clip_on=False)
        self.rules = self.line(color=PALE, lw=0.8)
        self.cells = [
            [self.label(color=INK), self.label(color=GREY, ha="right"), self.label(ha="right")]
            for _ in range(1 + _MOST_ROWS)
        ]

    def _across(self, share: float) -> float:
        """Converts a fraction of the table's width to one of the axes'."""
        return 0.5 + (share - 0.5) * min(1, _WIDEST / self.width)

    def _rows(self, leaks: Leaks, digits: int = 2) -> list[_Check]:
        gain = _KEPT if round(leaks.signal_gain, 9) == 1 else number(leaks.signal_gain)
        others = [_Check("signal", _KEPT, gain, SIGNAL)]
        if leaks.has_drift:
            name = "drift + outliers" if leaks.has_outliers else "your drift"
            others.append(
                _Check(name, _error(leaks.plain_bias, digits), _error(leaks.bias, digits), OWN, leaks.matters)
            )
        zoom = font_size(self.ax) / FONT_SIZE
        fitting = int(self.height / (_ROW_HEIGHT * zoom)) - 1 if self.width > _NARROW else 0
        room = max(min(fitting, _MOST_ROWS) - 2, _FEWEST_TERMS)
        return [*_term_rows(leaks, room, digits), *others]

    def update(self, result: Leaks) -> None:
        rows = [_Check("", "plain", "filtered"), *self._rows(result)]
        step = 1 / len(rows)
        self.chosen.set_visible(False)
        for place, (cells, row) in enumerate(zip(self.cells, rows, strict=False)):
            for cell, x, text in zip(cells, map(self._across, _COLUMNS), row[:3], strict=True):
                cell.set_text(text)
                cell.set_position((x, 1 - (place + 0.68) * step))
            is_good = row.filtered in (_CANCELLED, _KEPT)
            colour = GREEN if is_good or place == 0 else INK
            cells[2].set_color(RED if row.is_cause else colour)
            cells[2].set_fontweight("bold" if is_good or row.is_cause else "normal")
            if place and row.key == result.chosen:
                self.chosen.set_data([self._across(0), self._across(1)], [1 - (place + 0.5) * step] * 2)
                self.chosen.set(visible=True, linewidth=round(0.72 * step * self.height))
        for cells in self.cells[len(rows) :]:
            for cell in cells:
                cell.set_text("")
        under_head, over_signal = 1 - step, 2 * step if result.has_drift else step
        self.rules.set_data([self._across(0), self._across(1), float("nan")] * 2, [under_head] * 3 + [over_signal] * 3)

    def spots(self, result: Leaks) -> Iterator[Spot]:
        rows = self._rows(result, digits=4)
        for place, row in enumerate(rows, 1):
            text = f"{row.name.capitalize()}: plain {row.plain}, filtered {row.filtered}"
            yield Spot(self._across(0.72), 1 - (place + 0.5) / (len(rows) + 1), text, row.key, is_row=True)


class RowsPlot(Plot[Rows]):
    """A short list of names and values, with a bar in each row or in none."""

    margins = (2, 4, 4, 4)

    def build(self) -> None:
        self.ax.set(xlim=(0, 1), ylim=(0, 1))
        self.ax.set_axis_off()
        self._rules = self.line(color=PALE, lw=0.6)
        self._bars = [self.line(color=colour, solid_capstyle="butt") for colour in (RED, PALE)]  # error, and noise
        self._cells = [(self.label(color=INK), self.label()) for _ in range(_LONGEST_LIST)]

    def update(self, result: Rows) -> None:
        step = min(1 / len(result.rows), _TALLEST_ROW / self.height)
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
