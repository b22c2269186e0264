"""How much each piece of a profile looks like each part of a dike.

Ground earns a gain per metre for leading up to a point, and a point earns a bonus for lying in
the right bend. The constants were chosen on profiles that three water boards had labelled.
"""

from typing import NamedTuple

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


class Habits(NamedTuple):
    """Where people differ in placing points; `learning` tunes these to one user."""

    outer_slope: float = 0.125  # an outer slope is steeper than this
    inner_slope: float = 0.027  # and an inner slope than this, per metre of the dike's height
    low_inner_slope: float = 0.038  # but at least than this
    crest_gain: float = 0.11  # per metre of crest
    crest_bend: float = 5.9
    outer_bend: float = 1.85
    inner_bend: float = 1.3
    ease: float = 0.22  # for a slope that changes, however gentle it is
    outer_berm_cost: float = 0.45
    berm_per_metre: float = 0.026
    bank: float = 0.54  # the bank of a ditch is about this steep
    ditch_distance: float = 0.022  # cost per metre between toe and ditch
    open_ditch: float = 0.53  # for a ditch in which a survey ends
    outer_at_start: float = 0.29  # for an outer toe where the ground begins, at the water's edge
    # Only learned: toes at a usual level, m NAP.
    outer_level: float = 0.0
    outer_level_pull: float = 0.0
    inner_level: float = 0.0
    inner_level_pull: float = 0.0


@compiled
def fill_scores(z: Floats, summit: int, habits: Habits, gain: Floats, bonus: Floats) -> None:
    """Fill both (12, n) arrays, by Point. A gain holds for the cell that ends at its node."""
    top = z[summit]
    height = max(top - _median(z[summit : summit + 50 * PER_METRE]), 0.0)
    toe_slope = min(max(habits.inner_slope * height, habits.low_inner_slope), HIGHEST_TOE_SLOPE)
    drop_cost = 2 / (3.8 + height)  # a high dike has a rounder crest
    fall_1, fall_3, fall_6 = falls(z, 1), falls(z, 3), falls(z, 6)
    depth = _depth_in_hollow(z, _median(z[: summit + 1]), _median(z[summit:]))
    for i in range(len(z)):
        earlier = z[max(i - 1, 0)]
        slope, uneven = _clipped((z[i] - earlier) / STEP, STEEPEST), UNEVEN * abs(fall_1[i + 1])
        hollow = 1.2 * min(max(depth[i] - 0.15, 0.0), 0.5)
        gain[1, i] = gain[3, i] = slope - habits.outer_slope
        gain[2, i] = -0.05 - uneven
        gain[4, i] = habits.crest_gain - drop_cost * abs(top - earlier) - 0.6 * uneven
        gain[5, i] = gain[7, i] = _clipped(-slope, STEEPEST_INSIDE) - toe_slope - hollow
        gain[6, i] = -habits.berm_per_metre - uneven
        gain[8, i] = -habits.ditch_distance
        gain[9, i] = -slope - habits.bank
        gain[10, i] = -0.01 - uneven
        gain[11, i] = slope - habits.bank

        # Bends, over 1, 3 and 6 m, are positive at a toe and negative at a crest.
        before, after = fall_3[i], fall_3[i + 3 * PER_METRE]
        near, middle = fall_1[i] - fall_1[i + PER_METRE], before - after
        far = fall_6[i] - fall_6[i + 6 * PER_METRE]
        crest = (_clipped(near, SHARPEST_CREST) + _clipped(middle, SHARPEST_CREST)) / 2
        toe = _clipped(near, SHARPEST_TOE) + _clipped(middle, SHARPEST_TOE)
        toe = (toe + _clipped(far, SHARPEST_TOE)) / 3
        ease = habits.ease * middle / (abs(before) + abs(after) + GENTLE)
        bank = 2.8 * _clipped((near + middle) / 2, SHARPEST_BANK)
        bonus[0, i] = habits.outer_bend * toe + ease + habits.outer_at_start * (i < PER_METRE)
        bonus[0, i] -= habits.outer_level_pull * min(abs(z[i] - habits.outer_level), 1.0)
        bonus[1, i] = -habits.outer_berm_cost
        bonus[2, i] = bonus[6, i] = 0.0
        bonus[3, i] = -habits.crest_bend * crest
        bonus[4, i] = -habits.crest_bend * crest - ease
        bonus[5, i] = -0.07
        bonus[7, i] = habits.inner_bend * toe + ease
        bonus[7, i] -= habits.inner_level_pull * min(abs(z[i] - habits.inner_level), 1.0)
        bonus[8, i] = -bank - 0.58
        bonus[9, i] = bonus[10, i] = bank
        bonus[11, i] = -bank


@compiled
def falls(z: Floats, metres: int) -> Floats:
    """The sine of the fall towards the land over the metres up to each node, and as many beyond."""
    count, nodes = len(z), metres * PER_METRE
    fall = np.empty(count + nodes)
    for i in range(count + nodes):
        fall[i] = z[max(i - nodes, 0)] - z[min(i, count - 1)]
    for i in range(count + nodes):
        fall[i] /= np.sqrt(metres**2 + fall[i] ** 2)
    return fall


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
