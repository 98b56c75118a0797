"""`optimize`, and the plan that it returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from rbs.analytic.evaluation import Evaluation, assess
from rbs.analytic.model import Availability, Pipelines, build_model
from rbs.site.site import Site, data_of
from rbs.site.stock import StockLike, StockList, find_stock, has_allowances
from rbs.sparing.choice import Choice, for_budget, for_goals
from rbs.sparing.goals import loss_limits
from rbs.sparing.market import build_market
from rbs.sparing.owned import changes
from rbs.sparing.reasons import reasons
from rbs.sparing.shopping import shopping_list_and_curve
from rbs.sparing.task import Task
from rbs.tables.problems import Findings, Problem
from rbs.tables.source import PathLike

Method: TypeAlias = Literal["joint", "arrows", "protection"]
DEFAULT_PROTECTION = 0.9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(Evaluation):
    """An optimised stock list, with its proof, the purchases that lead to it and the cost–Ao curve.

    A figure that does not apply to the options used is None.
    """

    method: str
    gap: float | None = None  # the most that any list could save, as a share of the cost
    arrows_cost: float | None = None
    joint_saving: float | None = None
    sites_alone_cost: float | None = None  # in a network, with no stock at the suppliers
    purchase_cost: float | None = None
    purchase_lower_bound: float | None = None
    surplus_value: float | None = None
    shopping_list: pd.DataFrame
    curve: pd.DataFrame
    changes: pd.DataFrame | None = None


def optimize(
    site: Site | PathLike,
    method: Method | None = None,
    *,
    protection: float | None = None,
    budget: float | None = None,
    owned: "StockLike | bool" = False,
    max_churn: float | None = None,
    availability: Availability = "arrows",
    awp_weight: float = 1.0,
    model: Pipelines = "vari-metric",
    fleet_order: Sequence[str] = (),
) -> Plan:
    """The cheapest stock that keeps every fleet at its Ao goal.

    `method` is "joint" (all fleets at once; the default), "arrows" (one after another, those in
    `fleet_order` first) or "protection" (each part to the level `protection`, 0.9 by default, whatever
    the goals). Giving `protection` implies that method. With `budget`, it finds the best readiness for
    that money instead.

    `owned` is today's stock, or True for the ALLOWANCE column. It counts as paid for, so the
    purchases are minimised, or held to the budget. With `max_churn`, the whole list is made as cheap
    as it can be while the value bought plus the value given up stays within that share of today's.

    Raises `InputError` if a goal cannot be reached.
    """
    data = data_of(site)
    method = method or ("joint" if protection is None else "protection")
    protection = protection / 100 if protection is not None and protection > 1 else protection
    _check_options(method, protection, budget, max_churn)
    protection = protection or (DEFAULT_PROTECTION if method == "protection" else None)
    fleet_order = fleet_order.split(",") if isinstance(fleet_order, str) and fleet_order else fleet_order
    order = list(dict.fromkeys([*map(data.find_fleet, fleet_order), *range(len(data.fleet_names))]))
    built = build_model(data.arrays, availability, awp_weight, model)
    market = build_market(data.arrays, built, protection)
    task = Task(built, market, data.arrays.pools.anchor, order, method == "joint")
    today: StockList | None = None
    if owned is not False or max_churn is not None:
        today = find_stock(data, None if isinstance(owned, bool) else owned, "owned")
    units = today.units if today else None

    if method == "protection":
        choice = Choice(market.low, data.arrays.fleets.aircraft.astype(np.float64))
    elif budget is not None:
        choice = for_budget(data, task, float(budget), units)
    else:
        choice = for_goals(data, task, units, max_churn)

    fields = assess(data, built, choice.stock) | choice.figures
    fields["fleets"]["cost_per_point"] = np.nan if choice.cost_per_point is None else choice.cost_per_point
    ledger = task.ledger(choice.stock)
    fields["parts"] = fields["parts"].join(reasons(data, ledger, loss_limits(data.arrays.fleets.goal), protection))
    fields["shopping_list"], fields["curve"] = shopping_list_and_curve(
        data, ledger, market, choice.stock, choice.weight
    )
    if today:
        fields["changes"] = table = changes(data, today.units, choice.stock)
        fields |= {name: float(table[name].sum()) for name in ("purchase_cost", "surplus_value")}

    options: dict[str, Any] = {"method": method, "availability": availability, "awp_weight": awp_weight, "model": model}
    options |= {"protection": protection, "budget": budget, "owned": today and today.origin, "max_churn": max_churn}
    options["fleet_order"] = [data.fleet_names[fleet] for fleet in order] if fleet_order else None
    findings = today.findings if today else Findings()
    if has_allowances(data) and not today:
        findings.notes.append("No effect: ALLOWANCE, unless it counts as owned (--owned; owned=True in Python).")
    if fleet_order and method == "protection":
        findings.warnings.append(Problem("The fleet order was not used, because protection levels ignore the fleets"))
    return Plan(run=data.run("optimize", options, findings), method=method, **fields)


def _check_options(method: Method, protection: float | None, budget: float | None, max_churn: float | None) -> None:
    if method not in get_args(Method):
        raise ValueError(f"method must be 'joint', 'arrows' or 'protection', not {method!r}")
    if protection is not None and (method != "protection" or not 0 < protection < 1):
        raise ValueError("protection must be between 0 and 1, and goes with no other method")
    if budget is not None and (method == "protection" or not 0 <= budget < math.inf):
        raise ValueError("budget must be 0 or more, and does not apply to method='protection'")
    if max_churn is not None and (method != "joint" or budget is not None or not max_churn >= 0):
        raise ValueError("max_churn must be 0 or more, and needs method='joint' and no budget")
