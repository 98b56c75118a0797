"""The standard excursions from a baseline deployment, after Patten's thesis."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from rbs._kernel import Floats, Ints
from rbs.analytic.model import with_goals
from rbs.analytic.readiness import Readiness
from rbs.simulation.deployment.scenario import Scenario
from rbs.simulation.replications import Tally
from rbs.site.data import SiteData
from rbs.sparing.costs import build_costs
from rbs.sparing.marginal.evaluator import new_evaluator
from rbs.sparing.marginal.exposure import pools_serving
from rbs.sparing.marginal.greedy import Criterion, buy, new_purchases

PEACETIME_FLYING = 0.59
EXTRA_DEPTH = 4466 / 3236 - 1


def standard_excursions(site: SiteData, readiness: Readiness, base: Scenario) -> dict[str, Scenario]:
    longer, lighter = {"days": 2 * base.days}, {"flying": PEACETIME_FLYING * base.flying}
    deeper = {"stock": _deepened(site, readiness, base.stock)}

    def shipping(dto: float, stock: float, variable: bool = True) -> dict[str, object]:
        return {"dto_days": dto, "stock_days": stock, "variable_shipping": variable}

    changes: dict[str, object] = {
        f"{2 * base.days} days": longer,
        f"{PEACETIME_FLYING:.0%} of the flying": lighter,
        "Priority shipping 9/27": shipping(9, 27, False),
        "Variable shipping 20/20": shipping(20, 20),
        "Variable shipping 9/27": shipping(9, 27),
        "Variable shipping 22/36": shipping(22, 36),
        "Priority repair": {"exrep_factor": 0.5},
        "Variable repair": {"variable_repair": True},
        "Cannibalization": {"cannibalize": True},
        f"{EXTRA_DEPTH:.0%} more units": deeper,
        "All but priority repair": {
            **longer,
            **lighter,
            **shipping(9, 27),
            **deeper,
            "variable_repair": True,
            "cannibalize": True,
        },
    }
    return {name: replace(base, **change) for name, change in changes.items()}  # type: ignore[arg-type]


def _deepened(site: SiteData, readiness: Readiness, stock: Ints) -> Ints:
    """The stock with the next best buys added."""
    costs, weight = build_costs(site.arrays, readiness.raw_pipeline), site.arrays.fleets.aircraft.astype(np.float64)
    model = with_goals(readiness.at(stock).model, np.arange(len(weight)))
    evaluator, units = new_evaluator(model, stock), max(round(EXTRA_DEPTH * int(stock.sum())), 1)
    log = new_purchases(np.ones_like(stock), units, len(weight))
    rule = Criterion(weight, np.full(len(weight), -math.inf), False, math.inf)
    buy(evaluator, costs, rule, pools_serving(model, costs, weight), log)
    return evaluator.stock


def excursion_table(ao: dict[str, Floats]) -> pd.DataFrame:
    """From each case's Ao by cruise, the baseline first. Differences are paired, cruise by cruise."""
    baseline, rows = next(iter(ao.values())), []
    for name, values in ao.items():
        own, paired = Tally.of(values), Tally.of(values - baseline)
        rows.append((name, *map(float, (own.mean, paired.mean, paired.half_width, own.sd))))
    table = pd.DataFrame(rows, columns=["case", "ao", "ao_change", "half_width", "sd"])
    return table.assign(sd_change=table["sd"] - table["sd"][0])
