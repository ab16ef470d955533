"""One option has three names: a keyword in Python, a flag on the command line, and a control on the page."""

import re
import shlex
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

_BARE = re.compile(r"[\w@+=:,./-]+")
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`!\\]')


def for_shell(word: str) -> str:
    """Double quotes mean the same to cmd.exe, PowerShell and POSIX shells, for all but a few characters."""
    if _BARE.fullmatch(word):
        return word
    if sys.platform == "win32" or not _SPECIAL_IN_DOUBLE_QUOTES.search(word):
        return '"' + word.replace('"', '""') + '"'
    return shlex.quote(word)


def _typed(value: Any, separator: str = ",") -> str:
    """As it would be typed after a flag, or into a box."""
    if isinstance(value, list | tuple):
        return separator.join(map(_typed, value))
    if isinstance(value, float):
        return f"{value:g}"
    return str(value)


class Audience:
    """Speaks as Python does."""

    def option(self, name: str, value: Any = None) -> str:
        """The option set to this value, or with None, its bare name."""
        if value is None:
            return name
        if isinstance(value, str):
            return f'{name}="{value}"'
        if isinstance(value, float):
            return f"{name}={value:g}"
        return f"{name}={value!r}"


@dataclass(frozen=True)
class Command(Audience):
    """`flags` are those that are not simply the option's name with dashes; `repeated` take one value at a time."""

    flags: Mapping[str, str] = field(default_factory=dict)
    repeated: tuple[str, ...] = ("by", "drift_column", "exclude_in")

    def option(self, name: str, value: Any = None) -> str:
        flag = self.flags.get(name, "--" + name.replace("_", "-"))
        if value is None or value is True:
            return flag
        values = value if name in self.repeated and isinstance(value, list | tuple) else [value]
        return " ".join(f"{flag} {for_shell(_typed(each))}" for each in values)


@dataclass(frozen=True)
class Page(Audience):
    """`controls` says how to find each option on the page. One that is not there goes by its flag."""

    controls: Mapping[str, str]
    roles: Collection[str] = ()  # the options that are set by giving a column a role

    def option(self, name: str, value: Any = None) -> str:
        if name not in self.controls:
            return COMMAND.option(name, value)
        if value is None or value is True:
            return self.controls[name]
        if name in self.roles:
            return f"{self.controls[name]} for {_typed(value, ' and ')}"
        return f"{self.controls[name]} = {_typed(value)}"


PYTHON = Audience()
COMMAND = Command({"p": "-p"})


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
