"""The controls that the views are made of."""

from collections.abc import Callable
from html import escape
from typing import Any

import anywidget
import ipywidgets
import traitlets
from IPython.display import display

from ..noise import COLOURS
from ..wording.document import LOOK
from .frontend import NEEDS_KERNEL, asset, is_voila, styled

_EVERY_N_TO = 30  # a long slider of N gives most of its track to the lengths up to this


class Slider(anywidget.AnyWidget):
    """A slider with a box for typing, which keeps what is typed or says why not.

    The track runs from `min` to `max`, and stretches to reach a value beyond them. Typed values must lie within
    `limits`, by default the track's ends. With a `knee`, over half of the track goes to the values up to it. A
    `ceiling` holds `allowed` down without forgetting `value`.
    """

    _esm = asset("dom.js", "slider.js")
    description = traitlets.Unicode().tag(sync=True)
    value: Any = traitlets.Any(0).tag(sync=True, echo_update=False)
    turn = traitlets.Float(0).tag(sync=True, echo_update=False)  # names the visitor's latest move
    min: Any = traitlets.Any(0).tag(sync=True)
    max: Any = traitlets.Any(1).tag(sync=True)
    step: Any = traitlets.Any(1).tag(sync=True)
    whole = traitlets.Bool().tag(sync=True)
    limits: Any = traitlets.List(None, allow_none=True).tag(sync=True)
    knee = traitlets.Int(None, allow_none=True).tag(sync=True)
    ceiling = traitlets.Int(None, allow_none=True).tag(sync=True)

    def __init__(self, description: str, value: float, low: float, high: float, step: float = 1, **more: Any) -> None:
        more = {"limits": None, "whole": isinstance(step, int)} | more
        super().__init__(description=description, value=value, min=low, max=high, step=step, **more)
        self.on_msg(lambda _, state, __: self.set_state(state))

    @property
    def allowed(self) -> Any:
        """The value, held down to the ceiling."""
        return self.value if self.ceiling is None else min(self.value, self.ceiling)


class _FoldButton(anywidget.AnyWidget):
    _esm = asset("dom.js", "notebook.js", "fold.js")
    _css = asset(LOOK)
    description = traitlets.Unicode().tag(sync=True)
    expanded = traitlets.Bool().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)  # the notebook's text of class aba-inside-`text` opens with it


class Fold(ipywidgets.VBox):
    """Controls that a button shows or hides."""

    def __init__(self, title: str, *children: ipywidgets.Widget) -> None:
        self.button = _FoldButton(description=title)
        super().__init__([self.button, *children])
        self.add_class("aba-controls")


class LazyFold(Fold):
    """A fold that builds its content when it is first opened."""

    children: Any

    def __init__(self, title: str, build: Callable[[], Any], text: str = "") -> None:
        super().__init__(title)
        self.add_class("aba-optional")
        self._build = build
        self.button.text = text
        self.button.observe(self._fill, "expanded")

    def __repr__(self) -> str:
        return f"{self.button.description} {NEEDS_KERNEL}"

    def _ipython_display_(self) -> None:
        """Adds a still of the content if the fold has text, since an export shows that text."""
        display(self._repr_mimebundle_(), raw=True)
        if self.button.text and not is_voila():
            self._fill()
            self.children[1].display_still()

    def _fill(self, _: object = None) -> None:
        if len(self.children) == 1:
            self.children = [self.button, self._build()]


class Text(ipywidgets.HTML):
    """A line of plain text, which takes no room while it is empty."""

    def say(self, content: str) -> None:
        with self.hold_sync():
            self.value = escape(content)
            if content:
                self.remove_class("aba-empty")
            else:
                self.add_class("aba-empty")


class ShareLink(anywidget.AnyWidget):
    """A link to a view's settings, in a box that also takes a pasted link.

    `open_query` applies a pasted link's query string, or raises ValueError; `notify` then shows why.
    """

    _esm = asset("dom.js", "host.js", "share.js")
    query = traitlets.Unicode().tag(sync=True)

    def __init__(self, open_query: Callable[[str], None], notify: Callable[[str], None]) -> None:
        super().__init__()
        self._open_query, self._notify = open_query, notify
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        self._notify("")
        try:
            self._open_query(message["query"])
        except ValueError as error:
            self._notify(f"That link could not be read, so nothing has changed. {error}")


def length_slider(label: str, value: int, low: int, high: int) -> Slider:
    return Slider(label, value, low, high, knee=_EVERY_N_TO if high > 2 * _EVERY_N_TO else None)


def size_sliders(n: int, longest: int, p: int, highest: int, lowest: tuple[int, int] = (2, 0)) -> dict[str, Slider]:
    """The sliders of N and p, with p held below N."""
    lowest_n, lowest_p = lowest
    length = length_slider("Readings N", n, lowest_n, longest)
    order = Slider("Order p", p, lowest_p, highest)
    traitlets.dlink((length, "value"), (order, "ceiling"), lambda n: min(highest, n - 1))
    return {"n": length, "p": order}


def text(content: str, *classes: str) -> Text:
    line = styled(Text(), " ".join(classes))
    line.say(content)
    return line


def button(label: str, action: Callable[[], object]) -> ipywidgets.Button:
    made = ipywidgets.Button(description=label)
    made.on_click(lambda _: action())
    return made


def set_visible(widget: ipywidgets.DOMWidget, is_visible: object) -> None:
    widget.layout.display = None if is_visible else "none"


def colour_dropdown(label: str, value: str = "white") -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(options=[(name, key) for key, name in COLOURS.items()], value=value, description=label)


def group(*children: ipywidgets.Widget, classes: str = "") -> ipywidgets.VBox:
    """A box of controls that stay together when the page rearranges itself."""
    return styled(ipywidgets.VBox(children), f"aba-controls {classes}")
