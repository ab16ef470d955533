"""From a file to its bytes and their text, within the limits on size."""

import codecs
import hashlib
import io
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from .vocabulary import KNOWN_UNIT

MAX_BYTES = 500 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp850", "mac_roman", "cp932", "gb18030"]
_SAVE_AS = "Save it as CSV, text or a workbook."
_SPARE_ROWS = 1000  # beyond MAX_ROWS, for titles and headers
_START = 2000  # bytes or characters by which a file is judged to be UTF-16, or no text at all
_MOST_CONTROLS = 20  # control characters in that start; with more, the file is binary
_SAMPLE_LINES = 200  # the most lines by which a code page is judged
_MOST_MESS = 0.5  # charset_normalizer drops a code page that gives messier text
_FOREIGN_WORD = re.compile(r"[^\x00-\x7f]{3}")
_NON_ASCII_UNIT = re.compile(rb"[\[(]([^\[\]()]*[\x80-\xff][^\[\]()]*)[\])]")


def check_size(size: int, limit: int = MAX_BYTES, advice: str = "Split it, or load it into explorer.estimate.") -> None:
    if size > limit:
        raise ValueError(f"The file is {size / 2**20:,.1f} MB, and the limit is {limit // 2**20} MB. {advice}")


@dataclass(frozen=True, eq=False)
class Source:
    """A file's `name` and its bytes, `data`. `Source.from_path(path)` reads one.

    >>> from explorer.analysis import analyse
    >>> analyse(Source("run.txt", b"5.1\\n3.0\\n5.2\\n3.3\\n5.5")).result.n
    5
    """

    name: str
    data: bytes

    @classmethod
    def of(cls, file: "Source | str | os.PathLike[str]", files: Iterable[object] = ()) -> "Source":
        """Reads a path. The file goes by its whole path if another of `files` has the same name."""
        if isinstance(file, Source):
            return file
        names = [Path(other).name for other in files if isinstance(other, str | os.PathLike)]
        source = cls.from_path(file)
        return cls(str(file), source.data) if names.count(source.name) > 1 else source

    among = of  # a released name

    @classmethod
    def from_path(cls, path: "str | os.PathLike[str]") -> "Source":
        path = Path(path).expanduser()
        try:
            check_size(path.stat().st_size)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise ValueError(f"Cannot read {path}: {error.strerror}. Check the name and the folder.") from None

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def check_rows(count: int) -> None:
    if count > MAX_ROWS + _SPARE_ROWS:
        raise ValueError(
            f"The file has over {MAX_ROWS:,} rows, the limit. Split it, or load it into explorer.estimate."
        )


def _pages_fitting_units(sample: bytes) -> list[str]:
    """The code pages in which all the bracketed units beyond ASCII are known ones; none if there is no such unit."""
    units = _NON_ASCII_UNIT.findall(sample)
    if not units:
        return []
    return [page for page in _CODE_PAGES if all(KNOWN_UNIT.fullmatch(unit.decode(page, "replace")) for unit in units)]


def _legacy_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Only names and labels depend on the code page, so judge by the lines that hold them.
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    distinct_lines = dict.fromkeys(islice(lines, _SAMPLE_LINES))
    sample = b"\n".join(distinct_lines)
    fitting = _pages_fitting_units(sample)
    if fitting and "cp1252" not in fitting:
        return fitting[0]
    best = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=_MOST_MESS).best()
    western = sample.decode("cp1252", "replace")
    # A few accents among ASCII are too little to go on, and are nearly always Windows' Western page.
    looks_foreign = _FOREIGN_WORD.search(western) or "\ufffd" in western
    if best and looks_foreign:
        return best.encoding
    return "cp1252"


def _unicode_encoding(data: bytes) -> str:
    """The Unicode encoding, by the byte order mark, or else by the zero bytes that ASCII has in UTF-16."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data[:_START]
    if start.count(0) <= len(start) / 4:
        return "utf-8"
    zeros_come_second = start[1::2].count(0) > start[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _is_binary(text: str) -> bool:
    controls = [c for c in text[:_START] if c < " " and not c.isspace()]
    return "\0" in text or len(controls) > _MOST_CONTROLS


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8":
            encoding = _legacy_encoding(data)
        text = data.decode(encoding, "replace")
    text = text.rstrip("\0\x1a")
    if _is_binary(text):
        raise ValueError(f"This is not a text file or a workbook. {_SAVE_AS}")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding.removesuffix("-sig")
