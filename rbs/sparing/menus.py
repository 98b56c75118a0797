"""The problem as a multiple-choice knapsack: one option from each WRA's frontier."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Flags, Floats, Ints, kernel
from rbs.analytic.availability import slot_loss
from rbs.analytic.model import Model, owners
from rbs.site.arrays import totals
from rbs.sparing.arrows import exposure, own_weight
from rbs.sparing.frontiers import Frontiers, Terms, build_frontiers
from rbs.sparing.market import Market
from rbs.sparing.relaxation import least_vmr

_LEAST_SHARE = 1e-4


class Menu(NamedTuple):
    """Pool p's options are start[p]:start[p + 1], and it has one loss per option and slot."""

    start: Ints
    cost: Floats
    slot_start: Ints
    slot_fleet: Ints
    loss_start: Ints
    loss: Floats


class Shares(NamedTuple):
    """How each pool's cost is split between its parents and its own aircraft slots."""

    link: Floats
    own: Floats


class Offer(NamedTuple):
    menu: Menu
    wras: Ints  # the pools that have slots
    fixed_cost: float  # of stock that serves no demand
    frontiers: Frontiers


def shares_by_weight(model: Model, link: Floats, own: Floats) -> Shares:
    """In proportion to the weights, with a floor so that no user has a part for nothing."""
    child, size, has_slots = model.children.pool, len(own), np.diff(model.slots.start) > 0
    for floor in (_LEAST_SHARE, 0):
        total = np.maximum(totals(child, link, size) + own, 1e-300)
        link, own = link / total[child] + floor, (own / total + floor) * has_slots
    return Shares(link, own)


def shares_by_demand(model: Model) -> Shares:
    children = model.children
    return shares_by_weight(
        model, children.share, (1 - totals(children.pool, children.share, len(model.raw_mean))).clip(0)
    )


def is_shared(model: Model) -> Flags:
    """Pools with more than one user, and everything inside them."""
    children = model.children
    shared = np.bincount(children.pool, minlength=len(model.raw_mean)) + (np.diff(model.slots.start) > 0) > 1
    parent = owners(children.start)
    while (reached := shared[parent] & ~shared[children.pool]).any():
        shared[children.pool[reached]] = True
    return shared


def build_offer(model: Model, market: Market, shares: Shares, reach: Floats, anchor: Floats | None = None) -> Offer:
    """The options that could be worth taking at fleet prices up to `reach`.

    With `anchor`, the EBO of each pool in a good plan, the offer is relaxed: no stock list does better.
    """
    relaxed, slots = anchor is not None, model.slots
    has_parent = np.bincount(model.children.pool, minlength=len(market.low)) > 0
    terms = Terms(
        shares.link, exposure(model, reach), has_parent, relaxed, least_vmr(model) if relaxed else market.price
    )
    frontiers = build_frontiers(model, market, terms)
    counts, widths = np.diff(frontiers.start), np.diff(slots.start)
    loss_start = np.concatenate([[0], np.cumsum(counts * widths)])
    cost = frontiers.points["cost"] * np.repeat(shares.own, counts)
    menu = Menu(frontiers.start, cost, slots.start, slots.fleet, loss_start, np.empty(loss_start[-1]))

    # Sherbrooke's loss is convex, so a mix of two frontier points could beat both. Its tangent is safe.
    touch = np.full(len(counts), np.nan)
    if anchor is not None and model.sherbrooke:
        mixes = has_parent | (np.diff(model.children.start) > 0)
        touch[mixes] = anchor[mixes]
    _fill_losses(model, menu, np.ascontiguousarray(frontiers.points["ebo"]), touch)
    idle = np.flatnonzero((widths == 0) & ~has_parent)
    return Offer(menu, np.flatnonzero(widths), float(frontiers.points["cost"][frontiers.start[idle]].sum()), frontiers)


@kernel
def _fill_losses(model: Model, menu: Menu, ebo: Floats, touch: Floats) -> None:
    at, slots = 0, model.slots
    for pool in range(len(touch)):
        for option in range(menu.start[pool], menu.start[pool + 1]):
            for slot in range(slots.start[pool], slots.start[pool + 1]):
                if np.isnan(touch[pool]):
                    menu.loss[at] = slot_loss(model, slot, ebo[option])
                else:
                    qpa, share, fitting = slots.qpa[slot], slots.share[slot], slots.fitting[slot]
                    x = min(share * touch[pool] + fitting, 0.9 * qpa)
                    menu.loss[at] = -qpa * np.log1p(-x / qpa) + (share * ebo[option] + fitting - x) / (1 - x / qpa)
                at += 1


class Reading(NamedTuple):
    stock: Ints
    link_weight: Floats  # dollars per backorder that each parent puts on each child


def read_choices(model: Model, offer: Offer, choice: Ints, prices: Floats) -> Reading:
    """The stock behind the chosen options. A shared pool takes the point that suits its users' total weight."""
    size = len(choice)
    users = np.bincount(model.children.pool, minlength=size) + (np.diff(model.slots.start) > 0)
    reading = Reading(np.zeros(size, np.int64), np.zeros(len(model.children.pool)))
    _read(model, offer.frontiers, np.where(users == 1, choice, -1), users, own_weight(model, prices), reading)
    return reading


@kernel
def _read(model: Model, frontiers: Frontiers, point: Ints, users: Ints, weight: Floats, out: Reading) -> None:
    points, start = frontiers.points, frontiers.start
    for pool in range(len(point) - 1, -1, -1):
        at = point[pool]
        if at < 0:
            at = start[pool]
            while at + 1 < start[pool + 1] and (
                weight[pool] * (points[at].ebo - points[at + 1].ebo) > points[at + 1].cost - points[at].cost
            ):
                at += 1
        chosen = points[at]
        out.stock[pool] = chosen.stock
        for link in range(model.children.start[pool], model.children.start[pool + 1]):
            child = model.children.pool[link]
            out.link_weight[link] = weight[pool] * chosen.shortage * model.children.share[link]
            weight[child] += out.link_weight[link]
            if users[child] == 1:
                at = start[child]
                while at + 1 < start[child + 1] and points[at + 1].taken_at <= chosen.steps:
                    at += 1
                point[child] = at
