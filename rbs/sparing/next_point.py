"""What one more point of Ao would cost each fleet."""

import numpy as np

from rbs._kernel import Floats
from rbs.sparing.joint import JointSearch
from rbs.sparing.market import spend
from rbs.sparing.task import Task

POINT = 0.01
_LUMPY = 60  # with no more open choices than this, single units decide the answer and prices do not


def cost_per_point(task: Task, search: JointSearch) -> Floats:
    """The rise in the least cost if one fleet's goal rose a point and the others stood. NaN past its ceiling."""
    limit, market = search.limit, task.market
    tighter, floor = -np.log(np.exp(-limit) + POINT), task.loss(market.high)
    cost = np.full(len(limit), np.nan)
    is_lumpy = np.count_nonzero(market.low < market.high) <= _LUMPY
    for fleet in np.flatnonzero(tighter > floor).tolist():
        if is_lumpy or search.bound <= spend(market, market.low):
            solution = task.solve(np.where(np.arange(len(limit)) == fleet, tighter, limit), thorough=False)
            cost[fleet] = np.nan if solution is None else solution.search.cost - search.cost
        else:
            cost[fleet] = search.cost_of_tightening(fleet, tighter[fleet])
    return cost.clip(0).round(2)
