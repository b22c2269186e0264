"""How much each piece of a profile looks like each part of a dike.

`template` places the characteristic points where they earn most, and this module says what they
earn. There are two kinds of evidence, each an array with a row per point and a column per node:

- A *gain* is earned per metre of ground between a point and the one before it. Ground that rises
  towards the outer crest earns, and so does ground that falls towards the inner toe.
- A *bonus* is earned once, by the point itself, for lying in the right kind of bend.

The constants were chosen on profiles that three water boards had labelled.
"""

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled
from dijkvak.core.cross_sections import Point

STEP = 0.25  # m between the nodes of a profile
PER_METRE = 4  # nodes

# The members of `Point` as plain numbers, by which compiled code indexes.
POINTS = len(Point)
OUTER_TOE, OUTER_BERM_EDGE, OUTER_BERM_ROOT, OUTER_CREST = range(4)
INNER_CREST, INNER_BERM_ROOT, INNER_BERM_EDGE, INNER_TOE = range(4, 8)
NEAR_BANK, NEAR_BOTTOM, FAR_BOTTOM, FAR_BANK = range(8, POINTS)  # of the ditch

# Slopes, which are gains per metre too.
STEEPEST = 0.6  # a wall earns no more than a steep slope
STEEPEST_INSIDE = 0.4  # the bank of a ditch earns no more than an inner slope
# The outer slope ends where it is as gentle as this slope plus this share of its steepest part.
OUTER_SLOPE, OUTER_SLOPE_SHARE = 0.055, 0.15
INNER_SLOPE_PER_HEIGHT, INNER_SLOPE = 0.027, (0.04, 0.11)  # people stop sooner on a high dike
BANK = 0.54  # the bank of a ditch is about this steep
CREST_GAIN, BERM_COST, DISTANCE_COST, BOTTOM_COST = 0.11, 0.026, 0.022, 0.01
UNEVEN = 0.4  # the cost of slope where ground should be flat
ROUND_CREST = 4.0  # m; ground below the top costs 2 / (this + the dike's height) for each metre

# Hollows.
HOLLOW_COST, SHALLOW = 1.2, 0.15  # of an inner slope, per metre of depth beyond that many metres
HOLLOW_WITHIN = 29  # m to the far bank of a ditch
ANY_BANK_WITHIN = 11  # and to one that may be higher than the land behind it
RISING_LAND = 0.03  # ground that comes up again more gently than this is no far bank
SAME_LAND = 0.3  # m by which the land varies

# Bonuses, per unit of bend; and the bend beyond which a point earns no more.
CREST_BEND, TOE_BEND, BANK_BEND = 6.0, 1.3, 2.8
SHARPEST_CREST, SHARPEST_TOE, SHARPEST_BANK = 0.075, 0.3, 0.25
EASE, GENTLE = 0.22, 0.1  # for a bend relative to the slopes beside it, which count as that or more
OUTER_BERM_COST, DITCH_COST = 0.45, 0.58
WATER_EDGE = 0.29  # for an outer toe where the ground begins, if that is no bed


@compiled
def fill_evidence(z: Floats, summit: int, gain: Floats, bonus: Floats) -> None:
    """Fill the (12, n) gains of the cell that ends at each node, and the bonuses, by Point.

    Here and below the loops are short and index plainly, so that they run on vectors.
    """
    near, middle = falls(z, 1), falls(z, 3)
    steepest = 0.0
    for i in range(summit):
        steepest = max(steepest, -middle[i])
    hinterland = _median(z[summit:])
    depth = _depth_in_hollow(z, _median(z[: summit + 1]), hinterland)
    _fill_gains(z, summit, near[1:], depth, OUTER_SLOPE + OUTER_SLOPE_SHARE * steepest, gain)
    _fill_bonuses(z, near, middle, bonus)
    for i in range(PER_METRE):
        bonus[OUTER_TOE, i] += WATER_EDGE * (z[0] > hinterland)


@compiled
def _fill_gains(
    z: Floats, summit: int, fall: Floats, depth: Floats, outer_slope: float, gain: Floats
) -> None:
    """Fill in what each cell earns if it lies just before each point.

    A slope earns by as much as it is steeper than the gentlest that still counts as one. Crest,
    berms and ditch bottom pay for being uneven. The outer toe has no ground before it, and no gain.
    """
    top, count = z[summit], len(z)
    height = max(top - _median(z[summit : summit + 50 * PER_METRE]), 0.0)
    inner_slope = min(max(INNER_SLOPE_PER_HEIGHT * height, INNER_SLOPE[0]), INNER_SLOPE[1])
    drop_cost = 2 / (ROUND_CREST + height)
    earlier, slope = _padded(z, 1), np.empty(count)
    for i in range(count):
        slope[i] = _clipped((z[i] - earlier[i]) / STEP, STEEPEST)
    for i in range(count):
        gain[OUTER_BERM_EDGE, i] = gain[OUTER_CREST, i] = slope[i] - outer_slope
    for i in range(count):
        hollow = min(HOLLOW_COST * max(depth[i] - SHALLOW, 0.0), STEEPEST)
        descent = _clipped(-slope[i], STEEPEST_INSIDE) - inner_slope - hollow
        gain[INNER_BERM_ROOT, i] = gain[INNER_TOE, i] = descent
    for i in range(count):
        gain[NEAR_BOTTOM, i], gain[FAR_BANK, i] = -slope[i] - BANK, slope[i] - BANK
    for i in range(count):
        gain[INNER_CREST, i] = CREST_GAIN - drop_cost * (abs(top - earlier[i]) + abs(fall[i]))
        gain[NEAR_BANK, i] = -DISTANCE_COST
    flats = (OUTER_BERM_ROOT, BERM_COST), (INNER_BERM_EDGE, BERM_COST), (FAR_BOTTOM, BOTTOM_COST)
    for point, cost in flats:
        for i in range(count):
            gain[point, i] = -cost - UNEVEN * abs(fall[i])


