"""Turning the cells under one header into checked values."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rbs.tables.dates import as_ordinals
from rbs.tables.grid import as_text
from rbs.tables.headers import Header
from rbs.tables.identifiers import BadCell, read_name, read_part
from rbs.tables.numbers import DecimalMark, Reading, read_number
from rbs.tables.schema import Column, Kind
from rbs.tables.units import PERCENT

_WORDS = dict.fromkeys(("y", "yes", "true", "x", "1", "-1"), 1.0) | dict.fromkeys(("n", "no", "false", "0"), 0.0)
_LATEST_START = 10_000

Reject: TypeAlias = Callable[[int, str, str], None]  # position, message, remedy


def text_column(cells: Sequence[Any], column: Column, reject: Reject) -> list[str]:
    read = read_part if column.kind is Kind.PART else read_name
    known: dict[str, str] = {"": ""}
    values = []
    for at, cell in enumerate(cells):
        try:
            if not isinstance(cell, str):
                values.append(read(cell))
            else:
                values.append(known[cell] if cell in known else known.setdefault(cell, read(cell)))
        except BadCell as bad:
            reject(at, *bad.args)
            values.append("")
    return values


class NumberColumn:
    """Read in two steps, because the decimal mark is judged from the whole table."""

    def __init__(self, cells: Sequence[Any], header: Header, reject: Reject) -> None:
        self._header, self._reject = header, reject
        self.has_dates = False
        if header.column.kind is Kind.YES_NO:
            cells = self._screened([_yes_or_no(cell) for cell in cells])
        elif header.column.kind is Kind.DAY and (ordinals := as_ordinals(cells)):
            cells, self.has_dates = self._screened(ordinals), True
        self._values = np.array([c if type(c) in (float, int) else np.nan for c in cells], dtype=np.float64)
        self.readings: dict[int, Reading] = {}
        known: dict[str, Reading | None] = {"": None}
        for at in np.flatnonzero(np.isnan(self._values)).tolist():
            cell = cells[at]
            try:
                if not isinstance(cell, str):
                    reading = read_number(cell)
                else:
                    reading = known[cell] if cell in known else known.setdefault(cell, read_number(cell))
            except BadCell as bad:
                reject(at, *bad.args)
                continue
            if reading:
                self.readings[at] = reading

    def values(self, mark: DecimalMark) -> NDArray[np.float64]:
        """The numbers in the column's own unit; NaN where blank or rejected."""
        values, column = self._values, self._header.column
        marked = np.zeros(len(values), dtype=bool)
        coarse = column.kind is Kind.WHOLE or column.unit in ("dollars", "hours per 90 days", "flight hours")
        currency = next((reading.currency for reading in self.readings.values() if reading.currency), "")
        for at, reading in self.readings.items():
            try:
                if reading.currency not in ("", currency):
                    raise BadCell(f"is in {reading.currency}, but an earlier row is in {currency}", "Use one currency.")
                values[at], marked[at] = mark.value(reading, coarse), reading.percent
            except BadCell as bad:
                self._reject(at, *bad.args)
        if column.is_share:
            self._scale_shares(marked)
        else:
            self._discard(marked, "is a percentage", f"Enter a plain number{_in_unit(column)}.")
            values *= self._header.factor or 1.0
        self._discard(values < 0, "is negative", f"Enter {column.low:g} or more.")
        self._discard(values < column.low, f"is below {column.low:g}", f"Enter {column.low:g} or more.")
        if column.is_share:
            self._discard(values > 1, "is above 100%", "Enter a share such as 0.6 or 60%.")
        else:
            limit = f"{column.high:,.0f}"
            self._discard(values > column.high, f"is above the limit of {limit}", "Check the value and its unit.")
        if column.kind is Kind.DAY and not self.has_dates and np.nanmin(values, initial=np.inf) > _LATEST_START:
            remedy = "Format the column as dates, or number the days from 1."
            self._discard(values > 0, "is too large for a first day, and may be a date saved as a number", remedy)
        if column.kind in (Kind.WHOLE, Kind.DAY):
            self._discard(np.abs(values - np.rint(values)) > 1e-9, "is not a whole number", "Round it.")
            np.rint(values, out=values)
        return values

    def _screened(self, cells: list[float | BadCell | None]) -> list[Any]:
        for at, cell in enumerate(cells):
            if isinstance(cell, BadCell):
                self._reject(at, *cell.args)
        return [cell if isinstance(cell, float) else "" for cell in cells]

    def _scale_shares(self, marked: NDArray[np.bool_]) -> None:
        values = self._values
        large, small = ~marked & (values > 1), ~marked & (values > 0) & (values <= 1)
        sign = "Write each share with a % sign, or all as fractions under a header without one."
        if self._header.column.kind is Kind.LEVEL:
            percent = marked | large
        elif self._header.factor == PERCENT:
            # Excel keeps a cell shown as 30% as 0.3, whatever the header says.
            if not large.any():
                self._discard(small, "could be a fraction or a percentage", sign)
            percent = np.ones_like(marked)
        else:
            if small.any():
                self._discard(large, "looks like a percentage, but other rows hold fractions", sign)
            percent = marked | large
        values[percent] /= 100

    def _discard(self, wrong: NDArray[np.bool_], message: str, remedy: str) -> None:
        for at in np.flatnonzero(wrong).tolist():
            self._reject(at, message, remedy)
        self._values[wrong] = np.nan


def _yes_or_no(cell: Any) -> float | BadCell | None:
    word = as_text(cell).casefold()
    return _WORDS.get(word, BadCell("is not yes or no", "Enter yes or no.")) if word else None


def _in_unit(column: Column) -> str:
    return f" ({column.unit})" if column.unit else ""
