"""Compiled functions that only use the arrays that they are given."""

from typing import Any

from dijkvak.core.compiled import Function, compiled


def borrowing(function: Function) -> Function:
    """Compile a function that makes no arrays.

    numba then counts no references to its arguments, which would take longer than its work.
    """
    dispatcher: Any = compiled(function)
    dispatcher.targetoptions.update(_nrt=False)
    return dispatcher
