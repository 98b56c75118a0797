"""Adjusting parts that several assemblies share, which no single WRA's frontier can judge."""

import numpy as np

from rbs._kernel import Floats, Ints, helper, kernel
from rbs.sparing.costs import Costs
from rbs.sparing.marginal.evaluator import Evaluator, reset, restock
from rbs.sparing.marginal.moves import GAIN, net_cost


@helper
def _swap(evaluator: Evaluator, costs: Costs, multipliers: Floats, pool: int, units: int, moved: Ints) -> bool:
    """Change one pool and let its parents and children go the other way. Undone unless it pays."""
    total = net_cost(evaluator, costs, multipliers, pool, units)
    # Substitutes can take over only so much; a change that loses most of its value is not tried.
    if total > (0.9 if units > 0 else 3.0) * costs.price[pool]:
        return False
    restock(evaluator, pool, units)
    count = 0
    for links in (evaluator.parents, evaluator.model.children):
        for link in range(links.start[pool], links.start[pool + 1]):
            other = links.pool[link]
            change = net_cost(evaluator, costs, multipliers, other, -units)
            if change < 0:
                restock(evaluator, other, -units)
                total, moved[count], count = total + change, other, count + 1
    if total < -GAIN * costs.price[pool]:
        return True
    restock(evaluator, pool, -units)
    for at in range(count):
        restock(evaluator, moved[at], units)
    return False


@kernel
def _adjust(evaluator: Evaluator, costs: Costs, multipliers: Floats, pools: Ints, moved: Ints) -> None:
    for pool in pools:
        for units in range(1, -2, -2):
            while _swap(evaluator, costs, multipliers, pool, units, moved):
                pass


def adjust(evaluator: Evaluator, costs: Costs, multipliers: Floats, pools: Ints) -> None:
    """Improve the given pools at these multipliers, with exact VARI-METRIC."""
    _adjust(evaluator, costs, multipliers, pools, np.zeros(len(evaluator.stock), np.int64))
    reset(evaluator, evaluator.stock)
