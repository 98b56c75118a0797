"""Finding the header row, and which declared column each header names."""

import re
from typing import Any, NamedTuple

from rbs.tables.grid import Grid, as_text
from rbs.tables.schema import Column, Kind, Schema, squash
from rbs.tables.units import unit_factor

_SEARCHED_ROWS = 100
_UNSAFE_UNITS = ("min", "m", "d", "mo")  # "TAT_MIN" may well be a minimum


class Header(NamedTuple):
    position: int
    text: str
    column: Column
    factor: float | None  # into the column's unit; None when the header's unit is unknown


def match_header(position: int, cell: Any, schema: Schema) -> Header | None:
    if not isinstance(cell, str) or len(cell) > 200:
        return None
    text = " ".join(cell.split())
    if column := schema.by_header.get(squash(text)):
        return Header(position, text, column, unit_factor(column, "%") if "%" in text else 1.0)
    bracketed = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", text)
    if bracketed and (column := schema.by_header.get(squash(bracketed[1]))):
        return Header(position, text, column, 1.0 if column.is_text else unit_factor(column, bracketed[2]))
    # Without brackets only a known unit counts: "TAT days" is TAT, but "TAT source" is not.
    for gap in re.finditer(r"[\s_,/]+", text):
        column = schema.by_header.get(squash(text[: gap.start()]))
        unit = text[gap.end() :]
        if column and squash(unit) not in _UNSAFE_UNITS and (factor := unit_factor(column, unit)):
            return Header(position, text, column, factor)
    return None


def find_headers(grid: Grid, schema: Schema) -> tuple[int, list[Header]]:
    """The first row that names the most columns, and what it names. Titles may come before it."""
    best_row, best, most = 0, [], 0
    for row, cells in enumerate(grid.rows[:_SEARCHED_ROWS]):
        headers = [h for at, cell in enumerate(cells) if cell != "" and (h := match_header(at, cell, schema))]
        if (named := len({header.column.name for header in headers})) > most:
            best_row, best, most = row, headers, named
    return best_row, best


def with_units_row(grid: Grid, header_row: int, headers: list[Header]) -> list[Header] | None:
    """The headers again, if the row under them holds their units and no data."""
    cells = grid.rows[header_row + 1] if header_row + 1 < len(grid.rows) else []
    under = {h: as_text(cells[h.position]) for h in headers if h.position < len(cells)}
    units = {h: text for h, text in under.items() if text.strip("-")}
    if not units or any(
        h.column.is_text or h.column.kind is Kind.DAY or re.match(r"[$+-]?[.,]?\d", text) for h, text in units.items()
    ):
        return None
    return [
        h._replace(text=f"{h.text} ({units[h].strip('()[]')})", factor=unit_factor(h.column, units[h]))
        if h in units
        else h
        for h in headers
    ]


def fits(grid: Grid, schema: Schema) -> bool:
    """Whether the grid has every required column."""
    named = {header.column for header in find_headers(grid, schema)[1]}
    return bool(named) and all(column in named for column in schema.columns if column.required)
