"""Distributions of lead times, repair times and lives."""

import math
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rbs._kernel import Floats, Records, inline, record
from rbs.simulation.streams import Streams, below, exponential, normal


class Shape(IntEnum):
    CONSTANT = 0
    EXPONENTIAL = 1
    LOGNORMAL = 2  # the parameter is the coefficient of variation
    WEIBULL = 3  # the parameter is the shape
    OBSERVED = 4


class Durations(NamedTuple):
    """Each entry is `least` plus `scale` times a standard variable, or a resampled observation."""

    entries: Records
    observations: Floats


_ENTRY = record(least=np.float64, scale=np.float64, spread=np.float64, shape=np.int16, first=np.int32, count=np.int32)


def durations(
    mean: Floats,
    shape: ArrayLike = Shape.CONSTANT,
    parameter: ArrayLike = 1.0,
    least: ArrayLike = 0.0,
    observed: Mapping[int, Sequence[float]] | None = None,
) -> Durations:
    """Distributions with the given means, except that entries in `observed` resample their observations."""
    entries = np.zeros(len(mean), _ENTRY)
    entries["shape"], entries["spread"] = shape, parameter
    entries["least"] = np.where(entries["shape"] == Shape.CONSTANT, mean, np.minimum(least, mean))
    entries["scale"] = mean - entries["least"]

    lognormal = entries["shape"] == Shape.LOGNORMAL
    entries["spread"][lognormal] = np.sqrt(np.log1p(entries["spread"][lognormal] ** 2))
    entries["scale"][lognormal] *= np.exp(-(entries["spread"][lognormal] ** 2) / 2)
    for at in np.flatnonzero(entries["shape"] == Shape.WEIBULL):
        entries["spread"][at] = 1 / entries["spread"][at]
        entries["scale"][at] /= math.gamma(1 + entries["spread"][at])

    observations: list[float] = []
    for index, values in (observed or {}).items():
        entries[index] = (0, 1, 0, Shape.OBSERVED, len(observations), len(values))
        observations += values
    return Durations(entries, np.array(observations, dtype=np.float64))


@inline
def draw(streams: Streams, stream: int, table: Durations, index: int) -> float:
    entry = table.entries[index]
    if entry.shape == Shape.CONSTANT:
        return entry.least
    if entry.shape == Shape.EXPONENTIAL:
        standard = exponential(streams, stream)
    elif entry.shape == Shape.LOGNORMAL:
        standard = math.exp(entry.spread * normal(streams, stream))
    elif entry.shape == Shape.WEIBULL:
        standard = exponential(streams, stream) ** entry.spread
    else:
        standard = table.observations[entry.first + below(streams, stream, entry.count)]
    return entry.least + entry.scale * standard
