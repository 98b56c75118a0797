"""A binary heap in preallocated arrays, since kernels cannot use `heapq`'s lists."""

from typing import NamedTuple

import numpy as np

from rbs._kernel import Floats, Ints, helper, inline


class Heap(NamedTuple):
    """The least key is on top. Ties go to the lower item, so the order is deterministic."""

    key: Floats
    item: Ints
    size: Ints  # one element


def new_heap(capacity: int) -> Heap:
    return Heap(np.zeros(capacity + 1), np.zeros(capacity + 1, np.int64), np.zeros(1, np.int64))


@inline
def _before(key: float, item: int, other_key: float, other_item: int) -> bool:
    return key < other_key or (key == other_key and item < other_item)


@helper
def push(heap: Heap, key: float, item: int) -> None:
    at = heap.size[0]
    heap.size[0] += 1
    while at > 0:
        above = (at - 1) >> 1
        if not _before(key, item, heap.key[above], heap.item[above]):
            break
        heap.key[at], heap.item[at] = heap.key[above], heap.item[above]
        at = above
    heap.key[at], heap.item[at] = key, item


@helper
def pop(heap: Heap) -> int:
    top = heap.item[0]
    heap.size[0] -= 1
    size = heap.size[0]
    key, item, at = heap.key[size], heap.item[size], 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if _before(heap.key[below + 1], heap.item[below + 1], heap.key[below], heap.item[below]):
            below = min(below + 1, size - 1)
        if not _before(heap.key[below], heap.item[below], key, item):
            break
        heap.key[at], heap.item[at] = heap.key[below], heap.item[below]
        at = below
    heap.key[at], heap.item[at] = key, item
    return top
