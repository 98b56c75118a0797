"""How the time of `optimize` grows with ten times the fleets, rows, sites and pipeline."""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

import rbs
from benchmarks.common import print_machine, print_table, timed
from rbs.site.synthetic import generate, network


def sharing(fleets: int) -> rbs.Site:
    """Eight parts, each on every fleet."""
    random, names = np.random.RandomState(0), [f"F{at}" for at in range(fleets)]
    price, rate = random.lognormal(9, 1, 8).round(), random.lognormal(-1, 0.6, 8)
    parts = pd.DataFrame({"NIIN": [f"P{at}" for at in range(8)], "PRICE": price, "MRF": 0.3 * rate, "RPF": 0.7 * rate})
    table = pd.DataFrame({"TMS": names, "AIRCRAFT": random.randint(4, 20, fleets), "MTTR": 2})
    table["AO_GOAL"] = random.uniform(0.8, 0.95, fleets).round(2)
    table["FLIGHT_HOURS"] = table["AIRCRAFT"] * random.randint(80, 140, fleets)
    return rbs.Site.from_frames(pd.concat(parts.assign(TMS=name, TAT=8) for name in names), table)


def grown(aircraft: int, levels: int = 1) -> rbs.Site:
    """Two fleets whose flying, and so whose pipelines, grow with them."""
    candidates, fleets = generate(300, fleets=2, levels=levels)
    hours = fleets["FLIGHT_HOURS"] * aircraft / fleets["AIRCRAFT"]
    return rbs.Site.from_frames(candidates, fleets.assign(AIRCRAFT=aircraft, FLIGHT_HOURS=hours))


def generated(rows: int, fleets: int, levels: int) -> rbs.Site:
    return rbs.Site.from_frames(*generate(rows, fleets=fleets, levels=levels))


CASES: list[tuple[str, int, Callable[[int], rbs.Site]]] = [
    ("Fleets that share eight parts", 20, sharing),
    ("Fleets that share eight parts", 50, sharing),
    ("Fleets of 100 rows each", 20, lambda fleets: generated(100 * fleets, fleets, 2)),
    ("Rows, on 5 levels", 10_000, lambda rows: generated(rows, 20, 5)),
    ("Rows, on 5 levels", 50_000, lambda rows: generated(rows, 20, 5)),
    ("Bases, with 2 levels", 3, lambda bases: rbs.Site.from_frames(*network(300, bases=bases, levels=2))),
    ("Aircraft in a fleet, with 1 level", 1000, grown),
    ("Aircraft in a fleet, with 1 level", 10_000, grown),
    ("Aircraft in a fleet, with 3 levels", 100, lambda aircraft: grown(aircraft, 3)),
]

if __name__ == "__main__":
    print_machine()
    rows = []
    for name, size, build in CASES:
        small, large = build(size), build(10 * size)
        before = timed(lambda site=small: rbs.optimize(site), 3)[1]
        after = timed(lambda site=large: rbs.optimize(site), 1 if before > 1 else 2)[1]
        rows.append([name, f"{size:,}", f"{before:.2f} s", f"{after / before:.1f}×"])
    print_table(["What grows", "From", "Time", "Ten times as many"], rows)
    import resource  # Windows has none, and the optimizer's benchmark imports this file

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    print(f"Peak memory over all of them: {peak:.1f} GB")
