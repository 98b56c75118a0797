"""Random streams for kernels.

A stream is one 64-bit SplitMix state, so a simulation can afford a stream for every part. That is
what keeps two cases on common random numbers after their histories diverge.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rbs._kernel import Floats, Records, inline, record

Streams: TypeAlias = NDArray[np.uint64]

_GOLDEN, _MIX_1, _MIX_2 = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def new_streams(seed: int, replication: int, count: int) -> Streams:
    """They depend on the seed and the replication alone, never on the thread that runs it."""
    start = np.random.SeedSequence(seed, spawn_key=(replication,))
    return np.random.PCG64(start).random_raw(count)


@inline
def uniform(streams: Streams, stream: int) -> float:
    """Strictly between 0 and 1."""
    z = streams[stream] + _GOLDEN
    streams[stream] = z
    z = (z ^ (z >> np.uint64(30))) * _MIX_1
    z = (z ^ (z >> np.uint64(27))) * _MIX_2
    return (np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def exponential(streams: Streams, stream: int) -> float:
    return -math.log(uniform(streams, stream))


@inline
def normal(streams: Streams, stream: int) -> float:
    return math.sqrt(2 * exponential(streams, stream)) * math.cos(2 * math.pi * uniform(streams, stream))


@inline
def below(streams: Streams, stream: int, count: int) -> int:
    """One of 0 .. count − 1."""
    return int(uniform(streams, stream) * count)


@inline
def logarithmic(streams: Streams, stream: int, vmr: float) -> int:
    """A batch size. Poisson batches of these make a negative binomial with the given VMR.

    It is a geometric variable whose ratio is 1 − vmr^−U.
    """
    ratio = -math.expm1(-math.log(vmr) * uniform(streams, stream))
    return 1 + int(exponential(streams, stream) / -math.log(ratio))


def mean_batch(vmr: Floats) -> Floats:
    return np.divide(vmr - 1, np.log(vmr), out=np.ones(len(vmr)), where=vmr > 1)


class Alias(NamedTuple):
    """Walker's table, which picks one of many weighted items in constant time."""

    cells: Records


def alias_table(weights: Floats) -> Alias:
    scaled = (weights * len(weights) / weights.sum()).tolist() if len(weights) else []
    other = list(range(len(scaled)))
    small = [at for at, weight in enumerate(scaled) if weight < 1]
    large = [at for at, weight in enumerate(scaled) if weight >= 1]
    while small and large:
        poor, rich = small.pop(), large[-1]
        other[poor] = rich
        scaled[rich] -= 1 - scaled[poor]
        if scaled[rich] < 1:
            small.append(large.pop())
    cells = np.zeros(len(scaled), record(keep=np.float64, other=np.int64))
    cells["keep"], cells["other"] = scaled, other
    return Alias(cells)


@inline
def pick(streams: Streams, stream: int, alias: Alias) -> int:
    place = uniform(streams, stream) * len(alias.cells)
    at = int(place)
    other = alias.cells[at].other
    return at if place - at < alias.cells[at].keep else other
