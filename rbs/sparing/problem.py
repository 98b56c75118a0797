"""The least-cost problem, and a solution with its bound.

    minimise Σ cost(stock)   so that each goal's losses add up to at most its limit,
                             and each pool's stock is within its levels,
                             and the whole list is within any caps.

Nothing here says what the losses measure or whose goals they are.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.analytic.model import Model
from rbs.analytic.pipelines import goal_loss, steady_state
from rbs.sparing.costs import Costs, with_tokens
from rbs.sparing.marginal.evaluator import Evaluator, new_evaluator

if TYPE_CHECKING:
    from rbs.sparing.lagrangian.cost_shares import CostShares
    from rbs.sparing.lagrangian.relaxation import Relaxation

_FEW_POOLS, _FEW_TERMS = 60, 1000


class Caps(NamedTuple):
    """Limits on totals that rise with the stock, such as weight."""

    names: tuple[str, ...]
    size: Floats  # (caps, pools): of one unit
    most: Floats

    def hold(self, stock: Ints) -> bool:
        return bool((self.size @ stock <= self.most * (1 + 1e-12)).all())


@dataclass(frozen=True)
class Problem:
    model: Model
    costs: Costs
    limit: Floats  # by goal
    family: Ints  # by pool: the same for a top assembly and the parts under it
    order: Sequence[int]  # of the goals, for the ARROWs method
    is_joint: bool = True  # else the ARROWs method's list is the answer, and the search only bounds it
    # Where the model depends on the stock: the one that is exact at a stock or, if asked, nearly so.
    hold: Callable[[Ints, bool], Model] | None = None
    caps: Caps | None = None

    def is_small(self, most_pools: int = _FEW_POOLS) -> bool:
        """Then single units decide the answer, and it is quick to solve again."""
        is_open = self.costs.low < self.costs.high
        terms = np.diff(self.model.terms.start)[is_open].sum()
        return bool(is_open.sum() <= most_pools and terms <= max(_FEW_TERMS, 4 * most_pools))

    def has_room_for(self, stock: Ints) -> bool:
        return self.caps is None or self.caps.hold(stock)

    def held_at(self, stock: Ints, *, rough: bool = False) -> "Problem":
        return self if self.hold is None else replace(self, model=self.hold(stock, rough), hold=None)

    def evaluator(self, stock: Ints) -> Evaluator:
        return new_evaluator(self.held_at(stock).model, stock)

    def loss(self, stock: Ints) -> Floats:
        """By goal."""
        model = self.held_at(stock).model
        return goal_loss(model, steady_state(model, stock))

    def surcharged(self, cap_multipliers: Floats | None) -> "Problem":
        """With the caps moved into the prices."""
        if self.caps is None or cap_multipliers is None:
            return replace(self, caps=None)
        extra, costs = cap_multipliers @ self.caps.size, self.costs
        return replace(self, caps=None).with_costs(price=costs.price + extra, refund=costs.refund + extra)

    def priced_by(self, size: Floats) -> "Problem":
        """To minimise a weight or a volume."""
        return self.with_costs(price=with_tokens(size), refund=with_tokens(size))

    def with_costs(self, **changes: Floats | Ints) -> "Problem":
        return replace(self, costs=self.costs._replace(**changes))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Solution:
    """The cheapest list found that meets the limits, and what the search has learnt."""

    stock: Ints
    cost: float
    bound: float  # no list that meets the limits costs less
    multipliers: Floats  # by goal: the cost of lowering its limit, per unit of loss
    scale: float  # about the money that is open to choice, which sets the search's tolerances
    shares: "CostShares"
    exact: "Relaxation | None" = None  # with the common parts held still, so that its options are real lists
    bounding: "Relaxation | None" = None  # over options that no real list beats
    of_network: Floats | None = None  # multipliers at which suppliers' stock was free to move too
    cap_multipliers: Floats | None = None  # by cap: what one more unit of room would save

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cost

    def is_above(self, cost: float, share: float) -> bool:
        return self.cost - cost > share * abs(self.cost)

    def with_bound(self, bound: float) -> "Solution":
        """The margin covers rounding in the bound's sums."""
        return replace(self, bound=min(max(self.bound, bound - 1e-9 * abs(bound)), self.cost))


class Solved(NamedTuple):
    stock: Ints  # by the problem's method
    arrows: Ints
    best: Solution
    held: Problem  # the one that `best`'s bound and multipliers are for
