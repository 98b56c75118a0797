"""Marginal analysis: buy the unit that does most per dollar, and drop units that are not needed."""

import math
from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, helper, inline, kernel
from rbs.site.arrays import value_of
from rbs.sparing.heap import Heap, new_heap, pop, push
from rbs.sparing.ledger import Ledger, reset, restock, stays_within, trial, weighted
from rbs.sparing.market import Market, unit_cost

_NEGLIGIBLE_EBO = 1e-18


class Rule(NamedTuple):
    """What a unit is worth, and when to stop."""

    weight: Floats  # by fleet; buying stops when every fleet with a weight is within its limit
    limit: Floats
    by_backorders: bool  # count backorders removed, as ARROWs does, and not loss
    budget: float


class Receipts(NamedTuple):
    """The purchases in order, with each fleet's loss after each. Buying stops when it is full."""

    lot: Ints  # by pool: the units in one purchase
    pool: Ints
    units: Ints
    loss: Floats  # (purchases, fleets)


def new_receipts(lot: Ints, purchases: int, fleets: int) -> Receipts:
    return Receipts(lot, np.zeros(purchases, np.int64), np.zeros(purchases, np.int64), np.zeros((purchases, fleets)))


class Outcome(NamedTuple):
    purchases: int
    last_ratio: float  # benefit per dollar of the last unit


@helper
def _benefit(ledger: Ledger, market: Market, rule: Rule, pool: int, lot: int) -> float:
    """Per dollar, of one more purchase. Loss removed beyond a fleet's limit counts for nothing."""
    units = min(lot, market.high[pool] - ledger.stock[pool])
    trial(ledger, pool, units)
    gain = 0.0
    if rule.by_backorders:
        gain = -weighted(rule.weight, ledger.ebo_change)
    else:
        for fleet in range(len(rule.limit)):
            short = max(ledger.loss[fleet] - rule.limit[fleet], 0.0)
            gain += rule.weight[fleet] * min(-ledger.loss_change[fleet], short)
    return gain / (units * unit_cost(market, pool, ledger.stock[pool]))


@inline
def _can_buy(ledger: Ledger, market: Market, receipts: Receipts, pool: int, budget: float) -> bool:
    """A useless unit is bought only for a shopping list, which must reach its plan."""
    stock, is_useful = ledger.stock[pool], ledger.ebo[pool] >= _NEGLIGIBLE_EBO or len(receipts.pool) > 0
    return stock < market.high[pool] and is_useful and unit_cost(market, pool, stock) <= budget


@helper
def _is_done(ledger: Ledger, rule: Rule) -> bool:
    for fleet in range(len(rule.limit)):
        if rule.weight[fleet] > 0 and ledger.loss[fleet] > rule.limit[fleet]:
            return False
    return True


@kernel
def _buy(ledger: Ledger, market: Market, rule: Rule, pools: Ints, heap: Heap, receipts: Receipts) -> tuple[int, float]:
    """A purchase lowers the benefit of related parts, so an old score is an upper bound, and only
    the unit on top of the heap needs scoring again.

    That fails when `awp_weight` favours the largest child, since buying one child can make another
    the largest. Then everything is scored again each time the best ratio has fallen by a third.
    """
    count, ratio, budget, rescore_below = 0, 0.0, rule.budget, math.inf
    while not _is_done(ledger, rule) and (len(receipts.pool) == 0 or count < len(receipts.pool)):
        if rescore_below == math.inf or (heap.size[0] > 0 and -heap.key[0] < rescore_below):
            heap.size[0] = 0
            for pool in pools:
                if _can_buy(ledger, market, receipts, pool, budget):
                    push(heap, -_benefit(ledger, market, rule, pool, receipts.lot[pool]), pool)
            stale = ledger.model.awp_weight < 1 and heap.key[0] < 0
            rescore_below = -heap.key[0] / 1.5 if stale else -math.inf
        if heap.size[0] == 0:
            break
        pool = pop(heap)
        if not _can_buy(ledger, market, receipts, pool, budget):
            continue
        price = unit_cost(market, pool, ledger.stock[pool])
        benefit = _benefit(ledger, market, rule, pool, receipts.lot[pool])
        if heap.size[0] == 0 or -benefit <= heap.key[0]:
            units = min(receipts.lot[pool], market.high[pool] - ledger.stock[pool])
            restock(ledger, pool, units)
            if len(receipts.pool) > 0:
                receipts.pool[count], receipts.units[count] = pool, units
                for fleet in range(len(ledger.loss)):
                    receipts.loss[count, fleet] = ledger.loss[fleet]
            count, ratio, budget = count + 1, benefit, budget - units * price
            if ledger.stock[pool] == market.high[pool]:
                continue
            benefit = _benefit(ledger, market, rule, pool, receipts.lot[pool])
        push(heap, -benefit, pool)
    return count, ratio


def buy(ledger: Ledger, market: Market, rule: Rule, pools: Ints, receipts: Receipts | None = None) -> Outcome:
    """Add units to the given pools, best first, until the rule says stop or nothing is left to buy."""
    if receipts is None:
        receipts = new_receipts(np.ones(len(ledger.stock), np.int64), 0, 0)
    return Outcome(*_buy(ledger, market, rule, pools, new_heap(len(pools)), receipts))


@kernel
def _trim(ledger: Ledger, market: Market, weight: Floats, limit: Floats, allowance: float, heap: Heap) -> int:
    for pool in range(len(ledger.stock)):
        if ledger.stock[pool] > market.low[pool]:
            push(heap, -math.inf, pool)
    removed = 0
    while heap.size[0] > 0:
        pool = pop(heap)
        trial(ledger, pool, -1)
        if market.price[pool] > allowance or not stays_within(ledger, limit):
            continue
        harm = weighted(weight, ledger.loss_change) / unit_cost(market, pool, ledger.stock[pool] - 1)
        if heap.size[0] == 0 or harm <= heap.key[0]:
            restock(ledger, pool, -1)
            removed, allowance = removed + 1, allowance - market.price[pool]
        if ledger.stock[pool] > market.low[pool]:
            push(heap, harm, pool)
    return removed


def trim(ledger: Ledger, market: Market, weight: Floats, limit: Floats, most: float = math.inf) -> None:
    """Remove units worth up to `most`, least useful per dollar first, until none can go without breaking a limit."""
    heap, start = new_heap(len(ledger.stock)), ledger.stock.copy()
    while _trim(ledger, market, weight, limit, most - value_of(market.price, start - ledger.stock), heap):
        reset(ledger, ledger.stock)
