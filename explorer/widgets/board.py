"""The pictures of a view. One message carries them all, so they change together."""

from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple
from uuid import uuid4

import anywidget
import traitlets

from ..plotting.plot import Panel, Plot
from ..teaching.captions import Brief
from ..wording.document import LOOK
from .film import Film, Headline
from .frontend import asset
from .worker import Worker

if TYPE_CHECKING:
    from ..plotting.canvas import Canvas

_ROW_WIDTH = 1080  # panels' sizes are as in a row this wide
_SMALLEST, _LARGEST = (200, 100), (4000, 3000)  # the sizes, in pixels, that a plot is laid out for
_SMALLEST_SAVED = 520  # the least width of a saved figure


@dataclass(frozen=True)
class _Picture:
    """A result as it was drawn: its still `frame` and its `moving` artists, as JSON for paint.js."""

    result: Any
    caption: str
    frame: str
    moving: str
    size: tuple[int, int]


@dataclass(frozen=True)
class Remark:
    """A sentence above the figures. With an `action` it has a button, which names the `outcome` and does `act`."""

    text: str
    look: str  # "applied", or the outcome of a check
    action: str = ""
    outcome: str = ""
    act: Callable[[], None] | None = None
    details: str = ""  # which a click on the sentence shows


class Lead(NamedTuple):
    """The answer at the top of a board: `words` that end in its `value`, and then a sentence on `why`.

    A `verdict` follows that, in the colour of a warning unless the answer `is_sound`. The `basis` comes last.
    """

    words: str
    value: str
    why: str
    is_bad: bool = False
    verdict: str = ""
    is_sound: bool = True
    basis: str = ""


