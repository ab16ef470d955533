"""The words by which columns, units and special cells are recognised."""

import re
import unicodedata


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(words, re.IGNORECASE)


VALUE = _any_of(r"readings?|values?|indication|anzeige|messwert|wert|valeur")
STATE = _any_of(
    r"states?|labels?|item|station|position|pos|config(uration)?|phase|polarity|mode|side|object|artefact|zustand"
)
TIME = _any_of(
    r"((planned|elapsed|unix|epoch|utc|actual) )?(time|timestamp|time stamp)( (s|ms|sec|min|h|utc))?|t (s|ms|min|h)|"
    r"date|date ?time|epoch|unix|elapsed|seconds?|secs?|minutes?|hours?|days?|mjd|zeit|datum|uhrzeit"
)
TIME_LIKE = _any_of(r".*(time|date|zeit|datum|clock|epoch|elapsed|stamp|second|minute|hour).*|t|(ms|m?sec|min|h)\b.*")
FRACTION = _any_of(r"(frac|milli|sub ?sec).*|ms|msec")
COUNTER = _any_of(r"|#|n|i|k|no\.?|nr\.?|num(ber)?|index|idx|row|cycle|reading (no\.?|number)|unnamed: 0")
UNIT_COLUMN = _any_of(r"units?|einheit")
SIDE_BY_SIDE = _any_of(
    r"((reading|value|state) )?[a-h]|[ab] ?\d|\w+ [ab]|[ab] \w+|ref(erence)?|test|standard|unknown|on|off"
)
SUMMARY = _any_of(
    r"(mean|average|avg|median|(grand |sub)?totals?|sum|count|min|max|std\.? ?dev\w*|stdev|std|sd|mittelwert|summe)\b.*"
)
NO_READING = _any_of(
    r"n/?a|n\.a\.|nan|null|none|nil|missing|lost|skip(ped)?|invalid|bad|fail(ed)?|time ?out|unstable|x+|[-+]?inf|"
    r"err(or)?\b.*|[-+]?o\.?l\.?|(over|under) ?(load|range|flow)|ovl?d|ovf|fehler|[-–—?*.#]+|#(n/a|\w+(/0)?[!?])"
)
KNOWN_UNIT = re.compile(
    r"[pnuµμmckMG]?(g|V|A|Ω|[oO]hms?|Hz|s|m|N|Pa|K|W|T|F|Gal|rad|bar)|ct|lb|oz|ppm|ppb|%|°[CF]?|min|h|dBm?|counts?|[AP]M"
)
_BRACKETED = re.compile(r"(.*?)\s*(?:[\[(]([^\[\]()]*)[\])]|/\s*(\S+)|\bin (\S+))")


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text.replace("\u200b", "").replace("\ufeff", "")).split())


def without_number(name: str) -> str:
    """Columns that share a name are told apart by their numbers."""
    return re.sub(r" \(column \d+\)$", "", tidy(name))


def split_name(name: str) -> tuple[str, str]:
    """A column's name without its unit, in lower case, and the unit.

    >>> split_name("Planned_Time [s]"), split_name("mass / mg")
    (('planned time', 's'), ('mass', 'mg'))
    """
    stem, unit = without_number(name), ""
    if (match := _BRACKETED.fullmatch(stem)) and (match[2] is not None or KNOWN_UNIT.fullmatch(match[3] or match[4])):
        stem, unit = match[1], match[2] or match[3] or match[4] or ""
        unit = "" if ":" in unit else unit  # a remark, such as a serial number
    elif KNOWN_UNIT.fullmatch(last := stem.rpartition("_")[2]) and "_" in stem and last != "A":
        stem, unit = stem.rpartition("_")[0], last
    return stem.replace("_", " ").casefold(), unit.strip()


def is_named(name: str, kind: re.Pattern[str]) -> bool:
    # A lower-case t is time; a capital one may be a temperature.
    return bool(kind.fullmatch(split_name(name)[0])) or (kind is TIME and bool(re.match(r"t\b", name)))


def quoted(cell: str, most: int = 60) -> str:
    cell = "".join(c if c.isprintable() else " " for c in cell.strip())
    return f"“{cell[:most]}{'…' * (len(cell) > most)}”"
