"""`optimize`, and the plan that it returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from rbs.analytic.evaluation import Evaluation, assess
from rbs.analytic.model import Availability, build_model
from rbs.site.site import Site, as_site
from rbs.sparing import joint
from rbs.sparing.arrows import fleet_by_fleet
from rbs.sparing.goals import loss_limits, require_met, require_reachable
from rbs.sparing.ledger import new_ledger
from rbs.sparing.market import build_market
from rbs.sparing.reasons import reasons
from rbs.sparing.shopping import shopping_list_and_curve
from rbs.tables.source import PathLike

Method: TypeAlias = Literal["joint", "arrows", "protection"]
DEFAULT_PROTECTION = 0.9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(Evaluation):
    """An optimised stock list, with the purchases that lead to it and the cost–Ao curve."""

    method: str
    shopping_list: pd.DataFrame
    curve: pd.DataFrame


def optimize(
    site: Site | PathLike,
    method: Method = "joint",
    *,
    protection: float | None = None,
    availability: Availability = "arrows",
    awp_weight: float = 1.0,
    fleet_order: Sequence[str] = (),
) -> Plan:
    """The cheapest stock that keeps every fleet at its Ao goal.

    `method` is "joint" (all fleets at once), "arrows" (one after another, those in `fleet_order`
    first) or "protection" (each part to the level `protection`, 0.9 by default, whatever the goals).
    Raises `InputError` if a goal cannot be reached.
    """
    site = as_site(site)
    protection = _protection_level(method, protection)
    order = list(dict.fromkeys([*map(site._find_fleet, fleet_order), *range(len(site._fleet_names))]))
    model = build_model(site._arrays, availability, awp_weight)
    market = build_market(site._arrays, model, protection)
    limit = loss_limits(site._arrays.fleets.goal)
    ledger = new_ledger(model, len(limit), market.low)

    weight = site._arrays.fleets.aircraft.astype(np.float64)
    if method != "protection":
        require_reachable(site, model, market)
        prices = fleet_by_fleet(ledger, market, limit, order)
        require_met(site, ledger.loss)
        if method == "joint":
            weight = joint.improve(ledger, market, limit, prices)

    stock = ledger.stock.copy()
    fields = assess(site, model, stock)
    fields["parts"] = fields["parts"].join(reasons(site, ledger, limit, protection))
    shopping_list, curve = shopping_list_and_curve(site, ledger, market, stock, weight)
    options: dict[str, Any] = {"method": method, "availability": availability, "awp_weight": awp_weight}
    if protection is not None:
        options["protection"] = protection
    if fleet_order:
        options["fleet_order"] = [site._fleet_names[fleet] for fleet in order]
    return Plan(run=site._run("optimize", options), method=method, shopping_list=shopping_list, curve=curve, **fields)


def _protection_level(method: Method, level: float | None) -> float | None:
    if method not in get_args(Method):
        raise ValueError(f"method must be 'joint', 'arrows' or 'protection', not {method!r}")
    if method != "protection":
        if level is not None:
            raise ValueError("protection applies only to method='protection'")
        return None
    if level is None:
        return DEFAULT_PROTECTION
    if not 0 < level < 1:
        raise ValueError(f"protection must be between 0 and 1, not {level!r}")
    return level
