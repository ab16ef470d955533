"""Users' labels may be in any script, and matplotlib's own font would draw many as identical boxes."""

from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_OWN_FAMILY = "DejaVu Sans"
_ONLY_BOXES = "Last Resort"  # matplotlib's stand-in claims every character


@cache
def _family_with(character: str) -> str | None:
    """An installed font that has the character."""
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name != _OWN_FAMILY, font.name))
    for font in fonts:
        if font.style != "normal" or font.name.startswith(_ONLY_BOXES):
            continue
        with suppress(OSError, RuntimeError):  # it has been removed, or is damaged
            if FT2Font(font.fname).get_char_index(ord(character)):
                return font.name
    return None


def _legible(words: str) -> tuple[str, list[str]]:
    """The words with each character that no font has written as its code, and the fonts for the others."""
    found = {character: _family_with(character) for character in words if not character.isascii()}
    codes = {ord(character): f"[{ord(character):X}]" for character, family in found.items() if family is None}
    families = dict.fromkeys([_OWN_FAMILY, *filter(None, found.values())])
    return words.translate(codes), list(families)


def make_legible(figure: Figure) -> None:
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            # Ticks are labelled afresh when they are drawn, so it is the axis that must be told.
            labels = [label.get_text() for label in axis.get_ticklabels()]
            legible = [_legible(label)[0] for label in labels]
            if legible != labels:
                axis.set_ticks(axis.get_majorticklocs(), legible)
    for text in figure.findobj(Text):
        words, families = _legible(text.get_text())
        text.set(text=words, family=families)
        if families != [_OWN_FAMILY]:
            text.set_fontweight("normal")  # another font's bold may lack the character
