"""The dashboard: a tab for each view, each built when it is first opened."""

import os
from collections.abc import Callable

import ipywidgets

from ..settings import Settings
from .analyse import AnalyseView
from .explore import ExplorerView
from .learn import LessonList
from .plan import PlanView

_MASTHEAD = (
    "<h1>ABA explorer</h1><span>An experiment alternates between states A and B while its zero drifts, and the "
    "right weights cancel that drift at a small cost in noise. Try it: raise the drift <b>a₁</b>, watch the plain "
    "average go wrong while the filtered estimate holds, then lower the order <b>p</b> to 1.</span>"
)


def _explorer(query: str) -> ExplorerView:
    try:
        settings = Settings.from_query(query)
    except ValueError as error:
        return ExplorerView(message=f"This link could not be read, so these are the default settings. {error}")
    return ExplorerView(settings)


class Dashboard(ipywidgets.VBox):
    """`query` is a settings link's query string; by default, that of the page which Voilà is serving."""

    def __init__(self, query: str | None = None) -> None:
        link = os.environ.get("QUERY_STRING", "") if query is None else query
        self._makers: dict[str, Callable[[], ipywidgets.Widget]] = {
            "Explore": lambda: _explorer(link),
            "Plan": PlanView,
            "Analyse": AnalyseView,
            "Learn": LessonList,
        }
        self.tabs = ipywidgets.Tab([ipywidgets.VBox() for _ in self._makers], titles=list(self._makers))
        masthead = ipywidgets.HTML(_MASTHEAD, _dom_classes=["aba-masthead"])
        super().__init__([masthead, self.tabs], _dom_classes=["aba-dashboard"])
        self.tabs.observe(self._open, "selected_index")
        self._open()

    def _open(self, _: object = None) -> None:
        index = self.tabs.selected_index or 0
        if not self.tabs.children[index].children:
            self.tabs.children[index].children = [self._makers[self.tabs.titles[index]]()]
