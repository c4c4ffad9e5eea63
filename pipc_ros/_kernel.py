"""Compile functions with Numba, and cache the result on disk."""

import functools
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

from pipc_ros._paths import cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, while NaN ("not measured") and infinity ("no limit") keep their meaning.
_FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}


def kernel(function: Function) -> Function:
    """Compile ``function`` at its first call. It releases the GIL, and x / 0 does not raise."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Like :func:`kernel`, for a function that allocates nothing and is called in inner loops.

    It counts no references to its arrays, which costs more than the work when there are many.
    """
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Like :func:`lean_kernel`, for a function small enough to copy into its callers."""
    return _compile(function, forceinline=True, _nrt=False)


def _compile(function: Function, **options: bool) -> Function:
    # Numba notices a change to a kernel's own file, but not to the files of the kernels it calls.
    # A cache folder named after all of them keeps an upgrade from running stale code.
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache("kernels", _digest(function.__module__)))
    try:
        jit = numba.njit(
            cache=True,
            nogil=True,
            error_model="numpy",
            fastmath=_FAST_MATH,
            no_cfunc_wrapper=True,  # No kernel is passed as a value, and it takes time to compile.
            **options,
        )
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = previous


@functools.cache
def _digest(module_name: str) -> str:
    """Hash a module's source, and that of every module whose kernels it imports by name."""
    module = sys.modules[module_name]
    imported = {value.__module__ for value in vars(module).values() if is_jitted(value)}
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    digest.update(Path(__file__).read_bytes())
    for name in sorted(imported - {module_name}):
        digest.update(_digest(name).encode())
    return digest.hexdigest()[:16]
