"""Moving one part's stock between the sites of a network, which single units cannot do."""

import numpy as np

from rbs._kernel import Floats, Ints, kernel
from rbs.analytic.model import owners
from rbs.analytic.pipelines import steady_state
from rbs.site.arrays import starts, totals
from rbs.sparing.costs import Costs
from rbs.sparing.lagrangian.forest import Forest
from rbs.sparing.lagrangian.supply_trees import best_levels
from rbs.sparing.marginal.evaluator import Evaluator, reset, restock
from rbs.sparing.marginal.exposure import exposure
from rbs.sparing.marginal.moves import move

_REACH = 2  # units, and more for a long pipeline


def rebalance(evaluator: Evaluator, costs: Costs, multipliers: Floats, forest: Forest) -> None:
    """Gives each part its best nearby levels at these multipliers, if the exact model agrees that they are better."""
    model = evaluator.model
    children, parent = model.children, owners(model.children.start)
    state, stock = steady_state(model, evaluator.stock), evaluator.stock
    passed_on, reach = 1 - state.fill_rate, _REACH + np.sqrt(state.variance).astype(np.int64) // 3
    near = costs._replace(low=np.maximum(stock - reach, costs.low), high=np.minimum(stock + reach, costs.high))
    by_link = (exposure(model, multipliers, passed_on) * passed_on)[parent] * children.share
    worth = totals(children.pool, by_link * (model.supplier[parent] != children.pool), len(passed_on))
    wanted = best_levels(model, near, forest, forest.tops, multipliers, evaluator.stock, worth)[1]
    moved = np.flatnonzero(wanted != evaluator.stock)
    moved = moved[np.argsort(forest.root[moved], kind="stable")]
    start = np.unique(starts(forest.root[moved], len(wanted)))
    _keep_gains(evaluator, costs, multipliers, start, moved, (wanted - evaluator.stock)[moved])
    reset(evaluator, evaluator.stock)


@kernel
def _keep_gains(evaluator: Evaluator, costs: Costs, multipliers: Floats, start: Ints, pools: Ints, units: Ints) -> None:
    for part in range(len(start) - 1):
        total = 0.0
        for at in range(start[part], start[part + 1]):
            total += move(evaluator, costs, multipliers, pools[at], units[at])
        for at in range(start[part], start[part + 1] if total >= 0 else 0):
            restock(evaluator, pools[at], -units[at])
