"""Which rows under a header are data."""

import math
import re
from typing import Any

from rbs.tables.grid import Grid, as_text
from rbs.tables.headers import Header
from rbs.tables.identifiers import BadCell
from rbs.tables.numbers import read_number
from rbs.tables.problems import Findings
from rbs.tables.schema import Kind

_TOTAL = re.compile(r"((.*\s)?(sub-?)?totals?|sum|total (cost|value|units|all))\s*:?", re.IGNORECASE)
_KEYS = (Kind.NAME, Kind.PART, Kind.DAY)
_RULE = re.compile(r"[-=_+| ]*[-=_]{3}[-=_+| ]*")


def data_rows(grid: Grid, header_row: int, headers: list[Header], findings: Findings, *, skip: int) -> list[int]:
    """Positions of the data rows. A totals row is left out with a warning; so are repeated headers."""
    top = grid.rows[header_row]
    keys = [h.position for h in headers if h.column.required and h.column.default is None and h.column.kind in _KEYS]
    first = headers[0].position
    rows: list[int] = []
    for row in range(header_row + 1 + skip, len(grid.rows)):
        cells = grid.rows[row]
        filled = [at for at in keys if at < len(cells) and not _blank(cells[at])]
        if not filled and all(map(_blank, cells)):
            continue
        if first < len(cells) and cells[first] == top[first] and _texts(cells) == _texts(top):
            findings.warnings.append(grid.problem("the header is repeated here, and was skipped", row=row))
        elif isinstance(cells[0], str) and cells[0][:1] in "-=_+" and _RULE.fullmatch("".join(_texts(cells))):
            continue
        elif _is_total(grid, row, keys, filled, rows, headers):
            findings.warnings.append(grid.problem("this is a totals row, and was left out", row=row))
        elif len(keys) > 1 and not filled:
            names = " and no ".join(h.text for h in headers if h.position in keys)
            findings.errors.append(grid.problem(f"the row has no {names}", "Fill them in, or delete the row.", row))
        elif grid.delimiter and len(cells) > len(top) and _texts(cells[len(top) :]):
            message = f"the row has {len(cells)} cells but the header has {len(top)}"
            remedy = f"Put quotation marks round any value that contains {grid.delimiter!r}."
            findings.errors.append(grid.problem(message, remedy, row))
        else:
            if grid.delimiter and len(cells) <= headers[-1].position:
                message = f"the row has only {len(cells)} of {len(top)} cells; the last were taken as blank"
                findings.warnings.append(grid.problem(message, "Check that none is missing in between.", row))
            rows.append(row)
    return rows


def _blank(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip()


def _texts(cells: list[Any]) -> list[str]:
    return [as_text(cell) for cell in cells if not _blank(cell)]


def _is_total(
    grid: Grid, row: int, keys: list[int], filled: list[int], above: list[int], headers: list[Header]
) -> bool:
    """A row that names no record, and either says "Total" or adds up a column."""
    cells = grid.rows[row]
    if len(filled) > 1 or not above:
        return False
    if filled:
        return _says_total(as_text(cells[filled[0]]))
    if any(_says_total(text) for text in _texts(cells)):
        return True
    if not keys or len(above) < 2 or any(_texts(later) for later in grid.rows[row + 1 : row + 3]):
        return False
    columns = [h.position for h in headers if not h.column.is_text]
    return any(
        (total := _number(cells, at)) > 0
        and math.isclose(total, math.fsum(_number(grid.rows[r], at) for r in above), rel_tol=1e-6)
        for at in columns
    )


def _says_total(text: str) -> bool:
    return _TOTAL.fullmatch(text.strip()) is not None


def _number(cells: list[Any], at: int) -> float:
    try:
        reading = read_number(cells[at]) if at < len(cells) else None
    except BadCell:
        return 0.0
    if reading is None:
        return 0.0
    return reading.comma if math.isnan(reading.point) else reading.point
