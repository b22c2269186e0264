"""The top of the dike, and how far the dike reaches beside a higher mound."""

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.terrain.shape import PER_METRE, STEP

CREST_WITHIN = 15.0  # m of the line; higher ground further off is no part of the dike
ON_LINE = 5 * PER_METRE  # nodes; a ridge this near the line is the dike, whatever stands beside it
LEAST_RIDGE, LEAST_DIP = 0.5, 0.3  # m that it stands above the ground, and above a dip to a mound
MOUND_WITHIN = 30 * PER_METRE  # nodes from the top
FLANK = 40 * PER_METRE  # nodes within which a dike comes down on both sides


@compiled
def summits(levels: Floats, starts: Ints, crest_zone: Ints, line: Ints) -> tuple[Ints, Ints, Bools]:
    """Return per profile its top, the two nodes that bound the dike, and whether a mound is near.

    `line` is the node of the centreline, or -1 where that is no guide.
    """
    count, within = len(line), int(CREST_WITHIN / STEP)
    summit, bounds = np.zeros(count, np.int64), np.zeros((count, 2), np.int64)
    beside_mound = np.zeros(count, np.bool_)
    for row in range(count):
        z = levels[starts[row] : starts[row + 1]]
        top, first, last = _summit(z, crest_zone[row, 0], crest_zone[row, 1]), 0, len(z) - 1
        if line[row] >= 0:
            top, first, last = _clear_of_mounds(z, top, line[row])
            for level in z[max(line[row] - within, 0) : line[row] + within + 1]:
                beside_mound[row] |= level > z[top] + LEAST_DIP
        summit[row], bounds[row, 0], bounds[row, 1] = top, first, last
    return summit, bounds, beside_mound


@compiled
def _summit(z: Floats, first: int, last: int) -> int:
    """Return the top of what stands out most on both sides; high ground beside a dike does not."""
    best, ridge, lowest = -np.inf, first, z[0]
    for level in z:
        lowest = min(lowest, level)
    for i in range(first, last + 1, PER_METRE):
        if 1.5 * z[i] - lowest <= best:
            continue
        left = right = z[i]
        for apart in range(0, FLANK, 2 * PER_METRE):
            left, right = min(left, z[max(i - apart, 0)]), min(right, z[min(i + apart, len(z) - 1)])
        standing = 1.5 * z[i] - max(left, right)
        if standing > best:
            best, ridge = standing, i
    summit = ridge
    for i in range(max(ridge - 3 * PER_METRE, first), min(ridge + 3 * PER_METRE, last) + 1):
        summit = i if z[i] > z[summit] else summit
    return summit


@compiled
def _clear_of_mounds(z: Floats, summit: int, line: int) -> tuple[int, int, int]:
    """Return the dike's top, and the first and last node that are no part of a higher mound."""
    own = line
    for i in range(max(line - ON_LINE, 0), min(line + ON_LINE + 1, len(z))):
        away = 1 if i < summit else -1
        is_top = z[i] >= z[min(max(i + away, 0), len(z) - 1)]
        own = i if is_top and z[i] > z[own] else own
    towards = 1 if summit > own else -1
    dip = foot = z[own]
    for i in range(own, summit, towards):
        dip = min(dip, z[i])
    for apart in range(FLANK // 2):
        foot = min(foot, z[min(max(own - towards * apart, 0), len(z) - 1)])
    if z[summit] > z[own] and dip <= z[own] - LEAST_DIP and foot <= z[own] - LEAST_RIDGE:
        return (
            (own, 0, _dip(z, own, 1, 0.0))
            if towards > 0
            else (own, _dip(z, own, -1, 0.0), len(z) - 1)
        )
    return summit, _dip(z, summit, -1, LEAST_DIP), _dip(z, summit, 1, LEAST_DIP)


@compiled
def _dip(z: Floats, top: int, towards: int, higher: float) -> int:
    """Return the lowest node on the way to ground `higher` than the top, or else the last."""
    lowest, last = top, len(z) - 1 if towards > 0 else 0
    for i in range(top, min(max(top + towards * MOUND_WITHIN, 0), len(z) - 1), towards):
        lowest = i if z[i] < z[lowest] else lowest
        if z[i] > z[top] + higher and z[lowest] <= z[top] - LEAST_DIP:
            return lowest
    return last
