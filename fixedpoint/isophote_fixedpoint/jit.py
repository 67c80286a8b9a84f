"""The two decorators that every compiled function uses.

With ``NUMBA_DISABLE_JIT=1`` both leave the function as plain Python, for a debugger. Cast each
load from an unsigned or narrow array with ``np.int64`` so that both modes give the same bits.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import AnalysisPass, register_pass
from numba.core.typed_passes import NopythonTypeInference
from numba.extending import register_jitable

from isophote_fixedpoint.kernel_cache import KernelCache
from isophote_fixedpoint.kernel_inputs import has_source

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


_RULES: set[Callable[..., Any]] = set()


@register_pass(mutates_CFG=False, analysis_only=True)
class _RefuseBorrowedArrays(AnalysisPass):
    """A kernel would release an array that a rule returned without taking hold of it."""

    _name = "isophote_refuse_borrowed_arrays"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for call, signature in state.calltypes.items():
            if getattr(call, "op", None) != "call":
                continue
            callee = getattr(state.typemap[call.func.name], "typing_key", None)
            model = state.targetctx.data_model_manager[signature.return_type]
            if callee in _RULES and model.contains_nrt_meminfo():
                raise TypeError(
                    f"the rule {callee.__name__} returns an array, which only another rule may "
                    f"take; the kernel {state.func_id.func_name} would free it"
                )
        return False


class _Compiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_RefuseBorrowedArrays, NopythonTypeInference)
        passes.finalize()
        return [passes]


def inline(function: Function) -> Function:
    """An arithmetic rule: plain Python when Python calls it, inlined when a kernel does.

    It cannot allocate: leaving out numba's reference counts saves two atomic operations for each
    array that a call passes. For the same reason it may hand an array back only to another rule.
    """
    _RULES.add(function)
    register_jitable(forceinline=True, _nrt=False, **_OPTIONS)(function)
    return function


def kernel(function: Function) -> Function:
    """A loop: compiled on first use, cached on disk, and run without the interpreter lock."""
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(nogil=True, pipeline_class=_Compiler, **_OPTIONS)(function)
    if isinstance(function, FunctionType) and has_source(function):
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)
