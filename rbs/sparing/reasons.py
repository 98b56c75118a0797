"""Why each part has the stock that it has."""

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints, kernel
from rbs.analytic.model import pool_demand
from rbs.site.arrays import NONE
from rbs.site.site import Site
from rbs.sparing.ledger import Ledger, trial


@kernel
def _last_units(ledger: Ledger, limit: Floats, fleet: Ints, loss: Floats) -> None:
    """For each stocked pool, the fleet that would be furthest from its goal with one unit less."""
    for pool in range(len(ledger.stock)):
        if ledger.stock[pool] > 0:
            trial(ledger, pool, -1)
            worst = -np.inf
            for at in range(len(limit)):
                after = ledger.loss[at] + ledger.loss_change[at]
                if ledger.loss_change[at] > 0 and after - limit[at] > worst:
                    worst, fleet[pool], loss[pool] = after - limit[at], at, after


def reasons(site: Site, ledger: Ledger, limit: Floats, protection: float | None) -> pd.DataFrame:
    """A reason for each part, in the file's order, and the Ao that its last unit protects."""
    pools, stock = site._arrays.pools, ledger.stock
    fleet, loss = np.full(len(stock), NONE), np.full(len(stock), np.nan)
    _last_units(ledger, limit, fleet, loss)
    level = pools.protection if protection is None else np.nan_to_num(pools.protection, nan=protection)
    ruled = ~np.isnan(level)
    protected = np.full(len(stock), "", dtype=object)
    protected[ruled] = [f"Protection level {100 * p:.6g}%" for p in level[ruled].tolist()]
    served = np.array([*(f"Ao of {name}" for name in site._fleet_names), "Ao"], dtype=object)[fleet]
    cases = (
        (pools.fixed != NONE, "Fixed level"),
        ((stock == pools.minimum) & (stock > 0), "Minimum level"),
        (pool_demand(site._arrays) == 0, "Not stocked: no demand"),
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
    return table.iloc[site._listing].reset_index(drop=True)
