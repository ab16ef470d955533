"""Lays a plot out at a given size: as geometry for the page, or with its title and caption as a file."""

import io
import textwrap
import threading
import warnings
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib.figure import Figure

from .base import FONT_SIZE, OWN_FIGURE, Plot, StillPlot
from .fonts import make_legible
from .geometry import Recorder
from .style import own_style

Size = tuple[int, int]  # in pixels at 100 dots an inch
Exhibit = tuple[type[Plot[Any]], Size, Any, str, str]  # a plot, its size, its result, a title and a caption
_KEPT_FRAMES = 24
_LINE, _TITLE = 15, 24
_lock = threading.RLock()  # matplotlib is not thread-safe, and each view draws from its own thread


@contextmanager
def drawing() -> Iterator[None]:
    """In our own style, whatever the user has chosen for their plots."""
    with _lock, own_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page has fonts of its own
        yield


def _placed(figure: Figure, kind: type[Plot[Any]], size: Size, corner: Size = (0, 0)) -> Plot[Any]:
    """A new plot in a box of the figure."""
    left, bottom, right, top = kind.margins
    (width, height), (x, y), whole = size, corner, figure.bbox
    box = x + left, y + bottom, width - left - right, max(height - bottom - top, 20)
    shares = box[0] / whole.width, box[1] / whole.height, box[2] / whole.width, box[3] / whole.height
    return kind(figure.add_axes(shares))


class Canvas:
    """A kept figure. Recent frames are kept as geometry, so most renders draw only the moving artists."""

    def __init__(self, kind: type[Plot[Any]], size: Size) -> None:
        self.kind, self.size = kind, size
        with drawing():
            self._figure = Figure((size[0] / 100, size[1] / 100), dpi=100, frameon=False, label=OWN_FIGURE)
            self._plot = _placed(self._figure, kind, size)
        self._recorder = Recorder(*size)
        self._frames: dict[Hashable, str] = {}
        self._frame: Hashable = object()

    def render(self, result: Any) -> tuple[str, str]:
        """The drawings of the still frame, and of what moves over it."""
        plot, recorder = self._plot, self._recorder
        with drawing():
            frame = plot.frame(result)
            if frame != self._frame:
                plot.set_frame(frame)
                self._frame = frame
            still = self._frames.pop(frame, None)
            if still is None:
                for artist in plot.moving:
                    artist.set_animated(True)
                self._figure.draw(recorder)
                still = recorder.take()
            self._frames[frame] = still
            most_frames = 1 if isinstance(plot, StillPlot) else _KEPT_FRAMES
            if len(self._frames) > most_frames:
                del self._frames[next(iter(self._frames))]
            plot.update(result)
            for artist in plot.moving:
                recorder.draw_moving(artist)
            return still, recorder.take()

    def spots(self, result: Any) -> dict[str, Any]:
        """The spots of the result last rendered, in pixels, and what a pixel upwards is worth when one is dragged."""
        plot = self._plot
        _, height = self.size
        with drawing():
            spots = list(plot.spots(result))
            to_pixels = plot.ax.transData
            places = to_pixels.transform([(spot.x, spot.y) for spot in spots]).tolist() if spots else []
            low, high = plot.ax.get_ylim()
            return {
                "spots": [
                    {"x": x, "y": height - y, "text": s.text, "key": s.key, "value": s.y if s.movable else None}
                    | {"isRow": s.is_row}
                    for s, (x, y) in zip(spots, places, strict=True)
                ],
                "perPixel": float(high - low) / plot.ax.bbox.height,
            }


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, int((width - 10) / 6.7))


def _height_with_title(size: Size, title: str) -> int:
    _, height = size
    return height + _TITLE if title else height


def sheet(rows: Sequence[Sequence[Exhibit]], file_format: str, heading: str = "", dpi: int = 300) -> bytes:
    """Rows of plots as one "png" or "svg". The same results give the same bytes."""
    width = max(sum(size[0] for _, size, *_ in row) for row in rows)
    footers = [max(_LINE * len(_wrapped(caption, size[0])) + 6 for _, size, _, _, caption in row) for row in rows]
    heights = [max(_height_with_title(size, title) for _, size, _, title, _ in row) for row in rows]
    opening = _wrapped(heading, width)
    top = sum(heights) + sum(footers)
    height = top + (_LINE + 4) * len(opening)
    with drawing():
        figure = Figure((width / 100, height / 100), dpi=100, facecolor="white", label=OWN_FIGURE)

        def write(x: int, y: int, lines: list[str], **style: Any) -> None:
            text = figure.text((x + 5) / width, (y - 3) / height, "\n".join(lines), va="top", parse_math=False)
            text.set(**{"size": FONT_SIZE} | style)

        write(0, height, opening)
        for row, plots, footer in zip(rows, heights, footers, strict=True):
            left = 0
            for kind, size, result, title, caption in row:
                _placed(figure, kind, size, (left, top - plots)).draw(result)
                write(left, top, [title], weight="bold", size=FONT_SIZE + 1)
                write(left, top - plots, _wrapped(caption, size[0]))
                left += size[0]
            top -= plots + footer
        make_legible(figure)
        buffer = io.BytesIO()
        figure.savefig(buffer, format=file_format, dpi=dpi, metadata={"Date": None} if file_format == "svg" else None)
    return buffer.getvalue()


def export(
    kind: type[Plot[Any]], size: Size, result: Any, file_format: str, title: str = "", caption: str = ""
) -> bytes:
    """One figure that stands alone."""
    return sheet([[(kind, size, result, title, caption)]], file_format)
