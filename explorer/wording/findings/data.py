"""What a check has found, as data. The words are made from it, and nothing ever reads them back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Finding:
    """Something to know before trusting a result.

    kind: what was found, such as "pattern", "settling" or "outliers".
    figures: the numbers and names behind it.
    remedy: the keyword arguments that mend it, to be given on top of those already in use; empty if none do.
    indices: the readings concerned, counted from 0.
    rows: the rows concerned, if the readings came from a file.
    runs: the runs concerned, if there are several: their numbers from 1, or their labels in a file. With `by`,
        each is a tuple of labels.
    is_note: whether it is only worth knowing. Any other finding may change the number.
    cause: for a note that goes away with the remedy of another finding, the kind of that one.
    outcome: the result that the remedy gives, or None if there is no remedy or it was not tried.
    """

    kind: str
    figures: Mapping[str, Any] = field(default_factory=dict)
    remedy: Mapping[str, Any] = field(default_factory=dict)
    indices: tuple[int, ...] = ()
    rows: tuple[int, ...] = ()
    runs: tuple[int | str | tuple[str, ...], ...] = ()
    is_note: bool = False
    cause: str = ""
    outcome: Any = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Reason:
    """Why a row of a file gives no reading. `text` is what stands there."""

    kind: str
    text: str = ""
    column: str = ""
    expected: str = ""  # the unit, or the number of cells, that the other rows have
    found: str = ""
