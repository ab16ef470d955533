"""The dashboard: a tab for each view, each built when it is first opened."""

import os
from collections.abc import Callable
from typing import Any

import ipywidgets

from .. import widgets
from ..teaching.course import LESSONS
from ..teaching.settings import OPENING, Settings, own_items
from .assets import asset
from .controls import text
from .explore import ExplorerView
from .learn import LessonList
from .still import ShownWithStill

_MASTHEAD = (
    "<h1>ABA explorer</h1><span>An experiment alternates between states A and B while its zero drifts. The right "
    "weights cancel that drift, at a small cost in noise.</span>"
)
_FIRST_STEP = "Drag the order p down to 1 and back, and watch the filter take the drift out of the estimate."
_WITH_A_LINK = "Move any slider, and see what it does to the plain average and to the filtered estimate."
_LINES = {
    "Plan": "Enter your instrument's noise and drift, and the error that you want. You get the run to take.",
    "Analyse": "Drop the file of a finished run. You get A − B with its uncertainty, and checks on both.",
}


def _under_a_line(view: Any, line: ipywidgets.Widget) -> Any:
    line.add_class("aba-instruction")
    view.children = [line, *view.children]
    return view


def _planner(query: str = "") -> ipywidgets.Widget:
    return _under_a_line(widgets.PlanView(drift=(0, 0.05, 0.001), query=query), text(_LINES["Plan"]))


# The package imports each view when it is first asked for.
_LATER_TABS: dict[str, Callable[[], ipywidgets.Widget]] = {
    "Plan": _planner,
    "Analyse": lambda: _under_a_line(widgets.AnalyseView(), text(_LINES["Analyse"])),
    "Learn": LessonList,
}


def _first_tab(query: str) -> ExplorerView:
    try:
        settings = Settings.from_query(query) if own_items(query) else OPENING
    except ValueError as error:
        return ExplorerView(OPENING, message=f"This link could not be read, so these are the default settings. {error}")
    return ExplorerView(settings)


class Dashboard(ShownWithStill):
    """The explorer, the planner, the analysis and the list of lessons, each on a tab.

    `query` is a settings link's query string; by default, that of the page which Voilà is serving.

    >>> Dashboard("n=9&p=2").explorer.settings.n
    9
    """

    def __init__(self, query: str | None = None) -> None:
        query = os.environ.get("QUERY_STRING", "") if query is None else query
        is_plan = "plan" in dict(own_items(query))
        self.explorer = _first_tab("" if is_plan else query)
        instruction = _FIRST_STEP if self.explorer.home == OPENING else _WITH_A_LINK
        first_lesson = (LESSONS[0][0], "New to the method? Start with lesson 1.", "")
        _under_a_line(self.explorer, LessonList(introduction=instruction, lessons=(first_lesson,)))
        self.board = self.explorer.board
        later = [ipywidgets.VBox() for _ in _LATER_TABS]
        self.tabs = ipywidgets.Tab([self.explorer, *later], titles=["Explore", *_LATER_TABS])
        masthead = ipywidgets.HTML(f"{_MASTHEAD}<style>{asset('dashboard.css')}</style>", _dom_classes=["aba-masthead"])
        super().__init__([masthead, self.tabs], _dom_classes=["aba-dashboard"])
        if is_plan:
            later[0].children, self.tabs.selected_index = [_planner(query)], 1
        self.tabs.observe(self._fill_tab, "selected_index")

    def still(self) -> bytes | None:
        return self.explorer.still()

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
    from . import lessons

    for view in (ExplorerView(OPENING), lessons.task("2.1"), lessons.task("5.2")):
        view.board.wait()
    for build in _LATER_TABS.values():
        build()
    ipywidgets.Widget.close_all()
