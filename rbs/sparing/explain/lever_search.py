"""What a shorter pipeline is worth at fixed multipliers, when the stock around it may follow.

The value of a stock list is its cost + multipliers · loss. For each change, the part's own pools and
those next to them are searched for the least value, and everything is then put back.
"""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Flags, Floats, Ints, helper, kernel
from rbs.analytic.model import Links
from rbs.sparing.costs import Costs
from rbs.sparing.marginal.evaluator import Evaluator, restock
from rbs.sparing.marginal.moves import GAIN, move, net_cost

_MOST_PASSES = 50
_MOST_NEAR = 200


class Changes(NamedTuple):
    """Change c gives the pools start[c]:start[c + 1] these raw pipelines and levels."""

    start: Ints
    pool: Ints
    raw_mean: Floats
    raw_variance: Floats
    low: Ints
    high: Ints

    def only(self, changes: Ints) -> "Changes":
        sizes = np.diff(self.start)[changes]
        start = np.append(0, np.cumsum(sizes))
        chosen = np.repeat(self.start[changes] - start[:-1], sizes) + np.arange(start[-1])
        return Changes._make([start, *(column[chosen] for column in self[1:])])


class Savings(NamedTuple):
    """By change."""

    value: Floats
    loss: Floats  # (changes, goals)


class _Near(NamedTuple):
    pool: Ints
    is_listed: Flags  # by pool
    stock: Ints  # as it was
    moved: Ints  # by place in `pool`, in the exchange in hand
    is_rough: bool


@helper
def _slide(evaluator: Evaluator, costs: Costs, multipliers: Floats, pool: int, direction: int) -> float:
    """Moves one pool one way for as long as that pays, in ever larger steps."""
    total, units = 0.0, direction
    while True:
        if net_cost(evaluator, costs, multipliers, pool, units) < -GAIN * costs.price[pool]:
            total += move(evaluator, costs, multipliers, pool, units)
            units *= 2
        elif units == direction:
            return total
        else:
            units = direction


@helper
def _exchange(
    evaluator: Evaluator, costs: Costs, multipliers: Floats, near: _Near, count: int, at: int, units: int
) -> float:
    """Forces a unit in or out and lets the others go the other way. It is undone unless it pays."""
    pool = near.pool[at]
    if net_cost(evaluator, costs, multipliers, pool, units) > (0.95 if units > 0 else 3.0) * costs.price[pool]:
        return 0.0
    total = move(evaluator, costs, multipliers, pool, units)
    for other in range(count):
        before = evaluator.stock[near.pool[other]]
        if other != at:
            total += _slide(evaluator, costs, multipliers, near.pool[other], -units)
        near.moved[other] = units if other == at else evaluator.stock[near.pool[other]] - before
    if total < -GAIN * costs.price[pool]:
        return total
    for other in range(count):
        if near.moved[other] != 0:
            restock(evaluator, near.pool[other], -near.moved[other])
    return 0.0


@helper
def _descend(
    evaluator: Evaluator, costs: Costs, multipliers: Floats, near: _Near, count: int, forced: int, linked: bool | None
) -> float:
    """Exchanges are tried for the first `forced` pools. Where `linked` is None there are none to compile."""
    total = 0.0
    for _ in range(_MOST_PASSES):
        before = total
        for units in range(-1, 2, 2):
            for at in range(count):
                total += _slide(evaluator, costs, multipliers, near.pool[at], units)
            if linked is not None:
                for at in range(forced if count > 1 else 0):
                    total += _exchange(evaluator, costs, multipliers, near, count, at, units)
        if total == before or near.is_rough:
            break
    return total


@helper
def _list(stock: Ints, near: _Near, count: int, pool: int) -> int:
    if near.is_listed[pool] or count == len(near.pool):
        return count
    near.pool[count], near.stock[count], near.is_listed[pool] = pool, stock[pool], True
    return count + 1


