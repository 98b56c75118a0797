"""Flying programmes and removal rates, whichever way the file gives them."""

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.site.arrays import Fleets
from rbs.tables.table import Table

PROGRAMME_DAYS = 90
_AGREEMENT = 0.01  # two statements of one quantity may differ by rounding


def flight_hours(fleets: Table) -> Floats:
    """Each fleet's hours per 90 days, from FLIGHT_HOURS or else WAR_FHRS; NaN with neither."""
    hours = fleets.number["FLIGHT_HOURS"]
    return np.where(np.isnan(hours), 100 * fleets.number["WAR_FHRS"], hours)


def read_fleets(fleets: Table, candidates: Table, fleet: Ints) -> Fleets:
    hours, hundreds = fleets.number["FLIGHT_HOURS"], fleets.number["WAR_FHRS"]
    for at in np.flatnonzero(np.abs(hours - 100 * hundreds) > _AGREEMENT * hours).tolist():
        message = f"hundred hours disagrees with FLIGHT_HOURS of {hours[at]:g}"
        fleets.reject("WAR_FHRS", at, message, "Keep one of them.")
    needs_hours = np.isin(np.arange(len(fleets)), fleet[~candidates.given["MC"]])
    fleets.require("FLIGHT_HOURS", needs_hours & ~fleets.given["WAR_FHRS"])
    fleets.require(
        "AO_GOAL", ~fleets.given["FILL_GOAL"], ", and there is no FILL_GOAL either" * fleets.has("FILL_GOAL")
    )
    return Fleets(
        aircraft=np.nan_to_num(fleets.number["AIRCRAFT"], nan=1).astype(np.int64),
        flight_hours_per_day=flight_hours(fleets) / PROGRAMME_DAYS,
        mttr_days=fleets.number["MTTR"] / 24,
        goal=fleets.number["AO_GOAL"],
        fill_goal=fleets.number["FILL_GOAL"],
        stated_max_hours=fleets.number["MAX_HOURS"],
    )


def with_implied_hours(fleets: Fleets, table: Table, fleet: Ints) -> Fleets:
    """Where the fleet table has no flying programme, its rows' MC implies one."""
    hours = fleets.flight_hours_per_day.copy()
    implied = (100 * table.number["MC"] / table.number["QPA"]) / PROGRAMME_DAYS
    for at in np.flatnonzero(np.isnan(hours)):
        hours[at] = np.median(implied[fleet == at]) if (fleet == at).any() else 0
    return fleets._replace(flight_hours_per_day=hours)


def of_fleet(values: Floats, fleet: Ints) -> Floats:
    """Each row's fleet's value; NaN for a row whose fleet is unknown."""
    return np.append(values, np.nan)[fleet]


def removals_per_day(table: Table, fleets: Fleets, fleet: Ints) -> tuple[Floats, Floats]:
    """Removals that are sent off site, and that are repaired on site."""
    given, number = table.given, table.number
    has_factors = table.has("MRF") or table.has("RPF")
    by_mtbf = ~given["MRF"] & ~given["RPF"] & (given["MTBF"] | (table.has("MTBF") and not has_factors))
    for name in ("MRF", "RPF"):
        table.require(name, ~by_mtbf, "" if table.has(name) else ", and no MTBF to use instead")
    for name in ("MTBF", "NRTS"):
        table.require(name, by_mtbf)

    total = 100 / number["MTBF"]
    for at in np.flatnonzero(np.abs(number["MRF"] + number["RPF"] - total) > 5 * _AGREEMENT * total).tolist():
        table.warn("Two rates", at, "MTBF", "disagrees with MRF + RPF, which were used")
    mrf = np.where(by_mtbf, total * number["NRTS"], number["MRF"])
    rpf = np.where(by_mtbf, total * (1 - number["NRTS"]), number["RPF"])
    table.require("TAT", rpf > 0, ", but the part is repaired on site" if table.has("TAT") else "")

    programme = of_fleet(fleets.flight_hours_per_day, fleet) * number["QPA"] / 100
    cycles_per_day = np.where(given["MC"], number["MC"] / PROGRAMME_DAYS, programme)
    return mrf * cycles_per_day, rpf * cycles_per_day
