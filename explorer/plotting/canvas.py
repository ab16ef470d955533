"""Draws a plot at a given size, in our own matplotlib settings: as geometry for the page, or as a PNG or SVG file."""

import io
import textwrap
import threading
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.text import Text

from .fonts import make_legible
from .geometry import Recorder
from .look import FONT_SIZE, OWN_FIGURE
from .plot import Plot, StillPlot

Size = tuple[int, int]  # in pixels at 100 dots an inch
Exhibit = tuple[type[Plot[Any]], Size, Any, str, str]  # a plot, its size, its result, a title and a caption
_KEPT_FRAMES = 24
_LINE, _TITLE = 15, 24  # their heights, in pixels
_NOT_STYLE = ("backend", "backend_fallback", "interactive")
_DEFAULTS: Any = matplotlib.rcParamsDefault
_OURS = {name: _DEFAULTS[name] for name in _DEFAULTS if name not in _NOT_STYLE} | {"svg.hashsalt": "aba-explorer"}
_lock = threading.RLock()  # matplotlib is not thread-safe, and each view draws from its own thread
_drawing_thread: int | None = None


class _SettingsByThread(matplotlib.RcParams):
    """Gives our own settings to the thread that is drawing for us, and the user's to every other.

    matplotlib has one set of settings for all threads, and a view may draw while the user's cell is plotting. If we
    changed them, even for a moment, that plot would get our style, and any `rc_context` would keep ours for good.
    """

    def __getitem__(self, name: Any) -> Any:
        is_drawing = _drawing_thread == threading.get_ident()
        return _OURS[name] if is_drawing and name in _OURS else super().__getitem__(name)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles as plain RcParams, which can be loaded without this package."""
        return matplotlib.RcParams, (), None, None, iter(dict.items(self))


@contextmanager
def drawing() -> Iterator[None]:
    """Lets one thread at a time draw, in our own settings. It may be nested."""
    global _drawing_thread
    with _lock:
        matplotlib.rcParams.__class__ = _SettingsByThread  # the object must stay, since every module has imported it
        outer, _drawing_thread = _drawing_thread, threading.get_ident()
        try:
            yield
        finally:
            _drawing_thread = outer


def _placed(figure: Figure, kind: type[Plot[Any]], size: Size, corner: Size = (0, 0)) -> Plot[Any]:
    """A new plot of this size on the figure, with its lower left at `corner`."""
    left, bottom, right, top = kind.margins
    (width, height), (x, y), whole = size, corner, figure.bbox
    box = x + left, y + bottom, width - left - right, max(height - bottom - top, 20)
    shares = box[0] / whole.width, box[1] / whole.height, box[2] / whole.width, box[3] / whole.height
    return kind(figure.add_axes(shares))


class Canvas:
    """Renders one plot for the page. It caches recent frames, so most renders draw only the moving artists."""

    def __init__(self, kind: type[Plot[Any]], size: Size) -> None:
        self.kind, self.size = kind, size
        with drawing():
            self._figure = Figure((size[0] / 100, size[1] / 100), dpi=100, frameon=False, label=OWN_FIGURE)
            self._plot = _placed(self._figure, kind, size)
        self._recorder = Recorder(*size)
        self._frames: dict[Hashable, str] = {}
        self._frame: Hashable = object()

    def render(self, result: Any) -> tuple[str, str]:
        """Returns two drawings as JSON: the still frame, and the artists that move over it."""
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
        """The spots of the result last rendered, placed in pixels, and the y axis's units per pixel."""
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


def sheet(rows: Sequence[Sequence[Exhibit]], file_format: str, heading: str = "", dpi: int = 300) -> bytes:
    """Rows of plots as one "png" or "svg". The same results give the same bytes."""
    width = max(sum(size[0] for _, size, *_ in row) for row in rows)
    footers = [max(_LINE * len(_wrapped(caption, size[0])) + 6 for _, size, _, _, caption in row) for row in rows]
    heights = [max(size[1] + (_TITLE if title else 0) for _, size, _, title, _ in row) for row in rows]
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
        for text in figure.findobj(Text):
            make_legible(text)
        buffer = io.BytesIO()
        figure.savefig(buffer, format=file_format, dpi=dpi, metadata={"Date": None} if file_format == "svg" else None)
    return buffer.getvalue()


def export(
    kind: type[Plot[Any]], size: Size, result: Any, file_format: str, title: str = "", caption: str = ""
) -> bytes:
    """One plot with its title and caption, as a "png" or "svg" file."""
    return sheet([[(kind, size, result, title, caption)]], file_format)
