"""Backorders that are never more than VARI-METRIC's, for proofs.

VARI-METRIC is not monotone: a spare SRA lowers its parent's mean but can raise its VMR, and so
its far tail. At a fixed VMR, though, EBO rises with the mean, and at a fixed mean it rises with the
VMR. A mean that is too low, at a VMR that is too low, therefore gives an EBO that is too low.
"""

import numpy as np

from rbs._kernel import Floats, Ints, inline
from rbs.analytic.backorders import backorder_moments, backorders
from rbs.analytic.model import Model, owners
from rbs.analytic.pipelines import fleet_loss, steady_state
from rbs.site.schema import MOST_STOCK
from rbs.sparing.market import Market
from rbs.sparing.protection import first_level


def least_vmr(model: Model) -> Floats:
    """Children add at least as much variance as mean, and most mean when nothing is stocked."""
    largest = steady_state(model, np.zeros(len(model.raw_mean), np.int64)).mean
    excess = np.maximum(model.raw_variance - model.raw_mean, 0)
    return 1 + np.divide(excess, largest, out=np.zeros(len(largest)), where=largest > 0)


@inline
def relaxed_ebo(stock: int, mean: float, vmr: float) -> float:
    return backorders(stock, mean, mean * vmr)[0]


def least_stock(model: Model, market: Market, limit: Floats) -> Ints:
    """Below these levels a WRA breaks some fleet's limit even if every other part is always there."""
    slots, vmr = model.slots, least_vmr(model)
    perfect = steady_state(model, np.full(len(vmr), MOST_STOCK))
    loss = (limit - fleet_loss(model, perfect, len(limit)))[slots.fleet] + perfect.slot_loss
    holes = -slots.qpa * np.expm1(-loss / slots.qpa) if model.sherbrooke else np.expm1(np.minimum(loss, 500))
    most_ebo = np.full(len(vmr), np.inf)
    # Past a loss of 20, Ao is zero for every purpose and Sherbrooke's factor has no inverse.
    np.minimum.at(most_ebo, owners(slots.start), np.where(loss < 20, (holes - slots.fitting) / slots.share, np.inf))

    low = market.low.copy()
    tight = np.flatnonzero((model.raw_mean > most_ebo) & (most_ebo > 0))
    mean, allowed = model.raw_mean[tight], most_ebo[tight] * (1 + 1e-6)
    variance = mean * vmr[tight]
    low[tight] = first_level(
        lambda s: backorder_moments(s, mean, variance).ebo <= allowed, low[tight], market.high[tight]
    )
    return low
