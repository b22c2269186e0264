"""The search for the level or the discharge that has some frequency."""

import math
from collections.abc import Callable
from typing import NamedTuple

EXACT = 0.02  # so small a miss needs no slope to make up for it
NARROWEST = 1e-3  # of a bracket


class Root(NamedTuple):
    """Where a falling function is 0, and how fast it falls there."""

    value: float
    fall: float
    is_measured: bool = False  # the fall is no guess


def falling_root(
    function: Callable[[float], float], guess: Root, limits: tuple[float, float], miss: float
) -> Root:
    """Return where a falling function is 0, or else the limit that it runs into.

    It takes secants until it misses by no more than `miss`, and makes up for that along the last.
    Where the function jumps over 0 it halves the bracket, and returns the upper end.

    >>> round(falling_root(lambda x: 2 - x**2, Root(1.0, 1.0), (0, 9), 1e-6).value, 4)
    1.4142
    >>> round(falling_root(lambda x: 1 if x < 3 else -1, Root(0.0, 1.0), (0, 9), 1e-6).value, 2)
    3.0
    >>> round(falling_root(lambda x: 3 - x, Root(2.8, 0.01), (0, 9), 0.25).value, 2)
    3.0
    """
    (value, fall, is_measured), low, high = guess, -math.inf, math.inf
    found, halves = function(value), False
    while True:
        low, high = (value, high) if found > 0 else (low, value)
        tried = min(max(value + found / fall, limits[0]), limits[1])
        if abs(found) <= miss and is_measured:
            return Root(min(max(tried, low), high), fall, True)
        if abs(found) <= min(miss, EXACT) or low >= limits[1] or high <= limits[0]:
            return Root(value, fall)
        if high - low < NARROWEST:
            return Root(high, fall)
        if not low < tried < high or (halves and high - low < math.inf):
            tried = (low + high) / 2
        if not math.isfinite(tried):  # the step was lost in round-off
            return Root(value, fall)
        then = function(tried)
        secant = (found - then) / (tried - value)
        is_measured = secant > 0 and abs(then) <= abs(found - then)
        fall = secant if is_measured else max(secant, fall / 4)
        value, found, halves = tried, then, abs(then) > abs(found) / 2
