"""A shop's confidence: the chance that both its dollars and its hours suffice."""

import numpy as np
from scipy import special

from rbs._kernel import Floats
from rbs.depot.workload import Workload

CERTAIN = 8.5  # standard deviations; the normal's tail is then below rounding
LOCKSTEP = 1 - 1e-9  # a correlation that is 1 but for rounding


def score(amount: Floats, mean: Floats, sd: Floats) -> Floats:
    """Standard deviations above the mean. With no spread, an amount either suffices or does not."""
    enough = np.where(amount >= mean * (1 - 1e-12), CERTAIN, -CERTAIN)
    return np.divide(amount - mean, sd, out=enough, where=sd > 1e-9 * (mean + 1e-9)).clip(-CERTAIN, CERTAIN)


def bivariate_normal(x: Floats, y: Floats, rho: Floats) -> Floats:
    """P(X ≤ x, Y ≤ y) for standard normals, by Owen's T function, which is exact and takes arrays."""
    x, y = (np.where(np.abs(z) < 1e-12, 1e-12, z) for z in (x, y))
    root = np.sqrt(1 - np.minimum(rho, LOCKSTEP) ** 2)
    owen = special.owens_t(x, (y - rho * x) / (x * root)) + special.owens_t(y, (x - rho * y) / (y * root))
    joint = (special.ndtr(x) + special.ndtr(y)) / 2 - owen - (x * y < 0) / 2
    # The correlation is never negative, so these bounds hold, and they mend cancellation in the low tail.
    least, most = special.ndtr(x) * special.ndtr(y), special.ndtr(np.minimum(x, y))
    return np.where(rho >= LOCKSTEP, most, joint.clip(least, most))


def slope(x: Floats, y: Floats, rho: Floats) -> Floats:
    """The derivative of `bivariate_normal` in x."""
    given = special.ndtr((y - rho * x) / np.sqrt(1 - np.minimum(rho, LOCKSTEP) ** 2))
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi) * given


def shop_confidence(load: Workload, dollars: Floats, hours: Floats) -> Floats:
    x, y = score(dollars, load.dollars, load.dollars_sd), score(hours, load.hours, load.hours_sd)
    return bivariate_normal(x, y, load.correlation)
