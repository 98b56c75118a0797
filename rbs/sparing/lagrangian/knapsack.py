"""The problem as a multiple-choice knapsack: one option from the frontier of each pool that has terms."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, kernel
from rbs.analytic.backorders import batch_backorders
from rbs.analytic.least_moments import least_vmr
from rbs.analytic.model import Model, owners
from rbs.analytic.pipelines import with_unlimited_stock
from rbs.analytic.terms import NO_FLOOR, Terms, term_floor, term_loss
from rbs.sparing.costs import Costs
from rbs.sparing.frontiers.build import build_frontiers
from rbs.sparing.frontiers.points import Frontiers, Settings
from rbs.sparing.lagrangian.cost_shares import CostShares, count_users
from rbs.sparing.marginal.exposure import exposure, own_weight


class Knapsack(NamedTuple):
    """Pool p's options are start[p]:start[p + 1], and it has one loss per option and term."""

    start: Ints
    cost: Floats
    term_start: Ints
    term_goal: Ints
    loss_start: Ints
    loss: Floats

    def by_loss(self) -> tuple[Ints, Ints]:
        """The option and the goal of each loss."""
        pool = owners(self.start)
        width = np.diff(self.term_start)[pool]
        option = np.repeat(np.arange(len(pool)), width)
        term = self.term_start[pool[option]] + np.arange(len(option)) - np.repeat(np.cumsum(width) - width, width)
        return option, self.term_goal[term]

    def values(self, multipliers: Floats) -> Floats:
        """By option: cost + multipliers · loss."""
        option, goal = self.by_loss()
        return self.cost + np.bincount(option, multipliers[goal] * self.loss, len(self.cost))

    def least_values(self, multipliers: Floats) -> Floats:
        """By pool."""
        return np.minimum.reduceat(self.values(multipliers), self.start[:-1])


class Decomposition(NamedTuple):
    knapsack: Knapsack
    pools: Ints  # those that have terms
    fixed_cost: float  # of stock that serves no demand
    frontiers: Frontiers


def decompose(
    model: Model, costs: Costs, shares: CostShares, most_multipliers: Floats, tangent_at: Floats | None = None
) -> Decomposition:
    """The options that could be worth taking at multipliers up to `most_multipliers`.

    With `tangent_at`, the options are relaxed, so that no stock list does better. It is the EBO of each
    pool in a good plan, where the losses' floors should be tight.
    """
    is_relaxed = tangent_at is not None
    terms, size = model.terms, len(costs.low)
    pool = owners(terms.start)
    has_parent = np.bincount(model.children.pool, minlength=size) > 0
    # A relaxed frontier with SRAs in it stands for mixes of its points, which only a concave loss cannot beat.
    is_mixed = is_relaxed & (has_parent | (np.diff(model.children.start) > 0))
    by_loss = (np.bincount(pool[terms.floor == NO_FLOOR], minlength=size) > 0) & ~has_parent & ~is_mixed
    worth = exposure(model, most_multipliers)
    least_loss = with_unlimited_stock(model).term_loss if (terms.floor == NO_FLOOR).any() else np.zeros(len(pool))
    settings = Settings(
        cost_share=shares.link,
        worth=worth,
        has_parent=has_parent,
        by_loss=by_loss,
        term_worth=most_multipliers[terms.goal] / np.maximum(worth[pool], 1e-300),
        least_loss=least_loss,
        relaxed=is_relaxed,
        least_vmr=least_vmr(model) if is_relaxed else np.ones(size),
    )
    frontiers = build_frontiers(model, costs, settings)
    counts, widths = np.diff(frontiers.start), np.diff(terms.start)
    loss_start = np.concatenate([[0], np.cumsum(counts * widths)])
    cost = frontiers.points["cost"] * np.repeat(np.where(has_parent, shares.own, 1), counts)
    knapsack = Knapsack(frontiers.start, cost, terms.start, terms.goal, loss_start, np.empty(loss_start[-1]))
    _fill_losses(
        terms,
        model.order_quantity,
        settings,
        frontiers,
        np.where(is_mixed, tangent_at if tangent_at is not None else 0, np.nan),
        knapsack.loss,
    )
    idle = np.flatnonzero((widths == 0) & ~has_parent)
    fixed_cost = float(frontiers.points["cost"][frontiers.start[idle]].sum())
    return Decomposition(knapsack, np.flatnonzero(widths), fixed_cost, frontiers)


@kernel
def _fill_losses(
    terms: Terms, order_quantity: Ints, settings: Settings, frontiers: Frontiers, tangent_at: Floats, out: Floats
) -> None:
    """`tangent_at` is NaN where a pool's points stand for themselves alone."""
    at = 0
    for pool in range(len(tangent_at)):
        is_mixed = not np.isnan(tangent_at[pool])
        for option in range(frontiers.start[pool], frontiers.start[pool + 1]):
            point = frontiers.points[option]
            ebo = point.shortfall
            if settings.by_loss[pool] and ebo > 0:
                ebo = batch_backorders(point.stock, order_quantity[pool], point.mean, point.variance)[0]
            for term in range(terms.start[pool], terms.start[pool + 1]):
                if terms.floor[term] == NO_FLOOR and (is_mixed or point.shortfall == 0):
                    out[at] = settings.least_loss[term]
                elif is_mixed:
                    out[at] = term_floor(terms, term, tangent_at[pool], ebo)
                else:
                    out[at] = term_loss(terms, term, point.stock, point.mean, point.variance, ebo)
                at += 1


class Chosen(NamedTuple):
    stock: Ints
    link_weight: Floats  # dollars per backorder that each parent puts on each child


def read_choices(model: Model, decomposition: Decomposition, choice: Ints, multipliers: Floats) -> Chosen:
    """The stock behind the chosen options. A common pool takes the point that suits its users' total weight."""
    size = len(choice)
    users = count_users(model)
    chosen_stock = Chosen(np.zeros(size, np.int64), np.zeros(len(model.children.pool)))
    _read(
        model,
        decomposition.frontiers,
        np.where(users == 1, choice, -1),
        users,
        own_weight(model, multipliers),
        chosen_stock,
    )
    return chosen_stock


@kernel
def _read(model: Model, frontiers: Frontiers, point: Ints, users: Ints, weight: Floats, out: Chosen) -> None:
    points, start = frontiers.points, frontiers.start
    for pool in range(len(point) - 1, -1, -1):
        at = point[pool]
        if at < 0:
            at = start[pool]
            while at + 1 < start[pool + 1] and (
                weight[pool] * (points[at].shortfall - points[at + 1].shortfall) > points[at + 1].cost - points[at].cost
            ):
                at += 1
        chosen = points[at]
        out.stock[pool] = chosen.stock
        for link in range(model.children.start[pool], model.children.start[pool + 1]):
            child = model.children.pool[link]
            out.link_weight[link] = weight[pool] * chosen.empty_chance * model.children.share[link]
            weight[child] += out.link_weight[link]
            if users[child] == 1:
                at = start[child]
                while at + 1 < start[child + 1] and points[at + 1].taken_at <= chosen.steps:
                    at += 1
                point[child] = at
