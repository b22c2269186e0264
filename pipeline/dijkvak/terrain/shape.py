"""How much each piece of a profile looks like each part of a dike.

Ground earns a gain per metre for leading up to a point, and a point earns a bonus for lying in
the right bend. The constants were chosen on profiles that three water boards had labelled.
"""

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled

STEP = 0.25  # m between the nodes of a profile
PER_METRE = 4
STEEPEST = 0.6  # a wall earns no more per metre than a steep slope
STEEPEST_INSIDE = 0.4  # nor the bank of a ditch than the inner slope
HIGHEST_TOE_SLOPE = 0.11
UNEVEN = 0.35  # the cost of slope where ground should be flat
HOLLOW_WITHIN = 29 * PER_METRE  # nodes to the far bank of a ditch
ANY_BANK_WITHIN = 11 * PER_METRE  # and to one that may be higher than the land behind it
RISING_LAND = 0.03  # ground that comes up again more gently than this is no far bank
GENTLE = 0.1  # the slope beside which easing is measured
SHARPEST_CREST, SHARPEST_TOE, SHARPEST_BANK = 0.075, 0.3, 0.25  # a sharper bend earns no more
OUTER_SLOPE = 0.125  # an outer slope is steeper than this
INNER_SLOPE, LOW_INNER_SLOPE = 0.027, 0.038  # an inner one, per metre of height; and at least
BANK = 0.54  # the bank of a ditch is about this steep
CREST_GAIN, BERM_COST, DITCH_DISTANCE_COST = 0.11, 0.026, 0.022  # per metre
CREST_BEND, OUTER_BEND, INNER_BEND = 5.9, 1.85, 1.3
EASE = 0.22  # for a slope that changes, however gentle it is
OUTER_BERM_COST = 0.45
OUTER_AT_START = 0.29  # for an outer toe where the ground begins, at the water's edge


@compiled
def fill_gains(z: Floats, summit: int, fall: Floats, gain: Floats) -> None:
    """Fill the (12, n) gains, by Point, of the cell that ends at each node. `fall` is over 1 m.

    Here and below the loops are short and index plainly, so that they run on vectors.
    """
    top, count = z[summit], len(z)
    height = max(top - _median(z[summit : summit + 50 * PER_METRE]), 0.0)
    toe_slope = min(max(INNER_SLOPE * height, LOW_INNER_SLOPE), HIGHEST_TOE_SLOPE)
    drop_cost = 2 / (3.8 + height)  # a high dike has a rounder crest
    depth = _depth_in_hollow(z, _median(z[: summit + 1]), _median(z[summit:]))
    earlier, slope, fall = _padded(z, 1), np.empty(count), fall[1:]
    for i in range(count):
        slope[i] = _clipped((z[i] - earlier[i]) / STEP, STEEPEST)
    for i in range(count):
        gain[1, i] = gain[3, i] = slope[i] - OUTER_SLOPE
    for i in range(count):
        hollow = 1.2 * min(max(depth[i] - 0.15, 0.0), 0.5)
        gain[5, i] = gain[7, i] = _clipped(-slope[i], STEEPEST_INSIDE) - toe_slope - hollow
    for i in range(count):
        gain[9, i], gain[11, i] = -slope[i] - BANK, slope[i] - BANK
    for i in range(count):
        gain[4, i] = CREST_GAIN - drop_cost * abs(top - earlier[i]) - 0.6 * UNEVEN * abs(fall[i])
        gain[8, i] = -DITCH_DISTANCE_COST
    for point, cost in ((2, 0.05), (6, BERM_COST), (10, 0.01)):
        for i in range(count):
            gain[point, i] = -cost - UNEVEN * abs(fall[i])


