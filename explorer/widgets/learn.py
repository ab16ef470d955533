"""The Learn tab: links to the notebooks, how far the student has come, and their answers as a page to hand in."""

from typing import Any

import anywidget
import traitlets

from ..teaching.course import CHALLENGE, LESSONS, PARTS
from .assets import asset


class LessonList(anywidget.AnyWidget):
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


def course() -> LessonList:
    parts = [(part, [(*lesson, _steps(lesson[0])) for lesson in lessons]) for part, lessons in PARTS.items()]
    introduction = (
        "You need to know a mean and a variance. The method is Swanson and Schlamminger's, "
        "doi:10.1088/0957-0233/21/11/115104."
    )
    return LessonList(introduction=introduction, parts=parts)
