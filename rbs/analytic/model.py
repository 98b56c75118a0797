"""The site as the analytic kernels see it: pools, the shares that link them, and aircraft slots."""

from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.site.arrays import NONE, SiteArrays, starts, totals

Availability: TypeAlias = Literal["arrows", "sherbrooke"]
Pipelines: TypeAlias = Literal["vari-metric", "metric"]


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
    supplier: Ints  # the child that is the same part one echelon up, or NONE
    slots: Slots
    awp_weight: float
    sherbrooke: bool
    means_only: bool


def build_model(
    arrays: SiteArrays, availability: Availability = "arrows", awp_weight: float = 1.0, model: Pipelines = "vari-metric"
) -> Model:
    if model not in get_args(Pipelines):
        raise ValueError(f"model must be 'vari-metric' or 'metric', not {model!r}")
    if availability not in get_args(Availability):
        raise ValueError(f"availability must be 'arrows' or 'sherbrooke', not {availability!r}")
    if not 0 <= awp_weight <= 1:
        raise ValueError(f"awp_weight must be between 0 and 1, not {awp_weight!r}")
    fleets, pools, rows = arrays
    size = len(pools.price)
    demand = rows.demands_per_day
    total = pool_demand(arrays)

    # A pool waits for its SRAs and for its supplier alike, so both are its children.
    inside, sent = rows.is_inside & (demand > 0), np.flatnonzero((rows.supplier != NONE) & (rows.orders_per_day > 0))
    source = rows.pool[rows.supplier[sent]]
    waiters, awaited = np.append(rows.parent[inside], rows.pool[sent]), np.append(rows.pool[inside], source)
    pairs, pair = np.unique(waiters * size + awaited, return_inverse=True)
    shares = totals(pair, np.append(demand[inside], rows.orders_per_day[sent]) / total[awaited], len(pairs))
    children = Links(starts(pairs // size, size), pairs % size, np.minimum(shares, 1))
    supplier = np.full(size, NONE)
    supplier[rows.pool[sent]] = source

    fitted = rows.failing_wras
    fleet = rows.fleet[fitted]
    slots = Slots(
        start=starts(rows.pool[fitted], size),
        fleet=fleet,
        share=demand[fitted] / total[rows.pool[fitted]] / fleets.aircraft[fleet],
        fitting=demand[fitted] * fleets.mttr_days[fleet] / fleets.aircraft[fleet],
        qpa=rows.qpa[fitted].astype(np.float64),
    )
    raw = rows.raw_pipeline
    mean, variance = totals(rows.pool, raw, size), totals(rows.pool, rows.vmr * raw, size)
    return Model(
        mean,
        mean if model == "metric" else variance,
        children,
        supplier,
        slots,
        float(awp_weight),
        availability == "sherbrooke",
        model == "metric",
    )


def pool_demand(arrays: SiteArrays) -> Floats:
    """Demands per day on each pool."""
    return totals(arrays.rows.pool, arrays.rows.demands_per_day, len(arrays.pools.price))


def owners(start: Ints) -> Ints:
    """The pool that each entry of a `start` table belongs to."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def reversed_links(children: Links) -> Links:
    """Each pool's parents."""
    order = np.argsort(children.pool, kind="stable")
    size = len(children.start) - 1
    return Links(starts(children.pool[order], size), owners(children.start)[order], children.share[order])
