"""Exchanges on the exact model: force one unit in or out, mend the goals, and keep it if it saves."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Flags, Floats, Ints, helper, inline, kernel
from rbs.sparing.common_parts import net_cost
from rbs.sparing.ledger import Ledger, loss_changes, reset, restock
from rbs.sparing.market import Market, outlay

_MOST_STEPS = 24  # in one exchange
_CLOSE_FAMILY = 40  # up to this many pools, every move is taken to affect every other


class Moves(NamedTuple):
    """Move 2i adds a unit to `pool[i]`, and move 2i + 1 takes one away."""

    pool: Ints
    circle: Ints  # moves in one circle change each other's effects
    cost: Floats  # infinite where not allowed
    loss_change: Floats  # (moves, fleets)
    is_stale: Flags
    done: Ints  # the moves of the exchange in hand


@inline
def _units(move: int) -> int:
    return 1 - 2 * (move & 1)


@helper
def _refresh(ledger: Ledger, market: Market, prices: Floats, moves: Moves) -> int:
    trials = 0
    for move in range(len(moves.cost)):
        if moves.is_stale[move]:
            pool, stock = moves.pool[move >> 1], ledger.stock[moves.pool[move >> 1]]
            moves.cost[move] = net_cost(ledger, market, prices, pool, _units(move))
            if moves.cost[move] < np.inf:
                moves.cost[move] = outlay(market, pool, stock + _units(move)) - outlay(market, pool, stock)
            for fleet in range(len(prices)):
                moves.loss_change[move, fleet] = ledger.loss_change[fleet]
            moves.is_stale[move] = False
            trials += 1
    return trials


@helper
def _make(ledger: Ledger, moves: Moves, move: int) -> None:
    restock(ledger, moves.pool[move >> 1], _units(move))
    circle = moves.circle[move >> 1]
    for at in range(len(moves.pool)):
        if moves.circle[at] == circle:
            moves.is_stale[2 * at] = moves.is_stale[2 * at + 1] = True


@inline
def _is_short(ledger: Ledger, limit: Floats) -> bool:
    short = False
    for fleet in range(len(limit)):
        short = short or ledger.loss[fleet] > limit[fleet]
    return short


@helper
def _best_purchase(ledger: Ledger, prices: Floats, limit: Floats, moves: Moves, barred: int) -> int:
    """The most shortfall covered per dollar."""
    best, choice = 0.0, -1
    for move in range(0, len(moves.cost), 2):
        if moves.cost[move] < np.inf and move != barred:
            covered = 0.0
            for fleet in range(len(limit)):
                short = max(ledger.loss[fleet] - limit[fleet], 0.0)
                covered += prices[fleet] * min(-moves.loss_change[move, fleet], short)
            if covered > best * moves.cost[move]:
                best, choice = covered / moves.cost[move], move
    return choice


@helper
def _best_sale(ledger: Ledger, prices: Floats, limit: Floats, moves: Moves, barred: int) -> int:
    """Of the removals that fit, the one that saves most after allowing for half the slack that it uses."""
    best, choice = -np.inf, -1
    for move in range(1, len(moves.cost), 2):
        if moves.cost[move] < np.inf and move != barred:
            saving = -moves.cost[move]
            for fleet in range(len(limit)):
                if ledger.loss[fleet] + moves.loss_change[move, fleet] > limit[fleet]:
                    saving = -np.inf
                    break
                saving -= 0.5 * prices[fleet] * moves.loss_change[move, fleet]
            if saving > best:
                best, choice = saving, move
    return choice


@kernel
def _exchange(ledger: Ledger, market: Market, prices: Floats, limit: Floats, moves: Moves, effort: int) -> None:
    forced, idle = 0, 0
    while idle < len(moves.cost) and effort > 0:
        effort -= _refresh(ledger, market, prices, moves)
        move, steps, total = forced, 0, 0.0
        while move >= 0 and moves.cost[move] < np.inf and steps < len(moves.done):
            total, moves.done[steps], steps = total + moves.cost[move], move, steps + 1
            _make(ledger, moves, move)
            effort -= _refresh(ledger, market, prices, moves) + len(moves.cost) * len(limit) // 200 + 1
            if _is_short(ledger, limit):
                move = _best_purchase(ledger, prices, limit, moves, forced ^ 1)
            else:
                move = _best_sale(ledger, prices, limit, moves, forced ^ 1)
        if total < -1e-9 * market.price[moves.pool[forced >> 1]] and not _is_short(ledger, limit):
            idle = 0
        else:
            idle += 1
            for step in range(steps):
                _make(ledger, moves, moves.done[step] ^ 1)
        forced = (forced + 1) % len(moves.cost)


def _regrets(ledger: Ledger, market: Market, prices: Floats, pools: Ints) -> Floats:
    """How far each pool is, at these prices, from wanting one unit more or less."""
    regret = np.full(len(pools), np.inf)
    for units, end in ((1, market.high), (-1, market.low)):
        able = np.flatnonzero(ledger.stock[pools] != end[pools])
        own = pools[able]
        price = np.where(ledger.stock[own] + min(units, 0) >= market.owned[own], market.price[own], market.refund[own])
        regret[able] = np.minimum(
            regret[able], units * price + np.einsum("ij,j", loss_changes(ledger, own, units), prices)
        )
    return regret


def exchange(ledger: Ledger, market: Market, prices: Floats, limit: Floats, anchor: Ints, effort: int) -> None:
    """Lower the cost of a stock that meets the limits. `effort` caps the work, counted in trials."""
    pools = np.flatnonzero(market.low < market.high)
    if len(pools) == 0:
        return
    regret = _regrets(ledger, market, prices, pools)
    core = pools[np.argsort(regret, kind="stable")[: int(effort**0.5 / 2)]]
    linked = len(ledger.model.children.pool) > 0
    circle = 0 * core if linked and len(pools) <= _CLOSE_FAMILY else anchor[core]
    count = 2 * len(core)
    table = np.zeros((count, len(limit)))
    moves = Moves(core, circle, np.zeros(count), table, np.ones(count, bool), np.zeros(_MOST_STEPS, np.int64))
    _exchange(ledger, market, prices, limit, moves, effort)
    reset(ledger, ledger.stock)
