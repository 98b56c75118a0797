"""Analytic less simulated Ao, on generated sites of 1 to 5 levels at their optimised stock."""

import pandas as pd

import rbs
from benchmarks.common import print_table
from rbs.site.synthetic import generate, level_weights

# Nine fleets to a site. Both kinds fly the carrier's programme and make its total demand.
KINDS = {"Carrier-like: 5,500 WRA rows": (5500, 2), "Concentrated: 500 WRA rows": (500, 1)}
PAIRS = (("arrows", "installed", 3.0), ("sherbrooke", "constant", 1.5))


def differences(wra_rows: int, sites: int, availability: str) -> pd.DataFrame:
    tables = []
    for levels in range(1, 6):
        for seed in range(10 * levels, 10 * levels + sites):
            candidates, fleets = generate(round(wra_rows * level_weights(levels).sum()), levels=levels, seed=seed)
            result = rbs.verify(rbs.Site.from_frames(candidates, fleets), availability=availability, half_width=0.003)
            table = result.fleets.assign(levels=levels, points=100 * result.fleets["difference"])
            table["crowding"] = table["fleet"].map(busiest_pipeline(candidates, fleets)) / table["aircraft"]
            tables.append(table)
    return pd.concat(tables, ignore_index=True)


def busiest_pipeline(candidates: pd.DataFrame, fleets: pd.DataFrame) -> pd.Series:
    """Each fleet's largest raw WRA pipeline for one position on the aircraft."""
    rows = candidates[candidates["NHA"] == ""].merge(fleets, on="TMS")
    pipeline = (rows["RPF"] * rows["TAT"] + rows["MRF"] * rows["OST"]) * rows["FLIGHT_HOURS"] / 9000
    return pipeline.groupby(rows["TMS"]).max()


def summary(table: pd.DataFrame, target: float) -> list[str]:
    points = table["points"]
    within = f"{(points.abs() <= target).sum()} of {len(points)}"
    return [f"{points.mean():+.1f}", f"{points.min():+.1f} to {points.max():+.1f}", within]


if __name__ == "__main__":
    for kind, (wra_rows, sites) in KINDS.items():
        tables = [differences(wra_rows, sites, availability) for availability, _, _ in PAIRS]
        headers, rows = ["Levels"], [[levels] for levels in (1, 2, 3, 4, 5, "all")]
        for (availability, demand, target), table in zip(PAIRS, tables):
            headers += [f"`{availability}`, `{demand}`: mean", "Range", f"Within {target:g}"]
            for row, (_, group) in zip(rows, [*table.groupby("levels"), ("all", table)]):
                row += summary(group, target)
        print(kind, end="\n\n")
        print_table(headers, rows)
        for (availability, _, target), table in zip(PAIRS, tables):
            missed = table["points"].abs() > target
            if missed.any():
                crowding = [table["crowding"][which].median() for which in (missed, ~missed)]
                print(f"{availability} misses, with aircraft: {table['aircraft'][missed].tolist()}")
                print("Median busiest pipeline per aircraft: {:.2f} there, {:.2f} elsewhere\n".format(*crowding))
