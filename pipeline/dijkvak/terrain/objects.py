"""Takes buildings, trees and hedges out of a surface model, and leaves a void as AHN does."""

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.compiled import compiled
from dijkvak.terrain.summit import CREST_WITHIN

WALL_HEIGHT, WALL_WIDTH = 2.2, 1.5  # m; no ground rises this much in so little
WIDEST_BUILDING = 40.0  # m
HEDGE_RISE = 0.8  # m within a metre, on both sides; no slope of earth is this steep
WIDEST_HEDGE = 5.0  # m


@compiled
def clear_objects(x: Floats, level: Floats) -> Bools:
    """Clear the (n, m) levels at the evenly spaced offsets `x`, and return which rows had any."""
    found = np.zeros(len(level), np.bool_)
    for row, z in enumerate(level):
        voids = np.isnan(z).sum()
        clear_buildings(x, z)
        _clear_hedge(x, z)
        found[row] = np.isnan(z).sum() > voids
    return found


@compiled
def _clear_hedge(x: Floats, z: Floats) -> None:
    """Make a void of a narrow, steep thing that would otherwise be the top of the dike."""
    metre, top = max(round(1 / (x[1] - x[0])), 1), -1
    for i in range(len(x)):
        if abs(x[i]) <= CREST_WITHIN and not np.isnan(z[i]) and (top < 0 or z[i] > z[top]):
            top = i
    if top >= 0:
        first, last = _foot(z, top, -metre), _foot(z, top, metre)
        if min(first, last) >= 0 and x[last] - x[first] <= WIDEST_HEDGE + 2:
            z[first + 1 : last] = np.nan


@compiled
def _foot(z: Floats, top: int, metre: int) -> int:
    """Return where the steep fall beside a top ends, or -1. `metre` is in samples, with a sign."""
    way, foot = np.sign(metre), -1
    for i in range(top, top + int(WIDEST_HEDGE) * metre, way):
        if 0 <= i + metre < len(z) and z[i] - z[i + metre] >= HEDGE_RISE:
            foot = i + metre
        elif foot >= 0 or z[i] < z[top] - HEDGE_RISE:
            break
    return foot


@compiled
def clear_buildings(x: Floats, z: Floats) -> None:
    """Make a void of what stands between a wall up and a wall down, as a ground model does."""
    foot, wall, back = -1, -1, 0
    for i in range(1, len(x)):
        while x[i] - x[back] > WALL_WIDTH and back < i - 1:
            back += 1
        if foot < 0 and not z[i] - z[back] > WALL_HEIGHT:
            continue
        change = (z[i] - z[back]) / max(WALL_HEIGHT, (x[i] - x[back]) * WALL_HEIGHT / WALL_WIDTH)
        if foot >= 0 and x[back] - x[foot] > WIDEST_BUILDING:
            foot = wall = -1
        if change > 1 and foot < 0:
            foot = back
        if change < -1 and foot >= 0:
            wall = i
        if wall >= 0 and (not change < -1 or i == len(x) - 1):
            for inside in range(foot + 1, wall):
                z[inside] = np.nan
            foot = wall = -1
