"""Why each part has the stock that it has."""

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints
from rbs.analytic.slots import pool_demand
from rbs.site.arrays import NONE
from rbs.site.data import SiteData
from rbs.sparing.marginal.evaluator import Evaluator, loss_changes


def _last_units(evaluator: Evaluator, limit: Floats) -> tuple[Ints, Floats]:
    """For each stocked pool, the fleet that would be furthest from its goal with one unit less, and its loss."""
    fleet, loss = np.full(len(evaluator.stock), NONE), np.full(len(evaluator.stock), np.nan)
    pools = np.flatnonzero(evaluator.stock)
    change = loss_changes(evaluator, pools, -1)
    worst = np.where(change > 0, evaluator.loss + change - limit, -np.inf).argmax(axis=1)
    harm = change[np.arange(len(pools)), worst]
    fleet[pools], loss[pools] = (
        np.where(harm > 0, worst, NONE),
        np.where(harm > 0, evaluator.loss[worst] + harm, np.nan),
    )
    return fleet, loss


def reasons(site: SiteData, evaluator: Evaluator, limit: Floats, protection: float | None) -> pd.DataFrame:
    """A reason for each part, in the file's order, and the Ao that its last unit protects."""
    pools, stock = site.arrays.pools, evaluator.stock
    fleet, loss = _last_units(evaluator, limit)
    level = pools.protection if protection is None else np.nan_to_num(pools.protection, nan=protection)
    ruled = ~np.isnan(level)
    protected = np.full(len(stock), "", dtype=object)
    protected[ruled] = [f"Protection level {100 * p:.6g}%" for p in level[ruled].tolist()]
    served = np.array([*(f"Ao of {name}" for name in site.fleet_names), "Ao"], dtype=object)[fleet]
    cases = (
        (pools.fixed != NONE, "Fixed level"),
        ((stock == pools.minimum) & (stock > 0), "Minimum level"),
        (pool_demand(site.arrays) == 0, "Not stocked: no demand"),
        (pools.maximum == 0, "Not stocked: maximum level"),
        (ruled & (stock == pools.maximum), protected + ", at its maximum"),
        (ruled, protected),
        (stock == 0, "Not stocked: others buy Ao for less"),
        (stock == pools.maximum, served + ", at its maximum"),
    )
    reason = served.copy()
    for applies, text in reversed(cases):
        reason = np.where(applies, text, reason)
    table = pd.DataFrame({"reason": reason, "ao_without_last_unit": np.exp(-loss)})
    return table.iloc[site.listing].reset_index(drop=True)
