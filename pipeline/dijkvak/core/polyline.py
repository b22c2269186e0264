"""Operations on one terrain profile."""

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.compiled import compiled


@compiled
def thinned(x: Floats, z: Floats, tolerance: float, keep: Bools) -> Bools:
    """Return which vertices hold the profile within a vertical tolerance (Douglas-Peucker).

    Those in `keep` stay, and so do the ends of the profile, of each void and of the ground.
    """
    kept = keep.copy()
    kept[0] = kept[-1] = True
    for i in range(1, len(z)):
        if np.isnan(z[i]) != np.isnan(z[i - 1]):
            kept[i - 1] = kept[i] = True
    first = 0
    while first < len(z) - 1:
        last = first + 1
        while not kept[last]:
            last += 1
        slope = (z[last] - z[first]) / (x[last] - x[first])
        worst, furthest = tolerance, -1
        for i in range(first + 1, last):
            error = abs(z[i] - z[first] - slope * (x[i] - x[first]))
            if error > worst:
                worst, furthest = error, i
        if furthest < 0:
            first = last
        else:
            kept[furthest] = True
    return kept


def bridged(x: Floats, z: Floats) -> Floats:
    """Return the profile with straight lines over its voids. That finds shapes, but is no data."""
    known = np.isfinite(z)
    return z if known.all() or not known.any() else np.interp(x, x[known], z[known])
