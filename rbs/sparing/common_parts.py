"""Adjusting parts that several assemblies share, which no single WRA's frontier can judge."""

import numpy as np

from rbs._kernel import Floats, Ints, helper, kernel
from rbs.sparing.ledger import Ledger, reset, restock, trial, weighted
from rbs.sparing.market import Market, outlay

_GAIN = 1e-9  # as a share of the unit's price, so that rounding is never a reason to move


@helper
def net_cost(ledger: Ledger, market: Market, prices: Floats, pool: int, units: int) -> float:
    """What a change adds to cost + prices · loss; infinite if it is not allowed."""
    stock = ledger.stock[pool]
    if not market.low[pool] <= stock + units <= market.high[pool]:
        return np.inf
    trial(ledger, pool, units)
    return outlay(market, pool, stock + units) - outlay(market, pool, stock) + weighted(prices, ledger.loss_change)


@helper
def _swap(ledger: Ledger, market: Market, prices: Floats, pool: int, units: int, moved: Ints) -> bool:
    """Change one pool and let its parents and children go the other way. Undone unless it pays."""
    total = net_cost(ledger, market, prices, pool, units)
    # Substitutes can take over only so much; a change that loses most of its value is not tried.
    if total > (0.9 if units > 0 else 3.0) * market.price[pool]:
        return False
    restock(ledger, pool, units)
    count = 0
    for links in (ledger.parents, ledger.model.children):
        for link in range(links.start[pool], links.start[pool + 1]):
            other = links.pool[link]
            change = net_cost(ledger, market, prices, other, -units)
            if change < 0:
                restock(ledger, other, -units)
                total, moved[count], count = total + change, other, count + 1
    if total < -_GAIN * market.price[pool]:
        return True
    restock(ledger, pool, -units)
    for at in range(count):
        restock(ledger, moved[at], units)
    return False


@kernel
def _adjust(ledger: Ledger, market: Market, prices: Floats, pools: Ints, moved: Ints) -> int:
    changes = 0
    for pool in pools:
        for units in range(1, -2, -2):
            while _swap(ledger, market, prices, pool, units, moved):
                changes += 1
    return changes


def adjust(ledger: Ledger, market: Market, prices: Floats, pools: Ints) -> int:
    """Improve the given pools at these fleet prices, with exact VARI-METRIC. Returns the changes made."""
    changes = _adjust(ledger, market, prices, pools, np.zeros(len(ledger.stock), np.int64))
    reset(ledger, ledger.stock)
    return changes
