"""Columns that hold either day numbers or dates."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from rbs.tables.identifiers import BadCell, tidy

_NAMED = ("%Y %m %d", "%d %b %Y", "%d %b %y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d%b%Y", "%d%b%y")
_DAY_FIRST, _MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
_TIME = re.compile(r"[T ]\d{1,2}:\d\d.*")


def _parsed(text: str, formats: Sequence[str]) -> datetime.date | None:
    for pattern in formats:
        with suppress(ValueError):
            return datetime.datetime.strptime(text, pattern).date()
    return None


def date_readings(cell: Any) -> tuple[datetime.date | None, datetime.date | None]:
    """The cell as a date with the day first, and with the month first."""
    if isinstance(cell, datetime.date):
        date = datetime.date(cell.year, cell.month, cell.day)
        return date, date
    if not isinstance(cell, str):
        return None, None
    text = re.sub(r"[-/.,\s]+", " ", _TIME.sub("", tidy(cell)))
    plain = _parsed(text, _NAMED)
    return plain or _parsed(text, _DAY_FIRST), plain or _parsed(text, _MONTH_FIRST)


def as_ordinals(cells: Sequence[Any]) -> list[float | BadCell | None] | None:
    """Each date as a count of days, or None if the column has no dates.

    01/02/2024 is read the way that the column's other dates require, or else refused.
    """
    known = {cell: date_readings(cell) for cell in set(cells)}
    if not any(any(readings) for readings in known.values()):
        return None
    day_first = any(first and not second for first, second in known.values())
    month_first = any(second and not first for first, second in known.values())

    def ordinal(cell: Any) -> float | BadCell | None:
        first, second = known[cell]
        if first is None and second is None:
            blank = isinstance(cell, str) and not cell.strip()
            return None if blank else BadCell("is not a date, but other rows hold dates", "Use dates throughout.")
        if first != second and day_first == month_first:
            return BadCell("could have the day or the month first", "Write dates as 2024-02-01.")
        date = first if day_first else second
        assert date is not None
        return float(date.toordinal())

    return [ordinal(cell) for cell in cells]
