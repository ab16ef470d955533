"""Turns a plot into image bytes: quickly for the page, and with its title for saving."""

import io
import textwrap
import threading
import warnings
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .base import FONT_SIZE, Plot

_KEPT_BACKGROUND_BYTES = 5_000_000
_lock = threading.RLock()  # matplotlib is not thread-safe, and each view draws from its own thread


@contextmanager
def _drawing() -> Iterator[None]:
    with _lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # users' labels may be in any script
        yield


def _new_plot(kind: type[Plot[Any]], size: tuple[int, int], header: int = 0, footer: int = 0) -> tuple[Figure, Any]:
    width, height = size[0], size[1] + header + footer
    left, bottom, right, top = kind.margins
    figure = Figure((width / 100, height / 100), dpi=100, facecolor="white")
    box = (
        left / width,
        (bottom + footer) / height,
        1 - (left + right) / width,
        (size[1] - bottom - top) / height,
    )
    return figure, kind(figure.add_axes(box))


class Canvas:
    """A kept figure. Recent frames are cached as pixels, so most renders draw only the moving artists."""

    def __init__(self, kind: type[Plot[Any]], size: tuple[int, int]) -> None:
        with _drawing():
            self._figure, self._plot = _new_plot(kind, size)
        self._size = size
        self._agg = FigureCanvasAgg(self._figure)
        self._backgrounds: dict[Hashable, Any] = {}
        self._frame: Hashable = object()

    def render(self, result: Any, pixels: int) -> bytes:
        """A PNG of the result, `pixels` wide."""
        with _drawing():
            dpi = 100 * (pixels + 1e-6) / self._size[0]
            if dpi != self._figure.dpi:
                self._figure.set_dpi(dpi)
                self._backgrounds.clear()
            self._show_frame(self._plot.frame(result))
            self._plot.update(result)
            for artist in self._plot.moving:
                self._figure.draw_artist(artist)
            buffer = io.BytesIO()
            image = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
            image.convert("RGB").save(buffer, "png", compress_level=1)
            return buffer.getvalue()

    def _show_frame(self, frame: Hashable) -> None:
        if frame != self._frame:
            self._plot.set_frame(frame)
            self._frame = frame
        background = self._backgrounds.pop(frame, None)
        if background is None:
            for artist in self._plot.moving:
                artist.set_animated(True)
            self._agg.draw()
            background = self._agg.copy_from_bbox(self._figure.bbox)
        else:
            self._agg.restore_region(background)
        self._backgrounds[frame] = background
        if len(self._backgrounds) > max(3, _KEPT_BACKGROUND_BYTES / self._agg.buffer_rgba().nbytes):
            del self._backgrounds[next(iter(self._backgrounds))]


def export(
    kind: type[Plot[Any]],
    size: tuple[int, int],
    result: Any,
    file_format: str,
    title: str = "",
    caption: str = "",
) -> bytes:
    """A figure that stands alone, as "png" or "svg". The same result gives the same bytes."""
    lines = textwrap.wrap(caption, int(size[0] / 6.6))
    header, footer = 24 * bool(title), 15 * len(lines) + 6
    with _drawing(), matplotlib.rc_context({"svg.hashsalt": "aba-explorer"}):
        figure, plot = _new_plot(kind, size, header, footer)
        plot.draw(result)
        figure.text(0.01, 0.99, title, va="top", weight="bold", size=FONT_SIZE + 1, parse_math=False)
        figure.text(0.01, 0.01, "\n".join(lines), va="bottom", size=FONT_SIZE, parse_math=False)
        buffer = io.BytesIO()
        figure.savefig(buffer, format=file_format, dpi=300, metadata={"Date": None} if file_format == "svg" else None)
    return buffer.getvalue()
