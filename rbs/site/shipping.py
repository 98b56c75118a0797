"""Which of the tables gives a row its order and ship time."""

from dataclasses import replace

import numpy as np

from rbs._kernel import Flags, Floats, Ints
from rbs.site.programme import of_fleet
from rbs.tables.table import Table

NO_LEAD_TIME = "No lead time"


def stated_ost(
    table: Table, line: Ints, fleets: Table, fleet: Ints, sites: Table | None, site: Ints, is_supplied: Flags
) -> Floats:
    """From the row, else its fleet, else its site, else NaN. With no supplier, LEAD_TIME stands for the row's."""

    def stated(source: Table, name: str, at: Ints) -> Floats:
        return of_fleet(np.where(source.given[name], source.number[name], np.nan), at)

    choices = [stated(table, "OST", line), np.where(is_supplied, np.nan, stated(table, "LEAD_TIME", line))]
    choices += [stated(fleets, "OST", fleet), *([] if sites is None else [stated(sites, "OST", site)])]
    return np.select([~np.isnan(days) for days in choices], choices, np.nan)


def shipping_days(
    table: Table, fleets: Table, sites: Table | None, fleet: Ints, site: Ints, orders: Floats, is_supplied: Flags
) -> Floats:
    """By row of `table`: the stated OST, or else the default."""
    ost = stated_ost(table, np.arange(len(table)), fleets, fleet, sites, site, is_supplied)
    default = fleets.schema["OST"].blank
    has_column = (
        table.has("OST") or fleets.has("OST") or (table.has("LEAD_TIME") if sites is None else sites.has("OST"))
    )
    if orders[np.isnan(ost)].any() and not has_column:
        names = "an OST or LEAD_TIME" if sites is None else "an OST"
        message = f"no table has {names} column, so shipping was taken as {default:g} days"
        problem = table.grid.problem(message, "Add one to say otherwise.")
        table.findings.warnings.append(replace(problem, topic=NO_LEAD_TIME))
    return np.where(np.isnan(ost), default, ost)
