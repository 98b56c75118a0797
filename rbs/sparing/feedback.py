"""Successive approximation, for goals whose model depends on the stock.

The model is held at the last list, the held problem is solved, and that is repeated until the two
agree. The list is then mended against the true losses. A bound on the held problem is no proof.
"""

import math
from collections.abc import Callable

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.sparing.marginal.arrows_order import goal_by_goal
from rbs.sparing.marginal.exposure import pools_serving
from rbs.sparing.marginal.greedy import Criterion, buy, trim
from rbs.sparing.problem import Problem

_MOST_ROUNDS = 8
_AGREEMENT = 0.02  # of a limit


def near_the_limits(problem: Problem) -> Ints:
    """A list whose true losses are about those of the answer, by marginal analysis alone."""
    stock = problem.costs.high
    for _ in range(_MOST_ROUNDS):
        held = problem.held_at(stock, rough=True)
        start = goal_by_goal(held)
        if start is None:
            break
        stock = start.stock
        error = problem.held_at(stock, rough=True).loss(stock) - held.loss(stock)
        if (np.abs(error) <= _AGREEMENT * problem.limit).all():
            break
    return stock


def topped_up(problem: Problem, stock: Ints, multipliers: Floats) -> Ints | None:
    """The stock, with units added until it truly meets the limits. None if it never does."""
    for attempt in range(2 * _MOST_ROUNDS):
        evaluator = problem.evaluator(stock)
        excess = (evaluator.loss - problem.limit).clip(0)
        if not excess.any():
            return stock
        # If the held model keeps falling short, aim past the limit.
        limit = problem.limit - excess * (attempt // 3)
        pools = pools_serving(evaluator.model, problem.costs, multipliers * (excess > 0))
        buy(evaluator, problem.costs, Criterion(multipliers, limit, False, math.inf), pools)
        stock = evaluator.stock
    return None


def trimmed(problem: Problem, stock: Ints, multipliers: Floats) -> Ints:
    """Without the units that the true limits do not need."""

    def cut(limit: Floats) -> Ints:
        evaluator = problem.evaluator(stock)
        trim(evaluator, problem.costs, multipliers, limit)
        return evaluator.stock

    return within_true_limits(problem, cut, stock)


def within_true_limits(problem: Problem, cut: Callable[[Floats], Ints], fallback: Ints) -> Ints:
    """`cut` takes stock away under a held model. It is tried at ever tighter limits until the true ones hold."""
    limit = problem.limit
    for attempt in range(_MOST_ROUNDS):
        stock = cut(limit)
        if problem.hold is None:
            return stock
        excess = (problem.loss(stock) - problem.limit).clip(0)
        if not excess.any():
            return stock
        limit = limit - excess * 2**attempt
    return fallback
