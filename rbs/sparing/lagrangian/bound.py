"""The Lagrangian lower bound.

It relaxes three things. It leaves out the variance that children add (`least_backorders`), it lets the
users of a common part disagree about its stock (`cost_shares`), and it allows mixes of SRA levels
(`frontiers`). With one indenture none of these arises, and the bound is tight.
"""

from dataclasses import replace

from rbs.analytic.pipelines import steady_state
from rbs.sparing.lagrangian.relaxation import relax
from rbs.sparing.problem import Problem, Solution


def lagrangian_bound(problem: Problem, solution: Solution) -> Solution:
    bounding = relax(problem, solution, touch=steady_state(problem.model, solution.stock).ebo)
    return replace(solution.with_bound(bounding.bound), bounding=bounding) if bounding else solution
