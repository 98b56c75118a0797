"""Independent pieces of work on several cores. Kernels release the GIL, and no result depends on how many there are."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_strides(work: Callable[[int, int], None]) -> None:
    """Calls work(first, stride) so as to cover a long list. There are more strides than cores, as some take longer."""
    stride = 4 * available_cores()
    side_by_side(lambda first: work(first, stride), range(stride))


def side_by_side(work: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """For a few items that write to nothing in common."""
    if len(items) < 2 or available_cores() < 2:
        return list(map(work, items))
    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(work, items))


def together(first: Callable[[], T], second: Callable[[], R]) -> tuple[T, R]:
    """It pays where `second` is mostly in kernels. If both fail, the error is that of `first`."""
    if available_cores() < 2:
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()
