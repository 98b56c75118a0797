"""The Lagrangian lower bound.

Besides moving the limits into the cost, it relaxes four things wherever a pool has children or parents.
It leaves out the variance that children add (`least_backorders`), lets the users of a common part
disagree about its stock (`cost_shares`), allows mixes of SRA levels (`frontiers`), and replaces each
loss by its floor (`knapsack`). A single site with one indenture needs none of these.
"""

from dataclasses import replace

from rbs.analytic.pipelines import steady_state
from rbs.sparing.lagrangian.relaxation import relax
from rbs.sparing.problem import Problem, Solution


def lagrangian_bound(problem: Problem, solution: Solution) -> Solution:
    bounding = relax(problem, solution, tangent_at=steady_state(problem.model, solution.stock).ebo)
    return replace(solution.with_bound(bounding.bound), bounding=bounding) if bounding else solution
