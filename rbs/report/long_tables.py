"""The rows of long tables, written straight into a workbook's XML.

XlsxWriter spends several microseconds on a cell. It writes everything but these tables' plain numbers and plain text,
which are then put in among its cells. Numbers are formatted a block at a time, while another core compresses.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from html import escape
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from xlsxwriter.utility import xl_col_to_name

_BLOCK = 2500  # rows
_PLAIN_TEXT = re.compile(r"(?!\s)(?!.*_x[0-9a-fA-F]{4}_)[^\x00-\x1f\ud800-\udfff\ufffe\uffff]{1,32767}(?<!\s)")
_CELL = re.compile(r'<c r="([A-Z]+)(\d+)"([^>]*/>|.*?</c>)', re.DOTALL)
_COLUMN = re.compile(r'<col min="(\d+)" max="(\d+)"[^>]*?( style="\d+")?( customWidth="1")?/>')


class Cells(NamedTuple):
    """One column, under its header."""

    numbers: NDArray[np.float64]  # by row; NaN where there is no plain number
    endings: list[str]  # of the distinct texts or formulas, from after the style to the end of the element
    ending: NDArray[np.intp]  # by row; -1 where there is none
    others: list[int]  # the rows that are not plain
    digits: int = 16  # of its numbers


def _numbers_in(values: Sequence[Any], kinds: set[type]) -> NDArray[np.float64]:
    """NaN for whatever is not a finite int or float."""
    if not kinds & {int, float}:
        return np.full(len(values), np.nan)
    if not kinds <= {int, float}:
        values = [value if type(value) in (int, float) else np.nan for value in values]
    numbers = np.fromiter(values, np.float64, len(values))
    return np.where(np.isfinite(numbers), numbers, np.nan)


def numbers_in(values: Sequence[Any]) -> NDArray[np.float64]:
    return _numbers_in(values, set(map(type, values)))


def plain_cells(values: Sequence[Any]) -> Cells:
    kinds = set(map(type, values))
    numbers = _numbers_in(values, kinds)
    if kinds <= {int, float}:
        return Cells(numbers, [], np.full(len(values), -1), [])
    texts = values if kinds == {str} else [value if type(value) is str else "" for value in values]
    plain = list(filter(_PLAIN_TEXT.fullmatch, dict.fromkeys(texts)))
    place = dict(zip(plain, range(len(plain))))
    endings = [f' t="inlineStr"><is><t>{escape(text, quote=False)}</t></is></c>' for text in plain]
    ending = np.fromiter(map(place.get, texts, repeat(-1)), np.intp, len(texts))
    rest = ((row, values[row]) for row in np.flatnonzero((ending < 0) & np.isnan(numbers)).tolist())
    others = [row for row, value in rest if (value if type(value) is str else type(value) is not float)]
    return Cells(numbers, endings, ending, others)


def product_cells(values: Sequence[float], first: int, second: int) -> Cells:
    """Formulas on two other columns, with their values saved."""
    left, right, is_known = xl_col_to_name(first), xl_col_to_name(second), np.isfinite(numbers_in(values))
    endings = [f"><f>{left}{row}*{right}{row}</f><v>{value:.16G}</v></c>" for row, value in enumerate(values, 2)]
    return Cells(np.full(len(values), np.nan), endings, np.where(is_known, np.arange(len(values)), -1), [])


def save_with_rows(package: io.BytesIO, tables: Mapping[int, list[Cells]], path: Path) -> None:
    """`tables` are by the position of their sheet. Their cells take the style of their column."""
    parts = {f"xl/worksheets/sheet{at + 1}.xml": columns for at, columns in tables.items()}
    with (
        zipfile.ZipFile(package) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
        ThreadPoolExecutor(1) as compressor,
    ):
        for name in source.namelist():
            data, columns = source.read(name), parts.get(name)
            with target.open(name, "w", force_zip64=bool(columns) and _most_bytes(columns) > 2e9) as part:
                writing = compressor.submit(int)
                for block in _with_rows(data.decode(), columns) if columns else [data]:
                    writing.result()
                    writing = compressor.submit(part.write, block)
                writing.result()


def _most_bytes(columns: list[Cells] | None) -> int:
    return sum(len(cells.ending) * (70 + max(map(len, cells.endings), default=0)) for cells in columns or ())


def _with_rows(xml: str, columns: list[Cells]) -> Iterator[bytes]:
    rows, letters = len(columns[0].ending), list(map(xl_col_to_name, range(len(columns))))
    body, end = xml.index("</row>") + len("</row>"), xml.index("</sheetData>")
    styles = {
        at: style.replace("style", "s")
        for first, last, style, _ in _COLUMN.findall(xml, 0, body)
        for at in range(int(first) - 1, int(last))
    }
    # A row is its number, again and again, with what lies between one cell's reference and the next.
    follows = [*(f'<c r="{letter}' for letter in letters[1:]), "</row>"]
    between = np.empty((rows, len(columns)), dtype=object)
    for at, cells in enumerate(columns):
        pieces = [f'"{styles[at]}{ending}{follows[at]}' for ending in (*cells.endings, "/>")]
        between[:, at] = np.array(pieces, dtype=object)[cells.ending]
    position = {letter: at for at, letter in enumerate(letters)}
    for letter, row, rest in _CELL.findall(xml, body, end):
        between[int(row) - 2, position[letter]] = f'"{rest}{follows[position[letter]]}'

    yield re.sub('<dimension ref="[^"]*"', f'<dimension ref="A1:{letters[-1]}{rows + 1}"', xml[:body]).encode()
    for first in range(0, rows, _BLOCK):
        numbers = list(map(str, range(first + 2, min(first + _BLOCK, rows) + 2)))
        block = np.empty((len(numbers), 2 * len(columns) + 1), dtype=object)
        block[:, 0] = [f'<row r="{number}"><c r="A' for number in numbers]
        block[:, 1::2], block[:, 2::2] = np.array(numbers, dtype=object)[:, None], between[first : first + _BLOCK]
        for at, cells in enumerate(columns):
            template = f'"{styles[at]}><v>%.{cells.digits}G</v></c>{follows[at]}'
            _put_numbers(block[:, 2 * at + 2], cells.numbers[first : first + _BLOCK], template)
        yield "".join(block.ravel().tolist()).encode()
    yield xml[end:].encode()


def _put_numbers(pieces: NDArray[np.object_], numbers: NDArray[np.float64], template: str) -> None:
    """Each distinct number is formatted once, and all of them in one call."""
    code, distinct = pd.factorize(numbers)
    written = (f"{template}\n" * len(distinct) % tuple(distinct.tolist())).splitlines()
    pieces[code >= 0] = np.array(written, dtype=object)[code[code >= 0]]
