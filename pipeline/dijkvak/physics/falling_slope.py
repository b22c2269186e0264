"""Measures of a slope that falls with rising distance."""

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled

ROUNDING = 1e-9  # m; a fall of exactly the wanted height counts


@compiled
def first_crossing(x: Floats, z: Floats, level: float) -> float:
    """Return where the profile first comes down to a level; NaN if it never does."""
    for i in range(len(x)):
        if z[i] <= level + ROUNDING:
            if i == 0:
                return x[0]
            return x[i - 1] + (x[i] - x[i - 1]) * min((z[i - 1] - level) / (z[i - 1] - z[i]), 1.0)
    return np.nan


@compiled
def shortest_run(x: Floats, z: Floats, fall: float) -> float:
    """Return the shortest distance over which the profile falls this much, or NaN."""
    shortest = np.inf
    for start in range(len(x)):
        for step in (1, -1):  # the vertex as the upper end, and as the lower
            i = start + step
            while 0 <= i < len(x) and abs(x[i - step] - x[start]) < shortest:
                before, after = step * (z[start] - z[i - step]), step * (z[start] - z[i])
                if after >= fall - ROUNDING:
                    end = x[i - step] + (x[i] - x[i - step]) * (fall - before) / (after - before)
                    shortest = min(shortest, abs(end - x[start]))
                    break
                i += step
    return shortest if shortest < np.inf else np.nan
