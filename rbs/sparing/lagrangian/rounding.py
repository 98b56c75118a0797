"""From the multipliers, at which some pools are torn between two options, to one option for each."""

from rbs._kernel import Floats, Ints
from rbs.analytic.model import Model
from rbs.sparing.lagrangian.knapsack import read_choices
from rbs.sparing.lagrangian.multipliers import Dual
from rbs.sparing.lagrangian.relaxation import Relaxation

USUAL_SHARPNESS = 150


def rounded_stock(model: Model, relaxation: Relaxation, limit: Floats, sharpness: float) -> Ints:
    dual, decomposition, multipliers = relaxation.dual, relaxation.decomposition, relaxation.multipliers
    choice = rounded_choice(dual, decomposition.pools, multipliers, limit, sharpness)
    return read_choices(model, decomposition, choice, multipliers).stock


def rounded_choice(dual: Dual, pools: Ints, multipliers: Floats, limit: Floats, sharpness: float) -> Ints:
    """Options whose losses are close to the limits, on either side.

    The largest decisions are fixed first, and the multipliers then move so that smaller ones make up
    for the rounding.
    """
    dual.value(pools, limit, multipliers)
    chosen = dual.chosen
    size = float(chosen.swing[pools].max(initial=0))
    smallest = 1e-5 * size
    while len(pools) and size > smallest:
        is_large = chosen.swing[pools] >= 0.7 * size
        dual.value(pools[is_large], limit, multipliers)
        limit = limit - chosen.loss
        pools = pools[~is_large]
        size = min(float(chosen.swing[pools].max(initial=0)), 0.9 * size)
        if size > 0:
            multipliers, _ = dual.climb(pools, limit, multipliers, size / sharpness, 3)
    return chosen.choice
