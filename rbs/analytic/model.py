"""The site as the analytic kernels see it: pools, the shares that link them, and aircraft slots."""

from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.site.arrays import NONE, SiteArrays, starts, totals

Availability: TypeAlias = Literal["arrows", "sherbrooke"]


class Links(NamedTuple):
    """For each pool p, entries start[p]:start[p + 1] are the pools linked to it."""

    start: Ints
    pool: Ints
    share: Floats  # of the child's backorders that fall on the parent


class Slots(NamedTuple):
    """The WRA rows that ever fail. Entries start[p]:start[p + 1] draw on pool p."""

    start: Ints
    fleet: Ints
    share: Floats  # of the pool's backorders, per aircraft
    fitting: Floats  # units being removed and replaced, per aircraft
    qpa: Floats


class Model(NamedTuple):
    raw_mean: Floats
    raw_variance: Floats
    children: Links
    slots: Slots
    awp_weight: float
    sherbrooke: bool


def build_model(arrays: SiteArrays, availability: Availability = "arrows", awp_weight: float = 1.0) -> Model:
    if availability not in get_args(Availability):
        raise ValueError(f"availability must be 'arrows' or 'sherbrooke', not {availability!r}")
    if not 0 <= awp_weight <= 1:
        raise ValueError(f"awp_weight must be between 0 and 1, not {awp_weight!r}")
    fleets, pools, rows = arrays
    size = len(pools.price)
    demand = rows.demands_per_day
    share = np.divide(demand, pool_demand(arrays)[rows.pool], out=np.zeros(len(demand)), where=demand > 0)

    inside = (rows.parent != NONE) & (demand > 0)
    pairs, pair = np.unique(rows.parent[inside] * size + rows.pool[inside], return_inverse=True)
    shares = np.minimum(totals(pair, share[inside], len(pairs)), 1)
    children = Links(starts(pairs // size, size), pairs % size, shares)

    fitted = slot_rows(arrays)
    fleet = rows.fleet[fitted]
    slots = Slots(
        start=starts(rows.pool[fitted], size),
        fleet=fleet,
        share=share[fitted] / fleets.aircraft[fleet],
        fitting=demand[fitted] * fleets.mttr_days[fleet] / fleets.aircraft[fleet],
        qpa=rows.qpa[fitted].astype(np.float64),
    )
    raw = rows.raw_pipeline
    mean, variance = totals(rows.pool, raw, size), totals(rows.pool, rows.vmr * raw, size)
    return Model(mean, variance, children, slots, float(awp_weight), availability == "sherbrooke")


def pool_demand(arrays: SiteArrays) -> Floats:
    """Demands per day on each pool."""
    return totals(arrays.rows.pool, arrays.rows.demands_per_day, len(arrays.pools.price))


def slot_rows(arrays: SiteArrays) -> Ints:
    """The row behind each slot."""
    return np.flatnonzero((arrays.rows.parent == NONE) & (arrays.rows.demands_per_day > 0))


def owners(start: Ints) -> Ints:
    """The pool that each entry of a `start` table belongs to."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def reversed_links(children: Links) -> Links:
    """Each pool's parents."""
    order = np.argsort(children.pool, kind="stable")
    size = len(children.start) - 1
    return Links(starts(children.pool[order], size), owners(children.start)[order], children.share[order])
