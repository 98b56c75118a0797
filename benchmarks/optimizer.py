"""The optimiser against its peers. Takes about ten minutes, most of it in HiGHS."""

import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import rbs
from benchmarks import milp, navarm_style
from benchmarks.common import print_machine, print_table, timed
from benchmarks.scaling import grown
from rbs.analytic.backorders import backorder_moments
from rbs.site.synthetic import carrier, generate, network

FORMULAS = ("arrows", "sherbrooke")
TABLES = ("candidates", "fleets", "sites")


def print_gaps(name: str, plans: list[rbs.Plan]) -> None:
    gaps = np.sort([plan.gap for plan in plans])
    worst = ", ".join(f"{gap:.2%}" for gap in gaps[-4:])
    print(f"{name}: {len(gaps)} cases, median gap {np.median(gaps):.2%}, worst {worst}\n", flush=True)


def kernel() -> None:
    random, rows = np.random.RandomState(0), []
    mean = random.lognormal(0, 1.5, 500_000)
    stock = np.rint(mean + random.uniform(0, 3, len(mean)) * np.sqrt(mean)).astype(np.int64)
    peers = {
        "Poisson": (1, lambda: mean * stats.poisson.sf(stock - 1, mean) - stock * stats.poisson.sf(stock, mean)),
        "Negative binomial, VMR 2": (
            2,
            lambda: mean * stats.nbinom.sf(stock - 1, mean + 1, 0.5) - stock * stats.nbinom.sf(stock, mean, 0.5),
        ),
    }
    for name, (vmr, peer) in peers.items():
        ours, seconds = timed(lambda vmr=vmr: backorder_moments(stock, mean, vmr * mean).ebo, 3)
        theirs, peer_seconds = timed(peer, 3)
        rows.append([name, f"{peer_seconds / seconds:.1f}×", f"{np.abs(ours / theirs - 1).max():.0e}"])
    print_table(["EBO kernel", "Speed against SciPy", "Largest relative difference"], rows)


def one_indenture() -> None:
    rows = []
    for seed in range(3):
        tables = carrier(seed)
        site = rbs.Site.from_frames(*tables)
        for formula in FORMULAS:
            plan, seconds = timed(lambda site=site, formula=formula: rbs.optimize(site, availability=formula), 3)
            best = milp.solve(*tables, formula)
            over = [f"{cost / best.cost - 1:+.3%}" for cost in (plan.arrows_cost, plan.cost, plan.lower_bound)]
            times = [f"{seconds:.2f} s", f"{best.seconds:.1f} s", f"{best.seconds / seconds:.0f}×"]
            rows.append([f"seed {seed}, `{formula}`", *over, *times])
    print_table(["Carrier", "`arrows` method", "`joint`", "Lower bound", "rbs", "HiGHS", "Speed"], rows)


def several_indentures() -> None:
    rows = []
    shapes = ((400, 4, 3, 0.1), (6000, 6, 4, 0.1), (6000, 6, 2, 0.4), (50_000, 20, 5, 0.1), (10_000, 100, 2, 0.1))
    for size, fleets, levels, common in shapes:
        site = rbs.Site.from_frames(*generate(size, fleets=fleets, levels=levels, common=common, seed=1))
        for formula in FORMULAS:
            plan, seconds = timed(lambda site=site, formula=formula: rbs.optimize(site, availability=formula), 2)
            peer, peer_seconds = timed(lambda site=site, formula=formula: navarm_style.cost(site, formula))
            savings = [f"{1 - plan.cost / cost:.2%}" for cost in (plan.arrows_cost, peer)]
            name = f"{size:,} rows, {fleets} fleets, {levels} levels, {common:.0%} common, `{formula}`"
            speed = f"{peer_seconds / seconds:.1f}×" if peer_seconds > 0.05 * seconds else "under 0.05×"
            rows.append([name, *savings, f"{plan.gap:.2%}", f"{seconds:.2f} s", speed])
    print_table(["Site", "Saving on `arrows`", "On NAVARM style", "Proven gap", "rbs", "Speed against it"], rows)
    sites = [rbs.Site.from_frames(*generate(400, fleets=4, levels=3, seed=seed)) for seed in range(16)]
    print_gaps("400 rows, 3 levels", [rbs.optimize(site, availability=one) for site in sites for one in FORMULAS])


def formulas() -> None:
    """Against `arrows`, on the examples and then on two fleets that grow with their flying."""
    sites = {name: rbs.example_site(name) for name in ("carrier", "air_station", "network")}
    sites |= {f"300 rows, fleets of {size:,}": grown(size) for size in (1000, 10_000, 100_000)}
    rows = []
    for name, site in sites.items():
        solvers = [partial(rbs.optimize, site, availability=formula) for formula in ("arrows", "flying", "installed")]
        usual, *others = (timed(solve, 1 if "100,000" in name else 3)[1] for solve in solvers)
        tracemalloc.start()
        solvers[-1]()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append(
            [name, f"{usual:.2f} s", *(f"{seconds / usual:.1f}×" for seconds in others), f"{peak / 1e6:.0f} MB"]
        )
    print_table(["Site", "`arrows`", "Time of `flying`", "Of `installed`", "Its peak memory"], rows)


def networks() -> None:
    folder = Path(__file__).parent.parent / "tests" / "cases" / "network_gap"
    sites = {"The test case `network_gap`": rbs.read_site(*(folder / f"{name}.csv" for name in TABLES))}
    shapes = ((1200, 4, 1, 1), (40, 3, 1, 0), (1200, 5, 3, 0), (1200, 4, 3, 1), (60, 4, 2, 1), (200, 4, 2, 1))
    for rows, bases, levels, hubs in shapes:
        name = f"{rows:,} rows, {levels} level{'s' * (levels > 1)}, {bases} bases{' and a hub' * hubs}"
        sites[name] = rbs.Site.from_frames(*network(rows, bases=bases, levels=levels, hubs=hubs))
    sites["The example: 2 levels, 4 bases and a hub"] = rbs.example_site("network")
    plans = {name: timed(partial(rbs.optimize, site), 2) for name, site in sites.items()}
    table = [
        [name, f"{1 - plan.cost / plan.arrows_cost:.1%}", f"{plan.gap:.2%}", f"{seconds:.1f} s"]
        for name, (plan, seconds) in plans.items()
    ]
    print_table(["Network", "Saving on `arrows`", "Proven gap", "rbs"], table)
    small = [
        network(rows, hubs=1, levels=2 + seed % 2, seed=seed) for rows in (30, 100, 200, 400) for seed in (1, 2, 3)
    ]
    print_gaps("30 to 400 rows with SRAs and a hub", [rbs.optimize(rbs.Site.from_frames(*one)) for one in small])


if __name__ == "__main__":
    print_machine()
    for table in (kernel, one_indenture, several_indentures, networks, formulas):
        table()
