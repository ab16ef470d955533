"""A matplotlib renderer that writes down what it is asked to draw, for `paint.js` to paint in the browser.

A drawing is a JSON list of steps. Positions are whole tenths of a pixel from the top left corner. In a list of
points, each is given from the one before, which takes fewer digits.
"""

import json
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_hex, to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text

from .fonts import measurable

_FAR = 1e6  # points beyond this are off any page
_LONG_LINE = 20  # points; a shorter one is not worth simplifying
_DIGITS = str.maketrans("123456789", "0" * 9)
_MOST_MEASURES = 2000  # of texts; bounds the memory that they take
_SIDES = {"left": 0, "center": 0.5, "right": 1}
_measures: dict[tuple[str, float, Any], tuple[float, float, float]] = {}


@lru_cache(maxsize=512)
def _colour(rgba: tuple[float, ...]) -> str:
    return to_hex(rgba, keep_alpha=rgba[3] < 1) if rgba[3] else ""  # type: ignore[arg-type]


def _outline(points: np.ndarray, codes: Any, height: float) -> tuple[list[int], str]:
    """Encodes a path as flat coordinates and matplotlib's code for each point. An unbroken line needs no codes."""
    is_finite = np.isfinite(points).all(axis=1)
    if not is_finite.all():
        codes = np.where(np.roll(is_finite, 1), Path.LINETO if codes is None else codes, Path.MOVETO)[is_finite]
        points = points[is_finite]
    flat = np.rint((points * (10, -10) + (0, 10 * height)).clip(-_FAR, _FAR)).astype(int)
    flat[1:] -= flat[:-1].copy()
    coordinates = flat.ravel().tolist()
    if codes is None:
        return coordinates, ""
    digits = np.asarray(codes, np.uint8) % 10 + ord("0")
    return coordinates, digits.tobytes().decode()


def _simplified(points: np.ndarray) -> np.ndarray:
    """A line without the points that change it by only a fraction of a pixel. A broken one is left as it is."""
    if len(points) < _LONG_LINE or not np.isfinite(points).all():
        return points
    path = Path(points)
    path.should_simplify = True
    return np.asarray(path.cleaned(simplify=True).vertices)[:-1]  # the last only marks the end