@compiled
def fill_bonuses(z: Floats, fall: Floats, bonus: Floats) -> None:
    """Fill the (12, n) bonuses, by Point. A bend is positive at a toe and negative at a crest."""
    count, before = len(z), falls(z, 3)
    after = before[3 * PER_METRE :]
    near, middle, far = _bends(fall, 1), _bends(before, 3), _bends(falls(z, 6), 6)
    ease = np.empty(count)
    for i in range(count):
        ease[i] = EASE * middle[i] / (abs(before[i]) + abs(after[i]) + GENTLE)
    for i in range(count):
        toe = _clipped(near[i], SHARPEST_TOE) + _clipped(middle[i], SHARPEST_TOE)
        toe = (toe + _clipped(far[i], SHARPEST_TOE)) / 3
        bonus[0, i], bonus[7, i] = OUTER_BEND * toe + ease[i], INNER_BEND * toe + ease[i]
    for i in range(PER_METRE):
        bonus[0, i] += OUTER_AT_START
    for i in range(count):
        crest = (_clipped(near[i], SHARPEST_CREST) + _clipped(middle[i], SHARPEST_CREST)) / 2
        bonus[3, i], bonus[4, i] = -CREST_BEND * crest, -CREST_BEND * crest - ease[i]
    for point, sign, cost in ((8, -1, 0.58), (9, 1, 0.0), (10, 1, 0.0), (11, -1, 0.0)):
        for i in range(count):
            bonus[point, i] = sign * 2.8 * _clipped((near[i] + middle[i]) / 2, SHARPEST_BANK) - cost
    for point, cost in ((1, OUTER_BERM_COST), (2, 0.0), (5, 0.07), (6, 0.0)):
        for i in range(count):
            bonus[point, i] = -cost


@compiled
def falls(z: Floats, metres: int) -> Floats:
    """The sine of the fall towards the land over the metres up to each node, and as many beyond."""
    earlier = _padded(z, metres * PER_METRE)
    later = earlier[metres * PER_METRE :]
    fall = np.empty(len(later))
    for i in range(len(fall)):
        drop = earlier[i] - later[i]
        fall[i] = drop / np.sqrt(metres**2 + drop**2)
    return fall


@compiled
def _padded(z: Floats, nodes: int) -> Floats:
    """With level ground for that many nodes beyond both ends."""
    padded = np.empty(len(z) + 2 * nodes)
    within = padded[nodes:]
    for i in range(len(z)):
        within[i] = z[i]
    for i in range(nodes):
        padded[i], within[len(z) + i] = z[0], z[-1]
    return padded


@compiled
def _bends(fall: Floats, metres: int) -> Floats:
    after = fall[metres * PER_METRE :]
    bend = np.empty(len(after))
    for i in range(len(bend)):
        bend[i] = fall[i] - after[i]
    return bend


@compiled
def _clipped(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@compiled
def _depth_in_hollow(z: Floats, foreland: float, hinterland: float) -> Floats:
    """How far each node lies in a ditch, or in a canal, whose far bank may be further off.

    Further off, ground that comes up above the land around is a mound or a road, and no far bank.
    """
    depth, canal_bank, ditch_bank = np.empty(len(z)), z[-1], z[-1]
    for i in range(len(z) - 1, -1, -1):
        if i % PER_METRE == 0:
            ditch_bank = z[i]
            for ahead in range(i, min(i + HOLLOW_WITHIN, len(z)), PER_METRE):
                close = ahead - i <= ANY_BANK_WITHIN
                ditch_bank = max(
                    ditch_bank, z[ahead] if close else min(z[ahead], hinterland + 0.45)
                )
        canal_bank = max(canal_bank - RISING_LAND * STEP, z[i])
        depth[i] = max(ditch_bank, min(canal_bank, hinterland, foreland) - 0.3) - z[i]
    return depth


@compiled
def _median(z: Floats) -> float:
    """To a centimetre, by bisection, which compiles much sooner than a sort."""
    low, high = z[0] - 20.0, z[0] + 20.0
    for _ in range(12):
        level, balance = (low + high) / 2, 0
        for i in range(0, len(z), 2):
            balance += 1 if z[i] > level else -1
        low, high = (level, high) if balance > 0 else (low, level)
    return (low + high) / 2
