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
from typing import IO, Any
from xml.etree import ElementTree

MEMORY = 1500 * 2**20
MAX_UNPACKED = 500 * 2**20
_CHUNK = 4 * 2**20
_WIDEST = 702  # column ZZ
_MOST_REPEATS = 1000  # hidden rows noted for one repeated row, which may run to the end of the sheet
_SAMPLE_ROWS = 1000  # by which a sheet is judged to hold numbers
_MOST_STRAY_NUMBERS = 3  # in a sheet's only row with numbers; more are taken for readings
_DAYS_ZERO = (datetime.datetime(1899, 12, 31), datetime.datetime(1904, 1, 1))  # of Excel's two calendars
_LONGEST_CLOCK = datetime.timedelta(days=59)  # a date so soon after day zero is a clock that ran past 24 h
_DURATION = re.compile(r"P(?:(\d+)D)?T(\d+)H(\d+)M(\d+(?:\.\d+)?)S")  # as ods has such a clock
_FAR_REFERENCE = re.compile(rb'r="[A-Z]{3}')
_FAR_CELL = re.compile(rb'<((?:\w+:)?c) [^>]*?\br="[A-Z]{3}\d+"[^>]*?(?:/>|>.*?</\1>)', re.DOTALL)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*\br="(\d+)"')
_BARE_FORMULA = re.compile(rb'<c r="([A-Z]+)\d+"[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?:\s[^>]*)?/?>")
_ODS_ATTRIBUTE = re.compile(r'table:([\w-]+)="([^"]*)"')


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    def nodes(path: str, tag: str) -> list[dict[str, str]]:
        found = ElementTree.fromstring(archive.read(path)).iterfind(f".//{{*}}{tag}")
        return [{key.rpartition("}")[2]: value for key, value in node.items()} for node in found]

    targets = {node["Id"]: node["Target"] for node in nodes("xl/_rels/workbook.xml.rels", "Relationship")}
    paths = {}
    for sheet in nodes("xl/workbook.xml", "sheet"):
        paths[sheet["name"]] = posixpath.join("xl", targets[sheet["id"]]).lstrip("/")
    return paths


def _tidied_xlsx(archive: zipfile.ZipFile, facts: dict[str, dict[str, Any]]) -> io.BytesIO:
    """A copy without stray cells far to the right, and with errors as text. Notes what calamine does not report."""
    names = {path: name for name, path in _sheet_paths(archive).items()}
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for item in archive.namelist():
            with archive.open(item) as source, target.open(item, "w") as sink:
                if item in names:
                    found = facts.setdefault(names[item], {"hidden": [], "formulas": [], "far": 0})
                    _copy_sheet(source, sink, names[item], found)
                else:
                    while chunk := source.read(_CHUNK):
                        sink.write(chunk)
    copy.seek(0)
    return copy


def _copy_sheet(source: IO[bytes], sink: IO[bytes], name: str, found: dict[str, Any]) -> None:
    """Copies a sheet and tidies it, whole rows at a time, so that no cell is cut in two."""
    rest = b""
    while chunk := source.read(_CHUNK):
        text, end, rest = (rest + chunk).rpartition(b"row>")
        if len(rest) > _CHUNK and not end:
            raise MemoryError(f"Sheet {name} has a row of over 4 MB. It should have a reading to a row.")
        sink.write(_tidied_rows(text, found) + end)
    sink.write(rest)


def _tidied_rows(text: bytes, found: dict[str, Any]) -> bytes:
    """Tidies rows of XML, and adds to what was `found`. Each slow search runs only if a quick one may match."""
    if b"hidden=" in text:
        found["hidden"].extend(map(int, _HIDDEN_ROW.findall(text)))
    if b"<f" in text:
        found["formulas"].extend({column.decode() for column in _BARE_FORMULA.findall(text)})
    if _FAR_REFERENCE.search(text):
        for cell in _FAR_CELL.finditer(text):
            is_empty = cell[0].endswith(b"/>")
            if not is_empty:
                found["far"] += 1
        text = _FAR_CELL.sub(b"", text)
    return text.replace(b' t="e"', b' t="str"')


def _scan_ods(content: bytes, facts: dict[str, dict[str, Any]]) -> None:
    """Notes the hidden rows and the merged cells."""
    if b"table:visibility" not in content and b"table:number-rows-spanned" not in content:
        return
    row = next_row = column = 0
    found: dict[str, Any] = {}
    for tag in _ODS_TAG.finditer(content):
        attributes = dict(_ODS_ATTRIBUTE.findall(tag[0].decode()))
        if tag[1] == b"table":
            next_row = 0
            found = facts.setdefault(attributes.get("name", ""), {"hidden": [], "merged": []})
        elif tag[1] == b"table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("number-rows-repeated", 1))
            if attributes.get("visibility", "visible") != "visible":
                found["hidden"].extend(range(row + 1, min(next_row, row + _MOST_REPEATS) + 1))
        else:
            last_row = row + int(attributes.get("number-rows-spanned", 1)) - 1
            if last_row > row:
                found["merged"].append((row, last_row, column))
            column += int(attributes.get("number-columns-repeated", 1))


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime):
        for day_zero in _DAYS_ZERO:
            if abs(value - day_zero) < _LONGEST_CLOCK:
                hours = 24 * (value - day_zero).days + value.hour
                return f"{hours}{value.time().isoformat()[2:]}"
    if isinstance(value, str) and value.startswith("P") and (duration := _DURATION.fullmatch(value)):
        days, own_hours, minutes, seconds = duration.groups()
        return f"{24 * int(days or 0) + int(own_hours)}:{int(minutes):02}:{float(seconds):06.3f}"
    return str(value)


