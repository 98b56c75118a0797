"""Ao of a finite fleet in which every fitted unit fails at its own rate, on up and down aircraft alike.

Let G be the pool's pipeline distribution at full demand, and s its stock. The weight of a pipeline of
k is G(k) up to s, and G(k) c(k − s) beyond, where c is the cut in demand that holes bring (`holes`).
A row's factor is the chance under those weights that a given aircraft has all its units. Fitting time
enters as u = λ MTTR / slots: the row's demand is divided by 1 + u, and its factor by (1 + u)^QPA.

With one indenture at one site this is the exact product form, fitting time aside, and the proofs hold.
Otherwise each SRA and supplier sees only its customers' throughput. VARI-METRIC is run at those
rates, the cut is undone in the WRA's own weights, and that is repeated until the throughputs stand still.

The loss is not a function of EBO, so it has no floor.
"""

import math
from typing import Any

import numpy as np

from rbs._kernel import Floats, Ints, helper, inline
from rbs.analytic.formula import Held
from rbs.analytic.holes import hole_tables
from rbs.analytic.model import Flow, ModelBuilder, owners
from rbs.analytic.pipelines import steady_state
from rbs.analytic.slots import wra_slots
from rbs.analytic.terms import LEAST_FACTOR, TermList
from rbs.site.arrays import NONE, fleet_places, starts, totals

# A term's parameters are these, and then for each b from 0: c(b + 1) / c(b), ln c(b), and the chance of lacking a unit.
_FITTING_LOSS, _TILT, _LAST, _HEAD = range(4)
_RATIO, _LOG_C, _LACKING, _WIDTH = range(4)
_MOST_ROUNDS = 100
_NEGLIGIBLE = 1e-17
_WIDE = 8.0  # a standard deviation past which it pays to sum only every few weights


class Installed:
    def __init__(self, builder: ModelBuilder) -> None:
        self._builder, self._slots = builder, wra_slots(builder.arrays)
        fleets, _, rows = builder.arrays
        slots, size = self._slots, builder.size
        self.has_feedback = bool(builder.is_linked.any())

        busy = slots.fitting / slots.qpa
        self._open_demand = totals(slots.pool, slots.demands_per_day / (1 + busy), size)
        other_demand = totals(rows.pool, rows.demands_per_day * ~rows.is_wra, size)
        total = np.maximum(self._open_demand + other_demand, 1e-300)
        count = slots.qpa * fleets.aircraft[slots.fleet]
        longest = steady_state(builder.model(builder.full_flow), np.zeros(size, np.int64))
        excess = longest.variance / np.maximum(longest.mean, 1e-300) - 1
        reach = longest.mean + 10 * np.sqrt(longest.variance) + 60 * excess.clip(0) + 12
        most = np.minimum(reach, np.where(other_demand > 0, np.inf, totals(slots.pool, 1.0 * count, size))).astype(
            np.int64
        )
        share = slots.demands_per_day / (1 + busy) / total[slots.pool]
        self._tables = hole_tables(starts(slots.pool, size), count, slots.qpa, share, other_demand / total, most)
        self._aircraft_terms = self._terms(self._tables.aircraft_down, np.log1p(busy) * slots.qpa)
        if self.has_feedback:
            self._slot_terms = self._terms(self._tables.slot_empty, np.log1p(busy))
            self._inside = np.flatnonzero(rows.is_inside)
            self._place, self._above = fleet_places(rows.fleet, rows.pool, rows.parent, self._inside)

    def hold(self, stock: Ints, tolerance: float) -> Held:
        builder, flow = self._builder, self._builder.full_flow
        throughput = np.ones(len(self._slots.pool))
        for _ in range(_MOST_ROUNDS if self.has_feedback else 0):
            model = builder.model(flow, [self._tilted(self._slot_terms, flow)])
            fitted = np.exp(-steady_state(model, stock).term_loss).clip(LEAST_FACTOR)
            fitted = np.where(builder.is_linked[self._slots.pool], fitted, 1)  # the others are exact as they are
            if np.abs(fitted - throughput).max(initial=0) <= tolerance:
                break
            throughput = fitted
            flow = self._flow(throughput)
        return Held(flow, self._tilted(self._aircraft_terms, flow))

    def _terms(self, lacking: Floats, fitting_loss: Floats) -> TermList:
        slots, (start, log_c, _, _) = self._slots, self._tables
        first = _HEAD * np.arange(len(slots.pool)) + _WIDTH * start[:-1]
        at = _HEAD * (owners(start) + 1) + _WIDTH * np.arange(len(log_c))
        parameters = np.zeros(_HEAD * len(first) + _WIDTH * len(log_c))
        parameters[first + _FITTING_LOSS], parameters[first + _LAST] = fitting_loss, np.diff(start) - 1
        parameters[at[:-1] + _RATIO] = np.exp(np.diff(log_c).clip(max=0))
        parameters[at + _LOG_C], parameters[at + _LACKING] = log_c, lacking
        return TermList(slots.pool, slots.fleet, slots.share, parameters, _loss, first=first)

    def _tilted(self, terms: TermList, flow: Flow) -> TermList:
        """G(k) gains the factor tilt^k: the demand with no holes, over that at which the pipeline was worked out."""
        rows, size = self._builder.arrays.rows, self._builder.size
        demand = flow.rate * rows.demands_per_day
        whole = self._open_demand + totals(rows.pool, demand * ~rows.is_wra, size)
        parameters = terms.parameters.copy()
        assert terms.first is not None
        parameters[terms.first + _TILT] = whole[terms.pool] / totals(rows.pool, demand, size)[terms.pool]
        return terms._replace(parameters=parameters)

    def _flow(self, throughput: Floats) -> Flow:
        """An SRA's demand follows its parents' repairs, and a supplier's its customers' orders."""
        rows, size = self._builder.arrays.rows, self._builder.size
        sent = np.flatnonzero(rows.supplier != NONE)
        rate = np.ones(len(rows.pool))
        rate[rows.failing_wras] = throughput
        while True:  # once for each level of indenture and each echelon
            before = rate.copy()
            rate[self._inside] = _means(self._place, rate, rows.repairs_per_day)[self._above]
            rate[rows.supplier[sent]] = _means(rows.supplier[sent], rate[sent], rows.orders_per_day[sent])[
                rows.supplier[sent]
            ]
            if (rate == before).all():
                break
        # Cutting a negative binomial's weights by rate^k lowers its VMR too.
        vmr = 1 / (1 - (1 - 1 / rows.vmr) * rate)
        raw = rows.raw_pipeline * rate * vmr / rows.vmr
        return Flow(rate, totals(rows.pool, raw, size), totals(rows.pool, vmr * raw, size))


