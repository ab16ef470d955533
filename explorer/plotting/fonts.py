"""Keeps characters that a font lacks away from matplotlib, which would warn of them and draw identical boxes.

Users' labels may be in any script. The warning cannot be filtered out instead, since all threads share the filters.
"""

from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_OWN_FAMILY = "DejaVu Sans"
_ONLY_BOXES = "Last Resort"  # matplotlib's stand-in claims every character
_WIDE_LETTER = "W"  # about one em, as a Chinese character is


@cache
def _can_draw(character: str, weight: str | int = "normal", family: str = _OWN_FAMILY) -> bool:
    path = font_manager.findfont(font_manager.FontProperties(family=[family], weight=weight))
    return character == "\n" or bool(font_manager.get_font(path).get_char_index(ord(character)))


def measurable(words: str, weight: str | int) -> str:
    """The words with a wide letter for each character that our font lacks. The page draws those in its own fonts."""
    return "".join(character if _can_draw(character, weight) else _WIDE_LETTER for character in words)


@cache
def _family_with(character: str) -> str | None:
    """The name of an installed font that has the character, and by preference our own."""
    if _can_draw(character):
        return _OWN_FAMILY
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        if font.style != "normal" or font.name.startswith(_ONLY_BOXES):
            continue
        with suppress(OSError, RuntimeError):  # it has been removed, or is damaged
            if FT2Font(font.fname).get_char_index(ord(character)) and _can_draw(character, family=font.name):
                return font.name
    return None


def make_legible(text: Text) -> None:
    """Gives a text the fonts that its characters need, and writes any that no font has as its Unicode number."""
    words = text.get_text()
    if all(_can_draw(character, text.get_fontweight()) for character in words):
        return
    found = {character: _family_with(character) for character in words}
    codes = {ord(character): f"[{ord(character):X}]" for character, family in found.items() if family is None}
    text.set(text=words.translate(codes), family=list(dict.fromkeys([_OWN_FAMILY, *filter(None, found.values())])))
    if not all(_can_draw(character, text.get_fontweight()) for character in text.get_text()):
        text.set_fontweight("normal")  # a family's bold font may lack what its regular one has
