"""One optimisation task, and solving it for a set of limits."""

from collections.abc import Sequence
from dataclasses import dataclass

from rbs._kernel import Floats, Ints
from rbs.analytic.model import Model
from rbs.analytic.pipelines import fleet_loss, steady_state
from rbs.sparing.arrows import fleet_by_fleet
from rbs.sparing.joint import JointSearch
from rbs.sparing.ledger import Ledger, new_ledger
from rbs.sparing.market import Market


@dataclass(frozen=True)
class Solution:
    stock: Ints  # by the task's method
    arrows: Ints
    search: JointSearch  # with the joint stock, the fleet prices and the bound


@dataclass(frozen=True)
class Task:
    model: Model
    market: Market
    anchor: Ints
    order: Sequence[int]  # of the fleets, for the ARROWs method
    joint: bool

    def ledger(self, stock: Ints) -> Ledger:
        return new_ledger(self.model, len(self.order), stock)

    def loss(self, stock: Ints) -> Floats:
        return fleet_loss(self.model, steady_state(self.model, stock), len(self.order))

    def solve(self, limit: Floats, *, thorough: bool = True) -> Solution | None:
        """None if the limits are too near what unlimited stock gives.

        The ARROWs stock is the joint search's start, so that joint never costs more. A thorough
        ARROWs task runs that search too, for its bound.
        """
        ledger = self.ledger(self.market.low)
        prices = fleet_by_fleet(ledger, self.market, limit, self.order)
        if (ledger.loss > limit).any():
            return None
        arrows = ledger.stock.copy()
        search = JointSearch(ledger, self.market, limit, prices, self.anchor)
        if self.joint or thorough:
            search.run(thorough=thorough)
        return Solution(search.stock if self.joint else arrows, arrows, search)
