"""The dashboard: a tab for each view, each built when it is first opened."""

import gc
import os
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

import anywidget
import ipywidgets
import traitlets

from .. import widgets
from ..teaching.course import CHALLENGE, LESSONS, PARTS
from ..teaching.examples import OPENING
from ..teaching.link import own_items
from ..teaching.settings import Settings
from ..wording.document import LOOK
from .controls import text
from .explore import ExplorerView
from .frontend import ShownWithStill, asset

_STORY = "Two masses take turns on a balance whose zero drifts."
_FIRST_STEP = "Move the order p, and watch the fitted zero."
# The planner's example. Its one term of drift is the commonest, and is in sight.
_BALANCE: dict[str, Any] = {"sigma": 5, "interval": 60, "drift": (), "warmup": (400, 900), "tolerance": 0.1}
_BALANCE |= {"target": 2, "target_for": "difference", "unit": "µg"}


class LessonList(anywidget.AnyWidget):
    """Links to the notebooks, with the student's progress and their answers as a page to hand in."""

    _esm = asset("dom.js", "host.js", "answers.js", "emblems.js", "hand-in.js", "learn.js")
    hand_in_style = traitlets.Unicode(asset("hand-in.css")).tag(sync=True)
    introduction = traitlets.Unicode().tag(sync=True)
    task = traitlets.Unicode().tag(sync=True)  # in bold, after the introduction
    parts: Any = traitlets.List().tag(sync=True)  # each a heading, and its lessons' files, titles, summaries and steps


def _steps(file: str) -> dict[str, dict[str, Any]]:
    """What a student can answer in this notebook, by the name under which the browser keeps it."""
    from .lessons import QUESTIONS

    if file == LESSONS[-1][0]:
        return {CHALLENGE: {}}
    return {name: question.for_page() for name, question in QUESTIONS.items() if file.startswith(f"0{name[0]}")}


def _course() -> LessonList:
    parts = [(part, [(*lesson, _steps(lesson[0])) for lesson in lessons]) for part, lessons in PARTS.items()]
    introduction = (
        "You need to know a mean and a variance. The method is Swanson and Schlamminger's, "
        "doi:10.1088/0957-0233/21/11/115104."
    )
    return LessonList(introduction=introduction, parts=parts)


def _planner(query: str = "") -> ipywidgets.Widget:
    return widgets.PlanView(**_BALANCE, query=query)


# The package imports each view when it is first asked for.
_LATER_TABS: dict[str, Callable[[], ipywidgets.Widget]] = {
    "Learn": _course,
    "Plan": _planner,
    "Analyse": lambda: widgets.AnalyseView(p="auto"),
}


def _first_tab(query: str) -> ExplorerView:
    try:
        settings = Settings.from_query(query) if own_items(query) else OPENING
    except ValueError as error:
        return ExplorerView(OPENING, message=f"This link could not be read, so these are the default settings. {error}")
    return ExplorerView(settings)


class Dashboard(ShownWithStill):
    """The explorer, the list of lessons, the planner and the analysis, each on a tab.

    `query` is a settings link's query string; by default, that of the page which Voilà is serving. It may
    name the tab to open, as in `tab=Learn`.

    >>> Dashboard("n=9&p=2").explorer.settings.n
    9
    """

    def __init__(self, query: str | None = None) -> None:
        query = os.environ.get("QUERY_STRING", "") if query is None else query
        is_plan = "plan" in dict(own_items(query))
        self.explorer = _first_tab("" if is_plan else query)
        first_lesson: tuple[Any, ...] = (LESSONS[0][0], "Start the course", "", {})
        line = LessonList(introduction=_STORY, task=_FIRST_STEP, parts=[("", [first_lesson])])
        self.explorer.children = [line.add_class("aba-instruction"), *self.explorer.children]
        self.board = self.explorer.board
        later = [ipywidgets.VBox() for _ in _LATER_TABS]
        self.tabs = ipywidgets.Tab([self.explorer, *later], titles=["Explore", *_LATER_TABS])
        style = asset(LOOK, "page.css", "dashboard.css")
        brand = ipywidgets.HTML(f'<h1 class="aba-brand">ABA explorer</h1><style>{style}</style>')
        super().__init__([brand, self.tabs])
        self.add_class("aba-dashboard")
        opening = dict(parse_qsl(query)).get("tab")
        if is_plan:
            opening = "Plan"
            self.tabs.children[self.tabs.titles.index("Plan")].children = [_planner(query)]
        self.tabs.observe(self._fill_tab, "selected_index")
        if opening in _LATER_TABS:
            self.tabs.selected_index = self.tabs.titles.index(opening)

    def _fill_tab(self, _: object) -> None:
        index = self.tabs.selected_index or 0
        tab = self.tabs.children[index]
        if not tab.children:
            try:
                view = _LATER_TABS[self.tabs.titles[index]]()
            except Exception as error:  # Voilà would hide it, and leave the tab blank
                view = text(f"This tab could not be opened ({error!r}). Reinstall aba-explorer.", "aba-error")
            tab.children = [view]


def warm_up() -> None:
    """Load and draw everything once, so that the page which gets this kernel need not."""
    from . import later, lessons  # noqa: F401

    for view in (ExplorerView(OPENING), lessons.task("the experiment"), lessons.task("2.1"), lessons.task("5.2")):
        view.board.wait()
    for build in _LATER_TABS.values():
        build()
    ipywidgets.Widget.close_all()
    gc.collect()
    gc.freeze()  # or the collector would now and then go through all of that, in the middle of a move
