"""The Learn tab: links to the notebooks."""

import anywidget
import traitlets

from ..teaching.course import LESSONS, PAPER
from .assets import asset


class LessonList(anywidget.AnyWidget):
    _esm = asset("host.js", "learn.js")
    lessons = traitlets.Tuple((*LESSONS, PAPER)).tag(sync=True)
    task = traitlets.Unicode().tag(sync=True)  # in bold, after the introduction
    introduction = traitlets.Unicode(
        "A course of about an hour. You need to know a mean and a variance. The method is Swanson and Schlamminger's, "
        "doi:10.1088/0957-0233/21/11/115104."
    ).tag(sync=True)
