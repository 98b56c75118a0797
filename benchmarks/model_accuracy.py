"""Analytic less simulated Ao for each formula, under the rule that it assumes and at its own optimised stock.

Takes about a quarter of an hour.
"""

import sys
from collections.abc import Iterator

import pandas as pd

import rbs
from benchmarks.common import print_table
from benchmarks.network_accuracy import SHAPES
from rbs.site.synthetic import generate, level_weights, network

FORMULAS = ("flying", "installed", "arrows", "sherbrooke")
HALF_WIDTH = 0.002


def sites(wra_rows: int, count: int) -> Iterator[rbs.Site]:
    """Nine fleets each, at 1 to 5 levels. They all fly the carrier's programme and make its total demand."""
    for levels in range(1, 6):
        for seed in range(10 * levels, 10 * levels + count):
            yield rbs.Site.from_frames(
                *generate(round(wra_rows * level_weights(levels).sum()), levels=levels, seed=seed)
            )


def networks() -> Iterator[rbs.Site]:
    for rows in (1200, 300):
        for shape in SHAPES.values():
            yield rbs.Site.from_frames(*network(rows, **shape))


def errors(site: rbs.Site, availability: str) -> "pd.Series[float]":
    """In points, by fleet."""
    return 100 * rbs.verify(site, availability=availability, half_width=HALF_WIDTH, trace_days=0).fleets["difference"]


if __name__ == "__main__":
    kinds = {"Carrier-like": list(sites(5500, 2)), "Concentrated": list(sites(500, 1)), "Networks": list(networks())}
    rows = []
    for availability in FORMULAS:
        for kind, members in kinds.items():
            points = pd.concat([errors(site, availability) for site in members])
            spread = [f"{points.mean():+.2f}", f"{points.min():+.2f} to {points.max():+.2f}"]
            within = [(points.abs() <= most).sum() for most in (0.5, 1)]
            rows.append([f"`{availability}`", kind, len(points), *spread, *within])
            print(*rows[-1], file=sys.stderr)
    print_table(["Formula", "Sites", "Fleets", "Mean", "Range", "Within 0.5", "Within 1"], rows)
