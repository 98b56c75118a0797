"""How numerical kernels are compiled.

Kernels never allocate. Callers pass every array, so numba's reference counting can be switched
off; it would otherwise cost more than the arithmetic whenever a tuple of arrays is passed on.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from rbs._cache import KernelCache, cache_folder

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = Any  # a structured array, whose fields kernels read as attributes

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True, "no_rewrites": True}


def record(**fields: type) -> np.dtype[np.void]:
    """The layout of a structured array. Fields that are used together then share a cache line."""
    return np.dtype(list(fields.items()), align=True)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    compiled = numba.njit(**_OPTIONS)(function)
    if cache_folder() is not None:
        compiled._cache = KernelCache(function)  # noqa: SLF001
    return compiled


def helper(function: F) -> F:
    """Compile a function that only kernels call. From Python it runs uncompiled."""
    return numba.extending.register_jitable(**_OPTIONS)(function)


def inline(function: F) -> F:
    """A helper small or hot enough to be copied into its callers."""
    return numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function)
