"""CSV and TSV files: their encoding, their delimiter and their cells."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from rbs.tables import limits
from rbs.tables.grid import Grid
from rbs.tables.problems import InputError, Problem, refuse

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 200
_SAVE_AGAIN = "Save it again from Excel, as .xlsx or as CSV UTF-8."


def read_delimited(data: bytes, file: str) -> Grid:
    text, notes = decode(data, file)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # mainframe extracts end with Ctrl-Z
    if "\0" in text:
        raise refuse("this is not a workbook or a text table", _SAVE_AGAIN, file)

    limits.check_extent(max(text.count("\n"), text.count("\r")), 1, file)

    # Excel obeys and hides a first line such as "sep=;".
    if declared := re.match(r'"?sep=(.)"?[ \t]*(\r\n|\r|\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _regularity(text, candidate))

    rows: list[list[str]] = []
    # Padding after a closing quote is harmless, but the strict parser would refuse it.
    text = re.sub(rf'" +(?=[\r\n]|\Z|{re.escape(delimiter)} *")', '"', text)
    lines = io.StringIO(text, newline="")
    try:
        rows.extend(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        remedy = 'Close the quotation mark, or write it twice ("") inside a quoted cell.'
        raise InputError([Problem(f"the row cannot be read ({error})", remedy, file, row=len(rows) + 1)]) from None
    limits.check_extent(len(rows), max(map(len, rows), default=0), file)
    return Grid(rows, file, delimiter=delimiter, notes=notes)


def decode(data: bytes, file: str) -> tuple[str, tuple[Problem, ...]]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8"), ()
    except UnicodeDecodeError:
        if encoding:
            raise refuse(f"the text is not valid {encoding.upper()}", _SAVE_AGAIN, file) from None
    # Code pages cannot be told apart, but they all agree on digits and plain letters.
    note = Problem("the text is not UTF-8, so it was read as Windows-1252", "Check any accented names.", file)
    try:
        return data.decode("cp1252"), (note,)
    except UnicodeDecodeError:
        return data.decode("latin-1"), (note,)


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly-Latin UTF-16 has a zero in every other byte."""
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(len(head) // 4, 1) or min(even, odd) > len(head) // 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _regularity(text: str, delimiter: str) -> int:
    """The cells in the largest block of equally wide rows that this delimiter makes of the first few."""
    reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=delimiter, skipinitialspace=True)
    widths = Counter(len(row) for row in islice(reader, _SAMPLE_ROWS) if len(row) > 1)
    return max((width * count for width, count in widths.items()), default=0)