def _means(group: Ints, values: Floats, weight: Floats) -> Floats:
    """1 for a group with no weight."""
    total = totals(group, weight, 0)
    return np.divide(totals(group, weight * values, 0), total, out=np.ones(len(total)), where=total > 0)


def _loss(row: Any, stock: int, mean: float, variance: float, ebo: float) -> float:
    if mean <= 1e-300 or (stock > mean and ebo < _NEGLIGIBLE and row[_TILT] <= 1):
        return row[_FITTING_LOSS]
    excess = max(variance / mean - 1, 0.0)
    first, growth = row[_TILT] * mean / (1 + excess), row[_TILT] * excess / (1 + excess)
    lacking = _chance_of_lacking(row, stock, first, growth)
    if lacking > 1 - LEAST_FACTOR:  # from here it goes on as a line, so that a bad stock can be told from a worse
        return row[_FITTING_LOSS] - math.log(LEAST_FACTOR) + ebo / (1 + mean)
    return row[_FITTING_LOSS] - math.log1p(-lacking)


@inline
def _ratio(row: Any, stock: int, first: float, growth: float, k: int) -> float:
    """The weight of k + 1 over that of k."""
    if k >= stock + row[_LAST]:
        return 0.0
    return (first + growth * k) / (k + 1) * (row[_HEAD + _WIDTH * (k - stock) + _RATIO] if k > stock else 1.0)


@helper
def _chance_of_lacking(row: Any, stock: int, first: float, growth: float) -> float:
    """Sums the weights outwards from the largest."""
    last = stock + int(row[_LAST])
    peak, above = 0, last if first > 20 + growth else 0
    while peak < above:
        middle = (peak + above) // 2
        peak, above = (middle + 1, above) if _ratio(row, stock, first, growth, middle) > 1 else (peak, middle)
    if stock < peak < last:
        bend = math.log(_ratio(row, stock, first, growth, peak - 1) / _ratio(row, stock, first, growth, peak))
        spread = 1 / math.sqrt(max(bend, 1e-12))
        if spread > _WIDE and stock < peak - 9 * spread and peak + 9 * spread < last and growth < 0.5:
            return _sampled(row, stock, first, growth, peak, spread)

    total = lacking = 0.0
    weight = 1.0
    for k in range(peak, last + 1):
        total += weight
        if k > stock:
            lacking += weight * row[_HEAD + _WIDTH * (k - stock) + _LACKING]
        weight *= _ratio(row, stock, first, growth, k)
        if weight < _NEGLIGIBLE * total:
            break
        if weight > 1e100:
            total, lacking, weight = total / weight, lacking / weight, 1.0
    weight = 1.0
    for k in range(peak - 1, -1, -1):
        weight /= _ratio(row, stock, first, growth, k)
        total += weight
        if k > stock:
            lacking += weight * row[_HEAD + _WIDTH * (k - stock) + _LACKING]
        if weight < _NEGLIGIBLE * total:
            break
    return lacking / total


@helper
def _sampled(row: Any, stock: int, first: float, growth: float, peak: int, spread: float) -> float:
    """Far above the stock the weights are a smooth bell, and a sum over every few of them is as exact."""
    stride = int(spread / 1.5)
    top = _log_weight(row, stock, first, growth, peak)
    total = lacking = 0.0
    for step in range(-13, 14):
        k = peak + step * stride
        weight = math.exp(_log_weight(row, stock, first, growth, k) - top)
        total += weight
        lacking += weight * row[_HEAD + _WIDTH * (k - stock) + _LACKING]
    return lacking / total


@helper
def _log_weight(row: Any, stock: int, first: float, growth: float, k: int) -> float:
    """Up to a constant."""
    if growth * k * k < 1e-3 * first:  # all but Poisson, where the exact form would lose its digits
        pipeline = k * math.log(first) + growth / first * k * (k - 1) / 2
    else:
        pipeline = k * math.log(growth) + math.lgamma(first / growth + k)
    return pipeline - math.lgamma(k + 1.0) + row[_HEAD + _WIDTH * (k - stock) + _LOG_C]
