"""Goals as limits on each fleet's loss, and what to say when one cannot be met."""

import numpy as np

from rbs._kernel import Floats
from rbs.analytic.model import Model, owners
from rbs.analytic.pipelines import fleet_ao, fleet_loss, steady_state
from rbs.site.data import SiteData
from rbs.site.schema import MOST_STOCK
from rbs.sparing.market import Market
from rbs.tables.problems import InputError

# Room for rounding in running totals, so that a plan still meets its goals when evaluated afresh.
MARGIN = 1e-11


def loss_limits(goal: Floats) -> Floats:
    return np.maximum(-np.log(goal) - MARGIN, 0)


def require_reachable(site: SiteData, model: Model, market: Market) -> None:
    """Raise an error that names each fleet whose goal no stock can meet, its ceiling and the cause."""
    goal = site.arrays.fleets.goal
    limit = loss_limits(goal)
    best = steady_state(model, market.high)
    unlimited = steady_state(model, np.full(len(market.high), MOST_STOCK))
    ceiling, fitting_only = fleet_ao(model, best, len(goal)), fleet_ao(model, unlimited, len(goal))
    pool = owners(model.slots.start)
    never_perfect = (goal == 1) & np.isin(np.arange(len(goal)), model.slots.fleet[best.mean[pool] > 0])

    problems = []
    for fleet in np.flatnonzero((fleet_loss(model, best, len(goal)) > limit) | never_perfect).tolist():
        if ceiling[fleet] >= goal[fleet] == 1:
            cause, remedy = "any finite stock sometimes runs out", "Lower the goal."
        elif fitting_only[fleet] < goal[fleet] + MARGIN:
            cause, remedy = "removing and replacing parts (MTTR) takes the rest", "Lower the goal or the MTTR."
            if ceiling[fleet] < fitting_only[fleet] - 5e-5:
                cause = f"MTTR alone caps it at {fitting_only[fleet]:.2%} and stock limits lower that"
        else:
            held = np.where(model.slots.fleet == fleet, best.slot_loss - unlimited.slot_loss, 0)
            worst = dict.fromkeys(site.niins[pool[at]] for at in np.argsort(-held)[:3] if held[at] > 0)
            cause = f"maximum, fixed or protection levels hold down the stock of {', '.join(worst)}"
            remedy = "Raise those levels (MAX_STOCK, FIXED_STOCK, PROTECTION), or lower the goal."
        name = site.fleet_names[fleet]
        message = f"{name} cannot reach its goal of {goal[fleet]:.10g}: "
        message += f"its ceiling is {ceiling[fleet]:.4f} ({ceiling[fleet]:.2%})"
        problems.append(site.fleets.problem(fleet, "AO_GOAL", f"{message}, because {cause}", remedy, quote=False))
    if problems:
        raise InputError(problems)


def too_near_ceiling(site: SiteData, least_loss: Floats) -> InputError:
    """The search can fall short only of a goal that is within rounding of its ceiling."""
    fleet = int((loss_limits(site.arrays.fleets.goal) - least_loss).argmin())
    message = f"the goal of {site.fleet_names[fleet]} is too close to its ceiling to be reached"
    return InputError([site.fleets.problem(fleet, "AO_GOAL", message, "Lower it a little.", quote=False)])
