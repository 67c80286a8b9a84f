"""The two decorators that every compiled function uses.

With ``NUMBA_DISABLE_JIT=1`` both leave the function as plain Python, for a debugger. Cast each
load from an unsigned or narrow array with ``np.int64`` so that both modes give the same bits.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from isophote_fixedpoint.kernel_cache import KernelCache, has_source

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """An arithmetic rule: plain Python when Python calls it, inlined when a kernel does.

    It cannot allocate: leaving out numba's reference counts saves two atomic operations for each
    array that a call passes.
    """
    register_jitable(forceinline=True, _nrt=False, **_OPTIONS)(function)
    return function


def kernel(function: Function) -> Function:
    """A loop: compiled on first use, cached on disk, and run without the interpreter lock."""
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if has_source(function):
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)
