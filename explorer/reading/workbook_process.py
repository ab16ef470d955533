"""Reads a workbook from standard input, as a program of its own.

calamine is quick and reads every format, but sets memory aside for the whole rectangle of a sheet, and aborts the
process if it cannot. So it runs here, under a cap, and this file imports nothing of the package.
"""

import datetime
import io
import marshal
import posixpath
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

MEMORY = 1500 * 2**20
MAX_UNPACKED = 500 * 2**20
_CHUNK = 4 * 2**20
_WIDEST = 702  # column ZZ
_FAR_CELL = re.compile(rb'<((?:\w+:)?c) [^>]*?\br="[A-Z]{3}\d+"[^>]*?(?:/>|>.*?</\1>)', re.DOTALL)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*\br="(\d+)"')
_BARE_FORMULA = re.compile(rb'<c r="([A-Z]+)\d+"[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    def nodes(path: str, tag: str) -> list[dict[str, str]]:
        found = ElementTree.fromstring(archive.read(path)).iterfind(f".//{{*}}{tag}")
        return [{key.rpartition("}")[2]: value for key, value in node.items()} for node in found]

    targets = {node["Id"]: node["Target"] for node in nodes("xl/_rels/workbook.xml.rels", "Relationship")}
    return {n["name"]: posixpath.join("xl", targets[n["id"]]).lstrip("/") for n in nodes("xl/workbook.xml", "sheet")}


def _tidied_xlsx(archive: zipfile.ZipFile, facts: dict[str, dict[str, Any]]) -> io.BytesIO:
    """A copy without stray cells far to the right, and with errors as text. Notes what calamine does not report."""
    names, copy = {path: name for name, path in _sheet_paths(archive).items()}, io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for item in archive.namelist():
            with archive.open(item) as source, target.open(item, "w") as sink:
                found = (
                    facts.setdefault(names[item], {"hidden": [], "formulas": [], "far": 0}) if item in names else None
                )
                rest = b""
                while chunk := source.read(_CHUNK):
                    if found is None:
                        sink.write(chunk)
                        continue
                    text, end, rest = (rest + chunk).rpartition(b"row>")
                    if len(rest) > _CHUNK and not end:
                        raise MemoryError(
                            f"Sheet {names[item]} has a row of over 4 MB. It should have a reading to a row."
                        )
                    found["hidden"] += map(int, _HIDDEN_ROW.findall(text)) if b"hidden=" in text else []
                    found["formulas"] += {c.decode() for c in _BARE_FORMULA.findall(text)} if b"<f" in text else []
                    if re.search(rb'r="[A-Z]{3}', text):
                        found["far"] += sum(not cell[0].endswith(b"/>") for cell in _FAR_CELL.finditer(text))
                        text = _FAR_CELL.sub(b"", text)
                    sink.write(text.replace(b' t="e"', b' t="str"') + end)
                sink.write(rest)
    copy.seek(0)
    return copy


def _hidden_ods_rows(content: bytes, facts: dict[str, dict[str, Any]]) -> None:
    row, hidden = 0, []
    for tag in re.finditer(rb"<table:table(-row)?\s[^>]*>", content) if b"table:visibility" in content else ():
        attributes = dict(re.findall(r'table:([\w-]+)="([^"]*)"', tag[0].decode()))
        if not tag[1]:
            row, hidden = 0, facts.setdefault(attributes.get("name", ""), {}).setdefault("hidden", [])
            continue
        count = int(attributes.get("number-rows-repeated", 1))
        hidden += (
            range(row + 1, row + 1 + min(count, 1000)) if attributes.get("visibility", "visible") != "visible" else ()
        )
        row += count


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime) and value < datetime.datetime(1900, 2, 28):  # a clock that ran past 24 h
        hours = 24 * (value - datetime.datetime(1899, 12, 31)).days + value.hour
        return f"{hours}{value.time().isoformat()[2:]}"
    return str(value)


def read(data: bytes, wanted: str) -> dict[str, Any]:
    """The sheet that is `wanted`, or else all the visible ones that hold numbers; the rows only if there is one."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    file, facts = io.BytesIO(data), dict[str, dict[str, Any]]()
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED:
            raise MemoryError(f"The workbook unpacks to over {MAX_UNPACKED >> 20} MB, the limit. Save it as CSV.")
        if "content.xml" in archive.namelist():
            _hidden_ods_rows(archive.read("content.xml"), facts)
        elif "xl/workbook.xml" in archive.namelist():
            file = _tidied_xlsx(archive, facts)
    book = CalamineWorkbook.from_filelike(file)
    file.close()
    sheets = {
        s.name: s.visible == SheetVisibleEnum.Visible for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet
    }

    def rows(name: str, count: int | None = None) -> list[list[str]]:
        cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=count)
        return [list(map(_text, row[:_WIDEST])) if row.count("") < len(row) else [] for row in cells]

    def holds_numbers(name: str) -> bool:
        counts = [sum(cell.lstrip("+-− ")[:1].isdigit() for cell in row) for row in rows(name, 1000)]
        return sum(map(bool, counts)) > 1 or sum(counts) > 3

    names = [name for name, visible in sheets.items() if (name.casefold() == wanted.casefold() if wanted else visible)]
    names = list(filter(holds_numbers, names)) if len(names) > 1 else names
    found = {"rows": rows(names[0]), **facts.get(names[0], {})} if len(names) == 1 else {}
    return {"sheets": sheets, "names": names, **found}


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such cap
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer = read(sys.stdin.buffer.read(), sys.argv[1])
    except MemoryError as error:
        answer = {"too large": str(error)}
    sys.stdout.buffer.write(marshal.dumps(answer))
