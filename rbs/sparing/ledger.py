"""A stock list under change. Restocking one pool recomputes only the pools that wait for it."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Flags, Floats, Ints, helper, inline, kernel
from rbs.analytic.availability import slot_loss
from rbs.analytic.backorders import backorders
from rbs.analytic.model import Links, Model, reversed_links
from rbs.analytic.pipelines import fleet_loss, pipeline, steady_state
from rbs.sparing.heap import Heap, new_heap, pop, push


class Trail(NamedTuple):
    """Scratch space for one change: the pools still to recompute, and what to restore after a trial."""

    waiting: Heap
    is_waiting: Flags
    pool: Ints
    ebo: Floats
    vbo: Floats


class Ledger(NamedTuple):
    model: Model
    parents: Links
    stock: Ints
    ebo: Floats
    vbo: Floats
    slot_loss: Floats
    loss: Floats  # −ln Ao by fleet
    loss_change: Floats  # by fleet, from the last change or trial
    ebo_change: Floats  # likewise, in WRA backorders per aircraft
    trail: Trail


def new_ledger(model: Model, fleets: int, stock: Ints) -> Ledger:
    size = len(stock)
    ledger = Ledger(
        model=model,
        parents=reversed_links(model.children),
        stock=stock.copy(),
        ebo=np.zeros(size),
        vbo=np.zeros(size),
        slot_loss=np.zeros(len(model.slots.fleet)),
        loss=np.zeros(fleets),
        loss_change=np.zeros(fleets),
        ebo_change=np.zeros(fleets),
        trail=Trail(new_heap(size), np.zeros(size, bool), np.zeros(size, np.int64), np.zeros(size), np.zeros(size)),
    )
    reset(ledger, stock)
    return ledger


def reset(ledger: Ledger, stock: Ints) -> None:
    """Recompute everything, which also clears the rounding that running totals gather."""
    ledger.stock[:] = stock
    state = steady_state(ledger.model, ledger.stock)
    ledger.ebo[:], ledger.vbo[:], ledger.slot_loss[:] = state.ebo, state.vbo, state.slot_loss
    ledger.loss[:] = fleet_loss(ledger.model, state, len(ledger.loss))


@inline
def _recompute(ledger: Ledger, pool: int, keep: bool) -> None:
    model = ledger.model
    mean, variance = pipeline(model, ledger.ebo, ledger.vbo, pool)
    ebo, ledger.vbo[pool], _ = backorders(ledger.stock[pool], mean, variance)
    for slot in range(model.slots.start[pool], model.slots.start[pool + 1]):
        fleet, loss = model.slots.fleet[slot], slot_loss(model, slot, ebo)
        change = loss - ledger.slot_loss[slot]
        ledger.loss_change[fleet] += change
        ledger.ebo_change[fleet] += model.slots.share[slot] * (ebo - ledger.ebo[pool])
        if keep:
            ledger.slot_loss[slot] = loss
            ledger.loss[fleet] += change
    ledger.ebo[pool] = ebo


@helper
def _change(ledger: Ledger, first: int, units: int, keep: bool) -> None:
    trail, parents = ledger.trail, ledger.parents
    for fleet in range(len(ledger.loss)):
        ledger.loss_change[fleet] = ledger.ebo_change[fleet] = 0.0
    ledger.stock[first] += units
    pool, touched = first, 0
    while True:
        trail.pool[touched], trail.ebo[touched], trail.vbo[touched] = pool, ledger.ebo[pool], ledger.vbo[pool]
        touched += 1
        _recompute(ledger, pool, keep)
        begin, end = parents.start[pool], parents.start[pool + 1]
        if end == begin + 1 and trail.waiting.size[0] == 0:  # the usual case, a plain chain
            pool = parents.pool[begin]
            continue
        # Pools are numbered children first, so the lowest waiting pool is ready.
        for link in range(begin, end):
            parent = parents.pool[link]
            if not trail.is_waiting[parent]:
                trail.is_waiting[parent] = True
                push(trail.waiting, 0.0, parent)
        if trail.waiting.size[0] == 0:
            break
        pool = pop(trail.waiting)
        trail.is_waiting[pool] = False
    if not keep:
        ledger.stock[first] -= units
        for at in range(touched):
            ledger.ebo[trail.pool[at]], ledger.vbo[trail.pool[at]] = trail.ebo[at], trail.vbo[at]


@inline
def restock(ledger: Ledger, pool: int, units: int) -> None:
    """Add units to a pool, or take them away."""
    _change(ledger, pool, units, True)


@inline
def trial(ledger: Ledger, pool: int, units: int) -> None:
    """Work out `loss_change` and `ebo_change` for a change, without making it."""
    _change(ledger, pool, units, False)


@kernel
def _try_each(ledger: Ledger, pools: Ints, units: Ints, out: Floats) -> None:
    for at in range(len(pools)):
        trial(ledger, pools[at], units[at])
        for fleet in range(len(ledger.loss)):
            out[at, fleet] = ledger.loss_change[fleet]


def loss_changes(ledger: Ledger, pools: Ints, units: Ints | int) -> Floats:
    """(pools, fleets): the effect of each change if it were made alone."""
    out = np.empty((len(pools), len(ledger.loss)))
    _try_each(ledger, pools, np.full(len(pools), units), out)
    return out


@inline
def stays_within(ledger: Ledger, limit: Floats) -> bool:
    """Whether the last trial takes no fleet past its limit, nor further past it."""
    for fleet in range(len(limit)):
        if ledger.loss_change[fleet] > 0 and ledger.loss[fleet] + ledger.loss_change[fleet] > limit[fleet]:
            return False
    return True


@inline
def weighted(weights: Floats, values: Floats) -> float:
    total = 0.0
    for at in range(len(weights)):
        total += weights[at] * values[at]
    return total
