"""Seeded synthetic depots, shaped like the avionics example that RAND published."""

import numpy as np
import pandas as pd

ABOUT = (
    "Shaped like the example published for RAND's Closed-Loop Planning System: 70 avionics units on 9 test stands, "
    "supporting 316 F-16, 338 F-15 C/D and 173 F-15 E aircraft."
)
_FLEETS = {"F-16": 316, "F-15C/D": 338, "F-15E": 173}
_GROUPS = {"First conflict": 0.0, "Second conflict": 0.05, "Not deploying": 0.15}
_HOURS_PER_AIRCRAFT = 280


def depot(parts: int = 70, shops: int = 9, seed: int = 0) -> dict[str, pd.DataFrame]:
    random = np.random.RandomState(seed)
    units = _units()
    # Three parts in seven are the F-16's, on shops of their own. Of the F-15's, 23 in 40 are common to both models.
    index, falcon_parts, falcon_shops = np.arange(parts), parts * 3 // 7, shops * 4 // 9
    eagle = (index - falcon_parts) / (parts - falcon_parts)
    fits = np.column_stack([eagle < 0, (eagle >= 0) & (eagle < 32 / 40), (eagle >= 9 / 40)])
    shop = np.where(eagle < 0, index % falcon_shops, falcon_shops + index % (shops - falcon_shops))
    cost = random.lognormal(np.log(11_500), 0.55, parts).round(-1)
    table = pd.DataFrame(
        {"NSN": [f"SYN{at + 1:06d}" for at in index], "QPA": random.choice([1, 1, 1, 2], parts)}
    ).assign(
        REMOVALS=random.lognormal(np.log(0.13), 0.6, parts).round(3),
        NRTS=random.uniform(0.3, 0.8, parts).round(2),
        CONDEMNED=random.choice([0, 0, 0.01, 0.02], parts),
        VMR=random.uniform(1.2, 3, parts).round(1),
        SHOP=[f"Stand {at + 1}" for at in shop],
        REPAIR_COST=cost,
        REPAIR_HOURS=(cost / 700 * random.lognormal(0, 0.35, parts)).round(1),
        PRICE=(cost * random.uniform(6, 12, parts)).round(-2),
        OTHER_DEMAND=random.poisson(3, parts),
    )
    part, fleet = np.nonzero(fits)
    rows = table.iloc[part].reset_index(drop=True)
    rows.insert(1, "MDS", np.array(list(_FLEETS))[fleet])
    cycles = rows["MDS"].map(_FLEETS) * _HOURS_PER_AIRCRAFT * rows["QPA"] / 100
    demand = rows["NRTS"] * rows["REMOVALS"] * cycles + rows["OTHER_DEMAND"]

    bases = rows[["NSN", "MDS"]].merge(units[["BASE", "MDS"]].drop_duplicates())[["BASE", "NSN", "MDS"]]
    level, kit = random.poisson(3, len(bases)), random.poisson(3, len(bases))
    bases = bases.assign(
        LEVEL=level, KIT=kit, HOLES=random.poisson(1.2, len(bases)), SERVICEABLE=random.binomial(level + kit, 0.35)
    )
    stores = table[["NSN"]].assign(SERVICEABLE=random.poisson(2, parts), CARCASSES=random.poisson(17, parts))

    hours = (demand * rows["REPAIR_HOURS"]).groupby(rows["SHOP"], sort=False).sum()
    stands = pd.DataFrame(
        {"SHOP": hours.index, "HOURS": (hours * random.uniform(1.05, 1.35, shops)).round(-2).to_numpy()}
    )
    goals = [(mds, group, nmcs, 0.9, rank + 1) for mds in _FLEETS for rank, (group, nmcs) in enumerate(_GROUPS.items())]
    return {
        "Units": units,
        "Goals": pd.DataFrame(goals, columns=["MDS", "GROUP", "NMCS", "CONFIDENCE", "PRIORITY"]),
        "Parts": rows,
        "BaseAssets": bases,
        "DepotAssets": stores,
        "Shops": stands.assign(OVERTIME_HOURS=(0.25 * stands["HOURS"]).round(-2), OVERTIME_COST=60),
    }


def _units() -> pd.DataFrame:
    rows: list[tuple[str, str, str, int, int, str]] = []
    for mds, total in _FLEETS.items():
        for at, squadron in enumerate(np.array_split(np.arange(total), total // 21)):
            names = f"Squadron {len(rows) + 1}", f"Base {mds} {at // 3 + 1}"
            rows.append((*names, mds, len(squadron), len(squadron) * _HOURS_PER_AIRCRAFT, list(_GROUPS)[at % 3]))
    return pd.DataFrame(rows, columns=["UNIT", "BASE", "MDS", "AIRCRAFT", "FLYING_HOURS", "GROUP"])