@compiled
def _fill_bonuses(z: Floats, fall: Floats, before: Floats, bonus: Floats) -> None:
    """Fill in what each point earns for lying at each node.

    A bend is positive at a toe and negative at a crest. `fall` is measured over 1 m, and `before`
    over 3 m. A berm earns nothing here, as `berms` fits it afresh.
    """
    count, after = len(z), before[3 * PER_METRE :]
    near, middle, far = _bends(fall, 1), _bends(before, 3), _bends(falls(z, 6), 6)
    ease = np.empty(count)
    for i in range(count):
        ease[i] = EASE * middle[i] / (abs(before[i]) + abs(after[i]) + GENTLE)
    for i in range(count):
        bonus[OUTER_TOE, i] = TOE_BEND * (near[i] + middle[i]) / 3 + ease[i]
    for i in range(count):
        toe = _clipped(near[i], SHARPEST_TOE) + _clipped(middle[i], SHARPEST_TOE)
        bonus[INNER_TOE, i] = TOE_BEND * (toe + _clipped(far[i], SHARPEST_TOE)) / 3 + ease[i]
    for i in range(count):
        crest = (_clipped(near[i], SHARPEST_CREST) + _clipped(middle[i], SHARPEST_CREST)) / 2
        bonus[OUTER_CREST, i] = bonus[INNER_CREST, i] = -CREST_BEND * crest - ease[i]
    for point, sign, cost in (
        (NEAR_BANK, -1, DITCH_COST),
        (NEAR_BOTTOM, 1, 0.0),
        (FAR_BOTTOM, 1, 0.0),
        (FAR_BANK, -1, 0.0),
    ):
        for i in range(count):
            bend = _clipped((near[i] + middle[i]) / 2, SHARPEST_BANK)
            bonus[point, i] = sign * BANK_BEND * bend - cost
    for point, cost in (
        (OUTER_BERM_EDGE, OUTER_BERM_COST),
        (OUTER_BERM_ROOT, 0.0),
        (INNER_BERM_ROOT, 0.0),
        (INNER_BERM_EDGE, 0.0),
    ):
        for i in range(count):
            bonus[point, i] = -cost


@compiled
def falls(z: Floats, metres: int) -> Floats:
    """Return the sine of the landward fall over the metres up to each node, and as many beyond."""
    earlier = _padded(z, metres * PER_METRE)
    later = earlier[metres * PER_METRE :]
    fall = np.empty(len(later))
    for i in range(len(fall)):
        drop = earlier[i] - later[i]
        fall[i] = drop / np.sqrt(metres**2 + drop**2)
    return fall


@compiled
def _padded(z: Floats, nodes: int) -> Floats:
    """Return the levels with level ground for that many nodes beyond both ends."""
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
    """Return how deep each node lies in a ditch, or in a canal, whose far bank may be further off.

    Further off, ground that comes up above the land around is a mound or a road, and no far bank.
    """
    coarse = z[::PER_METRE].copy()
    ditch_bank = coarse.copy()
    for apart in range(1, min(HOLLOW_WITHIN, len(coarse))):
        ahead, highest = coarse[apart:], hinterland + SAME_LAND if apart > ANY_BANK_WITHIN else 1e9
        for i in range(len(ahead)):
            ditch_bank[i] = max(ditch_bank[i], min(ahead[i], highest))
    depth, canal_bank, land = np.empty(len(z)), z[-1], min(hinterland, foreland)
    for i in range(len(z) - 1, -1, -1):
        canal_bank = max(canal_bank - RISING_LAND * STEP, z[i])
        metre = (i + PER_METRE - 1) // PER_METRE
        bank = ditch_bank[metre] if metre < len(coarse) else z[-1]
        depth[i] = max(bank, min(canal_bank, land) - SAME_LAND) - z[i]
    return depth


@compiled
def _median(z: Floats) -> float:
    """Return the median to a centimetre, by bisection, which compiles much sooner than a sort."""
    low, high = z[0] - 20.0, z[0] + 20.0
    for _ in range(12):
        level, balance = (low + high) / 2, 0
        for i in range(0, len(z), 2):
            balance += 1 if z[i] > level else -1
        low, high = (level, high) if balance > 0 else (low, level)
    return (low + high) / 2
