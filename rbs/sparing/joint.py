"""The joint method: all fleets at once."""

import math

import numpy as np

from rbs._kernel import Floats
from rbs.sparing.arrows import pools_serving
from rbs.sparing.ledger import Ledger, reset
from rbs.sparing.marginal import Rule, buy, trim
from rbs.sparing.market import Market, spend


def improve(ledger: Ledger, market: Market, limit: Floats, prices: Floats) -> Floats:
    """Replace the ledger's stock, which meets the limits, with one that costs no more."""
    weight = np.maximum(prices, 1e-3 * prices.max(initial=1))
    trim(ledger, market, weight, limit)
    best = ledger.stock.copy()
    reset(ledger, market.low)
    buy(ledger, market, Rule(weight, limit, False, math.inf), pools_serving(ledger.model, market, weight))
    reset(ledger, ledger.stock)
    trim(ledger, market, weight, limit)
    if (ledger.loss > limit).any() or spend(market, ledger.stock) > spend(market, best):
        reset(ledger, best)
    return weight
