"""xlsx and xlsm."""

import io
import re
import zipfile
from xml.etree import ElementTree

from rbs.tables.blind_spots.marks import Marks, error_cell, sheet_part, unsaved_formula

_SIGNS = (b't="e"', b"t='e'", b"<f>", b"<f ", b":f>", b":f ")
_FAR_CELL = re.compile(rb' r="([A-Z]{3}\d|[A-Z]{2}\d{5}|[A-Z]\d{7})')


def look(archive: zipfile.ZipFile, sheet: str) -> Marks:
    marks, book = Marks(), ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entry = next(e for e in book.iterfind(".//{*}sheet") if e.get("name") == sheet)
    identity = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
    xml = sheet_part(archive, "xl/_rels/workbook.xml.rels", identity)
    if not any(sign in xml for sign in _SIGNS) and not _FAR_CELL.search(xml):
        return marks  # the usual case, which spares parsing the sheet twice

    from openpyxl.utils import coordinate_to_tuple

    # Libraries that cannot calculate save 0 for each formula and ask Excel to recalculate.
    placeholders = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iterfind("{*}calcPr"))
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            if len(cell) == 0:
                continue
            marks.reach(row - 1, column - 1)
            formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
            missing = value is None or (value == "" and cell.get("t") != "str")
            if cell.get("t") == "e":
                marks.unreadable.append((row - 1, column - 1, error_cell(value or "#N/A")))
            elif formula is not None and (missing or (placeholders and value == "0")):
                marks.unreadable.append((row - 1, column - 1, unsaved_formula(formula)))
        element.clear()
    return marks