class Recorder(RendererBase):
    """Records the drawing of a figure that has this size in pixels, at 100 dots an inch."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__()
        self._size = width, height
        self._steps: list[list[Any]] = []
        self._lines: dict[Line2D, tuple[object, list[list[Any]]]] = {}

    def take(self) -> str:
        """Returns what has been drawn since the last call, as JSON."""
        steps = []
        clip = None
        for box, *step in self._steps:
            if box != clip:
                clip = box
                steps.append(["clip", clip])
            steps.append(step)
        self._steps = []
        return json.dumps(steps, separators=(",", ":"), ensure_ascii=False)

    def draw_moving(self, artist: Artist) -> None:
        """Records a moving artist. A line whose look is unchanged reuses its last steps, in a third of the time."""
        if isinstance(artist, Text) and not artist.get_bbox_patch():
            self._draw_label(artist)
            return
        if not isinstance(artist, Line2D) or not artist.get_visible():
            artist.draw(self)
            return
        clip = artist.get_clip_box()
        look = artist.get_color(), artist.get_linewidth(), artist.get_markersize(), clip and clip.bounds
        old_look, steps = self._lines.get(artist, (None, []))
        if look == old_look and steps:
            xy = artist.get_transform().transform(np.column_stack(artist.get_data()).astype(float))
            for box, kind, style, *shape in steps:
                points, codes = _outline(_simplified(xy) if kind == "path" else xy, None, self._size[1])
                if points and kind == "path":
                    self._steps.append([box, kind, style, points, codes])
                elif points:  # markers keep their outline, and their places come last
                    self._steps.append([box, kind, style, *shape[:-1], points])
        else:
            start = len(self._steps)
            artist.draw(self)
            self._lines[artist] = look, self._steps[start:]

    def _draw_label(self, label: Text) -> None:
        """Records a moving text. It is a single line on its baseline, so matplotlib's slow layout is skipped."""
        if label.get_visible() and label.get_text():
            x, y = label.get_transform().transform(label.get_position()).tolist()
            font, side = label.get_fontproperties(), _SIDES[label.get_horizontalalignment()]
            left = x - side * self.get_text_width_height_descent(label.get_text(), font, False)[0]
            step = self._text_step(label.get_text(), font, to_rgba(label.get_color()), (left, self._size[1] - y), side)
            self._steps.append([None, *step])

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def points_to_pixels(self, points: Any) -> Any:
        return points * 100 / 72

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        """Measures a text. That is slow, so texts that differ only in their digits share one cached measure."""
        key = s.translate(_DIGITS), prop.get_size_in_points(), prop.get_weight()
        if key not in _measures:
            if len(_measures) > _MOST_MEASURES:
                _measures.clear()
            _measures[key] = super().get_text_width_height_descent(measurable(key[0], prop.get_weight()), prop, False)
        return _measures[key]

    def _add(self, gc: Any, *step: Any) -> None:
        box = gc.get_clip_rectangle()
        corners = None if box is None else _outline(box.get_points(), None, self._size[1])[0]
        self._steps.append([corners, *step])

    def _style(self, gc: Any, face: Any) -> list[Any]:
        """The colour of the fill, and the colour, width, dashes and cap of the stroke."""
        fill = ""
        if face is not None:
            red, green, blue, *own_alpha = face
            alpha = own_alpha[0] if own_alpha and not gc.get_forced_alpha() else gc.get_alpha()
            fill = _colour((red, green, blue, alpha))
        width = self.points_to_pixels(gc.get_linewidth())
        _, dashes = gc.get_dashes()
        return [
            fill,
            _colour(tuple(gc.get_rgb())) if width else "",
            round(width, 2),
            [] if dashes is None else [round(self.points_to_pixels(dash), 1) for dash in dashes],
            {"projecting": "square"}.get(gc.get_capstyle(), gc.get_capstyle()),
        ]

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        xy = transform.transform(path.vertices)
        points, codes = _outline(_simplified(xy) if path.codes is None else xy, path.codes, self._size[1])
        if points:
            self._add(gc, "path", self._style(gc, rgbFace), points, codes)

    def draw_markers(
        self, gc: Any, marker_path: Any, marker_trans: Any, path: Any, trans: Any, rgbFace: Any = None
    ) -> None:
        places, _ = _outline(trans.transform(path.vertices), None, self._size[1])
        if places:
            outline = _outline(marker_trans.transform(marker_path.vertices), marker_path.codes, 0)
            if marker_path is Path.unit_circle():  # which starts straight below its middle, and needs only its radius
                outline = outline[0][1:2], ""
            self._add(gc, "marks", self._style(gc, rgbFace), *outline, places)

    def draw_quad_mesh(
        self, gc: Any, transform: Any, columns: int, rows: int, corners: Any, _: Any, __: Any, colours: Any, *___: Any
    ) -> None:
        """Records a grid of coloured cells. It must be rectangular, as those of `pcolormesh` and colour bars are."""
        across, up = (_outline(transform.transform(c), None, self._size[1])[0] for c in (corners[0], corners[:, 0]))
        self._add(gc, "grid", across, up, [_colour(tuple(rgba)) for rgba in np.asarray(colours).tolist()])

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        side = _SIDES[mtext.get_horizontalalignment()] if mtext and not angle else 0.5
        self._add(gc, *self._text_step(s, prop, tuple(gc.get_rgb()), (x, y), side), angle)

    def _text_step(self, text: str, font: Any, colour: tuple[float, ...], place: Any, side: float) -> list[Any]:
        """The step that writes a text. It holds the text's width and alignment, since the page has its own font."""
        room = self.get_text_width_height_descent(text, font, False)[0]
        size = round(self.points_to_pixels(font.get_size_in_points()), 1)
        is_bold = int(font.get_weight() == "bold")
        return ["text", _colour(colour), text, [round(10 * v) for v in place], round(room, 1), side, size, is_bold]
