"""The verifier's demands per second against SimPy's, its memory, and whether the two agree."""

import tracemalloc

import numpy as np

import rbs
from benchmarks.common import print_machine, print_table, timed
from benchmarks.simpy_model import Model

DAYS, REPLICATIONS, BATCHES, BATCH_DAYS = 10_000, 30, 20, 400


def compare(name: str) -> list[str]:
    site = rbs.example_site(name)
    stock = rbs.optimize(site).stock
    rbs.verify(site, stock, days=1, replications=2)

    model = Model(site.candidates, site.fleets, stock.to_dict(), constant=False, seed=1)
    model.ao_over(200)
    model.demands = 0
    batches, seconds = timed(lambda: np.array([list(model.ao_over(BATCH_DAYS).values()) for _ in range(BATCHES)]))
    baseline = model.demands / seconds

    row = [name, f"{baseline:,.0f}"]
    for threads in (1, 2):
        result, seconds = timed(
            lambda threads=threads: rbs.verify(site, stock, days=DAYS, replications=REPLICATIONS, threads=threads), 3
        )
        row.append(f"{result.demands / seconds / baseline:.0f}×")
    error = np.hypot(batches.std(axis=0, ddof=1) / BATCHES**0.5, result.fleets["half_width"] / 2)
    gap = np.abs(batches.mean(axis=0) - result.fleets["simulated_ao"]) / error
    memory = [peak_memory(site, stock, days) for days in (DAYS, 30 * DAYS)]
    return [
        *row,
        f"{result.demands / 1e6:.0f} million in {seconds:.1f} s",
        f"{gap.max():.1f}",
        f"{memory[1] / memory[0]:.2f}×",
    ]


def peak_memory(site: rbs.Site, stock: object, days: int) -> int:
    tracemalloc.start()
    rbs.verify(site, stock, days=days, replications=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    print_machine()
    headers = ["Site", "SimPy, demands/s", "rbs, 1 thread", "rbs, 2 threads", "30 × 10,000 days"]
    headers += ["Largest Ao gap, standard errors", "Memory for 30× the days"]
    print_table(headers, [compare(name) for name in ("carrier", "air_station")])
