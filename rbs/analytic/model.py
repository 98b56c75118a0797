"""The site as the analytic kernels see it: pools, the shares that link them, and the terms of the goals."""

from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.analytic.measures import AVAILABILITY
from rbs.analytic.slots import pool_demand
from rbs.analytic.terms import Terms, join
from rbs.site.arrays import NONE, SiteArrays, starts, totals

Availability: TypeAlias = Literal["arrows", "sherbrooke"]
Pipelines: TypeAlias = Literal["vari-metric", "metric"]


class Links(NamedTuple):
    """For each pool p, entries start[p]:start[p + 1] are the pools linked to it."""

    start: Ints
    pool: Ints
    share: Floats  # of the child's backorders that fall on the parent


class Model(NamedTuple):
    raw_mean: Floats
    raw_variance: Floats
    children: Links
    supplier: Ints  # the child that is the same part one echelon up, or NONE
    terms: Terms
    goals: int
    awp_weight: float
    means_only: bool


def build_model(
    arrays: SiteArrays, availability: Availability = "arrows", awp_weight: float = 1.0, model: Pipelines = "vari-metric"
) -> Model:
    if model not in get_args(Pipelines):
        raise ValueError(f"model must be 'vari-metric' or 'metric', not {model!r}")
    if availability not in AVAILABILITY:
        raise ValueError(f"availability must be one of {', '.join(AVAILABILITY)}, not {availability!r}")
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

    raw = rows.raw_pipeline
    mean, variance = totals(rows.pool, raw, size), totals(rows.pool, rows.vmr * raw, size)
    terms = join([AVAILABILITY[availability](arrays)], size)
    means_only = model == "metric"
    return Model(
        mean,
        mean if means_only else variance,
        children,
        supplier,
        terms,
        len(fleets.goal),
        float(awp_weight),
        means_only,
    )


def alone(model: Model, pools: Ints) -> tuple[Model, Ints]:
    """Just these pools, as if their children never ran out, and the numbers that their terms had."""
    terms, size = model.terms, len(pools)
    counts = np.diff(terms.start)[pools]
    start = np.concatenate([[0], np.cumsum(counts)])
    chosen = np.repeat(terms.start[pools] - start[:-1], counts) + np.arange(start[-1])
    own = Terms._make([start, *(column[chosen] for column in terms[1:-1]), terms.parameters])
    childless = Links(np.zeros(size + 1, np.int64), np.zeros(0, np.int64), np.zeros(0))
    raw_mean, raw_variance = model.raw_mean[pools], model.raw_variance[pools]
    return model._replace(raw_mean=raw_mean, raw_variance=raw_variance, children=childless, terms=own), chosen


def owners(start: Ints) -> Ints:
    """The pool that each entry of a `start` table belongs to."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def reversed_links(children: Links) -> Links:
    """Each pool's parents."""
    order = np.argsort(children.pool, kind="stable")
    size = len(children.start) - 1
    return Links(starts(children.pool[order], size), owners(children.start)[order], children.share[order])
