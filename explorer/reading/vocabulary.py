"""The words by which columns, units and special cells are recognised."""

import re
import unicodedata


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(words, re.IGNORECASE)


VALUE = _any_of(r"readings?|values?|indication|anzeige|messwert|wert|valeur")
STATE = _any_of(
    r"(states?|labels?|item|station|position|pos|config(uration)?|phase|polarity|mode|side|object|artefact|zustand)"
    r"([ .]?(id|name|no\.?|nr\.?|number))?"
)
TIME = _any_of(
    r"((planned|elapsed|unix|epoch|utc|actual) )?(time|timestamp|time stamp)( (s|ms|sec|min|h|utc))?|t (s|ms|min|h)|"
    r"date|date ?time|epoch|unix|elapsed|seconds?|secs?|minutes?|hours?|days?|mjd|zeit|datum|uhrzeit"
)
TIME_LIKE = _any_of(
    r"(.*\b)?((run|date|system)?time(stamp)?|\w*zeit|clock|epoch|elapsed|date|seconds|minutes|hours)\b.*"
)
FRACTION = _any_of(r"frac(tion(al)?)?\.?( (of a )?(s|secs?|seconds?))?|(milli|sub) ?sec(ond)?s?|millis|ms|msec")
# What is logged beside a reading: the conditions in the room, the instrument's supply, and who was there.
AMBIENT = _any_of(
    r"(.*\b)?(temp\w*|humid\w*|feuchte|luft\w+|rh|press\w*|druck|baro\w*|ambient|room|dew ?point|batt\w*)(\b.*)?|"
    r"t|t ?(amb|air|lab)|m(illi)?bar|hpa|operator|user|by|initials|bediener|comments?|notes?|remarks?|bemerkung"
)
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
_COLUMN_NUMBER = re.compile(r" \(column \d+\)$")
_LOWER_CASE_T = re.compile(r"t\b")


def tidy(text: str) -> str:
    visible = text.replace("\u200b", "").replace("\ufeff", "")
    return " ".join(unicodedata.normalize("NFC", visible).split())


def told_apart(names: list[str]) -> list[str]:
    """Adds its number to each column that shares its name with another. `without_number` takes that off again."""
    return [f"{name} (column {j})" if names.count(name) > 1 else name for j, name in enumerate(names, 1)]


def without_number(name: str) -> str:
    return _COLUMN_NUMBER.sub("", tidy(name))


def split_name(name: str) -> tuple[str, str]:
    """A column's name without its unit, in lower case, and the unit.

    >>> split_name("Planned_Time [s]"), split_name("mass / mg")
    (('planned time', 's'), ('mass', 'mg'))
    """
    stem, unit = _split_unit(without_number(name))
    return stem.replace("_", " ").casefold(), unit.strip()


def _split_unit(name: str) -> tuple[str, str]:
    """Splits a name from its unit: anything in brackets, or a known unit after "/", "in" or "_"."""
    if match := _BRACKETED.fullmatch(name):
        stem, in_brackets, after_slash, after_in = match.groups()
        if in_brackets is not None:
            is_remark = ":" in in_brackets  # such as a serial number
            return stem, "" if is_remark else in_brackets
        unit = after_slash or after_in
        if KNOWN_UNIT.fullmatch(unit):
            return stem, unit
    stem, underscore, unit = name.rpartition("_")
    if underscore and KNOWN_UNIT.fullmatch(unit) and unit != "A":  # reading_A names a state
        return stem, unit
    return name, ""


def is_named(name: str, kind: re.Pattern[str]) -> bool:
    stem, _ = split_name(name)
    if kind.fullmatch(stem):
        return True
    # A lower-case t is time; a capital one may be a temperature.
    return kind is TIME and bool(_LOWER_CASE_T.match(name))


def joined(row: list[str]) -> str:
    return " ".join(cell.strip() for cell in row if cell.strip())
