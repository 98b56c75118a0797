"""Re-optimising from today's allowances."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints
from rbs.site.arrays import NONE, value_of
from rbs.site.data import SiteData
from rbs.sparing.marginal import trim
from rbs.sparing.task import Solution, Task
from rbs.tables.problems import refuse

_CHURN_SOLVES = 7


def keeping(task: Task, owned: Ints) -> Task:
    """Owned units cost nothing, so the search starts with all of them and minimises the purchases."""
    market = task.market
    low = np.maximum(market.low, np.minimum(owned, market.high))
    return replace(task, market=market._replace(owned=owned, refund=0 * market.refund, low=low))


def without_surplus(task: Task, limit: Floats, solution: Solution, owned: Ints, most: float = np.inf) -> Ints:
    """Put back every owned unit, then give up those that the goals do not need, up to a value of `most`."""
    market = task.market
    ledger = task.ledger(np.maximum(solution.stock, np.minimum(owned, market.high)))
    bought = np.where(solution.stock > owned, solution.stock, market.low)
    trim(ledger, market._replace(low=bought), solution.search.prices, limit, most)
    return ledger.stock


def churn(price: Floats, owned: Ints, stock: Ints) -> float:
    """The value bought plus the value given up."""
    return value_of(price, np.abs(stock - owned))


def within_churn(
    site: SiteData, task: Task, limit: Floats, owned: Ints, most: float, fresh: Solution, least: Solution
) -> Ints:
    """The cheapest list found whose churn is at most `most`.

    A limit on churn acts like a resale price below the purchase price. `fresh` is the solution at
    full resale and `least` the one at none; the search bisects between them.
    """
    market = task.market
    price, pools = market.price, site.arrays.pools
    # Parts that never fail may stay on the list, since giving them up would count as churn.
    is_ruled = (pools.fixed != NONE) | ~np.isnan(pools.protection)
    keep = np.where(is_ruled, market.high, np.minimum(owned, pools.maximum))
    lenient = replace(task, market=market._replace(high=np.maximum(market.high, keep)))

    def least_churn(solution: Solution) -> float:
        return churn(price, owned, np.maximum(solution.stock, np.minimum(owned, keep)))

    def fitted(solution: Solution) -> Ints | None:
        if churn(price, owned, solution.stock) <= most and solution is not least:
            return solution.stock
        room = most - least_churn(solution)
        stock = without_surplus(lenient, limit, solution, owned, room) if room >= 0 else None
        return stock if stock is not None and (task.loss(stock) <= limit).all() else None

    best = fitted(least)
    if best is None:
        needed = least_churn(least)
        message = f"the goals need changes worth ${needed:,.0f}, and the limit on churn allows ${most:,.0f}"
        raise refuse(message, "Raise the limit, or lower the goals.")
    low, high, resale, solution = 0.0, 1.0, 1.0, fresh
    for tried in range(1, _CHURN_SOLVES + 1):
        stock = fitted(solution)
        if stock is not None and value_of(price, stock) < value_of(price, best):
            best = stock
        low, high = (resale, high) if churn(price, owned, solution.stock) <= most else (low, resale)
        if low == 1 or tried == _CHURN_SOLVES:
            break
        resale = (low + high) / 2
        resold = replace(task, market=market._replace(owned=owned, refund=resale * price))
        solution = resold.solve(limit, thorough=False) or solution
    return best


def changes(site: SiteData, owned: Ints, stock: Ints) -> pd.DataFrame:
    """What to buy and what is surplus: purchases first, the largest first."""
    price, buy, surplus = site.arrays.pools.price, (stock - owned).clip(0), (owned - stock).clip(0)
    table = pd.DataFrame(
        {**site.pool_columns(np.arange(len(stock))), "owned": owned, "stock": stock, "buy": buy, "surplus": surplus}
    )
    table = table.assign(price=price, purchase_cost=price * buy, surplus_value=price * surplus)[stock != owned]
    return table.sort_values(["purchase_cost", "surplus_value"], ascending=False, kind="stable", ignore_index=True)