class Board(anywidget.AnyWidget):
    """Figures with their titles, captions and buttons, under a row of headline numbers.

    Nothing binary is sent: a plain Voilà hangs on that when a page has fallen back to the older protocol.
    """

    _esm = asset(
        *("dom.js", "host.js", "notebook.js", "watch.js", "remarks.js", "answers.js"),
        *("paint.js", "spots.js", "panel.js", "bench.js", "player.js", "board.js"),
    )
    _css = asset(LOOK, "controls.css", "board.css", "bench.css", "view.css", "task.css")

    identity = traitlets.Unicode().tag(sync=True)
    slots: Any = traitlets.List().tag(sync=True)
    content: Any = traitlets.Dict().tag(sync=True)
    turn = traitlets.Float(0).tag(sync=True)  # the last move of a slider that has been dealt with
    progress = traitlets.Float(None, allow_none=True).tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)
    is_unfolded = traitlets.Bool().tag(sync=True)
    enlarged = traitlets.Unicode().tag(sync=True)  # the name of a panel, or nothing

    def __init__(self, panels: Mapping[str, Panel], on_spot: Callable[[str, Any, float | None], None]) -> None:
        slots = [
            {
                "name": name,
                "title": panel.title,
                "share": panel.size[0] / _ROW_WIDTH,
                "height": panel.size[1],
                "table": panel.table is not None,
                "other": panel.other and panel.other[0],
                "spots": panel.plot.spots is not Plot.spots,
                "hasBench": panel.has_bench,
                "detailOf": panel.detail_of,
                "classes": panel.classes,
                "hasHeadline": panel.has_headline,
            }
            for name, panel in panels.items()
        ]
        super().__init__(slots=slots, identity=uuid4().hex)
        # Each panel's frame is a trait of its own, so that it is sent only when it changes.
        self.add_traits(**{f"frame_{name}": traitlets.Unicode().tag(sync=True) for name in panels})
        self._panels, self._on_spot = panels, on_spot
        self._layouts = {name: (panel.plot, panel.size) for name, panel in panels.items()}
        self._canvases: dict[str, Canvas] = {}
        self._pictures: dict[str, _Picture] = {}
        self._offers: dict[str, Callable[[], tuple[str, bytes]]] = {}
        self._answers: dict[str, Callable[[], None]] = {}
        self._note = ""
        self._film: Film | None = None
        self._worker = Worker(partial(self.set_trait, "progress"), self._show_error)
        self.submit, self.wait, self.publish = self._worker.submit, self._worker.wait, self._worker.publish
        self.on_msg(self._receive)

    def confirm(self, turn: float) -> None:
        """Tell the page, once the job is done, that a slider's move has been dealt with."""
        self._worker.follow(self.publish, self.set_trait, "turn", turn)

    def show(
        self,
        results: Mapping[str, tuple[Any, str]],
        *,
        headline: Headline = (),
        lead: Lead | None = None,
        fold: str = "",
        folded: Sequence[str] = (),
        above: str = "",
        below: str = "",
        offers: Mapping[str, Callable[[], tuple[str, bytes]]] | None = None,
        note: str = "",
        remarks: Sequence[Remark] = (),
        hints: Mapping[str, str] | None = None,
        briefs: Mapping[str, Brief] | None = None,
        film: Film | None = None,
    ) -> None:
        """Show each panel's result and caption. Call it from a job.

        A panel whose result is the very object it already shows is not drawn again, and one that is left out
        is greyed. `above` and `below` are HTML. `offers` are download buttons, each making a name and bytes.
        `note` joins the captions of saved figures, and a panel's entry in `hints` joins its caption on the page.
        Its entry in `briefs` stands in for the caption until the panel is enlarged. `film` is what the bench plays.
        A `fold` is the title of a button under the panels, which sets `is_unfolded`. It holds `below`, and then the
        `folded` panels.
        """
        self._offers, self._note, self._film = dict(offers or {}), note, film
        self._draw(results)
        self._answers = {remark.text: remark.act for remark in remarks if remark.act}
        content = {
            "headline": list(headline),
            "lead": lead,
            "fold": fold,
            "folded": list(folded),
            "above": above,
            "remarks": [[each.text, each.look, each.action, each.outcome, each.details] for each in remarks],
            "offers": list(self._offers),
            "hints": dict(hints or {}),
            "briefs": dict(briefs or {}),
            "bench": film.at_rest() if film else None,
            "below": below,
        }
        self.publish(self._send_content, content | {"job": self._worker.started}, self._pictures, "")

    def ask(self, question: str, answers: Mapping[str, Callable[[], None]]) -> None:
        """Show a question in place of the results, with a button for each answer. Call it from a job."""
        self._answers, self._offers, self._pictures, self._film = dict(answers), {}, {}, None
        self.publish(self._send_content, {"answers": list(answers), "job": self._worker.started}, {}, question)

    def tell(self, panel: str, text: str) -> None:
        """Say something in a panel's tooltip."""
        self.send({"type": "tell", "name": panel, "text": text})

    def mark_done(self, name: str, outcome: str) -> None:
        """Have the browser note, beside the student's answers, how a step of the course ended."""
        self.send({"type": "done", "name": name, "outcome": outcome})

    def _draw(self, results: Mapping[str, tuple[Any, str]]) -> None:
        from ..plotting.canvas import Canvas, drawing

        pictures = {}
        with drawing():
            for name, (result, caption) in results.items():
                canvas, shown = self._canvases.get(name), self._pictures.get(name)
                if canvas is None or (canvas.kind, canvas.size) != self._layouts[name]:
                    canvas = self._canvases[name] = Canvas(*self._layouts[name])
                elif shown and shown.result is result:
                    pictures[name] = replace(shown, caption=caption)
                    continue
                pictures[name] = _Picture(result, caption, *canvas.render(result), canvas.size)
        self._pictures = pictures

    def _send_pictures(self, pictures: Mapping[str, _Picture]) -> None:
        drawings: dict[str, dict[str, Any]] = {}
        with self.hold_sync():
            for name, picture in pictures.items():
                self.set_trait(f"frame_{name}", picture.frame)
                drawings[name] = {"moving": picture.moving, "size": picture.size, "caption": picture.caption}
                if self._panels[name].height_for:
                    _, drawings[name]["height"] = self._panels[name].size_for(picture.result)
            self.content = self.content | {"pictures": drawings}

    def _send_content(self, content: dict[str, Any], pictures: Mapping[str, _Picture], error: str) -> None:
        with self.hold_sync():
            self.content, self.error = content, error
            if pictures:
                self._send_pictures(pictures)

    def _lay_out(self, sizes: Mapping[str, Sequence[float]], others: Sequence[str]) -> None:
        """Redraws the panels for their sizes in the browser. Those in `others` show their alternative plot."""
        for name, size in sizes.items():
            panel = self._panels[name]
            width, height = (min(max(int(size[i]), _SMALLEST[i]), _LARGEST[i]) for i in range(2))
            self._layouts[name] = panel.other[1] if panel.other and name in others else panel.plot, (width, height)
        if self._pictures:
            self._draw({name: (picture.result, picture.caption) for name, picture in self._pictures.items()})
            self.publish(self._send_pictures, self._pictures)

    def _send_spots(self, name: str, request: float) -> None:
        picture = self._pictures.get(name)
        spots = self._canvases[name].spots(picture.result) if picture else {"spots": []}
        self.publish(self.send, {"type": "spots", "id": request, **spots})

    def _send_film(self, request: float, job: int) -> None:
        """Draws and sends every shot of the film, or none if a job newer than `job` arrives meanwhile."""

        def draw(name: str, result: Any) -> str:
            _, moving = self._canvases[name].render(result)
            return moving

        shots: list[dict[str, Any]] = []
        for shot in self._film.shots(draw) if self._film else ():
            if self._worker.submitted != job:
                shots = []
                break
            shots.append(shot)
        self.publish(self.send, {"type": "film", "id": request, "shots": shots})

    def _send_file(self, name: str, file_format: str, request: float) -> None:
        reply = {"type": "file", "id": request}
        try:
            file_name, data = self.file(name, file_format)
        except Exception as error:
            self.error = f"The file could not be made: {error}"
            self.send(reply)
        else:
            self.send(reply | {"name": file_name, "data": b64encode(data).decode()})

    def _show_error(self, error: Exception) -> None:
        """Shows an error in place of the results, so that earlier numbers cannot pass for the answer."""
        expected = isinstance(error, ValueError)
        self.ask(str(error) if expected else f"Something failed ({error!r}). Change a setting, or reload.", {})

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        match message:
            case {"type": "ready"}:
                # Whatever was sent as the page loaded is lost.
                self.send_state([*(f"frame_{name}" for name in self._panels), "content", "error", "progress"])
            case {"type": "ping", "id": request}:
                working = self._worker.is_working
                stale = working and self.content.get("job", 0) != self._worker.submitted
                self.send({"type": "pong", "id": request, "working": working, "stale": stale})
            case {"type": "layout", "sizes": sizes, "others": others}:
                self._worker.follow(self._lay_out, sizes, others)
            case {"type": "spots", "name": name, "id": request}:
                self._worker.follow(self._send_spots, name, request)
            case {"type": "film", "id": request}:
                self._worker.follow(self._send_film, request, self._worker.submitted)
            case {"type": "spot", "name": name, "key": key, "value": value}:
                self._on_spot(name, key, value)
            case {"type": "answer", "name": name} if name in self._answers:
                self._answers[name]()
            case {"type": "save", "name": name, "format": file_format, "id": request}:
                self._send_file(name, file_format, request)

    def file(self, name: str, file_format: str = "") -> tuple[str, bytes]:
        """The name and bytes of a download: a panel as "png", "svg" or "csv", or one of the offers."""
        from ..plotting.canvas import export

        if name in self._offers:
            return self._offers[name]()
        panel, picture = self._panels[name], self._pictures[name]
        if file_format == "csv" and panel.table:
            return f"aba-{name}.csv", panel.table(picture.result)
        width, height = panel.size_for(picture.result)
        size = max(width, _SMALLEST_SAVED), height
        caption = f"{picture.caption} {self._note}"
        data = export(self._layouts[name][0], size, picture.result, file_format, panel.title, caption)
        return f"aba-{name}.{file_format}", data

    def still(self) -> bytes | None:
        """The headline and all the panels, as a PNG."""
        from ..plotting.canvas import sheet

        self.wait()
        rows: list[list[Any]] = []
        for name, panel in self._panels.items():
            if not (picture := self._pictures.get(name)):
                continue
            if not rows or panel.size[0] + sum(size[0] for _, size, *_ in rows[-1]) > _ROW_WIDTH:
                rows.append([])
            rows[-1].append((panel.plot, panel.size_for(picture.result), picture.result, panel.title, picture.caption))
        heading = "   |   ".join(f"{label}: {value}" for label, value in self.content.get("headline", ()))
        if lead := self.content.get("lead"):
            heading = f"{lead.words} {lead.value}. {lead.why} {lead.verdict}"
        return sheet(rows, "png", heading, dpi=130) if rows else None
