"""Spreadsheet files, read through calamine."""

import io
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from rbs.tables.blind_spots import unreadable_cells
from rbs.tables.grid import Grid
from rbs.tables.problems import InputError, refuse

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class Workbook:
    def __init__(self, data: bytes, file: str) -> None:
        self._data, self._file = data, file
        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except Exception as error:
            raise self._damaged(error) from None
        self.names = [s.name for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]

    def grid(self, name: str) -> Grid:
        try:
            sheet = self._book.get_sheet_by_name(name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.end else []
            hidden = list(unreadable_cells(self._data, name))
        except InputError:
            raise
        except Exception as error:
            raise self._damaged(error) from None

        for row, column, cell in hidden:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        # A cell merged down a column is shown on, and meant for, every row that it spans.
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for covered in rows[top + 1 : bottom + 1]:
                if left < min(len(covered), len(rows[top])):
                    covered[left] = rows[top][left]
        return Grid(rows, self._file, name)

    def _damaged(self, error: Exception) -> InputError:
        if isinstance(error, PasswordError) or _ENCRYPTED in self._data:
            return refuse("the workbook has a password", "Save a copy without one.", self._file)
        return refuse(
            f"this is not a workbook, or it is damaged ({error})",
            "Open it in Excel and save it again as .xlsx.",
            self._file,
        )
