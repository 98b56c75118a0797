"""From backorders to Ao.

Ao is a product over a fleet's slots, so the kernels work with its loss, −ln Ao, which is a sum.
"""

import math

from rbs._kernel import inline
from rbs.analytic.model import Model

# Sherbrooke's factor reaches zero. Past this point its loss goes on as a straight line, so that
# an optimiser can still tell a bad stock from a worse one.
_LEAST_FACTOR = 1e-9
_STEEPNESS = 10.0

# The standard deviation of 90-day Ao for one aircraft: a rule of thumb from carrier simulations.
PERIOD_SPREAD = 0.16


@inline
def slot_loss(model: Model, slot: int, ebo: float) -> float:
    """−ln of one WRA row's factor: 1 / (1 + x) for `arrows`, (1 − x / QPA)^QPA for `sherbrooke`.

    x is the row's empty slots per aircraft: its share of the backorders, plus units being fitted.
    """
    x = model.slots.share[slot] * ebo + model.slots.fitting[slot]
    if not model.sherbrooke:
        return math.log1p(x)
    qpa = model.slots.qpa[slot]
    if x < qpa * (1 - _LEAST_FACTOR):
        return -qpa * math.log1p(-x / qpa)
    return -qpa * math.log(_LEAST_FACTOR) + _STEEPNESS * (x - qpa * (1 - _LEAST_FACTOR))
