"""METRIC's and VARI-METRIC's error against the verifier, on networks at their optimised stock."""

import rbs
from benchmarks.common import print_table
from rbs.site.synthetic import network

SHAPES = {
    "5 bases, 1 level": {"bases": 5, "levels": 1},
    "5 bases, 3 levels": {"bases": 5, "levels": 3},
    "4 bases and a hub, 2 levels (the example)": {"hubs": 1},
}

if __name__ == "__main__":
    rows = []
    for name, shape in SHAPES.items():
        site = rbs.Site.from_frames(*network(1200, **shape))
        stock = rbs.optimize(site, availability="sherbrooke").stock
        simulated = rbs.verify(site, stock, availability="sherbrooke", half_width=0.001).fleets["simulated_ao"]
        rows.append([name])
        for model in ("metric", "vari-metric"):
            error = 100 * (rbs.evaluate(site, stock, availability="sherbrooke", model=model).fleets["ao"] - simulated)
            rows[-1].append(f"{error.mean():+.1f} ({error.min():+.1f} to {error.max():+.1f})")
    print_table(["Network", "METRIC", "VARI-METRIC"], rows)
