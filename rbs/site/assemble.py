"""From the candidate and fleet tables to checked arrays."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Ints
from rbs.site import indenture, rates
from rbs.site.arrays import NONE, Pools, Rows, SiteArrays, totals
from rbs.site.parts import read_pools
from rbs.tables.links import look_up, number_names, unique_rows
from rbs.tables.problems import InputError
from rbs.tables.table import Table

MOST_PIPELINE, MOST_SITE_PIPELINE, MOST_FLEETS = 2_000_000, 10_000_000, 500


class Assembly(NamedTuple):
    arrays: SiteArrays
    fleet_names: list[str]
    niins: list[str]  # by pool
    listing: Ints  # the pools in the order that the file first names them


def assemble(candidates: Table, fleets: Table) -> Assembly:
    """Raises one error for everything wrong with either table."""
    if len(fleets) > MOST_FLEETS:
        message = f"there are {len(fleets):,} fleets, above the limit of {MOST_FLEETS}"
        raise InputError([fleets.grid.problem(message, "Check that this is the fleet table.")])
    fleet = match_fleets(candidates, fleets)
    part, index, names = number_names(candidates.text["NIIN"])
    parent = indenture.find_parents(candidates, fleet, part, index) if names else np.full(len(part), NONE)
    height = indenture.heights(candidates, part, parent, names)
    pools = read_pools(candidates, part, names)
    programme = rates.read_fleets(fleets, candidates, fleet)
    orders, repairs = rates.removals_per_day(candidates, programme, fleet)
    _warn_of_repeats(candidates, fleet, part, parent)
    candidates.findings.raise_errors()

    dropped = indenture.never_removed(candidates, fleet, part, parent, repairs, repairs + orders)
    order, anchor = indenture.pool_order(part, parent, height, list(index))
    pool_of = np.argsort(order)
    number = candidates.number
    ost = np.where(candidates.given["OST"], number["OST"], fleets.number["OST"][fleet])
    rows = Rows(
        fleet=fleet,
        pool=pool_of[part],
        parent=np.where(parent == NONE, NONE, pool_of[parent]),
        qpa=number["QPA"].astype(np.int64),
        repairs_per_day=np.where(dropped, 0, repairs),
        orders_per_day=np.where(dropped, 0, orders),
        tat_days=np.nan_to_num(number["TAT"]),
        ost_days=ost,
        wholesale_days=number["WHSL_DELAY"],
        vmr=number["VMR"],
        grounds=number["GROUNDS"] == 1,
        line=np.arange(len(candidates)),
    )
    _refuse_huge_pipelines(candidates, rows, len(names))
    by_pool = np.lexsort((rows.raw_pipeline, rows.parent, rows.fleet, rows.pool))
    arrays = SiteArrays(
        programme,
        Pools._make(column[order] for column in pools._replace(anchor=anchor)),
        Rows._make(column[by_pool] for column in rows),
    )
    return Assembly(arrays, fleets.text["TMS"], [names[at] for at in order.tolist()], pool_of)


def match_fleets(candidates: Table, fleets: Table) -> Ints:
    """Each candidate row's position in the fleet table, or NONE."""
    index = unique_rows(fleets, "TMS")
    fleet = look_up(candidates, "TMS", fleets, "TMS")
    for at in sorted(set(index.values()) - set(fleet.tolist())):
        fleets.warn("Empty fleet", at, "TMS", "has no candidate rows, so its Ao is 100%")
    return fleet


def _warn_of_repeats(table: Table, fleet: Ints, part: Ints, parent: Ints) -> None:
    order = np.lexsort((parent, part, fleet))
    same = (np.diff(np.stack([fleet, part, parent])[:, order]) == 0).all(axis=0)
    same &= ((fleet != NONE) & (part != NONE) & ~table.bad["NHA"])[order[1:]]
    for earlier, at in zip(order[:-1][same].tolist(), order[1:][same].tolist()):
        message = f"has the same fleet and parent as row {table.row_number(earlier)}; both rows were counted"
        table.warn("Duplicate row", at, "NIIN", message, "Delete one if it is a duplicate.")


def _refuse_huge_pipelines(table: Table, rows: Rows, pools: int) -> None:
    pipeline = totals(rows.pool, rows.raw_pipeline, pools)
    for pool in np.flatnonzero(pipeline > MOST_PIPELINE)[:100].tolist():
        at = int(np.where(rows.pool == pool, rows.raw_pipeline, 0).argmax())
        message = f"has a pipeline of {pipeline[pool]:,.0f} units, above the limit of {MOST_PIPELINE:,}"
        table.reject("NIIN", at, message, "Check the units of its rates and times.")
    table.findings.raise_errors()
    if pipeline.sum() > MOST_SITE_PIPELINE:
        message = f"the pipelines add up to {pipeline.sum():,.0f} units, above the limit of {MOST_SITE_PIPELINE:,}"
        raise InputError([table.grid.problem(message, "Check the units of the rates and times.")])
