"""Choosing the stock, by whichever aim the user set, and the figures that defend the choice."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.site.arrays import value_of
from rbs.site.data import SiteData
from rbs.sparing import owned as reuse
from rbs.sparing.budget import within_budget
from rbs.sparing.goals import loss_limits, require_reachable, too_near_ceiling
from rbs.sparing.market import small_change, spend
from rbs.sparing.next_point import cost_per_point
from rbs.sparing.task import Solution, Task
from rbs.tables.problems import InputError, refuse

_ZERO_AO = 20  # a loss beyond this has no meaningful bound


@dataclass(frozen=True)
class Choice:
    stock: Ints
    weight: Floats  # of each fleet's loss, for ordering the shopping list
    cost_per_point: Floats | None = None
    figures: dict[str, Any] = field(default_factory=dict)  # fields of the plan


def for_goals(site: SiteData, task: Task, owned: Ints | None, max_churn: float | None) -> Choice:
    require_reachable(site, task.model, task.market)
    limit, price = loss_limits(site.arrays.fleets.goal), site.arrays.pools.price

    def solved(task: Task) -> Solution:
        if solution := task.solve(limit):
            return solution
        raise too_near_ceiling(site, task.loss(task.market.high))

    if owned is None:
        fresh = solved(task)
        choice = _defended(site, task, fresh.stock, fresh, compare=True)
        return replace(choice, figures=choice.figures | {"sites_alone_cost": _sites_alone(site, task, limit)})
    kept = reuse.keeping(task, owned)
    least = solved(kept)
    if max_churn is None:
        return _defended(site, kept, reuse.without_surplus(task, limit, least, owned), least, compare=True, owned=True)
    fresh = solved(task)
    stock = reuse.within_churn(site, task, limit, owned, max_churn * value_of(price, owned), fresh, least)
    return _defended(site, task, stock, fresh)


def for_budget(site: SiteData, task: Task, budget: float, owned: Ints | None) -> Choice:
    goal, price = site.arrays.fleets.goal, site.arrays.pools.price
    if perfect := np.flatnonzero(goal == 1).tolist():
        message = "is a goal of 100%, which gives no proportion to share a budget by"
        raise InputError(site.fleets.problem(at, "AO_GOAL", message, "Lower it.") for at in perfect)
    task = task if owned is None else reuse.keeping(task, owned)
    market = task.market
    if (required := value_of(price, (market.low - market.owned).clip(0))) > budget * (1 + 1e-12):
        message = f"minimum, fixed and protection levels alone cost ${required:,.2f}, over the budget of ${budget:,.2f}"
        raise refuse(message, "Raise the budget, or lower those levels.", site.name)
    # Free parts carry a token price, and sums of cents are inexact; neither may cost a real unit.
    room = max(1e-13 * budget, 0 if price.all() else small_change(price))
    stock, solution = within_budget(task, -np.log(goal), max(budget + room, spend(market, market.low)))
    if solution is None or solution.search.limit.max() > _ZERO_AO:
        return Choice(stock, site.arrays.fleets.aircraft.astype(np.float64))
    return _defended(site, task, stock, solution, owned=owned is not None)


def _sites_alone(site: SiteData, task: Task, limit: Floats) -> float | None:
    """The cost if suppliers with no aircraft held only what they must, so that each site spared for itself."""
    pools, market = site.arrays.pools, task.market
    upstream = ~np.isin(pools.site, site.network.fleet_site)
    if not upstream.any():
        return None
    alone = replace(task, market=market._replace(high=np.where(upstream, market.low, market.high)))
    solution = alone.solve(limit, thorough=False) if (task.loss(alone.market.high) <= limit).all() else None
    return value_of(pools.price, solution.stock) if solution else None


def _defended(
    site: SiteData, task: Task, stock: Ints, solution: Solution, *, compare: bool = False, owned: bool = False
) -> Choice:
    """With `owned`, the figures are about purchases; otherwise they are about the whole list."""
    search, price = solution.search, site.arrays.pools.price

    def cost_of(units: Ints) -> float:
        return value_of(price, (units - task.market.owned).clip(0))

    cost = cost_of(stock)
    # The search's gap is in its own prices, where a free part has a token one. Take those out.
    tokens = 0.0 if price.all() else value_of(task.market.price - price, 100 + 10 * search.stock)
    bound = min(max(cost_of(search.stock) - (search.cost - search.bound) - tokens, 0), cost)
    figures = {"purchase_lower_bound" if owned else "lower_bound": bound, "gap": 1 - bound / cost if cost else 0.0}
    if compare:
        figures["arrows_cost"] = cost_of(solution.arrows)
        figures["joint_saving"] = cost_of(solution.arrows) - cost_of(search.stock)
    weight = search.prices if task.joint else site.arrays.fleets.aircraft.astype(np.float64)
    return Choice(stock, weight, cost_per_point(replace(task, joint=True), search), figures)
