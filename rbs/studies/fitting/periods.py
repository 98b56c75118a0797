"""Recognising column headers that name periods, such as JAN96, 2021-Q3 or Week 7."""

import calendar
import re
from typing import Any, NamedTuple

import numpy as np

from rbs.tables.dates import date_readings
from rbs.tables.grid import as_text

YEAR_DAYS = 365
_MONTHS = {name.lower(): at for names in (calendar.month_abbr, calendar.month_name) for at, name in enumerate(names)}
_MONTHS["sept"] = 9
_UNITS = {"day": 1, "week": 7, "wk": 7, "w": 7, "month": YEAR_DAYS / 12, "m": YEAR_DAYS / 12}
_UNITS |= {"quarter": YEAR_DAYS / 4, "q": YEAR_DAYS / 4, "year": YEAR_DAYS, "y": YEAR_DAYS}
_YEAR = r"(?:fy|cy)?(?P<year>(?:19|20)\d\d|\d\d)"


class Period(NamedTuple):
    order: float  # in periods, or in days for a date
    days: float | None  # None if the header does not say
    is_date: bool = False


def as_period(header: Any) -> Period | None:
    first, second = date_readings(header)
    if first or second:
        # 02/01/2024 beside 03/01/2024 means months: a period starts on the first.
        date = next((d for d in (first, second) if d and d.day == 1), first or second)
        return Period(date.toordinal(), None, True) if date else None
    text = re.sub(r"[\s\-/_.']+", " ", as_text(header).lower())
    for pattern, per_year in (
        (rf"(?P<part>[a-z]{{3,9}}) ?{_YEAR}", 12),
        (r"(?P<year>(?:19|20)\d\d) ?m?(?P<part>0?[1-9]|1[0-2]|[a-z]{3,9})", 12),
        (r"(?P<part>0?[1-9]|1[0-2]) (?P<year>(?:19|20)\d\d)", 12),
        (rf"q(?P<part>[1-4]) ?{_YEAR}", 4),
        (rf"{_YEAR} ?q(?P<part>[1-4])", 4),
    ):
        if (found := re.fullmatch(pattern, text)) and (found["part"].isdigit() or found["part"] in _MONTHS):
            part = int(found["part"]) if found["part"].isdigit() else _MONTHS[found["part"]]
            return Period(_full_year(found["year"]) * per_year + part, YEAR_DAYS / per_year)
    if found := re.fullmatch(r"(?:fy|cy) ?(\d\d|\d{4})|((?:19|20)\d\d)", text):
        return Period(_full_year(found[1] or found[2]), YEAR_DAYS)
    if text and text in _MONTHS:
        return Period(0, YEAR_DAYS / 12)
    if (found := re.fullmatch(r"([a-z]*) ?(\d{1,4})", text)) and found[1] in (*_UNITS, "", "p", "t", "period"):
        return Period(int(found[2]), _UNITS.get(found[1]))
    return None


def _full_year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (1900 if int(digits) >= 60 else 2000)


def length_in_days(periods: list[Period]) -> float | None:
    """The length that the sorted periods share, or None if they do not tell."""
    if not all(period.is_date for period in periods):
        lengths = {period.days for period in periods}
        return lengths.pop() if len(lengths) == 1 else None
    gaps = np.diff([period.order for period in periods])
    for days in (YEAR_DAYS / 12, YEAR_DAYS / 4, YEAR_DAYS):
        if (np.abs(gaps - days) < 3).all():
            return days
    return float(gaps[0]) if (gaps == gaps[0]).all() and gaps[0] > 0 else None
