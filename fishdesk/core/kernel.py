"""The two kinds of compiled function.

Both are serial and release the GIL, so that batches can run in a thread pool. Neither may allocate: callers pass
in every array. That spares reference counting in the hot loops, and much of the compiling time.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

# Numba would import this in the first call of a kernel, and so change a table that other threads' calls are reading.
import numba.experimental.function_type

from fishdesk.core._quick_compiling import INNER_COMPILER
from fishdesk.core.cache import cache_folder, source_digest

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INNER_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": INNER_COMPILER}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep it on disk."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder() / source_digest(function.__module__))
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def inner(function: _Function) -> _Function:
    """Compile a function that only kernels may call."""
    return cast(_Function, numba.njit(**_INNER_OPTIONS)(function))


def inline(function: _Function) -> _Function:
    """As `inner`, for a function so small that the call would cost more than the work."""
    return cast(_Function, numba.njit(forceinline=True, **_INNER_OPTIONS)(function))
