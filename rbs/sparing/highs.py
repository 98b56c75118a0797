"""Calling HiGHS without its noise."""

import ctypes
import os
import threading
from collections.abc import Callable
from typing import Any

_redirecting = threading.Lock()


def quietly(solve: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """SciPy's HiGHS prints debugging lines from C whatever it is told, which would corrupt JSON output."""
    flush = ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush
    with _redirecting, open(os.devnull, "wb") as nowhere:
        try:
            saved = os.dup(1)
        except OSError:  # no standard output to protect
            return solve(*args, **kwargs)
        try:
            flush(None)
            os.dup2(nowhere.fileno(), 1)
            return solve(*args, **kwargs)
        finally:
            flush(None)
            os.dup2(saved, 1)
            os.close(saved)
