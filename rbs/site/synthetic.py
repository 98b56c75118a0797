"""Seeded synthetic sites of any size.

The deckload and the totals are those published for a carrier air wing in Patten's Naval
Postgraduate School thesis. Every individual part, rate and price is invented.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from rbs._kernel import Floats

Random = np.random.RandomState  # its streams are frozen, so a seed means the same in every NumPy


class Tables(NamedTuple):
    candidates: pd.DataFrame
    fleets: pd.DataFrame


# Type, aircraft, hours per 90 days, goal, and the family of sister types that share most parts.
DECKLOAD = (
    ("E2C2", 4, 1000, 0.60, 0),
    ("EA6B", 4, 900, 0.60, 1),
    ("ES3A", 2, 600, 0.56, 2),
    ("S3B", 8, 2100, 0.60, 2),
    ("F14B", 12, 2700, 0.56, 3),
    ("RF14B", 8, 1800, 0.56, 3),
    ("FA18C", 36, 7500, 0.64, 4),
    ("HH60H", 2, 600, 0.66, 5),
    ("SH60F", 3, 900, 0.66, 5),
)
WRAS, NEVER_FAIL, REPAIRABLE = 3519, 1576, 1322
DEMANDS_PER_FLIGHT_HOUR = 8393 / 18100
REPAIRED_ABOARD, MEAN_TAT_DAYS, OST_DAYS = 0.81, 4.4, 20

_CARRIER_ROWS_PER_FLEET = 620
_NOUNS: tuple[str, ...] = ("actuator", "amplifier", "antenna", "computer", "controller", "display", "generator", "gyro")
_NOUNS += ("indicator", "power supply", "pump", "receiver", "sensor", "transmitter", "valve")
_INNER_NOUNS = ("circuit card", "module", "motor", "regulator", "relay", "rotor")


def carrier(seed: int = 0) -> Tables:
    """A single-indenture carrier with the published counts of WRAs and demands."""
    random, fleets = Random(seed), _fleets(len(DECKLOAD), 1)
    return _finish(_wras(random, fleets, _fitted(random, fleets, WRAS)), fleets)


def generate(rows: int, *, fleets: int = 9, levels: int = 1, common: float = 0.1, seed: int = 0) -> Tables:
    """A site with about `rows` rows, where a share `common` of SRAs have more than one parent.

    Fleets repeat the deckload. Past a carrier's size they grow with the WRAs, so that the demand
    on each part stays about the same.
    """
    random = Random(seed)
    reach = np.cumsum(level_weights(levels))
    quotas = np.diff(np.rint(rows * reach / reach[-1]).astype(int), prepend=0)
    table = _fleets(fleets, max(1, quotas[0] / fleets / _CARRIER_ROWS_PER_FLEET))
    layers = [_wras(random, table, _fitted(random, table, quotas[0]).iloc[: quotas[0]])]
    for quota in quotas[1:]:
        if quota and (layers[-1]["RPF"] > 0).any():
            layers.append(_sras(random, layers[-1], quota, common))
    return _finish(pd.concat(layers, ignore_index=True), table)


class NetworkTables(NamedTuple):
    candidates: pd.DataFrame
    fleets: pd.DataFrame
    sites: pd.DataFrame


def network(
    rows: int, *, bases: int = 4, hubs: int = 0, fleets: int = 2, levels: int = 2, seed: int = 0
) -> NetworkTables:
    """A depot over bases that fly the same types. With `hubs`, every other base orders through one."""
    random = Random(seed)
    candidates, types = generate(rows, fleets=fleets, levels=levels, seed=seed)
    part = pd.factorize(candidates["NIIN"])[0]
    candidates["DEPOT_TAT"] = random.lognormal(np.log(40), 0.3, part.max() + 1).round()[part]
    tree = [("Depot", ""), *((f"Hub {hub + 1}", "Depot") for hub in range(hubs))]
    tree += [(f"Base {at + 1}", f"Hub {at // 2 % hubs + 1}" if hubs and at % 2 else "Depot") for at in range(bases)]
    based = []
    for name, supplier in tree[1 + hubs :]:
        size = int(random.choice([2, 3, 4]))
        own = types.assign(AIRCRAFT=size * types["AIRCRAFT"], FLIGHT_HOURS=size * types["FLIGHT_HOURS"] // 2)
        based.append(own.assign(SITE=name, AO_GOAL=0.8, OST=7 if supplier == "Depot" else 2))
    sites = pd.DataFrame(tree, columns=["SITE", "SUPPLIER"])
    sites["OST"] = np.where(sites["SITE"].str.startswith("Hub"), 7, np.nan)
    return NetworkTables(candidates, pd.concat(based, ignore_index=True)[["SITE", *types]], sites)


def level_weights(levels: int) -> Floats:
    """Rows at each level of indenture for each WRA row."""
    return np.power(0.75, np.arange(levels), dtype=np.float64)


def _fleets(count: int, scale: float) -> pd.DataFrame:
    rows = []
    for at in range(count):
        wing, (name, aircraft, hours, goal, family) = at // len(DECKLOAD), DECKLOAD[at % len(DECKLOAD)]
        name += f"-{wing + 1}" if wing else ""
        rows.append((name, round(aircraft * scale), round(hours * scale), 1.5, goal, OST_DAYS, family + 6 * wing))
    return pd.DataFrame(rows, columns=["TMS", "AIRCRAFT", "FLIGHT_HOURS", "MTTR", "AO_GOAL", "OST", "family"])


def _fitted(random: Random, fleets: pd.DataFrame, parts: int) -> pd.DataFrame:
    """Which fleets carry which parts. Most belong to one family; a few are fitted across families."""
    family = fleets["family"].to_numpy()
    home = random.randint(family.max() + 1, size=parts)
    other = np.where(random.rand(parts) < 0.12, random.randint(family.max() + 1, size=parts), home)
    on = ((family == home[:, None]) | (family == other[:, None])) & (random.rand(parts, len(family)) < 0.9)
    bare = np.flatnonzero(~on.any(axis=1))
    on[bare, np.searchsorted(family, home[bare])] = True
    part, fleet = np.nonzero(on)
    return pd.DataFrame({"fleet": fleet, "part": part})


def _wras(random: Random, fleets: pd.DataFrame, fitted: pd.DataFrame) -> pd.DataFrame:
    part, fleet = fitted["part"].to_numpy(), fitted["fleet"].to_numpy()
    parts = part.max() + 1
    place = random.permutation(parts) * WRAS / parts
    repairable, fails = (place < REPAIRABLE)[part], (place < WRAS - NEVER_FAIL)[part]
    qpa = random.choice([1, 2, 4], p=[0.8, 0.16, 0.04], size=parts)[part]
    aboard = np.where(repairable, random.beta(9, 1.2, parts)[part], 0)
    rate = np.where(fails, random.lognormal(0, 1.4, parts)[part] * random.lognormal(0, 0.25, len(part)), 0)
    cycles = fleets["FLIGHT_HOURS"].to_numpy()[fleet] * qpa / 100

    # Scale the parts that always go ashore to give the published share repaired aboard, then all to the total.
    demand = rate * cycles
    ashore = (demand * aboard).sum() / REPAIRED_ABOARD - demand[repairable].sum()
    if ashore > 0 and demand[~repairable].sum() > 0:
        rate[~repairable] *= ashore / demand[~repairable].sum()
    rate *= DEMANDS_PER_FLIGHT_HOUR * fleets["FLIGHT_HOURS"].sum() / (rate * cycles).sum()
    tat = random.lognormal(0, 0.5, parts)[part]
    tat *= MEAN_TAT_DAYS / np.average(tat, weights=rate * aboard * cycles)
    price = random.lognormal(np.log(np.where(place < REPAIRABLE, 28_000, 12_000)), 1.25)[part]
    return fitted.assign(
        parent=-1,
        QPA=qpa,
        MRF=_figures(rate * (1 - aboard)),
        RPF=_figures(rate * aboard),
        TAT=np.where(repairable, np.maximum(tat.round(1), 0.5), 0),
        PRICE=price.clip(200, 1_500_000).round(),
    )


def _sras(random: Random, above: pd.DataFrame, quota: int, common: float) -> pd.DataFrame:
    """Children for the parts that are repaired on site. One repair needs at most one of them."""
    parents = (
        above.assign(repairs=above["RPF"] * above["QPA"])
        .query("repairs > 0")
        .groupby(["part", "fleet"], as_index=False)
        .agg(repairs=("repairs", "sum"), QPA=("QPA", "sum"), PRICE=("PRICE", "first"))
        .rename(columns={"part": "parent"})
    )
    parent = random.choice(parents["parent"].unique(), size=quota)
    child = np.arange(quota)
    reused = random.rand(quota) < common
    reused[0] = False
    child[reused] = np.flatnonzero(~reused)[
        (random.rand(reused.sum()) * np.cumsum(~reused)[reused]).astype(int)  # any earlier part
    ]
    links = pd.DataFrame({"parent": parent, "child": child, "weight": random.lognormal(0, 1, quota)})
    rows = links.drop_duplicates(["parent", "child"]).merge(parents, on="parent").iloc[:quota]
    child = rows["child"].to_numpy()
    share = rows["weight"] / rows.groupby(["parent", "fleet"])["weight"].transform("sum")
    rate = (0.85 * share * rows["repairs"] / rows["QPA"]).to_numpy()
    aboard = np.where(random.rand(quota) < 0.6, random.beta(5, 2, quota), 0)[child]
    price = rows.groupby("child")["PRICE"].transform("min") * random.lognormal(np.log(0.13), 0.7, quota)[child]
    return pd.DataFrame(
        {
            "fleet": rows["fleet"],
            "part": above["part"].max() + 1 + child,
            "parent": rows["parent"],
            "QPA": rows["QPA"],
            "MRF": _figures(rate * (1 - aboard)),
            "RPF": _figures(rate * aboard),
            "TAT": np.where(aboard > 0, random.lognormal(np.log(4), 0.4, quota).round(1)[child], 0),
            "PRICE": price.clip(lower=20).round(),
        }
    )


def _figures(values: Floats) -> Floats:
    """Four significant figures, as a person would keep them."""
    return np.array([float(f"{value:.4g}") for value in values.tolist()])


def _finish(rows: pd.DataFrame, fleets: pd.DataFrame) -> Tables:
    rows = rows.sort_values("fleet", kind="stable", ignore_index=True)
    pairs = list(zip(rows["part"].tolist(), rows["parent"].tolist()))
    names = pd.DataFrame(
        {
            "TMS": fleets["TMS"].to_numpy()[rows["fleet"]],
            "NIIN": [f"SYN{part + 1:06d}" for part, _ in pairs],
            "NHA": [f"SYN{parent + 1:06d}" if parent >= 0 else "" for _, parent in pairs],
            "NOMENCLATURE": [
                f"Synthetic {_NOUNS[part % len(_NOUNS)] if parent < 0 else _INNER_NOUNS[part % len(_INNER_NOUNS)]}"
                for part, parent in pairs
            ],
        }
    )
    return Tables(names.join(rows[["QPA", "MRF", "RPF", "TAT", "PRICE"]]), fleets.drop(columns="family"))
