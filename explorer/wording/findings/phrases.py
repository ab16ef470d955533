"""What the sentences of findings are made with."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from string import Formatter
from typing import Any

from ..audience import Audience
from ..text import by_number, counted, listed, number, quoted
from .data import Finding

Advised = tuple[str, str]  # what was found, and then the advice, which is left out if the finding has no remedy
# Templates for `Phrases`, or a function for words that vary more. That takes Phrases, and the figures by keyword.
Wording = str | Advised | Callable[..., str | Advised]


@dataclass(frozen=True)
class Phrases(Formatter):
    """Fills in a finding's sentences for one audience.

    A template names the finding's figures, as in {column}, {labels:listed}, {state:quoted}, {count:counted reading},
    or {factor:.2} for two digits. {places}, {Places}, {remedies}, {remedy.skip} and {option.skip} call the methods,
    and {verb:is/are} takes the words that agree with the places.
    """

    finding: Finding
    audience: Audience

    def fill(self, template: str, most_places: int = 10) -> str:
        places, is_one = self.places(most_places), len(self.finding.rows or self.finding.indices) == 1
        own = {"places": places, "Places": places.capitalize(), "verb": 0 if is_one else 1}
        if "{remedies}" in template:  # some remedies hold whole arrays
            own["remedies"] = self.remedies
        return self.vformat(template, (), {**own, **self.finding.figures})

    def get_field(self, field_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        method, _, option = field_name.partition(".")
        return (getattr(self, method)(option), method) if option else super().get_field(field_name, args, kwargs)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec.startswith("."):
            return number(value, int(format_spec[1:]))
        if format_spec.startswith("counted "):
            return counted(value, format_spec.removeprefix("counted "))
        if "/" in format_spec:
            return str(format_spec.split("/")[value])
        if format_spec == "listed":
            return listed(value)
        return quoted(value) if format_spec == "quoted" else format(value, format_spec)

    def option(self, name: str, value: Any = None) -> str:
        return self.audience.option(name, value)

    def remedy(self, name: str) -> str:
        """The option `name`, with the value that the finding's remedy gives it."""
        return self.option(name, self.finding.remedy.get(name))

    @property
    def remedies(self) -> str:
        """All the options that the finding's remedy sets."""
        return self.audience.options(self.finding.remedy)

    @property
    def is_of_file(self) -> bool:
        return bool(self.finding.rows)

    def places(self, most: int = 10) -> str:
        """The readings concerned, such as "index 5" in an array, or "row 7" in a file."""
        return by_number("row" if self.is_of_file else "index", self.finding.rows or self.finding.indices, most)
