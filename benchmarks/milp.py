"""The exact optimum of a single-indenture site: the whole problem as one MILP, solved by HiGHS.

It is built from the tables and SciPy's Poisson distribution, and shares no mathematics with rbs.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, sparse, stats

from benchmarks.common import timed


class Optimum(NamedTuple):
    cost: float
    bound: float
    seconds: float  # in HiGHS alone


def solve(candidates: pd.DataFrame, fleets: pd.DataFrame, availability: str, gap: float = 1e-4) -> Optimum:
    """One binary for each part and stock level, up to where its EBO is below 1e-7."""
    rows = candidates.merge(fleets.reset_index(names="fleet"), on="TMS")
    cycles = rows["FLIGHT_HOURS"] * rows["QPA"] / 9000
    rows = rows.assign(
        demand=(rows["MRF"] + rows["RPF"]) * cycles,
        raw=(rows["RPF"] * rows["TAT"] + rows["MRF"] * rows["OST"]) * cycles,
    ).query("demand > 0")
    parts = rows.groupby("NIIN").agg(total=("demand", "sum"), mean=("raw", "sum"), price=("PRICE", "first"))
    parts["part"] = np.arange(len(parts))
    levels = parts.loc[parts.index.repeat(stats.poisson.isf(1e-7, parts["mean"]).astype(int) + 2)].reset_index()
    stock, mean = levels.groupby("part").cumcount(), levels["mean"]
    levels["ebo"] = mean * stats.poisson.sf(stock - 1, mean) - stock * stats.poisson.sf(stock, mean)

    cells = rows.merge(levels.reset_index(names="column"), on="NIIN")
    x = cells["demand"] * (cells["ebo"] / cells["total"] + cells["MTTR"] / 24) / cells["AIRCRAFT"]
    loss = np.log1p(x) if availability == "arrows" else -cells["QPA"] * np.log((1 - x / cells["QPA"]).clip(1e-9))
    losses = sparse.csr_array((1e3 * loss, (cells["fleet"], cells["column"])), shape=(len(fleets), len(levels)))
    one_each = sparse.csr_array((np.ones(len(levels)), (levels["part"], levels.index)))
    constraints = [
        optimize.LinearConstraint(losses, ub=-1e3 * np.log(fleets["AO_GOAL"])),
        optimize.LinearConstraint(one_each, 1, 1),
    ]
    cost = (levels["price"] * stock).to_numpy()
    result, seconds = timed(
        lambda: optimize.milp(
            cost,
            constraints=constraints,
            integrality=1,
            bounds=optimize.Bounds(0, 1),
            options={"mip_rel_gap": gap},
        )
    )
    return Optimum(result.fun, result.mip_dual_bound, seconds)
