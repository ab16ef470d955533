"""The words for each option of an analysis. The command's flags and the page's controls are both made from them."""

from collections.abc import Iterable

from ..combination import BASES
from ..fitting.orders import HIGHEST_CHOSEN
from ..reading.delimiters import BY_NAME
from ..reading.options import CHOICES
from ..wording.audience import Words
from ..wording.text import cancelled


def _automatic_or(values: Iterable[str]) -> dict[str | bool, str]:
    return {"": "automatic", **{value: value for value in values}}


def _one_of(label: str, help: str, values: Iterable[str]) -> Words:
    return Words(label, help, "|".join(values), choices=_automatic_or(values))


COLUMNS, MAIN = "Columns", "The fit"
# On the page, the first section is the roles on the file's card, and those after the second are folded.
SECTIONS = {
    COLUMNS: {
        "value": Words("reading", "the readings; repeat it for states side by side", "COL"),
        "state": Words("state", "the states; or none, gaps or comments", "COL"),
        "time": Words("time", "the times, or none or rows; again for a clock or a fraction", "COL"),
        "group": Words("run", "tells runs of one quantity apart, to combine them", "COL"),
        "by": Words("result by", "a result for each of its labels; may be repeated", "COL"),
        "sigma_column": Words("σ", "the known noise of each reading", "COL"),
        "drift_column": Words("drift shape", "a drift shape to cancel; may be repeated", "COL"),
        "header_row": Words("", "the row that names the columns, or 0 for none", "N"),
    },
    MAIN: {
        "ratio": Words(
            "Find the",
            "find A/B, and cancel a drifting gain; subtract any offset first",
            choices={False: "difference A − B", True: "ratio A/B"},
        ),
        "p": Words(
            "Order p",
            "the order: cancels drift of degree below P (default 2 for odd N, 3 for even N); auto chooses it",
            "P",
            choices={
                "auto": "automatic",
                "": "2 or 3, or a run sheet's",
                **{str(p): f"{p}: cancels {cancelled(p)}" for p in range(HIGHEST_CHOSEN + 1)},
            },
        ),
    },
    "Rows to leave out, and a note": {
        "exclude": Words("Exclude rows", "rows of the file to leave out, such as 4,7-9", "ROWS", "such as 4, 7-9"),
        "exclude_in": Words("Exclude rows", "the same, in one of several files", "FILE:ROWS", "FILE:ROWS; …"),
        "note": Words("Your note", "your own words for the summary and the report", "TEXT", "such as why a row is out"),
    },
    "Noise and uncertainty": {
        "noise": Words(
            "Noise",
            "auto if it may not be white; by-state if it differs",
            "white|auto|by-state",
            choices={"white": "white", "auto": "auto: it may wander", "by-state": "by-state: A and B differ"},
        ),
        "sigma": Words("Known σ", "the known noise of a reading; none drops a run sheet's", "S", "if you know it"),
        "resolution": Words("Resolution", "the step of the display, whose rounding joins the uncertainty", "R"),
        "planned_s": Words("Planned s", "the residuals' scatter that a plan allows for, which draws no warning", "S"),
        "basis": _one_of("Several runs", "of several runs' uncertainty; scatter allows them to differ", BASES),
        "segment_length": Words("Segment length", "for the estimate from the scatter of segments", "N", "automatic"),
    },
    "States and visits": {
        "pair": Words("State A", "the two to compare (default: the first seen)", "STATE", choices=_automatic_or(())),
        "pattern": Words("Pattern", "unlabelled readings' states: ABBA, 5A5B or ref,test,test", "P", "such as ABBA"),
        "skip": Words("Skip per visit", "drop the first K readings of each visit, while the instrument settles", "K"),
        "average_visits": Words("Average the visits", "fit the mean of each stretch of readings in one state"),
    },
    "How to read the file": {
        "where": Words("Only rows where", "use only these rows; may be repeated", "COL=VALUE", "COL=VALUE; …"),
        "delimiter": _one_of("Delimiter", "between the cells; it may be any one character too", BY_NAME),
        "decimal": _one_of("Decimal mark", "the decimal mark", CHOICES["decimal"]),
        "date_order": _one_of("Date order", "the order of day, month and year", CHOICES["date_order"]),
        "blank_lines": _one_of("Blank lines", "what they mean in a series without labels", CHOICES["blank_lines"]),
        "labels": _one_of("Labels", "whether near or numbered labels are one state", CHOICES["labels"]),
        "sheet": Words("Sheet", "the sheet of a workbook", "NAME", choices=_automatic_or(())),
        "unit": Words("Unit to print", "the unit to print, if the file gives none", "UNIT"),
    },
}
WORDS = {name: words for section in SECTIONS.values() for name, words in section.items()}
