"""A baseline in the manner of NAVARM: try several fleet orders, and polish each result.

It is our reading of that approach, not the Navy's code, and it runs on rbs's own compiled kernels.
"""

from dataclasses import replace

import numpy as np

import rbs
from rbs.analytic.readiness import Readiness
from rbs.site.site import data_of
from rbs.sparing.aims.goals import pose
from rbs.sparing.costs import spend
from rbs.sparing.marginal.arrows_order import goal_by_goal
from rbs.sparing.marginal.exposure import pools_serving
from rbs.sparing.marginal.greedy import trim


def cost(site: rbs.Site, availability: str = "arrows", orders: int = 10, passes: int = 10) -> float:
    """A polishing pass takes out one fleet's own parts at a time, buys that fleet up to its goal again
    from the common stock that is left, and then removes every surplus unit.
    """
    posed = pose(data_of(site), Readiness(data_of(site).arrays, availability))
    model, costs, limit = posed.model, posed.costs, posed.limit
    served = [pools_serving(model, costs, weight) for weight in np.eye(len(limit))]
    users = np.bincount(np.concatenate(served), minlength=len(costs.low))
    best, random = np.inf, np.random.RandomState(0)
    for _ in range(orders):
        problem = replace(posed, order=random.permutation(len(limit)).tolist())
        stock, multipliers = goal_by_goal(problem)
        for _ in range(passes):
            evaluator = problem.evaluator(goal_by_goal(problem, np.where(users == 1, costs.low, stock)).stock)
            trim(evaluator, costs, multipliers, limit)
            best = min(best, spend(costs, stock), spend(costs, evaluator.stock))
            stock = evaluator.stock
    return best
