"""The joint method: all goals at once, with a proof of how near the optimum it ends."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from rbs._kernel import Floats, Ints
from rbs.sparing.improve.branch_and_bound import branch_and_bound
from rbs.sparing.improve.exchange import brief_exchanges, exchanges
from rbs.sparing.improve.milp import milp_on_the_core
from rbs.sparing.lagrangian.bound import lagrangian_bound
from rbs.sparing.lagrangian.heuristic import lagrangian_heuristic, other_roundings
from rbs.sparing.marginal.arrows_order import goal_by_goal
from rbs.sparing.presolve import presolve
from rbs.sparing.problem import Problem, Solution

# Each returns a solution that costs no more, with a bound that is no lower.
Stage: TypeAlias = Callable[[Problem, Solution], Solution]

THOROUGH: Sequence[Stage] = (
    lagrangian_heuristic,
    exchanges,
    branch_and_bound,
    other_roundings,
    lagrangian_bound,
    milp_on_the_core,
)
QUICK: Sequence[Stage] = (lagrangian_heuristic, brief_exchanges)  # for searches that solve many times


class Solved(NamedTuple):
    stock: Ints  # by the problem's method
    arrows: Ints
    best: Solution
    limit: Floats


def solve(problem: Problem, stages: Sequence[Stage] = THOROUGH) -> Solved | None:
    """None if the limits are too near what unlimited stock gives.

    The ARROWs list is the start, so the joint one never costs more.
    """
    start = goal_by_goal(problem)
    if start is None:
        return None
    problem, solution = presolve(problem, start)
    is_wanted = problem.is_joint or lagrangian_bound in stages  # the ARROWs method needs only the bound
    for stage in stages if is_wanted else ():
        if not solution.is_proven:
            solution = stage(problem, solution)
    return Solved(solution.stock if problem.is_joint else start.stock, start.stock, solution, problem.limit)
