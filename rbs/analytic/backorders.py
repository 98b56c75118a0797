"""Backorders of one pool."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, helper, kernel
from rbs.analytic.distribution import split


@helper
def backorders(stock: int, mean: float, variance: float) -> tuple[float, float, float]:
    """EBO = E(X − s)⁺, VBO = Var(X − s)⁺ and the fill rate P(X < s).

    With e = variance / mean − 1 and c = mean + e s, summing the recurrence for P(X = k) gives

        EBO       = c P(X = s) + (mean − s) P(X > s)
        on hand H = c P(X = s) − (mean − s) P(X ≤ s)
        VBO       = EBO (e − H) + c P(X ≥ s)
    """
    if mean <= 1e-300:
        return 0.0, 0.0, 1.0 if stock > 0 else 0.0
    if stock == 0:
        return mean, max(variance, mean), 0.0
    excess = max((variance - mean) / mean, 0.0)
    below, at, above = split(stock, mean, excess)
    c = mean + excess * stock
    ebo = max(c * at + (mean - stock) * above, 0.0)
    on_hand = c * at - (mean - stock) * (below + at)
    return ebo, max(ebo * (excess - on_hand) + c * (at + above), ebo), below


class Moments(NamedTuple):
    ebo: Floats
    vbo: Floats
    fill_rate: Floats


@kernel
def _fill(stock: Ints, mean: Floats, variance: Floats, out: Moments) -> None:
    for i in range(len(stock)):
        out.ebo[i], out.vbo[i], out.fill_rate[i] = backorders(stock[i], mean[i], variance[i])


def backorder_moments(stock: Ints, mean: Floats, variance: Floats) -> Moments:
    """`backorders` over arrays of one length."""
    out = Moments(*np.empty((3, len(stock))))
    _fill(stock, mean, variance, out)
    return out
