"""VARI-METRIC: each pool's pipeline, from its own repair and resupply and its children's backorders."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, inline, kernel
from rbs.analytic.availability import slot_loss
from rbs.analytic.backorders import backorders
from rbs.analytic.model import Model, owners
from rbs.site.arrays import totals


class SteadyState(NamedTuple):
    mean: Floats
    variance: Floats
    ebo: Floats
    vbo: Floats
    fill_rate: Floats
    slot_loss: Floats


@inline
def pipeline(model: Model, ebo: Floats, vbo: Floats, pool: int) -> tuple[float, float]:
    """The mean and variance of a pool's pipeline.

    A child with share f adds f EBO to the mean and f (1 − f) EBO + f² VBO to the variance. Each
    sum over SRAs is blended with its own largest term by `awp_weight`, which keeps both continuous.
    """
    mean, variance, w = model.raw_mean[pool], model.raw_variance[pool], model.awp_weight
    largest_mean = largest_variance = 0.0
    for link in range(model.children.start[pool], model.children.start[pool + 1]):
        child, f = model.children.pool[link], model.children.share[link]
        waiting = f * ebo[child]
        spread = (1 - f) * waiting + f * f * vbo[child]
        if w == 1 or child == model.supplier[pool]:
            mean, variance = mean + waiting, variance + spread
        else:
            mean, variance = mean + w * waiting, variance + w * spread
            largest_mean, largest_variance = max(largest_mean, waiting), max(largest_variance, spread)
    mean += (1 - w) * largest_mean
    return mean, mean if model.means_only else variance + (1 - w) * largest_variance


@kernel
def _sweep(model: Model, stock: Ints, out: SteadyState) -> None:
    for pool in range(len(stock)):
        mean, variance = pipeline(model, out.ebo, out.vbo, pool)
        out.mean[pool], out.variance[pool] = mean, variance
        out.ebo[pool], out.vbo[pool], out.fill_rate[pool] = backorders(stock[pool], mean, variance)
        for slot in range(model.slots.start[pool], model.slots.start[pool + 1]):
            out.slot_loss[slot] = slot_loss(model, slot, out.ebo[pool])


def steady_state(model: Model, stock: Ints) -> SteadyState:
    mean, variance, ebo, vbo, fill_rate = np.empty((5, len(stock)))
    out = SteadyState(mean, variance, ebo, vbo, fill_rate, np.empty(len(model.slots.fleet)))
    _sweep(model, stock, out)
    return out


def fleet_loss(model: Model, state: SteadyState, fleets: int) -> Floats:
    """−ln Ao for each fleet."""
    return totals(model.slots.fleet, state.slot_loss, fleets)


def fleet_ao(model: Model, state: SteadyState, fleets: int) -> Floats:
    ao = np.exp(-fleet_loss(model, state, fleets))
    if model.sherbrooke:
        slots = model.slots
        ao[slots.fleet[slots.share * state.ebo[owners(slots.start)] + slots.fitting >= slots.qpa]] = 0
    return ao
