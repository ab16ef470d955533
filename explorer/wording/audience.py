"""One option has three names: a keyword in Python, a flag on the command line, and a control on the page."""

import json
import re
import shlex
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

_BARE = re.compile(r"[\w@+=:,./-]+")
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`!\\]')


def for_shell(word: str) -> str:
    """Quotes a word, with double quotes if it can, since cmd.exe, PowerShell and POSIX shells all take those."""
    if _BARE.fullmatch(word):
        return word
    if sys.platform == "win32" or not _SPECIAL_IN_DOUBLE_QUOTES.search(word):
        return '"' + word.replace('"', '""') + '"'
    return shlex.quote(word)


def as_typed(value: Any, separator: str = ",") -> str:
    """A value as it would be typed after a flag, or into a box.

    >>> as_typed([range(4, 5), range(7, 10)]), as_typed(2.0), as_typed(None)
    ('4,7-9', '2', '')
    """
    if isinstance(value, list | tuple):
        return separator.join(map(as_typed, value))
    if isinstance(value, range):
        return f"{value[0]}-{value[-1]}" if len(value) > 1 else str(value[0])
    if isinstance(value, float):
        return str(float(value)).removesuffix(".0")
    return "" if value is None else str(value)


def _holds(kind: type, value: Any) -> bool:
    return isinstance(value, list | tuple) and any(isinstance(each, kind) for each in value)


def as_literal(value: Any) -> str:
    """A value as it would be written in Python. One name needs no list around it."""
    if isinstance(value, str) or _holds(range, value):
        return json.dumps(as_typed(value), ensure_ascii=False)
    if not isinstance(value, list | tuple):
        return "None" if value is None else as_typed(value)
    items = ", ".join(map(as_literal, value))
    return items if len(value) == 1 and _holds(str, value) else f"[{items}]"


@dataclass(frozen=True)
class Words:
    """The words for one option. `help` is also its tooltip on the page, where `choices` make it a drop-down list."""

    label: str
    help: str
    metavar: str = ""
    placeholder: str = "none"
    choices: Mapping[Any, str] | None = None  # each value's words
    unit: str = ""  # in which {u} stands for the readings' unit, and {t} for that of time


class Audience:
    """Names options as Python's keywords. Its subclasses name them for the command and for the page."""

    def option(self, name: str, value: Any = None) -> str:
        """The option set to this value, or with None, its bare name."""
        return name if value is None else f"{name}={as_literal(value)}"

    def options(self, values: Mapping[str, Any]) -> str:
        return ", ".join(self.option(name, value) for name, value in values.items())

    def whole(self, ways: Mapping[str, str] | None) -> str:
        """Picks the whole "command" or the whole "call" out of `ways`, whichever this audience can use."""
        return ways["call"] if ways else ""


@dataclass(frozen=True)
class Command(Audience):
    """Names options as flags. `flags` holds those that are not simply the option's name with dashes."""

    flags: Mapping[str, str] = field(default_factory=dict)

    def options(self, values: Mapping[str, Any]) -> str:
        return " ".join(self.option(name, value) for name, value in values.items())

    def whole(self, ways: Mapping[str, str] | None) -> str:
        return ways["command"] if ways else ""

    def option(self, name: str, value: Any = None) -> str:
        flag = self.flags.get(name, "--" + name.replace("_", "-"))
        if value is None or value is True:
            return flag
        if name == "pair":  # the one flag that takes two words
            return " ".join([flag, *(for_shell(str(state)) for state in value)])
        texts = value if _holds(str, value) else [as_typed(value)]
        # A value that begins with a dash would pass for a flag.
        return " ".join(for_shell(f"{flag}={t}") if t.startswith("-") else f"{flag} {for_shell(t)}" for t in texts)


@dataclass(frozen=True)
class Page(Audience):
    """Names options by their `controls` on the page. One that is not there goes by its flag."""

    controls: Mapping[str, str]
    roles: Collection[str] = ()  # the options that are set by giving a column a role

    def whole(self, ways: Mapping[str, str] | None) -> str:
        return ""  # the page has a button instead

    def option(self, name: str, value: Any = None) -> str:
        if name not in self.controls:
            return COMMAND.option(name, value)
        if value is None or value is True:
            return self.controls[name]
        if name in self.roles:
            return f"{self.controls[name]} for {as_typed(value, ' and ')}"
        return f"{self.controls[name]} = {as_typed(value, '; ' if _holds(str, value) else ',')}"


PYTHON = Audience()
COMMAND = Command({"n": "-n", "p": "-p"})


@dataclass(frozen=True)
class Option:
    """Stands for an option in the message of an OptionError."""

    name: str
    value: Any = None


class OptionError(ValueError):
    """Bad input whose message names options. Its arguments are the message's pieces: text, Options and other errors."""

    audience = PYTHON

    def __str__(self) -> str:
        return self.words(self.audience)

    def words(self, audience: Audience) -> str:
        return "".join(in_words(piece, audience) for piece in self.args)


def in_words(piece: str | Option | Exception, audience: Audience) -> str:
    if isinstance(piece, Option):
        return audience.option(piece.name, piece.value)
    if isinstance(piece, OptionError):
        return piece.words(audience)
    return str(piece)
