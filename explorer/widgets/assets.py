"""The widgets' JavaScript and CSS. Files are joined rather than imported, which needs no build step."""

from pathlib import Path

STATIC = Path(__file__).parent / "static"
LOOK = "../../wording/look.css"  # which the reports share


def asset(*names: str) -> str:
    return "".join((STATIC / name).read_text(encoding="utf-8") for name in names)
