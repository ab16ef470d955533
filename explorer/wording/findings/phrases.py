"""What the sentences of findings are made with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..audience import Audience
from ..text import listed
from .data import Finding

Advised = tuple[str, str]  # what was found, and then the advice, which is left out if the finding has no remedy
Writer = Callable[..., str | Advised]  # takes Phrases, and the finding's figures by keyword
WRITERS: dict[str, Writer] = {}


def writer(write: Writer) -> Writer:
    """Makes this the function for the kind of finding that has its name, with dashes for underscores."""
    WRITERS[write.__name__.replace("_", "-")] = write
    return write


@dataclass(frozen=True)
class Phrases:
    """The parts of a finding's sentence that depend on who reads it."""

    finding: Finding
    audience: Audience

    def option(self, name: str, value: Any = None) -> str:
        return self.audience.option(name, value)

    def remedy(self, name: str) -> str:
        """This option, as the finding's remedy sets it."""
        return self.option(name, self.finding.remedy.get(name))

    @property
    def remedies(self) -> str:
        """All the options that the finding's remedy sets."""
        return self.audience.options(self.finding.remedy)

    @property
    def is_of_file(self) -> bool:
        return bool(self.finding.rows)

    def places(self, most: int = 10) -> str:
        """Such as "index 5" for readings in an array, and "row 7" for those in a file."""
        if self.is_of_file:
            return f"row {listed(self.finding.rows, most)}"
        return f"index {listed(self.finding.indices, most)}"
