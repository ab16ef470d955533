"""The words for what is found while a file is read and analysed."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..audience import in_words
from ..text import by_number, counted, listed, number, quoted
from .data import Reason
from .phrases import Advised, Phrases, Wording

_LONGEST_ROW = 200  # in characters
_MOST_LABELS = 6
_REASONS = {
    "above": "above the table: {row}",
    "blank": "blank",
    "blank-missing": "blank, taken as a missing reading",
    "blank-settling": "blank while the instrument settles",
    "cell-count": "it has {found} cells where {expected} are expected: {row}",
    "comment": "a comment: {row}",
    "commented-out": "it is commented out: {row}",
    "empty": "{column} is empty",
    "error-message": "it is an error message: {row}",
    "excluded": "excluded on request",
    "header": "the header again",
    "no-state": "it has no state",
    "not-a-number": "{cell} in {column} is not a number",
    "not-a-time": "{cell} in {column} is not a date or time",
    "other-unit": "its unit is {cell}, but {column} is in {expected}",
    "overload": "{cell} in {column} is an overload value",
    "sigma": "its σ is not greater than 0",
    "summary": "a summary under the table: {row}",
    "under": "no reading, and under the table: {row}",
}


def why_left_out(reasons: Sequence[Reason]) -> str:
    """Why a row is left out, in words. A row with several readings may have a reason for each."""
    return "; ".join(
        _REASONS[reason.kind].format(cell=quoted(reason.text), row=quoted(reason.text, _LONGEST_ROW), **vars(reason))
        for reason in reasons
    )


def _time_zones(say: Phrases, column: str, zones: Sequence[str], is_daylight: bool) -> str:
    taken = "daylight time is taken as an hour ahead" if is_daylight else "it is not known by how much they differ"
    return f"The time zone changes in {column}, between {listed(zones)}; {taken}. Check that."


def _unusable_rows(say: Phrases, reasons: Sequence[Sequence[Reason]]) -> str:
    """Counts the rows, and quotes the `reasons` of the first few."""
    rows = say.finding.rows
    examples = [f"row {row}, {why_left_out(own)}" for row, own in zip(rows, reasons, strict=False)]
    if len(rows) > len(examples):
        examples.append("…")
    return f"{counted(len(rows), 'row')} could not be used: {'; '.join(examples)}."


def blank_lines_taken(rows: Sequence[int], choice: str) -> str:
    taken = "as missing readings, which keep their places" if choice == "missing" else "as layout, and skipped"
    return f"Blank lines ({by_number('row', rows)}) are taken {taken}."


def _blank_lines(say: Phrases, choice: str, other: str, is_clear: bool) -> str:
    why = "The readings alternate far better that way." if is_clear else "The readings do not show which is right."
    taken = blank_lines_taken(say.finding.rows, choice)
    return f"{taken} {why} For the other way, use {say.option('blank_lines', other)}."


def _telling_column(
    say: Phrases, column: str, comes_back: bool, labels: Mapping[str, Sequence[str]], as_states: Any, repeat: Any = None
) -> Advised:
    """Names the columns that matter, with the `labels` of each. `column` is the first of them.

    `as_states` are the options that would take one of them for the states, if the user has not named those.
    `repeat` has the remedy as a whole command and as a whole call.
    """
    named = " and ".join(f"{name} ({listed(own, _MOST_LABELS)})" for name, own in labels.items())
    found = f"The readings depend on {'column' if len(labels) == 1 else 'columns'} {named}, which this result mixes."
    remedy = say.finding.remedy
    if "state" in remedy:
        advice = f"If {remedy['state']} holds the states, give {say.remedies}"
    elif "group" in remedy:
        advice = f"If it tells runs of one quantity apart, combine them with {say.remedies}"
    else:
        advice = f"For a result for each, give {say.remedies}"
    if whole := say.audience.whole(repeat):
        advice += f", as in: {whole}"
    if "group" in remedy:
        return found, f"{advice}. For a result for each of its labels, give {say.option('by', column)}."
    if as_states and "state" not in remedy:
        return found, f"{advice}. If {as_states['state']} holds the states, give {say.audience.options(as_states)}."
    return found, f"{advice}."


def _telling_shape(say: Phrases, column: str, follows_states: bool) -> str | Advised:
    found = f"The residuals follow column {column}, which is not used."
    if follows_states:
        return (
            f"{found} It seems to change with the states too, so cancelling it as drift could cancel the signal. If it "
            "moves the zero, it biases this result, and must be held steady in the next run."
        )
    return found, f"If it moves the zero, cancel it as a drift shape, with {say.remedies}."


def _merged_labels(say: Phrases, column: str, kind: str, states: Sequence[str]) -> str:
    if kind == "levels":
        taken = f"Column {column} is taken as a measured value at the levels {listed(states)}."
    else:
        taken = f"The labels in {column} are taken without their numbers, as {listed(states)}."
    return f"{taken} To keep every label as a state of its own, give {say.option('labels', 'as-written')}."


def _minor_pair(say: Phrases, pair: Sequence[str], counts: Sequence[int], most_read: Sequence[str]) -> str:
    return (
        f"The first two states, {quoted(pair[0])} and {quoted(pair[1])}, are compared, but they have {counts[0]:,} and "
        f"{counted(counts[1], 'reading')}. Most of the readings are of {quoted(most_read[0])} and "
        f"{quoted(most_read[1])}; to compare those, choose them with {say.option('pair')}."
    )


def _idle_option(say: Phrases, option: str, why: str) -> str:
    return f"{say.option(option)} has no effect, since {why}."


def _run_left_out(say: Phrases, run: str | Sequence[str], error: ValueError) -> str:
    name = f"Run {quoted(run)}" if isinstance(run, str) else f"The part {quoted(', '.join(run))}"
    return f"{name} is left out. {in_words(error, say.audience)}"


def _pilot_pace(say: Phrases, interval: float, unit: str, seconds: float | None) -> str:
    return f"The pilot has a reading every {number(interval, 4, unit)}, and says nothing of the noise at another pace."


def _pilot_times(say: Phrases, interval: float, unit: str, has_unit: bool) -> str:
    pace = f"a reading every {number(interval, 4, unit)}"
    if has_unit:
        return f"The pilot has {pace}, and all times, yours too, are in {unit}."
    return f"The pilot's times have no known unit, so they are taken to be in yours: {pace}."


WORDINGS: dict[str, Wording] = {
    "hidden-rows": (
        "{Places} of the sheet {verb:is/are} hidden, but used. To leave {verb:it/them} out, give {option.exclude}."
    ),
    "rows-by-position": (
        "The index does not count the rows, so they go by their positions from 0, in {option.exclude} too."
    ),
    "bare-formulas": (
        "Column {columns:listed} of the sheet has formulas with no stored value, which count as empty. Open the file "
        "in a spreadsheet and save it again."
    ),
    "far-cells": "Beyond column ZZ, {count:counted cell} of the sheet could not be read.",
    "misplaced-names": "{Places} has more names than there are columns, so they may be misplaced.",
    "time-zones": _time_zones,
    "skipped-numbers": "Column {column} skips numbers after {places}. Those are taken as missing readings.",
    "pattern-overruled": "The file's own states do not follow the pattern {pattern}, and are used instead.",
    "unusable-rows": _unusable_rows,
    "leading-blank": (
        "Blank {places}, before the first reading, {verb:is/are} skipped. If {verb:it/one} was a lost reading, A and "
        "B are swapped: say so with {remedy.blank_lines}."
    ),
    "blank-lines": _blank_lines,
    "named-like-a-state": "Column {column} is named like one state, but is taken to hold A and B in turn.",
    "heading": "{Places} is taken as a heading. If it was a lost reading, A and B are swapped: write n/a there.",
    "shared-times": "Readings share their times, and column {column} is not used. Add it with {option.time}.",
    "unreadable-times": "Column {column} cannot be read as times, so the readings are taken as evenly spaced.",
    "telling-column": _telling_column,
    "rival-states": (
        "The states are taken from column {taken}, but the readings do not bear that out, and {columns:listed} could "
        "hold them as well.",
        "Say which does, as in {remedies}.",
    ),
    "telling-shape": _telling_shape,
    "states-in-blocks": (
        "Each state is read in one block and never again, so drift can pass for the signal. If the rows were sorted by "
        "state, put them back in the order in which they were read, or give their times."
    ),
    "rows-closed-up": (
        "Other rows stand between these, which have no times and are taken as evenly spaced. If all the file's rows "
        "were read at one pace, the result is off by {shift:.2} times its uncertainty.",
        "Then give {remedies}.",
    ),
    "samples-passed-over": (
        "Most labels in column {column} are read once, as samples are, but this result compares {pair[0]:quoted} with "
        "{pair[1]:quoted}. Choose a sample and its standard with {option.pair}."
    ),
    "lone-state": (
        "Column {column} holds only {label:quoted}, so the readings are taken to alternate between A and B. If they "
        "are all of one state, this result means nothing."
    ),
    "merged-labels": _merged_labels,
    "minor-pair": _minor_pair,
    "summary-rows": "Statistics of the readings, such as their mean, stand in {places}, and are left out.",
    "simultaneous": (
        "The labels in {column} share their times, like quantities that are measured together and not in turn.",
        "If so, choose one, as in {remedies}.",
    ),
    "sheet-order": "The run sheet is for p = {p}, which so few readings cannot bear.",
    "idle-option": _idle_option,
    "empty-below": (
        "Below each row that is used, column {column} is empty, and those rows are left out.",
        "If an empty cell continues the label above it, give {remedies}.",
    ),
    "unit-ignored": "The file gives its unit as {own}, so {given} is ignored.",
    "run-left-out": _run_left_out,
    "pilot-gaps": "The pilot's times have {count:counted gap}; its readings are taken as evenly spaced.",
    "pilot-pace": _pilot_pace,
    "pilot-unit": (
        "The pilot's readings are in {unit}, and nothing is converted to {given}. So the target and every other size "
        "are taken in {unit}. Give them in {unit}, and change {option.unit}."
    ),
    "pilot-times": _pilot_times,
    "pilot-times-unclear": (
        "The pilot's times can be read in more than one way, so they are not used. Check {option.interval}."
    ),
}
