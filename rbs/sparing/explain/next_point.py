"""What one more point of each goal would cost."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rbs._kernel import Floats
from rbs.sparing.costs import spend
from rbs.sparing.joint import QUICK, solve
from rbs.sparing.problem import Problem, Solution

_LUMPY = 60  # with no more open choices than this, single units decide the answer and multipliers do not


def cost_per_point(problem: Problem, solution: Solution, tighter: Floats) -> Floats:
    """The rise in the least cost if one limit fell to `tighter` and the others stood. NaN past its ceiling."""
    costs = problem.costs
    is_lumpy = np.count_nonzero(costs.low < costs.high) <= _LUMPY or solution.cost <= spend(costs, costs.low)
    rise = _by_solving_again(problem, solution) if is_lumpy else _by_multipliers(problem, solution)
    cost = np.full(len(tighter), np.nan)
    for goal in np.flatnonzero(tighter > problem.loss(costs.high)).tolist():
        cost[goal] = rise(goal, tighter[goal])
    return cost.clip(0).round(2)


def _by_solving_again(problem: Problem, solution: Solution) -> Callable[[int, float], float]:
    def rise(goal: int, tighter: float) -> float:
        limit = np.where(np.arange(len(problem.limit)) == goal, tighter, problem.limit)
        solved = solve(replace(problem, limit=limit), QUICK)
        return np.nan if solved is None else solved.best.cost - solution.cost

    return rise


def _by_multipliers(problem: Problem, solution: Solution) -> Callable[[int, float], float]:
    """The rise in the smoothed dual, which follows the multipliers as they change."""
    limit, exact = problem.limit, solution.exact
    if exact is None:
        return lambda goal, tighter: float(solution.multipliers[goal] * (limit[goal] - tighter))
    pools, smoothing = exact.decomposition.pools, exact.smoothing / 4
    multipliers, before = exact.dual.climb(pools, limit, exact.multipliers, smoothing, 10)

    def rise(goal: int, tighter: float) -> float:
        lowered = limit - (limit[goal] - tighter) * (np.arange(len(limit)) == goal)
        return exact.dual.climb(pools, lowered, multipliers, smoothing, 4)[1] - before

    return rise
