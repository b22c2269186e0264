"""Compiled functions that only use the arrays that they are given.

numba then counts no references to their arguments, which would take longer than their work.
"""

from typing import Any, cast

import numba

from dijkvak.core.compiled import Function, compiled


def borrowing(function: Function) -> Function:
    """Compile a function that makes no arrays."""
    dispatcher: Any = compiled(function)
    dispatcher.targetoptions.update(_nrt=False, forceinline=False)
    return dispatcher


def built_in(function: Function) -> Function:
    """Compile such a function only as a part of those that call it. Python itself can't call it."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(forceinline=True, error_model="numpy", **options)(function))
