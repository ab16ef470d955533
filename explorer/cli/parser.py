"""argparse, with short errors, values that begin with a dash, and the abbreviations of earlier releases."""

import argparse
import re
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

_NEGATIVE_NUMBER = re.compile(r"-(\d|\.\d|inf$|nan$)")
# Later flags have made these ambiguous. Each keeps its meaning, as do the longer abbreviations of the same flag.
_OF_PLAN = {"--d": "--drift", "--n": "--noise", "--p": "--pattern"}
_OF_ANALYSE = {
    "--b": "--blank-lines",
    "--de": "--decimal",
    "--e": "--exclude",
    "--h": "--help",
    "--n": "--noise",
    "--p": "--pair",
    "--r": "--report",
}
_ABBREVIATIONS = {"plan": _OF_PLAN, "analyse": _OF_ANALYSE, "analyze": _OF_ANALYSE}


def _in_full(word: str, abbreviations: Mapping[str, str]) -> str:
    name, equals, value = word.partition("=")
    for shortest, flag in abbreviations.items():
        if name.startswith(shortest) and flag.startswith(name):
            return flag + equals + value
    return word


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"aba-explorer: {message}. See `{self.prog} --help`.\n")

    def parse_words(self, given: Sequence[str]) -> argparse.Namespace:
        """argparse takes -1e-9, or a state such as -I, for a flag. Such a value gets a space in front for the while."""
        abbreviations = next((_ABBREVIATIONS[word] for word in given if word in _ABBREVIATIONS), {})
        words = [_in_full(word, abbreviations) for word in given]
        originals = {}
        for i, word in enumerate(words):
            names_states = "--pair" in words[max(i - 2, 0) : i] or words[i - 1 : i] == ["--pattern"]
            if (names_states and not word.startswith("--")) or _NEGATIVE_NUMBER.match(word):
                words[i] = f" {word}"
                originals[words[i]] = word

        def restored(value: Any) -> Any:
            if isinstance(value, list):
                return list(map(restored, value))
            return originals.get(value, value) if isinstance(value, str) else value

        return argparse.Namespace(**{name: restored(value) for name, value in vars(self.parse_args(words)).items()})
