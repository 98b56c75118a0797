"""xls, whose sheets are too small to need a size check."""

import io

from rbs.tables.blind_spots.marks import ERROR_CODES, Marks, error_cell


def look(data: bytes, sheet: str) -> Marks:
    import xlrd

    marks = Marks()
    with xlrd.open_workbook(file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO()) as book:
        cells = book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column, kind in enumerate(cells.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    shown = ERROR_CODES.get(cells.cell_value(row, column), "#N/A")
                    marks.unreadable.append((row, column, error_cell(shown)))
    return marks
