"""The ARROWs method: marginal analysis for one fleet after another."""

import math
from collections.abc import Sequence

import numpy as np

from rbs._kernel import Floats, Ints, kernel
from rbs.analytic.model import Links, Model, owners
from rbs.site.arrays import totals
from rbs.sparing.ledger import Ledger, reset
from rbs.sparing.marginal import Rule, buy
from rbs.sparing.market import Market


@kernel
def _pass_down(children: Links, value: Floats) -> None:
    for pool in range(len(value) - 1, -1, -1):
        if value[pool] > 0:
            for link in range(children.start[pool], children.start[pool + 1]):
                value[children.pool[link]] += children.share[link] * value[pool]


def own_weight(model: Model, weight: Floats) -> Floats:
    """The weighted empty slots per aircraft that one backorder in each pool causes directly."""
    slots = model.slots
    return totals(owners(slots.start), weight[slots.fleet] * slots.share, len(model.raw_mean))


def exposure(model: Model, weight: Floats) -> Floats:
    """As `own_weight`, adding what it would cause through parents that have no stock."""
    value = own_weight(model, weight)
    _pass_down(model.children, value)
    return value


def pools_serving(model: Model, market: Market, weight: Floats) -> Ints:
    """The pools whose stock is open to choice and matters to a fleet that has a weight."""
    return np.flatnonzero((exposure(model, weight) > 0) & (market.low < market.high))


def fleet_by_fleet(ledger: Ledger, market: Market, limit: Floats, order: Sequence[int]) -> Floats:
    """Each fleet buys the unit with the lowest price per backorder removed, until its goal is met.

    Returns each fleet's last price per unit of loss, or 0 if it bought nothing.
    """
    prices = np.zeros(len(limit))
    # Stock bought for one fleet can nudge up another's variance, so go round until all hold.
    for _ in range(10):
        for fleet in order:
            if ledger.loss[fleet] > limit[fleet]:
                weight = np.zeros(len(limit))
                weight[fleet] = 1
                rule = Rule(weight, limit, True, math.inf)
                ratio = buy(ledger, market, rule, pools_serving(ledger.model, market, weight)).last_ratio
                prices[fleet] = 1 / max(ratio, 1e-30)
        reset(ledger, ledger.stock)
        if (ledger.loss <= limit).all():
            break
    return prices
