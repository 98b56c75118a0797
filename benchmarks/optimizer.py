"""The optimiser against its peers, and how it scales. Takes about ten minutes, most of it in HiGHS."""

import json
import os
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import rbs
from benchmarks import milp, navarm_style
from benchmarks.common import print_machine, print_table, timed
from rbs.analytic.backorders import backorder_moments
from rbs.site.synthetic import carrier, generate

FORMULAS = ("arrows", "sherbrooke")
CARRIER = Path(__file__).parent.parent / "candidate_files" / "carrier.xlsx"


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
    for size, fleets, levels, common in ((400, 4, 3, 0.1), (6000, 6, 4, 0.1), (6000, 6, 2, 0.4), (50_000, 20, 5, 0.1)):
        site = rbs.Site.from_frames(*generate(size, fleets=fleets, levels=levels, common=common, seed=1))
        for formula in FORMULAS:
            plan, seconds = timed(lambda site=site, formula=formula: rbs.optimize(site, availability=formula), 2)
            peer, peer_seconds = timed(lambda site=site, formula=formula: navarm_style.cost(site, formula))
            savings = [f"{1 - plan.cost / cost:.2%}" for cost in (plan.arrows_cost, peer)]
            name = f"{size:,} rows, {levels} levels, {common:.0%} common, `{formula}`"
            speed = f"{peer_seconds / seconds:.1f}×" if peer_seconds > 0.05 * seconds else "under 0.05×"
            rows.append([name, *savings, f"{plan.gap:.2%}", f"{seconds:.2f} s", speed])
    print_table(["Site", "Saving on `arrows`", "On NAVARM style", "Proven gap", "rbs", "Speed against it"], rows)


def formulas() -> None:
    """Against `arrows`, on the examples and then on two fleets that grow with their flying."""
    sites = {name: rbs.example_site(name) for name in ("carrier", "air_station", "network")}
    candidates, fleets = generate(300, fleets=2)
    for size in (1000, 10_000, 100_000):
        grown = fleets.assign(AIRCRAFT=size, FLIGHT_HOURS=fleets["FLIGHT_HOURS"] * size / fleets["AIRCRAFT"])
        sites[f"300 rows, fleets of {size:,}"] = rbs.Site.from_frames(candidates, grown)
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


def solve_alone(rows: int) -> None:
    """Run in a process of its own, so that the peak memory is this site's."""
    import resource

    rbs.optimize(rbs.example_site("air_station"))
    site = rbs.Site.from_frames(*generate(rows, fleets=20, levels=5))
    seconds = timed(lambda: rbs.optimize(site).cost, 2)[1]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps([seconds, peak / 1e9]))


def scale() -> None:
    commands = [[sys.executable, "-m", "benchmarks.optimizer", str(rows)] for rows in (50_000, 500_000)]
    (small, _), (large, peak) = (json.loads(subprocess.check_output(command)) for command in commands)
    rows = [
        ["Solving 50,000 rows, 5 levels, 20 fleets", f"{small:.1f} s"],
        ["Ten times the rows", f"{large / small:.1f}× the time, {peak:.1f} GB"],
    ]
    with tempfile.TemporaryDirectory() as folder:

        def command(*args: object, repeats: int) -> float:
            line, settings = [sys.executable, "-m", "rbs", *map(str, args)], os.environ | {"NUMBA_CACHE_DIR": folder}
            return timed(lambda: subprocess.run(line, env=settings, check=True, capture_output=True), repeats)[1]

        job = ("optimize", CARRIER, "-o", Path(folder, "avcal.xlsx"))
        rows.append(["Carrier, file to workbook, first run", f"{command(*job, repeats=1):.0f} s"])
        rows.append(["The same once compiled, whole process", f"{command(*job, repeats=5):.1f} s"])
        rows.append(["`rbs --help`", f"{command('--help', repeats=5):.2f} s"])
    print_table(["Task", "Measured"], rows)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        solve_alone(int(sys.argv[1]))
    else:
        print_machine()
        for table in (kernel, one_indenture, several_indentures, formulas, scale):
            table()
