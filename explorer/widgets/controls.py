"""The controls that the views are made of."""

from collections.abc import Callable
from html import escape
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ..noise import COLOURS
from .assets import LOOK, asset
from .still import NEEDS_KERNEL, is_voila

_EVERY_N_TO = 30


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
        return self.value if self.ceiling is None else min(self.value, self.ceiling)


class _FoldButton(anywidget.AnyWidget):
    _esm = asset("dom.js", "notebook.js", "fold.js")
    _css = asset(LOOK)
    description = traitlets.Unicode().tag(sync=True)
    expanded = traitlets.Bool().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)  # the notebook's text of class aba-inside-`text` opens with it


class Fold(ipywidgets.VBox):
    """Controls behind a button, for what a newcomer does not need."""

    def __init__(self, title: str, *children: ipywidgets.Widget) -> None:
        self.button = _FoldButton(description=title)
        super().__init__([self.button, *children], _dom_classes=["aba-controls"])


class LazyFold(Fold):
    """Builds what it holds when it is first opened."""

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
        """An export shows the text that belongs to a fold, so it needs the picture that the text is about."""
        from IPython.display import display

        display(self._repr_mimebundle_(), raw=True)
        if self.button.text and not is_voila():
            self._fill()
            self.children[1].display_still()

    def _fill(self, _: object = None) -> None:
        if len(self.children) == 1:
            self.children = [self.button, self._build()]


def length_slider(label: str, value: int, low: int, high: int) -> Slider:
    return Slider(label, value, low, high, knee=_EVERY_N_TO if high > 2 * _EVERY_N_TO else None)


def size_sliders(n: int, longest: int, p: int, highest: int, lowest: tuple[int, int] = (2, 0)) -> dict[str, Slider]:
    """The sliders of N and p, with p held below N."""
    lowest_n, lowest_p = lowest
    length = length_slider("Readings N", n, lowest_n, longest)
    order = Slider("Order p", p, lowest_p, highest)
    traitlets.dlink((length, "value"), (order, "ceiling"), lambda n: min(highest, n - 1))
    return {"n": length, "p": order}


class Text(ipywidgets.HTML):
    """A line of plain text, which takes no room while it is empty."""

    def __init__(self, content: str, *classes: str) -> None:
        super().__init__(_dom_classes=classes)
        self.say(content)

    def say(self, content: str) -> None:
        with self.hold_sync():
            self.value = escape(content)
            if content:
                self.remove_class("aba-empty")
            else:
                self.add_class("aba-empty")


def text(content: str, *classes: str) -> Text:
    return Text(content, *classes)


def colour_dropdown(label: str, value: str = "white") -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(options=[(name, key) for key, name in COLOURS.items()], value=value, description=label)


def group(*children: ipywidgets.Widget, classes: str = "") -> ipywidgets.VBox:
    """Controls that stay together when the page rearranges itself."""
    return ipywidgets.VBox(children, _dom_classes=["aba-controls", *classes.split()])
