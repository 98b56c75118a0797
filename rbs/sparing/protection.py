"""Protection levels, as RIMAIR sets them."""

import numpy as np

from rbs._kernel import Floats, Ints
from rbs.analytic.backorders import backorder_moments


def protection_stock(pipeline: Floats, level: Floats) -> Ints:
    """The smallest s with P(X ≤ s) ≥ level, for X Poisson with the given mean."""
    low = np.zeros(len(pipeline), dtype=np.int64)
    high = np.ceil(pipeline + 10 * np.sqrt(pipeline) + 40).astype(np.int64)
    while (low < high).any():
        middle = (low + high) // 2
        enough = backorder_moments(middle + 1, pipeline, pipeline).fill_rate >= level
        low, high = np.where(enough, low, np.minimum(middle + 1, high)), np.where(enough, middle, high)
    return low
