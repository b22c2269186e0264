"""Voids that a program has filled with one value, as QGIS's Merge does with 0.

Measured ground is rough, so an area of one round level in it is no ground. In smooth terrain, such
as that of a design, such an area is ground unless it breaks off from all that lies around it.
"""

from collections.abc import Collection

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.compiled import compiled

LOWEST_BED, HIGHEST_GROUND = -80.0, 330.0  # m NAP, in the Netherlands
SMALLEST_AREA = 5  # cells; fewer may have the level of a filler by chance,
TELLING_AREA = 25  # and it takes this many to show that a level is one
ROUGH = 0.003  # m, in the fourth difference of neighbouring cells
STEP = 0.03  # m; ground that is rounded to centimetres leaves a round level by smaller steps
CLIFF = 25.0  # m
BROKEN_OFF = 0.8  # of the edge of an area, where the ground around does not run up to it
MOST_LEVELS = 8  # that are tried in one block
AROUND = np.ones((3, 3), bool)


def fillers_in(level: Floats, marks_voids: bool) -> set[float]:
    """Return the levels in m that stand for a void in a block, which has NaN in known voids."""
    if not _may_hold_filler(level):
        return set()
    values, counts = np.unique(level[level == np.round(level)], return_counts=True)
    found = {float(one) for one in values if not LOWEST_BED < one < HIGHEST_GROUND}
    is_rough = _is_rough(level)
    commonest = np.argsort(-counts)[:MOST_LEVELS]
    for value in values[commonest[counts[commonest] >= TELLING_AREA]].tolist():
        area = areas_of(level, [value], TELLING_AREA)
        first, second = _around(area, level - value)
        if not len(first):
            continue
        step = np.median(np.abs(first))
        is_broken_off = (np.abs(first) > 1.5 * np.abs(second - first) + STEP).mean() >= BROKEN_OFF
        is_merged = value == 0 and not marks_voids and area.mean() < 0.5 and is_broken_off
        if step > CLIFF or (is_rough and step > STEP) or is_merged:
            found.add(value)
    return found


def areas_of(level: Floats, values: Collection[float], smallest: int = SMALLEST_AREA) -> Bools:
    """Return the cells that lie in an area of one of these levels. A few stray cells do not."""
    from scipy import ndimage

    found = np.zeros(level.shape, bool)
    for value in values:
        labels = ndimage.label(level == value, AROUND)[0]
        least = smallest if LOWEST_BED < value < HIGHEST_GROUND else 1
        found |= (labels > 0) & (np.bincount(labels.ravel())[labels] >= least)
    return found


@compiled
def _may_hold_filler(level: Floats) -> bool:
    """Return whether some neighbours share a round level, or a cell has an impossible one."""
    pairs = impossible = 0
    for row in range(level.shape[0] - 1):
        here, below = level[row], level[row + 1]
        for i in range(1, level.shape[1] - 1):
            z = here[i]
            is_shared = (z == here[i + 1]) | (z == below[i]) | (z == below[i + 1])
            pairs += (is_shared | (z == below[i - 1])) & (z == np.floor(z))
            impossible += (z < LOWEST_BED) | (z > HIGHEST_GROUND)
    return pairs >= TELLING_AREA // 2 or impossible > 0


def _is_rough(level: Floats) -> bool:
    measured = np.where(level == np.round(level), np.nan, level)
    bends = np.abs(np.diff(measured, 4))
    return bool((bends > ROUGH).sum() > (bends <= ROUGH).sum())


def _around(area: Bools, height: Floats) -> tuple[Floats, Floats]:
    """Return the height of the first and the second cell outward, all around an area."""
    pairs: list[Floats] = []
    for turns in range(4):
        inside, z = np.rot90(area, turns), np.rot90(height, turns)
        leaves = inside[:, :-2] & ~inside[:, 1:-1] & ~inside[:, 2:]
        pairs.append(np.column_stack([z[:, 1:-1][leaves], z[:, 2:][leaves]]))
    both = np.concatenate(pairs)
    first, second = both[np.isfinite(both).all(axis=1)].T
    return first, second
