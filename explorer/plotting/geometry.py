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
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.path import Path

_FAR = 1e6  # points beyond this are off any page
_DIGITS = str.maketrans("123456789", "0" * 9)
_MOST_MEASURES = 2000  # of texts; bounds the memory that they take
_measures: dict[tuple[str, float], tuple[float, float, float]] = {}


@lru_cache(maxsize=512)
def _colour(rgba: tuple[float, ...]) -> str:
    return to_hex(rgba, keep_alpha=rgba[3] < 1) if rgba[3] else ""  # type: ignore[arg-type]


def _outline(points: np.ndarray, codes: Any, height: float) -> tuple[list[int], str]:
    """Flat coordinates, and matplotlib's code for each point, or none for one unbroken line."""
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


def _clip(box: Any) -> list[list[float]] | None:
    return None if box is None else box.get_points().tolist()


class Recorder(RendererBase):
    """For a figure of 100 dots an inch."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__()
        self._size = width, height
        self._steps: list[list[Any]] = []
        self._lines: dict[Line2D, tuple[object, list[list[Any]]]] = {}

    def take(self) -> str:
        """What has been drawn since the last call."""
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
        """A line that looks as it did last time only has its points replaced, in a third of the time."""
        if not isinstance(artist, Line2D) or not artist.get_visible() or artist.get_markevery():
            artist.draw(self)
            return
        look = artist.get_color(), artist.get_linewidth(), artist.get_markersize(), _clip(artist.get_clip_box())
        old_look, steps = self._lines.get(artist, (None, []))
        if look == old_look and steps:
            xy = np.column_stack(artist.get_data()).astype(float)
            points, codes = _outline(artist.get_transform().transform(xy), None, self._size[1])
            if not points:
                return
            for box, kind, style, *shape in steps:
                if kind == "path":
                    self._steps.append([box, kind, style, points, codes])
                else:  # markers keep their outline, and their places come last
                    self._steps.append([box, kind, style, *shape[:-1], points])
        else:
            start = len(self._steps)
            artist.draw(self)
            self._lines[artist] = look, self._steps[start:]

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def points_to_pixels(self, points: Any) -> Any:
        return points * 100 / 72

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        """Measuring is slow, and all digits are equally wide."""
        key = s.translate(_DIGITS), prop.get_size_in_points()
        if key not in _measures:
            if len(_measures) > _MOST_MEASURES:
                _measures.clear()
            _measures[key] = super().get_text_width_height_descent(key[0], prop, False)
        return _measures[key]

    def _add(self, gc: Any, *step: Any) -> None:
        box = _clip(gc.get_clip_rectangle())
        corners = None
        if box is not None:
            corners, _ = _outline(np.array(box), None, self._size[1])
        self._steps.append([corners, *step])

    def _style(self, gc: Any, face: Any) -> list[Any]:
        """Fill, stroke, its width, its dashes, its cap, and the colour of any hatching."""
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
            _colour(tuple(gc.get_hatch_color())) if gc.get_hatch() else "",
        ]

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        points, codes = _outline(transform.transform(path.vertices), path.codes, self._size[1])
        if points:
            self._add(gc, "path", self._style(gc, rgbFace), points, codes)

    def draw_markers(
        self, gc: Any, marker_path: Any, marker_trans: Any, path: Any, trans: Any, rgbFace: Any = None
    ) -> None:
        places, _ = _outline(trans.transform(path.vertices), None, self._size[1])
        if places:
            outline = _outline(marker_trans.transform(marker_path.vertices), marker_path.codes, 0)
            self._add(gc, "marks", self._style(gc, rgbFace), *outline, places)

    def draw_quad_mesh(
        self, gc: Any, transform: Any, columns: int, rows: int, corners: Any, _: Any, __: Any, colours: Any, *___: Any
    ) -> None:
        """Only upright grids, as `pcolormesh` and colour bars make them."""
        across, up = (_outline(transform.transform(c), None, self._size[1])[0] for c in (corners[0], corners[:, 0]))
        self._add(gc, "grid", across, up, [_colour(tuple(rgba)) for rgba in np.asarray(colours).tolist()])

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        """The page has a font of its own, so it is told the room that the text has, and to which side to keep."""
        room = self.get_text_width_height_descent(s, prop, False)[0]
        side = 0.5
        if mtext and not angle:
            side = {"left": 0, "right": 1}.get(mtext.get_horizontalalignment(), side)
        size = round(self.points_to_pixels(prop.get_size_in_points()), 1)
        place = [round(10 * x), round(10 * y)]
        self._add(gc, "text", _colour(tuple(gc.get_rgb())), s, place, round(room, 1), side, size, angle)
