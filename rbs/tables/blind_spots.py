"""Cells that calamine returns as empty although they are not: errors, and formulas with no saved value.

Read as blanks, they would silently take the column's default.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import TypeAlias
from xml.etree import ElementTree

from rbs.tables.grid import Unreadable, error_cell

Found: TypeAlias = Iterator[tuple[int, int, Unreadable]]  # row and column from 0


def unreadable_cells(data: bytes, sheet: str) -> Found:
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _in_xlsx(archive, sheet)


def _unsaved(formula: str) -> Unreadable:
    return Unreadable(f"={formula}", "is a formula with no saved value", "Open the file in Excel and save it.")


def _sheet_part(archive: zipfile.ZipFile, relations: str, identity: str) -> bytes:
    links = ElementTree.fromstring(archive.read(relations))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == identity)
    return archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def _in_xlsx(archive: zipfile.ZipFile, sheet: str) -> Found:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entry = next(e for e in book.iterfind(".//{*}sheet") if e.get("name") == sheet)
    identity = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
    xml = _sheet_part(archive, "xl/_rels/workbook.xml.rels", identity)
    if not any(sign in xml for sign in (b't="e"', b"t='e'", b"<f>", b"<f ", b":f>", b":f ")):
        return

    from openpyxl.utils import coordinate_to_tuple

    # Libraries that cannot calculate save 0 for each formula and ask Excel to recalculate.
    placeholders = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iterfind("{*}calcPr"))
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if not re.search(r"(^|})row$", element.tag):
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
            missing = value is None or (value == "" and cell.get("t") != "str")
            if cell.get("t") == "e":
                yield row - 1, column - 1, error_cell(value or "#N/A")
            elif formula is not None and (missing or (placeholders and value == "0")):
                yield row - 1, column - 1, _unsaved(formula)
        element.clear()
