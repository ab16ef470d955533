"""Tables to download, as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import cycle

from .checks import Array


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(rows)
    # Spreadsheets need the byte-order mark to recognise UTF-8; other programs prefer to do without.
    return text.getvalue().encode("utf-8" if "".join(header).isascii() else "utf-8-sig")


def weights_table(weights: Array) -> bytes:
    return _table(("number", "state", "weight"), zip(range(1, len(weights) + 1), cycle("AB"), weights.tolist()))
