"""What a stock list costs and what it gives."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints
from rbs.analytic.model import Model, Pipelines
from rbs.analytic.pipelines import SteadyState, goal_loss, steady_state, with_unlimited_stock
from rbs.analytic.readiness import Availability, Readiness
from rbs.analytic.slots import wra_slots
from rbs.site.arrays import ratio, totals, value_of
from rbs.site.data import SiteData, fleet_labels
from rbs.site.schema import MOST_STOCK
from rbs.site.site import Site, SiteResult, data_of
from rbs.site.stock import StockLike, find_stock, stock_series
from rbs.tables.problems import Findings, Problem, listed
from rbs.tables.source import PathLike

DEGRADERS_PER_FLEET = 25
# The standard deviation of 90-day Ao for one aircraft: a rule of thumb from carrier simulations.
PERIOD_SPREAD = 0.16
_NOTABLE_MISS = 0.01
_Z_90 = 1.6448536269514722  # a band from the 5th to the 95th percentile


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation(SiteResult):
    """A stock list with its cost, each fleet's Ao and each part's backorders."""

    cost: float
    lower_bound: float | None = None
    range: int
    depth: int
    gross_effectiveness: float
    net_effectiveness: float
    stock: "pd.Series[int]"
    fleets: pd.DataFrame
    parts: pd.DataFrame
    degraders: pd.DataFrame


def evaluate(
    site: Site | PathLike,
    stock: "StockLike | None" = None,
    *,
    availability: Availability = "arrows",
    awp_weight: float = 1.0,
    model: Pipelines = "vari-metric",
) -> Evaluation:
    """Score a stock list: a Series or dict by NIIN, a table or a file. By default, the ALLOWANCE column.

    `availability` is the formula for Ao. Under "flying", down aircraft stand and the others make up
    their hours as far as MAX_HOURS allows. Under the rest, parts go on failing on down aircraft:
    "installed" is exact for that, "arrows" is the Navy's approximation, and "sherbrooke" the textbook's.
    """
    data = data_of(site)
    readiness = Readiness(data.arrays, availability, awp_weight, model)
    found = find_stock(data, stock)
    options = {"stock": found.origin, "availability": availability, "awp_weight": awp_weight, "model": model}
    fields = assess(data, readiness, found.units)
    run = data.run("evaluate", options, found.findings, flying_caution(fields["fleets"], availability))
    return Evaluation(run=run, **fields)


def assess(site: SiteData, readiness: Readiness, stock: Ints) -> dict[str, Any]:
    """The fields of an `Evaluation`."""
    model, rate = readiness.at(stock)
    state = steady_state(model, stock)
    slots = wra_slots(site.arrays)
    pool, demand = slots.pool, slots.demands_per_day
    filled, carried = demand * state.fill_rate[pool], demand * (stock[pool] > 0)

    fleets = _fleets(site, readiness, stock)
    by_fleet = [totals(slots.fleet, values, len(fleets)) for values in (filled, demand, carried)]
    fleets["gross_effectiveness"] = ratio(by_fleet[0], by_fleet[1])
    fleets["net_effectiveness"] = ratio(by_fleet[0], by_fleet[2])
    if readiness.goals.is_fill.any():
        fleets["fill_goal"] = site.arrays.fleets.fill_goal
        fleets["meets_goal"] &= ~(fleets["gross_effectiveness"] < fleets["fill_goal"])
    fleets["ao_flying"], fleets["max_hours"] = readiness.under("flying").ao(stock), site.arrays.fleets.max_hours
    return {
        "cost": value_of(site.arrays.pools.price, stock),
        "range": int(np.count_nonzero(stock)),
        "depth": int(stock.sum()),
        "gross_effectiveness": float(ratio(filled.sum(), demand.sum())),
        "net_effectiveness": float(ratio(filled.sum(), carried.sum())),
        "stock": stock_series(site, stock),
        "fleets": fleets,
        "parts": _parts(site, model, state, stock, rate),
        "degraders": _degraders(site, model, state, stock, rate),
        "_site": site,
    }


def flying_caution(fleets: pd.DataFrame, availability: Availability) -> Findings:
    """The other formulas let holes pile up on aircraft that are already down, which a flying squadron cannot do."""
    short = fleets[fleets["ao_flying"] < fleets["goal"] - _NOTABLE_MISS]
    if availability == "flying" or short.empty:
        return Findings()
    names = [
        f"{name} {ao:.1%} for {goal:.1%}"
        for name, ao, goal in zip(fleet_labels(short), short["ao_flying"], short["goal"])
    ]
    message = f"If only up aircraft fly, this stock misses the goal: {', '.join(listed(names, 9))}"
    return Findings(warnings=[Problem(message, "If that is how you operate, use --availability flying.")])


def _fleets(site: SiteData, readiness: Readiness, stock: Ints) -> pd.DataFrame:
    fleets, ao = site.arrays.fleets, readiness.ao(stock)
    # A lognormal with mean Ao and the rule-of-thumb standard deviation.
    sigma = np.sqrt(np.log1p(PERIOD_SPREAD**2 / fleets.aircraft / np.maximum(ao, 1e-9) ** 2))
    median = ao * np.exp(-(sigma**2) / 2)
    return pd.DataFrame(
        {
            **site.fleet_columns(),
            "aircraft": fleets.aircraft,
            "goal": fleets.goal,
            "ao": ao,
            "meets_goal": ~(ao < fleets.goal),
            "ao_90_day_low": median * np.exp(-_Z_90 * sigma),
            "ao_90_day_high": np.minimum(median * np.exp(_Z_90 * sigma), 1),
            "ao_ceiling": readiness.ao(np.full(len(stock), MOST_STOCK)),
        }
    )


def _parts(site: SiteData, model: Model, state: SteadyState, stock: Ints, rate: Floats) -> pd.DataFrame:
    _, pools, rows = site.arrays
    demand = totals(rows.pool, rate * rows.demands_per_day, len(stock))
    level = np.zeros(len(stock), dtype=np.int64)
    np.bitwise_or.at(level, rows.pool, rows.is_wra + 2 * rows.is_inside)
    # A supplier's pool has the indenture of the pools that order from it.
    by_part = pd.Series(level).groupby(site.niins).transform("max").to_numpy()
    level, types = np.where(level == 0, by_part, level), site.fleets.text["TMS"]
    users: list[dict[str, None]] = [{} for _ in site.niins]
    for pool, fleet in zip(rows.pool.tolist(), rows.fleet.tolist()):
        users[pool][types[fleet]] = None
    table = pd.DataFrame(
        {
            **site.pool_columns(np.arange(len(stock))),
            "indenture": np.array(["", "WRA", "SRA", "WRA and SRA"], dtype=object)[level],
            "fleets": [", ".join(names) for names in users],
            "stock": stock,
            "price": pools.price,
            "extended_cost": pools.price * stock,
            "demands_per_day": demand,
            "raw_pipeline": model.raw_mean,
            "pipeline": state.mean,
            "pipeline_variance": state.variance,
            "ebo": state.ebo,
            "vbo": state.vbo,
            "fill_rate": state.fill_rate,
            "wait_days": np.nan_to_num(ratio(state.ebo, demand)),
        }
    )
    return table.iloc[site.listing].reset_index(drop=True)


def _degraders(site: SiteData, model: Model, state: SteadyState, stock: Ints, rate: Floats) -> pd.DataFrame:
    """For each fleet, the WRAs whose backorders cost it the most Ao."""
    aircraft = site.arrays.fleets.aircraft
    slots, size = wra_slots(site.arrays, rate), len(stock)
    pairs, pair = np.unique(slots.fleet * size + slots.pool, return_inverse=True)
    fleet, pool = pairs // size, pairs % size
    is_ao = model.terms.goal < len(aircraft)
    waiting = totals(pair, (state.term_loss - with_unlimited_stock(model).term_loss)[is_ao], len(pairs))
    loss = goal_loss(model, state)[fleet]
    table = pd.DataFrame(
        {
            **site.fleet_columns(fleet),
            **site.pool_columns(pool),
            "ao_lost": np.exp(np.minimum(waiting - loss, 0)) - np.exp(-loss),
            "share_of_waiting": ratio(waiting, totals(fleet, waiting, len(aircraft))[fleet]),
            "ebo": totals(pair, slots.share, len(pairs)) * aircraft[fleet] * state.ebo[pool],
            "stock": stock[pool],
            "price": site.arrays.pools.price[pool],
            "pipeline": state.mean[pool],
            "share_awaiting_parts": 1 - ratio(model.raw_mean, state.mean)[pool],
        }
    )
    order = np.lexsort((-waiting, fleet))
    order = order[waiting[order] > 0]
    table = table.iloc[order]
    table.insert(list(table).index("niin"), "rank", table.groupby(fleet[order]).cumcount() + 1)
    return table[table["rank"] <= DEGRADERS_PER_FLEET].reset_index(drop=True)
