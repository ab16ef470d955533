import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from explorer.reading import AmbiguousFileError

from ..found import found
from .test_reading import LABELS, VALUES, assert_result, read

ROWS = [["state", "reading"], *zip(LABELS, VALUES.tolist(), strict=False)]


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def xlsx(rows=ROWS):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def with_sheet_xml(rows):
    source, copy = zipfile.ZipFile(io.BytesIO(saved(xlsx()))), io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            before, found, rest = source.read(name).partition(b"<sheetData>")
            target.writestr(name, before + (found + rows + rest[rest.index(b"</sheetData>") :] if found else b""))
    return copy.getvalue()


def test_xls_and_ods():
    old, document, sheet = xlwt.Workbook(), opendocument.OpenDocumentSpreadsheet(), table.Table(name="run")
    page = old.add_sheet("run")
    for i, row in enumerate(ROWS):
        sheet.addElement(line := table.TableRow(visibility="collapse" if i == 4 else "visible"))
        for j, value in enumerate(row):
            page.write(i, j, value)
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    document.spreadsheet.addElement(sheet)
    assert_result(read(saved(old)))
    assert_result(analysis := read(saved(document)))
    assert found(analysis, "hidden-rows").rows == (5,)


def test_hidden_rows_and_bare_formulas_are_named_and_hidden_sheets_ignored():
    book = xlsx()
    book.copy_worksheet(book.active).sheet_state = "hidden"
    book.active.row_dimensions[4].hidden = True
    book.active["C2"] = "=B2*2"
    assert_result(analysis := read(saved(book)))
    assert found(analysis, "hidden-rows").rows == (4,)
    assert found(analysis, "bare-formulas").figures["columns"] == ["C"]
    assert not read(saved(book), sheet="sheet copy").warnings
    assert [finding.kind for finding in read(saved(book), exclude=4).findings] == ["bare-formulas"]
    book.worksheets[1].sheet_state = "visible"
    with pytest.raises(AmbiguousFileError):
        read(saved(book))


def test_an_error_keeps_its_place_and_a_clock_runs_past_midnight():
    assert_result(read(saved(xlsx([[v if i != 3 else "#N/A"] for i, v in enumerate(VALUES)]))), exclude=[3])
    minutes = [1430 + i + i * i % 3 / 4 for i in range(13)]
    book = xlsx([["time", "reading"], *zip((m / 1440 for m in minutes), VALUES, strict=True)])
    for (cell,) in book.active["A2:A14"]:
        cell.number_format = "hh:mm:ss"
    assert_result(read(saved(book)), times=minutes)
    durations = [["time", "reading"], *zip((datetime.timedelta(minutes=m) for m in minutes), VALUES, strict=True)]
    assert_result(read(saved(xlsx(durations))), times=minutes)


def test_stray_cells_are_passed_over_and_an_enormous_row_is_refused():
    row = b'<row r="%d"><c r="A%d"><v>%d</v></c><c r="XFD%d"><v>1</v></c></row>'
    analysis = read(with_sheet_xml(b"".join(row % (i, i, i % 2, i) for i in range(1, 20_001))))
    assert analysis.result.difference == pytest.approx(1) and found(analysis, "far-cells").figures["count"] == 20_000
    with pytest.raises(ValueError, match="a row of over 4 MB"):
        read(with_sheet_xml(b"<row>" + b"<c><v>1</v></c>" * 1_000_000 + b"</row>"))
