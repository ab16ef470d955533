"""From bytes to text, or to a workbook's rows. Nothing is written to disk."""

import codecs
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ..wording.text import listed
from .options import AmbiguousFileError

MAX_BYTES = 500 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1000
_MAX_UNPACKED_BYTES = 500 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp850", "mac_roman", "cp932", "gb18030"]
_SAVE_AS = "Save it as CSV, text or xlsx."


def check_size(size: int, limit: int = MAX_BYTES, advice: str = "Split it, or load it into explorer.estimate.") -> None:
    if size > limit:
        raise ValueError(f"The file is {size / 2**20:,.1f} MB, and the limit is {limit // 2**20} MB. {advice}")


def check_rows(count: int) -> None:
    if count > MAX_ROWS + 1000:  # the slack is for titles and headers
        raise ValueError(
            f"The file has over {MAX_ROWS:,} rows, the limit. Split it, or load it into explorer.estimate."
        )


def _legacy_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Only names and labels depend on the code page, so judge by the lines that hold them.
    sample = b"\n".join(dict.fromkeys(islice((line for line in io.BytesIO(data) if not line.isascii()), 200)))
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5)
    best = matches.best()
    western = sample.decode("cp1252", "replace")
    # A few accents among ASCII are too little to go on, and are nearly always Windows' Western page.
    has_foreign_words = any(not any(map(str.isascii, western[i : i + 3])) for i in range(len(western) - 2))
    return best.encoding if best and (has_foreign_words or "\ufffd" in western) else "cp1252"


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"This is an old or password-protected Excel file. {_SAVE_AS}")
    encoding, start = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8"), data[:2000]
    if encoding == "utf-8" and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        encoding = _legacy_encoding(data) if encoding == "utf-8" else encoding
        text = data.decode(encoding, "replace")
    text = text.rstrip("\0\x1a")
    if "\0" in text or sum(c < " " and not c.isspace() for c in text[:2000]) > 20:
        raise ValueError(f"This is not a text file or a workbook. {_SAVE_AS}")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding.removesuffix("-sig")


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    return "" if value is None else str(value)


def workbook_rows(data: bytes, sheet: str) -> tuple[Iterator[list[str]], str, int]:
    """The rows of the one sheet that holds numbers, or of the one named; its name; its rough length."""
    import openpyxl

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
            book = unpacked <= _MAX_UNPACKED_BYTES and openpyxl.load_workbook(io.BytesIO(data), True, data_only=True)
    except Exception:  # openpyxl raises many kinds for a damaged or foreign archive
        raise ValueError(f"This is not an xlsx workbook, or it is damaged. {_SAVE_AS}") from None
    if not book:
        raise ValueError(f"The workbook unpacks to over {_MAX_UNPACKED_BYTES // 2**20} MB, the limit. Save it as CSV.")
    lengths = {page.title: page.max_row or 1 for page in book.worksheets}

    def rows(name: str) -> Iterator[list[str]]:
        book[name].reset_dimensions()  # some programs record them wrongly, which would hide rows
        try:
            for row in book[name].iter_rows(values_only=True):
                yield [] if all(value is None for value in row) else list(map(_cell_text, row))
        except Exception:
            raise ValueError(f"Sheet {name} of the workbook is damaged. {_SAVE_AS}") from None

    def holds_numbers(name: str) -> bool:
        return sum(any(cell.lstrip("+-− ")[:1].isdigit() for cell in row) for row in islice(rows(name), 1000)) > 1

    names = [name for name in lengths if (name.casefold() == sheet.casefold() if sheet else holds_numbers(name))]
    if len(names) > 1:
        raise AmbiguousFileError("Several sheets hold numbers.", "sheet", names)
    if not names:
        problem = f"There is no sheet {sheet!r}" if sheet else "No sheet holds numbers"
        raise ValueError(f"{problem}. The workbook's sheets are: {listed(list(lengths))}.")
    return rows(names[0]), names[0], lengths[names[0]]
