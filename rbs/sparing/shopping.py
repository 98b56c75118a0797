"""The shopping list that leads to a plan, and the cost–Ao curve through and past it."""

import math

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints
from rbs.site.site import Site
from rbs.sparing.ledger import Ledger, reset
from rbs.sparing.marginal import Receipts, Rule, buy
from rbs.sparing.market import Market

CURVE_POINTS = 300
_LEFT_PAST_PLAN = 0.1  # the curve ends when this share of each fleet's avoidable loss is left
_MOST_PAST_PLAN = 20_000  # units
_MOST_SPEND = 2.0  # times the plan's cost


def ao_column(fleet: str) -> str:
    return f"ao_{fleet}"


def shopping_list_and_curve(
    site: Site, ledger: Ledger, market: Market, stock: Ints, weight: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`weight` says how much each fleet's loss counts in a unit's benefit. Required units come first."""
    price = site._arrays.pools.price
    market = market._replace(owned=np.zeros_like(stock))
    reset(ledger, np.maximum(stock, site._arrays.pools.maximum))
    floor = ledger.loss.copy()
    reset(ledger, np.zeros_like(stock))
    empty = ledger.loss.copy()

    endless = Rule(weight, np.full(len(weight), -math.inf), False, math.inf)
    steps = [_buy_up_to(ledger, market._replace(high=level), endless) for level in (market.low, stock)]
    required, planned = len(steps[0].pool), int(stock.sum())
    cost = float(np.sum(price * stock))
    beyond = Rule(weight, floor + _LEFT_PAST_PLAN * (ledger.loss - floor), False, math.inf)
    # A protection level is a way to choose the plan, not a limit on what the curve may add.
    free = market._replace(high=np.where(market.low == market.high, market.high, site._arrays.pools.maximum))
    steps.append(_buy_up_to(ledger, free, beyond, min(2 * planned + 50, _MOST_PAST_PLAN + planned // 2)))

    pool = np.concatenate([step.pool for step in steps])
    spent = np.concatenate([[0], np.cumsum(price[pool])])
    loss = np.concatenate([[empty], *(step.loss for step in steps)])
    end = max(int(np.searchsorted(spent, _MOST_SPEND * cost)), planned + 10)
    return _shopping_list(site, pool[:planned], spent, loss, required), _curve(site, spent[: end + 1], loss, planned)


def _buy_up_to(ledger: Ledger, market: Market, rule: Rule, most: int | None = None) -> Receipts:
    pools = np.flatnonzero(ledger.stock < market.high)
    most = int((market.high - ledger.stock)[pools].sum()) if most is None else most
    receipts = Receipts(np.zeros(most, np.int64), np.zeros((most, len(rule.weight))))
    units = buy(ledger, market, rule, pools, receipts).units if most else 0
    reset(ledger, ledger.stock)
    if units:
        receipts.loss[units - 1] = ledger.loss
    return Receipts(receipts.pool[:units], receipts.loss[:units])


def _ao_columns(site: Site, loss: Floats) -> dict[str, Floats]:
    ao, aircraft = np.exp(-loss), site._arrays.fleets.aircraft
    by_fleet = {ao_column(name): ao[:, at] for at, name in enumerate(site._fleet_names)}
    return {"ao": (ao * aircraft).sum(axis=1) / aircraft.sum(), **by_fleet}


def _shopping_list(site: Site, pool: Ints, spent: Floats, loss: Floats, required: int) -> pd.DataFrame:
    """One line for each run of units of the same part."""
    ends = np.flatnonzero((np.diff(pool, append=-1) != 0) | (np.arange(len(pool)) == required - 1))
    units, pool = np.diff(ends, prepend=-1), pool[ends]
    return pd.DataFrame(
        {
            "step": np.arange(1, len(ends) + 1),
            "niin": np.array(site._niins, dtype=object)[pool],
            "units": units,
            "stock": pd.Series(units).groupby(pool).cumsum(),
            "required": ends < required,
            "cost": units * site._arrays.pools.price[pool],
            "cumulative_cost": spent[ends + 1],
            **_ao_columns(site, loss[ends + 1]),
        }
    )


def _curve(site: Site, spent: Floats, loss: Floats, planned: int) -> pd.DataFrame:
    points = np.arange(len(spent))
    if len(spent) > CURVE_POINTS:
        evenly = np.searchsorted(spent, np.linspace(0, spent[-1], CURVE_POINTS)).clip(max=len(spent) - 1)
        points = np.union1d(evenly, [planned])
    return pd.DataFrame({"cost": spent[points], "is_plan": points == planned, **_ao_columns(site, loss[points])})
