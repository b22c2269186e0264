"""Keeps the search for a dike out of the water in front of it, and off the opposite bank."""

import numpy as np

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.cross_sections import Point
from dijkvak.terrain.ditches import BANK_WIDTH, SLOPING_BANK
from dijkvak.terrain.given import Terrain
from dijkvak.terrain.points import Given
from dijkvak.terrain.summit import CREST_WITHIN, LEAST_DIP, LEAST_RIDGE

CHANNEL_BELOW = 1.0  # m under the land behind the dike; a deeper bed is no part of the dike
NARROWEST_CANAL = 5.0  # m


def levels_to_search(offset: Floats, terrain: Terrain, given: Given) -> tuple[Floats, Bools]:
    """Return the (n, m) levels that may be dike, and the rows that end at the shore of a canal."""
    level = _without_channels(offset, terrain, given)
    near = (offset < 0) & (offset >= -CREST_WITHIN)
    may_be = np.isnan(terrain.level[:, near]).any(axis=1)
    may_be &= np.isnan(given.offset[:, : Point.INNER_CREST]).all(axis=1)
    at_canal = np.zeros(len(level), bool)
    for row in np.flatnonzero(may_be):
        shore = _shore_of_canal(offset, terrain.level[row])
        level[row, :shore], at_canal[row] = np.nan, shore > 0
    return level, at_canal


def _shore_of_canal(x: Floats, z: Floats) -> int:
    """Return the first sample behind water whose far bank could be taken for the crest, or 0.

    A ridge must carry the line, and a bank must slope into the void, or it may be a building.
    """
    step, line = x[1] - x[0], np.searchsorted(x, 0)
    voids = [run for run in runs(np.isnan(z[:line])) if (run[1] - run[0]) * step >= NARROWEST_CANAL]
    if not voids or not voids[-1][0] or x[voids[-1][1]] < -CREST_WITHIN:
        return 0
    (first, shore), bank = voids[-1], round(BANK_WIDTH / step)
    top = np.fmax.reduce(z[shore : line + bank])
    land = np.fmin.reduce(z[line : np.searchsorted(x, 2 * CREST_WITHIN)])
    far_top = np.fmax.reduce(z[max(first - 3 * bank, 0) : first])
    fall = np.fmax(far_top - z[first - 1], np.fmax.reduce(z[shore : shore + bank]) - z[shore])
    is_canal = fall >= SLOPING_BANK and z[first - 1] < top and top - land >= LEAST_RIDGE
    return shore if is_canal and far_top > top - LEAST_DIP else 0


def _without_channels(offset: Floats, terrain: Terrain, given: Given) -> Floats:
    """Return the levels without deep beds: a toe in a channel would lengthen the seepage path."""
    level = terrain.level.copy()
    wet = terrain.water & (offset < 0) & ~(offset >= given.offset[:, [Point.OUTER_TOE]] - 1)
    for row in np.flatnonzero(wet.any(axis=1)):
        land = level[row, (offset > 0) & ~terrain.water[row] & np.isfinite(level[row])]
        if len(land):
            level[row, wet[row] & (level[row] < np.median(land) - CHANNEL_BELOW)] = np.nan
    return level