@helper
def _gather(
    stock: Ints, parents: Links, children: Links, changes: Changes, change: int, near: _Near
) -> tuple[int, int]:
    """Lists the change's pools, then all that wait for them, then their children. Returns the last two counts."""
    count = 0
    for at in range(changes.start[change], changes.start[change + 1]):
        count = _list(stock, near, count, changes.pool[at])
    above = 0
    while above < count:
        for link in range(parents.start[near.pool[above]], parents.start[near.pool[above] + 1]):
            count = _list(stock, near, count, parents.pool[link])
        above += 1
    above *= not near.is_rough
    for at in range(above):
        for link in range(children.start[near.pool[at]], children.start[near.pool[at] + 1]):
            count = _list(stock, near, count, children.pool[link])
    return above, count


@helper
def _swap_in(evaluator: Evaluator, costs: Costs, multipliers: Floats, changes: Changes, change: int) -> float:
    """Exchanges the model's values with the change's, so that a second call puts them back."""
    model, total = evaluator.model, 0.0
    for at in range(changes.start[change], changes.start[change + 1]):
        pool = changes.pool[at]
        model.raw_mean[pool], changes.raw_mean[at] = changes.raw_mean[at], model.raw_mean[pool]
        model.raw_variance[pool], changes.raw_variance[at] = changes.raw_variance[at], model.raw_variance[pool]
        costs.low[pool], changes.low[at] = changes.low[at], costs.low[pool]
        costs.high[pool], changes.high[at] = changes.high[at], costs.high[pool]
        stock = evaluator.stock[pool]
        total += move(evaluator, costs, multipliers, pool, min(max(stock, costs.low[pool]), costs.high[pool]) - stock)
    return total


@kernel
def _try_each(
    evaluator: Evaluator,
    costs: Costs,
    multipliers: Floats,
    changes: Changes,
    near: _Near,
    out: Savings,
    linked: bool | None,
) -> None:
    for change in range(len(out.value)):
        forced, count = _gather(evaluator.stock, evaluator.parents, evaluator.model.children, changes, change, near)
        # The plan is only near the least value, and that difference is not the change's doing.
        _descend(evaluator, costs, multipliers, near, count, forced, linked)
        for goal in range(len(multipliers)):
            out.loss[change, goal] = evaluator.loss[goal]
        out.value[change] = -_swap_in(evaluator, costs, multipliers, changes, change)
        out.value[change] -= _descend(evaluator, costs, multipliers, near, count, forced, linked)
        for goal in range(len(multipliers)):
            out.loss[change, goal] -= evaluator.loss[goal]
        # Nor is any better list for the old pipelines that the search came upon.
        back = _swap_in(evaluator, costs, multipliers, changes, change)
        if not near.is_rough:
            back += _descend(evaluator, costs, multipliers, near, count, forced, linked)
            out.value[change] = min(out.value[change], back)
        for at in range(count):
            pool = near.pool[at]
            near.is_listed[pool] = False
            if evaluator.stock[pool] != near.stock[at]:
                restock(evaluator, pool, near.stock[at] - evaluator.stock[pool])


def savings(evaluator: Evaluator, costs: Costs, multipliers: Floats, changes: Changes, *, rough: bool) -> Savings:
    """How far each change lowers the least value, and the losses there. It works in the model's own arrays.

    A `rough` search moves only the change's pools and those that wait for them, once each.
    """
    size = _MOST_NEAR + int(np.diff(changes.start).max(initial=0))
    pool, stock, moved = np.zeros((3, size), np.int64)
    near = _Near(pool, np.zeros(len(costs.low), bool), stock, moved, rough)
    count = len(changes.start) - 1
    out = Savings(np.empty(count), np.empty((count, len(multipliers))))
    own = costs._replace(low=costs.low.copy(), high=costs.high.copy())
    _try_each(evaluator, own, multipliers, changes, near, out, True if len(evaluator.parents.pool) else None)
    return out
