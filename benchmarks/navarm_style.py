"""A baseline in the manner of NAVARM: try several fleet orders, and polish each result.

It is our reading of that approach, not the Navy's code, and it runs on rbs's own compiled kernels.
"""

import numpy as np

import rbs
from rbs.analytic.model import build_model
from rbs.site.site import data_of
from rbs.sparing.arrows import fleet_by_fleet, pools_serving
from rbs.sparing.goals import loss_limits
from rbs.sparing.ledger import new_ledger, reset
from rbs.sparing.marginal import trim
from rbs.sparing.market import build_market, spend


def cost(site: rbs.Site, availability: str = "arrows", orders: int = 10, passes: int = 10) -> float:
    """A polishing pass takes out one fleet's own parts at a time, buys that fleet up to its goal again
    from the common stock that is left, and then removes every surplus unit.
    """
    model = build_model(data_of(site).arrays, availability)
    market, limit = build_market(data_of(site).arrays, model), loss_limits(data_of(site).arrays.fleets.goal)
    served = [pools_serving(model, market, weight) for weight in np.eye(len(limit))]
    users = np.bincount(np.concatenate(served), minlength=len(market.low))
    ledger, best, random = new_ledger(model, len(limit), market.low), np.inf, np.random.RandomState(0)
    for _ in range(orders):
        order = random.permutation(len(limit)).tolist()
        reset(ledger, market.low)
        prices = fleet_by_fleet(ledger, market, limit, order)
        for _ in range(passes):
            before = spend(market, ledger.stock)
            reset(ledger, np.where(users == 1, market.low, ledger.stock))
            fleet_by_fleet(ledger, market, limit, order)
            trim(ledger, market, prices, limit)
            best = min(best, before, spend(market, ledger.stock))
    return best
