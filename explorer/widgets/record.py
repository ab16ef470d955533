"""Choosing the order for a record whose drift is unknown."""

from dataclasses import replace
from typing import Any

from ipywidgets import Dropdown

from ..plotting import analysis
from ..plotting.base import Panel
from ..plotting.charts import ChartPlot
from ..teaching import record
from ..validation import PLANNED_ORDERS, Progress
from .controls import Slider
from .view import View

PANELS = {
    "fit": replace(analysis.PANELS["fit"], size=(520, 190)),
    "residuals": analysis.PANELS["residuals"],
    "squares": Panel("The order test", ChartPlot, (520, 190)),
    "orders": analysis.PANELS["orders"],
}


def order_slider() -> Slider:
    return Slider("Order p", 1, PLANNED_ORDERS[0], PLANNED_ORDERS[-1])


class RecordFigure(View):
    _style_class = "aba-view aba-lesson"

    def __init__(self) -> None:
        records = [(f"no. {k}", name) for k, name in enumerate(record.RECORDS, 1)]
        controls = {"record": Dropdown(options=records, description="Record"), "p": order_slider()}
        super().__init__(PANELS, controls, list(controls.values()))
        self.start()

    def draw(self, settings: dict[str, Any], progress: Progress) -> None:
        judged = record.judged(record.RECORDS[settings["record"]], settings["p"])
        self.board.show(record.evidence(judged), headline=record.headline(judged))
