"""From bytes to text, within the limits on size."""

import codecs
import io
import re
from itertools import islice

from .words import KNOWN_UNIT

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
    if units := re.findall(rb"[\[(]([^\[\]()]*[\x80-\xff][^\[\]()]*)[\])]", sample):
        fitting = [page for page in _CODE_PAGES if all(KNOWN_UNIT.fullmatch(u.decode(page, "replace")) for u in units)]
        if fitting and "cp1252" not in fitting:
            return fitting[0]
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5)
    best = matches.best()
    western = sample.decode("cp1252", "replace")
    # A few accents among ASCII are too little to go on, and are nearly always Windows' Western page.
    has_foreign_words = any(not any(map(str.isascii, western[i : i + 3])) for i in range(len(western) - 2))
    return best.encoding if best and (has_foreign_words or "\ufffd" in western) else "cp1252"


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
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
