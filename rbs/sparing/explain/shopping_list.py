"""The shopping list that leads to a plan, and the cost–Ao curve through and past it."""

import math

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints
from rbs.analytic.readiness import Readiness
from rbs.site.data import SiteData, ao_column
from rbs.sparing.costs import Costs, build_costs
from rbs.sparing.marginal.evaluator import Evaluator, new_evaluator, reset
from rbs.sparing.marginal.greedy import Criterion, Purchases, buy, new_purchases

CURVE_POINTS = 300
_LEFT_PAST_PLAN = 0.1  # the curve ends when this share of each fleet's avoidable loss is left
_TRUE_STEPS = 12
_MOST_LINES = 20_000
_MOST_SPEND = 2.0  # times the plan's cost


def shopping_list_and_curve(
    site: SiteData, readiness: Readiness, costs: Costs, stock: Ints, weight: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`weight` says how much each goal's loss counts in a unit's benefit. Required units come first."""
    price, evaluator = site.arrays.pools.price, new_evaluator(readiness.at(stock).model, stock)
    costs = costs._replace(owned=np.zeros_like(stock))
    # The protection method is a way to choose the plan, not a limit on what the curve may add.
    unruled = build_costs(site.arrays, readiness.raw_pipeline)
    reset(evaluator, unruled.high)
    floor = evaluator.loss.copy()
    reset(evaluator, np.zeros_like(stock))
    empty = evaluator.loss.copy()

    # Consumables can be stocked by the thousand. Buying them in lots keeps the list readable.
    lot = np.maximum(-(-stock // max(_MOST_LINES // max(int(np.count_nonzero(stock)), 1), 4)), 1)
    lot = lot if stock.sum() > _MOST_LINES else np.ones_like(stock)
    endless = Criterion(weight, np.full(len(weight), -math.inf), False, math.inf)
    steps = [_buy_up_to(evaluator, costs._replace(high=level), endless, lot) for level in (costs.low, stock)]
    required, planned = len(steps[0].pool), len(steps[0].pool) + len(steps[1].pool)
    beyond = Criterion(weight, floor + _LEFT_PAST_PLAN * (evaluator.loss - floor), False, math.inf)
    free = costs._replace(high=unruled.high)
    steps.append(_buy_up_to(evaluator, free, beyond, lot, min(2 * planned + 50, _MOST_LINES + planned // 2)))

    pool, units = (np.concatenate([getattr(step, name) for step in steps]) for name in ("pool", "units"))
    spent = np.concatenate([[0], np.cumsum(price[pool] * units)])
    loss = np.concatenate([[empty], *(step.loss for step in steps)])
    end = max(int(np.searchsorted(spent, _MOST_SPEND * spent[planned])), planned + 10)
    loss = loss[: end + 1, : len(site.fleet_names)]
    if readiness.has_feedback:
        loss = _true_losses(readiness, loss, pool, units, planned)
    shopping_list = _shopping_list(site, pool[:planned], units[:planned], spent, loss, required)
    return shopping_list, _curve(site, spent[: end + 1], loss, planned)


def _buy_up_to(
    evaluator: Evaluator, costs: Costs, criterion: Criterion, lot: Ints, most: int | None = None
) -> Purchases:
    pools = np.flatnonzero(evaluator.stock < costs.high)
    most = int((-((evaluator.stock - costs.high) // lot))[pools].sum()) if most is None else most
    log = new_purchases(lot, most, len(criterion.weight))
    count = buy(evaluator, costs, criterion, pools, log).purchases if most else 0
    reset(evaluator, evaluator.stock)
    if count:
        log.loss[count - 1] = evaluator.loss
    return Purchases(lot, log.pool[:count], log.units[:count], log.loss[:count])


def _true_losses(readiness: Readiness, held: Floats, pool: Ints, units: Ints, planned: int) -> Floats:
    """The formula is worked out afresh at some steps, and the held model's losses interpolate between them."""
    height = np.log1p(held - held.min(axis=0)).sum(axis=1)
    steps = np.searchsorted(-height, np.linspace(-height[0], -height[-1], _TRUE_STEPS)).clip(max=len(held) - 1)
    steps = np.union1d(steps, [planned // 2, planned]) if len(held) > 3 * _TRUE_STEPS else np.arange(len(held))
    pools, fleets = len(readiness.raw_pipeline), held.shape[1]
    stocks = (np.bincount(pool[:step], units[:step], pools).astype(np.int64) for step in steps)
    true = np.array([readiness.loss(stock, rough=step != planned)[:fleets] for step, stock in zip(steps, stocks)])
    loss = np.column_stack([np.interp(-held[:, at], -held[steps, at], true[:, at]) for at in range(fleets)])
    loss[steps] = true
    return loss


def _ao_columns(site: SiteData, loss: Floats) -> dict[str, Floats]:
    ao, aircraft = np.exp(-loss), site.arrays.fleets.aircraft
    by_fleet = {ao_column(name): ao[:, at] for at, name in enumerate(site.fleet_names)}
    return {"ao": (ao * aircraft).sum(axis=1) / aircraft.sum(), **by_fleet}


def _shopping_list(site: SiteData, pool: Ints, units: Ints, spent: Floats, loss: Floats, required: int) -> pd.DataFrame:
    """One line for each run of units of the same part."""
    ends = np.flatnonzero((np.diff(pool, append=-1) != 0) | (np.arange(len(pool)) == required - 1))
    units, pool = np.diff(np.cumsum(units)[ends], prepend=0), pool[ends]
    return pd.DataFrame(
        {
            "step": np.arange(1, len(ends) + 1),
            **site.pool_columns(pool),
            "units": units,
            "stock": pd.Series(units).groupby(pool).cumsum(),
            "required": ends < required,
            "cost": units * site.arrays.pools.price[pool],
            "cumulative_cost": spent[ends + 1],
            **_ao_columns(site, loss[ends + 1]),
        }
    )


def _curve(site: SiteData, spent: Floats, loss: Floats, planned: int) -> pd.DataFrame:
    points = np.arange(len(spent))
    if len(spent) > CURVE_POINTS:
        evenly = np.searchsorted(spent, np.linspace(0, spent[-1], CURVE_POINTS)).clip(max=len(spent) - 1)
        points = np.union1d(evenly, [planned])
    return pd.DataFrame({"cost": spent[points], "is_plan": points == planned, **_ao_columns(site, loss[points])})
