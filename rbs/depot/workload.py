"""The repairs that a set of goals calls for, by part and by shop."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.analytic.backorders import backorder_moments
from rbs.depot.inputs import Depot
from rbs.site.arrays import totals


class Workload(NamedTuple):
    # by part
    catch_up: Floats  # to be repaired; it can be negative
    short: Floats  # carcasses
    repairs: Floats  # the mean of max(0, catch-up + keep-up)
    variance: Floats
    # by shop
    dollars: Floats
    dollars_sd: Floats
    hours: Floats
    hours_sd: Floats
    correlation: Floats


def workload(depot: Depot, down: Ints, *, buy_shortages: bool) -> Workload:
    """One part's surplus never pays for another's repairs, so a part in long supply is truncated at zero.

    What is left of its demand is then just the backorders of a pool that holds the surplus.
    """
    catch_up = depot.deficit - depot.qpa @ depot.by_fleet(down)
    short = (catch_up - depot.carcasses).clip(0)
    catch_up = catch_up - short * buy_shortages
    beyond = backorder_moments(np.rint(-catch_up).clip(0).astype(np.int64), depot.keep_up.sum(axis=1), depot.variance)
    repairs, cost, hours = catch_up.clip(0) + beyond.ebo, depot.repair_cost, depot.repair_hours

    def by_shop(values: Floats) -> Floats:
        return totals(depot.shop, values, len(depot.hours))

    dollars_sd, hours_sd = (np.sqrt(by_shop(each**2 * beyond.vbo)) for each in (cost, hours))
    correlation = by_shop(cost * hours * beyond.vbo) / np.maximum(dollars_sd * hours_sd, 1e-300)
    shops = by_shop(cost * repairs), dollars_sd, by_shop(hours * repairs), hours_sd, correlation.clip(0, 1)
    return Workload(catch_up, short, repairs, beyond.vbo, *shops)
