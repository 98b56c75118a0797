"""The findings of a look at one sheet."""

import posixpath
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from rbs.tables.grid import Unreadable

# Excel's binary formats share these codes.
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


@dataclass
class Marks:
    """Rows and columns count from 0."""

    unreadable: list[tuple[int, int, Unreadable]] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # top row, bottom row, column
    rows: int = 0
    columns: int = 0

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)


def error_cell(shown: str) -> Unreadable:
    return Unreadable(shown, "is a spreadsheet error", "Mend the formula or type the value.")


def unsaved_formula(formula: str) -> Unreadable:
    return Unreadable(f"={formula}", "is a formula with no saved value", "Open the file in Excel and save it.")


def sheet_part(archive: zipfile.ZipFile, relations: str, identity: str) -> bytes:
    links = ElementTree.fromstring(archive.read(relations))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == identity)
    return archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))
