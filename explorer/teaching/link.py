"""Writes the explorer's settings as a link's query string, and reads them back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

LINK_VERSION = "2"
_FIRST_FIELDS = ("n", "p", "signal", "drift", "sigma", "noise", "trials", "seed")  # all that a v=1 link names
_FOREIGN_KEYS = ("tab", "token", "theme", "template", "fbclid", "gclid")  # of the page, servers and mail programs


def _joined(values: tuple[Any, ...], separator: str = ",") -> str:
    return separator.join(_joined(v, ":") if isinstance(v, tuple) else repr(v).removesuffix(".0") for v in values)


def write_query(values: Mapping[str, Any], defaults: Mapping[str, Any]) -> str:
    """The query string, in the oldest version that can hold these values."""
    texts = {name: _joined(value) if isinstance(value, tuple) else value for name, value in values.items()}
    if all(values[name] == defaults[name] for name in values if name not in _FIRST_FIELDS):
        return urlencode({"v": "1", **{name: texts[name] for name in _FIRST_FIELDS}}, safe=",/")
    return urlencode({"v": LINK_VERSION, **texts}, safe=",/:")


def own_items(query: str) -> list[tuple[str, str]]:
    """The query's keys and values, without those that the page, a server or a mail program has added."""
    items = parse_qsl(query, keep_blank_values=True)
    return [(key, text) for key, text in items if key not in _FOREIGN_KEYS and not key.startswith("utm_")]


def _parse(key: str, text: str, default: Any) -> Any:
    """Reads the text as a value of the same kind as the default."""
    if isinstance(default, str):
        return text
    items = text.split(",") if text else ()
    try:
        if key == "outliers":
            return tuple(tuple(map(float, item.split(":"))) for item in items)
        return tuple(map(float, items)) if isinstance(default, tuple) else float(text)
    except ValueError:
        raise ValueError(f"{key} must be a number; got {text[:40]!r}.") from None


def read_query(query: str, defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that a query string names. Their ranges are not checked here."""
    known = {"v": LINK_VERSION, **defaults}
    values: dict[str, Any] = {}
    for key, text in own_items(query):
        if key == "plan":
            raise ValueError("It is a plan's link; paste it on the Plan tab.")
        if key not in known:
            raise ValueError(f"There is no setting called {key[:40]!r}.")
        if key in values:
            raise ValueError(f"{key} is given twice.")
        values[key] = _parse(key, text, known[key])
    if values.pop("v", LINK_VERSION) not in ("1", LINK_VERSION):
        raise ValueError("It was made by another version; upgrade aba-explorer to open it.")
    return values
