"""Units that people write in headers, such as "TAT (days)"."""

from rbs.tables.currencies import split_currency
from rbs.tables.schema import Column, squash

_HOURS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1 / 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1.0),
    **dict.fromkeys(("d", "day", "days", "calendardays"), 24.0),
    **dict.fromkeys(("wk", "wks", "week", "weeks"), 168.0),
    **dict.fromkeys(("mo", "month", "months"), 730.0),
    **dict.fromkeys(("yr", "yrs", "year", "years"), 8760.0),
}
_MONEY = {
    **dict.fromkeys(("", "us", "dollars", "euros", "pounds", "each", "ea", "perunit", "usdeach"), 1.0),
    **dict.fromkeys(("k", "kusd", "usdk", "keur", "000", "000s", "thousands"), 1e3),
    **dict.fromkeys(("m", "musd", "usdm", "meur", "millions"), 1e6),
}
_FLYING = ("fh", "flighthours", "flyinghours", "hours", "hrs", "hr", "h")
_PERIODS = {"perday": 1, "daily": 1, "perweek": 7, "weekly": 7, "permonth": 365 / 12, "monthly": 365 / 12}
_PERIODS |= dict.fromkeys(("peryear", "yearly", "annual", "annually"), 365)
_FACTORS = {
    "hours": _HOURS,
    "days": {name: hours / 24 for name, hours in _HOURS.items()},
    "dollars": _MONEY,
    "hours a day": dict.fromkeys(
        (hours + day for hours in (*_FLYING, "") for day in ("", "day", "perday", "aday")), 1.0
    ),
    "flight hours": dict.fromkeys(_FLYING, 1.0),
    "per 100 flight hours": {
        f"{per}{basis}{hours}": 100 / basis for per in ("per", "") for basis in (100, 1000) for hours in _FLYING
    },
    "hours per 90 days": dict.fromkeys(
        (hours + period for hours in (*_FLYING, "") for period in ("", "per90days", "90days", "90d", "perquarter")),
        1.0,
    )
    | {hours + period: 90 / days for hours in (*_FLYING, "") for period, days in _PERIODS.items()},
}
_COUNTS = ("", "units", "unit", "each", "ea", "qty", "count", "peraircraft", "persystem", "pcs")
PERCENT = 0.01


def is_time_unit(word: str) -> bool:
    return len(word) > 2 and word != "min" and word in _HOURS


def unit_factor(column: Column, written: str) -> float | None:
    """What turns values in the written unit into the column's own, or None if the unit is unknown."""
    unit = squash(written if column.unit != "dollars" else split_currency(written)[1]).removeprefix("in")
    if "%" in written or unit in ("percent", "pct"):
        return PERCENT if column.is_share else None
    if column.is_share:
        return 1.0 if unit in ("fraction", "share", "01") else None
    if column.unit and unit == squash(column.unit):
        return 1.0
    if column.unit in _FACTORS:
        return _FACTORS[column.unit].get(unit)
    return 1.0 if unit in _COUNTS and not column.is_text else None
