"""How a pool's backorders fall on the slots of a finite fleet, when an empty slot makes no demand.

Row r has M_r slots and the share f_r of the pool's demand. Any demand that is not from slots, such as
a parent's, is one more row with M infinite. With b backorders, the holes (b_1, b_2, …) have the weight

    Π_r C(M_r, b_r) (f_r / M_r)^b_r,

and c(b) is b! times the sum of those weights. It is 1 for an infinite fleet, and less for a real one.
None of this depends on the stock, so it is tabulated once.
"""

import math
from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, helper, kernel
from rbs.analytic.model import owners

_NEGLIGIBLE = 40.0  # in the logarithm


class HoleTables(NamedTuple):
    """Row r's entries are start[r]:start[r + 1], for b = 0, 1, …"""

    start: Ints
    log_c: Floats  # its pool's
    aircraft_down: Floats  # the chance that a given aircraft lacks one of the row's units
    slot_empty: Floats  # the chance that a given slot of the row is empty


def hole_tables(pool_start: Ints, slots: Ints, qpa: Ints, share: Floats, rest: Floats, most: Ints) -> HoleTables:
    """`pool_start` groups the rows. By pool, `rest` is the share from elsewhere, and `most` the last b to tabulate."""
    length = most[owners(pool_start)] + 1
    start = np.concatenate([[0], np.cumsum(length)])
    row = np.repeat(np.arange(len(slots)), length)
    holes = np.arange(start[-1]) - start[row]
    own = HoleTables(start, *np.empty((3, start[-1])))
    _one_row_each(slots, qpa, share, own)
    longest, widest = int(length.max(initial=0)), int(np.diff(start[pool_start]).max(initial=0))
    out = HoleTables(start, *(column.copy() for column in own[1:]))
    _combine(pool_start, rest, own, np.empty(widest), np.empty((3, longest)), out)
    log_factorial = np.concatenate([[0], np.cumsum(np.log(np.arange(1, longest + 1)))])
    return out._replace(log_c=out.log_c + log_factorial[holes])


@kernel
def _one_row_each(slots: Ints, qpa: Ints, share: Floats, out: HoleTables) -> None:
    """The tables for each row's own holes. `log_c` is still without the b!."""
    for row in range(len(slots)):
        log_weight = down = 0.0
        for at in range(out.start[row], out.start[row + 1]):
            holes = at - out.start[row]
            left = slots[row] - holes
            out.log_c[at], out.aircraft_down[at], out.slot_empty[at] = log_weight, down, min(holes / slots[row], 1.0)
            log_weight += math.log(left / slots[row] * share[row] / (holes + 1)) if left > 0 else -math.inf
            down += (1 - down) * qpa[row] / max(left, qpa[row])


@kernel
def _combine(pool_start: Ints, rest: Floats, own: HoleTables, later: Floats, work: Floats, out: HoleTables) -> None:
    """Each row is set against all the others, which are the product of those before it and those after."""
    for pool in range(len(rest)):
        first, end = pool_start[pool], pool_start[pool + 1]
        if end - first + (rest[pool] > 0) < 2:
            continue
        size = own.start[first + 1] - own.start[first]
        earlier, others, spare = work[0, :size], work[1, :size], work[2, :size]
        for holes in range(size):
            earlier[holes] = 0.0 if holes == 0 else earlier[holes - 1] + math.log(rest[pool] / holes)
            later[(end - 1 - first) * size + holes] = 0.0 if holes == 0 else -math.inf
        for row in range(end - 1, first, -1):
            at = (row - first) * size
            _convolve(own, own.start[row], later[at : at + size], later[at - size : at], spare, spare)
        for row in range(first, end):
            at, start = (row - first) * size, own.start[row]
            _convolve(HoleTables(own.start, earlier, earlier, earlier), 0, later[at : at + size], others, spare, spare)
            here = slice(start, start + size)
            _convolve(own, start, others, out.log_c[here], out.aircraft_down[here], out.slot_empty[here])
            if row + 1 < end:
                _convolve(own, start, earlier, others, spare, spare)
                for holes in range(size):
                    earlier[holes] = others[holes]


@helper
def _convolve(own: HoleTables, start: int, other: Floats, log_sum: Floats, down: Floats, empty: Floats) -> None:
    """For each b, the logarithm of Σ_j own(j) other(b − j), and the means of own's two chances under those weights.

    The terms are log-concave, so only those near the largest count. Where that is many, a sum over
    every few is as exact, which keeps the work linear.
    """
    mine, peak = own.log_c[start : start + len(other)], 0
    for total in range(len(other)):
        if peak < total and mine[peak + 1] + other[total - peak - 1] > mine[peak] + other[total - peak]:
            peak += 1
        top = mine[peak] + other[total - peak]
        if top == -math.inf:
            log_sum[total], down[total], empty[total] = top, 1.0, 1.0
            continue
        stride = 1
        if 0 < peak < total:
            bend = 2 * top - mine[peak + 1] - other[total - peak - 1] - mine[peak - 1] - other[total - peak + 1]
            stride = max(int(0.5 / math.sqrt(max(bend, 1e-8))), 1)
        weights = downs = empties = 0.0
        for step in (stride, -stride):
            holes = peak + min(step, 0)
            while 0 <= holes <= total and mine[holes] + other[total - holes] > top - _NEGLIGIBLE:
                weight = math.exp(mine[holes] + other[total - holes] - top)
                weights += weight
                downs += weight * own.aircraft_down[start + holes]
                empties += weight * own.slot_empty[start + holes]
                holes += step
        down[total], empty[total] = downs / weights, empties / weights
        log_sum[total] = top + math.log(stride * weights)
