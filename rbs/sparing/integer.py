"""HiGHS on the few choices that the fleet prices leave undecided."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.analytic.model import owners
from rbs.sparing.highs import quietly
from rbs.sparing.menus import Offer

_MOST_OPTIONS = 1500
_MOST_NODES = 300  # a count and not a time, so that the answer is the same on every computer
_GAP = 2e-4


class Decided(NamedTuple):
    choice: Ints
    bound: float  # on this menu


def decide(offer: Offer, limit: Floats, prices: Floats, incumbent: float) -> Decided | None:
    """The best options that cost less than the incumbent. None if too many are undecided."""
    menu = offer.menu
    pool = owners(menu.start)
    width = np.diff(menu.slot_start)[pool]
    option = np.repeat(np.arange(len(pool)), width)  # of each loss
    slot = menu.slot_start[pool[option]] + np.arange(len(option)) - np.repeat(np.cumsum(width) - width, width)
    fleet = menu.slot_fleet[slot]
    value = menu.cost + np.bincount(option, prices[fleet] * menu.loss, len(pool))
    least = np.minimum.reduceat(value, menu.start[:-1])
    room = incumbent - offer.fixed_cost - (least[offer.wras].sum() - prices @ limit)

    # An option whose own regret is more than the whole gap cannot be part of a cheaper plan.
    is_open = (width > 0) & (value - least[pool] <= max(room, 0) + 1e-9 * abs(incumbent))
    is_sure = is_open & (np.bincount(pool[is_open], minlength=len(least))[pool] == 1)
    undecided = np.flatnonzero(is_open & ~is_sure)
    if not 0 < len(undecided) <= _MOST_OPTIONS:
        return None

    from scipy import optimize, sparse

    losses = sparse.csc_array((menu.loss, (fleet, option)), shape=(len(limit), len(pool)))
    groups = np.unique(pool[undecided], return_inverse=True)[1]
    one_each = sparse.csc_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))
    scale = 1e4 / np.maximum(limit, 1e-12)  # so that HiGHS's tolerance is a negligible loss
    sure_cost = offer.fixed_cost + menu.cost[is_sure].sum()
    result = quietly(
        optimize.milp,
        menu.cost[undecided],
        constraints=[
            optimize.LinearConstraint(
                sparse.diags_array(scale) @ losses[:, undecided], ub=scale * (limit - losses @ is_sure)
            ),
            optimize.LinearConstraint(one_each, 1, 1),
        ],
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"node_limit": _MOST_NODES, "mip_rel_gap": _GAP},
    )
    if result.x is None:
        return None
    choice = np.full(len(least), -1)
    for taken in (np.flatnonzero(is_sure), undecided[result.x > 0.5]):
        choice[pool[taken]] = taken
    return Decided(choice, min(sure_cost + result.mip_dual_bound, incumbent))
