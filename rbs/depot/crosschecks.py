"""Two views of a plan from outside: budgeting part by part, and a Monte Carlo of the discrete demands."""

from contextlib import closing

import numpy as np
from scipy import optimize, special

from rbs._kernel import Floats
from rbs.depot.allocation import Allocation
from rbs.depot.inputs import Depot
from rbs.depot.workload import Workload
from rbs.simulation.replications import Progress, replicate, require_affordable
from rbs.simulation.streams import new_streams

_DRAWS_PER_BATCH = 500_000


def budget_by_part(depot: Depot, load: Workload) -> float:
    """The least budget for the same confidence if no part could borrow from another, with no limit on hours.

    It is the maximum of the dual: at a weight w on ln(confidence), a part takes the z where w φ(z) / Φ(z) is its sd.
    """
    sd = depot.repair_cost * np.sqrt(load.variance)
    risky = sd > 1e-9 * sd.max(initial=0)
    expected = float(depot.repair_cost @ load.repairs)
    if not risky.any():
        return expected
    fits, unit = (depot.qpa[risky] > 0).astype(np.float64), float(sd.sum())
    sd, floor = sd[risky] / unit, -load.repairs[risky] / np.sqrt(load.variance[risky])
    grid = np.linspace(9, -9, 3601)
    log_hazard = -(grid**2) / 2 - np.log(2 * np.pi) / 2 - special.log_ndtr(grid)

    def loss(log_prices: Floats) -> tuple[float, Floats]:
        prices = np.exp(log_prices)
        z = np.maximum(np.interp(np.log(sd / (fits @ prices)), log_hazard, grid), floor)
        shortfall = np.log(depot.confidence) - special.log_ndtr(z) @ fits
        return -float(sd @ z + prices @ shortfall), -prices * shortfall

    start = np.log(np.maximum(sd @ fits, 1e-9) / -np.log(depot.confidence) / 3)
    best = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=[(-40, 40)] * len(start), tol=1e-13)
    return expected - unit * float(best.fun)


def simulated_confidence(
    depot: Depot, load: Workload, plan: Allocation, count: int, seed: int, threads: int | None
) -> tuple[Floats, Floats]:
    """The share of simulated periods in which each shop, and all of each fleet's shops, had enough."""
    require_affordable(count * len(depot.nsns))
    order = np.argsort(depot.shop, kind="stable")
    shops, starts = np.unique(depot.shop[order], return_index=True)
    mean = depot.keep_up.sum(axis=1)[order]
    excess = np.divide(depot.variance[order], mean, out=np.ones(len(mean)), where=mean > 0) - 1
    lumpy, batch, supports = excess > 1e-9, max(_DRAWS_PER_BATCH // len(mean), 1), depot.supports

    def run(index: int, _: Progress) -> tuple[Floats, Floats]:
        random, size = np.random.default_rng(new_streams(seed, index, 1)), min(batch, count - index * batch)
        rates = np.tile(mean, (size, 1))
        rates[:, lumpy] = random.gamma(mean[lumpy] / excess[lumpy], excess[lumpy], (size, lumpy.sum()))
        repairs, failed = (
            (load.catch_up[order] + random.poisson(rates)).clip(0),
            np.zeros((size, len(depot.hours)), bool),
        )
        for each, limit in ((depot.repair_cost, plan.dollars), (depot.repair_hours, depot.hours + plan.overtime)):
            failed[:, shops] |= np.add.reduceat(repairs * each[order], starts, axis=1) > limit[shops] * (1 + 1e-12)
        return (~failed).sum(axis=0), (failed @ supports.T == 0).sum(axis=0)

    with closing(replicate(run, -(-count // batch), threads)) as runs:
        by_shop, by_fleet = (np.sum(column, axis=0) / count for column in zip(*runs))
    return by_shop, by_fleet
