"""How numerical kernels are compiled and cached.

Kernels never allocate. Callers pass every array, so numba's reference counting can be switched
off; it would otherwise cost more than the arithmetic whenever a tuple of arrays is passed on.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = Any  # a structured array, whose fields kernels read as attributes

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True, "no_rewrites": True}


def record(**fields: type) -> np.dtype[np.void]:
    """The layout of a structured array. Fields that are used together then share a cache line."""
    return np.dtype(list(fields.items()), align=True)


def source_digest(package: Path) -> str:
    """A hash of every module that uses this one, and so can shape machine code."""
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"rbs._kernel" in source:
            digest.update(source)
    return digest.hexdigest()[:12]


@cache
def cache_folder() -> str | None:
    """Where machine code is kept, or None if nowhere can be written.

    Numba only watches the file that defines a function, not the files of the functions it calls.
    Naming the folder after all the kernel sources rules out stale code, and keeping it outside
    the package lets a read-only install cache too.
    """
    digest = source_digest(Path(__file__).parent)
    for root in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("rbs", appauthor=False)):
        if not root:
            continue
        folder = Path(root, f"kernels-{digest}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return None


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    folder = cache_folder()
    # Numba reads the setting while decorating; restore it for the user's own functions.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        return numba.njit(cache=folder is not None, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: F) -> F:
    """Compile a function that only kernels call. From Python it runs uncompiled."""
    return numba.extending.register_jitable(**_OPTIONS)(function)


def inline(function: F) -> F:
    """A helper small or hot enough to be copied into its callers."""
    return numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function)
