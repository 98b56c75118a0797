"""How well fill rates predicted from the early periods held in the later ones."""

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints
from rbs.analytic.backorders import Moments, backorder_moments
from rbs.site.schema import MOST_STOCK
from rbs.sparing.marginal.protection import first_level

TARGETS = (0.85, 0.95)


def backtest(counts: Floats, fitted: int, mean: Floats, vmr: Floats, lead: Ints) -> pd.DataFrame | None:
    """Stock each item to a target fill rate under each model, and replay the periods after `fitted`.

    `mean` is per period and `lead` is in whole periods. Items with no lead time cannot run short, and
    those with gaps cannot be replayed; both are left out. Two things are compared:

    - the fill rate that rbs reports, P(X < s): the share of period ends with stock on the shelf;
    - the share of units issued at once, which is lower when demand comes in lumps.
    """
    usable = np.flatnonzero((lead >= 1) & (lead <= fitted) & (mean > 0) & ~np.isnan(counts).any(axis=1))
    if len(usable) == 0:
        return None
    counts, mean, vmr, lead = counts[usable], mean[usable], vmr[usable], lead[usable]
    running = np.column_stack([np.zeros(len(counts)), counts.cumsum(axis=1)])
    ends, later = np.arange(fitted, counts.shape[1]) + 1, counts[:, fitted:]
    pipeline = running[:, ends] - np.take_along_axis(running, ends - lead[:, None], axis=1)

    rows = []
    for model, spread in (("poisson", np.ones(len(mean))), ("negative-binomial", vmr)):

        def moments(stock: Ints, periods: Ints = lead, spread: Floats = spread) -> Moments:
            return backorder_moments(stock, mean * periods, mean * periods * spread)

        for target in TARGETS:
            stock = first_level(lambda s, t=target: moments(s).fill_rate >= t, 0 * lead, 0 * lead + MOST_STOCK)  # type: ignore[misc]
            issued = np.minimum(later, (stock[:, None] - (pipeline - later)).clip(0))
            rows.append(
                {
                    "model": model,
                    "target": target,
                    "items": len(stock),
                    "units_stocked": int(stock.sum()),
                    "predicted_fill_rate": moments(stock).fill_rate.mean(),
                    "observed_fill_rate": (pipeline < stock[:, None]).mean(),
                    "predicted_units_filled": 1
                    - (moments(stock).ebo - moments(stock, lead - 1).ebo).sum() / mean.sum(),
                    "observed_units_filled": issued.sum() / later.sum() if later.any() else np.nan,
                }
            )
    return pd.DataFrame(rows)
