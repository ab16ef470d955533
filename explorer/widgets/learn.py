"""The Learn tab: links to the notebooks."""

import anywidget
import traitlets

from .board import STATIC

LESSONS = [
    (
        "01-drift.ipynb",
        "1. Why drift biases a difference",
        "The plain average's bias, and what ABA and ABBA do about it.",
    ),
    ("02-filter.ipynb", "2. The filter", "Coefficients that remove a polynomial and keep the signal."),
    ("03-weights.ipynb", "3. The best weights", "From correlated values to one estimate, checked by Monte Carlo."),
    ("04-cost.ipynb", "4. The cost", "What the filter costs, why that oscillates, and when an order is free."),
    ("05-assumptions.ipynb", "5. When the assumptions fail", "Leftover drift, 1/f noise, lost readings, uneven times."),
    ("06-planning.ipynb", "Planning a run", "Choose N and p for your own instrument."),
    ("07-analysis.ipynb", "Analysing a run", "From a saved file to a result that you can defend."),
]


class LessonList(anywidget.AnyWidget):
    _esm = (STATIC / "learn.js").read_text(encoding="utf-8")
    lessons = traitlets.Tuple(tuple(LESSONS)).tag(sync=True)
    introduction = traitlets.Unicode(
        "A course of about an hour. You need to know a mean and a variance. The method is Swanson and Schlamminger's, "
        "doi:10.1088/0957-0233/21/11/115104."
    ).tag(sync=True)
