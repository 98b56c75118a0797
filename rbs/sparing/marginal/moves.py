"""What a change to one pool's stock adds to the value of a list, which is its cost + multipliers · loss."""

import math

from rbs._kernel import Floats, helper, inline
from rbs.sparing.costs import Costs, outlay
from rbs.sparing.marginal.evaluator import Evaluator, restock, trial, weighted

GAIN = 1e-9  # as a share of the unit's price, so that rounding is never a reason to move


@inline
def _added_cost(costs: Costs, pool: int, stock: int, units: int) -> float:
    return outlay(costs, pool, stock + units) - outlay(costs, pool, stock)


@helper
def net_cost(evaluator: Evaluator, costs: Costs, multipliers: Floats, pool: int, units: int) -> float:
    """Without making the change. Infinite if it is not allowed."""
    stock = evaluator.stock[pool]
    if not costs.low[pool] <= stock + units <= costs.high[pool]:
        return math.inf
    trial(evaluator, pool, units)
    return _added_cost(costs, pool, stock, units) + weighted(multipliers, evaluator.loss_change, evaluator.changed)


@helper
def move(evaluator: Evaluator, costs: Costs, multipliers: Floats, pool: int, units: int) -> float:
    """Makes the change."""
    cost = _added_cost(costs, pool, evaluator.stock[pool], units)
    restock(evaluator, pool, units)
    return cost + weighted(multipliers, evaluator.loss_change, evaluator.changed)
