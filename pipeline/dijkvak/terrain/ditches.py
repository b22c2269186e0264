"""Every ditch, pool and void behind the dike."""

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.compiled import compiled
from dijkvak.core.cross_sections import DITCH_POINTS, Ditch, Point

WIDEST_DITCH = 25.0  # m; a wider hollow is low ground, and a wider void is no ditch
NARROWEST_BUILDING = 8.0  # m; a narrower void is water, even between flat banks
SHALLOWEST = 0.3  # m below both banks
BRIMFUL = 0.2  # m will do between steep banks, as those of a ditch that is nearly full
STEEP_BANK = 1.5  # m within which such a bank rises, and the least width of the water
NOISE = 0.1  # m; AHN is good to half of this
SLOPING_BANK = 0.2  # m of fall towards a void that shows it to be water
BANK_WIDTH = 3.0  # m
SHOWS_BED, CERTAIN, BOUNDED, IS_VOID = range(8, 12)  # columns after the 4 offsets and 4 levels


def find_ditches(
    x: Floats, z: Floats, water: Bools, measured: Bools, points: Floats, reach: float
) -> list[Ditch]:
    """Return the ditches between the inner toe and `reach`. `points` holds the offsets by Point.

    Levels under `water` come from bathymetry; `measured` ones from that or from a survey.
    """
    found = _hollows(x, z, water, measured, points[Point.INNER_TOE], reach)
    return [Ditch(row[:4], row[4:8], *map(bool, row[8:])) for row in found]


def overlaps(ditch: Ditch, points: Floats) -> bool:
    """Return whether a ditch is that of these characteristic points."""
    corners = points[DITCH_POINTS]
    return bool(ditch.offset[0] < corners[3] and ditch.offset[3] > corners[0])


@compiled
def _hollows(
    x: Floats, z: Floats, water: Bools, measured: Bools, toe: float, reach: float
) -> Floats:
    """Return a row per ditch, with the fields of Ditch in their order.

    A ditch is an unbroken run of void, of bathymetry, or of ground that lies deep in a hollow.
    """
    step = x[1] - x[0]
    start = max(int(np.ceil((toe - BANK_WIDTH - x[0]) / step)), 0)
    stop = max(min(int((reach + 1e-6 - x[0]) / step) + 1, len(x)), start)
    x, z, water, measured = x[start:stop], z[start:stop], water[start:stop], measured[start:stop]
    count, ground = len(x), _with_water(z)
    depth = _depth(ground, int(WIDEST_DITCH / step) // 2)
    found, rows, last = np.empty((count // 2 + 1, 12)), 0, 0
    while last < count and np.isfinite(ground[last]):
        first, lowest, deepest, voids, wet = last, np.inf, 0.0, 0, False
        while last < count and (np.isnan(z[last]) or water[last] or depth[last] > NOISE):
            lowest, deepest = min(lowest, ground[last]), max(deepest, depth[last])
            voids, wet, last = voids + np.isnan(z[last]), wet or water[last], last + 1
        far = min(last, count - 1)
        deep = deepest >= SHALLOWEST or (
            deepest >= BRIMFUL and _is_brimful(ground, first, last, int(STEEP_BANK / step))
        )
        if (deep or voids or wet) and x[far] > toe:
            near_bottom, far_bottom, shows_bed = last, first, True
            for i in range(first, last):
                if np.isnan(z[i]) or ground[i] <= lowest + NOISE:
                    near_bottom, far_bottom = min(near_bottom, i), i
                    shows_bed = shows_bed and measured[i] and not np.isnan(z[i])
            for k, corner in enumerate((max(first - 1, 0), near_bottom, far_bottom, far)):
                found[rows, k] = max(x[corner], toe)
                found[rows, 4 + k] = lowest if k in (1, 2) else ground[corner]
            ends = last == count and np.isnan(z[-1])
            fall = ground[max(near_bottom - int(BANK_WIDTH / step), 0)] - lowest
            sloping = fall >= SLOPING_BANK and x[near_bottom] - toe > BANK_WIDTH
            is_narrow = voids * step < NARROWEST_BUILDING
            found[rows, SHOWS_BED] = shows_bed
            found[rows, CERTAIN] = not ends and (deep or sloping or is_narrow)
            found[rows, BOUNDED] = not ends and voids * step <= WIDEST_DITCH
            found[rows, IS_VOID] = voids > 0
            rows += 1
        last += 1
    return found[:rows].copy()


@compiled
def _is_brimful(ground: Floats, first: int, stop: int, bank: int) -> bool:
    """Return whether a hollow is as wide as a ditch, with a level floor between steep banks."""
    if stop - first < bank + 2 or first < bank or stop + bank > len(ground):
        return False
    floor = ground[first + 1 : stop - 1]
    rise = min(ground[first - bank], ground[stop + bank - 1]) - floor.mean()
    return rise >= BRIMFUL - 1e-6 and floor.std() < NOISE / 2


@compiled
def _with_water(z: Floats) -> Floats:
    """Return the levels with each void filled up to its lower edge, as water would be.

    A void in which the terrain ends gets the lowest level that was seen.
    """
    ground, first, lowest = z.copy(), 0, np.inf
    for i in range(len(z)):
        if not np.isnan(z[i]):
            for void in range(first, i):
                ground[void] = min(z[i], z[first - 1]) if first else z[i]
            first, lowest = i + 1, min(lowest, z[i])
    for void in range(first, len(z)):
        ground[void] = lowest
    return ground


@compiled
def _depth(ground: Floats, half: int) -> Floats:
    """Return how deep each sample lies in a hollow no wider than twice `half` samples."""
    count = len(ground)
    highest, depth = np.empty(count), np.empty(count)
    for i in range(count):
        level = ground[i]
        for other in range(max(i - half, 0), min(i + half + 1, count)):
            level = max(level, ground[other])
        highest[i] = level
    for i in range(count):
        level = highest[i]
        for other in range(max(i - half, 0), min(i + half + 1, count)):
            level = min(level, highest[other])
        depth[i] = level - ground[i]
    return depth
