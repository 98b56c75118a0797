"""Excel's XML Spreadsheet 2003 format."""

import datetime
from typing import Any
from xml.etree import ElementTree

from rbs.tables import limits
from rbs.tables.displays import Display, display_of, shown
from rbs.tables.formats.blind_spots.marks import Marks, error_cell, unsaved_formula
from rbs.tables.grid import Grid
from rbs.tables.problems import InputError, refuse

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_NAMED_FORMATS = {"Percent": "0%", "Euro Currency": "€0"}


def xml_sheets(text: str, file: str) -> tuple[list[Grid], list[str]]:
    """Every sheet, and the names of the hidden ones."""
    try:
        book = ElementTree.fromstring(text)
        displays = {_get(style, "ID"): _display(style) for style in book.iterfind("{*}Styles/{*}Style")}
        sheets = book.findall("{*}Worksheet")
        grids = [
            _grid(sheet, displays, file, _get(sheet, "Name") or f"Sheet{at}") for at, sheet in enumerate(sheets, 1)
        ]
    except InputError:
        raise
    except (ElementTree.ParseError, ValueError) as error:
        raise refuse(f"the XML spreadsheet is damaged ({error})", "Export it again.", file) from None
    states = [sheet.findtext("{*}WorksheetOptions/{*}Visible") or "" for sheet in sheets]
    return grids, [str(grid.sheet) for grid, state in zip(grids, states) if "Hidden" in state]


def _get(element: ElementTree.Element, name: str) -> str:
    return element.get(f"{{{NAMESPACE}}}{name}") or element.get(name) or ""


def _display(style: ElementTree.Element) -> Display | None:
    code = "".join(_get(number_format, "Format") for number_format in style.iterfind("{*}NumberFormat"))
    return display_of(_NAMED_FORMATS.get(code, code))


def _grid(sheet: ElementTree.Element, displays: dict[str, Display | None], file: str, name: str) -> Grid:
    """An Index skips ahead over empty rows or cells."""
    rows: list[list[Any]] = []
    marks = Marks()
    for row in sheet.iterfind("{*}Table/{*}Row"):
        number = int(_get(row, "Index") or len(rows) + 1)
        limits.check_extent(number, 1, file, name)
        rows.extend([] for _ in range(number - len(rows)))
        if _get(row, "Hidden") == "1":
            marks.hidden_rows.append(len(rows) - 1)
        cells = rows[-1]
        for cell in row.iterfind("{*}Cell"):
            column, across = int(_get(cell, "Index") or len(cells) + 1) - 1, int(_get(cell, "MergeAcross") or 0)
            limits.check_extent(len(rows), column + across + 1, file, name)
            value, display = _value(cell), displays.get(_get(cell, "StyleID"))
            cells += [*[""] * (column - len(cells)), shown(value, display) if display else value, *[""] * across]
            if down := int(_get(cell, "MergeDown") or 0):
                marks.merged.append((len(rows) - 1, len(rows) - 1 + down, column))
        rows.extend([] for _ in range(min(int(_get(row, "Span") or 0), limits.MOST_ROWS)))
    return marks.applied(rows, file, name)


def _value(cell: ElementTree.Element) -> Any:
    data, formula = cell.find("{*}Data"), _get(cell, "Formula")
    text, kind = ("", "") if data is None else ("".join(data.itertext()), _get(data, "Type"))
    if not text.strip():
        return unsaved_formula(formula.removeprefix("=")) if formula and kind != "String" else ""
    try:
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text)
    except ValueError:
        return text
    return error_cell(text) if kind == "Error" else text == "1" if kind == "Boolean" else text
