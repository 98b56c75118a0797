"""Goals as limits on each fleet's loss, and what to say when one cannot be met."""

import numpy as np

from rbs._kernel import Floats
from rbs.analytic.model import Model, owners
from rbs.analytic.pipelines import fleet_ao, goal_loss, steady_state, with_unlimited_stock
from rbs.site.data import SiteData
from rbs.sparing.costs import Costs
from rbs.sparing.joint import Solved, solve
from rbs.sparing.problem import Problem
from rbs.tables.problems import InputError

# Room for rounding in running totals, so that a plan still meets its goals when evaluated afresh.
MARGIN = 1e-11


def loss_limits(goal: Floats) -> Floats:
    return np.maximum(-np.log(goal) - MARGIN, 0)


def require_reachable(site: SiteData, model: Model, costs: Costs) -> None:
    """Raise an error that names each fleet whose goal no stock can meet, its ceiling and the cause."""
    goal = site.arrays.fleets.goal
    limit = loss_limits(goal)
    best = steady_state(model, costs.high)
    unlimited = with_unlimited_stock(model)
    ceiling, fitting_only = fleet_ao(model, best), fleet_ao(model, unlimited)
    pool = owners(model.terms.start)
    never_perfect = (goal == 1) & np.isin(np.arange(len(goal)), model.terms.goal[best.mean[pool] > 0])

    problems = []
    for fleet in np.flatnonzero((goal_loss(model, best) > limit) | never_perfect).tolist():
        if ceiling[fleet] >= goal[fleet] == 1:
            cause, remedy = "any finite stock sometimes runs out", "Lower the goal."
        elif fitting_only[fleet] < goal[fleet] + MARGIN:
            cause, remedy = "removing and replacing parts (MTTR) takes the rest", "Lower the goal or the MTTR."
            if ceiling[fleet] < fitting_only[fleet] - 5e-5:
                cause = f"MTTR alone caps it at {fitting_only[fleet]:.2%} and stock limits lower that"
        else:
            held = np.where(model.terms.goal == fleet, best.term_loss - unlimited.term_loss, 0)
            worst = dict.fromkeys(site.niins[pool[at]] for at in np.argsort(-held)[:3] if held[at] > 0)
            cause = f"maximum, fixed or protection levels hold down the stock of {', '.join(worst)}"
            remedy = "Raise those levels (MAX_STOCK, FIXED_STOCK, PROTECTION), or lower the goal."
        name = site.fleet_names[fleet]
        message = f"{name} cannot reach its goal of {goal[fleet]:.10g}: "
        message += f"its ceiling is {ceiling[fleet]:.4f} ({ceiling[fleet]:.2%})"
        problems.append(site.fleets.problem(fleet, "AO_GOAL", f"{message}, because {cause}", remedy, quote=False))
    if problems:
        raise InputError(problems)


def solve_for_goals(site: SiteData, problem: Problem) -> Solved:
    require_reachable(site, problem.model, problem.costs)
    if solved := solve(problem):
        return solved
    # The search can fall short only of a goal that is within rounding of its ceiling.
    fleet = int((problem.limit - problem.loss(problem.costs.high)).argmin())
    message = f"the goal of {site.fleet_names[fleet]} is too close to its ceiling to be reached"
    raise InputError([site.fleets.problem(fleet, "AO_GOAL", message, "Lower it a little.", quote=False)])
