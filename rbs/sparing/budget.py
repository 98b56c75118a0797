"""The best readiness for a budget: the least worst ratio of ln(Ao) to ln(goal) over the fleets."""

import math

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.sparing.arrows import pools_serving
from rbs.sparing.exhaustive import SEARCH_EFFORT, search_all
from rbs.sparing.marginal import Rule, buy
from rbs.sparing.market import spend
from rbs.sparing.task import Solution, Task

_MOST_SOLVES = 16
_NEARLY_SPENT = 2e-4
_AT_CEILING = 1e-7  # of the loss that stock can remove


def within_budget(task: Task, goal_loss: Floats, budget: float) -> tuple[Ints, Solution | None]:
    """The stock, and the cheapest-stock solution at its ratio, which carries the bound and the prices."""
    market = task.market
    stock, prices = _search_ratio(task, goal_loss, budget)
    stock = _spend_the_rest(task, goal_loss, budget, stock, prices)
    if task.joint and (worst := _worst(task, goal_loss, stock)) > 0:
        stock, _ = search_all(task.model, market, worst * goal_loss, stock, SEARCH_EFFORT, budget)
    solution = task.solve(_worst(task, goal_loss, stock) * (1 + 1e-9) * goal_loss)
    if solution and spend(market, solution.stock) < spend(market, stock):
        stock, prices = solution.stock, solution.search.prices
    return _spend_the_rest(task, goal_loss, budget, stock, prices), solution


def _worst(task: Task, goal_loss: Floats, stock: Ints) -> float:
    return float((task.loss(stock) / goal_loss).max())


def _search_ratio(task: Task, goal_loss: Floats, budget: float) -> tuple[Ints, Floats]:
    """Newton's method on ln(ratio − least ratio), inside a bracket. The prices give the slope."""
    market = task.market
    least, worst = _worst(task, goal_loss, market.high), _worst(task, goal_loss, market.low)
    best, prices = market.low, 1 / goal_loss
    if worst <= least:
        return best, prices
    affordable = math.log(worst - least)
    too_dear = affordable + math.log(_AT_CEILING)
    guess = min(math.log(max(1 - least, least, 1e-3)), affordable - 1)
    for _ in range(_MOST_SOLVES):
        if not too_dear < guess < affordable:
            guess = (too_dear + affordable) / 2
        solution = task.solve((least + math.exp(guess)) * goal_loss, thorough=False)
        if solution is None:
            too_dear = guess
            continue
        left = budget - spend(market, solution.stock)
        if left < 0:
            too_dear = guess
        else:
            best, prices = solution.stock, solution.search.prices
            affordable = math.log(max(_worst(task, goal_loss, best) - least, 1e-300))
            if left <= _NEARLY_SPENT * budget or affordable <= too_dear + 1e-6:
                break
        slope = float(solution.search.prices @ goal_loss) * math.exp(guess)
        guess -= (left - _NEARLY_SPENT * budget / 2) / slope
    return best, prices


def _spend_the_rest(task: Task, goal_loss: Floats, budget: float, stock: Ints, prices: Floats) -> Ints:
    """First on lowering the worst ratio, then on whatever still helps any fleet."""
    market, floor = task.market, task.loss(task.market.high)
    pools = pools_serving(task.model, market, prices)

    def topped_up(limit: Floats) -> Ints:
        ledger = task.ledger(stock)
        buy(ledger, market, Rule(prices, limit, False, budget - spend(market, stock)), pools)
        return ledger.stock

    enough = floor + _AT_CEILING * (task.loss(market.low) - floor)
    best, ratio = stock, _worst(task, goal_loss, stock)
    step = 2 * (budget - spend(market, stock)) / float(prices @ goal_loss)
    for _ in range(8):
        tried = topped_up(np.maximum((ratio - step) * goal_loss, enough))
        if (reached := _worst(task, goal_loss, tried)) < ratio:
            best, ratio = tried, reached
        step /= 2
    stock = best
    return topped_up(enough)
