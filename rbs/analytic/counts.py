"""How well a Poisson or negative-binomial distribution fits observed counts per period."""

from typing import NamedTuple

import numpy as np
from scipy import special

from rbs._kernel import Floats, Ints
from rbs.analytic.backorders import backorder_moments

_LEAST_EXPECTED = 5


class Goodness(NamedTuple):
    chi_square: float
    degrees_of_freedom: int
    p_value: float  # NaN when there are too few periods to test


def cumulative(mean: float, vmr: float, top: int) -> Floats:
    """P(X ≤ k) for k = 0 .. top. A geometric distribution from 0 is the case vmr = 1 + mean."""
    means = np.full(top + 1, float(mean))
    return backorder_moments(np.arange(1, top + 2), means, means * vmr).fill_rate


def pearson(counts: Ints, mean: float, vmr: float, fitted: int) -> Goodness:
    """Pearson's test, with `fitted` parameters estimated. Neighbouring counts share a cell until it expects five."""
    periods = len(counts)
    expected = periods * cumulative(mean, vmr, int(counts.max()))
    tops, reached = [], 0.0
    while (top := int(np.searchsorted(expected, reached + _LEAST_EXPECTED))) < len(expected):
        reached = expected[top]
        if periods - reached < _LEAST_EXPECTED:
            break
        tops.append(top)
    cells = np.diff([0, *expected[tops], periods])
    seen = np.bincount(np.searchsorted(tops, counts), minlength=len(cells))
    statistic, freedom = float(((seen - cells) ** 2 / cells).sum()), len(cells) - 1 - fitted
    return Goodness(statistic, max(freedom, 0), float(special.chdtrc(freedom, statistic)) if freedom > 0 else np.nan)