def _prepared(data: bytes, facts: dict[str, dict[str, Any]]) -> io.BytesIO:
    """The file to give to calamine. What calamine does not report goes into `facts`, by sheet."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED:
        raise MemoryError(f"The workbook unpacks to over {MAX_UNPACKED >> 20} MB, the limit. Save it as CSV.")
    if "content.xml" in archive.namelist():
        _scan_ods(archive.read("content.xml"), facts)
    elif "xl/workbook.xml" in archive.namelist():
        return _tidied_xlsx(archive, facts)
    return io.BytesIO(data)


def _holds_numbers(rows: list[list[str]]) -> bool:
    """Whether there are numbers in several rows, or many in one."""
    counts = []
    for row in rows:
        numbers = [cell for cell in row if cell.lstrip("+-− ")[:1].isdigit()]
        if numbers:
            counts.append(len(numbers))
    return len(counts) > 1 or sum(counts) > _MOST_STRAY_NUMBERS


def read(data: bytes, wanted: str) -> dict[str, Any]:
    """The sheet that is `wanted`, or else all the visible ones that hold numbers; the rows only if there is one."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    facts: dict[str, dict[str, Any]] = {}
    with _prepared(data, facts) as file:
        book = CalamineWorkbook.from_filelike(file)
    worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    is_visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in worksheets}

    def rows(sheet: Any, count: int | None = None) -> list[list[str]]:
        cells = sheet.to_python(skip_empty_area=False, nrows=count)
        return [list(map(_text, row[:_WIDEST])) if row.count("") < len(row) else [] for row in cells]

    if wanted:
        names = [name for name in is_visible if name.casefold() == wanted.casefold()]
    else:
        names = [name for name in is_visible if is_visible[name]]
    if len(names) > 1:
        names = [name for name in names if _holds_numbers(rows(book.get_sheet_by_name(name), _SAMPLE_ROWS))]
    answer: dict[str, Any] = {"sheets": is_visible, "names": names}
    if len(names) == 1:
        sheet = book.get_sheet_by_name(names[0])
        answer["rows"] = rows(sheet)
        answer["merged"] = [(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        answer.update(facts.get(names[0], {}))
    return answer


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
