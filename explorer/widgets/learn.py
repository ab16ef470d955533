"""The Learn tab: links to the notebooks, and how far the student has come."""

from typing import Any

import anywidget
import traitlets

from ..teaching.course import PARTS, STEPS
from .assets import asset


class LessonList(anywidget.AnyWidget):
    _esm = asset("dom.js", "host.js", "answers.js", "learn.js")
    introduction = traitlets.Unicode().tag(sync=True)
    task = traitlets.Unicode().tag(sync=True)  # in bold, after the introduction
    parts: Any = traitlets.List().tag(sync=True)  # each a heading, and its lessons' files, titles, summaries and steps


def course() -> LessonList:
    parts = [(part, [(*lesson, STEPS.get(lesson[0], ())) for lesson in lessons]) for part, lessons in PARTS.items()]
    introduction = (
        "You need to know a mean and a variance. The method is Swanson and Schlamminger's, "
        "doi:10.1088/0957-0233/21/11/115104."
    )
    return LessonList(introduction=introduction, parts=parts)
