"""The list of checks: what the plain average and the weights make of each kind of drift, and of the signal."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..teaching.scene import OWN, SIGNAL, Leaks
from ..teaching.settings import MAX_ORDER
from ..wording.text import number, signed, term_name
from .base import FONT_SIZE, GREEN, GREY, INK, PALE, RED, Plot, Spot, font_size

_ROW_HEIGHT = 20  # pixels, at the least
_NARROW = 300  # pixels; so small a panel has only the fewest rows, to be taken in at a glance
_MOST_ROWS = MAX_ORDER + 5  # the degrees from 0 to two above the highest order, the signal and the chosen drift
_FEWEST_TERMS = 5  # the three with plain names, a stretch of cancelled degrees, and the first that gets through
_WIDEST = 420  # pixels; the eye would lose its row in a wider table
_COLUMNS = (0.0, 0.67, 1.0)  # of its width: where the names begin, and where the two columns of results end
_CANCELLED, _KEPT = "cancelled", "kept"


class _Row(NamedTuple):
    name: str
    plain: str
    filtered: str
    key: int | str | None = None
    is_cause: bool = False  # of a bias that the present drift has


def _error(value: float, digits: int) -> str:
    return signed(value, digits) if value else _CANCELLED


def _term_rows(leaks: Leaks, room: int, digits: int) -> list[_Row]:
    """If not all fit, the cancelled degrees beyond the bend share a row, so that the first error is still seen."""
    causes = np.flatnonzero(leaks.filtered[: len(leaks.drift)] * leaks.drift) if leaks.matters else ()
    rows = [
        _Row(term_name(degree), _error(plain, digits), _error(filtered, digits), degree, degree in causes)
        for degree, (plain, filtered) in enumerate(zip(leaks.plain.tolist(), leaks.filtered.tolist(), strict=True))
    ]
    first = next(degree for degree, row in enumerate(rows) if row.filtered != _CANCELLED)
    if first >= room:
        start = room - 2
        rows[start:first] = [_Row(f"degree {start}–{first - 1}", "…", _CANCELLED, first - 1)]
    return rows[:room]


class ChecksPlot(Plot[Leaks]):
    """A table. It is a plot so that it is saved, enlarged and pointed at as the other panels are."""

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

    def frame(self, result: Leaks) -> None:
        return None

    def set_frame(self, frame: None) -> None:
        pass

    def _across(self, share: float) -> float:
        """The place on the axes of a share of the table's width."""
        return 0.5 + (share - 0.5) * min(1, _WIDEST / self.width)

    def _rows(self, leaks: Leaks, digits: int = 2) -> list[_Row]:
        others = [
            _Row("signal", _KEPT, _KEPT if round(leaks.signal_gain, 9) == 1 else number(leaks.signal_gain), SIGNAL)
        ]
        if leaks.has_drift:
            name = "drift + outliers" if leaks.has_outliers else "your drift"
            others.append(_Row(name, _error(leaks.plain_bias, digits), _error(leaks.bias, digits), OWN, leaks.matters))
        zoom = font_size(self.ax) / FONT_SIZE
        fitting = int(self.height / (_ROW_HEIGHT * zoom)) - 1 if self.width > _NARROW else 0
        room = max(min(fitting, _MOST_ROWS) - 2, _FEWEST_TERMS)
        return [*_term_rows(leaks, room, digits), *others]

    def update(self, result: Leaks) -> None:
        rows = [_Row("", "plain", "filtered"), *self._rows(result)]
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
        under_head, over_signal = 1 - step, step * (1 + result.has_drift)
        self.rules.set_data([self._across(0), self._across(1), float("nan")] * 2, [under_head] * 3 + [over_signal] * 3)

    def spots(self, result: Leaks) -> Iterator[Spot]:
        rows = self._rows(result, digits=4)
        for place, row in enumerate(rows, 1):
            text = f"{row.name.capitalize()}: plain {row.plain}, filtered {row.filtered}"
            yield Spot(self._across(0.72), 1 - (place + 0.5) / (len(rows) + 1), text, row.key, is_row=True)
